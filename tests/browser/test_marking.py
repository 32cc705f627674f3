"""The round in docs/grading.md: a demo class, graded, marked in Formgrader, and graded again."""

import nbformat
import pytest
from course_copy import copy_course, run
from lab_server import running_lab
from playwright.sync_api import expect
from pupils import feedback, grade, place, results

ANSWER = "<script>document.title = 'ran'</script><img src=x onerror=\"document.title = 'ran'\">"


@pytest.mark.slow
def test_a_mark_typed_in_formgrader_reaches_the_grades(browser, tmp_path):
    course = copy_course(tmp_path, ["a1"])
    run("mclp_teach", "demo", "a1", "demo", "--students=1", cwd=course)
    path = course / "demo/demo001/a1/a1.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells[place(notebook, "written")].source = ANSWER
    nbformat.write(notebook, path)
    out = course / "grades/demo"
    grade(course, "demo", "grades/demo")
    before = float(results(out)["demo001"]["score"])

    with running_lab(course, "mark", "grades/demo") as (_, address):
        page = browser.new_page()
        page.route("**/*", lambda r: r.continue_() if "127.0.0.1" in r.request.url else r.abort())
        page.goto(address)
        page.get_by_role("link", name="a1", exact=True).click()
        page.locator("tbody").get_by_role("link", name="a1", exact=True).click()
        page.get_by_role("link", name="Submission #1").click()
        expect(page.locator("pre", has_text=ANSWER)).to_be_visible()
        box = page.locator("input#written")
        expect(box).to_contain_class("needs_manual_grade")
        box.fill("2.5")
        with page.expect_response(lambda r: "/api/grade/" in r.url and r.ok):
            box.blur()
        assert page.title() != "ran"
        page.close()

    assert "0 to run" in grade(course, "demo", "grades/demo")
    row = results(out)["demo001"]
    assert (float(row["score"]), row["written"], row["unmarked"]) == (before + 2.5, "2.5", "0")
    assert f"Score: {before + 2.5} / 22.0" in feedback(out, "demo001")
