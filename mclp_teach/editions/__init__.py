"""The course in other forms: a learner's own folder, a web site, and slides."""

import re
from pathlib import Path

from mclp_teach.support import CourseError, notebooks


def library() -> dict[str, Path]:
    """Return the source that lessons link to, by its name in an edition.

    That folder is not called mclp_teach, since Python could then mistake it for the package.
    """
    package = Path(__file__).resolve().parents[1]
    patterns = ("instance.py", "distances.py", "solution.py", "methods/[!_]*.py", "solver/[!_]*.py")
    paths = [path for pattern in patterns for path in sorted(package.glob(pattern))]
    return {f"library/{path.relative_to(package).as_posix()}": path for path in paths}


def relinked(content: bytes, ending: bytes = b".py") -> bytes:
    """Return a page with its links to the package's source leading to the edition's copy."""
    return re.sub(
        rb"\]\(\.\./mclp_teach/([\w/]+)\.py\)", rb"](../library/\1" + ending + b")", content
    )


def manual(course: Path) -> list[Path]:
    """Return the pages and pictures of docs/."""
    return sorted(path for kind in ("md", "png", "gif") for path in course.glob(f"docs/*.{kind}"))


def blank_exercises(course: Path) -> list[Path]:
    """Return the assignments of a clone, refusing any that would give somebody's answers away."""
    paths = [p / f"{p.name}.ipynb" for p in sorted(course.glob("exercises/[!.]*")) if p.is_dir()]
    for path in paths:
        if not notebooks.is_blank(path):
            raise CourseError(
                f"{path.relative_to(course).as_posix()} is not as it was released, so it may hold "
                "answers. `mclp-teach release` restores it, and moves that work to my_work/."
            )
    return paths
