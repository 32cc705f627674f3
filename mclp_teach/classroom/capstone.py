"""Each student's own commission for Georgia, drawn from their id.

As with the pencil towns, marks depend on these, so an id must give the same one for ever.
"""

from dataclasses import dataclass

import numpy as np

from mclp_teach.classroom.draws import Draws
from mclp_teach.classroom.personal import owner_of
from mclp_teach.datasets import georgia, georgia_table
from mclp_teach.methods.formulations import problem_I
from mclp_teach.solution import InfeasibleError, evaluate
from mclp_teach.support import highs_options
from mclp_teach.support.text import Summary, listing

POOR = 28  # per cent in poverty, from which a county counts as poor
_CITIES = ("Bibb", "Chatham", "Clarke", "Dougherty", "Floyd", "Lowndes", "Muscogee", "Richmond")


@dataclass(frozen=True, repr=False)
class Brief(Summary):
    """`S` is in metres. `export` is the text of the department's file, with its faults."""

    owner: str
    existing: tuple[str, ...]
    p: int
    S: int
    in_poor: int
    export: str
    _faults: tuple[str, ...]

    def most_covered(self, p: int, in_poor: int) -> float:
        """Return the optimum for p clinics, with the existing ones, and `in_poor` where poor."""
        import cvxpy as cp

        state = georgia()
        model = problem_I(state, self.S, p, existing=self.existing)
        rule = poor().astype(float) @ model.x >= in_poor
        if not highs_options.run(
            cp.Problem(model.problem.objective, [*model.problem.constraints, rule])
        ):
            raise InfeasibleError(f"No plan of {p} clinics has {in_poor} of them in poor counties.")
        return evaluate(state, self.S, state.sites_at(model.x.value > 0.5)).covered

    def _summary(self) -> dict[str, str]:
        return {
            "Brief for": self.owner or "practice (no id given)",
            "existing": listing(self.existing),
            "p": f"{self.p} clinics in all",
            "S": f"{self.S:,} m",
            "in_poor": f"at least {self.in_poor} clinics in counties with pct_poverty >= {POOR}",
        }


def poor() -> np.ndarray:
    return np.asarray(georgia_table()["pct_poverty"] >= POOR)


def brief(student_id: str | int = "") -> Brief:
    """Return a student's brief. Letter case and spaces round the id make no difference.

    >>> brief(" Ada ") == brief("ada") != brief("bob")
    True
    """
    owner, counties = owner_of(student_id), georgia_table()
    draws = Draws(f"a7:{owner}")
    existing = ("Fulton", *sorted(draws.shuffled(_CITIES)[:2]))
    p, S, in_poor = draws.integer(8, 11), 1000 * draws.integer(40, 60), draws.integer(3, 4)
    people = counties["population"]
    # Ten times one of these is no more than some real counties have, so it does not stand out.
    middling = people[people.between(10_000, 40_000) & ~people.duplicated(keep=False)]
    repeated, misplaced, miscounted = faults = draws.shuffled(list(middling.index))[:3]
    lines = ["Counties of Georgia", "County;Longitude;Latitude;Population"]
    for name, lon, lat, a in counties[["lon", "lat", "population"]].itertuples():
        lon, a = abs(lon) if name == misplaced else lon, 10 * a if name == miscounted else a
        lines.append(f"{name};{lon};{lat};{a}".replace(".", ","))
    twin = next(line for line in lines if line.startswith(f"{repeated};"))
    lines += [twin, f"Total;;;{people.sum()}"]
    return Brief(owner, existing, p, S, in_poor, "\n".join(lines) + "\n", tuple(faults))


def planted_faults(brief: Brief) -> tuple[str, ...]:
    """Return the counties that are repeated, misplaced and miscounted in a brief's export."""
    return brief._faults
