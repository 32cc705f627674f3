from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import course_folder, positive, say


def add_to(commands: Any) -> None:
    add = commands.add_parser("demo", help="invent a class to try grading on").add_argument
    add("assignment")
    add("folder", type=Path)
    add("--students", type=positive, default=20, metavar="N")


def run(assignment: str, folder: Path, students: int) -> None:
    from mclp_teach.grading.demo import make

    make(course_folder(), assignment, folder, students)
    say(f"{folder} now holds {students} invented submissions of {assignment}.")
