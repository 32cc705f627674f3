"""Rebuild a submission from the student's own text and the assignment's own cells.

Pasted pictures are kept, and nothing else: no outputs, tags, points, kernel or test code.
"""

import copy
import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.utils import compute_checksum, is_solution

from mclp_teach.grading import Note
from mclp_teach.grading.cells import clean, grade_id, is_test, pictures

MOST_CELLS = 1000
MOST_TYPED = 1_000_000  # characters
MOST_PASTED = 5_000_000  # characters of pictures

# Code can always defeat tests that share its kernel. These are the obvious ways.
_MEDDLING = re.compile(
    r"\bcheck\.\w+ *=(?!=)|\bsetattr\(|sys\.modules|\bbuiltins\b|__builtins__|_getframe|"
    r"\bcheck as\b|\blinecache\b|classroom\.(?:_|check)|\b_pencil\b|"
    r"\b_mclp_\w+(?:\.\w+)? *=(?!=)|classroom\.scheme|get_ipython\(\)\.(?!run_line_magic|system)"
)


class Ungradable(Exception):
    """A file gives no fair score. Its arguments are a status and a sentence."""


@dataclass(frozen=True)
class Typed:
    """A cell as the student left it."""

    kind: str
    source: str
    grade_id: str = ""
    pasted: tuple[str, ...] = field(default=(), repr=False)  # pictures, as data addresses
    as_released: bool = False  # by its checksum, though perhaps by an earlier release


def parse(data: bytes) -> list[Typed]:
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        why = "it is empty" if not data.strip() else f"it is not valid JSON ({error})"
        raise Ungradable("corrupt", f"It cannot be read as a notebook: {why}.") from None
    return typed_cells(document)


def typed_cells(document: Any) -> list[Typed]:
    try:
        cells = [_typed(cell) for cell in document["cells"]]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise Ungradable("corrupt", "It does not hold a notebook's list of cells.") from None
    if len(cells) > MOST_CELLS or sum(len(cell.source) for cell in cells) > MOST_TYPED:
        raise Ungradable(
            "too_large", f"It has over {MOST_CELLS:,} cells, or {MOST_TYPED:,} typed characters."
        )
    return cells


def recognise(cells: list[Typed], master: NotebookNode) -> None:
    """Raise `Ungradable` unless these are the cells of this assignment."""
    ours = {grade_id(cell) for cell in master.cells} - {""}
    theirs = {cell.grade_id for cell in cells} - {""}
    if not theirs and sum(at is not None for at, _ in _slots(cells, master)) > 1:
        raise Ungradable(
            "metadata_stripped",
            "Its cells have lost the metadata that marks the answers. Some editors remove it. "
            "Paste the answers into a fresh copy of the assignment.",
        )
    # Assignments share some ids, and a pasted or deleted cell accounts for one or two more.
    if not theirs & ours or min(len(theirs - ours), len(ours - theirs)) > 2:
        title = next((c.source for c in cells if c.kind == "markdown"), "").partition("\n")[0]
        begins = f" It begins: {title.strip('# ')[:80]}" if title else ""
        raise Ungradable("wrong_assignment", f"It is not this assignment.{begins}")


def answered(cells: list[Typed], master: NotebookNode) -> set[str]:
    """Return the ids of the answer cells that were typed in."""
    stubs = {grade_id(cell): cell.source.strip() for cell in master.cells if is_solution(cell)}
    typed = (cell for cell in cells if cell.grade_id in stubs)
    return {c.grade_id for c in typed if c.source.strip() not in ("", stubs[c.grade_id])}


def typed_id(cells: list[Typed]) -> str:
    """Return the id that the student typed, without running anything."""
    pattern = re.compile(r"""^STUDENT_ID *= *(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.MULTILINE)
    found = [m for cell in cells if cell.kind == "code" for m in pattern.findall(cell.source)]
    return next(filter(None, ("".join(parts).strip()[:100] for parts in found)), "")


def restore(cells: list[Typed], master: NotebookNode) -> tuple[NotebookNode, list[Note]]:
    """Return a notebook with each of the master's graded and locked cells exactly once."""
    recognise(cells, master)
    slots = _slots(cells, master)
    notes: list[Note] = []
    for k, model in enumerate(master.cells):
        if grade_id(model):
            notes += _settle(k, slots, master)
    notebook = copy.deepcopy(master)
    notebook.cells, room = [], MOST_PASTED
    for number, (at, cell) in enumerate(slots):
        pasted = cell.pasted if cell and sum(map(len, cell.pasted)) <= room else ()
        room -= sum(map(len, pasted))
        built = _built(cell, None if at is None else master.cells[at], pasted)
        built.id = grade_id(built) or f"cell-{number}"
        notebook.cells.append(built)
    for at, cell in slots:
        if (
            at is not None
            and cell
            and (rule := _earlier(master.cells[at]).get(wording(cell.source)))
        ):
            waiver = (
                f"# This copy was handed out before the rule on {rule}.\n_mclp_waived = {rule!r}"
            )
            notebook.cells.insert(0, new_code_cell(waiver, id=f"waiver-{len(notebook.cells)}"))
    return notebook, notes + _suspicions(slots, master)


# The position of a master's cell, or None for one of the student's own; and what was typed in it.
_Slot = tuple[int | None, Typed | None]


def _typed(cell: dict[str, Any]) -> Typed:
    marks = (cell.get("metadata") or {}).get("nbgrader") or {}
    found = (pictures(bundle) for bundle in (cell.get("attachments") or {}).values())
    pasted = [f"data:{k};base64,{''.join(v.split())}" for p in found for k, v in p.items()]
    source = clean("".join(cell["source"])).replace("\r\n", "\n")
    kind, name = str(cell["cell_type"]), str(marks.get("grade_id") or "")
    unchanged = "checksum" in marks and marks["checksum"] == compute_checksum(
        from_dict(
            {
                "cell_type": kind,
                "source": source,
                "metadata": {"nbgrader": {"points": 0, "grade_id": name} | marks},
            }
        )
    )
    return Typed(kind, source, name, tuple(pasted), unchanged)


def _slots(cells: list[Typed], master: NotebookNode) -> list[_Slot]:
    graded = {grade_id(cell): k for k, cell in enumerate(master.cells) if grade_id(cell)}
    prose = {wording(c.source): k for k, c in enumerate(master.cells) if not grade_id(c)}
    prose |= {old: k for k, c in enumerate(master.cells) for old in _earlier(c)}
    return [(graded.get(cell.grade_id, prose.get(wording(cell.source))), cell) for cell in cells]


def wording(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()[:12]


def _earlier(model: NotebookNode) -> dict[str, str]:
    """Return the `wording` of each earlier release of a cell, with any rule that it lacked."""
    return dict(model.metadata.get("mclp_teach", {}).get("earlier", {}))


def _settle(k: int, slots: list[_Slot], master: NotebookNode) -> list[Note]:
    """Leave one slot for the master's cell `k`. Those before it have been settled."""
    model, name = master.cells[k], grade_id(master.cells[k])
    copies = [n for n, (at, _) in enumerate(slots) if at == k]
    notes: list[Note] = []
    if is_solution(model):
        worked = [n for n in copies if answered([slots[n][1] or Typed("", "")], master)]
        kept = (worked or copies)[-1:]
        own = worked[:-1]  # an earlier try still runs, as a cell of the student's own
        if model.cell_type == "markdown" and own:  # an essay that was split in two
            parts = [cell for n in worked if (cell := slots[n][1])]
            text = "\n\n".join(dict.fromkeys(cell.source for cell in parts))
            pasted = tuple(dict.fromkeys(p for cell in parts for p in cell.pasted))
            slots[worked[-1]], own = (k, replace(parts[-1], source=text, pasted=pasted)), []
        elif not worked and kept and _answered_elsewhere(model, slots):
            slots[kept[0]] = (k, None)
    else:
        kept = _usable(k, copies, slots, master)
        own = [n for n in copies if _adds_to(slots[n][1], model)]
        if own:
            notes.append(("", f"Cell {name} differs from the course's. Both versions were run."))
    for n in reversed(copies):
        mine, theirs = [slots[n]] * (n in kept), [(None, slots[n][1])] * (n in own)
        # Their import goes after our set-up, and their helper before our test.
        slots[n : n + 1] = theirs + mine if is_test(model) else mine + theirs
    if not kept:
        slots.insert(_place(k, slots, master), (k, None))
    if len(copies) > 1:
        notes.append(("", f"Cell {name} was there {len(copies)} times."))
    elif not copies:
        flag = "answer_missing" if is_solution(model) and model.metadata.nbgrader.grade else ""
        blank = "A blank one was put in." if is_solution(model) else "It was put back."
        notes.append((flag, f"Cell {name} was missing. {blank}"))
    return notes


def _adds_to(cell: Typed | None, model: NotebookNode) -> bool:
    """Say whether a student has typed code of their own into a locked cell."""
    if cell is None or cell.as_released or wording(cell.source) in _earlier(model):
        return False
    lines = {line.strip() for line in cell.source.splitlines()}
    return bool(lines - {line.strip() for line in model.source.splitlines()} - {""})


def _answered_elsewhere(model: NotebookNode, slots: list[_Slot]) -> bool:
    """Say whether another cell defines a name that this blank answer would wipe out."""
    defines = re.compile(r"^(?:def (\w+)|(\w+) *=)", re.MULTILINE)
    own = (cell.source for at, cell in slots if at is None and cell and cell.kind == "code")
    theirs = {"".join(name) for source in own for name in defines.findall(source)}
    return model.cell_type == "code" and any(
        "".join(n) in theirs for n in defines.findall(model.source)
    )


def _usable(k: int, copies: list[int], slots: list[_Slot], master: NotebookNode) -> list[int]:
    """Choose the copy of a locked cell to keep: the first, or a test's last below its answer."""
    if not is_test(master.cells[k]):
        return copies[:1]
    answers = [grade_id(cell) for cell in master.cells[:k] if is_solution(cell)][-1:]
    above = [n for n, (_, cell) in enumerate(slots) if cell and cell.grade_id in answers]
    return [n for n in copies if n > min(above, default=-1)][-1:]


def _place(k: int, slots: list[_Slot], master: NotebookNode) -> int:
    """Return where a missing cell goes. A test goes below any cells added under its answer."""
    before = [(at, n) for n, (at, _) in enumerate(slots) if at is not None and at < k]
    place = max(before, default=(0, -1))[1] + 1
    while is_test(master.cells[k]) and place < len(slots) and slots[place][0] is None:
        place += 1
    return place


def _built(cell: Typed | None, model: NotebookNode | None, pasted: tuple[str, ...]) -> NotebookNode:
    if model is None:
        assert cell is not None
        built = new_code_cell() if cell.kind == "code" else new_markdown_cell()
    else:
        built = copy.deepcopy(model)
        if cell is None and is_solution(model) and model.cell_type == "code":
            built.source = ""  # the stub could replace an answer given in another cell
        if cell is None or not is_solution(model) or cell.source == model.source:
            return built
        if model.cell_type == "markdown" and not cell.source.strip():
            return built
    built.source = cell.source if built.cell_type == "code" else as_text(cell.source, pasted)
    return built


def as_text(text: str, pasted: tuple[str, ...] = ()) -> str:
    """Return Markdown that shows `text` as it was typed, and cannot be read as anything else."""
    literal = escape(text).replace("\n", "&#10;").replace("$", "&#36;").replace("\\", "&#92;")
    style = "white-space: pre-wrap; word-break: normal; font: inherit; margin: 0"
    images = "".join(f'<img alt="A pasted picture" src="{address}">' for address in pasted)
    return f'<pre style="{style}">{literal}{images}</pre>'


def _suspicions(slots: list[_Slot], master: NotebookNode) -> list[Note]:
    notes: list[Note] = []
    theirs = [(k, c) for k, c in slots if c and (k is None or is_solution(master.cells[k]))]
    found = {m for _, c in theirs if c.kind == "code" for m in _MEDDLING.findall(c.source)}
    if found:
        words = ", ".join(sorted(match[:40] for match in found)[:5])
        notes.append(("read_the_code", f"It has code that could affect the tests: {words}"))
    done = answered([cell for _, cell in theirs], master)
    for n, (k, cell) in enumerate(slots):
        if k is None or cell is None or master.cells[k].cell_type != "markdown":
            continue
        if is_solution(master.cells[k]) and cell.grade_id not in done:
            beside = [c for at, c in slots[max(0, n - 1) : n + 2] if at is None and c]
            if any(c.source.strip() for c in beside):
                words = f"Cell {cell.grade_id} is blank, but a cell beside it is not."
                notes.append(("answer_missing", words))
    return notes
