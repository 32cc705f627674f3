"""The data of a problem: who lives where, and how far they are from each site."""

import math
import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from mclp_teach import distance_sources
from mclp_teach.distance_sources import DistanceSource
from mclp_teach.distances import reaches, road_network
from mclp_teach.support import checks, units
from mclp_teach.support.checks import ById, Ids
from mclp_teach.support.text import Summary, listing, number

# S or T: one number, or text such as "5km", or one for each demand node (a list, or a dict by id).
Radius = float | str | Sequence[float] | np.ndarray | ById[float]


@dataclass(frozen=True, eq=False)
class Geography:
    """Where things are. Maps use this; no method does."""

    demand_xy: np.ndarray
    site_xy: np.ndarray
    lon_lat: bool = False
    graph: nx.Graph | None = None
    weight: str = "length"
    travel: str = "to_site"
    schematic: bool = False  # the positions were made up from the distances
    crow_flies: bool = True  # false if the distances come from a table, or streets not in `graph`
    backdrop: tuple[np.ndarray, ...] = ()  # lines to draw underneath, such as borders


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance(Summary):
    """Demand nodes, candidate sites, and the distance d_ij from each node i to each site j.

    Rows of `distances` are demand nodes and columns are sites; inf means unreachable. Ids
    default to 0, 1, ..., or to the labels of a DataFrame. A `population` given as a dict or
    Series is matched by id. An instance copies its data and never changes.

    >>> town = Instance([[0, 5, 9], [5, 0, 4]], [30, 10], ["A", "B"], ["A", "B", "C"])
    >>> town.N(S=5)
    {'A': ('A', 'B'), 'B': ('A', 'B', 'C')}
    """

    distance_source: DistanceSource  # the matrix, or the points or roads to work it out from
    population: np.ndarray
    demand_ids: Sequence[Hashable]
    site_ids: Sequence[Hashable]
    unit: str
    geography: Geography | None

    def __init__(
        self,
        distances: ArrayLike | DistanceSource,
        population: ArrayLike | ById[float],
        demand_ids: Iterable[Hashable] | None = None,
        site_ids: Iterable[Hashable] | None = None,
        *,
        unit: str = units.UNKNOWN,
        geography: Geography | None = None,
    ) -> None:
        source, nodes, sites = distance_sources.checked(distances, demand_ids, site_ids)
        # A frozen dataclass refuses plain assignment, even its own.
        object.__setattr__(self, "distance_source", source)
        object.__setattr__(self, "population", checks.population(population, nodes))
        object.__setattr__(self, "demand_ids", nodes)
        object.__setattr__(self, "site_ids", sites)
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "geography", geography)

    @classmethod
    def from_points(
        cls,
        demand: ArrayLike | ById[ArrayLike],
        population: ArrayLike | ById[float],
        sites: ArrayLike | ById[ArrayLike] | None = None,
        metric: str = "euclidean",
        *,
        demand_ids: Iterable[Hashable] | None = None,
        site_ids: Iterable[Hashable] | None = None,
        unit: str = units.UNKNOWN,
    ) -> Self:
        """Return an instance on (x, y) points. With no `sites`, every demand node is one.

        Points come as a list, or with their ids as a dict or a two-column DataFrame.
        `metric="haversine"` takes (longitude, latitude) in degrees, and gives metres.

        >>> Instance.from_points([(0, 0), (3, 4)], [30, 10]).distances
        array([[0., 5.],
               [5., 0.]])
        """
        checks.one_of(metric, "metric", ("euclidean", "haversine"))
        lon_lat = metric == "haversine"
        demand_ids = checks.point_ids(demand, demand_ids, "demand_ids")
        site_ids = checks.point_ids(sites, site_ids, "site_ids")
        demand_xy = checks.points(demand, "demand", lon_lat)
        site_xy = demand_xy if sites is None else checks.points(sites, "sites", lon_lat)
        if sites is None and site_ids is None:
            site_ids = demand_ids
        if lon_lat and units.named(unit) not in (None, "m"):
            words = f'Great circles are in metres, not {unit}. Write S with its unit, as in "5km".'
            warnings.warn(words, stacklevel=2)
        unit = "m" if lon_lat else unit
        points = distance_sources.Points(demand_xy, site_xy, lon_lat)
        where = Geography(demand_xy, site_xy, lon_lat)
        return cls(points, population, demand_ids, site_ids, unit=unit, geography=where)

    @classmethod
    def from_graph(
        cls,
        G: nx.Graph,
        population: ById[float],
        sites: Iterable[Hashable] | None = None,
        weight: str = "length",
        *,
        travel: str = "to_site",
        unit: str = units.UNKNOWN,
    ) -> Self:
        """Return an instance whose distances are shortest paths in a networkx graph.

        The keys of `population` are the demand nodes. With no `sites`, every node of the graph
        is one. In a directed graph people travel from their node to the site; for a vehicle
        that comes to them, pass `travel="from_site"`. If every node has a `pos` attribute,
        (x, y), the instance can be drawn.

        >>> G = nx.Graph([("A", "B", {"length": 4}), ("B", "C", {"length": 3})])
        >>> Instance.from_graph(G, {"A": 30}).distances
        array([[0., 4., 7.]])
        """
        if not isinstance(G, nx.Graph):
            raise ValueError(f"G must be a networkx graph, not a {type(G).__name__}.")
        if not isinstance(population, ById):
            raise ValueError("population must map nodes to people, as in {'A': 30, 'B': 10}.")
        nodes = checks.ids(population.keys(), "population")
        site_ids = checks.ids(G if sites is None else sites, "sites")
        roads = distance_sources.Roads(*road_network(G, nodes, site_ids, weight, travel))
        pos = nx.get_node_attributes(G, "pos")
        where = None
        if len(pos) == len(G):
            xy = [checks.numbers([pos[k] for k in ids], "coordinates") for ids in (nodes, site_ids)]
            where = Geography(xy[0], xy[1], graph=nx.freeze(G.copy()), weight=weight, travel=travel)
        return cls(roads, population, nodes, site_ids, unit=unit, geography=where)

    @cached_property
    def distances(self) -> np.ndarray:
        """The matrix of d_ij."""
        return self.distance_source.matrix()

    @cached_property
    def total(self) -> float:
        """The whole population."""
        return self.people(np.True_)

    @property
    def whole_people(self) -> bool:
        """Whether every population is a whole number, so that bounds may be rounded down."""
        return self.population.dtype.kind == "i"

    def people(self, mask: np.ndarray | np.bool) -> float:
        """Return the population of the nodes where `mask` is true: an int, if people are whole."""
        chosen = self.population[mask].ravel()
        return int(chosen.sum()) if self.whole_people else math.fsum(chosen)

    def covers(self, S: Radius) -> np.ndarray:
        """Return the coverage matrix: true in row i, column j when d_ij <= S."""
        return reaches(self.distances, radii(self, S, "S")[:, None])

    def N(self, S: Radius) -> dict[Hashable, Ids]:
        """Return the paper's N_i for every demand node i: the sites within S of it."""
        return dict(zip(self.demand_ids, map(self.sites_at, self.covers(S)), strict=True))

    def M(self, T: Radius) -> dict[Hashable, Ids]:
        """Return the paper's M_i for every demand node i: the sites within T of it."""
        return self.N(radii(self, T, "T"))

    def columns(self, sites: Iterable[Hashable]) -> list[int]:
        """Return the column of each site, given their ids."""
        column, wanted = self._column, checks.ids(sites, "The list of sites")
        if unknown := [repr(site) for site in wanted if site not in column]:
            raise ValueError(
                f"There is no site {listing(unknown)}. "
                f"The site ids are {listing(map(repr, self.site_ids))}."
            )
        return [column[site] for site in wanted]

    def sites_at(self, columns: Sequence[int] | np.ndarray) -> Ids:
        """Return site ids in the instance's order, given their columns or a true/false mask."""
        return tuple(self.site_ids[j] for j in np.sort(np.arange(len(self.site_ids))[columns]))

    def nodes_at(self, mask: np.ndarray | np.bool) -> Ids:
        """Return the ids of the demand nodes where `mask` is true."""
        return tuple(self.demand_ids[i] for i in np.flatnonzero(mask).tolist())

    @cached_property
    def _column(self) -> dict[Hashable, int]:
        return {site: j for j, site in enumerate(self.site_ids)}

    def _summary(self) -> dict[str, str]:
        return {
            "Demand nodes": number(len(self.demand_ids)),
            "Candidate sites": number(len(self.site_ids)),
            "People": number(self.total),
        }


def radii(instance: Instance, value: Radius, name: str) -> np.ndarray:
    """Return S or T as one number for each demand node. An error calls it `name`."""
    if isinstance(value, str):
        value = units.amount(value, instance.unit, name)
    if isinstance(value, Iterable):
        return checks.per_node(value, name, instance.demand_ids)
    return np.broadcast_to(checks.non_negative(value, name), len(instance.demand_ids))


def require(instance: object) -> None:
    checks.kind(instance, Instance, "an Instance, such as Instance.from_points returns")
