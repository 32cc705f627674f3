"""Say how a function fails: the smallest failing case, and a slip if one fits every trial."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from mclp_teach.classroom import _calls, _forms, _models, _patterns
from mclp_teach.classroom._calls import Case
from mclp_teach.classroom._cases import Example
from mclp_teach.classroom._function import Examiner, Trial


def findings(exam: Examiner, criteria: list[str]) -> list[str]:
    if words := exam.disqualified():
        return [words]
    wrong = [trial for trial in exam.trials if trial.fault]
    failing = wrong or [trial for trial in exam.trials if exam.misconduct(trial)]
    first = min(failing, key=lambda trial: (trial.example.hidden, trial.example.size))
    trial = _fresh(exam, first) if first.example.hidden else first
    if trial is None:
        lines = [f"It fails a further test, of this: {criteria[first.example.criterion]}."]
        lines += first.outcome.raised(message=False) if first.fault == "error" else []
    else:
        lines = [f"{exam.terms.name} was given", *_given(trial)]
        lines += trial.facts or [exam.misconduct(trial)]
        if printed := trial.outcome.printed.strip():
            lines.append(f"It printed: {printed[:300]}")
    slip = _slip(exam) if wrong else _bad_habit(first)
    return [*lines, _forms.SLIP + slip if slip else _patterns.shared(_record(exam))]


def _slip(exam: Examiner) -> str:
    """Name a slip only if the answer does what that slip does, on every case that was tried."""
    trials = [trial for trial in exam.trials if not trial.example.large]
    wrong = [trial for trial in trials if trial.fault]
    if {trial.fault for trial in wrong} == {"endless"}:
        return exam.terms.endless
    first = trials[0]
    if not first.fault and exam.judged(exam.attempt(first.example)).fault:
        return "It gets a case right once, and wrong later. Does it keep something between calls?"
    if exam.terms.through_relax:
        plans = [(t.referee, t.fault == "wrong" and _read(exam, t)) for t in wrong if t.referee]
        slips = {referee.review(plan) for referee, plan in plans}
        either = "" if "" in slips else "It throws away a subproblem that holds a better plan."
        return slips.pop() if len(slips) == 1 else either
    if any(trial.outcome.endless for trial in trials) or all(t.outcome.error for t in trials):
        return _models.slip(exam.terms.model, [(t.example.case, t.outcome.models) for t in trials])
    for words, results in _slips(exam):
        if all(exam.matches(trial, results(trial.example), True) for trial in trials):
            return words
    return _models.slip(exam.terms.model, [(t.example.case, t.outcome.models) for t in trials])


def _slips(exam: Examiner) -> Iterator[tuple[str, Callable[[Example], Any]]]:
    for key, words in exam.cases.slips.items():
        yield words, partial(exam.cases.result, slip=key)
    if exam.plans:
        words = "It numbers the sites from 1. They are the columns, from 0."
        yield words, lambda e: e.right and e.right.changed(lambda plan: [j + 1 for j in plan])


def _bad_habit(trial: Trial) -> str:
    if trial.referee:
        return "It splits subproblems that it could prune."
    if not trial.outcome.altered:
        return "It lets the solver stop short of the optimum."
    return f"It changes its argument {trial.outcome.altered[0]}. Change a copy."


def _read(exam: Examiner, trial: Trial) -> set[Any] | None:
    try:
        return exam.plan(trial)
    except _forms.WrongForm:
        return None


def _fresh(exam: Examiner, like: Trial) -> Trial | None:
    """Return a small new case that fails as a hidden one did, so that it need not be shown."""
    for example in exam.cases.fresh(like.example.criterion, exam.examples):
        trial = exam.judged(exam.attempt(example))
        same = trial.fault == like.fault and type(trial.outcome.error) is type(like.outcome.error)
        if same and (trial.fault or exam.misconduct(trial)):
            return trial
    return None


def _given(trial: Trial) -> list[str]:
    case: Case = trial.example.case
    return ["    relax, for the problem with"] * bool(trial.referee) + _calls.shown(case)


def _record(exam: Examiner) -> list[tuple[Case, Any, bool]]:
    return [(t.example.case, t.example.right, bool(t.fault)) for t in exam.trials]
