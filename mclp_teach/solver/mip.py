"""Whole integer programs for HiGHS, whose cuts win where a plain tree grows too large."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import block_array, csc_array, eye_array

from mclp_teach.solver import subprocess_mip
from mclp_teach.solver.clock import Clock
from mclp_teach.solver.highs import Report
from mclp_teach.solver.incumbent import Incumbent
from mclp_teach.solver.presolve import Problem
from mclp_teach.support import highs_options


class _Proven(Exception):
    """The gap has closed by our own measure, so HiGHS need not finish."""


def problem_II(
    problem: Problem, best: Incumbent, clock: Clock, meanwhile: Iterable[object] = ()
) -> None:
    """Improve and prove the incumbent. What HiGHS has found when the clock stops it is kept."""
    n, m = problem.covers.shape
    may_miss = problem.offset + problem.a <= best.objective  # the other rows must be covered
    cost = np.concatenate([np.zeros(m), problem.a * may_miss])
    matrix = block_array([[problem.covers, eye_array(n)], [np.ones((1, m)), None]])
    limits = np.append(np.ones(n), 0), np.append(np.full(n, np.inf), problem.p)
    scale = 2.0 ** highs_options.exponent(cost.max())
    program = _program(cost * scale, np.append(np.ones(m), may_miss), matrix, limits, m)
    if best.sites is not None and (x := np.isin(problem.sites, best.sites)).sum() <= problem.p:
        program["start"] = np.append(x, problem.uncovered(np.flatnonzero(x))).astype(float).tolist()

    def take_in(report: Report) -> None:
        if report.plan is not None:
            best.offer(problem, np.array(report.plan, dtype=int))
        if math.isfinite(bound := report.bound):
            best.raise_bound(problem.offset + (bound - 1e-9 * abs(bound) - 1e-5) / scale)
        if best.proven:
            raise _Proven

    with suppress(_Proven):
        subprocess_mip.solve(program, clock, take_in, meanwhile)
        best.raise_bound()


def set_covering(problem: Problem, clock: Clock) -> np.ndarray:
    """Return the instance's columns for a smallest plan that covers every row."""
    n, m = problem.covers.shape
    if not n:
        return problem.opened
    clock.status = lambda: "seeking the fewest sites that reach every node"
    program = _program(np.ones(m), np.ones(m), problem.covers, (np.ones(n), np.full(n, np.inf)), m)
    # Opening every site would do, so there is always a plan.
    return problem.in_instance(np.array(subprocess_mip.solve(program, clock).plan))


def _program(cost: Any, upper: Any, matrix: Any, limits: Any, integers: int) -> dict[str, Any]:
    """Return the arguments of `highs.model`."""
    csc = csc_array(matrix)
    columns = {"cost": cost, "upper": upper, "matrix": (csc.indptr, csc.indices, csc.data)}
    return columns | {"limits": limits, "options": highs_options.EXACT, "integers": integers}
