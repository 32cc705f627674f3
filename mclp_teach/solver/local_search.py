"""Local search: greedy adding, fast interchange and annealing, with every gain kept up to date."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import csr_array

from mclp_teach.distance_sources import MOST_GB
from mclp_teach.solver.presolve import NONE, Problem


class Interchange:
    """A plan with p slots, which knows the effect of every possible swap.

    Opening site j gains `gain[j]`. Emptying slot k loses `loss[k]`, of which site j would win
    back `extra[k, j]`. A move changes these only through the nodes of the sites that it moves.
    """

    def __init__(self, problem: Problem, start: np.ndarray = NONE) -> None:
        p = problem.p
        if (gb := 24 * p * len(problem.sites) / 1e9) > MOST_GB:
            raise ValueError(
                f"Weighing every swap of {p:,} facilities among {len(problem.sites):,} sites would "
                f"take {gb:,.1f} GB, and the limit is {MOST_GB}. Use fewer sites."
            )
        self.problem, self.plan = problem, np.full(p, -1)
        self.objective = problem.offset + float(problem.a.sum())
        self._gain = problem.by_site @ problem.a
        self._loss, self._extra = np.zeros(p), np.zeros((p, len(problem.sites)))
        self._count = np.zeros(len(problem.a), dtype=int)
        self._slot_sum = np.zeros(len(problem.a), dtype=int)  # for a node covered once, its slot
        for k in range(p):  # slots that `start` does not fill are filled greedily
            gain = self._gain.copy()
            gain[self.plan[:k]] = -np.inf
            self._change(k, start[k] if k < len(start) else int(gain.argmax()), +1)

    def swap(self, k: int, j: int) -> None:
        self._change(k, self.plan[k], -1)
        self._change(k, j, +1)

    def descend(self, step: float) -> Iterator[None]:
        """Make the best swap until none saves `step`, pausing after each."""
        for _ in range(20 * len(self.plan)):  # bounded, in case round-off leads in a circle
            saved = self._extra + self._gain - self._loss[:, None]
            saved[:, self.plan] = -np.inf
            k, j = divmod(int(saved.argmax()), saved.shape[1])
            if saved[k, j] < step:
                return
            self.swap(k, j)
            yield

    def anneal(self, temperatures: Iterable[float], rng: np.random.Generator) -> Iterator[None]:
        """Choose each slot's site afresh at each temperature, pausing after each round.

        A site that covers `temperature` fewer people than another is chosen 1/e times as often.
        So a plan can get worse, and leave a local optimum.
        """
        for temperature in temperatures:
            for k in rng.permutation(len(self.plan)).tolist():
                value = self._gain + self._extra[k]
                least = max(self._loss[k] - 10 * temperature, temperature / 1e3)
                if len(candidates := np.flatnonzero(value >= least)):
                    noise = temperature * rng.gumbel(size=len(candidates))
                    j = candidates[(value[candidates] + noise).argmax()]
                    if j not in self.plan:
                        self.swap(k, j)
            yield

    def _change(self, k: int, j: int, sign: int) -> None:
        """Put site j into slot k, or with a sign of -1 take it out."""
        by_site, a, m = self.problem.by_site, self.problem.a, len(self._gain)
        nodes = by_site.indices[by_site.indptr[j] : by_site.indptr[j + 1]]
        if sign < 0:
            self._count[nodes] -= 1
            self._slot_sum[nodes] -= k
        alone, shared = (nodes[self._count[nodes] == others] for others in (0, 1))

        sites, sizes = _rows(self.problem.covers, alone)  # these depend on slot k, or did
        reach = sign * np.bincount(sites, np.repeat(a[alone], sizes), m)
        self._gain -= reach
        self._extra[k] += reach
        self._loss[k] += sign * a[alone].sum()
        self.objective -= sign * a[alone].sum()

        sites, sizes = _rows(self.problem.covers, shared)  # these depended on another, or now do
        slots = self._slot_sum[shared]
        cells = np.repeat(slots * m, sizes) + sites
        np.add.at(self._extra.reshape(-1), cells, np.repeat(-sign * a[shared], sizes))
        np.add.at(self._loss, slots, -sign * a[shared])
        if sign > 0:
            self._count[nodes] += 1
            self._slot_sum[nodes] += k
            self.plan[k] = j


def _rows(matrix: csr_array, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the columns in these rows, end to end, and how many each has. Slicing is slower."""
    first, sizes = matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows]
    ends = sizes.cumsum()
    positions = np.repeat(first - ends + sizes, sizes) + np.arange(ends[-1] if len(ends) else 0)
    return matrix.indices[positions], sizes
