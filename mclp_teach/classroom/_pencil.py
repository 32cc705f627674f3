"""The pencil questions on each personal town: how to judge an answer, and the usual slips."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclp_teach.classroom.personal import Town
from mclp_teach.methods.greedy import greedy_adding
from mclp_teach.methods.inspection import inspection
from mclp_teach.methods.relaxation import lp_relaxation
from mclp_teach.methods.swaps import best_swap
from mclp_teach.solver.curves import smallest_S
from mclp_teach.solver.mclp import solve

TIE = "Is a node at a distance of exactly S covered?"
COUNT = "That is a number of nodes. The question asks for people."


@dataclass(frozen=True)
class Question:
    """`name` is the student's variable. Each slip is a wrong answer, with what to say to it."""

    name: str
    answer: Any
    hint: str
    slips: tuple[tuple[Any, str], ...] = ()


def _a1(t: Town) -> Iterator[Question]:
    town = t.instance
    to_A, from_A = town.distances[:, 0], town.distances[0]
    backwards = "Those are trips the other way. Follow the arrows in the direction of travel."
    yield Question(
        "trips_to_A",
        to_A.tolist(),
        "Start at each place and follow the arrows to A. Is there a shorter way round?",
        ((from_A.tolist(), backwards),),
    )
    yield Question(
        "N_A",
        set(town.N(t.S)["A"]),
        "N_A holds the sites that the people of A can reach. Can they reach A itself?",
        ((set(town.nodes_at(to_A <= t.S)), backwards), (set(town.sites_at(from_A < t.S)), TIE)),
    )
    yield Question(
        "covered_by_A",
        town.people(to_A <= t.S),
        "Add up the people of every place whose trip to A is at most S, with A's own.",
        (
            (town.people(to_A < t.S), TIE),
            (town.people(from_A <= t.S), backwards),
            ((to_A <= t.S).sum(), COUNT),
        ),
    )


def _a2(t: Town) -> Iterator[Question]:
    town, z = t.instance, t.score([0, 1])
    strict = set(town.sites_at(town.distances[0] < t.S))
    yield Question(
        "sites_in_A",
        set(town.N(t.S)["A"]),
        "Read along row A. Sites count from 1.",
        ((strict, TIE),),
    )
    twice = (t.score([0]) + t.score([1]), "A node is near both sites. How large can its y be?")
    hint = "Set y to 1 for each node with site 1 or site 2 in reach, and add up their people."
    yield Question("z_I", z, hint, (twice, (t.score([0, 1], t.S - 1), TIE)))
    other = "That counts the people covered. What does Problem II count?"
    yield Question("z_II", town.total - z, "What do the two objectives add up to?", ((z, other),))
    best = solve(town, t.S, 2).covered
    hint = "There are ten pairs. List the nodes that each site serves, and combine the lists."
    yield Question("best_z_II", town.total - best, hint, ((best, other),))


def _a3(t: Town) -> Iterator[Question]:
    town = t.instance
    greedy = greedy_adding(town, t.S, 2)
    first, second = greedy.steps
    stale = sorted(first.gains.values())[-2]
    yield Question("first_gain", first.gain, f"Add up the people in each site's column. {TIE}")
    recount = (stale, "That is a gain from round 1. Cross out the nodes now covered, and recount.")
    total = (greedy.covered, "That is the running total. The gain counts only the new people.")
    hint = "Count only the people whom the first site does not cover."
    yield Question("second_gain", second.gain, hint, (recount, total))
    swap = best_swap(town, t.S, greedy.sites)
    assert swap is not None
    yield Question(
        "after_swap",
        greedy.covered + swap.gain,
        "Lift out the first site, keep the second, and find its best companion.",
        ((swap.gain, "That is the improvement. Give the new plan's whole score."),),
    )


def _halves(t: Town, name: str) -> Question:
    town = t.instance
    bound = lp_relaxation(town, t.S, 2).bound
    uncapped = town.population @ town.covers(t.S).sum(axis=1) / 2
    return Question(
        name,
        bound,
        f"Each node gets a half for each site in its reach, up to 1. {TIE}",
        (
            (np.floor(bound), "Give the LP's own value, before any rounding."),
            (town.total - bound, "That is the people left out. Give the people covered."),
            (uncapped, "No node can be more than fully covered."),
        ),
    )


def _a4(t: Town) -> Iterator[Question]:
    town, result = t.instance, inspection(t.instance, t.S, 2)
    yield _halves(t, "lp_value")
    rounded = np.floor(result.relaxation.bound)
    slips = (
        (rounded, "Rounding down is valid, but one rule does better."),
        (
            rounded - town.population.min(),
            "Take that node from the whole town, not from the bound.",
        ),
    )
    hint = "The LP leaves somebody out, so every plan does. How few people can that be?"
    yield Question("ceiling", result.ceiling, hint, slips)
    assert result.previous is not None
    hint = "Add up the people in each site's column, and take the largest."
    yield Question("best_single", result.previous.covered, hint)
    hint = "Give the score of the best single site together with its best companion."
    yield Question("floor", greedy_adding(town, t.S, 2).covered, hint)


def _a5(t: Town) -> Iterator[Question]:
    yield _halves(t, "root_bound")
    opened = lp_relaxation(t.instance, t.S, 2, existing=[1]).bound
    shut = lp_relaxation(t.instance, t.S, 2, excluded=[1]).bound
    swapped = "That is the bound of the other half."
    hint = "Site 1 is open. Add its people to the best gain that is left."
    yield Question("open_bound", opened, hint, ((shut, swapped),))
    hint = "Score the three pairs that do without site 1."
    yield Question("shut_bound", shut, hint, ((opened, swapped),))


def _a6(t: Town) -> Iterator[Question]:
    town = t.instance
    free, fair = solve(town, t.S, 2).covered, solve(town, t.S, 2, t.T).covered
    yield Question("no_promise", free, f"Score the ten pairs within S, and take the best. {TIE}")
    yield Question(
        "with_promise",
        fair,
        "Strike out each pair that leaves a node beyond T. A node at exactly T is close enough.",
        (
            (free, "Does that plan have a site within T of every node?"),
            (town.total, "Everyone is within T. The score still counts the people within S."),
        ),
    )
    hint = "For each pair, find each node's nearer site, then the longest of those trips."
    yield Question("corner", smallest_S(town, 2).S, hint)


QUESTIONS: dict[str, Callable[[Town], Iterator[Question]]] = {
    "a1": _a1,
    "a2": _a2,
    "a3": _a3,
    "a4": _a4,
    "a5": _a5,
    "a6": _a6,
}
