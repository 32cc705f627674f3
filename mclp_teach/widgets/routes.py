"""The straight line and the shortest path between two places, with roads that can be closed."""

from collections.abc import Hashable

import networkx as nx
import numpy as np
from ipywidgets import Button

from mclp_teach import plots
from mclp_teach.datasets import stand_ins
from mclp_teach.distances import between
from mclp_teach.instance import Instance
from mclp_teach.support.text import listing, number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import KEYBOARD, Explorer, View

Road = tuple[Hashable, Hashable]


def distance_explorer(
    instance: Instance | None = None, *, node: Hashable = None, site: Hashable = None
) -> Explorer:
    """Return a map of the trip between a demand node and a site. A click closes a road.

    An instance on points has no roads, so it is given invented ones, and says so.

    >>> explorer = distance_explorer(node=14, site=51)
    """
    return Routes(instance, node, site)


class Routes(Explorer):
    def __init__(self, instance: Instance | None, node: Hashable, site: Hashable) -> None:
        super().__init__(instance)
        if self.where.schematic:
            raise ValueError(
                "A straight line needs coordinates, and this instance has none. Build it with "
                "from_points, or with from_graph on a graph whose nodes all have a 'pos'."
            )
        self.invented = self.where.graph is None
        if self.invented:
            self.instance = stand_ins.with_invented_roads(self.instance)
            self.where = self.instance.geography or self.where
        G = nx.Graph(self.where.graph)  # one entry for a road, whichever ways it runs
        self.roads: list[Road] = [(u, v) for u, v in G.edges if u != v]
        pos = G.nodes(data="pos")
        self.middles = np.reshape([np.add(pos[u], pos[v]) / 2 for u, v in self.roads], (-1, 2))
        self.closed: set[int] = set()
        self.next_end = "node"
        self.start(
            node=_controls.menu("Node", self.instance.demand_ids, node),
            site=_controls.menu("Site", self.instance.site_ids, site, default=-1),
            reopen=Button(description="Reopen all roads"),
        )

    def on_control(self, name: str) -> None:
        if name == "reopen":
            self.closed.clear()

    def on_pick(self, kind: str, position: int) -> None:
        if kind == "road":
            self.closed ^= {position}
        else:
            self.controls[kind].index = position
            self.next_end = "site" if kind == "node" else "node"

    def view(self) -> View:
        node, site = self.value("node"), self.value("site")
        i, j = self.controls["node"].index, self.controls["site"].index
        closed = tuple(self.roads[k] for k in sorted(self.closed))
        now = self.remember(stand_ins.without_roads, closed)
        self.map.draw(lambda ax: plots.route_map(now, node, site, ax))
        straight = between(self.where.demand_xy[i], self.where.site_xy[j], self.where.lon_lat)
        rows = [("In a straight line", number(float(straight)))]
        rows.append(("By road, all open", _length(self.instance.distances[i, j])))
        if closed:
            names = listing(f"{u}–{v}" for u, v in closed)
            rows.append((f"By road, with {names} closed", _length(now.distances[i, j])))
        details = _html.table(["Trip", self.instance.unit], rows)
        if self.invented:
            words = "These roads are invented: the data has only points. Each joins two neighbours."
            details += _html.paragraph(words, "notice")
        details += _html.paragraph(
            f"Click a place to move the trip's {self.next_end} end. Click a road's middle to close "
            f"it, which a red cross marks, or to open it again. {KEYBOARD}",
            "hint",
        )
        ids, xy = self.instance.site_ids, self.where.site_xy
        if self.next_end == "node":
            ids, xy = self.instance.demand_ids, self.where.demand_xy
        targets = self.targets(self.map, self.next_end, xy, [f"{self.next_end} {k}" for k in ids])
        labels = [f"road {u}–{v}" for u, v in self.roads]
        targets += self.targets(self.map, "road", self.middles, labels, self.closed)
        summary = f"Node {node} and site {site}: {rows[0][1]} straight, {rows[-1][1]} by road."
        return View(summary, details, targets)


def _length(distance: float) -> str:
    return number(distance) if np.isfinite(distance) else "no way"
