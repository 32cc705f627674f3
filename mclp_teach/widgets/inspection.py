"""The method of inspection, one line of the proof at a time."""

from mclp_teach import plots
from mclp_teach.instance import Instance
from mclp_teach.methods.inspection import Inspection, inspection
from mclp_teach.solution import setting
from mclp_teach.support.text import number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._explorer import Explorer, View


def inspection_explorer(
    instance: Instance | None = None, *, S: float | str | None = None, p: int | None = None
) -> Explorer:
    """Return inspection's argument for any S and p, with a map of what each line speaks of.

    >>> explorer = inspection_explorer(S=10, p=8)
    """
    p = 8 if instance is None and p is None else p
    return Inspecting(instance).start(S=S, p=p, **_controls.stepper("line"))


class Inspecting(Explorer):
    def on_control(self, name: str) -> None:
        _controls.step_through(self.controls["line"], name, len(self._result().proof))

    def _result(self) -> Inspection:
        return self.remember(inspection, self.value("S"), self.value("p"))

    def view(self) -> View:
        result = self._result()
        self.controls["line"].max = last = len(result.proof)
        k = self.value("line")
        # The last three lines speak of the smaller plan, the added site, and the verdict.
        plan = None if k < last - 2 else result.previous if k == last - 2 else result.candidate
        if plan is None:
            self.map.draw(lambda ax: plots.relaxation_map(result.relaxation, ax), result.relaxation)
        else:
            self.map.draw(lambda ax: plots.plan_map(plan, ax), plan)

        outcome = f"line {k} of {last}"
        if plan and k == last:
            outcome = "inspection cannot decide"
            if result.decided:
                outcome = f"{number(plan.covered)} is proven optimal"
        details = _html.numbered(result.proof[:k])
        if k < last:
            details += _html.paragraph("What follows? Decide, and then press Next.", "hint")
        return View(f"With {setting(self.value('S'), self.value('p'))}: {outcome}.", details)
