"""What the instructor reads: grades.csv, the report, and progress."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

import jinja2
from nbformat import NotebookNode
from nbgrader.utils import is_solution

from mclp_teach.grading import Note, hidden_tests
from mclp_teach.grading.cells import failure, is_test, is_untouched, report
from mclp_teach.grading.collect.submissions import key
from mclp_teach.grading.gradebook import Marks
from mclp_teach.grading.run import sandbox
from mclp_teach.grading.workspace import Record
from mclp_teach.support.text import spreadsheet

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined
)
TEMPLATES.filters["points"] = lambda value: f"{round(value, 2):g}"


@dataclass(frozen=True)
class Part:
    grade_id: str
    title: str
    points: float


@dataclass(frozen=True)
class Row:
    record: Record
    marks: Marks
    score: float | None
    max_score: float
    unmarked: float  # points that wait for a person
    notes: list[Note]

    @property
    def status(self) -> str:
        flags = " ".join(dict.fromkeys(flag for flag, _ in self.notes if flag))
        return flags if flags and self.score is not None else self.record.state


def parts(master: NotebookNode) -> list[Part]:
    found, title = [], ""
    for cell in master.cells:
        if cell.cell_type == "markdown" and (heading := re.match(r"#+ ([^(\n]+)", cell.source)):
            title = heading[1].strip()
        marks = cell.metadata.get("nbgrader", {})
        if marks.get("grade") or marks.get("task"):
            found.append(Part(marks.grade_id, title, marks.points))
    return found


def slips(notebook: NotebookNode) -> dict[str, str]:
    """Say, for each test that failed, what the student was told."""
    found, answer = {}, None
    for cell in notebook.cells:
        if is_solution(cell):
            answer = cell
            if cell.metadata.nbgrader.grade and is_untouched(cell):
                found[cell.id] = "Not attempted."
        elif is_test(cell) and (error := failure(cell)):
            blank = answer is not None and is_untouched(answer)
            stopped = cell.metadata.get("mclp_teach", {}).get("stopped")
            checked = error.evalue.rpartition("\n")[2] if error.ename == "CheckFailed" else ""
            words = (
                stopped or _gist(report(cell)) or hidden_tests.hint(cell.source, error) or checked
            )
            found[cell.id] = (
                "Not attempted."
                if blank
                else (words or error.ename).removeprefix("Not yet. ")[:200]
            )
    return found


def _gist(report: str) -> str:
    """Return a report's slip, or else the first criterion that was missed."""
    slip = re.search(r"^Likely slip: (.+)|^(Not attempted)", report, re.MULTILINE)
    missed = re.search(r"^  0 of [\d.]+: (.+)", report, re.MULTILINE)
    return (slip[1] or "Not attempted.") if slip else f"Missed: {missed[1]}" if missed else ""


def row(record: Record, marks: Marks, parts: list[Part], everyone: Iterable[Record]) -> Row:
    notes = [(flag, words) for flag, words in record.file_notes + record.run_notes]
    graded = record.state == "graded"
    if record.resubmitted and (stale := [n for n in marks.by_hand if n in marks.waiting]):
        words = f"The work has changed since {', '.join(stale)} was marked. The mark was kept."
        notes.append(("resubmitted", words))
    if graded and record.town != record.student_id:
        twins = [r for r in everyone if r is not record and key(r.town) == key(record.town)]
        if twins:
            words = f"Its id, {record.town}, was also typed by {twins[0].student_id}."
            notes.append(("shared_id", words))
    unmarked = sum(part.points for part in parts if graded and part.grade_id in marks.unmarked)
    most = sum(part.points for part in parts)
    return Row(record, marks, marks.total if graded else None, most, unmarked, notes)


def table(rows: list[Row], parts: list[Part]) -> bytes:
    lines: list[list[object]] = [
        ["student_id", "score", "max_score", "status", "unmarked", "name", "lms_id", "late"]
    ]
    lines[0] += ["late_penalty", *(part.grade_id.removesuffix("-test") for part in parts), "notes"]
    for r in rows:
        known = {} if r.score is None else r.marks.scores
        scores = [None if p.grade_id in r.marks.unmarked else known.get(p.grade_id) for p in parts]
        late = "late" if r.record.late or r.marks.late else ""
        cells = [r.record.student_id, r.score, r.max_score, r.status, r.unmarked, r.record.name]
        cells += [r.record.lms_id, late, r.marks.penalty or None, *scores]
        lines.append([*map(_rounded, cells), " ".join(words for _, words in r.notes)])
    return spreadsheet(lines)


def _rounded(cell: object) -> object:
    return round(cell, None if cell.is_integer() else 2) if isinstance(cell, float) else cell


def page(
    assignment: str, rows: list[Row], parts: list[Part], strays: list[str], terms: sandbox.Terms
) -> str:
    scored = [r for r in rows if r.score is not None]
    tallies = []
    for part in parts:
        marked = [r for r in scored if part.grade_id not in r.marks.unmarked]
        missed = [r for r in marked if r.marks.scores[part.grade_id] < part.points]
        told = Counter(r.record.slips.get(part.grade_id, "") for r in missed)
        common = [(words, count) for words, count in told.most_common(3) if words][:2]
        waiting = len(scored) - len(marked)
        tallies.append({"part": part, "missed": len(missed), "slips": common, "waiting": waiting})
    return TEMPLATES.get_template("report.html").render(
        assignment=assignment,
        rows=rows,
        scored=scored,
        median=median(r.marks.total for r in scored) if scored else None,
        unmarked=sum(bool(r.unmarked) for r in rows),
        pending=sum(r.status == "pending" for r in rows),
        tallies=tallies,
        flagged=[r for r in rows if r.status not in ("graded", "pending")],
        strays=strays,
        terms=terms,
    )


def progress(row: Row, count: int, total: int, seconds_left: float) -> str:
    score = "no score" if row.score is None else f"{row.score:g}/{row.max_score:g}"
    left = f"  (about {seconds_left / 60:.0f} min left)" if seconds_left > 90 else ""
    return (
        f"[{count:>{len(str(total))}}/{total}] {row.record.student_id}  {score}  {row.status}{left}"
    )


def summary(rows: list[Row], strays: list[str]) -> list[str]:
    lines = ["", f"{sum(r.score is not None for r in rows)} of {len(rows)} students have a score."]
    if flagged := [r for r in rows if r.status != "graded"]:
        lines += [
            "These need your eye:",
            *(f"  {r.record.student_id}: {r.status}" for r in flagged),
        ]
    if strays:
        lines += ["These files match no student:", *(f"  {name}" for name in strays)]
    return lines
