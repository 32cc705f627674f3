"""Make a class to try grading on, by spoiling the solution in the ways that students do."""

import copy
import itertools
import random
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from nbgrader.utils import is_solution

from mclp_teach.grading import hidden_tests, preprocessors, release
from mclp_teach.grading.cells import is_test
from mclp_teach.support import CourseError, notebooks
from mclp_teach.support.disk import save

_MARKER = re.compile(r"^ *### (BEGIN|END) SOLUTION\n?", re.MULTILINE)
_SLIPS = [("<=", "<"), (">=", ">"), ("axis=1", "axis=0"), (" + ", " - "), ("max(", "min(")]
_MISHAPS = ("renamed", "pasted", "deleted", "endless", "crash", "corrupt", "stripped", "lesson")


def make(course: Path, assignment: str, folder: Path, count: int, mishaps: bool = True) -> None:
    """Write `count` submissions. With `mishaps`, every second one has one, until each is used."""
    source = release.solution(course, assignment)
    if folder.exists() and any(folder.iterdir()):
        raise CourseError(f"{folder} is not empty. Give a new folder.")
    answers = {cell.id: _MARKER.sub("", cell.source) for cell in notebooks.read(source).cells}
    blank = preprocessors.master(source, release.settings(course))
    for cell in blank.cells:
        cell.source = hidden_tests.without(cell.source)
    for number in range(1, count + 1):
        student = f"demo{number:03}"
        mishap = dict(zip(itertools.count(2, 2), _MISHAPS)).get(number) if mishaps else None
        notebook = _attempt(copy.deepcopy(blank), answers, student)
        text = _befall(notebook, mishap, course)
        name = f"{assignment} (2)" if mishap == "renamed" else assignment
        save(folder / student / assignment / f"{name}.ipynb", text.encode())
    if mishaps:
        (folder / "unnamed.ipynb").write_text(nbformat.writes(blank), encoding="utf-8")


def _attempt(notebook: NotebookNode, answers: dict[str, str], student: str) -> NotebookNode:
    luck = random.Random(student)
    for place, cell in enumerate(notebook.cells):
        if cell.id == "student-id":
            cell.source = f'STUDENT_ID = "{student}"'
        elif is_solution(cell):
            if luck.random() < 0.3 * place / len(notebook.cells):  # later parts are left more often
                continue
            cell.source = answers[cell.id]
            slips = [slip for slip in _SLIPS if slip[0] in cell.source.rpartition('"""')[2]]
            # A slip in a while loop could be endless, and that is another student's mishap.
            if slips and "while " not in cell.source and luck.random() < 0.3:
                head, quotes, body = cell.source.rpartition('"""')
                cell.source = head + quotes + body.replace(*luck.choice(slips), 1)
    return notebook


def _befall(notebook: NotebookNode, mishap: str | None, course: Path) -> str:
    tests = [k for k, cell in enumerate(notebook.cells) if is_test(cell)]
    test = max(tests[:2], default=len(notebook.cells) - 1)  # the second, where there are two
    if mishap == "pasted":
        notebook.cells.insert(test, copy.deepcopy(notebook.cells[test - 1]))
        notebook.cells[test].id = "pasted"
    elif mishap == "deleted":
        del notebook.cells[test]
    elif mishap == "endless":
        notebook.cells.insert(test + 1, new_code_cell("while True:\n    pass", id="own"))
    elif mishap == "crash":
        notebook.cells.insert(test + 1, new_code_cell("import os\nos._exit(1)", id="own"))
    elif mishap == "stripped":
        for cell in notebook.cells:
            cell.metadata = {}
    elif mishap == "lesson":
        notebook = notebooks.read(min(course.glob("notebooks/*.ipynb")))
    return nbformat.writes(notebook)[: 2000 if mishap == "corrupt" else None]
