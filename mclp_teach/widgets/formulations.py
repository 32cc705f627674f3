"""Problem I beside Problem II, for a plan that the reader chooses."""

from collections.abc import Hashable

from ipywidgets import Button

from mclp_teach import plots
from mclp_teach.instance import Instance
from mclp_teach.solution import evaluate
from mclp_teach.support.text import number
from mclp_teach.widgets import _html
from mclp_teach.widgets._explorer import KEYBOARD, Explorer, View


def formulation_explorer(
    instance: Instance | None = None, *, S: float | str | None = None, p: int | None = None
) -> Explorer:
    """Return a map that sets x, beside every constraint and the objective of both problems.

    >>> explorer = formulation_explorer(S=10, p=2)
    """
    explorer = Formulations(instance)
    explorer.sites = {explorer.instance.site_ids[0]}
    return explorer.start(S=S, p=p, clear=Button(description="Clear"))


class Formulations(Explorer):
    sites: set[Hashable]

    def on_control(self, name: str) -> None:
        if name == "clear":
            self.sites.clear()

    def on_pick(self, kind: str, position: int) -> None:
        self.sites ^= {self.instance.site_ids[position]}

    def view(self) -> View:
        instance, S, p = self.instance, self.value("S"), self.value("p")
        plan = evaluate(instance, S, self.sites)
        z_I, z_II = number(plan.covered), number(instance.total - plan.covered)
        summary = f"Problem I: z = {z_I} covered. Problem II: z = {z_II} left out."
        self.map.draw(
            lambda ax: plots.plan_map(plan, ax, title=f"Problem I: {z_I}. Problem II: {z_II}.")
        )

        budget = f"Constraints (2) and (6) ask for p = {p} open sites, and x has {plan.p}. "
        details = _html.paragraph(budget + "They hold.")
        if plan.p != p:
            details = _html.paragraph(budget + "They are broken: open or shut some.", "notice")
        in_reach = instance.covers(S)[:, instance.columns(plan.sites)].sum(axis=1)
        covered = plan.within(S).astype(int)
        nodes = zip(instance.demand_ids, instance.population, in_reach, covered, strict=True)
        rows = [
            (node, number(a), y, f"{n} ≥ {y}", 1 - y, f"{n} + {1 - y} ≥ 1")
            for node, a, n, y in nodes
        ]
        details += _html.paragraph(f"Click a site to flip its x. {KEYBOARD}", "hint")
        details += _html.paragraph("In the table, Σx counts the open sites in reach of the node.")
        details += _html.table(["i", "a", "y", "(1) Σx ≥ y", "ȳ", "(5) Σx + ȳ ≥ 1"], rows)
        return View(summary, details, self.site_targets(plan.sites))
