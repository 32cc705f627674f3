"""nbgrader's own autograde and generate_feedback gain the mends, through nbgrader_config.py."""

import pytest
from course_copy import run
from pupils import (
    HIDDEN_SLIP,
    WRONG_SETS,
    doubled,
    feedback,
    gradebook,
    hand_in,
    minus,
    place,
    plus,
    sheet,
)

from mclp_teach.grading.run import sandbox


def scores(course):
    with gradebook(course) as book:
        return {s.student.id: s.score for s in book.assignment_submissions("a1")}


@pytest.mark.slow
def test_autograde_and_feedback(course):
    skipped = sheet(sets=WRONG_SETS)
    skipped.cells[place(skipped, "sets-test")].metadata.tags = ["skip-execution"]
    peek = f"print(open({str(course / 'gradebook.db')!r}, 'rb').read(6))"
    files = {
        "pasted/a1/a1.ipynb": minus(doubled(sheet(), "sets"), "blocks-test"),
        "skipped/a1/a1.ipynb": skipped,
        "skipped/a1/mclp_teach.py": b"raise SystemExit",
        "crash/a1/a1.ipynb": plus(sheet(), "import os; os._exit(1)"),
        "hidden/a1/a1.ipynb": plus(sheet(sets=HIDDEN_SLIP), peek),
    }
    hand_in(course / "submitted", files)
    run("nbgrader", "generate_assignment", "a1", cwd=course)
    assert "crashed the kernel" in run("nbgrader", "autograde", "a1", cwd=course)
    assert scores(course) == {"pasted": 19, "skipped": 18, "crash": 19, "hidden": 16}

    run("nbgrader", "generate_feedback", "a1", "--student=hidden", cwd=course)
    page = feedback(course, "hidden")
    assert "0 of 1: A limit of its own for each node" in page
    assert "def right" not in page
    assert ("SQLite" in page) == bool(sandbox.obstacle())

    hand_in(course / "submitted", {"pasted/a1/a1.ipynb": b"{"})
    run("nbgrader", "autograde", "a1", "--force", "--student=pasted", cwd=course, fails=True)
    assert scores(course)["pasted"] == 0
