"""Turn what users pass in into clean values, or say what is wrong with it."""

from collections import Counter
from collections.abc import Hashable, Iterable, KeysView, Mapping, Sequence, Set
from numbers import Real
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np
import pandas as pd

from mclp_teach.support.text import listing

Ids = tuple[Hashable, ...]
V_co = TypeVar("V_co", covariant=True)


@runtime_checkable
class ById(Protocol[V_co]):
    """Values that come with their ids, as in a dict or a pandas Series."""

    def keys(self) -> Iterable[Hashable]: ...
    def items(self) -> Iterable[tuple[Hashable, V_co]]: ...


def read_only(array: np.ndarray) -> np.ndarray:
    array.setflags(write=False)
    return array


def is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def numbers(values: Any, name: str) -> np.ndarray:
    """Return a copy as floats, which neither the caller nor anyone else can change."""
    try:
        return read_only(np.array(values, dtype=float))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must hold numbers only, in rows of equal length ({error})."
        ) from None


def ids(values: Any, name: str) -> Ids:
    """Return distinct ids as a tuple, with NumPy scalars turned into plain Python values."""
    if hasattr(values, "sites"):
        raise ValueError(f"{name} must be a list of ids, not a whole plan. Pass its .sites.")
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"{name} must be a list of ids, not {values!r}. Write [{values!r}].")
    plain = tuple(v.item() if isinstance(v, np.generic) else v for v in values)
    try:
        repeated = [v for v, count in Counter(plain).items() if count > 1]
    except TypeError:
        raise ValueError(f"{name} must be a flat list of ids, such as numbers or text.") from None
    if repeated:
        raise ValueError(f"{name} has repeated ids: {listing(repeated)}. List each id once.")
    return plain


def axis_ids(values: Any, name: str, count: int, axis: str) -> Sequence[Hashable]:
    """Return one id for each row or column of the distance matrix: 0, 1, ... by default."""
    counted = (
        values is None or isinstance(values, pd.RangeIndex) and values.equals(pd.RangeIndex(count))
    )
    if counted and count > 100_000:
        return range(count)  # as a tuple, millions of ids would outweigh the data
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise ValueError(f"{name} is a set, which has no order. Give a list.")
    labels = ids(range(count) if values is None else values, name)
    if len(labels) != count:
        raise ValueError(
            f"{name} has {len(labels)} ids, but distances has {count} {axis}. "
            "Rows are demand nodes and columns are sites."
        )
    return labels


def own_ids(own: Any, given: Iterable[Hashable] | None, name: str) -> Iterable[Hashable]:
    """Return the ids for data that has its `own`, refusing to put a label on the wrong row."""
    if given is None:
        return own
    wanted = ids(given, name)
    if set(wanted) == set(own) and wanted != tuple(own):
        raise ValueError(
            f"{name} lists the labels of the data in another order. "
            "Leave it out, or reorder the data first."
        )
    return wanted


def point_ids(xy: Any, given: Iterable[Hashable] | None, name: str) -> Iterable[Hashable] | None:
    """Return the ids for some points, which a dict or a DataFrame may bring with it."""
    if isinstance(xy, pd.DataFrame) and (given is None or not isinstance(xy.index, pd.RangeIndex)):
        return own_ids(xy.index, given, name)
    return own_ids(list(xy), given, name) if isinstance(xy, Mapping) else given


def points(values: Any, name: str, lon_lat: bool = False) -> np.ndarray:
    values = list(values.values()) if isinstance(values, Mapping) else values
    xy = numbers(values, f"{name}, a list of (x, y) points,")
    if xy.ndim != 2 or xy.shape[1] != 2:
        raise ValueError(f"{name} has shape {xy.shape}. Give one (x, y) pair for each point.")
    if not np.isfinite(xy).all():
        row = np.argwhere(~np.isfinite(xy))[0, 0]
        raise ValueError(f"{name} has a NaN or infinite coordinate in row {row} (from 0).")
    for row, column in np.argwhere(np.abs(xy) > (360, 90)) if lon_lat else ():
        raise ValueError(
            f"{name} has {('longitude', 'latitude')[column]} {xy[row, column]:g} in row "
            f"{row} (from 0), which is out of range. Give degrees, longitude first."
        )
    return xy


def population(values: Any, nodes: Sequence[Hashable]) -> np.ndarray:
    """Return the people at each node: as integers, if they are all whole."""
    a = per_node(values, "population", nodes)
    if np.isinf(a).any():
        raise ValueError(f"population is infinite at demand node {nodes[int(a.argmax())]}.")
    return read_only(a.astype(np.int64)) if (a == a.round()).all() and a.sum() < 2**53 else a


def per_node(values: Any, name: str, nodes: Sequence[Hashable]) -> np.ndarray:
    """Return one number of 0 or more for each node. Labelled values are matched by id."""
    # A column straight from a table carries row numbers, not ids, so it is read in order.
    if isinstance(values, pd.Series) and values.index.equals(pd.RangeIndex(len(values))):
        if (
            not isinstance(nodes, range)
            and set(nodes) == set(values.index)
            and list(nodes) != list(values.index)
        ):
            raise ValueError(
                f"The index of {name} could be row numbers or demand ids. "
                "Give a list to read it in order, or a dict to match it by id."
            )
        values = values.to_numpy()
    if isinstance(values, Mapping | pd.Series):
        given = set(ids(values.keys(), name))
        if missing := [node for node in nodes if node not in given]:
            raise ValueError(
                f"{name} has no value for demand node {listing(missing)}. "
                "Key it by the demand ids, or give a plain list in their order."
            )
        if extra := given.difference(nodes):
            raise ValueError(f"{name} names {listing(sorted(extra, key=str))}: no such demand id.")
        values = [values[node] for node in nodes]
    array = numbers(values, name)
    if array.shape != (len(nodes),):
        raise ValueError(
            f"{name} has shape {array.shape}, but there are {len(nodes)} demand nodes "
            "(the rows of distances). Give one value for each."
        )
    if fault := first_fault(array):
        (i,), what = fault
        raise ValueError(f"{name} is {what} at demand node {nodes[i]}. Give a number, 0 or more.")
    return array


def first_fault(array: np.ndarray) -> tuple[tuple[int, ...], str] | None:
    """Return the position and a description of the first NaN or negative entry, if any."""
    faults = np.argwhere(~(array >= 0))
    if len(faults) == 0:
        return None
    where = tuple(faults[0])
    return where, "NaN" if np.isnan(array[where]) else f"negative ({array[where]:g})"


def non_negative(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a number, not {value!r}.")
    if not float(value) >= 0:
        what = "NaN" if np.isnan(float(value)) else f"negative ({value})"
        raise ValueError(f"{name} is {what}. Give a number, 0 or more.")
    return float(value)


def whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    return int(float(value))


def p(value: Any, n_sites: int, n_existing: int = 0) -> int:
    """Return the number of facilities, checked against the sites that there are."""
    count = whole(value, "p")
    if not 0 <= count <= n_sites:
        raise ValueError(
            f"p = {count} is out of range: there are {n_sites} sites. Choose p from 0 to {n_sites}."
        )
    if count < n_existing:
        raise ValueError(
            f"p = {count} is less than the {n_existing} existing sites. "
            f"p counts every open site, so choose at least {n_existing}."
        )
    return count


def kind(value: Any, expected: Any, wanted: str) -> None:
    """Refuse the wrong sort of object, saying what is `wanted` and where to get one."""
    if not isinstance(value, expected):
        raise ValueError(f"This needs {wanted}, but was given a {type(value).__name__}.")


def one_of(value: Any, name: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
