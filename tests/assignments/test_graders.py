"""Right answers earn everything and wrong ones do not, each part on its own."""

import re

import numpy as np
import pytest
from answers import RIGHT, WRONG
from sheets import FUNCTIONS, PARTS, changed, mark, prepared, scheme_of, sources, verdict

from mclp_teach.classroom import scheme
from mclp_teach.classroom._cases import RAISES, Plans, literal
from mclp_teach.classroom._forms import agrees

each_part = pytest.mark.parametrize(("name", "part"), PARTS)
each_function = pytest.mark.parametrize(("name", "part"), FUNCTIONS)


def stated(name, part, hidden=True):
    return scheme.read(scheme_of(name, part, hidden), {"STUDENT_ID": ""})


@each_part
@pytest.mark.parametrize("hidden", [True, False])
def test_the_solution_passes_with_no_other_part_done(name, part, hidden):
    found = verdict(name, part, sources("solutions", name)[part], hidden)
    assert found.passed, found.report
    assert f", {found.points:g} points)" in sources("solutions", name)[f"{part}-task"]


@each_part
@pytest.mark.parametrize("emptied", [False, True])
def test_a_blank_is_not_attempted_and_earns_nothing(name, part, emptied):
    found = verdict(name, part, "" if emptied else sources("exercises", name)[part], hidden=False)
    assert (found.points, "\nNot attempted" in found.report) == (0, True)


@each_part
def test_the_task_states_the_criteria_and_their_shares(name, part):
    task, criteria = sources("solutions", name)[f"{part}-task"], stated(name, part).criteria
    assert 2 <= len(criteria) <= 4
    if rows := re.findall(r"^\| ([\d.]+) \| (.+) \|$", task, re.MULTILINE):
        assert rows == [(f"{c.points:g}", c.text) for c in criteria]
    else:  # a share for each value
        assert all(
            f"`{c.text}`" in task and f" {c.points:g} " in task.splitlines()[-1] for c in criteria
        )


@pytest.mark.parametrize(("name", "part"), [key for key in PARTS if key[1] != "pencil"])
def test_another_right_answer_passes(name, part):
    found = verdict(name, part, RIGHT[name, part])
    assert found.passed, found.report


@each_part
def test_three_or_more_wrong_answers_are_tried(name, part):
    assert len(WRONG[name, part]) >= 3


@pytest.mark.parametrize(("name", "part", "slip"), [(*k, s) for k in WRONG for s in WRONG[k]])
def test_a_wrong_answer_is_caught_by_the_visible_checks(name, part, slip):
    found = verdict(name, part, changed(name, part, WRONG[name, part][slip]), hidden=False)
    assert not found.passed
    if slip in ("the library", "enumeration", "unmended"):
        assert found.points == 0
    assert ("calls mclp_teach" in found.report) == (slip == "the library")


@pytest.mark.parametrize("name", sorted({name for name, part in FUNCTIONS if part == "fault"}))
def test_the_faulty_code_that_was_handed_out_earns_nothing(name):
    names = prepared(name, "fault", "")
    faulty = re.match(r"def (\w+)", sources("solutions", name)["fault-given"])[1]
    names[stated(name, "fault")._terms.name] = names[faulty]
    found = mark(name, "fault", names, hidden=False)
    assert (found.points, bool(re.search(r"as (his|hers|theirs) does", found.slip))) == (0, True)


def admits(expected, result):
    """Say whether one result, or one plan, is as expected."""
    if isinstance(expected, Plans) or isinstance(result, frozenset):
        return isinstance(expected, Plans) and result in expected
    return result is expected if RAISES in (result, expected) else agrees(result, expected)


def choices(result):
    return result if isinstance(result, Plans) else [result]


@each_function
def test_no_constant_meets_any_criterion(name, part):
    visible = stated(name, part, hidden=False)
    for k in range(len(visible.criteria)):
        first, *others = [e.right for e in visible._cases.listed if e.criterion == k]
        assert not any(all(admits(other, one) for other in others) for one in choices(first))


@each_function
def test_each_slip_shows_on_the_visible_cases_and_is_never_taken_for_an_earlier_one(name, part):
    cases = stated(name, part)._cases
    examples = [example for example in cases.listed if not example.large]
    results = {key: [cases.result(e, key) for e in examples] for key in cases.slips}
    results = {None: [e.right for e in examples]} | results

    def within(later, earlier):
        pairs = zip(results[later], results[earlier], strict=True)
        return all(admits(wide, one) for narrow, wide in pairs for one in choices(narrow))

    keys = list(results)
    confused = [
        (later, earlier)
        for k, later in enumerate(keys)
        for earlier in keys[:k]
        if cases.slips.get(earlier) != cases.slips[later] and within(later, earlier)
    ]
    assert confused == []
    assert [key for key in keys if all(result is RAISES for result in results[key])] == []


@each_function
def test_the_table_in_a_students_copy_is_what_the_scheme_gives(name, part):
    full, table = stated(name, part)._cases, stated(name, part, hidden=False)._cases
    assert table.method is None
    for ours, theirs in zip(full.listed, table.listed, strict=True):
        assert literal((ours.case, ours.right)) == literal((theirs.case, theirs.right))
        for key in () if ours.large else full.slips:
            assert literal(full.result(ours, key)) == literal(table.result(theirs, key))


@each_function
def test_an_answer_that_knows_only_the_visible_cases_fails_and_is_shown_a_fresh_one(name, part):
    test = stated(name, part)
    names = prepared(name, part, sources("solutions", name)[part])
    honest, known, learning = names[test._terms.name], set(), True

    def parrot(*arguments):
        result = honest(*arguments)  # so that it is not caught merely for leaving CVXPY unused
        seen = repr(arguments[0]([], []) if callable(arguments[0]) else arguments)
        known.update([seen] * learning)
        return result if seen in known else [1 / 0]

    names[test._terms.name] = parrot
    assert mark(name, part, names, hidden=False).passed
    learning = False
    found = mark(name, part, names)
    assert not found.passed
    assert "was given" in found.report
    for example in (example for example in test._cases.examples() if example.hidden):
        values = [
            np.asarray(v, int if k == "covers" else None).tolist()
            if isinstance(v, np.ndarray)
            else v
            for k, v in example.case.items()
        ]
        assert not all(f" = {value}\n" in found.report for value in values)
