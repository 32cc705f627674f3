"""From your files to an instance, with an account of how they were read."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from mclp_teach.distance_sources import Points
from mclp_teach.files import _layouts, _networks, _pairs, _places, _rules, sources
from mclp_teach.files._places import Places
from mclp_teach.files.table import ReadError, Reading, ReadWarning, Table
from mclp_teach.instance import Geography, Instance
from mclp_teach.support import checks, units
from mclp_teach.support.text import listing, number

COLUMNS = (
    *("id", "site_id", "population", "x", "y", "lon", "lat", "node"),
    *("origin", "destination", "distance"),
)


class Study(Instance):
    """An instance that came from files. Its ids are text, exactly as they were typed.

    `notes` says what was read and assumed, and `warnings` what may make an answer wrong.
    """

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _site_table: Table | None = None

    def sites_where(self, rule: str) -> tuple[str, ...]:
        """Return the sites whose row keeps a rule such as "grade=I" or "beds > 0"."""
        if self._site_table is None:
            raise ReadError("A rule needs a table of sites, and these come from the distances.")
        return tuple(str(self.site_ids[k]) for k in _rules.matching(self._site_table, rule))

    def _summary(self) -> dict[str, str]:
        rows = super()._summary()
        for label, lines in (("Note", self.notes), ("Warning", self.warnings)):
            rows |= {f"{label} {k}": line for k, line in enumerate(lines, start=1)}
        return rows


def read(
    demand: Any,
    sites: Any = None,
    *,
    distances: Any = None,
    streets: Any = None,
    nodes: Any = None,
    only: str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    travel: str = "to_site",
    directed: bool | None = None,
    symmetric: bool = False,
    **columns: str | int | None,
) -> Study:
    """Return the instance that these files, or DataFrames, describe.

    With no `sites`, every demand node is one. `only` keeps the sites that pass a rule, such as
    "schools > 0". Distances are straight lines, unless they come from a table of `distances`, or
    run along `streets`, whose coordinates may be in `nodes`. Name a column whose heading is not
    a usual one with `id`, `site_id`, `population`, `x`, `y`, `lon`, `lat`, `node`, `origin`,
    `destination` or `distance`.

    `unit` is that of the distances, and `decimal` the decimal mark, where the files do not show
    them. `travel="from_site"` has the facility come to the people. `directed` makes each street
    one-way, and `symmetric` makes a distance that is given one way hold for both.

    >>> from io import StringIO
    >>> town = read(StringIO("Name;X;Y;Pop\\n007;0;0;1.200\\nMill;1,5;2;35"))
    >>> town.demand_ids, town.total, town.distances.tolist()
    (('007', 'Mill'), 1235, [[0.0, 2.5], [2.5, 0.0]])
    """
    if unknown := [name for name in columns if name not in COLUMNS]:
        raise ReadError(
            f"There is no option `{unknown[0]}`. Columns are named by {listing(COLUMNS)}."
        )
    checks.one_of(travel, "travel", ("to_site", "from_site"))
    if decimal is not None:
        checks.one_of(decimal, "decimal", (".", ","))
    headings = {role: str(name) for role, name in columns.items() if name is not None}
    reading = Reading(headings, decimal, travel, symmetric)
    if distances is not None and streets is not None:
        raise ReadError("Give distances or streets, but not both.")
    if streets is None and (nodes is not None or directed is not None):
        raise ReadError("The options `nodes` and `directed` describe streets, and none are given.")
    unit = unit and (units.named(unit) or unit)
    pairs = None
    if distances is not None:
        pairs = _layouts.layout(sources.table(distances, "distances", reading))
    joins = pairs.labels() if pairs else set()
    homes = _places.places(sources.table(demand, "demand", reading), "id", True, joins)
    homes.describe("demand nodes")
    yards = None
    if sites is not None:
        table = sources.table(sites, "sites", reading)
        known = joins | set(homes.ids) if len(table.header) == 1 else joins
        yards = _places.places(table, "site_id", False, known)
    if only is not None:
        yards = (yards or homes).only(_rules.matching((yards or homes).table, only))
    if yards:
        yards.describe("sites" if only is None else f"sites with {only}")
    elif not pairs:
        homes.table.note("Every demand node is also a site.")

    if pairs:
        study, yards = _from_table(pairs, homes, yards, unit)
    else:
        yards = yards or homes
        if streets is None:
            study = _in_straight_lines(homes, yards, unit)
        else:
            network = _networks.network(streets, nodes, directed, reading)
            study = _along_streets(network, homes, yards, sites is None, unit)
    if pairs or streets is not None:
        _report_cut_off(study, homes.table)

    study.notes = tuple(dict.fromkeys(reading.notes))
    study.warnings = tuple(dict.fromkeys(reading.warnings))
    study._site_table = yards.table if yards else None
    for words in study.warnings:
        warnings.warn(words, ReadWarning, stacklevel=2)
    return study


def _in_straight_lines(homes: Places, yards: Places, unit: str | None) -> Study:
    if yards.xy is None and homes.xy is not None and yards.id_column is not None:
        for row, name in enumerate(yards.ids):
            if name not in homes.row:
                words = f"This site has no coordinates, and {name!r} is not an id in "
                words += f"{homes.table.name}.{_places.near_miss(name, homes.row)}"
                yards.table.fail(words, row, yards.id_column)
        yards = _among(homes, yards.ids) or yards
    for places in (homes, yards):
        if places.xy is None:
            places.table.fail(
                f"It has no coordinates among the columns {places.table.titles()}. Name them with "
                "the options `lon` and `lat`, or `x` and `y`; or give distances or streets. If one "
                "column holds both numbers, split it in two."
            )
    assert homes.xy is not None and yards.xy is not None  # noqa: PT018
    if homes.lon_lat != yards.lon_lat:
        yards.table.fail(
            f"Its coordinates and those of {homes.table.name} are of different kinds: degrees, and "
            "a map's x and y. Convert one, or head both pairs of columns alike."
        )
    _check_overlap(homes.xy, yards.xy, yards.table)
    unit = _agreed(homes.table, _places.unit_of(homes), unit)
    unit = _agreed(yards.table, _places.unit_of(yards), unit)
    middle, span = np.abs(homes.xy).mean(axis=0), np.ptp(homes.xy, axis=0)
    degrees = (middle <= (180, 90)).all() and 0 < span.max() < min(middle.max() / 5, 8)
    if not unit and degrees and (homes.xy.round(2) != homes.xy).any():
        homes.table.warn(
            "Its x and y look like degrees, but are taken as plain coordinates. If they are "
            "degrees, name them with the options `lon` and `lat`."
        )
    kind = "great circles" if homes.lon_lat else "straight lines"
    xy = [checks.points(places.xy, "coordinates") for places in (homes, yards)]
    points = Points(xy[0], xy[1], homes.lon_lat)
    return _study(points, homes, yards.ids, kind, unit, Geography(xy[0], xy[1], homes.lon_lat))


def _from_table(
    layout: _layouts.Layout, homes: Places, yards: Places | None, unit: str | None
) -> tuple[Study, Places | None]:
    d, site_ids = _pairs.distances(layout, homes, yards)
    pairs = layout.table
    unit = _agreed(pairs, layout.unit(), unit)
    # A site with a demand node's id is that node only if it is no distance from it.
    twins = _among(homes, site_ids)
    if twins and any(d[homes.row[name], j] for j, name in enumerate(site_ids)):
        twins = None
    placed = yards if yards and yards.xy is not None else twins
    where = _geography(homes, placed)
    return _study(d, homes, site_ids, f"from {pairs.name}", unit, where), yards or twins


def _along_streets(
    network: _networks.Network, homes: Places, yards: Places, same: bool, unit: str | None
) -> Study:
    unit = _agreed(network.table, network.unit, unit)
    if yards.xy is None and yards.table.find("node", strict=False) is None:
        twins = _among(homes, yards.ids)
        yards, same = twins or yards, same or bool(twins)
    d = _networks.distances(network, homes, yards, same, unit)
    way = "to the site" if homes.table.reading.travel == "to_site" else "from the site"
    homes, yards = (_networks.placed(network, places) for places in (homes, yards))
    corners = network.corners
    drawn = corners and homes.xy is not None and corners.lon_lat == homes.lon_lat
    where = _geography(homes, yards, network.lines() if drawn else ())
    return _study(d, homes, yards.ids, f"shortest paths {way}", unit, where)


def _study(
    d: Any, homes: Places, sites: list[str], kind: str, unit: str | None, where: Geography | None
) -> Study:
    homes.table.reading.notes.append(f"Distances are {kind}, in {unit or 'no stated unit'}.")
    return Study(d, homes.population, homes.ids, sites, unit=unit or units.UNKNOWN, geography=where)


def _among(homes: Places, ids: list[str]) -> Places | None:
    return homes.only([homes.row[name] for name in ids]) if homes.row.keys() >= set(ids) else None


def _geography(homes: Places, yards: Places | None, lines: Iterable[Any] = ()) -> Geography | None:
    if not yards or homes.xy is None or yards.xy is None or homes.lon_lat != yards.lon_lat:
        return None
    xy = [checks.numbers(places.xy, "coordinates") for places in (homes, yards)]
    return Geography(xy[0], xy[1], homes.lon_lat, crow_flies=False, backdrop=tuple(lines))


def _agreed(table: Table, stated: str | None, unit: str | None) -> str | None:
    if stated and unit and stated != unit:
        table.fail(
            f"Its distances come in {stated}, and not in {unit}. Use one unit in every file, and "
            "in the option `unit` if you give it. S may have its own, such as 5km."
        )
    return stated or unit


def _check_overlap(demand: np.ndarray, sites: np.ndarray, table: Table) -> None:
    low, high = demand.min(axis=0), demand.max(axis=0)
    reach = 3 * max((high - low).max(), np.ptp(sites, axis=0).max())

    def near(xy: np.ndarray) -> bool:
        return bool(((xy >= low - reach) & (xy <= high + reach)).all(axis=1).any())

    if reach and not near(sites):
        if near(sites[:, ::-1]):
            table.fail("Its two coordinates seem to be the wrong way round. Swap their headings.")
        table.warn("Every site is far from every demand node. Are the coordinates of one kind?")


def _report_cut_off(study: Study, table: Table) -> None:
    if (lost := study.distance_source.cut_off()).any():
        table.warn(
            f"{number(lost.sum())} demand nodes, with {number(study.people(lost))} people, can "
            f"reach no site at all: {listing(study.nodes_at(lost), 5)}."
        )
