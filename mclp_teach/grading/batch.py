"""Grade a class: collect the notebooks, run those that need it, and report."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.exchange.default import Exchange
from nbgrader.utils import determine_grade

from mclp_teach.grading import gradebook, preprocessors, release
from mclp_teach.grading.cells import failure, is_test, is_untouched
from mclp_teach.grading.collect import changes, restore, roster, submissions
from mclp_teach.grading.collect.submissions import key
from mclp_teach.grading.report import feedback, results
from mclp_teach.grading.run import execute, sandbox, workers
from mclp_teach.grading.workspace import Record, Workspace
from mclp_teach.support import CourseError, notebooks
from mclp_teach.support.disk import save
from mclp_teach.support.text import listing


@dataclass(frozen=True)
class Options:
    """The command's options. None means the course's setting, or the machine's size."""

    roster: Path | None = None
    jobs: int | None = None
    timeout: float | None = None
    memory: int | None = None
    sandbox: str = "auto"
    scheduler: str | None = None
    regrade: bool = False


def grade(
    course: Path,
    assignment: str,
    source: Path,
    out: Path,
    options: Options,
    say: Callable[[str], None],
    go_on_unprotected: Callable[[], bool] = lambda: True,
) -> list[results.Row]:
    """Grade the submissions in `source` into `out`, and return the rows of grades.csv."""
    release.solution(course, assignment)
    source, config = source.resolve(), release.settings(course)
    space = Workspace(course.resolve(), assignment, source, out.resolve())
    with ExitStack() as stack:
        known = release.assignments(course)
        students, strays = stack.enter_context(submissions.find(source, assignment, known))
        if options.roster:
            found, students = students, roster.read(options.roster)
            strays += roster.match(found, students)
        if not any(student.files for student in students):
            raise CourseError(_nobody(source, assignment, strays, options))
        limits = preprocessors.RunConfined(config=config)
        memory = options.memory or limits.memory_mb
        pool = stack.enter_context(
            workers.cluster(options.scheduler) if options.scheduler
            else workers.local(options.jobs, memory)
        )  # fmt: skip
        obstacle = "you gave --sandbox off" if options.sandbox == "off" else pool.obstacle
        if obstacle and options.sandbox == "require":
            raise CourseError(f"Nothing was run, because {obstacle}.")
        if obstacle:
            say(sandbox.warning(obstacle))
            if options.sandbox == "auto" and not go_on_unprotected():
                raise CourseError("Nothing was run.")
        private = (space.course, space.out, source, Exchange(config=config).root)
        seconds = options.timeout or limits.cell_seconds
        terms = sandbox.Terms(seconds, memory, not obstacle, tuple(map(str, private)))
        stack.enter_context(space.held())
        batch = _Batch(space, terms, say)
        stack.enter_context(closing(batch.gradebook))
        if standing := batch.changes.apply(students, options.regrade):
            say(f"Submissions that stand from an earlier run: {standing}.")
        batch.publish(strays)  # so that no stale score is on show while the rest are run
        try:
            batch.run(pool)
            batch.pages.write_all(batch.rows())
        finally:
            rows = batch.publish(strays)
    for line in results.summary(rows, strays):
        say(line)
    return rows


def _nobody(source: Path, assignment: str, strays: list[str], options: Options) -> str:
    seen = f" These files match nobody: {listing(strays)}." if strays else ""
    if options.roster and strays:
        return f"Nobody in {options.roster} has a submission in {source}.{seen}"
    return (
        f"{source} holds no submissions of {assignment}.{seen} Give a folder with one folder for "
        "each student, or a zip as Canvas or Moodle makes it."
    )


class _Batch:
    def __init__(self, space: Workspace, terms: sandbox.Terms, say: Callable[[str], None]) -> None:
        self.space, self.terms, self.say = space, terms, say
        self.records = {key(record.student_id): record for record in space.records()}
        space.copy_course(changes.towns(self.records.values()))
        self.config = release.settings(space.root)
        gradebook.create(self.config)
        release.generate(self.config, space.assignment)
        self.solution = space.root / "solutions" / space.assignment / f"{space.assignment}.ipynb"
        self.master = preprocessors.master(self.solution, self.config)
        self.gradebook = gradebook.AssignmentMarks(self.config, space.assignment)
        self.parts = results.parts(self.master)
        self.pages = feedback.Pages(space, self.config, self.gradebook, self.parts)
        basis = (self.master, execute.library_digest(), replace(terms, private=()))
        self.changes = changes.Changes(space, self.gradebook, self.master, basis, self.records)

    def run(self, pool: workers.Workers) -> None:
        waiting = [r for r in self.records.values() if r.student_id in self.changes.choices]
        at_once = f", {pool.count} at a time" if waiting else ""
        self.say(f"{len(self.records)} students, {len(waiting)} to run{at_once}.")
        if not waiting:
            return
        # The solution runs beside the first students, whose results wait on its verdict.
        held: list[tuple[Record, Future[Any]]] = []
        proven, count, began = False, 0, time.monotonic()
        for record, future in pool.finished(self._tasks(waiting)):
            if record is None:
                proven = self._prove(future)
            else:
                held.append((record, future))
            while proven and held:
                record, future = held.pop(0)
                self._enter(record, future)
                count += 1
                left = (time.monotonic() - began) / count * (len(waiting) - count)
                row = self._row(record)
                self.say(results.progress(row, count, len(waiting), left))
                self.pages.write(row)

    def publish(self, strays: list[str]) -> list[results.Row]:
        rows, name = self.rows(), self.space.assignment
        if kept := self.space.publish("grades.csv", results.table(rows, self.parts)):
            self.say(f"grades.csv had been edited. That version is now {kept.name}.")
        page = results.page(name, rows, self.parts, strays, self.terms)
        save(self.space.out / "report.html", page.encode())
        return rows

    def _tasks(self, waiting: list[Record]) -> Iterator[tuple[Record | None, Any]]:
        model, _ = restore.restore(restore.typed_cells(notebooks.read(self.solution)), self.master)
        yield None, (preprocessors.set_owner(model, ""), self.terms)
        for record in waiting:
            try:
                cells = restore.parse(self.changes.choices[record.student_id][0].read())
                notebook, record.run_notes = restore.restore(cells, self.master)
            except Exception as error:  # whatever it is, it is no reason to stop the others
                self._give_up(record, error)
                continue
            yield record, (preprocessors.set_owner(notebook, record.town), self.terms)

    def _prove(self, future: Future[Any]) -> bool:
        """Stop unless the solution earns full marks here, with these limits."""
        try:
            notebook, _ = future.result()
        except Exception as error:
            raise CourseError(f"No marks were given. {error}") from None
        for cell in filter(is_test, preprocessors.mend_verdicts(notebook).cells):
            score, most = determine_grade(cell)
            if score != most:
                errors = (failure(c) for c in notebook.cells if c.cell_type == "code")
                first = next((f" {e.ename}: {e.evalue}" for e in errors if e), "")
                raise CourseError(
                    f"No marks were given, because the solution itself fails {cell.id} here. "
                    f"Check the solution, --timeout and --memory.{first}"
                )
        return True

    def _enter(self, record: Record, future: Future[Any]) -> None:
        who = record.student_id
        try:
            notebook, notes = future.result()
            text = nbformat.writes(preprocessors.mend_verdicts(notebook))
            for test in filter(is_test, notebook.cells):
                determine_grade(test)  # it raises at a score above the maximum
        except Exception as error:
            self._give_up(record, error)
            return
        record.run_notes += notes + _wrong_town(record, notebook)
        path = self.space.notebook("autograded", who)
        save(path, text.encode())
        self.space.pass_stamps(who, path)
        self.gradebook.enter(record, self.changes.choices[who][1], notebook)
        record.scores, record.slips = self.gradebook.marks(who).automatic, results.slips(notebook)
        record.state = "graded"
        self.space.remember(record)

    def _give_up(self, record: Record, error: Exception) -> None:
        record.state = "error"
        record.run_notes = [("", f"Grading failed, and the next run will try again: {error!r}")]
        self.space.remember(record)

    def rows(self) -> list[results.Row]:
        return [self._row(record) for _, record in sorted(self.records.items())]

    def _row(self, record: Record) -> results.Row:
        marks = self.gradebook.marks(record.student_id)
        if record.state == "graded" and (marks.late or marks.penalty):
            self.gradebook.charge_lateness(record.student_id)
            marks = self.gradebook.marks(record.student_id)
        return results.row(record, marks, self.parts, self.records.values())


def _wrong_town(record: Record, notebook: NotebookNode) -> list[tuple[str, str]]:
    """Note a pencil part that was attempted, and failed, in some other town than the owner's."""
    cells = {cell.id: cell for cell in notebook.cells}
    for test in filter(is_test, notebook.cells):
        answer = cells.get(test.id.removesuffix("-test"), test)
        if (
            key(record.typed_id) != key(record.town)
            and test.source.startswith("STUDENT_ID")
            and failure(test)
            and not is_untouched(answer)
        ):
            typed = f"the id {record.typed_id}" if record.typed_id else "no id"
            return [("other_id", f"It has {typed}, and was marked on the town of {record.town}.")]
    return []
