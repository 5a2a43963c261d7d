"""Running independent tasks on several cores or on a Dask cluster, with results in task order."""

import signal
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, nullcontext
from typing import Any, Self, TypeVar

from facetlab import limits
from facetlab.errors import InputError, LimitError
from facetlab.version import __version__

T = TypeVar("T")
_AHEAD = 16  # tasks handed out for each worker, so that one slow task does not idle the others


class Workers:
    """A context with `jobs` processes, by default one for each core, or with a Dask `scheduler`.

    One job needs no process. Dask runs a task again if its worker dies.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is None:
            import loky

            jobs = loky.cpu_count()
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        self.jobs, self.scheduler = jobs, scheduler
        self._submit: Any = None
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        if self.scheduler is not None:
            self._connect(self.scheduler)
        elif self.jobs > 1:
            import loky

            # loky replaces a worker whose caches have grown, which loses nothing.
            warnings.filterwarnings("ignore", "A worker was restarted")
            # Ctrl-C reaches the main process too, which ends the workers.
            ignore = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
            pool = loky.ProcessPoolExecutor(self.jobs, **ignore)
            self._cleanup.callback(pool.shutdown, kill_workers=True)
            self._submit = pool.submit
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def _connect(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "a scheduler needs dask.distributed: install the extra 'cluster'"
            ) from None
        try:
            client = self._cleanup.enter_context(Client(address, timeout=10, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
        self.jobs = max(sum(client.nthreads().values()), self.jobs)
        self._submit = lambda *call: client.submit(*call, pure=False)

    def map(self, function: Callable[[Any], T], tasks: Iterable[Any]) -> Iterator[T]:
        """`function` of each task. Tasks are drawn lazily, so a caller may stop early."""
        if self._submit is None:
            yield from map(function, tasks)
            return
        import cloudpickle

        pending: deque[Any] = deque()
        packed = cloudpickle.dumps(function)
        try:
            for task in tasks:
                call = (
                    packed,
                    cloudpickle.dumps(task),
                    limits.lifted(),
                    limits.remaining(),
                    __version__,
                )
                pending.append(self._submit(_run, *call))
                while pending and (pending[0].done() or len(pending) >= _AHEAD * self.jobs):
                    yield _result(pending.popleft())
            while pending:
                yield _result(pending.popleft())
        except Exception as error:
            if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
                raise LimitError("a worker process died, perhaps for lack of memory") from None
            raise


def _result(future: Any) -> Any:
    """A task's budget starts when it does, so the deadline is kept here."""
    limits.require_time()
    seconds, _ = limits.remaining()
    try:
        return future.result(None if seconds > 10**6 else seconds + 0.01)
    except TimeoutError:
        limits.require_time()
        raise


def _run(function: bytes, task: bytes, lifted: bool, budget: Any, version: str) -> Any:
    import pickle

    if version != __version__:
        raise InputError(f"a worker has facetlab {__version__}, and this is {version}")
    with limits.no_limits() if lifted else nullcontext(), limits.budget(*budget):
        return pickle.loads(function)(pickle.loads(task))
