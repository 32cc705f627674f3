"""The LP that a student's branch and bound is given, which also watches how it is used."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import linprog

from mclp_teach.classroom._calls import CheckFailed

Fixed = tuple[frozenset[int], frozenset[int]]


class Referee:
    """`relax(opened, shut)` for covering on a budget: (bound, x), or None if it is infeasible."""

    def __init__(self, covers: np.ndarray, a: np.ndarray, cost: np.ndarray, budget: float) -> None:
        self.n, self.m = covers.shape
        self._objective = np.concatenate([np.zeros(self.m), -a])
        self._rows = np.block([[-covers.astype(float), np.eye(self.n)], [cost, np.zeros(self.n)]])
        self._limits = np.append(np.zeros(self.n), budget)
        self._incumbent = -np.inf
        self._closed: dict[Fixed, str] = {}  # for each LP solved, why not to split it, if at all
        self._answers: dict[Fixed, tuple[float, np.ndarray] | None] = {}
        self._calls = 0
        self.needless = ""  # the first split that need not have been made, in words

    def relax(
        self, opened: Iterable[int] = (), shut: Iterable[int] = ()
    ) -> tuple[float, np.ndarray] | None:
        fixed = frozenset(map(int, opened)), frozenset(map(int, shut))
        self._check_descent(fixed)
        if fixed not in self._answers:
            self._answers[fixed] = self._solve(fixed)
        answer = self._answers[fixed]
        return answer and (answer[0], answer[1].copy())

    def review(self, plan: object) -> str:
        """Return why the search missed the optimum with this plan, as far as its calls show."""
        if not isinstance(plan, set):
            return ""
        solved = {fixed: lp for fixed, lp in self._answers.items() if lp}
        whole = [(v, set(np.flatnonzero(x).tolist())) for v, x in solved.values() if _is_whole(x)]
        for fixed, (bound, x) in solved.items():
            if not _is_whole(x) and np.floor(bound) > self._incumbent:
                halves = [
                    [
                        (fixed[0] | {j}, fixed[1]) in self._answers,
                        (fixed[0], fixed[1] | {j}) in self._answers,
                    ]
                    for j in set(range(self.m)) - fixed[0] - fixed[1]
                ]
                if not any(map(all, halves)):
                    return "It ends with a subproblem unexplored that could hold a better plan."
        if any(plan == sites and value < self._incumbent for value, sites in whole):
            return "It meets the optimal plan, and then returns a worse one that it also met."
        return "It meets the optimal plan, but that is not what it returns." if whole else ""

    def _solve(self, fixed: Fixed) -> tuple[float, np.ndarray] | None:
        bounds = [(j in fixed[0], j not in fixed[1]) for j in range(self.m)] + [(0, 1)] * self.n
        lp = linprog(self._objective, self._rows, self._limits, bounds=bounds, method="highs-ds")
        if not lp.success:
            self._closed[fixed] = "was infeasible"
            return None
        bound, x = round(-lp.fun, 9), lp.x[: self.m].round(9) + 0.0
        # A tie with the incumbent is let pass: splitting it wastes little, and some orders must.
        reason = "could not beat a plan already found" if bound < self._incumbent else ""
        if _is_whole(x):
            reason, self._incumbent = "gave a real plan", max(self._incumbent, bound)
        self._closed.setdefault(fixed, reason)
        return bound, x

    def _check_descent(self, fixed: Fixed) -> None:
        opened, shut = fixed
        asked = f"It asked for opened = {sorted(opened)}, shut = {sorted(shut)}."
        self._calls += 1
        if self._calls > 2000:
            raise CheckFailed(f"{asked}\nThat is 2,000 calls. Does each branch fix a new site?")
        parents = [(opened - {j}, shut - {j}) for j in opened | shut]
        reasons = [self._closed[parent] for parent in parents if parent in self._closed]
        if parents and not reasons:
            raise CheckFailed(
                f"{asked}\nThat is not one decision on from any subproblem that it has solved. "
                "Does each half inherit the decisions above it?"
            )
        if reasons and all(reasons) and not self.needless:
            self.needless = f"{asked}\nIts parent {reasons[0]}, so there was no need to split it."


def _is_whole(x: np.ndarray) -> bool:
    return bool((x == x.round()).all())
