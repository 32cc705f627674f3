import math

import pytest
from hypothesis import given, settings
from oracle import cases

import mclp_teach as mt


@given(cases)
@settings(max_examples=30)
def test_the_coverage_curve_matches_enumeration(case):
    last = len(case.sites)
    optima = {p: case.optimum(p, case.T) for p in range(1, last + 1)}
    expected = {p: value for p, value in optima.items() if value is not None}
    if expected:
        curve = mt.coverage_curve(case.instance, case.S, last, case.T)
        assert curve["covered"].to_dict() == pytest.approx(expected, rel=1e-12, abs=0)
    else:
        with pytest.raises(mt.InfeasibleError):
            mt.coverage_curve(case.instance, case.S, last, case.T)


def test_a_curve_can_start_from_existing_sites(town):
    curve = mt.coverage_curve(town, S=5, existing=["C", "G"])
    assert curve["covered"].to_dict() == {2: 76, 3: 92, 4: 100}


def test_curves_span_the_range_that_matters():
    islands = mt.Instance([[1, 4, math.inf], [4, 1, math.inf], [math.inf, math.inf, 2]], [3, 2, 1])
    assert mt.coverage_curve(islands, S=1)["covered"].to_dict() == {1: 3, 2: 5}
    assert mt.set_cover_curve(islands)["S"].to_dict() == {2: 4, 3: 2}
    with pytest.raises(mt.InfeasibleError, match="would do is 2"):
        mt.set_cover_curve(islands, max_p=1)
    with pytest.raises(ValueError, match="max_p = 4 is out of range"):
        mt.coverage_curve(islands, S=1, max_p=4)
