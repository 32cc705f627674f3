"""The folder given as --out, and what a run remembers there.

It is an nbgrader course of its own, with its own gradebook, unless the submissions are the
course's `submitted/`. Then the course's gradebook is used, as the exchange needs.
"""

import hashlib
import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mclp_teach.grading import Note
from mclp_teach.support import CourseError
from mclp_teach.support.disk import remove, save

FORMAT = 1
STATE = ".grading"
STAMPS = ("timestamp.txt", "submission_secret.txt")  # the exchange's
_WRITTEN = (
    *("grades.csv", "report.html", "feedback.zip", "feedback", "gradebook.db", "autograded"),
    *("nbgrader_config.py", "solutions", "submitted", "replaced"),
)


@dataclass
class Record:
    """All that is known of one student's submission, apart from the marks in the gradebook."""

    student_id: str
    name: str = ""
    lms_id: str = ""
    late: bool = False
    prefix: str = ""
    town: str = ""  # the id whose town the pencil part is marked against
    typed_id: str = ""
    state: str = "pending"  # or "graded", or why there is no score
    work: str = ""  # a fingerprint of what the student typed
    run: str = ""  # and of everything that the scores depend on
    resubmitted: bool = False
    seen: dict[str, str] = field(default_factory=dict)  # the work last found in each source
    file_notes: list[Note] = field(default_factory=list)
    run_notes: list[Note] = field(default_factory=list)
    scores: dict[str, float | None] = field(default_factory=dict)  # as autograding gave them
    slips: dict[str, str] = field(default_factory=dict)
    feedback: str = ""  # a fingerprint of what the feedback page shows


def fingerprint(*things: Any) -> str:
    return hashlib.sha256(json.dumps(things, sort_keys=True, default=str).encode()).hexdigest()


def gradebook_folder(out: Path, course: Path) -> Path:
    """Return the folder that holds the gradebook of the run in `out`."""
    return course if _read(out / STATE / "run.json")["in_course"] else out


class Workspace:
    def __init__(self, course: Path, assignment: str, submissions: Path, out: Path) -> None:
        self.course, self.assignment, self.out = course, assignment, out
        self.in_course = submissions == (course / "submitted").resolve()
        self.source = fingerprint(submissions)
        self.root = course if self.in_course else out
        if out.is_relative_to(submissions):
            raise CourseError(f"--out must lie outside {submissions}, which is never changed.")
        if any(submissions.is_relative_to(out / name) for name in _WRITTEN):
            raise CourseError(f"Grading writes to {submissions}. Keep the submissions elsewhere.")

    @contextmanager
    def held(self) -> Iterator[None]:
        """Check that the folder is ours, and keep any other run out of it meanwhile."""
        marker = self.out / STATE / "run.json"
        this = {"assignment": self.assignment, "in_course": self.in_course}
        if not marker.exists():
            if taken := [name for name in _WRITTEN if (self.out / name).exists()]:
                raise CourseError(f"{self.out} already holds {taken[0]}. Give --out a new folder.")
            if not self.out.exists():  # marks must not reach a repository by accident
                save(self.out / ".gitignore", b"*\n")
            save(marker, json.dumps({"format": FORMAT, **this}).encode())
        elif (that := _read(marker)) != this:
            where = "the course's submitted/" if that["in_course"] else "other submissions"
            what = where if that["assignment"] == self.assignment else that["assignment"]
            raise CourseError(f"{self.out} holds the grades of {what}. Give --out a new folder.")
        # SQLite's lock works on every system, and goes when its holder dies.
        with closing(sqlite3.connect(self.out / STATE / "lock", timeout=0)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise CourseError(f"Another run is grading into {self.out}.") from None
            yield

    def copy_course(self, towns: dict[str, str]) -> None:
        """Give Formgrader the course's settings and this assignment, if the gradebook is here."""
        if self.in_course:
            return
        source = Path("solutions", self.assignment, f"{self.assignment}.ipynb")
        save(self.out / source, (self.course / source).read_bytes())
        settings = (self.course / "nbgrader_config.py").read_text(encoding="utf-8")
        ours = "# `mclp-teach grade` copies this file on every run. Edit the course's instead."
        text = f"{settings}\n{ours}\nc.SetOwner.towns = {towns!a}\n"
        save(self.out / "nbgrader_config.py", text.encode())

    def notebook(self, step: str, student_id: str) -> Path:
        return self.root / step / student_id / self.assignment / f"{self.assignment}.ipynb"

    def feedback_pages(self, student_id: str) -> list[Path]:
        inside = Path("feedback", student_id, self.assignment, f"{self.assignment}.html")
        return [folder / inside for folder in dict.fromkeys((self.out, self.root))]

    def stage(self, student_id: str, data: bytes | None, stamps: dict[str, bytes]) -> None:
        """Keep a copy of the notebook that counts, and set aside the one that it replaces."""
        if self.in_course:
            return
        path = self.notebook("submitted", student_id)
        if path.is_file() and (earlier := path.read_bytes()) != data:
            name = f"{self.assignment}-{hashlib.sha256(earlier).hexdigest()[:12]}.ipynb"
            save(self.out / "replaced" / student_id / name, earlier)
        for name, content in {**dict.fromkeys(STAMPS), **stamps, path.name: data}.items():
            if data is None or content is None:
                remove(path.with_name(name))
            else:
                save(path.with_name(name), content)

    def holds_earlier(self, student_id: str) -> bool:
        staged = self.notebook("submitted", student_id).is_file()
        return not self.in_course and (staged or (self.out / "replaced" / student_id).is_dir())

    def pass_stamps(self, student_id: str, beside: Path) -> None:
        for name in STAMPS:
            stamp = self.notebook("submitted", student_id).with_name(name)
            if stamp.is_file() and not stamp.is_symlink():
                save(beside.with_name(name), stamp.read_bytes())

    def withdraw(self, student_id: str) -> None:
        """Remove what an earlier run made of this student's work."""
        remove(self.out / "feedback.zip")
        for path in (self.notebook("autograded", student_id), *self.feedback_pages(student_id)):
            for name in (path.name, *STAMPS):
                remove(path.with_name(name))
            with suppress(OSError):
                path.parent.rmdir()

    def records(self) -> list[Record]:
        paths = (self.out / STATE / "students").glob("*.json")
        return [Record(**_read(path)) for path in sorted(paths)]

    def remember(self, record: Record) -> None:
        path = self.out / STATE / "students" / f"{record.student_id}.json"
        save(path, json.dumps({"format": FORMAT, **asdict(record)}, indent=1).encode())

    def publish(self, name: str, data: bytes) -> Path | None:
        """Write a result. If somebody has edited the last one, keep theirs and return its path."""
        path, ours, kept = self.out / name, self.out / STATE / f"{name}.sha256", None
        known = ours.read_text().split() if ours.is_file() else []
        before = [hashlib.sha256(path.read_bytes()).hexdigest()] if path.is_file() else []
        if before and before[0] not in known:
            kept = path.with_stem(f"{path.stem}-edited-{before[0][:8]}")
            shutil.copyfile(path, kept)
        save(ours, " ".join([*before, hashlib.sha256(data).hexdigest()]).encode())
        save(path, data)
        return kept


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        version = content["format"]
    except FileNotFoundError:
        raise CourseError(f"{path.parents[1]} is not a folder made by `grade --out`.") from None
    except (ValueError, KeyError, TypeError):
        raise CourseError(f"{path} is damaged. Delete it, and run again.") from None
    if version > FORMAT:
        raise CourseError(f"{path} was written by a newer mclp-teach. Update this one.")
    del content["format"]
    return content
