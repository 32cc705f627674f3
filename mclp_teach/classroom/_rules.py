"""Judge a plan by whether it is allowed and by what it achieves, against enumeration."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np


class Rules:
    """The problem that a case describes, read from the names of its arguments.

    `covers`, or `d` and `S`, say who is in reach. `p`, `budget`, `existing`, `locked`, `T`, and
    `current` with `moves`, each restrict the plans. The aim is the most people covered `times`
    over; or, given a `target` number of people, the least `cost`.
    """

    def __init__(self, case: Mapping[str, Any], times: int = 1) -> None:
        self.case, self.times = case, times
        self.covers = case["covers"] if "covers" in case else self._within("S")
        self.n_sites = self.covers.shape[1]

    def people(self, plan: list[int]) -> float:
        return self.case["a"] @ (self.covers[:, plan].sum(axis=1) >= self.times)

    def value(self, plan: list[int]) -> float:
        """Return how good a plan is: the larger, the better."""
        return -self.case["cost"][plan].sum() if "target" in self.case else self.people(plan)

    def describe(self, plan: list[int]) -> str:
        if "target" in self.case:
            return f"The plan {plan} costs {-self.value(plan):g}"
        return f"The plan {plan} covers {self.people(plan):g} people" + " twice" * (self.times == 2)

    def faults(self, plan: list[int]) -> Iterator[str]:
        """Yield each rule that the plan breaks."""
        case = self.case
        start = case.get("current", case.get("plan"))
        p = case.get("p") if start is None else len(start)
        if p is not None and len(plan) != p:
            yield f"opens {len(plan)} site{'s' * (len(plan) != 1)}, and should open {p}"
        if "budget" in case and (spent := case["cost"][plan].sum()) > case["budget"]:
            yield f"costs {spent:g}, which is over the budget"
        for j in {*case.get("existing", ()), *case.get("locked", ())} - set(plan):
            yield f"leaves out site {j}, which must stay open"
        if "moves" in case and (moved := len(set(case["current"]) - set(plan))) > case["moves"]:
            yield f"moves {moved} of the facilities, which is more than allowed"
        if "T" in case:
            for i in np.flatnonzero(~self._within("T")[:, plan].any(axis=1)):
                yield f"leaves node {i} beyond its T"
        if "target" in case and self.people(plan) < case["target"]:
            yield f"covers {self.people(plan):g} people, which is short of the target"

    def shortfall(self, plan: list[int], standard: object) -> str:
        """Say what is wrong with a plan that is known to miss the `standard`."""
        for fault in self.faults(plan):
            return f"The plan {plan} {fault}."
        if standard == "1-optimal":
            worse = self.value(plan) < self.value(list(self.case["plan"]))
            why = (
                "which is worse than the plan that it started from"
                if worse
                else "and one more swap would improve it"
            )
        else:
            why = (
                "and there is a better one"
                if standard == "optimal"
                else "which is not where this method ends"
            )
        return f"{self.describe(plan)}, {why}."

    def allowed(self) -> list[list[int]]:
        sizes = range(self.n_sites + 1)
        plans = (list(plan) for p in sizes for plan in combinations(range(self.n_sites), p))
        return [plan for plan in plans if not any(self.faults(plan))]

    def _within(self, name: str) -> np.ndarray:
        return self.case["d"] <= np.reshape(self.case[name], (-1, 1))
