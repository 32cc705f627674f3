"""A table of demand nodes, sites or street corners: its ids, positions and populations."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mclp_teach.files import _doubts, _headings, _numbers
from mclp_teach.files.table import Table, short
from mclp_teach.support.text import number


@dataclass(frozen=True)
class Places:
    table: Table
    id_column: int | None  # with none, the ids count the rows from 1
    ids: list[str]
    xy: np.ndarray | None = None
    axes: tuple[int, ...] = ()  # the columns of xy
    lon_lat: bool = False
    population: np.ndarray = field(default_factory=lambda: np.zeros(0))  # only demand has one
    source: str = ""  # of the population, in words

    @cached_property
    def row(self) -> dict[str, int]:
        """The position of each id."""
        return {name: k for k, name in enumerate(self.ids)}

    def only(self, rows: list[int]) -> "Places":
        xy = None if self.xy is None else self.xy[rows]
        ids = [self.ids[k] for k in rows]
        return replace(
            self, table=self.table.only(rows), ids=ids, xy=xy, population=np.zeros(0), source=""
        )

    def describe(self, what: str) -> None:
        table = self.table
        words = [f"{number(len(self.ids))} {what}."]
        counted = self.id_column is None
        words.append("Ids count the rows from 1." if counted else f"Ids: {self.id_title}.")
        if self.axes:
            kind = "Longitude and latitude" if self.lon_lat else "Coordinates"
            words.append(f"{kind}: {'the geometry' if self._drawn else table.titles(self.axes)}.")
        table.note(" ".join([*words, self.source]).strip())

    @property
    def id_title(self) -> str:
        return "" if self.id_column is None else self.table.title(self.id_column)

    @property
    def _drawn(self) -> bool:
        return bool(self.table.geometry) and self.axes[1] == len(self.table.header) - 1


def places(
    table: Table, id_option: str, people: bool = False, joins: Collection[str] = ()
) -> Places:
    """Read a table of places. `joins` holds the ids of a table that it will be joined to."""
    if len(table.header) == 1 and table.header[0] in joins:  # a bare list of ids
        cells, rows = [table.header[0], *table.columns[0]], [table.rows[0] - 1, *table.rows]
        table = replace(table, header=["id"], columns=[cells], rows=rows)
    axes, lon_lat = _axes(table, strict=people)
    key = _id_column(table, id_option, axes, joins)
    weight = _population_column(table, [key, *axes]) if people else None
    _doubts.totals(table, key)
    values = _numbers.read(table, [*axes, *([] if weight is None else [weight])], counts=weight)
    ids = (
        [str(k + 1) for k in range(len(table.rows))] if key is None else _ids(table, key, id_option)
    )
    found = Places(table, key, ids, values[:, :2] if axes else None, axes, lon_lat)
    if lon_lat:
        _doubts.degrees(table, axes, values[:, :2], ids)
    _doubts.twins(table, ids)
    if not people:
        return found
    if weight is None:
        source = "No column holds a population, so each row counts as one person."
        return replace(found, population=np.ones(len(ids)), source=source)
    a = values[:, -1]
    _numbers.refuse_negative(table, [weight], a)
    if not 0 < (total := math.fsum(a / 2) * 2) < math.inf:
        table.fail(f"The populations add up to {total:g}. Check the column.", column=weight)
    _doubts.populations(table, weight, a, ids)
    if key is None and axes:
        _doubts.repeated_rows(table, values)
    return replace(found, population=a, source=f"People: {table.title(weight)}, {number(total)}.")


def near_miss(unknown: str, known: Collection[str]) -> str:
    """Return a sentence about an id that differs only as a spreadsheet would change it."""

    def loose(name: str) -> str:
        return re.sub(r"^0+|\.0+$|\s", "", name.casefold())

    twin = next((name for name in known if loose(name) == loose(unknown)), None)
    hint = f" Is it {short(twin)}?" if twin else ""
    return f"{hint} Ids must be typed alike in every file, with the same zeros and capitals."


def _axes(table: Table, strict: bool) -> tuple[tuple[int, ...], bool]:
    """Return the columns of the coordinates, if any, and whether they are degrees."""
    pairs = [("lon", "lat"), ("x", "y")]
    asked = [pair for pair in pairs if any(table.named(role, strict) is not None for role in pair)]
    if table.geometry and not asked:
        return (len(table.header) - 2, len(table.header) - 1), table.geometry == "lon_lat"
    halves = []
    for pair in asked or pairs:
        across, up = (table.find(role, strict) for role in pair)
        if across is not None and up is not None:
            return (across, up), pair == pairs[0]
        if across is not None or up is not None:
            halves.append(pair if across is None else pair[::-1])
    for lacking, present in halves:
        table.fail(
            f"It has a column for {present}, but none for {lacking}, among {table.titles()}. "
            f"Name it with the option `{lacking}`."
        )
    return (), False


def _id_column(
    table: Table, option: str, axes: tuple[int, ...], joins: Collection[str]
) -> int | None:
    if table.reading.columns.get(option) == "rows" and table.called("rows") is None:
        return None
    named = table.named(option) if option else None
    if named is None and option == "site_id":
        named = table.named("id", strict=False)
    if named is not None:
        return named
    taken = {*axes, *table.usual("population"), table.named("population", strict=False)}
    free = [k for k in range(len(table.header)) if k not in taken]
    usual = [k for k in table.usual("id") + table.usual("node") if k in free]
    if not option:  # a table of street corners, whose ids the streets use
        usual.sort(key=lambda k: k not in table.usual("node"))
    distinct = [k for k in free if len({*table.columns[k], ""}) > len(table.rows)]
    # Failing a usual name: a column of distinct words, or a DataFrame's own index.
    others = [k for k in distinct if not _numbers.looks_numeric(table, k) or not table.header[k]]
    # A first column of words that nearly all differ is meant as the ids, and has a repeat in it.
    for k in [k for k in free if not table.counts_rows(k)][:1]:
        if len(set(table.columns[k])) > 0.6 * len(table.rows):
            others += [] if _numbers.looks_numeric(table, k) else [k]
    candidates = [k for k in usual + others if not table.counts_rows(k)]
    if joins and not (candidates and any(cell in joins for cell in table.texts(candidates[0]))):
        for k in candidates + [k for k in distinct if table.header[k]]:
            if sum(cell in joins for cell in table.texts(k)) > len(table.rows) / 2:
                return k
    counters = [k for k in usual if table.counts_rows(k)]
    return next(iter(candidates + counters), None)


def _population_column(table: Table, taken: list[int | None]) -> int | None:
    if table.reading.columns.get("population") == "1" and table.called("1") is None:
        return None
    if (column := table.find("population")) is not None:
        return column
    taken = [*taken, *table.usual("id"), *table.usual("node"), *table.usual("counter")]
    taken += [k for role in ("x", "y", "lon", "lat") for k in table.usual(role)]
    spare = [k for k in range(len(table.header)) if k not in taken]
    if numeric := [k for k in spare if _numbers.looks_numeric(table, k)]:
        if all(_numbers.readings(table.header[k]) != (None, None) for k in numeric):
            table.fail("It has no header. Add a first row such as: id,x,y,population")
        table.fail(
            f"No column has a usual name for the population. Is it {table.titles(numeric)}? Name "
            "it with the option `population`, or set that to 1 to count each row as one person."
        )
    return None


def _ids(table: Table, column: int, option: str) -> list[str]:
    ids = table.texts(column)
    seen: dict[str, int] = {}
    other = f", or set the option `{option}` to another column or to 'rows'" if option else ""
    for row, name in enumerate(ids):
        if not name:
            table.fail(f"The id is blank. Fill it in, or delete the row{other}.", row, column)
        if name in seen:
            words = f"The id {short(name)} is repeated from {table.at(seen[name])}."
            table.fail(
                f"{words} Delete one, or if they are two places rename one{other}.", row, column
            )
        seen[name] = row
    return ids


def unit_of(found: Places) -> str | None:
    return "m" if found.lon_lat else _headings.unit(found.table.header[found.axes[0]])
