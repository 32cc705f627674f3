"""One node's coverage set, on the map and in the matrix at once."""

from collections.abc import Hashable

from matplotlib.axes import Axes

from mclp_teach import plots
from mclp_teach.instance import Instance
from mclp_teach.support.text import limit, listing
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import KEYBOARD, Explorer, View


def coverage_explorer(
    instance: Instance | None = None, *, S: float | str | None = None, node: Hashable = None
) -> Explorer:
    """Return the set N_i of a chosen node as a map, a row of the matrix and a list.

    >>> explorer = coverage_explorer(S=10, node=52)
    """
    explorer = Coverage(instance)
    return explorer.start(node=_controls.menu("Node", explorer.instance.demand_ids, node), S=S)


class Coverage(Explorer):
    chart_margins = 52, 108, 10, 28

    def on_pick(self, kind: str, position: int) -> None:
        self.controls["node"].index = position

    def view(self) -> View:
        S, node, i = self.value("S"), self.value("node"), self.controls["node"].index

        def paint(ax: Axes) -> None:
            plots.coverage_matrix(self.instance, S, ax, title="Its row of the coverage matrix")
            plots.outline_cells(ax, row=i)

        self.map.draw(lambda ax: plots.reach_map(self.instance, S, node, ax))
        self.chart.draw(paint)
        N_i = self.instance.N(S)[node]
        members = "{" + listing(N_i, 60) + "}" if N_i else "empty"
        details = _html.paragraph(f"Its coverage set is {members}.")
        details += _html.paragraph(f"Click a node to choose it. {KEYBOARD}", "hint")
        labels = [f"node {node}" for node in self.instance.demand_ids]
        return View(
            f"With S = {limit(S)}, node {node} can be covered from {len(N_i)} of the sites.",
            details,
            self.targets(self.map, "node", self.where.demand_xy, labels, [i]),
        )
