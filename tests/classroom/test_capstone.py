"""The capstone's briefs differ, never change, and have the faults that the task describes."""

import hashlib
import io

import pytest
from answers import RIGHT
from sheets import mark, prepared, sources

import mclp_teach as mt
from mclp_teach.classroom import capstone

IDS = [f"s{k:03}" for k in range(200)]


def test_200_briefs_can_be_audited_and_differ_and_never_change():
    briefs, names = [capstone.brief(student) for student in IDS], prepared("a7", "plan", "")
    for brief in briefs:
        exec(sources("solutions", "a7")["audit"], sheet := names | {"mine": brief})
        assert (sheet["repeated"], sheet["misplaced"], sheet["miscounted"]) == brief._faults
        assert (sheet["sent"]["Population"] == 10 * sheet["true_population"]).sum() == 1
    assert len({(b.existing, b.p, b.S, b.in_poor) for b in briefs}) > 190
    data = repr([(b.existing, b.p, b.S, b.in_poor, b.export) for b in briefs])
    assert hashlib.sha256(data.encode()).hexdigest()[:16] == "f1473c717b879e5b"


def test_the_reader_finds_all_but_the_extra_zero():
    lines = capstone.brief("ada").export.splitlines()
    for words in ("marks a total", "is repeated"):
        with pytest.raises(mt.files.ReadError, match=words):
            mt.files.read(io.StringIO("\n".join(lines)))
        lines.pop()
    with pytest.warns(mt.files.ReadWarning, match="lost minus sign"):
        assert mt.files.read(io.StringIO("\n".join(lines))).total > 6_478_216


@pytest.mark.parametrize("part", ["plan", "prices"])
@pytest.mark.parametrize("student", IDS[:4])
def test_another_model_agrees_for_its_own_id_only(part, student):
    names = prepared("a7", part, RIGHT["a7", part], student)
    assert mark("a7", part, names).passed
    assert not mark("a7", part, names | {"STUDENT_ID": "somebody else"}).passed
