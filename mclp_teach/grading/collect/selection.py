"""Choose the notebook that counts among a student's files, and the town to mark it against."""

import contextlib
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime

from nbformat import NotebookNode
from nbgrader.utils import parse_utc

from mclp_teach.grading import Note
from mclp_teach.grading.collect import restore
from mclp_teach.grading.collect.submissions import File, Student, key
from mclp_teach.grading.workspace import STAMPS
from mclp_teach.support.text import listing


@dataclass
class Choice:
    """Either a `file` and its `cells`, or the `problem` that leaves the student with no score."""

    file: File | None = None
    cells: list[restore.Typed] = field(default_factory=list)
    problem: str = ""
    notes: list[Note] = field(default_factory=list)
    stamps: dict[str, bytes] = field(default_factory=dict)

    @property
    def timestamp(self) -> datetime | None:
        with contextlib.suppress(KeyError, ValueError, OverflowError):
            return parse_utc(self.stamps["timestamp.txt"].decode().strip())
        return None


def choose(files: list[File], master: NotebookNode, assignment: str) -> Choice:
    choice = Choice()
    notebooks = [file for file in files if ".ipynb" in file.parts[-1].lower()]
    others = [file.name for file in files if file not in notebooks and file.parts[-1] not in STAMPS]
    usable, faults = [], []
    for file in notebooks:
        try:
            cells = restore.parse(file.read())
            restore.recognise(cells, master)
            usable.append((file, cells))
        except restore.Ungradable as fault:
            faults.append((fault.args[0], f"{file.name}: {fault.args[1]}"))
    if others:
        choice.notes.append(("", f"Ignored: {listing(others)}."))
    if not usable:
        nothing = ("no_notebook", "No file is a notebook.") if others else ("missing", "No files.")
        # A damaged copy of this assignment matters more than a sound copy of another.
        faults.sort(key=lambda fault: fault[0] == "wrong_assignment")
        choice.problem = (faults or [nothing])[0][0]
        choice.notes[:0] = [("", words) for _, words in faults or [nothing]]
        return choice

    def merit(pair: tuple[File, list[restore.Typed]]) -> tuple[int, bool]:
        return len(restore.answered(pair[1], master)), pair[0].parts[-1] == f"{assignment}.ipynb"

    choice.file, choice.cells = max(reversed(usable), key=merit)
    rivals = [f.name for f, c in usable if c != choice.cells and restore.answered(c, master)]
    if rivals:
        words = (
            f"Graded {choice.file.name}. It differs from {listing(rivals)}, which was not graded."
        )
        choice.notes.append(("several_notebooks", words))
    for status, words in faults:
        choice.notes.append(("" if status == "wrong_assignment" else "several_notebooks", words))
    for file in files:
        if file.parts[:-1] == choice.file.parts[:-1] and file.parts[-1] in STAMPS:
            with contextlib.suppress(restore.Ungradable):
                choice.stamps[file.parts[-1]] = file.read()[:1000]
    if "timestamp.txt" in choice.stamps and choice.timestamp is None:
        del choice.stamps["timestamp.txt"]
        choice.notes.append(("bad_timestamp", "timestamp.txt does not hold a time."))
    return choice


def town(student: Student, typed_id: str, class_ids: Collection[str]) -> str:
    """Return the id whose town a pencil part is marked against.

    That is the owner's. But students seldom know their number in Canvas or Moodle, so with
    nothing better the id that they typed stands, unless it is somebody else's number.
    """
    trusted = not student.knows_id and typed_id and key(typed_id) not in class_ids
    return typed_id if trusted else student.id
