import os
from argparse import Namespace
from typing import Any

from mclp_teach.commands._shared import course_folder


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "nbgrader", add_help=False, help="run an nbgrader command on the course"
    )
    parser.set_defaults(extra=[])


def run(arguments: Namespace) -> None:
    from nbgrader.apps import NbGraderApp

    os.chdir(course_folder())  # where its settings are
    NbGraderApp.launch_instance(arguments.extra)
