"""Two real places: Soho in 1854, and Georgia in 1990."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mclp_teach import streets
from mclp_teach.datasets.stand_ins import located
from mclp_teach.distances import EARTH_RADIUS
from mclp_teach.instance import Instance
from mclp_teach.support import checks

HERE = Path(__file__).parent


@dataclass(frozen=True, eq=False)
class SohoMap:
    """`streets` are lines of (x, y) points. `addresses` has x, y and deaths; `pumps`, x and y."""

    streets: list[np.ndarray]
    addresses: pd.DataFrame
    pumps: pd.DataFrame


def soho_map() -> SohoMap:
    """Return John Snow's map as it was traced: in Web Mercator, and with its streets not joined.

    >>> soho_map().addresses["deaths"].sum().item()
    392
    """
    data = json.loads((HERE / "soho.json").read_bytes())
    homes = [f"house {k}" for k in range(1, len(data["addresses"]) + 1)]
    pumps = [f"pump {k}" for k in range(1, len(data["pumps"]) + 1)]
    return SohoMap(
        [np.array(line) for line in data["streets"]],
        pd.DataFrame(data["addresses"], homes, ["x", "y", "deaths"]),
        pd.DataFrame(data["pumps"], pumps, ["x", "y"]),
    )


@cache
def soho(sites: str = "corners", *, walking: bool = True) -> Instance:
    """Return Soho's 324 addresses, each weighted by its deaths, in true metres.

    The `sites` are the street "corners", where three or more ways meet, or the 13 "pumps".
    Distances follow the streets, or are straight lines if `walking` is false.

    >>> soho("pumps").distances.shape
    (324, 13)
    """
    checks.one_of(sites, "sites", ("corners", "pumps"))
    traced = soho_map()
    origin = streets.from_web_mercator(np.vstack(traced.streets)).min(axis=0)

    def metres(xy: Any) -> np.ndarray:
        """East and north of the map's corner. Over a kilometre, the Earth is flat enough."""
        lon, lat = streets.from_web_mercator(xy).T
        east = (lon - origin[0]) * np.cos(np.radians(lat))
        return EARTH_RADIUS * np.radians(np.column_stack([east, lat - origin[1]]))

    lines = [metres(line) for line in traced.streets]
    G = streets.street_graph(lines)
    homes, pumps = (
        dict(zip(table.index, metres(table[["x", "y"]].to_numpy()), strict=True))
        for table in (traced.addresses, traced.pumps)
    )
    corners = {node: G.nodes[node]["pos"] for node, degree in G.degree if degree > 2}
    yards: Any = pumps if sites == "pumps" else corners
    deaths = traced.addresses["deaths"].to_dict()
    if not walking:
        return _with_backdrop(Instance.from_points(homes, deaths, yards, unit="m"), lines)
    joined = streets.with_places(G, homes | (pumps if sites == "pumps" else {}))
    return Instance.from_graph(joined, deaths, list(yards), unit="m")


def georgia_table() -> pd.DataFrame:
    """Return Georgia's 159 counties in 1990, by name. The `pct_` columns are percentages.

    >>> georgia_table().loc["Fulton", "population"].item()
    648951
    """
    return pd.read_csv(HERE / "georgia.csv", index_col="name", dtype={"census_code": str})


def georgia() -> Instance:
    """Return Georgia with each county a node and a site, and great circles in metres.

    >>> georgia().total
    6478216
    """
    table = georgia_table()
    state = Instance.from_points(table[["lon", "lat"]], table["population"], metric="haversine")
    outlines = json.loads((HERE / "georgia_outlines.json").read_bytes()).values()
    return _with_backdrop(state, (ring for rings in outlines for ring in rings))


def _with_backdrop(instance: Instance, lines: Iterable[Any]) -> Instance:
    assert instance.geography is not None
    backdrop = tuple(checks.numbers(line, "coordinates") for line in lines)
    return located(instance, replace(instance.geography, backdrop=backdrop))
