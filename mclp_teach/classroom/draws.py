"""Random numbers that are the same on every platform and in every version of every library.

Students' personal towns come from these, so the sequence for a seed must never change.
"""

import hashlib
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


class Draws:
    """A stream of draws, each from the SHA-256 hash of the seed and a count.

    >>> Draws("seed").integers(1, 100, 3)
    [80, 94, 69]
    """

    def __init__(self, seed: str) -> None:
        self._seed, self._count = seed, 0

    def integer(self, low: int, high: int) -> int:
        """Return a whole number from `low` to `high`, both included."""
        self._count += 1
        hashed = hashlib.sha256(f"{self._seed}/{self._count}".encode()).digest()
        return low + int.from_bytes(hashed[:8], "big") % (high - low + 1)

    def integers(self, low: int, high: int, count: int) -> list[int]:
        return [self.integer(low, high) for _ in range(count)]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.integer(0, len(left) - 1)) for _ in items]


def samples(seed: str, count: int, nodes: int = 14, sites: int = 8) -> list[dict[str, Any]]:
    """Return problems for hidden tests: `d`, `a`, `cost`, `S` per node, and `covers`.

    Distances are small whole numbers, so ties with S are common, and a few are infinite.
    """
    draws, problems = Draws(seed), []
    for _ in range(count):
        d = np.array([draws.integers(1, 13, sites) for _ in range(nodes)], dtype=float)
        d[d == 13] = np.inf
        S = np.array(draws.integers(2, 5, nodes))
        a, cost = np.array(draws.integers(1, 400, nodes)), np.array(draws.integers(2, 9, sites))
        problems.append({"d": d, "a": a, "cost": cost, "S": S, "covers": d <= S[:, None]})
    return problems


def problem(rng: Draws, size: int) -> dict[str, np.ndarray]:
    """Return a small problem to make cases from. At a size of 1 it fits a pencil.

    It has `d`, `a`, `cost`, `S` for each node, `covers`, and `apart`: a coverage matrix in which
    no two sites share a node.
    """
    n, m = rng.integer(size + 1, size + 2 + size // 2), min(8, rng.integer(size + 1, size + 2))
    d = np.array([rng.integers(1, 9, m) for _ in range(n)])
    numbers = {"a": rng.integers(1, 9 if size < 5 else 400, n), "cost": rng.integers(1, 5, m)}
    found = {name: np.array(v) for name, v in (numbers | {"S": rng.integers(2, 6, n)}).items()}
    apart = np.eye(m, dtype=bool)[rng.integers(0, m - 1, n)]
    return found | {"d": d, "covers": d <= (4 if size < 4 else 3), "apart": apart}
