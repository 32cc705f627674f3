"""Run a long integer program in a process of its own, so that it can always be stopped.

HiGHS heeds no interrupt in its presolve, its first LP or its sub-MIPs, which can last minutes.
"""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from mclp_teach.solver import highs
from mclp_teach.solver.clock import Clock
from mclp_teach.solver.highs import Report

# Most programs end sooner than a process can start, so all but the largest get a moment here.
TRIAL_SECONDS, TRIAL_ENTRIES = 0.3, 300_000


def solve(
    program: Mapping[str, Any],
    clock: Clock,
    take_in: Callable[[Report], object] = id,
    meanwhile: Iterable[object] = (),
) -> Report:
    """Return the last report, once HiGHS finds the program optimal or infeasible.

    Steps of `meanwhile` are taken while another process does the work.
    """
    last = Report()

    def listen(report: Report) -> None:
        nonlocal last
        take_in(last := report)
        if report.status not in ("kOptimal", "kInfeasible"):
            clock.check()

    if len(program["matrix"][2]) < TRIAL_ENTRIES:
        highs.run_mip(program, min(TRIAL_SECONDS, clock.left + 0.1), listen)
    if last.status in ("", "kTimeLimit"):
        _in_subprocess(program, listen, iter(meanwhile))
    if last.status in ("", "kTimeLimit"):  # none could be started, or it died
        highs.run_mip(program, clock.left + 0.1, listen)
    if last.status not in ("kOptimal", "kInfeasible"):
        raise RuntimeError(f"HiGHS stopped with the status {last.status}.")
    return last


def _in_subprocess(
    program: Mapping[str, Any], listen: Callable[[Report], None], steps: Iterator[object]
) -> None:
    """The reports come through a file, since on Windows a pipe cannot be read without waiting."""
    # Inside QGIS or ArcGIS, sys.executable is that application.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return
    with ExitStack() as stack:
        try:
            scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
            (folder / "program").write_bytes(pickle.dumps(program))
            reports = stack.enter_context(open(folder / "reports", "w+"))
            child = subprocess.Popen(
                [sys.executable, "-P", highs.__file__, folder / "program", folder / "reports"],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        except OSError:
            return
        stack.callback(child.communicate)
        stack.callback(child.kill)
        unread, running = "", True
        while running:
            running = child.poll() is None
            *lines, unread = (unread + reports.read()).split("\n")
            for report in [Report(*json.loads(line)) for line in lines] or [Report()]:
                listen(report)
                if report.status:
                    return
            if next(steps, steps) is steps:
                time.sleep(0.02)
