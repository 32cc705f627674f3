"""Distance matrices, with one row for each demand node and one column for each site."""

from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from mclp_teach.support import checks

__all__ = ["euclidean", "haversine", "shortest_paths"]

EARTH_RADIUS = 6_371_008.8  # metres, the mean radius


def euclidean(demand: ArrayLike, sites: ArrayLike) -> np.ndarray:
    """Return the straight-line distances between two lists of (x, y) points.

    >>> euclidean([(0, 0)], [(3, 4), (0, 2)])
    array([[5., 2.]])
    """
    a, b = checks.points(demand, "demand"), checks.points(sites, "sites")
    return between(a[:, None], b[None, :], lon_lat=False)


def haversine(demand: ArrayLike, sites: ArrayLike) -> np.ndarray:
    """Return great-circle metres between two lists of (longitude, latitude) in degrees.

    >>> haversine([(0, 0)], [(0, 1)]).round()
    array([[111195.]])
    """
    a, b = checks.points(demand, "demand", True), checks.points(sites, "sites", True)
    return between(a[:, None], b[None, :], lon_lat=True)


def between(a: np.ndarray, b: np.ndarray, lon_lat: bool) -> np.ndarray:
    """Return the distance from each point of `a` to the point in the same place in `b`."""
    if not lon_lat:
        return np.sqrt((a[..., 0] - b[..., 0]) ** 2 + (a[..., 1] - b[..., 1]) ** 2)
    lon_a, lat_a = np.radians(a[..., 0]), np.radians(a[..., 1])
    lon_b, lat_b = np.radians(b[..., 0]), np.radians(b[..., 1])
    h = np.sin((lat_b - lat_a) / 2) ** 2
    h += np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(h, 1)))


def shortest_paths(
    G: nx.Graph,
    demand: Sequence[Hashable],
    sites: Sequence[Hashable],
    weight: str = "length",
    travel: str = "to_site",
) -> np.ndarray:
    """Return shortest-path lengths in a graph, with inf where there is no path.

    In a directed graph, `travel="to_site"` follows the edges from each demand node to the
    site (patients walking to a clinic) and `"from_site"` the other way (an ambulance).

    >>> one_way = nx.DiGraph([("home", "clinic", {"length": 2})])
    >>> shortest_paths(one_way, ["home"], ["clinic"])
    array([[2.]])
    >>> shortest_paths(one_way, ["home"], ["clinic"], travel="from_site")
    array([[inf]])
    """
    roads, demand_at, sites_at = road_network(G, demand, sites, weight, travel)
    d = np.empty((len(demand_at), len(sites_at)))
    for j, site in enumerate(sites_at):
        d[:, j] = dijkstra(roads, indices=site)[demand_at]  # one search finds a whole column
    return d


def road_network(
    G: nx.Graph, demand: Sequence[Hashable], sites: Sequence[Hashable], weight: str, travel: str
) -> tuple[csr_array, np.ndarray, np.ndarray]:
    """Return the lengths of the roads that lead out from the sites, and where the places are."""
    checks.one_of(travel, "travel", ("to_site", "from_site"))
    for name, nodes in (("demand node", demand), ("site", sites)):
        for node in nodes:
            if node not in G:
                raise ValueError(f"The {name} {node!r} is not a node of the graph.")
    at = {node: k for k, node in enumerate(G)}
    shortest: dict[tuple[int, int], float] = {}  # of parallel roads, which SciPy would add up
    for u, v, attributes in G.edges(data=True):
        if weight not in attributes:  # networkx would count it as 1, and say nothing
            raise ValueError(
                f"Edge ({u!r}, {v!r}) has no weight {weight!r}; its attributes are "
                f"{list(attributes)}. Give it one, or name the right attribute with weight=."
            )
        length = checks.non_negative(attributes[weight], f"The {weight!r} of edge ({u!r}, {v!r})")
        ways = [(at[u], at[v])] if G.is_directed() else [(at[u], at[v]), (at[v], at[u])]
        for way in ways:
            shortest[way] = min(length, shortest.get(way, np.inf))
    ends = np.array(list(shortest), dtype=np.int32).reshape(-1, 2).T
    roads = csr_array((np.array(list(shortest.values()), float), ends), shape=(len(G), len(G)))
    if travel == "to_site":  # a search from a site against the arrows finds the ways *to* it
        roads = csr_array(roads.T)
    return roads, np.array([at[i] for i in demand], int), np.array([at[j] for j in sites], int)


def reaches(d: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Return where d <= radius, exactly. What is unreachable is outside even an infinite one."""
    return np.asarray((d <= radius) & (d < np.inf))
