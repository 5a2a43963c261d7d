"""Running independent tasks on several cores, with results in the order of the tasks."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import nullcontext
from types import TracebackType
from typing import Any, Self, TypeVar

from facetlab import limits
from facetlab.errors import InputError, LimitError

T = TypeVar("T")
_AHEAD = 16  # tasks handed out for each worker, so that one slow task does not idle the others


class Workers:
    """A context with `jobs` processes, by default one for each core. One job needs no process."""

    def __init__(self, jobs: int | None = None) -> None:
        import loky

        if jobs is not None and jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        self.jobs = jobs or loky.cpu_count()
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self.jobs > 1:
            import loky

            self._pool = loky.ProcessPoolExecutor(self.jobs, initializer=_ignore_ctrl_c)
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)

    def map(self, function: Callable[[Any], T], tasks: Iterable[Any]) -> Iterator[T]:
        """`function` of each task. Tasks are drawn lazily, so a caller may stop early."""
        if self._pool is None:
            yield from map(function, tasks)
            return
        pending: deque[Any] = deque()
        try:
            for task in tasks:
                pending.append(self._pool.submit(_run, function, task, limits.lifted()))
                while pending and (pending[0].done() or len(pending) >= _AHEAD * self.jobs):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor:
            raise LimitError("a worker process died, perhaps for lack of memory") from None


def _run(function: Callable[[Any], T], task: Any, lifted: bool) -> T:
    with limits.no_limits() if lifted else nullcontext():
        return function(task)


def _ignore_ctrl_c() -> None:
    """The main process gets it too, and ends the workers."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
