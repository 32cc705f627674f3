"""Matrices and tables as pictures. In a matrix, rows are demand nodes and columns are sites."""

from collections.abc import Hashable, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle

from mclp_teach.instance import Instance, Radius, require
from mclp_teach.plots import style
from mclp_teach.solution import radius_text
from mclp_teach.support.text import number

_READABLE = 12  # up to this many rows and columns, entries are written in


def distance_matrix(
    instance: Instance, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw d_ij, darker for farther. An unreachable pair is blank, or marked as infinite.

    >>> import mclp_teach as mt
    >>> ax = distance_matrix(mt.datasets.millbrook())
    """
    require(instance)
    d = instance.distances
    finding = f"The longest distance is {number(d[np.isfinite(d)].max(initial=0))}"
    ax = _frame(instance.demand_ids, instance.site_ids, ax, title or finding)
    _shade(ax, d, None)
    scale = ax.figure.colorbar(ax.images[-1], ax=ax, label=style.plain(instance.unit), shrink=0.75)
    scale.ax.set_ylim(bottom=0)
    return ax


def coverage_matrix(
    instance: Instance, S: Radius, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw the coverage matrix: a dark square where d_ij <= S.

    >>> import mclp_teach as mt
    >>> ax = coverage_matrix(mt.datasets.millbrook(), S=5)
    """
    require(instance)
    covers = instance.covers(S)
    finding = f"With S {radius_text(S)}, {covers.sum():,} of {covers.size:,} pairs are within reach"
    ax = _frame(instance.demand_ids, instance.site_ids, ax, title or finding)
    ax.imshow(covers, cmap=ListedColormap(["#F0F0F0", style.BLUE]), vmin=0, vmax=1)
    _write(ax, covers, dark=covers)
    return ax


def shaded_table(
    table: pd.DataFrame, ax: Axes | None = None, *, title: str = "", darkest: float | None = None
) -> Axes:
    """Draw a table of numbers, darker for larger, up to `darkest`. NaN is left blank.

    >>> ax = shaded_table(pd.DataFrame({"GA": [0, 7], "GAS": [0, 4]}))
    """
    ax = _frame(list(table.index), list(table.columns), ax, title)
    ax.set(xlabel=table.columns.name, ylabel=table.index.name)
    _shade(ax, table.to_numpy(dtype=float), darkest)
    return ax


def outline_cells(
    ax: Axes | None = None, *, row: int | None = None, column: int | None = None
) -> Axes:
    """Box a row, a column or both, by position, on the matrix that was drawn last.

    >>> import mclp_teach as mt
    >>> ax = outline_cells(distance_matrix(mt.datasets.millbrook()), row=3)
    """
    ax = ax or plt.gca()
    rows, columns = np.shape(np.asarray(ax.images[-1].get_array()))
    boxes = [] if row is None else [((-0.5, row - 0.5), columns, 1)]
    boxes += [] if column is None else [((column - 0.5, -0.5), 1, rows)]
    for corner, width, height in boxes:
        box = Rectangle(corner, width, height, fill=False, linewidth=3, clip_on=False, zorder=5)
        box.set_edgecolor(style.ORANGE)
        ax.add_patch(box)
    return ax


def _frame(
    rows: Sequence[Hashable], columns: Sequence[Hashable], ax: Axes | None, title: str
) -> Axes:
    small = max(len(rows), len(columns)) <= _READABLE
    ax = style.axes(ax, *((5.2, 4.4) if small else (6.4, 5.6)))
    for axis, ids in ((ax.xaxis, columns), (ax.yaxis, rows)):
        ticks = range(0, len(ids), -(-len(ids) // _READABLE))
        axis.set_ticks(ticks, [style.plain(ids[k]) for k in ticks])
    ax.set(xlabel="site j", ylabel="demand node i", title=title)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return ax


def _shade(ax: Axes, values: np.ndarray, darkest: float | None) -> None:
    known = np.isfinite(values)
    darkest = values[known].max(initial=0) if darkest is None else darkest
    ax.imshow(np.ma.masked_invalid(values), cmap="Blues", vmin=-0.06 * darkest, vmax=darkest)
    _write(ax, values, dark=known & (values > 0.6 * darkest))


def _write(ax: Axes, values: np.ndarray, dark: np.ndarray) -> None:
    if max(values.shape) > _READABLE:
        return
    for i, j in np.argwhere(~np.isnan(values)):
        value = float(values[i, j])
        text = "∞" if np.isinf(value) else number(round(value, 2 - (value >= 10) - (value >= 100)))
        colour = "white" if dark[i, j] else style.INK
        ax.text(j, i, text, ha="center", va="center", size=9, color=colour)
    ax.set_xticks(np.arange(values.shape[1]) + 0.5, minor=True)
    ax.set_yticks(np.arange(values.shape[0]) + 0.5, minor=True)
    ax.tick_params(which="minor", length=0)
    ax.grid(which="minor", color="white", linewidth=1.5)
