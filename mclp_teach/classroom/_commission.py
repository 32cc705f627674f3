"""How to judge the work on a capstone brief."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mclp_teach.classroom._pencil import Question
from mclp_teach.classroom.capstone import POOR, Brief, planted_faults
from mclp_teach.datasets import georgia, georgia_table
from mclp_teach.methods.formulations import problem_I
from mclp_teach.solution import evaluate
from mclp_teach.solver.mclp import solve
from mclp_teach.support import highs_options
from mclp_teach.support.text import listing, number


def audit(brief: Brief) -> Iterator[Question]:
    repeated, misplaced, miscounted = planted_faults(brief)
    people = int(georgia_table().loc[miscounted, "population"])
    yield Question("repeated", repeated, "Give the file to mt.files.read, and read what it says.")
    yield Question("misplaced", misplaced, "Read the warnings, or draw a map.")
    yield Question(
        "miscounted",
        miscounted,
        "Take out the repeat and the total, and see by how much the rest exceed the total. An "
        "extra zero adds how many times the true figure?",
    )
    slips = ((10 * people, "That is the figure in the file."), (9 * people, "That is the excess."))
    hint = "The file holds ten times the true figure. What multiple of that figure is the excess?"
    yield Question("true_population", people, hint, slips)


def prices(brief: Brief) -> Iterator[Question]:
    state, ruled = georgia(), _optimum(brief, brief.p)
    free, more = solve(state, brief.S, brief.p, existing=brief.existing).covered, brief.p + 1
    blank_map, larger = solve(state, brief.S, brief.p).covered, _optimum(brief, more)
    today = evaluate(state, brief.S, brief.existing).covered
    yield Question("covered_today", today, "Score the existing clinics alone. S is in metres.")
    yield Question(
        "price_of_rule",
        free - ruled,
        "Subtract the optimum with the rule from the optimum without it, each with a gap of zero.",
        (
            (ruled - free, "Give the price as a number of people, 0 or more."),
            (blank_map - ruled, "Keep the existing clinics in both plans."),
        ),
    )
    yield Question(
        "one_more",
        larger - ruled,
        "Solve afresh with p + 1, still with the rule. The other new clinics may move.",
        ((larger, "That is the whole coverage. Give the gain."),),
    )


def fault_of(brief: Brief, plan: Any) -> str:
    """Return what is wrong with a plan for the brief, or "" if it is one of the best."""
    state, plan = georgia(), getattr(plan, "sites", plan)
    if isinstance(plan, str) or not np.iterable(plan):
        return "my_plan should be a list of the counties' names."
    names = [str(name) for name in plan]
    if unknown := [name for name in names if name not in state.site_ids]:
        return f"{unknown[0]!r} is not a county's name. `state.sites_at` turns columns into names."
    if missing := [name for name in brief.existing if name not in names]:
        return f"It leaves out {listing(missing)}. Hold their x at 1, and list them too."
    if len(names) != brief.p or len(set(names)) != brief.p:
        return f"It needs {brief.p} different counties, the existing ones included."
    if (poor := int(_poor()[state.columns(names)].sum())) < brief.in_poor:
        return f"The brief asks for {brief.in_poor} clinics in poor counties, and it has {poor}."
    if (covered := evaluate(state, brief.S, names).covered) < _optimum(brief, brief.p):
        return (
            f"It keeps the rules and covers {number(covered)} people, and there is a better one. "
            "Is the rule part of your model? Did you pass mip_rel_gap=0?"
        )
    return ""


def _poor() -> np.ndarray:
    return np.asarray(georgia_table()["pct_poverty"] >= POOR)


def _optimum(brief: Brief, p: int) -> float:
    import cvxpy as cp

    state = georgia()
    model = problem_I(state, brief.S, p, existing=brief.existing)
    rule = _poor().astype(float) @ model.x >= brief.in_poor
    highs_options.run(cp.Problem(model.problem.objective, [*model.problem.constraints, rule]))
    return evaluate(state, brief.S, state.sites_at(model.x.value > 0.5)).covered
