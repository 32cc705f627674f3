from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import course_folder, say


def add_to(commands: Any) -> None:
    add = commands.add_parser(
        "check",
        help="mark your own work on an assignment",
        description="It runs the notebook as it was last saved, from the top, and changes nothing.",
    ).add_argument
    add("assignment", help="such as a3")
    add("notebook", nargs="?", type=Path, help="default: the one in exercises/")


def run(assignment: str, notebook: Path | None) -> None:
    from mclp_teach.grading.own_work import verdict

    course = course_folder()
    path = notebook or course / "exercises" / assignment / f"{assignment}.ipynb"
    for line in verdict(course, assignment, path):
        say(line)
