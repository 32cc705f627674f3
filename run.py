"""Set the course up in .venv, once, and run it.

    python run.py               open JupyterLab on the first lesson
    python run.py test          run the tests (further arguments go to pytest)
    python run.py COMMAND ...   run: mclp-teach COMMAND ...

The commands are lab, init, site, slides, solve, release, refresh, demo, grade, mark and nbgrader.
Each explains itself with --help.

Only the first run needs the internet. To uninstall, delete the .venv folder.
"""

# This file runs before anything is installed, so it uses the standard library alone, and
# syntax old enough that an outdated Python reaches the message in main().
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)  # the last for which every pinned package comes ready built
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
STAMP = VENV / "mclp-teach-ready"  # names what is installed; written last
UNFINISHED = VENV / "mclp-teach-unfinished"  # exists only while this script builds .venv


def fingerprint() -> str:
    """Digest all that an install depends on. The course is linked by path, so that counts too."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    return hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()


def can_import(module: str) -> bool:
    """Say whether the Python in .venv starts and has the module."""
    command = [str(PYTHON), "-I", "-c", "import " + module]
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def is_ready() -> bool:
    return STAMP.is_file() and STAMP.read_text() == fingerprint() and can_import("mclp_teach")


def say(message: str) -> None:
    # Progress goes to stderr, so that the first run's output can be piped like any other's.
    print(message, file=sys.stderr, flush=True)


def step(title: str, *command: str) -> None:
    say(title)
    # close_fds=False hands the lock on, so it is held for as long as pip lives.
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, close_fds=False).returncode != 0:
        sys.exit(
            "\nSet-up stopped at: " + title + "\nThe cause is printed above. The first run "
            "needs the internet and about 1 GB of disk.\nRun the same command to try again; "
            "docs/setup.md lists the usual causes."
        )


def install() -> None:
    if sys.version_info[:2] > NEWEST_PYTHON:
        say("Some packages may need a compiler on a Python this new. Python 3.11 to 3.14 do not.")
    # A killed pip can leave a package half written, so an unfinished build is never trusted.
    if UNFINISHED.exists() or not can_import("pip"):
        if VENV.exists():
            say("The environment in .venv is incomplete, so it is being built again.")
            remove_environment()
        VENV.mkdir(exist_ok=True)
        UNFINISHED.touch()
        step("[1/3] Creating .venv", sys.executable, "-m", "venv", str(VENV))
    else:
        say("[1/3] Keeping the existing .venv")
    pip = (str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check")
    step("[2/3] Installing packages (a few minutes, once)", *pip, "-r", "requirements.txt")
    step("[3/3] Installing the course library", *pip, "--quiet", "--no-deps", "--editable", ".")
    UNFINISHED.unlink(missing_ok=True)
    STAMP.write_text(fingerprint())
    say("Set-up is complete.\n")


def remove_environment() -> None:
    """Delete what venv and pip put in .venv, and leave anything else that is kept there."""
    STAMP.unlink(missing_ok=True)
    for name in ("bin", "Scripts", "lib", "Lib"):
        if (VENV / name).is_dir():
            shutil.rmtree(VENV / name)


def try_lock(descriptor: int) -> bool:
    """Take a lock that the system drops when its holder dies, so that none is ever stale."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives cannot lock at all; go on without
    return True


def set_up() -> None:
    if is_ready():
        return
    with open(ROOT / ".venv.lock", "wb") as lock:
        os.set_inheritable(lock.fileno(), True)
        if not try_lock(lock.fileno()):
            say("Another window is setting the course up. Waiting for it.")
            while not try_lock(lock.fileno()):
                time.sleep(0.5)
        if not is_ready():
            install()


def hand_over(arguments: "list[str]") -> None:
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    else:
        command = [str(PYTHON), "-m", "mclp_teach", *(arguments or ["lab"])]
    if sys.platform == "win32":  # no exec there: wait, and leave Ctrl-C to the child
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.run(command).returncode)
    os.execv(command[0], command)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            "The course needs Python 3.11 or newer, and this is " + sys.version.split()[0] + ". "
            "Install one from python.org and run the command with it."
        )
    if sys.argv[1:] in (["-h"], ["--help"]):
        print(__doc__)
        return
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("\nSet-up was interrupted. Run the same command to start it again.")
    except OSError as error:
        sys.exit("Set-up could not go on: " + str(error))
    hand_over(sys.argv[1:])


if __name__ == "__main__":
    main()
