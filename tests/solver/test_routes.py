"""Every reduction and every route through `solve` agrees with the unreduced problem."""

import itertools
import math

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cases
from scipy.sparse import csr_array

import mclp_teach as mt
from mclp_teach import distance_sources, distances
from mclp_teach.instance import radii
from mclp_teach.solver import (
    aggregation,
    clock,
    lagrangian,
    local_search,
    mclp,
    strategy,
    subprocess_mip,
)
from mclp_teach.solver.clock import Clock
from mclp_teach.solver.incumbent import Incumbent
from mclp_teach.solver.presolve import NONE, Problem

seeds = st.integers(0, 10**9)
fewer = settings(max_examples=settings().max_examples // 4)

# Small problems would never take these routes, so the thresholds are moved.
ROUTES = {
    "in bands": [(distance_sources, "BAND", 9)],
    "dominated sites": [(mclp, "_MANY_SITES", 0)],
    "reduced-cost fixing": [(lagrangian, "QUICK", 0)],
    "subgradient steps": [(strategy, "_LARGE", 0)],
    "HiGHS in place of the tree": [(strategy, "_MOST_LPS", 0)],
    "no heuristic start": [(strategy.Strategy, "_local_search", lambda *_: None)],
}


def attempt(patches, *arguments, **keywords):
    with pytest.MonkeyPatch.context() as patch:
        for change in patches:
            patch.setattr(*change)
        try:
            return mt.solve(*arguments, **keywords)
        except mt.InfeasibleError:
            return None


@pytest.mark.parametrize("route", ROUTES)
@given(cases, st.booleans())
def test_each_route_matches_enumeration(route, case, holding):
    existing = case.sites[-1:] * (holding and case.p > 0)
    limit = 600 if route == "subgradient steps" else None
    plan = attempt(ROUTES[route], case.instance, case.S, case.p, case.T, existing, limit)
    optimum = case.optimum(case.p, case.T, existing)
    assert (plan is None) == (optimum is None)
    if plan:
        assert plan.sites in case.plans(case.p, case.T, existing)
        assert case.same(case.value(plan.sites), optimum)
        assert plan.optimal


def tangled(seed):
    """Too large to enumerate, and its LP is nearly always fractional."""
    rng = np.random.default_rng(seed)
    n, m = 70, 22
    d = rng.integers(1, 22, (n, m)).astype(float)
    d[range(n), rng.integers(0, m, n)] = 0
    a = [rng.integers(0, 9, n), 10**7 + rng.integers(0, 4, n), rng.random(n)][seed % 3]
    S = rng.choice([2, 3]) if seed % 2 else rng.integers(1, 4, n)
    setting = {"S": S, "p": int(rng.integers(4, 7)), "T": [None, 8, 10][seed // 6 % 3]}
    return mt.Instance(d, a), setting | {"existing": [0][: seed // 18 % 2], "excluded": [1, 2]}


def by_cvxpy(instance, setting):
    model = mt.problem_I(instance, **setting)
    model.problem.solve(solver=cp.HIGHS, mip_rel_gap=0, mip_feasibility_tolerance=1e-9)
    if model.x.value is None:
        return None
    return mt.evaluate(instance, setting["S"], instance.sites_at(model.x.value > 0.5)).covered


@fewer
@given(seeds)
def test_each_route_matches_the_cvxpy_model(seed):
    instance, setting = tangled(seed)
    optimum = by_cvxpy(instance, setting)
    for route, patches in {**ROUTES, "as it is": []}.items():
        limit = 600 if route == "subgradient steps" or seed % 5 == 0 else None
        plan = attempt(patches, instance, **setting, time_limit=limit)
        assert (plan is None) == (optimum is None), route
        if plan:
            assert plan.covered == pytest.approx(optimum, rel=1e-12), route
            assert (plan.optimal, plan.p, {1, 2} & {*plan.sites}) == (True, setting["p"], set())
            assert set(setting["existing"]) <= set(plan.sites)
            assert setting["T"] is None or plan.within(setting["T"]).all()


@fewer
@given(seeds)
def test_whenever_time_runs_out_the_bound_is_honest(seed):
    """The clock is one that moves a second each time it is read, so nothing here is timed."""
    instance, setting = tangled(seed)
    optimum = by_cvxpy(instance, setting)
    for limit, routes in itertools.product((0, 3, 9, 30, 60, 200), ([], [*ROUTES.values()][:5])):
        ticking = type("Ticking", (), {"monotonic": itertools.count().__next__})
        patches = [(clock, "time", ticking), *itertools.chain(*routes)]
        try:
            plan = attempt(patches, instance, **setting, time_limit=limit, progress=False)
        except TimeoutError:
            assert setting["T"] is not None
            continue
        assert (plan is None) == (optimum is None)
        if plan:
            assert plan.covered <= optimum * (1 + 1e-12) <= plan.bound * (1 + 2e-12)
            assert plan.p == setting["p"]
            assert setting["T"] is None or plan.within(setting["T"]).all()


def small_cover(seed, p=3):
    rng = np.random.default_rng(seed)
    covers, a = rng.random((25, 8)) < 0.25, rng.integers(1, 50, 25).astype(float)
    losses = {
        plan: a[~covers[:, plan].any(axis=1)].sum() for plan in itertools.combinations(range(8), p)
    }
    return Problem(csr_array(covers.astype(float)), a, np.arange(8), p, NONE), losses, rng


@given(seeds)
def test_any_multipliers_give_true_bounds(seed):
    problem, losses, rng = small_cover(seed)
    held = rng.permutation([lagrangian.OPEN, lagrangian.SHUT, *[lagrangian.FREE] * 6])
    allowed = {
        plan: v for plan, v in losses.items() if held.argmax() in plan and held.argmin() not in plan
    }
    for found in (
        lagrangian.lagrangian(problem, problem.a * rng.random(25), np.zeros(8), held),
        lagrangian.DualLP(problem).solve(problem, Clock(), held),
    ):
        for (plan, lost), j in itertools.product(allowed.items(), np.flatnonzero(held == 0)):
            rise = found.if_open[j] if j in plan else found.if_shut[j]
            assert found.bound + max(0, rise) <= lost


@given(seeds)
def test_the_best_multipliers_give_the_lp_bound(seed):
    problem, losses, _ = small_cover(seed)
    instance = mt.Instance(1 - problem.covers.toarray(), problem.a)
    least = instance.total - mt.lp_relaxation(instance, 0, 3).bound
    assert lagrangian.DualLP(problem).solve(problem, Clock()).bound == pytest.approx(
        least, abs=1e-5
    )
    *_, guess = lagrangian.subgradient(problem, min(losses.values()), rounds=15)
    assert least - 0.05 * instance.total <= guess.bound <= least + 1e-6


@given(seeds)
def test_swaps_keep_true_books_and_end_where_no_swap_helps(seed):
    problem, losses, rng = small_cover(seed)
    interchange = local_search.Interchange(problem)
    greedy = mt.greedy_adding(mt.Instance(1 - problem.covers.toarray(), problem.a), 0, 3)
    assert tuple(sorted(interchange.plan)) == greedy.sites
    for _ in itertools.chain(interchange.anneal([30] * 5, rng), interchange.descend(1)):
        assert interchange.objective == losses[tuple(sorted(interchange.plan))]
    near = [v for plan, v in losses.items() if len(set(plan) - set(interchange.plan)) == 1]
    assert interchange.objective <= min(near)


def test_rows_that_draw_the_same_sum_are_not_merged(monkeypatch):
    covers, a = csr_array([[1.0, 0], [0, 1], [1, 0]]), np.array([1.0, 2, 4])
    assert sorted(aggregation.aggregated(covers, a)[1]) == [2, 5]
    monkeypatch.setattr(aggregation, "_hash_keys", np.ones)
    assert sorted(aggregation.aggregated(covers, a)[1]) == [1, 2, 4]


def sparse_and_dense(instance, radius):
    bands = instance.distance_source.within(radii(instance, radius, "S"))
    assert "distances" not in vars(instance)
    return np.vstack([covers.toarray() for _, covers in bands]) == 1, instance.covers(radius)


@pytest.fixture
def _never_small(monkeypatch):
    monkeypatch.setattr(distance_sources, "SMALL", 0)
    monkeypatch.setattr(distance_sources, "BAND", 60)


@pytest.mark.usefixtures("_never_small")
@pytest.mark.parametrize("metric", ["euclidean", "haversine"])
@pytest.mark.parametrize("seed", range(12))
def test_the_tree_finds_exactly_the_pairs_of_the_matrix_even_at_ties(metric, seed):
    rng = np.random.default_rng(seed)
    scale = [(0.1, 0.1), (1e-6, 1e-6), (45, 22.5)][seed % 3]  # the last has poles and antipodes
    xy, sites = (rng.integers(-4, 5, (n, 2)) * scale for n in (40, 15))
    d = getattr(distances, metric)(xy, sites)
    for radius in (d[0, 0], np.nextafter(d[0, 1], 0), 0, math.inf, [*d[1:, 2], math.inf]):
        instance = mt.Instance.from_points(xy, [1] * 40, sites, metric)
        np.testing.assert_array_equal(*sparse_and_dense(instance, radius))


@pytest.mark.usefixtures("_never_small")
@pytest.mark.parametrize("seed", range(8))
def test_short_searches_find_exactly_the_pairs_of_the_matrix(seed):
    G, rng = nx.gnm_random_graph(20, 35, seed, directed=seed % 2), np.random.default_rng(seed)
    nx.set_edge_attributes(G, {edge: rng.integers(0, 4) / 10 for edge in G.edges}, "length")
    true = dict(nx.all_pairs_dijkstra_path_length(G, weight="length"))
    for radius in (0.3, 0, math.inf, rng.integers(0, 5, 20) / 10):
        instance = mt.Instance.from_graph(G, dict.fromkeys(G, 1), travel="from_site")
        np.testing.assert_array_equal(*sparse_and_dense(instance, radius))
    assert instance.distances.tolist() == [[true[j].get(i, math.inf) for j in G] for i in G]


def test_a_large_instance_is_solved_without_its_matrix_and_refuses_to_make_one():
    """A thousand villages in a row, each of 200 homes with a site of its own."""
    xy = np.column_stack([np.arange(200_000) // 200 * 10.0, np.arange(200_000) % 200 / 200])
    a = np.arange(200_000) // 200
    instance = mt.Instance.from_points(xy, a, xy[::100])
    plan = mt.solve(instance, S=1, p=3, progress=False)
    assert (plan.covered, plan.optimal) == (200 * (999 + 998 + 997), True)
    assert plan.assignment()["covered"].sum() == 600
    assert mt.set_cover(instance, S=1).p == 1000
    with pytest.raises(ValueError, match="200,000 nodes by 2,000 sites, which would take 3.2 GB"):
        mt.greedy_adding(instance, S=1, p=3)


def test_too_many_pairs_are_refused_with_their_size(monkeypatch):
    monkeypatch.setattr(distance_sources, "MOST_PAIRS", 10_000)
    monkeypatch.setattr(distance_sources, "BAND", 20_000)
    instance = mt.Instance.from_points(np.random.default_rng(0).random((900, 2)), [1] * 900)
    with pytest.raises(ValueError, match=r"About [\d,]+ pairs .* GB to solve. The limit is 10,000"):
        mt.solve(instance, S=0.3, p=3)


def test_a_sudden_crowd_does_not_overfill_a_band(monkeypatch):
    monkeypatch.setattr(distance_sources, "BAND", 5000)
    rng = np.random.default_rng(0)
    homes = np.vstack([100 + rng.random((3000, 2)), rng.random((1000, 2))])
    instance = mt.Instance.from_points(homes, [1] * 4000, rng.random((100, 2)))
    sizes = [covers.nnz for _, covers in instance.distance_source.within(radii(instance, 2, "S"))]
    assert (sum(sizes), max(sizes) <= 4 * 5000) == (100_000, True)


def test_a_multitude_out_of_reach_does_not_blur_the_rest(town):
    d = np.vstack([town.distances, np.full(8, np.inf)])
    assert mt.solve(mt.Instance(d, [*town.population, 1e11 + 0.5]), S=5, p=2).covered == 91


@pytest.mark.parametrize("seed", range(3))
def test_a_process_of_its_own_gives_the_same_optima(seed, monkeypatch, city):
    instance, setting = tangled(seed)
    monkeypatch.setattr(subprocess_mip, "TRIAL_ENTRIES", 0)
    monkeypatch.setattr(subprocess_mip.highs, "run_mip", None)  # so it cannot be done here
    plan = attempt(ROUTES["HiGHS in place of the tree"], instance, **setting)
    assert plan.covered == pytest.approx(by_cvxpy(instance, setting), rel=1e-12)
    assert (plan.optimal, mt.set_cover(city, S=15).p) == (True, 5)


def hard():
    """No method here proves this in minutes."""
    rng = np.random.default_rng(0)
    return mt.Instance.from_points(rng.uniform(0, 30, (2500, 2)), rng.integers(1, 101, 2500))


def test_a_seed_gives_the_same_search_again():
    solver = mclp.Solver(hard(), 1.6, None, ((), ()), strategy.Strategy(Clock()))
    problem = mclp.replace(solver._problem, p=90)

    def after_cooling(seed):
        best = Incumbent(math.inf, 1)
        list(itertools.islice(strategy.Strategy(Clock(), seed)._annealing(problem, best), 130))
        return best.objective, sorted(best.sites)

    assert after_cooling(1) == after_cooling(1) != after_cooling(2)
    stuck = local_search.Interchange(problem)
    list(stuck.descend(1))
    assert after_cooling(1)[0] < stuck.objective


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_with_no_time_for_the_lp_there_is_still_a_good_plan_and_a_true_bound(seed):
    def cut_short(*_):
        raise clock.OutOfTime

    instance, setting = tangled(seed)
    ticking = type("Ticking", (), {"monotonic": itertools.count().__next__})
    patches = [(clock, "time", ticking), (lagrangian.DualLP, "solve", cut_short)]
    plan = attempt(patches, instance, **setting, time_limit=500, progress=False)
    optimum = by_cvxpy(instance, setting)
    assert 0.97 * optimum <= plan.covered <= optimum * (1 + 1e-12) <= plan.bound * (1 + 2e-12)
    assert plan.bound < instance.total
