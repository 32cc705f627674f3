"""The order in which the methods are tried. Each runs only if those before it proved nothing."""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from mclp_teach.solver import branch_and_bound, lagrangian, mip
from mclp_teach.solver.clock import Clock, OutOfTime
from mclp_teach.solver.incumbent import Incumbent
from mclp_teach.solver.lagrangian import FREE, OPEN, DualLP
from mclp_teach.solver.local_search import Interchange
from mclp_teach.solver.presolve import NONE, Problem

_LARGE = 100_000  # ones in the matrix, from which the LP may take seconds
_FEW_FRACTIONS = 100  # with more, the tree seldom ends
_ROUNDS_BEFORE_PROOF = 130  # of annealing, so that HiGHS starts with a good plan
_MOST_LPS = 1000
_TEMPERATURES = 0.025, 0.003  # the first and last, as shares of what one facility covers


class Strategy:
    """Solves one problem for any p, and keeps its LP warm from one p to the next."""

    def __init__(self, clock: Clock, seed: int = 0) -> None:
        self.clock, self._seed = clock, seed
        self._dual: DualLP | None = None

    def run(self, problem: Problem, best: Incumbent) -> None:
        """Improve `best` until it is proven, or the time is up."""
        try:
            self._prove(problem, best)
        except OutOfTime:
            if best.sites is None and not _solved_if_trivial(problem, best):
                best.offer(problem, Interchange(problem).plan)

    def _prove(self, problem: Problem, best: Incumbent) -> None:
        clock = self.clock
        best.raise_bound(problem.offset)
        if best.proven or _solved_if_trivial(problem, best):
            return
        limited, lp = math.isfinite(clock.left), None
        if limited and problem.covers.nnz > _LARGE:  # have an answer, in case the LP is slow
            self._without_lp(problem, best)

        with clock.at_most(1 / 6):
            dual, self._dual = self._dual or DualLP(problem), None  # if cut short, it is no use
            lp, self._dual = dual.solve(problem, clock), dual
            best.raise_bound(lp.bound)
            best.offer(problem, lp.rounded(problem.p))
        if lp is None and problem.covers.nnz <= _LARGE:
            self._without_lp(problem, best)
        elif lp and not best.proven:
            self._local_search(problem, best, lp.rounded(problem.p))
        if best.proven:
            return
        if lp is None:  # no proof is in sight
            for _ in self._annealing(problem, best):
                clock.check()
            return

        if problem.covers.nnz > lagrangian.QUICK:
            held = lp.fixed(best.cutoff)  # in any better plan, by their reduced costs
            problem = problem.restricted(np.flatnonzero(held == OPEN), np.flatnonzero(held == FREE))
            if _solved_if_trivial(problem, best):
                return
            dual = DualLP(problem)
        if (np.abs(lp.x - lp.x.round()) > 1e-6).sum() <= _FEW_FRACTIONS:
            with clock.at_most(1 / 3):
                branch_and_bound.search(problem, dual, best, clock, _MOST_LPS)
        if best.proven:
            return
        annealing = self._annealing(problem, best)
        for _ in itertools.islice(annealing, _ROUNDS_BEFORE_PROOF):
            clock.check()
        # With a time limit, a better plan matters as much as a proof, so seek both at once.
        mip.problem_II(problem, best, clock, annealing if limited else ())

    def _without_lp(self, problem: Problem, best: Incumbent) -> None:
        """Find a fair plan and a fair bound, with no solver."""
        self._local_search(problem, best, start := NONE)
        with self.clock.at_most(1 / 4):
            for estimate in lagrangian.subgradient(problem, best.objective):
                best.raise_bound(estimate.bound)
                start = estimate.rounded(problem.p)
                self.clock.check()
        self._local_search(problem, best, start)

    def _local_search(self, problem: Problem, best: Incumbent, start: np.ndarray) -> None:
        interchange = Interchange(problem, start)
        try:
            for _ in interchange.descend(best.step):
                self.clock.check()
        finally:
            best.offer(problem, interchange.plan)

    def _annealing(self, problem: Problem, best: Incumbent) -> Iterator[None]:
        """Anneal from the incumbent, each time more slowly, for as long as we are asked."""
        rng, rounds, seconds_each = np.random.default_rng(self._seed), 25, 0.0
        while not best.proven:
            start = (
                NONE if best.sites is None else np.flatnonzero(np.isin(problem.sites, best.sites))
            )
            interchange, began = Interchange(problem, start), time.monotonic()
            typical = problem.a[problem.a <= best.objective].sum() / problem.p or problem.a.min()
            if seconds_each:  # the last cooling has to end before the time does
                rounds = max(25, int(min(4 * rounds, 0.85 * self.clock.left / seconds_each)))
            for _ in interchange.anneal(typical * np.geomspace(*_TEMPERATURES, rounds), rng):
                if interchange.objective < best.objective:
                    best.offer(problem, interchange.plan)
                yield
            seconds_each = (time.monotonic() - began) / rounds + 1e-9
            self._local_search(problem, best, interchange.plan)


def _solved_if_trivial(problem: Problem, best: Incumbent) -> bool:
    """Settle a problem that has nothing to choose, and say whether this is one."""
    if problem.p in range(1, len(problem.sites)) and len(problem.a):
        return False
    best.offer(problem, np.arange(min(problem.p, len(problem.sites))))
    best.raise_bound()
    return True
