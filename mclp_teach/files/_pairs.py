"""Distances from a table: one row for each pair, or a matrix with labels. Joined by id."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from mclp_teach.files import _numbers
from mclp_teach.files._layouts import Layout
from mclp_teach.files._places import Places, near_miss
from mclp_teach.files.table import Table, short
from mclp_teach.support.text import listing, number

MOST_PAIRS = 50_000_000


@dataclass(frozen=True)
class _Side:
    """The ids on one side of the pairs: a column of the table, or else its header."""

    table: Table
    column: int | None
    ids: list[str]

    def fail(self, words: str, position: int) -> None:
        if self.column is None:
            self.table.fail(words, column=1 + position)
        self.table.fail(words, position, self.column)

    @property
    def title(self) -> str:
        return "the header" if self.column is None else f"column {self.table.title(self.column)}"


def distances(layout: Layout, demand: Places, sites: Places | None) -> tuple[np.ndarray, list[str]]:
    """Return the matrix, and its site ids."""
    table, length = layout.table, layout.length
    for places in filter(None, (demand, sites)):
        if places.id_column is None:
            places.table.fail(
                f"It has no column of ids, and tables are never joined by position. Add one that "
                f"matches {table.name}, or name it with the option `id`."
            )
    if length is None:
        sides, values = _matrix(table)
    else:
        values = _numbers.read(table, [length], gaps=True)[:, 0]
        _numbers.refuse_negative(table, [length], values)
        sides = [_Side(table, k, table.texts(k)) for k in layout.ends]
    homes, yards = _orient(layout, sides, demand, sites)
    site_ids = sites.ids if sites else list(dict.fromkeys(yards.ids))
    if not sites and set(site_ids) == set(demand.ids):
        site_ids = demand.ids
    if stray := set(demand.ids).difference(homes.ids).intersection(yards.ids):
        table.fail(
            f"{short(min(stray))} is in {yards.title}, but never in {homes.title}. If each pair is "
            "given once and holds both ways, use the option `symmetric`."
        )
    _check_ids(homes, demand, strict=True)
    _check_ids(yards, sites, strict=False)
    column = {name: k for k, name in enumerate(site_ids)}
    i = np.array([demand.row[name] for name in homes.ids])
    j = np.array([column.get(name, -1) for name in yards.ids])
    n, m = len(demand.ids), len(site_ids)
    if n * m > MOST_PAIRS:
        table.fail(
            f"{n:,} demand nodes by {m:,} sites is a matrix of {8 * n * m / 10**9:,.1f} GB, and "
            f"the limit is {MOST_PAIRS:,} pairs. Give fewer sites, or merge demand nodes."
        )
    d = np.full((n, m + 1), np.nan)  # the last is for unlisted sites
    if length is None:
        d[np.ix_(i, j)] = values.T if homes.column is None else values
    else:
        _refuse_two_distances(homes, yards, length, values)
        d[i, j] = values
    source = "" if length is None else f", distances from column {table.title(length)}"
    found = f"{number(len(site_ids))} sites from {yards.title} ({listing(site_ids, 8)})"
    table.note(f"Demand nodes from {homes.title}, {found}{source}.")
    return _filled(d[:, :-1], table, demand.ids, site_ids), site_ids


def _matrix(table: Table) -> tuple[list[_Side], np.ndarray]:
    columns = range(1, len(table.header))
    if not columns:
        table.fail("It has only one column. Give a matrix, or an origin, destination and distance.")
    sides = [_Side(table, 0, table.texts(0)), _Side(table, None, table.header[1:])]
    for side in sides:
        seen: set[str] = set()
        for position, name in enumerate(side.ids):
            if name in seen:
                side.fail(f"The id {short(name)} is repeated. Give each one once.", position)
            seen.add(name)
    values = _numbers.read(table, columns, gaps=True)
    _numbers.refuse_negative(table, columns, values)
    return sides, values


def _orient(
    layout: Layout, sides: list[_Side], demand: Places, sites: Places | None
) -> tuple[_Side, _Side]:
    """Return the side that holds the demand nodes, and the side that holds the sites."""
    table, distinct = layout.table, [set(side.ids) for side in sides]

    def overlap(k: int, ids: Collection[str]) -> float:
        return len(distinct[k].intersection(ids)) / len(distinct[k].union(ids))

    def merit(pair: tuple[int, int]) -> tuple[float, ...]:
        home, yard = pair
        roles = (
            sides[home].column in table.usual("demand"),
            sides[yard].column in table.usual("site"),
        )
        fit = overlap(home, demand.ids) + (overlap(yard, sites.ids) if sites else 0)
        wordy = not sites and sides[yard].column not in table.usual("population")
        # If the ids allow either reading, it depends on who makes the trip.
        outward = layout.stage(sides[home].column) < layout.stage(sides[yard].column)
        return fit, sum(roles), wordy, -home - yard, outward == (table.reading.travel == "to_site")

    home, yard = max(permutations(range(len(sides)), 2), key=merit)
    return sides[home], sides[yard]


def _check_ids(side: _Side, places: Places | None, strict: bool) -> None:
    """Refuse ids that do not match those of the places. Unless `strict`, a few may be extra."""
    if "" in side.ids:
        side.fail("The id is blank. Fill it in.", side.ids.index(""))
    if not places:
        return
    present = dict.fromkeys(side.ids)
    extra = [name for name in present if name not in places.row]
    absent = [k for k, name in enumerate(places.ids) if name not in present]
    if extra and (strict or absent):
        side.fail(
            f"{short(extra[0])} is not an id in {places.table.name}, column {places.id_title}"
            f"{_others(extra)}.{near_miss(extra[0], places.ids)}",
            side.ids.index(extra[0]),
        )
    for row in absent:
        places.table.fail(
            f"{short(places.ids[row])} is not in {side.table.name}{_others(absent)}. "
            "Add its distances, or delete the row.",
            row,
            places.id_column,
        )
    if extra:
        side.table.warn(f"{listing(extra, 5)}: not in {places.table.name}, so not a candidate.")


def _others(items: Collection[object]) -> str:
    return f" (nor are {len(items) - 1:,} others)" if len(items) > 1 else ""


def _refuse_two_distances(homes: _Side, yards: _Side, column: int, values: np.ndarray) -> None:
    first: dict[tuple[str, str], int] = {}
    for row, pair in enumerate(zip(homes.ids, yards.ids, strict=True)):
        earlier = first.setdefault(pair, row)
        if earlier != row and not np.array_equal(values[row], values[earlier], equal_nan=True):
            cells = homes.table.columns[column]
            homes.table.fail(
                f"The pair {short(pair[0])}, {short(pair[1])} has {short(cells[row])} here and "
                f"{short(cells[earlier])} in {homes.table.at(earlier)}. Delete the wrong one.",
                row,
                column,
            )


def _filled(d: np.ndarray, table: Table, nodes: list[str], sites: list[str]) -> np.ndarray:
    row = {name: i for i, name in enumerate(nodes)}
    if table.reading.symmetric:  # a table of pairs is mirrored already, but not a matrix
        both = [j for j, name in enumerate(sites) if name in row]
        square = np.ix_([row[sites[j]] for j in both], both)
        d[square] = np.where(np.isnan(d[square]), d[square].T, d[square])
    zeros = [(nodes[i], sites[j]) for i, j in np.argwhere(d == 0) if nodes[i] != sites[j]]
    if zeros:
        table.warn(
            f"{number(len(zeros))} pairs with different ids are no distance apart, such as "
            f"{zeros[0][0]} and {zeros[0][1]}. If 0 means unknown or no route, leave it blank."
        )
    if len(sites) > 1 and all(name in row for name in sites):
        own = [row[name] for name in sites], range(len(sites))
        if np.isnan(d[own]).all():
            d[own] = 0
            table.note("It gives no distance from a place to itself, so that is taken as 0.")
    if len(gaps := np.argwhere(np.isnan(d))):
        some = listing((f"{nodes[i]} to {sites[j]}" for i, j in gaps[:3]), 3)
        table.warn(
            f"{number(len(gaps))} of the {number(d.size)} pairs are missing, and count as "
            f"unreachable: {some}{', ...' if len(gaps) > 3 else ''}. If a pair that is given one "
            "way holds for both, use the option `symmetric`."
        )
    return np.where(np.isnan(d), np.inf, d)
