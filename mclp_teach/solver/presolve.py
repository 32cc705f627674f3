"""A covering problem, and the reductions that shrink it: fixing sites, and dominance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from mclp_teach.solver import aggregation

NONE = np.array([], dtype=int)


@dataclass(frozen=True, eq=False)
class Problem:
    """Row i of `covers` is a set N_i, which costs `a[i]` unless one of its sites is open.

    `sites` holds the instance's column for each column here, and up to `p` of them may open. The
    instance's columns `opened` are open besides, and `offset` is the objective's constant term.
    """

    covers: csr_array
    a: np.ndarray
    sites: np.ndarray
    p: int
    opened: np.ndarray
    offset: float = 0

    @classmethod
    def holding(
        cls, covers: csr_array, a: np.ndarray, opened: Sequence[int], shut: Sequence[int]
    ) -> "Problem":
        """Return the problem with these sites held open and shut, and as yet no limit on p."""
        every = np.arange(covers.shape[1])
        whole = cls(covers, a, every, len(every), NONE)
        return whole.restricted(np.array(opened, dtype=int), np.delete(every, [*opened, *shut]))

    @cached_property
    def by_site(self) -> csr_array:
        """The transpose: a row of nodes for each site."""
        return csr_array(self.covers.T)

    def uncovered(self, plan: np.ndarray) -> np.ndarray:
        """Return, for each row, whether the plan leaves it uncovered."""
        x = np.zeros(len(self.sites))
        x[plan] = 1
        return np.asarray(self.covers @ x == 0)

    def objective(self, plan: np.ndarray) -> float:
        return self.offset + float(self.a[self.uncovered(plan)].sum())

    def in_instance(self, plan: np.ndarray) -> np.ndarray:
        """Return the instance's columns for every site that is open with this plan."""
        return np.concatenate([self.opened, self.sites[plan]])

    def restricted(self, opened: np.ndarray, free: np.ndarray) -> "Problem":
        """Return what is left to decide among the `free` columns, once some others are `opened`."""
        covers, a = self.covers, self.a
        if len(opened):
            waiting = self.uncovered(opened)
            covers, a = covers[waiting], a[waiting]
        if len(free) < len(self.sites):
            covers, a = aggregation.aggregated(covers[:, free], a)
        coverable = np.diff(covers.indptr) > 0
        return replace(
            self,
            covers=covers if coverable.all() else covers[coverable],
            a=a[coverable],
            sites=self.sites[free],
            p=self.p - len(opened),
            opened=self.in_instance(opened),
            offset=self.offset + math.fsum(a[~coverable]),
        )

    def undominated(self) -> "Problem":
        """Return the problem without any site whose nodes one other site covers too."""
        size = np.diff(self.by_site.indptr)
        shared = (self.by_site @ self.covers).tocoo()
        j, k = shared.coords
        dominated = (shared.data == size[j]) & (
            (size[k] > size[j]) | (k < j)
        )  # of twins, the later
        return self.restricted(NONE, np.setdiff1d(np.flatnonzero(size), j[dominated]))
