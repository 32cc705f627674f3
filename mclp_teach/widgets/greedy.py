"""Greedy adding, with or without substitution, one step at a time."""

import ipywidgets as widgets
from matplotlib.axes import Axes

from mclp_teach import plots
from mclp_teach.instance import Instance
from mclp_teach.methods.greedy import GreedySolution, greedy_adding, greedy_adding_with_substitution
from mclp_teach.solution import evaluate
from mclp_teach.support.text import number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import Explorer, View, people

METHODS = {"GA": greedy_adding, "GAS": greedy_adding_with_substitution}


def greedy_explorer(
    instance: Instance | None = None,
    *,
    S: float | str | None = None,
    p: int | None = None,
    substitution: bool = False,
) -> Explorer:
    """Return GA or GAS to step through or play, with the gains on offer at each step.

    >>> explorer = greedy_explorer(S=10, p=5, substitution=True)
    """
    method = _controls.choice("Method", list(METHODS), "GAS" if substitution else "GA")
    steps = _controls.stepper("step")
    play = widgets.Play(1, min=1, interval=1200, show_repeat=False)
    widgets.jslink((play, "value"), (steps["step"], "value"))
    return Greedy(instance).start(S=S, p=p, method=method, **steps, play=play)


class Greedy(Explorer):
    chart_margins = 72, 108, 10, 28

    def on_control(self, name: str) -> None:
        _controls.step_through(self.controls["step"], name, len(self._result().steps))

    def _result(self) -> GreedySolution:
        return self.remember(METHODS[self.value("method")], self.value("S"), self.value("p"))

    def view(self) -> View:
        S, method = self.value("S"), self.value("method")
        result = self._result()
        self.controls["step"].max = self.controls["play"].max = len(result.steps)
        k = self.value("step")
        step = result.steps[k - 1]
        plan = evaluate(self.instance, S, step.sites)

        def paint(ax: Axes) -> None:
            plots.plan_map(plan, ax)
            if step.removed is not None:
                x, y = self.where.site_xy[self.instance.columns([step.removed])].T
                ax.plot(
                    x, y, "X", color=plots.RED, markeredgecolor="white", markersize=11, zorder=7
                )

        offer = "if added" if step.removed is None else f"in place of {step.removed}"
        title = plots.style.plain(f"Each site's gain {offer}")
        self.map.draw(paint, (S, step))
        self.chart.draw(lambda ax: plots.gain_bars(step.gains, ax, title=title, most=8), (S, step))
        so_far = "; ".join(f"{s.move} (+{number(s.gain)})" for s in result.steps[:k])
        details = _html.paragraph(f"So far: {so_far}.")
        if step.removed is not None:
            details += _html.paragraph(
                f"The red cross marks site {step.removed}, now shut.", "hint"
            )
        summary = (
            f"{method}, step {k} of {len(result.steps)}: {step.move}, to cover {people(plan)}."
        )
        return View(summary, details)
