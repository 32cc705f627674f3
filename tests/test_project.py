"""The files that describe the project agree with each other."""

import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

import mclp_teach as mt
import run
from mclp_teach import plots, widgets
from mclp_teach.support import notebooks

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def pins(name):
    return [Requirement(line) for line in (ROOT / name).read_text().splitlines()]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("requirements.txt", PROJECT["dependencies"] + EXTRAS["test"] + EXTRAS["web"]),
        ("requirements-dev.txt", EXTRAS["lint"] + EXTRAS["cluster"] + EXTRAS["geo"]),
    ],
)
def test_every_dependency_is_pinned_by_version_alone(name, wanted):
    versions = {}
    for pin in pins(name):
        (exact,) = pin.specifier
        assert (exact.operator, pin.url) == ("==", None)
        versions.setdefault(pin.name, []).append(exact.version)
    for need in map(Requirement, wanted):
        assert all(pinned in need.specifier for pinned in versions[need.name])


def test_the_pinned_versions_are_the_ones_under_test():
    for pin in pins("requirements.txt"):
        if pin.marker is None or pin.marker.evaluate():
            assert version(pin.name) in pin.specifier, pin


def test_conda_installs_the_same_pins_on_a_supported_python():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    python, pip, packages = environment["dependencies"]
    assert python.removeprefix("python=") in SpecifierSet(PROJECT["requires-python"])
    assert (pip, packages) == ("pip", {"pip": ["-r requirements.txt", "-e ."]})


def test_run_py_asks_for_the_same_python():
    assert PROJECT["requires-python"] == ">={}.{}".format(*run.OLDEST_PYTHON)


def test_relative_links_lead_somewhere():
    pages = {
        p: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    }
    for path in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"):
        cells = notebooks.read(path).cells
        pages[path] = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for path, text in pages.items():
        for target in re.findall(r'(?:\]\(|src=")([\w./-]+\.(?:md|ipynb|png|gif))', text):
            assert (path.parent / target).is_file(), f"{path.name} links to {target}"


def test_the_manual_names_everything_exported():
    page = "".join(p.read_text(encoding="utf-8") for p in ROOT.glob("docs/*.md"))
    exported = [*mt.__all__, *mt.datasets.__all__, *plots.__all__, *widgets.__all__]
    exported += mt.files.__all__
    assert [name for name in exported if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_guide_and_the_lessons_give_the_same_minutes():
    guide = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    listed = re.findall(r"\[The lesson\]\(\.\./(.+?)\) takes about (\d+) minutes", guide)
    assert [ROOT / name for name, _ in listed] == notebooks.find(ROOT)
    for name, minutes in listed:
        assert f"about {minutes} minutes" in (ROOT / name).read_text(encoding="utf-8"), name
