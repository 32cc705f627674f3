"""`solve` can be stopped, leaves nothing running, and needs no thread or second process."""

import _thread
import os
import subprocess
import sys
import threading

import highspy
import psutil
import pytest

import mclp_teach as mt
from mclp_teach.solver import clock, highs, lagrangian, strategy, subprocess_mip

# No method here proves this in minutes.
HARD = """
import numpy as np, mclp_teach as mt
rng = np.random.default_rng(0)
hard = mt.Instance.from_points(rng.uniform(0, 30, (2500, 2)), rng.integers(1, 101, 2500))
"""


@pytest.fixture(scope="module")
def hard():
    exec(HARD, names := {})
    return names["hard"]


def workers(parent=None):
    children = (parent or psutil.Process()).children()
    return [child for child in children if highs.__file__ in child.cmdline()]


def interrupt_when(monkeypatch, condition):
    """Press Ctrl-C at the first look at the clock when `condition()` holds."""
    real, pressed = clock.Clock.check, []

    def check(self):
        real(self)
        if not pressed and condition():
            pressed.append(True)
            _thread.interrupt_main()

    monkeypatch.setattr(clock.Clock, "check", check)


@pytest.mark.parametrize("call", [lambda i: mt.solve(i, 1.6, 90), lambda i: mt.set_cover(i, 1.6)])
def test_an_interrupt_in_the_integer_program_leaves_nothing_running(monkeypatch, hard, call):
    threads, seen = threading.enumerate(), []
    interrupt_when(monkeypatch, lambda: seen.extend(workers()) or seen)
    with pytest.raises(KeyboardInterrupt):
        call(hard)
    assert [worker.is_running() for worker in seen] == [False]
    assert set(threading.enumerate()) <= set(threads)


def test_an_interrupt_inside_highs_is_not_swallowed(monkeypatch, hard):
    """It arrives in highspy's own part of a callback, where we cannot catch it."""
    real, calls = highspy.HighsCallback.fire, []

    def fire(*arguments):
        calls.append(_thread.interrupt_main() if len(calls) == 5 else None)
        real(*arguments)

    monkeypatch.setattr(highspy.HighsCallback, "fire", fire)
    with pytest.raises(KeyboardInterrupt):
        mt.solve(hard, 1.6, 90, time_limit=60)
    assert 5 < len(calls) < 10


def test_a_long_run_shows_progress_and_a_later_one_is_unharmed(monkeypatch, capsys, hard, city):
    monkeypatch.setattr(clock, "QUIET_SECONDS", 0)
    interrupt_when(monkeypatch, workers)
    with pytest.raises(KeyboardInterrupt):
        mt.solve(hard, 1.6, 90)
    assert "the best plan covers" in capsys.readouterr().err
    assert mt.solve(city, S=12, p=3, progress=False).covered == 574
    assert capsys.readouterr().err == ""


def test_highs_ends_when_its_parent_is_killed():
    parent = psutil.Popen([sys.executable, "-c", HARD + "mt.set_cover(hard, 1.6)"])
    while not (found := workers(parent)):
        assert parent.poll() is None
    parent.kill()
    parent.wait()
    while found[0].is_running():  # an orphan may be left a zombie, where nothing reaps it
        try:
            if found[0].status() == psutil.STATUS_ZOMBIE:
                break
            assert found[0].cpu_times().user < 30
        except psutil.NoSuchProcess:
            break


def refuse(error):
    def refusal(*_, **__):
        raise error

    return refusal


@pytest.mark.parametrize(
    "lack",
    [
        (subprocess, "Popen", refuse(OSError("emscripten does not support processes."))),
        (sys, "executable", "C:/OSGeo4W/bin/qgis-bin.exe"),
        (sys, "executable", None),
        (highs, "__file__", "a program that dies at once"),
    ],
)
def test_it_solves_with_no_thread_and_no_second_process(monkeypatch, city, lack):
    monkeypatch.setattr(threading.Thread, "start", refuse(RuntimeError("can't start new thread")))
    monkeypatch.setattr(highs, "_threads_start", highs._threads_start.__wrapped__)
    monkeypatch.setattr(*lack)
    monkeypatch.setattr(lagrangian, "QUICK", 0)
    monkeypatch.setattr(strategy, "_MOST_LPS", 0)
    monkeypatch.setattr(subprocess_mip, "TRIAL_ENTRIES", 0)
    plan = mt.solve(city, S=12, p=3)
    assert (plan.covered, plan.optimal, mt.set_cover(city, S=15).p) == (574, True, 5)


@pytest.mark.skipif(sys.platform != "linux", reason="the limit on threads is Linux's")
def test_it_solves_where_the_system_itself_allows_no_thread():
    code = f"""
import os, resource, threading, numpy as np, mclp_teach as mt
from mclp_teach.solver import lagrangian, strategy, subprocess_mip
lagrangian.QUICK = strategy._MOST_LPS = subprocess_mip.TRIAL_ENTRIES = 0
city = mt.datasets.swain55()
import numpy.ma, numpy.random  # since nobody may be able to read them
if {os.name == "posix" and os.getuid() == 0}:
    os.setuid(65534)  # the limit does not bind root
resource.setrlimit(resource.RLIMIT_NPROC, (0, 0))
try:
    threading.Thread().start()
except RuntimeError:
    print(mt.solve(city, S=12, p=3).covered, mt.set_cover(city, S=15).p)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "574 5\n"


def test_it_solves_outside_the_main_thread(monkeypatch, city):
    monkeypatch.setattr(lagrangian, "QUICK", 0)
    found = []
    thread = threading.Thread(target=lambda: found.append(mt.solve(city, S=12, p=3).covered))
    thread.start()
    thread.join()
    assert found == [574]
