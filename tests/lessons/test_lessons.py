"""Every lesson runs in a clean kernel, and says what its cells and folded answers compute."""

import copy
import re

import nbformat
import pytest
from published import LESSONS, require

from mclp_teach.editions import library
from mclp_teach.support import notebooks

WORKED_ANSWER = re.compile(r"```python\n(.*?)```\s*```text\n(.*?)```", re.DOTALL)
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def lesson(path):
    require(path)
    return notebooks.read(path)


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def text_of(cell):
    """What a code cell shows, with each figure standing as its description."""
    parts = [output.get("text") or output.data["text/plain"] for output in cell.outputs]
    return "\n".join(part.rstrip("\n") for part in parts)


def with_answers_run(notebook):
    """A copy with each answer's code as a cell. Names it defines do not reach later cells."""
    notebook, cells = copy.deepcopy(notebook), []
    for cell in notebook.cells:
        cells.append(cell)
        if tagged(cell, "answer"):
            for code, printed in WORKED_ANSWER.findall(cell.source):
                cells.append(nbformat.v4.new_code_cell(f"exec({code!r}, dict(globals()))"))
                cells[-1].outputs = [nbformat.v4.new_output("stream", text=printed)]
    notebook.cells = cells
    return notebook


def test_the_lessons_are_numbered_without_gaps():
    assert [int(path.name[:2]) for path in LESSONS] == list(range(15))


@each_lesson
def test_it_runs_and_prints_what_was_saved(path):
    notebook = with_answers_run(lesson(path))
    steady = [
        cell
        for cell in notebook.cells
        if cell.cell_type == "code" and not tagged(cell, "output-varies")
    ]
    saved = [text_of(cell) for cell in steady]
    notebooks.execute(notebook, path.parent)
    pairs = zip(steady, saved, strict=True)
    stale = [f"{c.source}\nsaved:\n{s}\nnow:\n{text_of(c)}" for c, s in pairs if s != text_of(c)]
    assert not stale, "\n\n".join(stale)


@each_lesson
def test_it_has_described_figures_and_answered_questions(path):
    cells = lesson(path).cells
    figures = 0
    for cell, following in zip(cells, cells[1:], strict=False):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                figures += 1
                assert output.metadata["image/png"]["alt"]
                assert following.cell_type == "markdown", "say what to see in the figure"
    assert figures >= 3

    roles = [tag for cell in cells for tag in ("question", "answer") if tagged(cell, tag)]
    assert roles == ["question", "answer"] * max(4, len(roles) // 2)
    for answer in (cell.source for cell in cells if tagged(cell, "answer")):
        assert answer.startswith("<details>")
        assert answer.count("```python") == len(WORKED_ANSWER.findall(answer))


@pytest.mark.parametrize("path", [*LESSONS[:11], LESSONS[12]], ids=lambda path: path.stem)
def test_it_has_an_explorer_with_a_task_and_a_still_picture(path):
    cells = lesson(path).cells
    (k,) = [k for k, cell in enumerate(cells) if tagged(cell, "explorer")]
    assert tagged(cells[k - 1], "question")
    assert set(cells[k].outputs[0].data) == {"image/png", "text/plain"}


@each_lesson
def test_it_is_saved_clean(path):
    notebook = lesson(path)
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert cell.execution_count
            assert not any("widget" in kind for o in cell.outputs for kind in o.get("data", {}))
            assert not re.search(r"site-packages|/(home|Users|tmp)/|[A-Z]:\\", text_of(cell))


@pytest.mark.parametrize("path", [*LESSONS[1:11], LESSONS[14]], ids=lambda path: path.stem)
def test_it_links_to_the_source_that_it_has_rebuilt(path):
    (cell,) = [cell for cell in lesson(path).cells if "](../mclp_teach/" in cell.source]
    names = re.findall(r"\]\(\.\./mclp_teach/(.+?)\)", cell.source)
    assert {f"library/{name}" for name in names} <= set(library())
