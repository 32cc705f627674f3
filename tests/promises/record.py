"""Record what a release offers and what it stores, for the tests beside this file.

In a clean checkout of the release, with that checkout's own Python:

    .venv/bin/python PATH/TO/tests/promises/record.py PATH/TO/tests/promises/COMMIT

What it writes is never edited afterwards.
"""

import importlib
import json
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
from io import StringIO
from pathlib import Path

import interface
import nbformat
import stored
from nbgrader.api import Gradebook

import mclp_teach as mt
from mclp_teach import widgets
from mclp_teach.classroom import capstone, personal

RELEASE = Path.cwd()
EXPORTING = ("", ".datasets", ".distances", ".files", ".plots", ".widgets", ".classroom.check")
ALSO_DOCUMENTED = [
    "mclp_teach:__version__",
    "mclp_teach:distances",
    "mclp_teach:streets",
    *(f"mclp_teach.streets:{n}" for n in ("from_web_mercator", "street_graph", "with_places")),
]


def command(*arguments):
    subprocess.run([sys.executable, "-m", "mclp_teach", *map(str, arguments)], check=True)


def code_of(path):
    if path.suffix == ".py":
        return path.read_text(encoding="utf-8")
    return "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")


def public_names():
    paths = set(ALSO_DOCUMENTED)
    for module in (importlib.import_module(f"mclp_teach{name}") for name in EXPORTING):
        paths |= {f"{module.__name__}:{name}" for name in module.__all__}
    for pattern in ("nbgrader_config.py", "hub/**/*.py", "notebooks/*.ipynb", "*/a?/a?.ipynb"):
        for path in RELEASE.glob(pattern):
            paths |= set(interface.names_used(code_of(path)))
    paths |= set(re.findall(r'"(mclp_teach\.\w+:\w+)"', Path("pyproject.toml").read_text()))
    # What the functions return is public too, and so is the file that a student found each in.
    town = mt.datasets.millbrook()
    greedy, tree = mt.greedy_adding(town, 5, 2), mt.branch_and_bound(town, 5, 2)
    results = [greedy, greedy.steps[0], tree, tree.tree[0], mt.best_swap(town, 5, greedy.sites)]
    results += [
        f(town, 5, 2) for f in (mt.lp_relaxation, mt.inspection, mt.problem_I, mt.problem_II)
    ]
    results += [town.geography, mt.datasets.soho_map(), personal.town("a1"), capstone.brief()]
    for thing in [*map(interface.find, paths), *map(type, results)]:
        if callable(thing) and "._" not in thing.__module__:
            paths.add(f"{thing.__module__}:{thing.__name__}")
    paths = sorted(inner for path in paths for inner in interface.with_methods(path))
    return {path: interface.describe(interface.find(path)) for path in paths}


def course(folder):
    """The code of the lessons, the assignments whole, and nbgrader's settings."""
    for name in ("exercises", "solutions"):
        shutil.copytree(RELEASE / name, folder / name)
    shutil.copy(RELEASE / "nbgrader_config.py", folder)
    (folder / "notebooks").mkdir()
    for path in RELEASE.glob("notebooks/*.ipynb"):
        cells = [
            nbformat.v4.new_code_cell(c.source)
            for c in nbformat.read(path, 4).cells
            if c.cell_type == "code"
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "notebooks" / path.name)


def graded_class(folder):
    """Three students, of whom one has a mark and a comment, and one an overruled test."""
    command("demo", "a1", folder / "submissions", "--students", 3)
    grading = ("grade", "a1", folder / "submissions", "--out", folder / "grades")
    command(*grading)
    with Gradebook(f"sqlite:///{folder / 'grades/gradebook.db'}", "mclp") as book:
        for cell, student, score in (("written", "demo001", 2.5), ("sets-test", "demo003", 1)):
            mark = book.find_grade(cell, "a1", "a1", student)
            mark.manual_score, mark.needs_manual_grade = score, False
        book.find_comment("written", "a1", "a1", "demo001").manual_comment = stored.COMMENT
        book.db.commit()
    command(*grading)


def learner(folder):
    """A folder from `init` with two notebooks worked in. To keep it small, most are deleted."""
    command("init", folder)
    for path in [path for path in folder.glob("*/**/*") if path.is_file()]:
        name = path.relative_to(folder).as_posix()
        if name in stored.WORKED_IN:
            notebook = nbformat.read(path, 4)
            for cell in notebook.cells:
                cell.update({"outputs": []} if cell.cell_type == "code" else {})
            notebook.cells.append(nbformat.v4.new_code_cell("my_best = ['A', 'H']"))
            nbformat.write(notebook, path)
        elif name not in stored.UNTOUCHED:
            path.unlink()


def results(folder):
    """Plans as `files.write` and pickle save them."""
    study = mt.files.read(StringIO(stored.TABLE))
    for kind in ("csv", "json", "geojson"):
        mt.files.write(mt.solve(study, S="2km", p=1), folder / f"plan.{kind}")
    plans = stored.plans()
    assert all(plan.covered for plan in plans.values())
    (folder / "plans.pickle").write_bytes(pickle.dumps(plans))


def main(out):
    out.mkdir()
    tables = {"names": public_names(), "flags": interface.flags(), "towns": stored.towns()}
    tables["controls"] = {name: list(getattr(widgets, name)().controls) for name in widgets.__all__}
    for name, table in tables.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
        (out / f"{name}.json").write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")
    for make in (course, graded_class, learner, results):
        with tempfile.TemporaryDirectory() as folder:
            make(Path(folder))
            shutil.make_archive(str(out / make.__name__), "zip", folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
