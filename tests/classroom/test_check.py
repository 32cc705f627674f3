import sys

import cvxpy as cp
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mclp_teach as mt
from mclp_teach.classroom import check

CASE = {"covers": np.eye(3), "a": [5, 1, 5], "p": 2}


def message(checker, function, **keywords):
    with pytest.raises(check.CheckFailed) as caught:
        checker(function, **keywords)
    return str(caught.value)


@pytest.mark.parametrize(
    "answer",
    [
        [2, 0],
        {0, 2},
        (np.int64(0), np.int32(2)),
        np.array([0.0, 1.9999999]),
        range(0, 3, 2),
        {"site 0", "2"},
        iter([0, 2]),
        np.where([1, 0, 1]),
        pd.Index([0, 2]),
        [True, False, True],
        np.array([0.9999999, 1e-9, 1]),
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_a_plan_in_any_fair_form(answer):
    assert check.plan(lambda *_: answer, **CASE) is None


def test_any_of_several_tied_plans():
    for site in (0, 2):
        assert check.plan(lambda *_, site=site: [site], **CASE | {"p": 1}) is None


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "with a return?"),
        (10, "should be a list or a set, and it is 10, of type int"),
        (cp.Variable(3), ".value holds the numbers"),
        ([0.5, 0.5, 1], "only whole numbers"),
        ([2, 2], "names something twice"),
        ([0, 3], "the columns, 0 to 2"),
        ([0], "opens 1 site, and should open 2"),
        ([0, 1], "covers 6 people, and there is a better one"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_wrong_plan_goes_from_type_to_size_to_value(answer, words):
    assert words in message(check.plan, lambda *_: answer, **CASE)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("12", "should be a list"),
        ([[1], [2]], "has 2 entries, and should have 1.\nTransposed?"),
        (
            [[1, np.nan]],
            "The result[0][1] is nan, which is not right.\nThe whole of it is [[1, nan]].\nA hint.",
        ),
        ([[False, 2]], "The result[0][0] is False"),
    ],
)
def test_a_wrong_result_goes_from_type_to_size_to_value(answer, words):
    help_ = {"hint": "A hint.", "slips": [([[1], [2]], "Transposed?")]}
    said = message(check.returns, lambda d: answer, d=[[7]], equals=[[1, 2]], **help_)
    assert "d = [[7]]" in said
    assert words in said


def test_an_endless_loop_is_stopped_even_if_it_calls_nothing():
    def stuck(a):
        while a is not None:
            pass

    tracer = sys.gettrace()
    assert message(check.ends, stuck, a=[1], hint="A hint.").endswith("was stopped.\nA hint.")
    assert sys.gettrace() is tracer


def test_the_lines_of_a_package_do_not_count_against_the_student():
    assert check.ends(lambda n: nx.is_connected(nx.path_graph(n)), n=50_000) is None


def test_a_heuristic_can_be_held_to_its_sites():
    for answer in ([0, 1], [1, 1, 0]):
        assert check.plan(lambda *_, answer=answer: answer, **CASE, standard={0, 1}) is None
    said = message(check.plan, lambda *_: [1, 2], **CASE, standard={0, 1})  # the same score
    assert "not where this method ends" in said


def test_an_error_names_the_students_own_line():
    def mine(a):
        return a[5]

    said = message(check.returns, mine, a=[1], equals=1)
    assert "IndexError" in said
    assert "return a[5]" in said


def test_hiding_a_call_to_the_library_does_not_help():
    def sly(covers, a, p):
        return list(map(mt.greedy_adding, [mt.Instance(~covers, a)], [0], [p]))[0].sites

    assert "calls mclp_teach" in message(check.plan, sly, **CASE)


def test_an_answer_that_looks_for_a_missing_package_is_not_said_to_call_the_library():
    def total(a):
        try:
            import a_package_that_is_not_installed  # noqa: F401
        except ImportError:
            return a.sum()

    assert check.returns(total, a=[3, 4], equals=7) is None
