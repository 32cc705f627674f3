"""The data that ships with the course. CREDITS.md, beside this file, says whose it is."""

import networkx as nx
import pandas as pd

from mclp_teach.datasets._real import HERE, georgia, georgia_table, soho, soho_map
from mclp_teach.instance import Instance

__all__ = [
    "georgia",
    "georgia_table",
    "millbrook",
    "millbrook_roads",
    "soho",
    "soho_map",
    "swain55",
    "swain55_table",
]


def swain55_table() -> pd.DataFrame:
    """Return the x, y and population of Swain's 55 nodes, indexed by id.

    The figures are from R. Swain's 1971 Cornell thesis, as used by Church and ReVelle (1974).

    >>> swain55_table().loc[1].tolist()
    [32, 31, 71]
    """
    return pd.read_csv(HERE / "swain55.csv", index_col="id")


def swain55() -> Instance:
    """Return the paper's test problem: ids 1 to 55, straight lines, every node a site.

    >>> swain55().total
    640
    """
    table = swain55_table()
    return Instance.from_points(table[["x", "y"]], table["population"])


def millbrook_roads() -> nx.Graph:
    """Return the roads of Millbrook, a town invented for this course to fit a pencil.

    Nodes have `pos` and `population`, and edges have `length`, in km. The graph's `river`
    attribute is a line for maps; the road F-H is its only bridge.

    >>> millbrook_roads().edges["F", "H"]
    {'length': 3}
    """
    places = {
        "A": ((0, 1), 29),
        "B": ((0, 5), 16),
        "C": ((5, 1), 14),
        "D": ((5, 5), 9),
        "E": ((7, 8), 8),
        "F": ((8, 5), 12),
        "G": ((11, 0), 5),
        "H": ((11, 5), 7),
    }
    lengths = {"AB": 4, "AC": 5, "BD": 5, "CD": 4, "CF": 5, "DF": 3, "EH": 5, "FH": 3, "GH": 5}
    G = nx.Graph(river=[(3.5, 10), (5, 7.4), (7, 6.5), (9, 6), (9.5, 5), (9.1, 2), (8.4, -2)])
    for name, (pos, people) in places.items():
        G.add_node(name, pos=pos, population=people)
    for road, km in lengths.items():
        G.add_edge(road[0], road[1], length=km)
    return G


def millbrook() -> Instance:
    """Return Millbrook with road distances: neighbourhoods A to H, each one also a site.

    >>> millbrook().total
    100
    """
    G = millbrook_roads()
    return Instance.from_graph(G, nx.get_node_attributes(G, "population"), unit="km")
