"""A scratch copy of the course, with its own exchange, on which to run the real commands."""

import os
import shutil
import subprocess
import sys

from published import COURSE
from sheets import ROOT


def copy_course(folder, names):
    (folder / "notebooks").mkdir(parents=True)
    (folder / "exchange").mkdir()
    shutil.copy(COURSE / "notebooks/00_start_here.ipynb", folder / "notebooks")
    shutil.copy(ROOT / "nbgrader_config.py", folder)
    for name in names:
        shutil.copytree(ROOT / "solutions" / name, folder / "solutions" / name)
    return folder


def run(module, *arguments, cwd, fails=False):
    """Run `python -m module ...` with Jupyter settings of its own, and return what it printed."""
    private = {name: str(cwd / ".jupyter") for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    environment = {k: v for k, v in os.environ.items() if k != "MCLP_EXCHANGE"} | private
    command = [sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode != 0) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr
