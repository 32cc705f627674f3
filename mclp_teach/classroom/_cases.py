"""The cases of a part, with what the right method and each slip give on them.

In solutions/ a part has its code, from which cases are drawn and results worked out. A student's
copy has only a table of the visible cases and results, so that it gives no method away.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from itertools import islice, product
from typing import Any

import numpy as np

from mclp_teach.classroom._calls import Case, prepared
from mclp_teach.classroom.draws import Draws

Draw = Callable[[Draws, int], Case]
RAISES = ...  # the result of a slip that ends in an error
LARGE = 44  # sites, which is too many to enumerate


class Plans(tuple[frozenset[int], ...]):
    """A result that may be any one of these plans."""

    @classmethod
    def of(cls, plans: Iterable[Iterable[int]]) -> "Plans":
        return cls(sorted({frozenset(map(int, plan)) for plan in plans}, key=sorted))

    def changed(self, change: Callable[[list[int]], Iterable[int]]) -> "Plans":
        return Plans.of(change(sorted(plan)) for plan in self)


def best(n_sites: int, score: Callable[[np.ndarray], float | None]) -> Plans | None:
    """Return the plans whose x, a one or a zero for each site, has the highest score but None."""
    scored = [(score(x), x) for x in np.array(list(product((0, 1), repeat=n_sites)))]
    top = max((value for value, _ in scored if value is not None), default=None)
    return None if top is None else Plans.of(np.flatnonzero(x) for v, x in scored if v == top)


@dataclass
class Example:
    criterion: int
    case: Case
    right: Any
    slips: dict[str, Any] = field(default_factory=dict)  # the results that are known
    large: bool = False
    hidden: bool = False

    @property
    def size(self) -> int:
        return sum(np.size(value) for value in self.case.values())


@dataclass
class Cases:
    """With no `method`, the `listed` examples are all that there are."""

    slips: dict[str, str]  # what to say about each
    listed: list[Example] = field(default_factory=list)
    method: Callable[..., Any] | None = None
    seed: str = ""
    costly: bool = False
    draws: dict[int, tuple[Draw, Sequence[str]]] = field(default_factory=dict)

    def add(self, criterion: int, case: Case, large: bool = False) -> None:
        self.listed.append(self._example(criterion, case, large=large))

    def add_drawn(self, criterion: int, draw: Draw, spares: Sequence[str]) -> None:
        self.draws[criterion] = draw, spares
        sizes = (1, 1, 2, 2) if self.costly else (1, 1, 1, 2, 2, 2, 3, 3)
        self.listed += self._drawn(criterion, "visible", sizes)

    def examples(self) -> list[Example]:
        """Return the visible examples, and then any hidden ones. The last criterion has most."""
        found = [_enlarged(example) if example.large else example for example in self.listed]
        for k in self.draws:
            few = [2, 3, 3, 4, 4, 5, 5, 6] if k == max(self.draws) else [2, 3, 4]
            drawn = self._drawn(k, self.seed, few if self.costly else [1, 2, 3, 4, 5, 6] * 3)
            found += [replace(example, hidden=True) for example in drawn]
        return found

    def fresh(self, criterion: int, used: list[Example]) -> Iterator[Example]:
        """Yield new examples, small ones first, that are none of the hidden ones."""
        secret = {literal(example.case) for example in used if example.hidden}
        sizes = np.repeat([1, 2, 3, 4], 12 if self.costly else 60).tolist()
        return (e for e in self._drawn(criterion, "fresh", sizes) if literal(e.case) not in secret)

    def _drawn(self, criterion: int, seed: str, sizes: Sequence[int]) -> Iterator[Example]:
        """Yield an example of each size, on which the slips that are spared do no harm."""
        (draw, spares), rng = self.draws[criterion], Draws(f"{seed} {criterion}")
        for size in sizes:
            tries = (self._example(criterion, draw(rng, size)) for _ in range(20))
            yield from islice(
                (e for e in tries if all(self.result(e, k) == e.right for k in spares)), 1
            )

    def result(self, example: Example, slip: str) -> Any:
        if self.method is None:
            return example.slips.get(slip, example.right)
        try:
            with np.errstate(all="ignore"):
                return _plain(self.method(**prepared(example.case), slip=slip))
        except Exception:
            return RAISES

    def table(self) -> Iterator[str]:
        """Yield the source of each visible example, with the slips that change its result."""
        for example in self.listed:
            results = {} if example.large else {k: self.result(example, k) for k in self.slips}
            differing = {k: v for k, v in results.items() if literal(v) != literal(example.right)}
            yield literal(
                (example.criterion, example.case, example.right, differing, example.large)
            )

    def _example(self, criterion: int, case: Case, large: bool = False) -> Example:
        assert self.method is not None
        case = {name: case[name] for name in signature(self.method).parameters if name in case}
        right = _plain(self.method(**prepared(case)))
        return Example(criterion, prepared(case), right, {}, large)


def _enlarged(example: Example) -> Example:
    """Return the example with many more sites, which are of no use to anybody."""
    case = dict(example.case)
    for name, useless in (("covers", False), ("d", 99), ("cost", 1)):
        if name in case:
            widths = [(0, 0)] * (case[name].ndim - 1) + [(0, LARGE - case[name].shape[-1])]
            case[name] = np.pad(case[name], widths, constant_values=useless)
    return Example(example.criterion, case, example.right, large=True)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def literal(value: Any) -> str:
    """Return Python that makes `value` again, given `array`, `inf`, `nan` and `part`."""
    if isinstance(value, Plans):
        return f"part.plans({literal([sorted(plan) for plan in value])})"
    if isinstance(value, np.ndarray):
        return (
            f"array({literal(value.astype(int).tolist())}, bool)"
            if value.dtype == bool
            else f"array({literal(value.tolist())})"
        )
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, set):
        return f"{{{literal(sorted(value))[1:-1]}}}" if value else "set()"
    if isinstance(value, list | tuple):
        items = ", ".join(map(literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    value = _plain(value)  # the last digits of a float may differ from one machine to another
    return (
        "..."
        if value is RAISES
        else repr(float(f"{value:.13g}") + 0 if isinstance(value, float) else value)
    )
