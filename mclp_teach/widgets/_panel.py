"""Axes that can be redrawn many times a second.

Most of matplotlib's time goes on ticks, axis labels and legends, which seldom change. A panel
keeps those as pixels, and draws only the data over them. It is not known to pyplot, so it never
appears in a notebook by itself and needs no closing.
"""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import BboxBase


class Panel:
    """One set of axes. Sizes are in pixels, and `margins` are left, bottom, right and top."""

    def __init__(self, width: int, height: int, margins: tuple[int, int, int, int]) -> None:
        self.width, self.height = width, height
        figure = Figure((width / 100, height / 100), dpi=100, facecolor="white")
        figure.set_layout_engine("none")  # the margins are fixed
        self.canvas = FigureCanvasAgg(figure)
        left, bottom, right, top = np.divide(margins, (width, height, width, height))
        self.ax = figure.add_axes((left, bottom, 1 - left - right, 1 - bottom - top))
        self.ax.spines[["right", "top"]].set_visible(False)
        self.ax.tick_params(labelsize=9)
        self._frames: dict[Hashable, Any] = {}
        self._legends: dict[Hashable, Any] = {}
        self._showing: object = None

    def draw(self, paint: Callable[[Axes], object], subject: Hashable = None) -> None:
        """Replace the picture by what `paint` draws, unless it already shows this `subject`."""
        if subject is not None and subject == self._showing:
            return
        self._showing, ax = None, self.ax
        for artist in self._data():
            artist.remove()
        ax.containers.clear()
        ax.relim()
        ax.set_autoscale_on(True)
        paint(ax)
        self._draw_frame()
        ax.title.set(fontsize=10.5, y=1)  # drawing it hidden can have moved it
        for artist in [*sorted(self._data(), key=Artist.get_zorder), ax.title]:
            ax.draw_artist(artist)
        self._showing = subject

    def pixels(self) -> np.ndarray:
        """Return the picture as rows of red, green and blue."""
        return np.asarray(self.canvas.buffer_rgba())[:, :, :3]

    def locate(self, points: Any) -> np.ndarray:
        """Return where data points are, in pixels from the top left corner."""
        xy = self.ax.transData.transform(np.reshape(points, (-1, 2)))
        return np.column_stack([xy[:, 0], self.height - xy[:, 1]])

    def _data(self) -> list[Artist]:
        ax = self.ax
        return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts]

    def _draw_frame(self) -> None:
        """Draw the axes with nothing on them, and then the legend."""
        ax, legend = self.ax, self.ax.get_legend()
        ticks = ax.xaxis.get_major_formatter().format_ticks(list(ax.xaxis.get_majorticklocs()))
        look = (ax.get_xlim(), ax.get_ylim(), ax.get_xlabel(), ax.get_ylabel(), *ticks)
        if not self._restore(self._frames, look):
            hidden = [*self._data(), ax.title, *filter(None, [legend])]
            for artist in hidden:
                artist.set_visible(False)
            self.canvas.draw()
            for artist in hidden:
                artist.set_visible(True)
            self._keep(self._frames, look, ax.figure.bbox, most=4)
        words = legend and tuple(text.get_text() for text in legend.get_texts())
        if legend and not self._restore(self._legends, words):
            ax.draw_artist(legend)
            self._keep(self._legends, words, legend.get_window_extent(), most=40)

    def _restore(self, store: dict[Hashable, Any], key: Hashable) -> bool:
        if key in store:
            self.canvas.restore_region(store[key])
        return key in store

    def _keep(self, store: dict[Hashable, Any], key: Hashable, box: BboxBase, most: int) -> None:
        if len(store) == most:
            del store[next(iter(store))]
        store[key] = self.canvas.copy_from_bbox(box)
