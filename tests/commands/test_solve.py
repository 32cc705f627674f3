"""`mclp-teach solve`, and the files that it writes."""

import csv
import io
import json
from importlib.resources import files

import matplotlib.pyplot as plt
import pytest
from PIL import Image

import mclp_teach as mt
from mclp_teach import plots
from mclp_teach.commands import main

SWAIN = str(files("mclp_teach.datasets") / "swain55.csv")
NAMES = ["=1+1", "<b>Mill</b>", "$x$", "$\\bad{$", "Zoë"]
TOWN = "name,lon,lat,pop,open\n" + "".join(
    f"{name},{k * k / 100},0,{10 + k},{'yes' if k == 0 else 'no'}\n" for k, name in enumerate(NAMES)
)


@pytest.fixture
def solve(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.csv").write_text(TOWN, encoding="utf-8")

    def run(*arguments):
        main(["solve", *arguments])
        return capsys.readouterr().out

    return run


def test_the_papers_problems(solve):
    found = json.loads(solve(SWAIN, "-S", "10", "-p", "5", "--json"))
    assert [found[key] for key in ("covered", "total", "bound", "optimal")] == [609, 640, 609, True]
    assert mt.evaluate(mt.datasets.swain55(), 10, map(int, found["sites"])).covered == 609
    assert sum(row["people"] for row in found["demand"] if row["distance"] <= 10) == 609
    said = solve(SWAIN, "-S", "10", "-p", "5", "-T", "15")
    assert (
        "354 of 640 people are within 10, with nobody beyond 15. That is 55.31% of the people"
        in said
    )


def test_every_form_of_result(solve, tmp_path):
    outs = [f"--out=plan.{kind}" for kind in ("csv", "json", "geojson", "png", "svg")]
    solve("town.csv", "-S", "4km", "-p", "3", "--existing", "open=yes", *outs)
    found = json.loads((tmp_path / "plan.json").read_bytes())
    assert (found["sites"], found["covered"], found["S"]) == (["=1+1", *NAMES[3:]], 48, 4000)
    assert found["demand"][2] == {
        "id": "$x$",
        "people": 12,
        "facility": "=1+1",
        "distance": pytest.approx(4447.8, abs=0.1),  # 0.04 of a degree, at 111,195 m each
        "covered": False,
        "lon": 0.04,
        "lat": 0,
    }
    rows = list(csv.DictReader(io.StringIO((tmp_path / "plan.csv").read_text("utf-8-sig"))))
    assert [row["id"] for row in rows if row["role"] == "demand"] == ["'=1+1", *NAMES[1:]]
    assert [row["people_served"] for row in rows if row["role"] == "site"] == ["21", "13", "14"]
    shapes = json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    assert [shape["geometry"]["coordinates"][0] for shape in shapes[:3]] == [0, 0.09, 0.16]
    with Image.open(tmp_path / "plan.png") as picture:
        assert picture.width > 500
    assert "<svg" in (tmp_path / "plan.svg").read_text("utf-8")


def test_names_stay_text_in_a_notebook():
    study = mt.files.read(io.StringIO(TOWN.replace("pop", "<i>pop")), population="<i>pop")
    plan = mt.solve(study, "1km", 5)
    html = study._repr_html_() + plan._repr_html_() + plan.assignment()._repr_html_()
    assert "<b>Mill" not in html
    assert "<i>" not in html
    figure = plots.plan_map(plan).figure
    figure.canvas.draw()  # mathtext would raise at \bad
    assert r"\$x\$ (12)" in [text.get_text() for text in figure.axes[0].texts]
    plt.close(figure)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["town.csv", "--out=town.csv", "--overwrite"], "one of the files being read"),
        (
            ["town.csv", "--out=kept.csv"],
            "kept.csv exists. Choose another name, or use --overwrite",
        ),
        (["town.csv", "--out=plan.xlsx"], "must end in one of"),
        (["town.csv", "--out=new.csv", "--out=no/plan.csv"], "There is no folder no"),
        ([SWAIN, "--out=plan.geojson"], "GeoJSON needs longitude and latitude"),
        ([SWAIN, "-S", "5km"], "no stated unit.* state it with --unit"),
        (["town.csv", "-S", "5min"], "the distances are in m"),
        (["town.csv", "-S", "1,5km"], "S must be a number"),
        (["town.csv", "-S", "nan"], "S is NaN"),
        (["town.csv", "-T", "2km"], "The smallest p that would do is 4"),
        (["town.csv", "-p", "9"], "there are 5 sites"),
        (["town.csv", "-p", "2", "--existing", "Zoë,Quay"], "There is no site 'Quay'"),
        (["town.csv", "--population", "folk"], "town.csv: --population names 'folk'"),
        (["."], "cannot be opened"),
    ],
)
def test_a_refusal_is_one_sentence_and_writes_nothing(solve, tmp_path, arguments, words):
    (tmp_path / "kept.csv").write_text("mine")
    with pytest.raises(SystemExit, match=f"^mclp-teach: .*{words}"):
        solve("-S", "10", "-p", "1", *arguments)
    assert {p.name: p.read_text("utf-8") for p in tmp_path.iterdir()} == {
        "kept.csv": "mine",
        "town.csv": TOWN,
    }


@pytest.mark.parametrize(
    "method",
    [mt.solve, mt.greedy_adding, mt.greedy_adding_with_substitution, mt.branch_and_bound]
    + [mt.lp_relaxation, mt.inspection, mt.coverage_curve],
)
def test_every_method_takes_a_distance_with_a_unit(method, town):
    assert repr(method(town, "5000 m", 2)) == repr(method(town, 5, 2))
