import os
from typing import Any

from mclp_teach.commands._shared import course_folder


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "nbgrader", add_help=False, help="run an nbgrader command on the course"
    )
    parser.set_defaults(extra=[])


def run(extra: list[str]) -> None:
    from nbgrader.apps import NbGraderApp

    os.chdir(course_folder())  # where its settings are
    NbGraderApp.launch_instance(extra)
