"""The commands `grade`, `mark` and `demo`. Nothing slow is imported until one is run."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

from mclp_teach._text import printable


def grade(course: Path, arguments: argparse.Namespace) -> None:
    """Grade a class. The exit status is 1 only if the run, or some student's, must be repeated."""
    from mclp_teach.classroom.grading import batch

    def go_on_unprotected() -> bool:
        asked = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
        return not asked or input("Go on without one? [y/N] ").strip().lower() in ("y", "yes")

    options = batch.Options(**{f.name: getattr(arguments, f.name) for f in fields(batch.Options)})
    work = (course, arguments.assignment, arguments.submissions, arguments.out)
    try:
        with plain_errors():
            rows = batch.grade(*work, options, _say, go_on_unprotected)
    except KeyboardInterrupt:
        sys.exit("\nmclp-teach: stopped. Give the same command again to resume.")
    _say(f"\n{arguments.out} now holds grades.csv, report.html and feedback.")
    if count := sum(bool(row.unmarked) for row in rows):
        _say(f"Written answers to mark: {count}. Open them in Formgrader, for example with")
        _say(f"  python run.py mark {arguments.out}\nand then give this command again.")
    if any(row.status == "error" for row in rows):
        sys.exit(1)


def demo(course: Path, assignment: str, folder: Path, students: int) -> None:
    from mclp_teach.classroom.grading.demo import make

    with plain_errors():
        make(course, assignment, folder, students)
    _say(f"{folder} now holds {students} invented submissions of {assignment}.")


@contextmanager
def plain_errors() -> Iterator[None]:
    from sqlalchemy.exc import DatabaseError

    from mclp_teach.classroom.grading import GradingError
    from mclp_teach.classroom.release import ReleaseError

    try:
        yield
    except (GradingError, ReleaseError) as error:
        sys.exit(f"mclp-teach: {error}")
    except DatabaseError as error:
        sys.exit(f"mclp-teach: gradebook.db cannot be used: {error.orig}.")
    except OSError as error:
        name = error.filename2 or error.filename
        advice = " If it is open in a spreadsheet, close it." if str(name).endswith(".csv") else ""
        locked = advice if isinstance(error, PermissionError) else ""
        sys.exit(
            f"mclp-teach: {name}: {error.strerror}.{locked}" if name else f"mclp-teach: {error}"
        )


def _say(line: str) -> None:
    try:
        print(printable(line), flush=True)
    except BrokenPipeError:  # a reader who has seen enough must not stop the run
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"give a whole number above 0, not {text!r}")
    return int(text)


def add_to(commands: Any) -> None:
    grader = commands.add_parser(
        "grade",
        help="grade a class, and write marks, feedback and a report",
        description="Give the same command again to resume, or to take in new work and marks.",
    )
    add = grader.add_argument
    add("assignment", help="such as a1")
    add("submissions", type=Path, help="a folder of students' folders, or a Canvas or Moodle zip")
    add("--out", type=Path, required=True, metavar="DIR", help="a folder for this assignment")
    add("--roster", type=Path, metavar="CSV", help="a class list with a student_id column")
    add(
        "--jobs", type=_positive, metavar="N", help="notebooks at once (default: one for each core)"
    )
    add("--timeout", type=_positive, metavar="SECONDS", help="for one cell (default: 20)")
    add("--memory", type=_positive, metavar="MB", help="for one submission (default: 2000)")
    add("--sandbox", choices=("auto", "require", "off"), default="auto", help="use of bubblewrap")
    add("--scheduler", metavar="ADDRESS", help="run the notebooks on this Dask cluster")
    add("--regrade", action="store_true", help="run even the notebooks that have not changed")
    marker = commands.add_parser(
        "mark",
        help="open Formgrader on a graded class",
        description="Further options, such as --no-browser or --port=8890, go to JupyterLab.",
    )
    marker.add_argument("out", type=Path, metavar="DIR", help="the folder given to grade --out")
    maker = commands.add_parser("demo", help="invent a class to try grading on")
    maker.add_argument("assignment")
    maker.add_argument("folder", type=Path)
    maker.add_argument("--students", type=_positive, default=20, metavar="N")
