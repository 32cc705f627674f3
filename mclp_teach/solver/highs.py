"""Hand arrays straight to HiGHS, in a way that can be interrupted and starts no thread.

subprocess_mip.py runs this file as a program. To start quickly, it imports nothing of ours.
"""

import json
import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from functools import cache, partial
from typing import Any, NamedTuple

import highspy
import numpy as np


class Report(NamedTuple):
    """How an integer program stands: its dual bound, a plan if there is a new one, and its end."""

    bound: float = -math.inf
    plan: list[int] | None = None
    status: str = ""


def model(
    cost: np.ndarray,
    upper: np.ndarray,
    matrix: tuple[np.ndarray, np.ndarray, np.ndarray],
    limits: tuple[np.ndarray, np.ndarray],
    options: Mapping[str, object],
    integers: int = 0,
    start: list[float] | None = None,
) -> highspy.Highs:
    """Return a model that minimises. Its matrix is in CSC form, and the first are `integers`."""
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    if not _threads_start():  # by default HiGHS starts one for every second core
        highs.resetGlobalScheduler(True)
        highs.setOptionValue("threads", 1)
    starts, rows, entries = matrix
    sizes = len(cost), len(limits[0]), len(entries)
    forms = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
    columns = cost.astype(float), np.zeros(len(cost)), upper.astype(float)
    matrix = starts.astype(np.int32), rows.astype(np.int32), entries.astype(float)
    kinds = (np.arange(len(cost)) < integers).astype(np.int32)
    if highs.passModel(*sizes, *forms, *columns, *limits, *matrix, kinds).name == "kError":
        raise RuntimeError("HiGHS refused the model.")
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start
        highs.setSolution(solution)
    return highs


def run(highs: highspy.Highs, callbacks: Mapping[Any, Callable[[Any], object]]) -> None:
    """Solve, with these callbacks. What one raises, or Ctrl-C, stops HiGHS and is raised here.

    HiGHS would swallow an exception that passed through it, so each is held until it has returned.
    """
    raised: list[BaseException] = []

    def held(function: Callable[..., object], *arguments: Any) -> None:
        try:
            function(*arguments)
        except BaseException as error:
            raised.append(error)

    with ExitStack() as undo:
        for number in signal.valid_signals():  # a handler runs in the middle of some callback
            if callable(handler := signal.getsignal(number)):
                with suppress(ValueError):  # but only in the main thread
                    signal.signal(number, partial(held, handler))
                    undo.callback(signal.signal, number, handler)
        for hook, callback in callbacks.items():
            hook.subscribe(partial(held, callback))
            if hook is not highs.cbMipImprovingSolution:  # it only reports
                hook.subscribe(lambda event: event.interrupt(bool(raised)))
            undo.callback(hook.clear)
        highs.run()
    if raised:
        raise max(raised, key=lambda error: isinstance(error, KeyboardInterrupt))


def run_mip(program: Mapping[str, Any], seconds: float, report: Callable[[Report], object]) -> None:
    """Solve the `model` with these arguments, and `report` on it as it goes and when it ends."""

    def plan(values: Any) -> list[int]:
        return np.flatnonzero(np.array(values[: program["integers"]]) > 0.5).tolist()

    highs = model(**program)
    highs.setOptionValue("time_limit", seconds)
    callbacks = {
        highs.cbMipImprovingSolution: lambda e: report(Report(plan=plan(e.data_out.mip_solution))),
        highs.cbMipInterrupt: lambda e: report(Report(e.data_out.mip_dual_bound)),
    }
    run(highs, callbacks)
    status = highs.getModelStatus().name
    optimum = plan(highs.getSolution().col_value) if status == "kOptimal" else None
    report(Report(plan=optimum, status=status))


@cache
def _threads_start() -> bool:
    try:
        (probe := threading.Thread()).start()
    except RuntimeError:
        return False
    probe.join()
    return True


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # this returns when the parent's end of the pipe has gone
    os._exit(1)


if __name__ == "__main__":
    if _threads_start():
        threading.Thread(target=_end_with_parent, daemon=True).start()
    with open(sys.argv[1], "rb") as given, open(sys.argv[2], "a", buffering=1) as reports:
        run_mip(pickle.load(given), math.inf, lambda r: reports.write(json.dumps(r) + "\n"))
