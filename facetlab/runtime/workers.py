"""Running independent tasks on several cores or on a Dask cluster, with results in task order."""

import os
import signal
import sys
import warnings
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, nullcontext
from functools import lru_cache
from math import inf
from time import monotonic
from typing import Any, Self, TypeVar

from facetlab.errors import InputError, InputNote, LimitError
from facetlab.runtime import limits, shipping, user_modules
from facetlab.runtime.lifetime import end_with
from facetlab.version import __version__

T = TypeVar("T")
_AHEAD = 16  # tasks handed out for each worker, so that one slow task does not idle the others
_decompressed = lru_cache(maxsize=1)(zlib.decompress)


class Workers:
    """A context with `jobs` processes, by default one for each core, or with a Dask `scheduler`.

    One job needs no process. Dask runs a task again if its worker dies, and its workers are sent
    the user's modules.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is None:
            import loky

            jobs = loky.cpu_count()
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        self.jobs, self.scheduler = jobs, scheduler
        self._submit: Any = None
        self._client: Any = None
        self._cleanup = ExitStack()

    @property
    def is_alone(self) -> bool:
        """Whether the tasks run in this process."""
        return self.jobs == 1 and self.scheduler is None

    def __enter__(self) -> Self:
        if self.scheduler is not None:
            self._connect(self.scheduler)
        elif self.jobs > 1:
            import loky

            # loky replaces a worker whose caches have grown, which loses nothing.
            warnings.filterwarnings("ignore", "A worker was restarted")
            pool = loky.ProcessPoolExecutor(self.jobs, initializer=_start, initargs=(os.getpid(),))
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
        self._client, self._submit = client, lambda *call: client.submit(*call, pure=False)

    def map(self, function: Callable[[Any], T], tasks: Iterable[Any]) -> Iterator[T]:
        """`function` of each task. Tasks are drawn lazily, so a caller may stop early."""
        if self._submit is None:
            yield from map(function, tasks)
            return
        import cloudpickle

        pending: deque[Any] = deque()
        packed = zlib.compress(cloudpickle.dumps(function), 1)  # it goes with each task
        shipments = self._shipments(function)
        try:
            for task in tasks:
                call = (
                    packed,
                    cloudpickle.dumps(task),
                    limits.lifted(),
                    limits.remaining(),
                    __version__,
                    next(shipments),
                )
                pending.append(self._submit(_run, *call))
                while pending and (pending[0].done() or len(pending) >= _AHEAD * self.jobs):
                    yield self._result(pending.popleft())
            while pending:
                yield self._result(pending.popleft())
        except Exception as error:
            if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
                raise LimitError("a worker process died, perhaps for lack of memory") from None
            raise

    def _shipments(self, function: Any) -> Iterator[Any]:
        """For each task on a cluster, a future of the user's modules.

        They are sent again when there are more: one whose name is computed shows only when imported.
        """
        shipment, count, sent = None, 0, None
        while True:
            if self._client is not None and len(sys.modules) != count:
                count, own = len(sys.modules), set(user_modules.loaded())
                if own != sent:
                    shipment, sent = self._submit(bytes, shipping.pack(function)), own
            yield shipment

    def _result(self, future: Any) -> Any:
        """A task's budget starts when it does, so the deadline is kept here."""
        deserted_since = None
        while True:
            limits.require_time()
            try:
                return future.result(min(max(limits.remaining()[0], 0) + 0.01, 1))
            except TimeoutError:
                if future.done():
                    limits.require_time()
                    return future.result()
            if self._client is None or self._client.nthreads():
                deserted_since = None
            elif deserted_since is None:
                deserted_since = monotonic()
                remark = f"the cluster at {self.scheduler} has no workers; waiting for one"
                warnings.warn(remark, InputNote, stacklevel=2)
            elif monotonic() - deserted_since > _patience():
                raise LimitError(
                    f"the cluster at {self.scheduler} has had no workers for {_patience()} seconds. "
                    f"Start one with: dask worker {self.scheduler}"
                )


def _patience() -> float:
    return inf if limits.lifted() else limits.SECONDS_WITHOUT_WORKERS


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent, which ends us
    end_with(parent)


def _run(
    function: bytes, task: bytes, lifted: bool, budget: Any, version: str, modules: bytes | None
) -> Any:
    import pickle

    if version != __version__:
        raise InputError(f"a worker has facetlab {__version__}, and this is {version}")
    with (
        nullcontext() if modules is None else shipping.unpacked(modules),
        limits.no_limits() if lifted else nullcontext(),
        limits.budget(*budget),
    ):
        try:
            return pickle.loads(_decompressed(function))(pickle.loads(task))
        except Exception as error:
            user_modules.blame(error)
            raise
