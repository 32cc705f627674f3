"""The curve of coverage against p, with the plan at any point of it on a map."""

from matplotlib.axes import Axes

from mclp_teach import plots
from mclp_teach.instance import Instance
from mclp_teach.solution import evaluate
from mclp_teach.solver.curves import coverage_curve
from mclp_teach.support.text import limit, listing, number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import KEYBOARD, Explorer, View, people

LAST_P = 10  # the curve goes no farther, unless it is started farther


def trade_off_explorer(
    instance: Instance | None = None, *, S: float | str | None = None, p: int | None = None
) -> Explorer:
    """Return the coverage curve for any S. A click on a point shows its plan.

    >>> explorer = trade_off_explorer(S=13, p=3)
    """
    explorer = TradeOff(instance)
    facilities = _controls.facilities(explorer.instance, p)
    facilities.max = max(facilities.value, min(facilities.max, LAST_P))
    return explorer.start(S=S, p=facilities)


class TradeOff(Explorer):
    chart_margins = 62, 108, 14, 28

    def on_pick(self, kind: str, position: int) -> None:
        self.controls["p"].value = position + 1

    def view(self) -> View:
        S, p = self.value("S"), self.value("p")
        curve = self.remember(coverage_curve, S, self.controls["p"].max)
        covered = curve["covered"]
        plan = evaluate(self.instance, S, curve["sites"][p])

        def paint(ax: Axes) -> None:
            plots.coverage_curve(curve, ax, title=f"The best plans with S = {limit(S)}")
            ax.plot(p, plan.covered, "o", color=plots.ORANGE, markersize=15, zorder=1)
            ax.set_ylim(0, 1.08 * self.instance.total or 1)  # one scale for every S

        self.map.draw(lambda ax: plots.plan_map(plan, ax))
        self.chart.draw(paint)
        steps = covered.diff().fillna(covered)
        details = _html.table(
            ["p", *map(str, curve.index)], [["People added", *map(number, steps)]]
        )
        details += _html.paragraph(f"Sites: {listing(plan.sites, 30)}.")
        details += _html.paragraph(f"Click a point of the curve. {KEYBOARD}", "hint")
        labels = [f"p = {count}" for count in curve.index]
        return View(
            f"With S = {limit(S)} and p = {p}, the best plan covers {people(plan)}.",
            details,
            self.targets(self.chart, "p", list(covered.items()), labels, [p - 1]),
        )
