"""Run one restored notebook from the top, whatever its cells do. Workers run only this."""

import contextlib
import copy
import hashlib
import time
from functools import cache

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from mclp_teach.grading import Note, hidden_tests
from mclp_teach.grading.cells import failure, grade_id, has_scheme, is_test
from mclp_teach.grading.run import sandbox
from mclp_teach.grading.run.kernel import Kernel, Stopped
from mclp_teach.grading.run.outputs import Outputs

_ORDINARY = ("CheckFailed", "AssertionError", "NotImplementedError", hidden_tests.STOPPED)


@cache
def library_digest() -> str:
    """Return a fingerprint of the library. A mark stands only as long as this does."""
    digest = hashlib.sha256()
    for path in sorted(sandbox.LIBRARY.rglob("*.py"), key=lambda path: path.parts):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def run(notebook: NotebookNode, terms: sandbox.Terms) -> tuple[NotebookNode, list[Note]]:
    """Fill in the notebook's outputs. Return it, with a note of each limit that it met."""
    notes: list[Note] = []
    room, skipped, cut = sandbox.OUTPUT_PER_NOTEBOOK, 0, False
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    with contextlib.closing(_Session(terms)) as session:
        for count, cell in enumerate(code, start=1):
            name = grade_id(cell)
            outputs = Outputs(min(room, sandbox.OUTPUT_PER_CELL))
            # The student's own cells lose their turn first, which leaves time for the tests.
            if session.seconds > terms.total_seconds if name else session.tired:
                outputs.fail(
                    hidden_tests.STOPPED, "This cell was not run: the notebook ran out of time."
                )
                skipped += 1
            else:
                cell.execution_count = count
                try:
                    session.run(cell, outputs)
                except Stopped as stop:
                    flag, words = stop.args
                    outputs.fail(hidden_tests.STOPPED, f"This cell {words}.")
                    cell.metadata.setdefault("mclp_teach", {})["stopped"] = f"It {words}."
                    notes.append((flag, f"Cell {name or f'[{count}]'} {words}."))
            cell.outputs = _verdict_last(cell, outputs)
            room, cut = max(0, room - outputs.size), cut or outputs.cut
        notes += _second_chances(code, session)
    notes += _accidents(code)
    if skipped:
        notes.append(("timeout", f"The notebook ran out of time, and {skipped} cells did not run."))
    if cut:
        notes.append(("", "Some long output was cut."))
    return notebook, notes


def _second_chances(code: list[NotebookNode], session: "_Session") -> list[Note]:
    """Try each failed test again at the end, as its author would see it after working upwards."""
    notes = []
    for cell in filter(is_test, code):
        error = failure(cell)
        if error and error.ename != hidden_tests.STOPPED and not session.tired:
            trial, outputs = copy.deepcopy(cell), Outputs(sandbox.TEXT_PER_CELL)
            with contextlib.suppress(Stopped):
                session.run(trial, outputs)
                trial.outputs = _verdict_last(cell, outputs)
                if not outputs.failed or has_scheme(cell) and _points(trial) > _points(cell):
                    cell.update(outputs=trial.outputs, metadata=trial.metadata)
                    notes.append(
                        ("", f"Cell {cell.id} did better once the cells below it had run.")
                    )
    return notes


def _accidents(code: list[NotebookNode]) -> list[Note]:
    """Note each part that was lost to an error outside the answer's own logic."""
    notes, answer = [], None
    for cell in code:
        if is_solution(cell):
            answer = cell
        elif is_test(cell):
            if answer is not None and (verdict := failure(cell)):
                error = failure(answer) or verdict
                if error.ename not in _ORDINARY:
                    cause = f"an error, {error.ename}, and not to a check"
                    notes.append(("did_not_run", f"Part {answer.id} was lost to {cause}."))
            answer = None
    return notes


def _points(cell: NotebookNode) -> float:
    results = (item for item in cell.outputs if item.output_type == "execute_result")
    return max((float(item.data["text/plain"]) for item in results), default=0)


def _verdict_last(cell: NotebookNode, outputs: Outputs) -> list[NotebookNode]:
    """nbgrader takes the first result that it meets for a score. Leave it only a final one."""
    end = None if outputs.failed else -1
    if has_scheme(cell) and outputs.failed and outputs.items[-1].get("ename") == "CheckFailed":
        end = -2  # partial credit, and then the report
    for item in outputs.items[:end]:
        if item.output_type == "execute_result":
            item.output_type = "display_data"
            del item["execution_count"]
    return outputs.items


class _Session:
    """A kernel, and when it is lost another, in which the cells that did finish are run again."""

    def __init__(self, terms: sandbox.Terms) -> None:
        self._terms, self._began = terms, time.monotonic()
        self._kernel: Kernel | None = None
        self._finished: list[str] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def tired(self) -> bool:
        return self.seconds > self._terms.total_seconds / 2

    def run(self, cell: NotebookNode, outputs: Outputs) -> None:
        kernel = self._living()
        if not is_test(cell):
            kernel.run(cell.source, outputs)
            self._finished.append(cell.source)
            return
        shown, rest = hidden_tests.split(cell.source)
        record = cell.metadata["mclp_teach"] = NotebookNode(hidden_tests_ran=False)
        kernel.run(shown, outputs)
        if rest and not outputs.failed:
            record.update(hidden_tests_ran=True, outputs_shown=len(outputs.items))
            kernel.run(rest, outputs, remember=False)

    def close(self) -> None:
        if self._kernel:
            self._kernel.close()

    def _living(self) -> Kernel:
        while not (self._kernel and self._kernel.alive):
            self.close()
            self._kernel = Kernel(self._terms)
            for source in list(self._finished):
                if self.seconds > self._terms.total_seconds:
                    raise Stopped("timeout", "was not run: the notebook ran out of time")
                try:
                    self._kernel.run(source, Outputs(), remember=False)
                except Stopped:
                    self._finished.remove(source)
                    if not self._kernel.alive:
                        break
        return self._kernel
