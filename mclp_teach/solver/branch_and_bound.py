"""Branch and bound on one warm LP: lesson 08's search, with reduced-cost fixing at each node."""

import numpy as np

from mclp_teach.solver.clock import Clock
from mclp_teach.solver.incumbent import Incumbent
from mclp_teach.solver.lagrangian import FREE, OPEN, SHUT, DualLP
from mclp_teach.solver.presolve import Problem


def search(problem: Problem, dual: DualLP, best: Incumbent, clock: Clock, most: int) -> None:
    """Search depth first, until the incumbent is proven or `most` LPs have been solved."""
    size = problem.by_site @ problem.a
    waiting = [(best.lower_bound, np.full(len(problem.sites), FREE))]
    while waiting and most > 0:
        best.raise_bound(min(bound for bound, _ in waiting))
        bound, held = waiting.pop()
        if bound > best.cutoff:
            continue
        most -= 1
        lp = dual.solve(problem, clock, held)
        best.offer(problem, lp.rounded(problem.p))
        if lp.bound > best.cutoff:
            continue
        held = lp.fixed(best.cutoff)
        free, opened = np.flatnonzero(held == FREE), np.flatnonzero(held == OPEN)
        if len(opened) == problem.p or len(opened) + len(free) <= problem.p:  # nothing to choose
            best.offer(problem, np.concatenate([opened, free])[: problem.p])
            continue
        # A large site that is half open moves the bound most.
        j = free[(np.minimum(lp.x, 1 - lp.x) * size)[free].argmax()]
        for choice in (SHUT, OPEN):
            waiting.append((max(bound, lp.bound), held.copy()))
            waiting[-1][1][j] = choice
    if not waiting:
        best.raise_bound()
