"""Give submissions the ids that the instructor gave out, from a class list."""

import re
from pathlib import Path

from mclp_teach.files import sources
from mclp_teach.files.table import ReadError, Reading, Table
from mclp_teach.grading.collect.submissions import Student, key, usable_id
from mclp_teach.support import CourseError

# Ours, Canvas's gradebook export's, and Moodle's grading worksheet's.
_HEADINGS = {
    "id": ("student_id",),
    "lms_id": ("lms_id", "id", "identifier"),
    "name": ("name", "student", "full name"),
}


def read(path: Path) -> list[Student]:
    try:
        return _students(sources.table(path, "roster", Reading()))
    except ReadError as error:
        raise CourseError(str(error)) from None


def _students(table: Table) -> list[Student]:
    cells = {}
    for field, headings in _HEADINGS.items():
        found = [k for heading in headings if (k := table.called(heading)) is not None]
        cells[field] = table.texts(found[0]) if found else [""] * len(table.rows)
    students: dict[str, Student] = {}
    lms_ids: set[str] = set()
    for row, (student_id, lms_id, name) in enumerate(zip(*cells.values(), strict=True)):
        if not student_id:
            continue  # such as Canvas's "Points Possible"
        if not usable_id(student_id):
            table.fail(f"{student_id!r} cannot name a folder.", row)
        lms_id = re.sub(r"^\D+(?=\d+$)|\.0$", "", lms_id)  # Moodle writes "Participant 12"
        if key(student_id) in students or lms_id in lms_ids - {""}:
            table.fail(f"{student_id} repeats an id from above.", row)
        students[key(student_id)] = Student(student_id, name, lms_id)
        lms_ids.add(lms_id)
    if not students:
        table.fail(
            "It needs a column headed student_id. Give that heading to the column of ids that you "
            "told the students to type."
        )
    return list(students.values())


def match(found: list[Student], roster: list[Student]) -> list[str]:
    """Hand each submission to its student in `roster`. Return the files that match nobody."""
    strays = []
    for sender in found:
        if sender.knows_id:
            matches = [s for s in roster if key(s.id) == key(sender.id)]
        elif any(s.lms_id for s in roster):
            matches = [s for s in roster if s.lms_id == sender.lms_id]
        else:
            namesakes = [s for s in found if _letters(s.name) == _letters(sender.name)]
            alone = sender.name and len(namesakes) == 1
            matches = [s for s in roster if alone and _letters(s.name) == _letters(sender.name)]
        if len(matches) != 1:
            strays += [f"{sender.prefix or sender.id + '/'}{file.name}" for file in sender.files]
            continue
        (student,) = matches
        student.files += sender.files
        student.name, student.lms_id = student.name or sender.name, sender.lms_id or student.lms_id
        student.late, student.prefix = sender.late, sender.prefix
    return strays


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", key(name))
