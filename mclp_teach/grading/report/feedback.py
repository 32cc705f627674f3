"""What each student gets back: nbgrader's feedback page, with our notes at the top."""

import logging
import zipfile
from functools import cached_property
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from mclp_teach.grading.collect.restore import as_text
from mclp_teach.grading.gradebook import AssignmentMarks
from mclp_teach.grading.report.results import TEMPLATES, Part, Row
from mclp_teach.grading.workspace import Workspace, fingerprint
from mclp_teach.support.disk import remove, save

_FOR_THE_INSTRUCTOR = ("read_the_code", "shared_id")


def _line(part: Part, row: Row) -> str:
    if part.grade_id in row.marks.unmarked:
        return f"{part.title}: not marked yet, and counted as 0 of {part.points:g}"
    return f"{part.title}: {row.marks.scores[part.grade_id]:g} of {part.points:g}"


class Pages:
    def __init__(
        self, space: Workspace, config: Config, gradebook: AssignmentMarks, parts: list[Part]
    ) -> None:
        self._space, self._config, self._gradebook, self._parts = space, config, gradebook, parts

    def write(self, row: Row) -> None:
        """Write a student's page, unless the one that is there shows just this."""
        record = row.record
        if record.state in ("pending", "error", "missing"):
            return
        notes = [words for flag, words in row.notes if flag not in _FOR_THE_INSTRUCTOR]
        if row.score is not None:
            notes[:0] = [*(_line(part, row) for part in self._parts), ""]
        shows = fingerprint(record.run, record.state, notes, row.marks)
        paths = self._space.feedback_pages(record.student_id)
        if shows == record.feedback and all(path.is_file() for path in paths):
            return
        remove(self._space.out / "feedback.zip")
        page = self._render(row, notes).encode()
        for path in paths:
            save(path, page)
        self._space.pass_stamps(record.student_id, paths[-1])
        record.feedback = shows
        self._space.remember(record)

    def write_all(self, rows: list[Row]) -> None:
        """Write the pages, and zip them under the names by which Canvas or Moodle knows them."""
        for row in rows:
            self.write(row)
        target = self._space.out / "feedback.zip"
        pages = {r.record.prefix: self._space.feedback_pages(r.record.student_id)[0] for r in rows}
        pages = {prefix: path for prefix, path in pages.items() if prefix and path.is_file()}
        if pages:
            draft = target.with_name(".feedback.zip.draft")
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for prefix, path in pages.items():
                    archive.write(path, f"{prefix}{self._space.assignment}-feedback.html")
            draft.replace(target)

    def _render(self, row: Row, notes: list[str]) -> str:
        if row.score is not None:
            try:
                return self._with_notebook(row, notes)
            except Exception as error:  # one odd notebook must not stop the others' pages
                notes = [*notes, f"The notebook could not be shown ({type(error).__name__})."]
        template = TEMPLATES.get_template("notes.html")
        return template.render(assignment=self._space.assignment, notes=notes, score=row.score)

    def _with_notebook(self, row: Row, notes: list[str]) -> str:
        notebook = nbformat.read(self._space.notebook("autograded", row.record.student_id), 4)
        notebook.cells.insert(0, new_markdown_cell(as_text("\n".join(notes))))
        resources = self._gradebook.resources(row.record.student_id)
        return self._exporter.from_notebook_node(notebook, resources=resources)[0]

    @cached_property
    def _exporter(self) -> Any:
        quiet = logging.Logger(__name__, logging.ERROR)
        course = CourseDirectory(config=self._config)
        converter = GenerateFeedback(coursedir=course, config=self._config, log=quiet)
        exporter = converter.exporter_class(parent=converter, config=converter.config)
        exporter.optimistic_validation = True  # once, and not after every step
        for step in converter.preprocessors:
            exporter.register_preprocessor(step, enabled=True)
        return exporter
