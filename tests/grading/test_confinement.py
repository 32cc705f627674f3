"""What a student's code can reach and spend. Every file and listener here is the test's own."""

import socket
import sys
from pathlib import Path

import pytest
import zmq
from jupyter_client.blocking.client import BlockingKernelClient
from nbformat.v4 import new_code_cell, new_notebook
from needs import lacking
from pupils import PATIENCE

from mclp_teach.grading.cells import failure
from mclp_teach.grading.run import execute, sandbox


@pytest.fixture
def confined():
    if sys.platform != "linux":
        pytest.skip("bubblewrap runs only on Linux")
    if sandbox.obstacle():
        lacking(sandbox.obstacle())
    return sandbox.Terms(PATIENCE, 1000, sandboxed=True)


def ran(terms, *cells):
    """Return what each cell printed or raised, and the flags."""
    notebook, notes = execute.run(new_notebook(cells=[new_code_cell(c) for c in cells]), terms)
    shown = [
        "".join(o.get("text") or o.get("ename") or o.data["text/plain"] for o in cell.outputs)
        for cell in notebook.cells
    ]
    return [text.strip() for text in shown], [flag for flag, _ in notes if flag]


def test_the_sandbox_hides_files_and_the_network(confined, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "secret")
    names = ("course/solutions/a1.ipynb", "course/gradebook.db", "home/diary", "in/bob/a1.ipynb")
    files = [tmp_path / name for name in names]
    for path in files:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("secret")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        cells = [f"print(open({str(path)!r}).read())" for path in files]
        cells.append(f"import socket; socket.create_connection({listener.getsockname()}).close()")
        cells.append(f"_ = open({str(files[1])!r}, 'a').write('!')")
        cells.append("import os; print(os.environ.get('INSTRUCTORS_TOKEN'))")
        inside, _ = ran(confined, *cells)
        assert files[1].read_text() == "secret"
        outside, _ = ran(sandbox.Terms(PATIENCE, 1000, sandboxed=False), *cells)
    assert outside[:6] == ["secret"] * 4 + ["", ""]  # so each could have succeeded
    assert inside[:6] == ["FileNotFoundError"] * 4 + ["ConnectionRefusedError", "FileNotFoundError"]
    assert inside[6] == outside[6] == "None"


def test_a_course_among_pythons_own_files_is_hidden_too(confined, tmp_path, monkeypatch):
    for name in ("package.py", "course/answers", "class.zip"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("there")
    monkeypatch.setattr(sandbox, "_SYSTEM", [*sandbox._SYSTEM, str(tmp_path)])
    private = (str(tmp_path / "course"), str(tmp_path / "class.zip"))
    read = "print(open({!r}).read())".format
    shown, _ = ran(
        sandbox.Terms(PATIENCE, 1000, True, private),
        *(read(str(tmp_path / name)) for name in ("package.py", "course/answers", "class.zip")),
        f"open({str(tmp_path / 'package.py')!r}, 'w')",
    )
    assert shown[:2] == ["there", "FileNotFoundError"]
    assert shown[2] != "there"
    assert shown[3] == "OSError"  # read-only


def test_ordinary_notebook_habits_work_in_the_sandbox(confined):
    notebook, notes = execute.run(
        new_notebook(
            cells=[
                new_code_cell(
                    "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1]);"
                ),
                new_code_cell("%%writefile helper.py\nX = 4"),
                new_code_cell("import asyncio, helper\nawait asyncio.sleep(0)\nhelper.X"),
                new_code_cell("from mclp_teach import widgets\nwidgets.greedy_explorer()"),
                new_code_cell("!echo hello"),
            ]
        ),
        sandbox.Terms(60, 1000, True),
    )
    assert (notes, [failure(cell) for cell in notebook.cells]) == ([], [None] * 5)
    assert any("image/png" in output.get("data", {}) for output in notebook.cells[0].outputs)
    assert notebook.cells[2].outputs[0].data["text/plain"] == "4"


DEAF = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(600)"
SLEEPERS = (
    "import subprocess, time\n"
    f"kept = [subprocess.Popen(['sleep', '30']) for _ in range({sandbox.PROCESSES + 5})]\n"
    "time.sleep(9)"
)
FILES = (
    "import time\n"
    f"for k in range(3): open(f'/tmp/{{k}}', 'wb').truncate({sandbox.DISK_MB // 2} * 10**6)\n"
    "time.sleep(9)"
)


@pytest.mark.parametrize(
    ("code", "flag"),
    [
        (DEAF, "timeout"),
        ("while True: print('x' * 1000)", "timeout"),
        ("while True: display(1)", "timeout"),
        ("import ctypes; ctypes.string_at(0)", "kernel_crash"),
        (SLEEPERS, "too_many_processes"),
        (FILES, "out_of_disk"),
    ],
    ids=["deaf", "printing", "displaying", "segfault", "processes", "files"],
)
def test_what_came_before_a_stopped_cell_is_still_there(confined, code, flag):
    terms = sandbox.Terms(4, 1000, sandboxed=True)
    shown, flags = ran(terms, "x = 41", code, "print(x + 1)")
    assert (shown[2], flags) == ("42", [flag])
    assert shown[1].endswith("Stopped")
    assert len(shown[1]) < 2 * sandbox.TEXT_PER_CELL


def test_an_interrupted_cell_keeps_what_it_had_defined(confined, monkeypatch):
    connect = BlockingKernelClient.connect_control

    def connect_late(client, **named):  # interrupts have a socket of their own
        client.context.setsockopt(zmq.RECONNECT_IVL, 3000)
        return connect(client, **named)

    monkeypatch.setattr(BlockingKernelClient, "connect_control", connect_late)
    shown, flags = ran(sandbox.Terms(3, 1000, True), "x = 41\nwhile True: pass", "print(x + 1)")
    assert (shown[1], flags) == ("42", ["timeout"])


def test_an_error_counts_wherever_it_is_hidden(confined):
    shown, _ = ran(
        confined,
        "import ipywidgets\nwith ipywidgets.Output():\n    assert False",
        "get_ipython().showtraceback = lambda *a, **k: None",
        "assert False",
    )
    assert shown[0] == "AssertionError"
    assert shown[2] != ""


def test_own_cells_give_way_to_the_tests_when_time_is_short(monkeypatch):
    cells = [new_code_cell("print(1)") for _ in range(2)]
    cells[1].metadata.nbgrader = {"grade_id": "test", "grade": True, "solution": False}
    terms = sandbox.Terms(PATIENCE, 1000, sandboxed=False)
    monkeypatch.setattr(execute._Session, "seconds", 0.75 * terms.total_seconds)
    notebook, notes = execute.run(new_notebook(cells=cells), terms)
    assert [cell.outputs[0].output_type for cell in notebook.cells] == ["error", "stream"]
    assert [flag for flag, _ in notes] == ["timeout"]


@pytest.mark.parametrize("sandboxed", [True, False])
def test_the_scratch_folder_is_removed(confined, sandboxed):
    (where,), _ = ran(sandbox.Terms(PATIENCE, 1000, sandboxed), "import os; print(os.getcwd())")
    folder = Path(where).parent
    assert folder.name.startswith("mclp")
    assert list(folder.parent.glob(f"{folder.name}*")) == []
