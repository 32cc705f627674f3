"""Distances along streets, from an edge list, GraphML or a networkx graph."""

import re
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mclp_teach import distances as geometry
from mclp_teach.distance_sources import Roads, on_sphere
from mclp_teach.files import _doubts, _headings, _numbers, _places, sources
from mclp_teach.files._places import Places, near_miss
from mclp_teach.files.table import Cell, ReadError, Reading, Table, short, text
from mclp_teach.support import units
from mclp_teach.support.text import listing, number

_WAYS = dict.fromkeys(("", "no", "n", "false", "f", "0"), 0)
_WAYS |= dict.fromkeys(("yes", "y", "true", "t", "1"), 1) | {"-1": -1}
Ends = list[list[str]]  # the two columns of nodes in an edge list


@dataclass(frozen=True)
class Network:
    table: Table
    graph: nx.DiGraph  # with a "length" on every edge
    corners: Places | None  # the nodes, if they have coordinates
    unit: str | None

    def lines(self) -> np.ndarray:
        """Return each street's two ends, for a map."""
        assert self.corners is not None and self.corners.xy is not None  # noqa: PT018
        ends = {tuple(sorted(self.corners.row[k] for k in edge)) for edge in self.graph.edges()}
        return self.corners.xy[sorted(ends)]


def network(source: Any, nodes: Any, directed: bool | None, reading: Reading) -> Network:
    name, points = "streets", None
    if not isinstance(source, nx.Graph) and not hasattr(source, "columns"):
        data, name, sheet = sources.contents(source, "streets")
        if b"<graphml" not in data[:5000].replace(b"\0", b""):
            source = sources.from_bytes(data, name, sheet, reading)
        else:
            try:
                source = nx.parse_graphml(data, force_multigraph=True)
            except Exception as error:  # from the XML parser, from networkx, or from a bad number
                raise ReadError(f"{name}: It is not sound GraphML ({error}).") from None
    unit = None
    if isinstance(source, nx.Graph):
        table, points = _as_tables(source, name, reading)
        directed = source.is_directed() if directed is None else directed
        unit = "m" if "crs" in source.graph else None  # as OSMnx has it, for lengths
    else:
        table = source if isinstance(source, Table) else sources.table(source, name, reading)
    if nodes is not None:
        points = sources.table(nodes, "nodes", reading)
    corners = _places.places(points, "") if points else None
    if corners and corners.xy is None:
        if nodes is not None:
            corners.table.fail("It has no coordinates. Head them lon and lat, or x and y.")
        corners = None
    ends = _ends(table, corners)
    lengths, stated, column = _lengths(table, ends, corners)
    if stated is None and column in table.usual("length"):
        stated = unit
    graph = _graph(table, ends, lengths, directed, column)
    graph.add_nodes_from(corners.ids if corners else source if isinstance(source, nx.Graph) else ())
    return Network(table, nx.relabel_nodes(graph, str), corners, stated)


def distances(
    streets: Network, demand: Places, sites: Places, same: bool, unit: str | None
) -> Roads:
    """Return the shortest trips. If `same`, a site and a node with one id are one place."""
    homes, walks_out = _attach(streets, demand, unit)
    twins = None
    if same:
        twins = np.array([demand.row[name] for name in sites.ids])
        yards, walks_in = [homes[i] for i in twins], walks_out[twins]
    else:
        yards, walks_in = _attach(streets, sites, unit)
    roads = geometry.road_network(
        streets.graph, homes, yards, "length", demand.table.reading.travel
    )
    for connection, why in (
        ("weak", "Disconnected from"),
        ("strong", "One-way streets lead only to, or only from,"),
    ):
        pieces = connected_components(roads[0], connection=connection)[1][np.append(*roads[1:])]
        if (apart := pieces != np.bincount(pieces).argmax()).any():
            names = dict.fromkeys(np.array(demand.ids + sites.ids)[apart].tolist())
            streets.table.warn(
                f"Some pairs have no route, and count as unreachable. {why} the rest: "
                f"{listing(names, 5)}."
            )
            break
    return Roads(*roads, (walks_out, walks_in), twins)


def _as_tables(G: nx.Graph, name: str, reading: Reading) -> tuple[Table, Table]:
    """Lay a graph out as edges and nodes, to get the same checks as a table."""
    if not G.number_of_edges():
        raise ReadError(f"{name}: The graph has no edges.")
    reading = replace(reading, decimal=".")  # it shares the notes

    def table(heads: list[str], items: list[Any], labels: list[str], word: str) -> Table:
        keys = [k for k in dict.fromkeys(k for *_, data in items for k in data) if k not in skipped]
        columns: list[list[Cell]] = [[str(item[k]) for item in items] for k in range(len(heads))]
        values = [[sources.cell_of(item[-1].get(key)) for item in items] for key in keys]
        return Table(name, heads + list(map(str, keys)), [*columns, *values], labels, reading, word)

    skipped = {"oneway", "geometry", "pos", "u", "v", "from", "to", "node", "id"}
    edges = list(G.edges(data=True))
    degrees = re.search(r"4326|CRS84|longlat", str(G.graph.get("crs", "")))
    axes = ("lon", "lat") if degrees else ("x", "y")
    nodes = []
    for node, data in G.nodes(data=True):
        xy = data.get("pos", (data.get("x"), data.get("y")))
        placed = {} if isinstance(xy, str) or xy[0] is None else dict(zip(axes, xy, strict=False))
        nodes.append((node, {k: v for k, v in data.items() if k in ("lon", "lat")} | placed))
    return (
        table(["u", "v"], edges, [f"{u} to {v}" for u, v, _ in edges], "edge"),
        table(["node"], nodes, [str(node) for node in G], "node"),
    )


def _ends(table: Table, corners: Places | None) -> Ends:
    found = (table.find("origin"), table.find("destination"))
    columns = [column for column in found if column is not None]
    if table.geometry or len(columns) < 2:
        table.fail(
            f"An edge list needs a column for each end, such as 'u' and 'v', and it has "
            f"{table.titles()}. Name them with the options `origin` and `destination`."
        )
    for column in columns:
        for row, node in enumerate(table.texts(column)):
            if not node:
                table.fail("The node is blank. Fill it in, or delete the row.", row, column)
            if corners and node not in corners.row:
                words = f"{short(node)} is not a node in {corners.table.name}."
                table.fail(words + near_miss(node, corners.ids), row, column)
    return [table.texts(columns[0]), table.texts(columns[1])]


def _lengths(
    table: Table, ends: Ends, corners: Places | None
) -> tuple[np.ndarray, str | None, int | None]:
    """Return the lengths, their unit if it is stated, and their column."""
    column = table.named("distance")
    if column is None:
        usual = table.usual("length")
        column = usual[0] if len(usual) == 1 else table.find("distance")
    if column is not None:
        lengths = _numbers.read(table, [column])[:, 0]
        _numbers.refuse_negative(table, [column], lengths)
        return lengths, _headings.unit(table.header[column]), column
    if corners is None or corners.xy is None:
        table.fail(
            f"No column has a usual name for the length, among {table.titles()}. Name it with the "
            "option `distance`."
        )
    a, b = (corners.xy[[corners.row[node] for node in end]] for end in ends)
    table.warn("No column holds a length, so each street is taken to be straight.")
    return geometry.between(a, b, corners.lon_lat), _places.unit_of(corners), None


def _graph(
    table: Table, ends: Ends, lengths: np.ndarray, directed: bool | None, column: int | None
) -> nx.DiGraph:
    oneway = table.find("oneway") if directed is None else None
    ways = [int(bool(directed))] * len(lengths)
    if oneway is not None:
        for row, cell in enumerate(table.columns[oneway]):
            if text(cell).lower() not in _WAYS:
                table.fail(f"{short(cell)} is not yes or no.", row, oneway)
            ways[row] = _WAYS[text(cell).lower()]
    elif directed is None:
        for k in table.usual("direction"):
            table.warn(
                f"Column {table.title(k)} is ignored. One-way streets need a yes in 'oneway'."
            )
        _refuse_hidden_directions(table, ends, lengths, column)
    _doubts.twins(table, dict.fromkeys(ends[0] + ends[1]))
    graph = nx.DiGraph()
    for u, v, length, way in zip(*ends, lengths.tolist(), ways, strict=True):
        for a, b in {0: [(u, v), (v, u)], 1: [(u, v)], -1: [(v, u)]}[way]:
            if not graph.has_edge(a, b) or length < graph[a][b]["length"]:  # a multigraph is slower
                graph.add_edge(a, b, length=length)
    count = sum(map(bool, ways))
    kind = "all two-way" if not count else "each one-way" if all(ways) else f"{count:,} one-way"
    source = "" if column is None else f" Lengths: {table.title(column)}."
    twice = len(set(zip(*ends, strict=True))) < len(lengths)
    parallel = " Of streets with the same ends, the shortest is used." if twice else ""
    table.note(f"{number(len(lengths))} streets, {kind}.{source}{parallel}")
    return graph


def _refuse_hidden_directions(
    table: Table, ends: Ends, lengths: np.ndarray, column: int | None
) -> None:
    """A list that gives some streets in both directions may mean the others to be one-way."""
    rows: dict[tuple[str, str], int] = {}
    for row in np.argsort(lengths, kind="stable").tolist():
        if ends[0][row] != ends[1][row]:
            rows.setdefault((ends[0][row], ends[1][row]), row)
    twins = [(row, rows[v, u]) for (u, v), row in rows.items() if rows.get((v, u), row) < row]
    unequal = [pair for pair in twins if lengths[pair[0]] != lengths[pair[1]]]
    if unequal or 0 < 2 * len(twins) < len(rows):
        row, earlier = min(unequal or twins)
        what = "with another length" if unequal else "though other streets are given only once"
        table.fail(
            f"This street is given the other way round in {table.at(earlier)}, {what}. Set the "
            "option `directed`: yes if each row is one direction, or no if all are two-way.",
            row,
            column,
        )


def _attach(streets: Network, places: Places, unit: str | None) -> tuple[list[str], np.ndarray]:
    """Return the node at which each place joins the streets, and how far it is from there."""
    table, corners = places.table, streets.corners
    column = table.find("node", strict=places.population.size > 0)
    if column is None and corners and places.xy is not None:
        return _snap(corners, places, unit)
    column = places.id_column if column is None else column
    if column is None:
        table.fail(
            f"Nothing joins it to {streets.table.name}. Give it a column 'node', or give both it "
            "and the streets coordinates, with the option `nodes`."
        )
    nodes = table.texts(column)
    for row, node in enumerate(nodes):
        if node not in streets.graph:
            words = f"{short(node)} is not a node of {streets.table.name}."
            table.fail(words + near_miss(node, streets.graph), row, column)
    table.note(f"Each row stands at the street node in column {table.title(column)}.")
    return nodes, np.zeros(len(nodes))


def _snap(corners: Places, places: Places, unit: str | None) -> tuple[list[str], np.ndarray]:
    assert corners.xy is not None and places.xy is not None  # noqa: PT018
    degrees = (np.abs(corners.xy) <= (180, 90)).all()
    if places.lon_lat != corners.lon_lat and not (places.lon_lat and degrees):
        places.table.fail(
            f"Its coordinates and those of {corners.table.name} are of different kinds: degrees, "
            "and a map's x and y. Convert one, or add a column 'node'."
        )
    place = on_sphere if places.lon_lat else np.asarray
    nearest = KDTree(place(corners.xy)).query(place(places.xy))[1]
    walks = geometry.between(places.xy, corners.xy[nearest], places.lon_lat)
    own = _places.unit_of(places)
    # Plain x and y are taken to share the streets' unit. Degrees give metres, which may not.
    scale = units.ratio(own or "m", unit or "m") if own or unit in ("s", "min", "h") else 1
    if own and not unit:
        scale = None
    far = int(walks.argmax())
    longest = f"{number(walks[far])} {own or ''}".strip() + f", at {places.ids[far]}"
    if scale is None:
        why = f"the streets are in {unit}" if unit else "the option `unit` is not given"
        places.table.warn(
            f"Each row stands at its nearest street node. The way there (at most {longest}) is "
            f"not counted, since {why}."
        )
    else:
        extent = geometry.between(corners.xy.min(axis=0), corners.xy.max(axis=0), places.lon_lat)
        say = places.table.warn if walks[far] > extent / 4 else places.table.note
        say(f"Each row joins its nearest street node, and the way there counts: at most {longest}.")
    return [corners.ids[k] for k in nearest], walks * float(scale or 0)


def placed(streets: Network, places: Places) -> Places:
    """Return the places; if they have no coordinates, with those of their street nodes."""
    corners, column = streets.corners, places.table.find("node", strict=False)
    if places.xy is not None or not corners or corners.xy is None:
        return places
    at = corners.row
    nodes = places.ids if column is None else places.table.texts(column)
    return replace(places, xy=corners.xy[[at[node] for node in nodes]], lon_lat=corners.lon_lat)
