from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import course_folder
from mclp_teach.commands.lab import serve


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "mark",
        help="open Formgrader on a graded class",
        description="Further options, such as --no-browser or --port=8890, go to JupyterLab.",
    )
    parser.add_argument("out", type=Path, metavar="DIR", help="the folder given to grade --out")
    parser.set_defaults(extra=[])


def run(out: Path, extra: list[str]) -> None:
    from mclp_teach.grading.workspace import gradebook_folder

    folder = gradebook_folder(out.resolve(), course_folder())
    serve(folder, "/formgrader/gradebook", extra)
