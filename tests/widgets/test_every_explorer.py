"""What holds for all explorers, on any instance."""

import gc
import math
import random
import weakref

import ipywidgets
import matplotlib.pyplot as plt
import networkx as nx
import pytest
from matplotlib.artist import Artist
from moves import move

import mclp_teach as mt
from mclp_teach import widgets

each_explorer = pytest.mark.parametrize("name", widgets.__all__)

ONE_WAY = nx.MultiDiGraph([((0, 0), (0, 1), {"m": 300}), ((0, 1), (1, 1), {"m": 400})])
ONE_WAY.add_node((5, 5))
nx.set_node_attributes(ONE_WAY, {node: node for node in ONE_WAY}, "pos")
AWKWARD = {
    "one empty node": mt.Instance.from_points([(0, 0)], [0]),
    "markup and degrees": mt.Instance.from_points(
        {"<b>": (-1.1, 53.9), "$x$ \\bad{$": (-1.0, 54.0), "=1": (-1.0, 54.0)},
        [0.5, 1e7, 0],
        {"<i>": (-1.05, 53.95), "far": (-1.3, 54.2)},
        metric="haversine",
    ),
    "one-way and cut off": mt.Instance.from_graph(ONE_WAY, dict.fromkeys(ONE_WAY, 2), weight="m"),
    "a bare matrix": mt.Instance([[0, 5, math.inf], [7, 2, 1], [math.inf] * 3], [3, 4, 5]),
}


def sliders(explorer):
    kinds = (ipywidgets.IntSlider, ipywidgets.FloatSlider)
    return [control for control in explorer.controls.values() if isinstance(control, kinds)]


def cut_off(explorer):
    """The titles, axis labels and legends that do not fit inside their panels."""
    misfits = []
    for panel in explorer.panels:
        ax = panel.ax
        labels = [ax.xaxis.label, ax.yaxis.label] if ax.axison else []
        for part in filter(None, [ax.title, ax.get_legend(), *labels]):
            left, bottom, right, top = part.get_window_extent().extents
            if left < 0 or bottom < 0 or right > panel.width or top > panel.height:
                misfits.append(f"{part} at {left, bottom, right, top} in: {explorer.summary}")
    return misfits


@each_explorer
@pytest.mark.slow
def test_200_moves_leave_one_whole_picture_and_no_litter(name):
    explorer, rng = getattr(widgets, name)(), random.Random(3)
    figures = [panel.ax.figure for panel in explorer.panels]
    parts = len(ipywidgets.widgets.widget._instances)
    drawn = weakref.WeakSet()
    for count in range(1, 201):
        move(explorer, rng)
        assert explorer.picture.frame == 1 + count  # one redraw for each move
        assert cut_off(explorer) == []
        for panel in explorer.panels:
            drawn.update(panel.ax.get_children())
    assert [panel.ax.figure for panel in explorer.panels] == figures
    assert plt.get_fignums() == []
    assert len(ipywidgets.widgets.widget._instances) == parts
    gc.collect()
    showing = {artist for figure in figures for artist in figure.findobj(Artist)}
    assert set(drawn) - showing == set()


@each_explorer
@pytest.mark.parametrize("instance", [None, mt.datasets.millbrook()], ids=["city", "town"])
def test_every_corner_of_the_sliders(name, instance):
    explorer = getattr(widgets, name)(instance)
    for turn in range(1, 2 ** len(sliders(explorer)) + 1):
        for place, slider in enumerate(sliders(explorer)):
            slider.value = slider.max if turn >> place & 1 else slider.min
        assert explorer.failure.value == ""
        assert cut_off(explorer) == []


@each_explorer
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_instances(name, kind):
    if (name, kind) == ("distance_explorer", "a bare matrix"):
        with pytest.raises(ValueError, match="needs coordinates"):
            widgets.distance_explorer(AWKWARD[kind])
        return
    explorer, rng = getattr(widgets, name)(AWKWARD[kind]), random.Random(1)
    for _ in range(12):
        move(explorer, rng)
        assert explorer.failure.value == ""
        assert "<i>" not in explorer.text.value + explorer.headline.value


@each_explorer
def test_two_copies_share_nothing(name, town):
    moved, untouched, fresh = (getattr(widgets, name)(town) for _ in range(3))
    rng = random.Random(2)
    for _ in range(10):
        move(moved, rng)
    assert untouched.picture.frame == 1
    untouched._redraw()
    assert (untouched.picture.png, untouched.text.value) == (fresh.picture.png, fresh.text.value)


@each_explorer
def test_the_still_picture(name):
    explorer = getattr(widgets, name)()
    data, metadata = explorer._repr_mimebundle_()
    assert data["image/png"].startswith("iVBOR")  # the signature of a PNG, in base 64
    assert data["text/plain"] == metadata["image/png"]["alt"] == explorer.summary
    assert "application/vnd.jupyter.widget-view+json" in data
    for panel in explorer.panels:  # each has its title, since the text beside it will be missing
        left, bottom, right, top = panel.ax.title.get_window_extent().extents.astype(int)
        assert panel.pixels()[panel.height - top : panel.height - bottom, left:right].min() < 100


def test_an_exception_is_shown_and_logged_and_the_next_move_recovers(monkeypatch, caplog):
    explorer = widgets.placement_explorer()
    with monkeypatch.context() as patch:
        patch.setattr(explorer, "view", lambda: 1 / 0)
        explorer.controls["clear"].click()
    assert "ZeroDivisionError: division by zero" in explorer.failure.value
    assert [record.levelname for record in caplog.records] == ["ERROR"]
    caplog.clear()  # or this test would fail, as any other that meets an exception does
    explorer.pick("site:0")
    assert explorer.failure.value == ""


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("placement_explorer", {"p": 99}, "p = 99 is out of range"),
        ("placement_explorer", {"p": 0}, "nothing to explore"),
        ("greedy_explorer", {"S": -1}, "S is negative"),
        ("greedy_explorer", {"S": [10] * 55}, "S must be a number"),
        ("closeness_explorer", {"T": math.inf}, "T must be finite"),
        ("coverage_explorer", {"node": "A"}, "no 'A' to choose"),
        ("coverage_explorer", {"instance": 55}, "needs an Instance"),
    ],
)
def test_bad_arguments_are_named(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(widgets, name)(**arguments)
