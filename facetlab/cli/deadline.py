"""A time limit for a whole command, also for the steps that never look at the clock."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from facetlab.runtime import limits

_GRACE = 0.5  # seconds in which a loop may notice the limit by itself


@contextmanager
def deadline(seconds: float | None) -> Iterator[None]:
    """Raise `OutOfTime` inside the block after so long. The last resort acts as Ctrl-C does."""
    if (
        seconds is None
        or seconds > threading.TIMEOUT_MAX / 2
        or threading.current_thread() is not threading.main_thread()
    ):
        with limits.budget(seconds):
            yield
        return
    is_up, before = threading.Event(), signal.getsignal(signal.SIGINT)

    def handle(*received: Any) -> None:
        if is_up.is_set():
            raise KeyboardInterrupt
        if callable(before):
            before(*received)

    def ring() -> None:
        is_up.set()
        signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(seconds + _GRACE, ring)
    signal.signal(signal.SIGINT, handle)
    try:
        try:
            timer.start()
            with limits.budget(seconds):
                yield
        finally:
            timer.cancel()
            timer.join()
    except KeyboardInterrupt:
        if is_up.is_set():
            raise limits.OutOfTime("the time limit was reached") from None
        raise
    finally:
        signal.signal(signal.SIGINT, before)
