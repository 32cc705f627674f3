"""Regenerate exercises/ from solutions/, without losing anything typed there."""

import copy
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from nbgrader.apps import NbGraderAPI
from traitlets.config.loader import Config, PyFileConfigLoader

from mclp_teach.support import CourseError, notebooks


def release_all(course: Path) -> Iterator[str]:
    """Release every assignment and enter it in the gradebook, yielding a line about each."""
    names = assignments(course)
    for name in names:
        refuse_strays(course / "solutions" / name)
    for name in names:
        # Inside the course, so that the finished file can be moved into place in one step.
        with tempfile.TemporaryDirectory(dir=course, prefix=".release") as scratch:
            yield _install(generate(settings(course), name, Path(scratch)), course)


def assignments(course: Path) -> list[str]:
    names = sorted(path.name for path in course.glob("solutions/[!.]*") if path.is_dir())
    if not names or not (course / "nbgrader_config.py").is_file():
        raise CourseError(f"{course} has no solutions/ and nbgrader_config.py to work from.")
    return names


def settings(course: Path) -> Config:
    return PyFileConfigLoader("nbgrader_config.py", str(course)).load_config()


def refuse_strays(folder: Path) -> None:
    names = {path.name for path in folder.iterdir()} - {".ipynb_checkpoints", ".DS_Store"}
    if names != {f"{folder.name}.ipynb"}:
        raise CourseError(
            f"solutions/{folder.name} must hold {folder.name}.ipynb and nothing else, since "
            f"nbgrader hands every file there to students. It holds: {', '.join(sorted(names))}."
        )
    notebooks.read(folder / f"{folder.name}.ipynb")


def generate(config: Config, name: str, scratch: Path) -> Path:
    """Enter an assignment in the gradebook, and release it into `scratch`, inside the course."""
    config = copy.deepcopy(config)
    config.CourseDirectory.release_directory = scratch.name
    api = NbGraderAPI(config=config)
    api.log.propagate = False
    result = api.generate_assignment(name)
    if not result["success"]:
        raise CourseError(f"nbgrader could not release {name}.\n{result['log']}")
    return scratch / name / f"{name}.ipynb"


def _install(fresh: Path, course: Path) -> str:
    name = fresh.stem
    target = course / "exercises" / name / fresh.name
    notebooks.write(notebooks.read(fresh), fresh)
    if target.is_file() and target.read_bytes() == fresh.read_bytes():
        return f"{name}: up to date"
    news = f"{name}: released"
    if target.exists() and not notebooks.is_blank(target):
        names = (course / "my_work" / name / f"{name}-{k}.ipynb" for k in itertools.count(1))
        kept = next(path for path in names if not path.exists())
        kept.parent.mkdir(parents=True, exist_ok=True)
        target.rename(kept)
        news += f". Your work in it is now {kept.relative_to(course).as_posix()}"
    target.parent.mkdir(parents=True, exist_ok=True)
    fresh.replace(target)
    return news
