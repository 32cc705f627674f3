"""The samples that record.py stores with a release, and that the tests make again today."""

import json
from io import StringIO

import numpy as np

import mclp_teach as mt
from mclp_teach.classroom import capstone, personal
from mclp_teach.classroom.draws import samples

IDS = ["", "ada", "007", 20261234, " Zoë ", "İpek", "李明"]
COMMENT = "Say who makes the trip."
WORKED_IN = ["notebooks/04_greedy_adding.ipynb", "exercises/a1/a1.ipynb"]
UNTOUCHED = ["docs/architecture.md", "exercises/a2/a2.ipynb"]
TABLE = "name,lon,lat,people\nMill,7.62,46.31,1240\nFarm,7.63,46.32,35\nQuay,7.7,46.3,600\n"


def towns():
    """Return some students' towns and briefs, and the problems that hidden tests draw."""
    found = {"samples": [{k: v.tolist() for k, v in c.items()} for c in samples("a3 thrift", 2)]}
    for student in IDS:
        for name in ("a1", "a2", "a3", "a4", "a5", "a6"):
            t = personal.town(name, student)
            found[f"{name} {student}"] = [t.owner, t.d, t.a, t.S, t.T, t.roads]
        b = capstone.brief(student)
        found[f"a7 {student}"] = [b.owner, b.existing, b.p, b.S, b.in_poor, b.export]
    return json.loads(json.dumps(found))


def plans():
    """Return a plan from each method, on each kind of instance."""
    town, k = mt.datasets.millbrook(), np.arange(300)
    line = mt.Instance.from_points(np.column_stack([k, 0 * k]), k)  # too large for a matrix
    return {
        "points": mt.solve(line, S=3, p=2),
        "files": mt.solve(mt.files.read(StringIO(TABLE)), S="2km", p=1),
        "substitution": mt.greedy_adding_with_substitution(town, S=5, p=2),
        "tree": mt.branch_and_bound(town, S=5, p=2, T=6),
    }
