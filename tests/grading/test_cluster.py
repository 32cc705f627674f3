"""--scheduler, on a real Dask cluster of three processes on loopback."""

import importlib.util
import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
from needs import lacking
from pupils import WRONG_SETS, hand_in, plus, sheet, verdicts

from mclp_teach.grading.run import workers
from mclp_teach.support import CourseError


@pytest.fixture(autouse=True)
def dask():
    if not importlib.util.find_spec("distributed"):
        lacking("Dask is not installed: pip install -r requirements-dev.txt")


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.slow
def test_a_worker_is_killed_in_the_middle_of_a_notebook(course, tmp_path):
    files = {
        f"s{k}/a1.ipynb": plus(
            sheet(sets=WRONG_SETS) if k % 2 else sheet(), "import time; time.sleep(2)"
        )
        for k in range(6)
    }
    inbox, out, card = hand_in(tmp_path / "in", files), tmp_path / "out", tmp_path / "scheduler"
    with ExitStack() as stack:

        def start(*arguments, **streams):
            command = [sys.executable, "-m", *map(str, arguments)]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen(command, cwd=course, text=True, **quiet | streams)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        private = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        start("dask", "scheduler", "--port=0", "--scheduler-file", card, *private)
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        options = ["--no-nanny", "--nthreads=1", "--local-directory", tmp_path, *private]
        victim, _ = (start("dask", "worker", address, *options) for _ in range(2))

        command = ["grade", "a1", inbox, "--out", out, "--scheduler", address]
        run = start("mclp_teach", *command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        said = [next(line for line in run.stdout if line.startswith("["))]
        until(lambda: psutil.Process(victim.pid).children())  # a kernel
        victim.kill()
        said += run.stdout.readlines()
        assert run.wait() == 0, said
    assert verdicts(out) == {f"s{k}": ("18" if k % 2 else "19", "graded") for k in range(6)}
    assert sum(line.startswith("[") for line in said) == 6


@pytest.mark.filterwarnings("ignore")  # Dask leaves things open after a failed connection
def test_no_scheduler():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(CourseError, match="No Dask scheduler"), workers.cluster(address, 1):
            pass
