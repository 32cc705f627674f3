"""`set_cover`: the model of methods/set_covering.py, aggregated and handed straight to HiGHS."""

from collections.abc import Hashable, Iterable

from mclp_teach.instance import Ids, Instance, Radius, radii, require
from mclp_teach.methods.formulations import held_sites
from mclp_teach.methods.set_covering import out_of_reach
from mclp_teach.solution import Solution
from mclp_teach.solver import aggregation, mip
from mclp_teach.solver.clock import Clock, OutOfTime
from mclp_teach.solver.presolve import Problem
from mclp_teach.support import checks


def set_cover(instance: Instance, S: Radius, *, existing: Iterable[Hashable] = ()) -> Solution:
    """Return a plan with the fewest facilities that puts every node within S of one.

    >>> from mclp_teach import datasets
    >>> set_cover(datasets.swain55(), S=15).p
    5
    """
    require(instance)
    sites = fewest_sites(instance, S, checks.ids(existing, "existing"), (), Clock())
    if sites is None:
        raise out_of_reach(instance, S, "S")
    return Solution(instance, S, sites, instance.total, "set covering")


def fewest_sites(
    instance: Instance, S: Radius, existing: Ids, excluded: Ids, clock: Clock
) -> Ids | None:
    """Return a smallest set of sites with one within S of every node, or None if there is none."""
    radius, held = radii(instance, S, "S"), held_sites(instance, existing, excluded)
    covers, count, complete = aggregation.coverage_sets(instance, radius, 1, clock)
    if not complete:
        raise OutOfTime
    problem = Problem.holding(covers, count, *held)
    return None if problem.offset else instance.sites_at(mip.set_covering(problem, clock))
