"""Problems I and II of the paper in CVXPY, with or without mandatory closeness.

CVXPY takes a second to load, so it is imported only when a model is built.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from mclp_teach.instance import Instance, Radius, radii, require
from mclp_teach.support import checks

if TYPE_CHECKING:
    import cvxpy as cp


@dataclass(frozen=True, eq=False)
class Model:
    """An unsolved CVXPY problem and its parts.

    `constraints` is keyed by the paper's equation numbers; (3), (4), (7) and (8), the 0-or-1
    conditions, are part of the variables. Sites held open or shut are under "existing" and
    "excluded". `p` is a Parameter: set `p.value` and solve again.
    """

    problem: cp.Problem
    x: cp.Variable
    p: cp.Parameter
    constraints: Mapping[int | str, cp.Constraint]


@dataclass(frozen=True, eq=False)
class ModelI(Model):
    y: cp.Variable


@dataclass(frozen=True, eq=False)
class ModelII(Model):
    y_bar: cp.Variable


def problem_I(
    instance: Instance,
    S: Radius,
    p: int,
    T: Radius | None = None,
    *,
    existing: Iterable[Hashable] = (),
    excluded: Iterable[Hashable] = (),
    relaxed: bool = False,
) -> ModelI:
    """Return Problem I: cover as many people as possible.

    `existing` sites are held open and `excluded` ones shut. `relaxed` lets variables be
    fractions. With T, the paper renumbers constraint (1) as (9), and both keys work.

    >>> from mclp_teach import datasets
    >>> model = problem_I(datasets.millbrook(), S=5, p=2)
    >>> round(model.problem.solve(solver="HIGHS", mip_rel_gap=0)), list(model.constraints)
    (91, [1, 2])
    """
    import cvxpy as cp

    require(instance)
    a, covers = instance.population, instance.covers(S).astype(float)
    x = _variable(len(instance.site_ids), "x", relaxed)  # (3) a facility stands at site j
    y = _variable(len(instance.demand_ids), "y", relaxed)  # (4) demand node i is covered
    count, extras = _shared_parts(instance, x, S, p, T, existing, excluded)
    constraints = {
        1: covers @ x >= y,  # node i counts as covered only with a facility in N_i
        2: cp.sum(x) == count,  # exactly p facilities
        **extras,
    }
    problem = cp.Problem(cp.Maximize(a @ y), list(constraints.values()))
    if T is not None:
        constraints[9] = constraints[1]
    return ModelI(problem, x, count, MappingProxyType(constraints), y)


def problem_II(
    instance: Instance,
    S: Radius,
    p: int,
    T: Radius | None = None,
    *,
    existing: Iterable[Hashable] = (),
    excluded: Iterable[Hashable] = (),
    relaxed: bool = False,
) -> ModelII:
    """Return Problem II: leave as few people uncovered as possible. Arguments as in Problem I.

    >>> from mclp_teach import datasets
    >>> model = problem_II(datasets.millbrook(), S=5, p=2, T=6)
    >>> round(model.problem.solve(solver="HIGHS", mip_rel_gap=0)), list(model.constraints)
    (9, [5, 6, 10])
    """
    import cvxpy as cp

    require(instance)
    a, covers = instance.population, instance.covers(S).astype(float)
    x = _variable(len(instance.site_ids), "x", relaxed)  # (7) a facility stands at site j
    y_bar = _variable(len(instance.demand_ids), "y_bar", relaxed)  # (8) node i is left uncovered
    count, extras = _shared_parts(instance, x, S, p, T, existing, excluded)
    constraints = {
        5: covers @ x + y_bar >= 1,  # a facility in N_i, or node i counts as uncovered
        6: cp.sum(x) == count,  # exactly p facilities
        **extras,
    }
    problem = cp.Problem(cp.Minimize(a @ y_bar), list(constraints.values()))
    return ModelII(problem, x, count, MappingProxyType(constraints), y_bar)


def _variable(size: int, name: str, relaxed: bool) -> cp.Variable:
    import cvxpy as cp

    # The paper relaxes to ">= 0" alone. The cap of 1 leaves the bound as it is, and keeps spare
    # facilities from piling up on one site once nobody is left to cover.
    if relaxed:
        return cp.Variable(size, name=name, bounds=[0, 1])
    return cp.Variable(size, name=name, boolean=True)


def _shared_parts(
    instance: Instance,
    x: cp.Variable,
    S: Radius,
    p: int,
    T: Radius | None,
    existing: Iterable[Hashable],
    excluded: Iterable[Hashable],
) -> tuple[cp.Parameter, dict[int | str, cp.Constraint]]:
    """Return p as a Parameter, and the constraints on x alone, which both problems share."""
    import cvxpy as cp

    opened, shut = held_sites(instance, existing, excluded)
    count = cp.Parameter(name="p", value=checks.p(p, len(instance.site_ids), len(opened)))
    constraints: dict[int | str, cp.Constraint] = {}
    if T is not None:
        close = instance.covers(outer_limit(instance, S, T)).astype(float)
        constraints[10] = close @ x >= 1  # a facility in every M_i
    if opened:
        constraints["existing"] = x[opened] == 1
    if shut:
        constraints["excluded"] = x[shut] == 0
    return count, constraints


def held_sites(
    instance: Instance, existing: Iterable[Hashable], excluded: Iterable[Hashable]
) -> tuple[list[int], list[int]]:
    """Return the columns that are held open, and those held shut."""
    opened, shut = instance.columns(existing), instance.columns(excluded)
    if both := set(opened) & set(shut):
        site = instance.site_ids[min(both)]
        raise ValueError(f"Site {site} is both existing and excluded. Drop it from one list.")
    return opened, shut


def outer_limit(instance: Instance, S: Radius, T: Radius) -> np.ndarray:
    """Return T for each node, checked against S."""
    S_i, T_i = radii(instance, S, "S"), radii(instance, T, "T")
    for i in np.flatnonzero(T_i < S_i).tolist():
        raise ValueError(
            f"T = {T_i[i]:g} is below S = {S_i[i]:g} (at demand node {instance.demand_ids[i]}). "
            "T is the outer limit, so make it at least S."
        )
    return T_i
