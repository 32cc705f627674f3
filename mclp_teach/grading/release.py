"""Regenerate exercises/ from solutions/, without losing anything typed there."""

import copy
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.apps import NbGraderAPI
from traitlets.config.loader import Config, PyFileConfigLoader

from mclp_teach.support import CourseError, notebooks


def release_all(course: Path) -> Iterator[str]:
    """Release every assignment and enter it in the gradebook, yielding a line about each."""
    for path in [solution(course, name) for name in assignments(course)]:
        yield _install(generate(settings(course), path.stem), path.stem, course)


def assignments(course: Path) -> list[str]:
    names = sorted(path.name for path in course.glob("solutions/[!.]*") if path.is_dir())
    if not names or not (course / "nbgrader_config.py").is_file():
        raise CourseError(f"{course} has no solutions/ and nbgrader_config.py to work from.")
    return names


def settings(course: Path) -> Config:
    config = PyFileConfigLoader("nbgrader_config.py", str(course)).load_config()
    config.CourseDirectory.root = str(course)
    return config


def solution(course: Path, name: str) -> Path:
    """Return the path of an assignment's source, once it is known to be fit to hand out."""
    if name not in (known := assignments(course)):
        raise CourseError(f"There is no solutions/{name}. Choose from: {', '.join(known)}.")
    path = course / "solutions" / name / f"{name}.ipynb"
    files = {file.name for file in path.parent.iterdir()} - {".ipynb_checkpoints", ".DS_Store"}
    if files != {path.name}:
        raise CourseError(
            f"solutions/{name} must hold {path.name} and nothing else, since nbgrader hands "
            f"every file there to students. It holds: {', '.join(sorted(files))}."
        )
    notebooks.read(path)
    return path


def generate(config: Config, name: str) -> NotebookNode:
    """Enter an assignment in the gradebook, and return it as students get it."""
    config = copy.deepcopy(config)
    with tempfile.TemporaryDirectory(dir=config.CourseDirectory.root, prefix=".release") as scratch:
        config.CourseDirectory.release_directory = Path(scratch).name
        api = NbGraderAPI(config=config)
        api.log.propagate = False
        if not (result := api.generate_assignment(name))["success"]:
            raise CourseError(f"nbgrader could not release {name}.\n{result['log']}")
        return notebooks.read(Path(scratch, name, f"{name}.ipynb"))


def _install(fresh: NotebookNode, name: str, course: Path) -> str:
    target, news = course / "exercises" / name / f"{name}.ipynb", f"{name}: released"
    if target.is_file() and target.read_bytes() == f"{nbformat.writes(fresh)}\n".encode():
        return f"{name}: up to date"
    if target.exists() and not notebooks.is_blank(target):
        names = (course / "my_work" / name / f"{name}-{k}.ipynb" for k in itertools.count(1))
        kept = next(path for path in names if not path.exists())
        kept.parent.mkdir(parents=True, exist_ok=True)
        target.rename(kept)
        news += f". Your work in it is now {kept.relative_to(course).as_posix()}"
    notebooks.write(fresh, target)
    return news
