"""Call a student's function on one case, and report a failure in words."""

import copy
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from mclp_teach.classroom._forms import brief

_ARRAYS = {"a", "cost", "d", "demand", "S", "sites", "T", "u", "x"}
MOST_LINES = 50_000


class CheckFailed(AssertionError):
    """An answer is not right yet. A notebook shows the message alone, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


@dataclass(frozen=True)
class Call:
    """A function, and the case to try it on. Matrices and vectors go in as NumPy arrays."""

    function: Callable[..., Any]
    case: Mapping[str, Any]

    @property
    def arguments(self) -> dict[str, Any]:
        """A fresh copy, so that a function which alters its arguments alters nothing else."""
        return {name: _prepared(name, value) for name, value in self.case.items()}

    def fail(self, *sentences: str) -> NoReturn:
        name = getattr(self.function, "__name__", "your function")
        given = [f"    {key} = {brief(v)}" for key, v in self.case.items() if not callable(v)]
        heading = f"Not yet. {name} was given" if given else f"Not yet. {name} was run."
        raise CheckFailed("\n".join([heading, *given, *filter(None, sentences)])) from None

    def result(self, using: str | None = None, hint: str = "") -> Any:
        """Return what the function returns. It must not call the course's library."""
        modules: set[str] = set()

        def note(frame: FrameType, event: str, _: object) -> None:
            if event == "call":
                modules.add(frame.f_globals.get("__name__", ""))

        arguments, before = self.arguments.values(), sys.getprofile()
        try:
            # nbgrader reads anything on stderr as a failure, even a harmless warning.
            with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
                sys.setprofile(note)
                try:
                    value = self.function(*arguments)
                finally:
                    sys.setprofile(before)
        except CheckFailed:
            raise
        except Exception as error:
            unsolved = using == "cvxpy" and "NoneType" in str(error)
            self.fail(
                f"It raised {type(error).__name__}: {error}",
                _own_line(error, self.function),
                "Your model is probably infeasible, so x.value is None." if unsolved else "",
                hint,
            )
        ours = {m for m in modules if m.startswith("mclp_teach") and ".classroom" not in m}
        if ours:
            self.fail("It calls mclp_teach. This part asks for your own version of the method.")
        if using and value is not None and not any(m.startswith(using) for m in modules):
            self.fail(f"It does not use {using}, which this part asks for.")
        return value

    @contextmanager
    def line_limit(self, hint: str) -> Iterator[None]:
        """Fail once too many lines of the function's own notebook have run."""
        notebook, lines = getattr(self.function, "__globals__", None), 0

        def count(frame: FrameType, event: str, _: object) -> Any:
            nonlocal lines
            if frame.f_globals is not notebook:
                return None
            lines += event == "line"
            if lines > MOST_LINES:
                self.fail(f"It had run {MOST_LINES:,} lines without ending, and was stopped.", hint)
            return count

        before = sys.gettrace()
        sys.settrace(count)
        try:
            yield
        finally:
            sys.settrace(before)


def _prepared(name: str, value: Any) -> Any:
    if name == "covers":
        return np.array(value, dtype=bool)
    if name in _ARRAYS and np.ndim(value):
        return np.array(value)
    return value if callable(value) else copy.deepcopy(value)


def _own_line(error: Exception, function: Callable[..., Any]) -> str:
    """Return the last line of the student's own notebook that was running."""
    notebook = getattr(function, "__globals__", None)
    own = [step for step in traceback.walk_tb(error.__traceback__) if step[0].f_globals is notebook]
    line = own and traceback.StackSummary.extract(own[-1:])[0].line
    return f"That was at: {line}" if line else ""
