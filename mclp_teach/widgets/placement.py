"""Place the facilities yourself, then see what the methods would have done."""

from ipywidgets import Button

from mclp_teach import plots
from mclp_teach.instance import Ids, Instance
from mclp_teach.methods.greedy import greedy_adding, greedy_adding_with_substitution
from mclp_teach.solution import evaluate
from mclp_teach.solver.mclp import solve
from mclp_teach.support.text import listing, number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import KEYBOARD, Explorer, View, people

RIVALS = {"GA": greedy_adding, "GAS": greedy_adding_with_substitution, "Optimum": solve}


def placement_explorer(
    instance: Instance | None = None, *, S: float | str | None = None, p: int | None = None
) -> Explorer:
    """Return a map on which a click opens or shuts a facility, with rival plans to reveal.

    >>> explorer = placement_explorer(S=12, p=2)
    """
    clear, show = Button(description="Clear"), _controls.choice("Show", ["Mine", *RIVALS])
    return Placement(instance).start(S=S, p=p, clear=clear, show=show)


class Placement(Explorer):
    sites: Ids = ()
    revealed: Ids = ()
    refused = False

    def on_control(self, name: str) -> None:
        self.refused = False
        if name == "show":
            self.revealed += (self.value("show"),)
            return
        # A new problem gets a fresh try, with the answers hidden again.
        self.sites = () if name == "clear" else self.sites[: self.value("p")]
        self.revealed = ()
        self.controls["show"].value = "Mine"

    def on_pick(self, kind: str, position: int) -> None:
        site = self.instance.site_ids[position]
        self.refused = site not in self.sites and len(self.sites) == self.value("p")
        if site in self.sites:
            self.sites = tuple(other for other in self.sites if other != site)
        elif not self.refused:
            self.sites += (site,)
        self.controls["show"].value = "Mine"

    def view(self) -> View:
        S, p, shown = self.value("S"), self.value("p"), self.value("show")
        plans = {"Mine": evaluate(self.instance, S, self.sites)}
        plans |= {k: self.remember(RIVALS[k], S, p) for k in RIVALS if k in self.revealed}
        invitation = None if plans[shown].sites else f"With p = {p}, where would you build?"
        self.map.draw(lambda ax: plots.plan_map(plans[shown], ax, title=invitation))

        summary = f"{shown} covers {people(plans[shown])}."
        if shown == "Mine":
            summary = f"You have placed {len(self.sites)} of {p}, and cover {people(plans[shown])}."
        rows = [
            (name, number(plan.covered), listing(plan.sites, 20)) for name, plan in plans.items()
        ]
        details = _html.table(["Plan", "Covered", "Sites"], rows)
        if self.refused:
            details += _html.paragraph("There is none left to place. Shut one first.", "notice")
        details += _html.paragraph(f"Click a site to open it or shut it. {KEYBOARD}", "hint")
        details += _html.paragraph(
            "GA places one facility at a time, each where it adds most. GAS does the same, and "
            "also moves the earlier ones while that helps.",
            "hint",
        )
        return View(summary, details, self.site_targets(self.sites))
