"""Run notebooks on this machine's cores or on a Dask cluster, a few at a time."""

import itertools
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import psutil

from mclp_teach.grading.run import execute, kernel, sandbox
from mclp_teach.support import CourseError

T = TypeVar("T")


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int
    obstacle: str  # why some worker has no sandbox
    check: Callable[[], None] = lambda: None  # raises if the workers have gone

    def finished(self, tasks: Iterable[tuple[T, Any]]) -> Iterator[tuple[T, Future[Any]]]:
        """Run each task's arguments, and yield its label when done. Few are in memory at once."""
        tasks = iter(tasks)
        running: dict[Future[Any], T] = {}
        while True:
            for label, arguments in itertools.islice(tasks, 2 * self.count - len(running)):
                running[self.executor.submit(_run, execute.library_digest(), *arguments)] = label
            if not running:
                return
            done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            if not done or any(future.cancelled() or future.exception() for future in done):
                self.check()
            for future in done:
                yield running.pop(future), future


@contextmanager
def local(count: int | None, memory_mb: int) -> Iterator[Workers]:
    """Threads are enough, since each only waits on a kernel in a process of its own."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    fit = psutil.virtual_memory().total // (memory_mb * 10**6)
    count = count or max(1, min(cores or 1, fit))
    executor = ThreadPoolExecutor(count)
    try:
        yield Workers(executor, count, sandbox.obstacle())
    finally:
        kernel.STOP.set()
        executor.shutdown(cancel_futures=True)
        kernel.STOP.clear()


@contextmanager
def cluster(address: str, patience: float = 30) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise CourseError(
            "--scheduler needs Dask. In the course's environment, run: pip install distributed"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CourseError(f"No Dask scheduler answers at {address}: {error}") from None

    def check() -> None:
        try:
            if client.status != "running":
                raise OSError
            client.wait_for_workers(1, timeout=patience)
        except (OSError, RuntimeError):
            raise CourseError(
                f"The cluster at {address} has gone, or has no workers. Run again to resume."
            ) from None

    with client:
        check()
        try:
            digests, obstacles = client.run(execute.library_digest), client.run(sandbox.obstacle)
        except ImportError:
            raise CourseError(f"Install mclp-teach on every worker of {address}.") from None
        if set(digests.values()) != {execute.library_digest()}:
            raise CourseError(f"Some worker of {address} has another version of mclp-teach.")
        obstacle = next((f"on {who}, {why}" for who, why in obstacles.items() if why), "")
        executor = client.get_executor(pure=False)
        yield Workers(executor, sum(client.nthreads().values()), obstacle, check)


def _run(library: str, *arguments: Any) -> Any:
    if library != execute.library_digest():  # it may have joined late
        raise RuntimeError("This worker has another version of mclp-teach.")
    return execute.run(*arguments)
