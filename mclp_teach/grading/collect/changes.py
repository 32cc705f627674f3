"""Bring each student's record up to date with their files, and withdraw what no longer holds.

A record says "pending" before anything of the student's is withdrawn, and "graded" only after
everything is in place. So a run that is killed leaves work to do again, and never a wrong mark.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from nbformat import NotebookNode

from mclp_teach.grading.collect import restore, selection, submissions
from mclp_teach.grading.collect.submissions import Student, key
from mclp_teach.grading.gradebook import AssignmentMarks
from mclp_teach.grading.workspace import STAMPS, Record, Workspace, fingerprint
from mclp_teach.support import CourseError


@dataclass
class Changes:
    """`records` are by the key of their id. `choices` holds the notebooks that are still to run."""

    space: Workspace
    gradebook: AssignmentMarks
    master: NotebookNode
    basis: object  # all that the scores depend on, besides the student's work
    records: dict[str, Record]
    choices: dict[str, tuple[submissions.File, datetime | None]] = field(default_factory=dict)

    def apply(self, students: list[Student], regrade: bool) -> int:
        """Take in the files. Return how many submissions stand from an earlier run."""
        self._refuse_new_ids(students)
        here = {key(student.id): student for student in students}
        everyone = here.keys() | self.records.keys()
        standing = 0
        for k in sorted(everyone):
            student, record = here.get(k), self.records.get(k)
            if not student or record and not student.files:
                standing += self._keep(self.records[k], regrade)
                continue
            record = self.records.setdefault(k, Record(student.id))
            choice = selection.choose(student.files, self.master, self.space.assignment)
            work = _work(choice)
            if record.seen.get(self.space.source) == work != record.work:
                standing += self._keep(record, regrade)  # a later download has replaced this one
                continue
            record.name = student.name or record.name
            record.lms_id = student.lms_id or record.lms_id
            record.late, record.prefix = student.late, student.prefix or record.prefix
            record.typed_id = restore.typed_id(choice.cells)
            record.town = selection.town(student, record.typed_id, everyone)
            if choice.problem and self.space.holds_earlier(record.student_id):
                choice.notes.append(("", "It replaces an earlier notebook, which has been kept."))
            self._update(record, choice, regrade)
            record.seen[self.space.source] = work
            self.space.remember(record)
        self.space.copy_course(towns(self.records.values()))
        return standing

    def _refuse_new_ids(self, students: list[Student]) -> None:
        before = {record.lms_id: record.student_id for record in self.records.values()}
        for student in students:
            earlier = student.lms_id and before.get(student.lms_id)
            if earlier and key(earlier) != key(student.id):
                raise CourseError(
                    f"{student.id} is in {self.space.out} already as {earlier}, and would count "
                    "twice. Use a roster in every run or in none, or give --out a new folder."
                )

    def _keep(self, record: Record, regrade: bool) -> bool:
        """Let what an earlier run took in stand, and say whether that is a notebook."""
        folder = self.space.notebook("submitted", record.student_id).parent
        paths = [folder / name for name in (f"{self.space.assignment}.ipynb", *STAMPS)]
        files = [submissions.on_disk(path, (path.name,)) for path in paths if path.is_file()]
        if files or record.state in ("graded", "pending", "error"):
            choice = selection.choose(files, self.master, self.space.assignment)
            choice.notes = record.file_notes if choice.file else choice.notes
            self._update(record, choice, regrade)
        return bool(files)

    def _update(self, record: Record, choice: selection.Choice, regrade: bool) -> None:
        who, marks = record.student_id, self.gradebook.marks(record.student_id)
        work = _work(choice)
        run = fingerprint(choice.cells, record.town, choice.timestamp, self.basis)
        record.file_notes = choice.notes
        if not (
            record.state == "graded"
            and not regrade
            and (record.work, record.run, record.scores) == (work, run, marks.automatic)
            and self.space.notebook("autograded", who).is_file()
        ):
            changed = record.work != work if record.work else marks.timestamp != choice.timestamp
            record.state, record.run_notes, record.feedback = "pending", [], ""
            record.resubmitted |= changed and bool(marks.by_hand)
            self.space.remember(record)
            self.gradebook.forget(who, recheck=changed)
            self.space.withdraw(who)
            record.work, record.run, record.state = work, run, choice.problem or "pending"
            if choice.file:
                self.choices[who] = (choice.file, choice.timestamp)
        self.space.stage(who, choice.file.read() if choice.file else None, choice.stamps)
        self.space.remember(record)


def towns(records: Iterable[Record]) -> dict[str, str]:
    """Return the town's id for each student who is not marked on their own."""
    return {r.student_id: r.town for r in records if r.town not in ("", r.student_id)}


def _work(choice: selection.Choice) -> str:
    return fingerprint([(c.source, c.pasted) for c in choice.cells]) if choice.file else "none"
