"""Time a learner's first `python run.py`, with an empty pip cache, and weigh what it installs.

python benchmarks/set_up.py [COMMIT ...]     by default HEAD; several are run in turn
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 3


def set_up(commit: str) -> tuple[float, float]:
    """Return the seconds and the megabytes."""
    files = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(files)).extractall(folder)
        env, began = os.environ | {"PIP_NO_CACHE_DIR": "1"}, time.perf_counter()
        command = [sys.executable, "run.py", "--version"]
        subprocess.run(command, cwd=folder, env=env, capture_output=True, check=True)
        seconds = time.perf_counter() - began
        return seconds, sum(p.lstat().st_size for p in Path(folder, ".venv").rglob("*")) / 1e6


if __name__ == "__main__":
    for commit in REPEATS * (sys.argv[1:] or ["HEAD"]):
        print("{}: {:.0f} s, {:.0f} MB".format(commit, *set_up(commit)), flush=True)
