"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5.

Each cell is read with a decimal point and with a decimal comma. Most can be read in only one
way, or mean the same in both. Those settle the rest, first in their column and then in the table.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from mclp_teach.files.table import Cell, Table, short

_WHOLE = r"\d+|[1-9]\d{0,2}(?:([, '])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}"
_NUMBER = re.compile(rf"[+-]?(?=\.?\d)(?:{_WHOLE})?(?:\.\d*)?(?:[eE][+-]?\d+)?", re.ASCII)
_TIDY = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'", "°")
_SWAP, _UNGROUP = str.maketrans(",.", ".,"), str.maketrans("", "", ", '")
_GAPS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "infinity", "∞"}
_MARKS = ".,"


def readings(cell: Cell) -> tuple[float | None, float | None]:
    """Return the value with a decimal point, and with a decimal comma. None is no number.

    >>> readings("1,234"), readings("1,5"), readings("1 234")
    ((1234.0, 1.234), (None, 1.5), (1234.0, 1234.0))
    """
    if not isinstance(cell, str):
        return (float(cell), float(cell)) if math.isfinite(cell) else (None, None)
    typed = cell.translate(_TIDY)
    return _value(typed), _value(typed.translate(_SWAP))


def is_number_or_gap(cell: Cell) -> bool:
    return readings(cell) != (None, None) or str(cell).lower() in _GAPS


def looks_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in table.columns[column][:200] if cell != ""]
    return 2 * sum(readings(cell) != (None, None) for cell in cells) > len(cells)


def read(
    table: Table, columns: Sequence[int], gaps: bool = False, counts: int | None = None
) -> np.ndarray:
    """Return these columns as a matrix. With `gaps`, a blank is NaN and "inf" is inf.

    `counts` is the column of populations, where 1.234 is more likely to be a thousand people.
    """
    known = [{cell: readings(cell) for cell in dict.fromkeys(table.columns[k])} for k in columns]
    signs = [_signs(table, k, both, gaps) for k, both in zip(columns, known, strict=True)]
    overall = set().union(*signs)
    values = np.empty((len(table.rows), len(columns)))
    for n, (k, both, own) in enumerate(zip(columns, known, signs, strict=True)):
        mark = _mark(table, k, both, own, overall, k == counts)
        side = _MARKS.index(mark)
        value = {cell: _gap(cell) if v[side] is None else v[side] for cell, v in both.items()}
        values[:, n] = [value[cell] for cell in table.columns[k]]
    if overall == {","} or table.reading.decimal == ",":
        table.note("A comma is taken as the decimal mark.")
    return values


def refuse_negative(table: Table, columns: Sequence[int], values: np.ndarray) -> None:
    for row, n in np.argwhere(values.reshape(len(table.rows), -1) < 0):
        cell = short(table.columns[columns[n]][row])
        table.fail(f"{cell} is negative. Give a number, 0 or more.", row, columns[n])


def _value(typed: str) -> float | None:
    if not _NUMBER.fullmatch(typed):
        return None
    value = float(typed.translate(_UNGROUP))
    return value if math.isfinite(value) else None


def _gap(cell: Cell) -> float:
    return math.inf if str(cell).lower() in ("inf", "infinity", "∞") else math.nan


_Known = dict[Cell, tuple[float | None, float | None]]


def _signs(table: Table, column: int, known: _Known, gaps: bool) -> set[str]:
    """Return the decimal mark that a column shows it has, if it shows one."""
    cells = table.columns[column]
    first: dict[str, Cell] = {}
    for cell, (point, comma) in known.items():
        if point is None and comma is None:
            if gaps and str(cell).lower() in _GAPS:
                continue
            row = cells.index(cell)
            table.fail(_why_no_number(table, row, column), row, column)
        if point is None or comma is None:
            first.setdefault("," if point is None else ".", cell)
    for mark, cell in first.items():
        if table.reading.decimal not in (None, mark):
            words = (
                f"{short(cell)} is not a number if the decimal mark is {table.reading.decimal!r}."
            )
            table.fail(f"{words} Mend it, or the option `decimal`.", cells.index(cell), column)
    if len(first) == 2:
        one, other = first.values()
        table.fail(
            f"{short(other)} and {short(one)}, in {table.at(cells.index(one))}, have different "
            "decimal marks. Write them alike.",
            cells.index(other),
            column,
        )
    return set(first)


def _why_no_number(table: Table, row: int, column: int) -> str:
    cell = table.columns[column][row]
    if sum(cells[row] != "" for cells in table.columns) < 2 < len(table.columns):
        return "This row has only one cell filled in. If it is a note or a heading, delete it."
    if all(other == "" for other in table.columns[column]):
        return "The column is blank. If it holds formulas, save it from a spreadsheet program."
    if cell == "":
        return "The cell is blank. Give a number, or delete the row."
    if not looks_numeric(table, column):
        return f"{short(cell)} is not a number. Make this column one plain number in each cell."
    return f"{short(cell)} is not a number. Give a number, or delete the row."


def _mark(
    table: Table, column: int, known: _Known, own: set[str], overall: set[str], counts: bool
) -> str:
    if table.reading.decimal or own:
        return table.reading.decimal or min(own)
    doubtful = [cell for cell, (point, comma) in known.items() if point != comma]
    if not doubtful:
        return "."
    only_points = not any("," in str(cell) for cell in doubtful)
    # A point is the usual mark, but semicolons suggest a country where it groups thousands.
    usual = "." if only_points and table.delimiter != ";" and not overall else None
    mark = min(overall) if len(overall) == 1 else usual
    cell, row = doubtful[0], table.columns[column].index(doubtful[0])
    small, large = sorted(value or 0 for value in known[cell])
    either = f"{short(cell)} could be {large:.0f} or {small:g}."
    mend = "Set the option `decimal` to '.' or ',', or save the file with no thousands separators."
    # People come in whole numbers, so a few with exactly three decimals are probably thousands.
    suspect = counts and mark is not None and mark in str(cell) and len(doubtful) < len(known)
    if mark is None or suspect and table.delimiter == ";":
        table.fail(f"{either} {mend}", row, column)
    if suspect:
        table.warn(f"In {table.at(row)}, {either} It is taken as {small:g}.")
    return mark
