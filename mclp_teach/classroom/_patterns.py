"""When no known slip fits, say what the failing cases have that the others lack."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mclp_teach.classroom._calls import Case
from mclp_teach.classroom._cases import Plans


def shared(record: list[tuple[Case, Any, bool]]) -> str:
    """Each entry has a case, its right result, and whether the answer failed on it."""
    failed, passed = (
        [list(_traits(case, right)) for case, right, fault in record if fault == wanted]
        for wanted in (True, False)
    )
    for trait in failed[0] if len(failed) > 1 and len(passed) > 2 else ():
        if all(trait in case for case in failed) and not any(trait in case for case in passed):
            return f"Of the cases tried, it fails just those in which {trait}."
    return ""


def _traits(case: Case, right: Any) -> Iterator[str]:
    for name, value in case.items():
        if np.size(value) == 0:
            yield f"{name} is empty"
        elif np.ndim(value) == 0 and value == 0:
            yield f"{name} is 0"
        if isinstance(value, np.ndarray) and value.dtype == float:
            if np.isinf(value).any():
                yield f"{name} holds np.inf"
            if (value != value.round()).any():
                yield f"{name} holds a fraction"
    if right is None:
        yield "the result should be None"
    if isinstance(right, Plans) and frozenset() in right:
        yield "the plan with no sites is right"
    if "covers" in case and not case["covers"].any(axis=1).all():
        yield "some node has no site in reach"
    if "plan" in case and len(case["plan"]) in (len(case.get("locked", ())), _sites(case)):
        yield "no facility can move" if "locked" in case else "every site is open"


def _sites(case: Case) -> int:
    return int(np.shape(case.get("covers", case.get("d", [])))[-1])
