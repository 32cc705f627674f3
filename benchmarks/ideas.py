"""What each idea in `solve` is worth: the time with everything, and with that one switched off."""

import math
import time
from contextlib import ExitStack
from unittest.mock import patch

from instances import real, uniform

import mclp_teach as mt
from mclp_teach.solver import aggregation, curves, lagrangian, mclp, strategy

LIMIT = 30  # seconds


def unaggregated(covers, a):
    return covers, a


class Cold(strategy.Strategy):
    def run(self, *arguments):
        self._dual = None
        super().run(*arguments)


WITHOUT = {
    "Nothing": [],
    "Aggregation": [(aggregation, "aggregated", unaggregated)],
    "Dominated sites": [(mclp, "_MANY_SITES", 10**9)],
    "Reduced-cost fixing": [(lagrangian.Lagrangian, "fixed", lambda lp, cutoff: lp.held.copy())],
    "Our own tree": [(strategy, "_MOST_LPS", 0)],
    "A warm LP along the curve": [(curves, "Strategy", Cold)],
}


def main() -> None:
    points = [mt.Instance.from_points(*uniform(100_000, seed)) for seed in range(3)]
    york, barbara, porto = real("york"), real("santa_barbara"), real("porto_alegre")
    porto = mt.Instance(porto.distances, porto.population)
    quietly = {"time_limit": LIMIT, "progress": False}
    listed = york.sites_where("grade=I")
    work = {
        "Uniform, 100,000, 3 seeds": lambda: [mt.solve(i, 4, 10, **quietly) for i in points],
        "York": lambda: [mt.solve(york, 100, 91, existing=listed, **quietly)],
        "Santa Barbara": lambda: [mt.solve(barbara, 800, 50, **quietly)],
        "Porto Alegre, p = 1 to 12": lambda: mt.coverage_curve(porto, 1000, 12) is None or [],
    }
    times = {(idea, name): [] for idea in WITHOUT for name in work}
    for _ in range(5):  # in turn, so that a slow spell of the machine falls on all alike
        for (idea, name), found in times.items():
            if sum(found) < 8:
                with ExitStack() as stack:
                    for change in WITHOUT[idea]:
                        stack.enter_context(patch.object(*change))
                    began = time.perf_counter()
                    proven = all(plan.optimal for plan in work[name]())
                    found.append(time.perf_counter() - began if proven else math.inf)
    print("| Without | " + " | ".join(work) + " |")
    for idea in WITHOUT:
        best = (min(times[idea, name]) for name in work)
        cells = (f"{t:.3g} s" if math.isfinite(t) else "unproven" for t in best)
        print(f"| {idea} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
