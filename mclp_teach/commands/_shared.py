"""What several commands need: the course's folder, a count, and a way to speak."""

import argparse
import os
import sys
from pathlib import Path

from mclp_teach.support import CourseError
from mclp_teach.support.text import printable

FIRST_LESSON = "notebooks/00_start_here.ipynb"


def course_folder() -> Path:
    """Return the folder that holds the lessons: this one or one above it, or the library's own."""
    for folder in (Path.cwd(), *Path.cwd().parents, Path(__file__).resolve().parents[2]):
        if (folder / FIRST_LESSON).is_file():
            return folder
    raise CourseError(
        f"there is no {FIRST_LESSON} here. Run this from the course folder, or make one with: "
        "mclp-teach init DIR"
    )


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"give a whole number above 0, not {text!r}")
    return int(text)


def say(line: str) -> None:
    try:
        print(printable(line), flush=True)
    except BrokenPipeError:  # a reader who has seen enough must not stop the run
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
