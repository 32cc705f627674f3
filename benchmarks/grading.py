"""Time `mclp-teach grade` beside stock nbgrader, on the same generated class.

    python benchmarks/grading.py            a1, a2 and a5 with 20 students, then a1 with 200
    python benchmarks/grading.py a3 50      one assignment and class size

Stock nbgrader gets a configuration with none of this course's steps, and only autogrades. Ours
also makes its gradebook, checks the solution, and writes the feedback and the report.
"""

import contextlib
import csv
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from nbgrader.api import Gradebook

from mclp_teach.grading import demo

ROOT = Path(__file__).resolve().parents[1]
STOCK = """\
c = get_config()
c.CourseDirectory.course_id = "mclp"
c.CourseDirectory.source_directory = "solutions"
c.ClearSolutions.code_stub = {"python": "# Your work goes here."}
c.ClearSolutions.text_stub = "*Double-click this cell, and write your answer here.*"
"""


@dataclass
class Cost:
    seconds: float
    own_mb: float  # the command's own peak resident memory
    all_mb: float  # with its kernels


def measure(*arguments: object, cwd: Path) -> Cost:
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    command = [sys.executable, "-m", *map(str, arguments)]
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    cost, began = Cost(0, 0, 0), time.perf_counter()
    process = psutil.Popen(command, cwd=cwd, env=os.environ | {"PATH": path}, **quiet)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            sizes = [p.memory_info().rss / 1e6 for p in (process, *process.children(True))]
            cost.own_mb, cost.all_mb = max(cost.own_mb, sizes[0]), max(cost.all_mb, sum(sizes))
        time.sleep(0.2)
    cost.seconds = time.perf_counter() - began
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed.")
    return cost


def compare(name: str, count: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        stock, out = Path(scratch, "stock"), Path(scratch, "out")
        demo.make(ROOT, name, stock / "submitted", count, mishaps=False)
        shutil.copytree(ROOT / "solutions" / name, stock / "solutions" / name)
        (stock / "nbgrader_config.py").write_text(STOCK)
        measure("nbgrader", "generate_assignment", name, cwd=stock)
        theirs = measure("nbgrader", "autograde", name, cwd=stock)
        grading = ("grade", name, stock / "submitted", "--out", out)
        ours = measure("mclp_teach", *grading, cwd=ROOT)
        again = measure("mclp_teach", *grading, cwd=ROOT)
        with Gradebook(f"sqlite:///{stock / 'gradebook.db'}", "mclp") as book:
            expected = {s.student.id: s.score for s in book.assignment_submissions(name)}
        with open(out / "grades.csv", encoding="utf-8-sig", newline="") as file:
            marks = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    if marks != expected or len(marks) != count:
        sys.exit(f"The marks differ: {sorted(marks.items() ^ expected.items())}")
    print(
        f"| {name} | {count} | {theirs.seconds:.0f} s | {ours.seconds:.0f} s "
        f"| {theirs.seconds / ours.seconds:.1f} | {ours.own_mb:.0f} / {ours.all_mb:.0f} MB "
        f"| {again.seconds:.0f} s |",
        flush=True,
    )


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores. Every mark is compared.")
    print("| | Students | Stock | Ours | Ratio | Our peak: alone / with kernels | Run again |")
    asked = [(sys.argv[1], int(sys.argv[2]))] if sys.argv[1:] else []
    for case in asked or [("a1", 20), ("a2", 20), ("a5", 20), ("a1", 200)]:
        compare(*case)
