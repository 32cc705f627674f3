"""Whose files are whose."""

import struct
import unicodedata
import zipfile

import pytest
from pupils import WRONG_SETS, as_bytes, hand_in, sheet

from mclp_teach.grading.collect import roster, selection, submissions
from mclp_teach.grading.collect.restore import Ungradable
from mclp_teach.grading.collect.submissions import Student
from mclp_teach.support import CourseError


def zipped(path, names, content=b"{}"):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), content)
    return path


def found(source):
    with submissions.find(source, "a1", ["a1", "a2"]) as (students, strays):
        return {s.id: (s.name, [file.name for file in s.files]) for s in students}, strays


@pytest.mark.parametrize("packed", [False, True], ids=["folder", "zip"])
@pytest.mark.parametrize(
    ("names", "students", "strays"),
    [
        (
            ["007/a1/a1.ipynb", "007/a2/a2.ipynb", "Zoë/my work.ipynb", "list.txt", ".DS_Store"],
            {"007": ("", ["a1/a1.ipynb"]), "Zoë": ("", ["my work.ipynb"])},
            ["list.txt"],
        ),
        (["ada/a1/a1.ipynb"], {"ada": ("", ["a1/a1.ipynb"])}, []),
        (["ada/a1_12_34_x.ipynb"], {"ada": ("", ["a1_12_34_x.ipynb"])}, []),
        (["submitted/ada/a1/a1.ipynb"], {"ada": ("", ["a1/a1.ipynb"])}, []),
        (
            [unicodedata.normalize("NFD", "José/a1.ipynb"), "__MACOSX/x/._a1.ipynb"],
            {"José": ("", ["a1.ipynb"])},
            [],
        ),
        (
            [
                "müllerjo_0042_77_a1_2_final.ipynb",
                "van_dyk_LATE_43_78_a1-1.ipynb",
                "roy_44_text.html",
                "LATE_anon_Xy3k9_79_a1.ipynb",
                "a1_2.ipynb",
            ],
            {
                "0042": ("müllerjo", ["a1_2_final.ipynb"]),
                "43": ("van_dyk", ["a1-1.ipynb"]),
                "44": ("roy", ["text.html"]),
                "anon_Xy3k9": ("", ["a1.ipynb"]),
            },
            ["a1_2.ipynb"],
        ),
        (
            [
                "Zoë O'Neil_501_assignsubmission_file_/a1 (2).ipynb",
                "Zoë O'Neil_501_assignsubmission_onlinetext/onlinetext.html",
                "Li Wei_502_assignsubmission_file/sub/a1.ipynb",
                "Li Wei_503_assignsubmission_file_a1.ipynb",
            ],
            {
                "501": ("Zoë O'Neil", ["a1 (2).ipynb", "onlinetext.html"]),
                "502": ("Li Wei", ["sub/a1.ipynb"]),
                "503": ("Li Wei", ["a1.ipynb"]),
            },
            [],
        ),
    ],
    ids=["folders", "one", "not-canvas", "submitted", "mac", "canvas", "moodle"],
)
def test_layouts(tmp_path, packed, names, students, strays):
    files = dict.fromkeys(names, b"{}")
    source = zipped(tmp_path / "x.zip", names) if packed else hand_in(tmp_path / "in", files)
    assert found(source) == (students, strays)


def test_a_zip_of_a_folder_and_one_made_on_windows(tmp_path):
    names = ["class\\ada\\a1.ipynb", "class\\bob\\a1.ipynb"]
    assert set(found(zipped(tmp_path / "x.zip", names))[0]) == {"ada", "bob"}


def test_utf8_names_that_the_zip_does_not_declare(tmp_path):
    path = zipped(tmp_path / "x.zip", ["ZoXX/a1.ipynb"])
    path.write_bytes(path.read_bytes().replace(b"ZoXX", "Zoë".encode()))
    assert set(found(path)[0]) == {"Zoë"}


@pytest.mark.parametrize("name", ["../x", "ada/../../x", "/x", "C:\\x", "ada\\..\\..\\x"])
def test_a_path_that_climbs_out_refuses_the_zip(tmp_path, name):
    with pytest.raises(CourseError, match="leads outside it"):
        found(zipped(tmp_path / "x.zip", ["ada/a1.ipynb", name]))


def claiming(path, size):
    """Make a zip's only member claim a size."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, size)
    path.write_bytes(data)
    return path


def test_zips_past_the_limits_are_refused_unread(tmp_path):
    with pytest.raises(CourseError, match="10,001 files, and the limit is 10,000"):
        found(zipped(tmp_path / "many.zip", [f"{k}/a1.ipynb" for k in range(10_001)]))
    with pytest.raises(CourseError, match="3,000 MB, and the limit is 1,000"):
        found(claiming(zipped(tmp_path / "big.zip", ["ada/a1.ipynb"]), 3 * 10**9))


@pytest.mark.parametrize(("size", "status"), [(10, "corrupt"), (200 * 10**6, "too_large")])
def test_one_bad_member_is_that_students_problem(tmp_path, size, status):
    path = claiming(zipped(tmp_path / "x.zip", ["ada/a1.ipynb"], b" " * 10_000), size)
    with submissions.find(path, "a1", ["a1"]) as (students, _), pytest.raises(Ungradable) as fault:
        students[0].files[0].read()
    assert fault.value.args[0] == status


def chosen(folder, master):
    with submissions.find(folder, "a1", ["a1"]) as (students, _):
        return selection.choose(students[0].files, master, "a1")


def test_a_link_to_the_solutions_is_not_followed(tmp_path, master):
    hand_in(tmp_path, {"solution.ipynb": sheet(), "in/ada/notes.txt": b""})
    try:
        (tmp_path / "in/ada/a1.ipynb").symlink_to(tmp_path / "solution.ipynb")
    except OSError:
        pytest.skip("this account cannot make links")
    choice = chosen(tmp_path / "in", master)
    assert (choice.problem, "it is a link" in choice.notes[0][1]) == ("corrupt", True)


@pytest.mark.parametrize("other", [as_bytes(sheet(sets=WRONG_SETS)), b"{"], ids=["other", "broken"])
def test_a_second_notebook_that_might_be_the_real_one_is_flagged(tmp_path, master, other):
    choice = chosen(hand_in(tmp_path, {"ada/a1.ipynb": sheet(), "ada/final.ipynb": other}), master)
    assert choice.file.name == "a1.ipynb"
    assert [flag for flag, _ in choice.notes] == ["several_notebooks"]


def sender(lms_id, name):
    file = submissions.File(("a1.ipynb",), 0, bytes)
    return Student(lms_id, name, lms_id, prefix=f"{lms_id}_", knows_id=False, files=[file])


@pytest.mark.parametrize(
    ("text", "matched", "strays"),
    [
        (
            "Identifier,Full name,student_id\nParticipant 1,Zoë Ng,007\nParticipant 3,Li Wei,lw",
            {"007": "1", "lw": "3"},
            ["2_a1.ipynb"],
        ),
        (  # by name, which cannot tell two Li Weis apart
            "Class of 2030\n\nStudent ID;Name\n007; ZOË NG\nlw;Li Wei",
            {"007": "1", "lw": ""},
            ["2_a1.ipynb", "3_a1.ipynb"],
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_rosters(tmp_path, text, matched, strays, encoding):
    (tmp_path / "class.csv").write_text(text, encoding=encoding)
    students = roster.read(tmp_path / "class.csv")
    senders = [sender("1", "Zoë Ng"), sender("2", "Li Wei"), sender("3", "Li Wei")]
    assert roster.match(senders, students) == strays
    assert {student.id: student.lms_id for student in students} == matched


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,name\n1,a", "student_id"),
        ("student_id\nab\nAB", "row 3: AB repeats"),
        ("student_id\n../ab", "row 2: '../ab' cannot name a folder"),
    ],
)
def test_bad_rosters(tmp_path, text, words):
    (tmp_path / "class.csv").write_text(text)
    with pytest.raises(CourseError, match=words):
        roster.read(tmp_path / "class.csv")
