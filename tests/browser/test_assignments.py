"""A learner's first feedback, and an instructor's round in Formgrader."""

import nbformat
import pytest
from course_copy import copy_course, run
from lab_page import LabPage
from lab_server import running_lab
from playwright.sync_api import expect
from sheets import NAMES, read, sources


def test_a_learner_gets_a_hint_and_no_traceback(browser, tmp_path):
    course = copy_course(tmp_path, [])
    sheet = read("exercises", "a1")
    sheet.cells = [
        cell for cell in sheet.cells if cell.id in ("student-id", "setup", "sets", "sets-test")
    ]
    sheet.cells[2].source = sources("solutions", "a1")["sets"].replace("<=", "<")
    nbformat.write(sheet, course / "a1.ipynb")
    with running_lab(course) as (_, address):
        lab = LabPage(browser, address, "a1.ipynb")
        lab.menu("Run", "Run All Cells")
        said = lab.page.locator(".jp-OutputArea-output").last
        expect(said).to_contain_text("Is a node at distance S covered?", timeout=120_000)
        assert said.inner_text().startswith("Not yet.\n  1 of 1: The sites within reach")
        lab.close()


@pytest.mark.slow
def test_formgrader_generates_releases_collects_grades_and_returns(browser, tmp_path):
    course, home = copy_course(tmp_path / "course", NAMES), tmp_path / "home"
    home.mkdir()
    shared = ["--course=mclp", f"--Exchange.root={course / 'exchange'}"]
    with running_lab(course) as (_, address):
        site, token = address.split("/lab/")[0], address.split("?")[1]
        page = browser.new_page()

        def press(name, column, where="manage_assignments"):
            page.goto(f"{site}/formgrader/{where}?{token}")
            row = page.locator("tbody tr", has_text=name)
            row.locator(f"td.{column} a").click()
            expect(page.locator(".modal-title")).to_have_text("Success", timeout=120_000)

        for name in NAMES:
            press(name, "assign")
            press(name, "release")
            run("nbgrader", "fetch_assignment", name, *shared, cwd=home)
            sheet = read("solutions", name)
            nbformat.write(sheet, home / name / f"{name}.ipynb")
            run("nbgrader", "submit", name, *shared, cwd=home)
            press(name, "collect")
            press("needs autograding", "autograde", f"manage_submissions/{name}")
            marks = [cell.metadata.nbgrader for cell in sheet.cells if "nbgrader" in cell.metadata]
            total = sum(mark.get("points", 0) for mark in marks)
            page.reload()
            expect(page.locator("tbody td.score")).to_have_text(
                f"{total - marks[-1].points} / {total}"
            )
            press(name, "generate-feedback")
            press(name, "release-feedback")
        assert len(list(course.glob("exchange/mclp/feedback/*.html"))) == len(NAMES)
        page.close()
