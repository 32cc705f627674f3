"""Lesson 13's own p-median and p-center give spopt's published values for San Francisco."""

import cvxpy as cp
import numpy as np
import pytest
from published import LESSONS, require
from reference import san_francisco

from mclp_teach.support import notebooks


def test_san_francisco():
    city = san_francisco()
    require(LESSONS[13])
    cells = notebooks.read(LESSONS[13]).cells
    names = {"cp": cp, "np": np}
    exec(
        next(c.source for c in cells if c.source.startswith("def solved")).split("\n\n\n")[0], names
    )
    for cell in cells:
        if "model" in cell.metadata.get("tags", []):
            exec(cell.source, names)
    total, _ = names["p_median"](city.distances, city.population, 4)
    assert total == pytest.approx(2_848_268_129.71, abs=0.01)
    assert names["p_center"](city.distances, 4)[0] == pytest.approx(7403.06, abs=0.005)
