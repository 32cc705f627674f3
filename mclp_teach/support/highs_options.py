"""Run a CVXPY problem in HiGHS, with the settings that an exact answer needs."""

import math
from typing import Any

EXACT = {
    # The default gap, 0.01%, is a thousand people in ten million.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    # At the default, 1e-6, a site that counts as shut may still cover a millionth of a city.
    "mip_feasibility_tolerance": 1e-9,
}


def exponent(weight: float) -> int:
    """Return a power of 2 to scale costs by. Tolerances are absolute, so extremes go near 2**20."""
    return 20 - round(math.log2(weight)) if weight and not 1 <= weight <= 1e9 else 0


def run(problem: Any, weight: float = 1) -> bool:
    """Solve a CVXPY `problem` and say whether it is feasible. `weight` is its largest cost."""
    options: dict[str, object] = dict(EXACT)
    if not problem.is_mixed_integer():
        options["solver"] = "simplex"  # the simplex method ends on a vertex
    if exponent(weight):
        options["user_objective_scale"] = exponent(weight)
    problem.solve(solver="HIGHS", highs_options=options)
    if problem.status in ("infeasible", "infeasible_or_unbounded"):
        return False
    if problem.status != "optimal":
        raise RuntimeError(f"HiGHS stopped with the status {problem.status!r}.")
    return True
