"""How explorers behave on a real page: still pictures, drags, failures, fit and themes."""

import re

import pytest
from playwright.sync_api import expect

from mclp_teach import widgets

IMPORT = "from mclp_teach import widgets"

# Looks at the picture on every screen refresh, and counts the times it is blank or has moved.
WATCH = """canvas => {
    const seen = (window.seen = {looks: 0, blank: 0, moved: 0});
    const box = canvas.closest(".mclp-explorer");
    const place = () => canvas.getBoundingClientRect().top - box.getBoundingClientRect().top;
    const start = place();
    (function look() {
        const { width, height } = canvas;
        const row = canvas.getContext("2d").getImageData(0, height / 2, width, 1).data;
        seen.looks += 1;
        seen.blank += !canvas.isConnected || row.every(value => value === row[0]);
        seen.moved += Math.abs(place() - start) > 1;
        requestAnimationFrame(look);
    })();
}"""

MISFITS = """box => {
    const edge = box.closest(".jp-OutputArea-output").getBoundingClientRect().right + 1;
    const parts = ".widget-label, .widget-readout, .jupyter-button, canvas, .mclp-text, select";
    return [...box.querySelectorAll(parts)]
        .filter(e => e.scrollWidth > e.clientWidth + 1 || e.getBoundingClientRect().right > edge)
        .map(e => e.className + ": " + e.textContent.slice(0, 30));
}"""


def brightness(element, css_property):
    colour = element.evaluate(f"e => getComputedStyle(e).{css_property}")
    return sum(map(float, re.findall(r"[\d.]+", colour)[:3])) / 3


@pytest.mark.slow
def test_a_lesson_that_has_not_been_run_shows_a_still_picture_and_folded_answers(open_notebook):
    page = open_notebook("10").page
    cell = page.locator(".jp-CodeCell", has_text="closeness_explorer")
    cell.evaluate("cell => cell.scrollIntoView()")
    expect(cell.locator("img")).to_be_visible()
    expect(cell.locator(".jp-OutputArea-output")).to_have_text("")
    answer = page.locator("details", has_text="which costs 40")
    expect(answer.get_by_text("which costs 40")).to_be_hidden()
    answer.locator("summary").click()
    expect(answer.get_by_text("which costs 40")).to_be_visible()
    expect(answer.locator("mjx-container").first).to_be_visible()


@pytest.mark.slow
def test_a_long_drag_has_no_backlog_or_flicker_and_leaves_a_copy_alone(open_notebook):
    # Each redraw is made far slower than the mouse, so a backlog would be sure to form.
    slowed = """import time
e = widgets.closeness_explorer()
view = e.view
e.view = lambda: (time.sleep(0.5), view())[1]
e"""
    other = "widgets.closeness_explorer(T=15.63)"
    dragged, copy = open_notebook(cells=[IMPORT, slowed, other]).run_all()
    dragged.bring_into_view()
    dragged.canvas.evaluate(WATCH)
    copy.shows("nobody beyond 15.63,")  # the browser has not moved it to a round number
    untouched = copy.frame()
    T = dragged.drag("T", 0.95, 0.5, 0.9, 0.6, steps=50)
    at_release = dragged.frame()
    dragged.shows(f"nobody beyond {T:g},")
    dragged.page.wait_for_timeout(2000)
    assert dragged.frame() - at_release <= 3  # the one under way, the latest, and one to spare
    seen = dragged.page.evaluate("window.seen")
    assert seen["looks"] > 0
    assert (seen["blank"], seen["moved"]) == (0, 0)
    expect(dragged.box.locator("canvas, img")).to_have_count(1)
    assert copy.frame() == untouched


@pytest.mark.slow
def test_an_exception_is_shown_to_the_reader(open_notebook):
    broken = "e = widgets.placement_explorer()\ne.on_pick = lambda *_: 1 / 0\ne"
    (explorer,) = open_notebook(cells=[IMPORT, broken]).run_all()
    explorer.bring_into_view()
    explorer.click("site 14")
    expect(explorer.box.locator(".mclp-failure")).to_contain_text("ZeroDivisionError")
    explorer.press("Clear")
    expect(explorer.box.locator(".mclp-failure")).to_have_count(0)


@pytest.mark.slow
def test_every_explorer_fits_and_can_be_read_in_both_themes(open_notebook):
    lab = open_notebook(cells=[IMPORT, *(f"widgets.{name}()" for name in widgets.__all__)])
    explorers = lab.run_all()
    assert len(explorers) == len(widgets.__all__)
    for theme in ("JupyterLab Dark", "JupyterLab Light"):
        lab.menu("Settings", "Theme", theme)
        expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)
        paper = brightness(lab.page.locator(".jp-Notebook"), "backgroundColor")
        for explorer in explorers:
            explorer.bring_into_view()
            assert explorer.box.evaluate(MISFITS) == []
            assert explorer.canvas.evaluate("c => c.clientWidth == c.width")  # not shrunk to fit
            for words in ("[role=status]", ".widget-label", ".mclp-text p"):
                ink = brightness(explorer.box.locator(words).first, "color")
                assert abs(ink - paper) > 120
