"""The Lagrangian bound, with its multipliers from the dual LP or from subgradient steps.

Give each node a multiplier u_i from 0 to a_i, and let a site's dual value be the sum of the u_i
that it covers. A plan leaves uncovered at least the u_i of the nodes that it misses, so at least

    the sum of all the u_i  -  the sum of the p greatest dual values.

The best multipliers make this the LP bound. Finding them is an LP with a row for each site, and
not for each node, which HiGHS solves many times faster. The sites' x come back as its duals.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mclp_teach.solver import highs
from mclp_teach.solver.clock import Clock
from mclp_teach.solver.presolve import Problem

FREE, OPEN, SHUT = 0, 1, -1
QUICK = 20_000  # an LP with fewer ones than this takes hundredths of a second


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """A lower bound, and the reduced costs by which it rises if a free site is opened or shut."""

    bound: float
    x: np.ndarray
    held: np.ndarray
    if_open: np.ndarray
    if_shut: np.ndarray

    def rounded(self, p: int) -> np.ndarray:
        """Return the p sites with the largest x."""
        return np.argsort(-self.x, kind="stable")[:p]

    def fixed(self, cutoff: float) -> np.ndarray:
        """Return `held`, with each site fixed if the other choice lifts the bound past `cutoff`."""
        free, gap = self.held == FREE, cutoff - self.bound
        return self.held + free * (OPEN * (self.if_shut > gap) + SHUT * (self.if_open > gap))


class DualLP:
    """One HiGHS model, for any p. Each solve starts from the one before."""

    def __init__(self, problem: Problem) -> None:
        n, m = problem.covers.shape
        # Tolerances are absolute, so the smallest weight is brought near 1, or the largest to 1e9.
        self._scale = 2.0 ** round(math.log2(max(problem.a.min(), problem.a.max() / 1e9)))
        a = problem.a / self._scale
        self._big_M = 2 * (problem.by_site @ a).max()  # more than any site's dual value
        # The columns: each node's multiplier; the p-th greatest dual value; each site's excess
        # over that. Row j says: site j's dual value <= the p-th greatest + site j's excess.
        nodes, every = problem.covers, np.arange(m)
        cost = np.concatenate([np.full(n, -1), [problem.p], np.ones(m)])
        upper = np.concatenate([a, np.full(1 + m, np.inf)])
        starts = np.concatenate([nodes.indptr, nodes.nnz + m + np.arange(m + 1)])
        rows = np.concatenate([nodes.indices, every, every])
        matrix = starts, rows, np.concatenate([nodes.data, np.full(2 * m, -1)])
        limits = np.full(m, -np.inf), np.zeros(m)
        self._highs = highs.model(cost, upper, matrix, limits, {"presolve": "off"})  # it is slower
        self._p, self._held = problem.p, np.full(m, FREE)

    def solve(self, problem: Problem, clock: Clock, held: np.ndarray | None = None) -> Lagrangian:
        """Return the LP bound of the problem in which each site is `held` FREE, OPEN or SHUT."""
        n, m = problem.covers.shape
        held = np.full(m, FREE) if held is None else held
        if problem.p != self._p:
            self._highs.changeColCost(n, problem.p)
        for j in np.flatnonzero(held != self._held).tolist():
            # A site is held by making its dual value seem far higher, or far lower, than it is.
            self._highs.changeRowBounds(j, -np.inf, -held[j] * self._big_M)
        self._p, self._held = problem.p, held
        clock.check()
        if problem.covers.nnz < QUICK:
            self._highs.run()
        else:
            highs.run(self._highs, {self._highs.cbSimplexInterrupt: lambda _: clock.check()})
        found = self._highs.getSolution()
        u = np.clip(self._scale * np.nan_to_num(found.col_value[:n]), 0, problem.a)
        return lagrangian(problem, u, -np.array(found.row_dual), held)


def lagrangian(problem: Problem, u: np.ndarray, x: np.ndarray, held: np.ndarray) -> Lagrangian:
    """Work the bound out afresh from the multipliers, so that no tolerance can spoil it."""
    value = problem.by_site @ u
    spare = problem.p - int((held == OPEN).sum())
    ranked = np.concatenate([[np.inf], -np.sort(-value[held == FREE]), np.zeros(spare + 1)])
    chosen = value[held == OPEN].sum() + ranked[1 : spare + 1].sum()
    bound = problem.offset + u.sum() - chosen
    bound -= 1e-13 * (problem.offset + u.sum() + chosen)  # what round-off could have added
    last_in, first_out = ranked[spare], ranked[spare + 1]
    return Lagrangian(bound, x, held, last_in - value, value - first_out)


def subgradient(problem: Problem, target: float, rounds: int = 60) -> Iterator[Lagrangian]:
    """Yield better and better bounds, with no solver. `target` is some plan's objective.

    Open the p sites of greatest dual value. Raise the multiplier of each node that they miss, and
    lower it where they cover twice. How often a site has lately been opened stands in for its x.
    """
    n, m = problem.covers.shape
    u = best = problem.a / 2
    x, direction, bound, step_size, stalled = np.zeros(m), np.zeros(n), -np.inf, 0.5, 0
    for _ in range(rounds):
        for _ in range(10):
            value = problem.by_site @ u
            plan = np.argpartition(-value, problem.p)[: problem.p]
            now = problem.offset + u.sum() - value[plan].sum()
            stalled += 1
            if now > bound:
                best, bound, stalled = u, now, 0
            elif stalled > 15:
                step_size, stalled = 0.7 * step_size, 0
            x *= 0.98
            x[plan] += 0.02
            direction = 0.7 * direction + 0.3 * (1 - problem.by_site[plan].sum(axis=0))
            move = direction * np.where(direction > 0, u < problem.a, u > 0) * problem.a
            if move.any():
                u = np.clip(
                    u + step_size * (target - now) / (direction @ move) * move, 0, problem.a
                )
        yield lagrangian(problem, best, x.copy(), np.full(m, FREE))
