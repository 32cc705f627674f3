"""Things in a table that can be read, but are probably mistakes."""

import math
import re
from collections.abc import Iterable

import numpy as np

from mclp_teach.files.table import Table, short
from mclp_teach.support.text import listing

_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt|.*\bsub-?totals?\b.*", re.IGNORECASE)


def totals(table: Table, key: int | None) -> None:
    for column in sorted({0, key or 0, *table.usual("id")}):
        for row, cell in enumerate(table.columns[column]):
            if isinstance(cell, str) and len(cell) < 80 and _TOTAL.fullmatch(cell):
                words = (
                    f"{short(cell)} marks a total, which would count people twice. Delete the row."
                )
                table.fail(words, row, column)


def populations(table: Table, column: int, a: np.ndarray, ids: list[str]) -> None:
    largest = int(a.argmax())
    named = [row for row, name in enumerate(ids) if re.search(r"\btotal\b", name, re.IGNORECASE)]
    if len(a) > 3 and math.isclose(2 * a[largest], a.sum()) and largest in (0, len(a) - 1):
        if largest in named:
            table.fail("This is the total of the other rows. Delete it.", largest, column)
        where = table.at(largest).capitalize()
        table.warn(f"{where} has as many people as all the rest. Is it a total?")
    elif named:
        table.warn(f"{short(ids[named[0]])} counts as a place. If it is a total, delete its row.")
    if table.delimiter == "," and column + 1 < len(table.header) and a.max() < 1000:
        beside = table.texts(column + 1)
        spilt = [row for row, cell in enumerate(beside) if re.fullmatch(r"\d{3}", cell)]
        if spilt and not all(cell.replace(".", "").isdigit() for cell in beside):
            table.warn(
                f"In {table.at(spilt[0])}, is the population {a[spilt[0]]:g},{beside[spilt[0]]}? "
                "A comma in a number splits it in two, unless it is in quotation marks."
            )


def repeated_rows(table: Table, values: np.ndarray) -> None:
    first = np.unique(values, axis=0, return_index=True)[1]
    if again := [table.rows[k] for k in np.setdiff1d(range(len(values)), first)]:
        rows = f"{table.row_word.capitalize()} {listing(again, 5)}"
        table.warn(f"{rows} repeats an earlier one, and counts again.")


def twins(table: Table, ids: Iterable[str]) -> None:
    """Warn of the first two ids that differ only in their capitals or spaces."""
    seen: dict[str, str] = {}
    for name in ids:
        if (other := seen.setdefault(name.casefold().replace(" ", ""), name)) != name:
            table.warn(f"{short(other)} and {short(name)} are taken to be two different places.")
            return


def degrees(table: Table, axes: tuple[int, ...], xy: np.ndarray, ids: list[str]) -> None:
    for row, n in np.argwhere(np.abs(xy) > (360, 90)):
        swapped = (np.abs(xy[row]) <= (90, 180)).all()
        mend = (
            "Are longitude and latitude the wrong way round?"
            if swapped
            else "Give degrees. If these are metres, name them with the options `x` and `y`."
        )
        name = ("longitude", "latitude")[n]
        table.fail(f"{xy[row, n]:g} is out of range for a {name}. {mend}", row, axes[n])
    centre = np.median(xy, axis=0)
    away = np.abs(xy - centre).max(axis=1)
    unknown = (xy == 0).all(axis=1)
    far = away > max(3, 30 * np.median(away))
    far &= far.sum() <= len(xy) / 4
    if not unknown.all() and np.abs(xy[~unknown]).max(axis=1).min() > 3:
        far |= unknown
    if far.any():
        rows = listing((f"{table.rows[k]} ({ids[k]})" for k in np.flatnonzero(far)), 5)
        table.warn(
            f"{table.row_word.capitalize()} {rows} lies far from all the rest. Check for a lost "
            "minus sign, a 0 that means unknown, or longitude and latitude the wrong way round."
        )
