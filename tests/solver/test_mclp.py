import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from oracle import cases

import mclp_teach as mt


@given(cases)
def test_solve_matches_enumeration(case):
    for existing in ([], case.sites[-1:] * (case.p > 0)):
        optimum = case.optimum(case.p, case.T, existing)
        if optimum is None:
            with pytest.raises(mt.InfeasibleError) as caught:
                mt.solve(case.instance, case.S, case.p, case.T, existing)
            assert caught.value.smallest_p == case.fewest(case.T, existing)
            continue
        plan = mt.solve(case.instance, case.S, case.p, case.T, existing)
        assert plan.sites in case.plans(case.p, case.T, existing)
        assert case.same(case.value(plan.sites), optimum)
        assert plan.optimal


@given(cases.filter(lambda case: max(case.a) > 1e-3))
def test_problems_I_and_II_agree_with_enumeration(case):
    optimum = case.optimum(case.p, case.T)
    for build in (mt.problem_I, mt.problem_II):
        model = build(case.instance, case.S, case.p, case.T)
        value = model.problem.solve(solver=cp.HIGHS, mip_rel_gap=0)
        if optimum is None:
            assert model.problem.status == cp.INFEASIBLE
        else:
            covered = value if build is mt.problem_I else sum(case.a) - value
            assert covered == pytest.approx(optimum, abs=1e-3)


def test_constraints_carry_the_papers_numbers(town):
    model = mt.problem_I(town, S=5, p=2, T=6)
    model.x.value = np.array([1, 0, 0, 0, 0, 0, 0, 0])  # A alone: one site short, and far from H
    model.y.value = np.array([1, 1, 1, 0, 0, 0, 0, 0])
    holds = {key: bool(c.value()) for key, c in model.constraints.items()}
    assert holds == {1: True, 9: True, 2: False, 10: False}


@pytest.mark.parametrize("seconds", [0, 0.02, 60])
def test_a_time_limit_gives_a_plan_and_an_honest_bound(city, seconds):
    plan = mt.solve(city, S=12, p=3, time_limit=seconds)
    assert plan.p == 3
    assert 571 <= plan.covered <= 574 <= plan.bound
    assert plan.optimal == (plan.bound == plan.covered)


def test_no_time_and_no_plan_that_meets_T(city):
    with pytest.raises(TimeoutError, match="before any plan met T"):
        mt.solve(city, S=10, p=5, T=15, time_limit=0)


def test_a_negative_time_limit_is_named(town):
    with pytest.raises(ValueError, match="time_limit is negative"):
        mt.solve(town, 5, 2, time_limit=-1)
