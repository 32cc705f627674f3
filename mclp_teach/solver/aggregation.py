"""Exact aggregation: demand nodes with the same coverage set become one, a band at a time."""

from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array, vstack

from mclp_teach import distance_sources
from mclp_teach.instance import Instance
from mclp_teach.solver.clock import Clock, OutOfTime


def coverage_sets(
    instance: Instance, radius: np.ndarray, weights: np.ndarray | int, clock: Clock
) -> tuple[csr_array, np.ndarray, bool]:
    """Return the distinct sets, their total weights, and whether there was time for every node."""
    n, m = instance.distance_source.shape
    parts: list[tuple[csr_array, np.ndarray]] = []
    seen, pairs, join_at = 0, 0, distance_sources.BAND
    clock.status = lambda: f"found the sites in reach of {seen:,} of {n:,} nodes"
    for rows, covers in instance.distance_source.within(radius):
        a = np.broadcast_to(weights, n)[rows].astype(float)
        seen += len(a)
        if a.any():
            parts.append(aggregated(covers, a) if a.all() else aggregated(covers[a > 0], a[a > 0]))
            pairs += parts[-1][0].nnz
        if pairs > join_at:  # bands repeat each other's sets
            parts = [_joined(parts, m)]
            pairs = parts[0][0].nnz
            distance_sources.refuse_too_many(pairs, seen / n)
            join_at = min(2 * pairs, distance_sources.MOST_PAIRS) + distance_sources.BAND
        try:
            clock.check()
        except OutOfTime:
            break
    return *_joined(parts, m), seen == n


def aggregated(covers: csr_array, a: np.ndarray) -> tuple[csr_array, np.ndarray]:
    """Return each distinct row once, with the total of the nodes that have it."""
    covers.sort_indices()
    # Give each site a random number. Equal rows then have equal sums, and sums are easy to sort.
    hashes = covers @ _hash_keys(covers.shape[1])
    _, first, group = np.unique(hashes, return_index=True, return_inverse=True)
    if len(first) == len(a):
        return covers, a
    distinct = covers[first]
    again = distinct[group]
    if not all(map(np.array_equal, (again.indptr, again.indices), (covers.indptr, covers.indices))):
        return covers, a  # two different rows have the same hash, which is very rare
    return distinct, np.bincount(group, a, len(first))


@lru_cache(maxsize=8)
def _hash_keys(count: int) -> np.ndarray:
    return np.random.default_rng(0).random(count)


def _joined(parts: list[tuple[csr_array, np.ndarray]], m: int) -> tuple[csr_array, np.ndarray]:
    if len(parts) < 2:
        return parts[0] if parts else (csr_array((0, m)), np.zeros(0))
    covers, weights = zip(*parts, strict=True)
    return aggregated(csr_array(vstack(covers, format="csr")), np.concatenate(weights))
