"""Each assignment goes out and comes back through nbgrader's own commands."""

import os
import sys

import nbformat
import pytest
from answers import RIGHT
from course_copy import copy_course, run
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbgrader.api import Gradebook
from nbgrader.utils import determine_grade
from sheets import NAMES, TOWNS, read, sources

from mclp_teach.classroom import _commission, capstone, personal
from mclp_teach.classroom._pencil import QUESTIONS
from mclp_teach.grading.preprocessors import mend_verdicts


def filled(name, answers, typed_id):
    notebook = read("exercises", name)
    for cell in notebook.cells:
        cell.source = (answers | {"student-id": f"STUDENT_ID = {typed_id!r}"}).get(
            cell.id, cell.source
        )
    return notebook


def own_answers(name, student):
    """A personal part, and a cell with this student's answers to it typed in as plain numbers."""
    if name in TOWNS:
        part, questions = "pencil", QUESTIONS[name](personal.town(name, student))
    else:
        part, questions = "audit", _commission.audit(capstone.brief(student))
    return part, "\n".join(f"{question.name} = {question.answer!r}" for question in questions)


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange does not run on Windows")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_release_submit_collect_autograde_and_return(name, tmp_path):
    course, home = copy_course(tmp_path / "my course", [name]), tmp_path / "home"
    home.mkdir()
    shared = ["--course=mclp", f"--Exchange.root={course / 'exchange'}"]
    run("nbgrader", "generate_assignment", name, cwd=course)
    run("nbgrader", "release_assignment", name, cwd=course)

    # Whoever runs the tests is the student who goes through the exchange, with the solution.
    run("nbgrader", "fetch_assignment", name, *shared, cwd=home)
    sheet = home / name / f"{name}.ipynb"
    assert [cell.source for cell in nbformat.read(sheet, 4).cells] == [
        *sources("exercises", name).values()
    ]
    solution = {k: v for k, v in sources("solutions", name).items() if not k.endswith("-test")}
    nbformat.write(filled(name, solution, ""), sheet)
    run("nbgrader", "submit", name, *shared, cwd=home)
    run("nbgrader", "collect", name, cwd=course)
    (me,) = os.listdir(course / "submitted")

    # The copier has other right answers to the code, and ada's id and pencil answers.
    others = {part: answer for (n, part), answer in RIGHT.items() if n == name}
    personal_part, typed = own_answers(name, "ada")
    copied = filled(name, others | {personal_part: typed}, "ada")
    for student, notebook in [("blank", read("exercises", name)), ("ada", copied), ("007", copied)]:
        (course / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / student / name / sheet.name)
    run("nbgrader", "autograde", name, cwd=course)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "mclp") as book:
        lost = {}
        for submission in book.assignment_submissions(name):
            grades = [g for g in submission.notebooks[0].grades if g.name != "written"]
            lost[submission.student.id] = {g.name for g in grades if g.auto_score != g.max_score}
        assert book.find_submission(name, "blank").score == 0
        assert book.find_submission(name, me).needs_manual_grade
    assert lost == {
        me: set(),
        "ada": set(),
        "007": {f"{personal_part}-test"},
        "blank": {g for g in sources("solutions", name) if g.endswith("-test")},
    }

    run("nbgrader", "generate_feedback", name, f"--student={me}", cwd=course)
    run("nbgrader", "release_feedback", name, cwd=course)
    run("nbgrader", "fetch_feedback", name, *shared, cwd=home)
    (feedback,) = home.glob(f"{name}/feedback/*/{name}.html")
    whose = "The town of" if name in TOWNS else "Brief for "
    assert f"{whose} {me.casefold()}" in feedback.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("shown", "points"),
    [
        ("False", 0),
        ("nan", 0),
        ("np.float64(0.0)", 0),
        ("np.False_", 0),
        ("True", 2),
        ("1.5", 1.5),
        (None, 2),
    ],
)
def test_verdicts_that_nbgrader_gets_wrong(shown, points):
    cell = new_code_cell(metadata={"nbgrader": {"grade": True, "solution": False, "points": 2}})
    cell.outputs = [new_output("stream", name="stderr", text="a warning")]
    if shown:
        cell.outputs.append(new_output("execute_result", {"text/plain": shown}))
    mend_verdicts(new_notebook(cells=[cell]))
    assert determine_grade(cell) == (points, 2)
