"""What all explorers share: the layout, the cycle from control to picture, and failure."""

import base64
import logging
from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from functools import lru_cache, partial
from html import escape
from typing import Any, NamedTuple, Self

import ipywidgets as widgets
import numpy as np

from mclp_teach import datasets
from mclp_teach.datasets import stand_ins
from mclp_teach.instance import Instance, require
from mclp_teach.solution import Solution
from mclp_teach.support.text import number
from mclp_teach.widgets import _controls, _html
from mclp_teach.widgets._panel import Panel
from mclp_teach.widgets._picture import Picture, Target

MAP_WIDTH, CHART_WIDTH = 460, 360  # together they fit a notebook in a 1280-pixel window
KEYBOARD = "From the keyboard: Tab to the picture, move with the arrow keys, and press Enter."


class View(NamedTuple):
    """What goes with a picture: its finding in a sentence, more as HTML, and what to pick."""

    summary: str
    details: str = ""
    targets: Sequence[Target] = ()


class Explorer(widgets.VBox):
    """Controls, above a picture and some text.

    A subclass says what a control does in `on_control` and what a pick does in `on_pick`, and
    draws the outcome in `view`. Each move redraws once, however many controls it sets.
    """

    chart_margins: tuple[int, int, int, int] | None = None  # if there is a chart beside the map

    def __init__(self, instance: Instance | None) -> None:
        instance = datasets.swain55() if instance is None else instance
        require(instance)
        super().__init__(_dom_classes=["mclp-explorer"])
        self.instance = stand_ins.mappable(instance)
        where = self.instance.geography
        assert where is not None
        self.where = where
        across, down = np.ptp(np.vstack([where.demand_xy, where.site_xy]), axis=0)
        self.map = Panel(MAP_WIDTH, 530 if down > 0.8 * across else 400, (54, 108, 18, 28))
        self.panels = [self.map]
        if self.chart_margins:
            self.chart = Panel(CHART_WIDTH, self.map.height, self.chart_margins)
            self.panels.append(self.chart)
        self.controls: Mapping[str, Any] = {}
        self.summary = ""
        self.picture = Picture(_dom_classes=["mclp-picture"])
        self.headline = widgets.HTML()
        self.text = widgets.HTML(_dom_classes=["mclp-text"])
        self.failure = widgets.HTML()
        self._moving = True  # until the first picture is drawn
        # Solves are remembered by this explorer alone, and only so many of them.
        self.remember = lru_cache(256)(lambda method, *a, **k: method(self.instance, *a, **k))

    def start(self, **controls: Any) -> Self:
        """Lay out the controls in order, and draw. S, T and p may be just the first value."""
        for name, make in _controls.SLIDERS.items():
            if name in controls and not isinstance(controls[name], widgets.Widget):
                controls[name] = make(self.instance, controls[name])
        self.controls = controls
        for name, control in controls.items():
            if isinstance(control, widgets.Button):
                control.on_click(lambda _, name=name: self._move(partial(self.on_control, name)))
            elif not isinstance(control, widgets.Play):
                act = partial(self.on_control, name)
                control.observe(lambda _, act=act: self._move(act), "value")
        self.picture.on_msg(lambda _, message, buffers: self.pick(message["pick"]))
        self.children = [
            widgets.Box(list(controls.values()), _dom_classes=["mclp-row"]),
            self.failure,
            self.headline,
            widgets.Box([self.picture, self.text], _dom_classes=["mclp-row"]),
        ]
        self._redraw()  # unguarded: a fault here should stop the cell that made the explorer
        self._moving = False
        return self

    def on_control(self, name: str) -> None:
        """React to a control, before the redraw."""

    def on_pick(self, kind: str, position: int) -> None:
        """React to a pick on the picture, before the redraw."""

    def view(self) -> View:
        """Draw the panels for the present state, and describe them."""
        raise NotImplementedError

    def pick(self, key: str) -> None:
        """Act as if the target with this key had been clicked."""
        kind, _, position = key.partition(":")
        self._move(lambda: self.on_pick(kind, int(position)))

    def value(self, name: str) -> Any:
        """Return a control's value. A slider's 4.999999999999999 must not lose a tie at 5."""
        value = self.controls[name].value
        return float(f"{value:.12g}") if isinstance(value, float) else value

    def targets(
        self, panel: Panel, kind: str, points: Any, labels: Sequence[str], on: Container[int] = ()
    ) -> list[Target]:
        """Return a target at each data point of a panel. Those at positions in `on` are set."""
        left = sum(other.width for other in self.panels[: self.panels.index(panel)])
        pixels = (panel.locate(points) + (left, 0)).round(1).tolist()
        return [
            Target(key=f"{kind}:{k}", x=x, y=y, label=label, on=k in on)
            for k, ((x, y), label) in enumerate(zip(pixels, labels, strict=True))
        ]

    def site_targets(self, chosen: Sequence[Hashable]) -> list[Target]:
        labels = [f"site {site}" for site in self.instance.site_ids]
        on = self.instance.columns(chosen)
        return self.targets(self.map, "site", self.where.site_xy, labels, on)

    def _move(self, act: Callable[[], None]) -> None:
        if self._moving:  # a control set by the explorer itself
            return
        self._moving = True
        try:
            act()
            self._redraw()
            self.failure.value = ""
        except Exception as error:
            # ipywidgets would hide this, and leave the old picture looking like the answer.
            logging.getLogger(__name__).exception("%s failed", type(self).__name__)
            words = "That move failed, so the picture is out of date."
            cause = f"{type(error).__name__}: {error}"
            self.failure.value = _html.paragraph(f"{words} {cause}", "failure")
        finally:
            self._moving = False

    def _redraw(self) -> None:
        view = self.view()
        self.summary = view.summary
        self.headline.value = f'<p role="status"><b>{escape(view.summary)}</b></p>'
        self.text.value = view.details
        self.picture.show(self.panels, view.summary, view.targets)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Offer the live widget, and the picture for any reader that cannot run it."""
        still = {
            "image/png": base64.b64encode(self.picture.png).decode(),
            "text/plain": self.summary,
        }
        return super()._repr_mimebundle_(**options) | still, {"image/png": {"alt": self.summary}}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {getattr(self, 'summary', '')}>"


def people(plan: Solution) -> str:
    """Return a plan's score in words."""
    return f"{number(plan.covered)} of {number(plan.instance.total)} people"
