import pytest
from course_copy import copy_course
from sheets import ROOT

from mclp_teach.grading import preprocessors, release


@pytest.fixture
def course(tmp_path):
    return copy_course(tmp_path / "my course", ["a1", "a2"])


@pytest.fixture(scope="session")
def master():
    return preprocessors.master(ROOT / "solutions/a1/a1.ipynb", release.settings(ROOT))
