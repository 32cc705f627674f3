from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import course_folder, say
from mclp_teach.support import CourseError


def add_to(commands: Any) -> None:
    parser = commands.add_parser("refresh", help="run lessons and save their outputs")
    parser.add_argument(
        "paths", metavar="notebooks", nargs="*", type=Path, help="default: every lesson"
    )


def run(paths: list[Path]) -> None:
    from mclp_teach.support import notebooks

    for path in paths or notebooks.find(course_folder()):
        say(f"Running {path.name}")
        try:
            notebooks.refresh(path)
        except CourseError as error:
            raise CourseError(f"{path} was not changed. {error}") from None
