"""A line on the terminal that says what is going on and for how long, once work takes over a second."""

import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any, TextIO

from facetlab.runtime import progress

_QUIET_SECONDS, _TICK = 1.0, 0.2
_ERASE = "\r\033[K"


@dataclass(eq=False)
class _Loop:
    description: str
    total: int | None
    start: float
    done: int = 0

    def __str__(self) -> str:
        text = f"{self.description} {self.done:,}"
        return f"{text}/{self.total:,}" if self.total else text


class _Status:
    """A thread draws it, so it also moves during a long step. Any other output erases it first."""

    def __init__(self, title: str, terminal: TextIO) -> None:
        self.title, self.terminal, self.loops = title, terminal, list[_Loop]()
        self.start = self.last_output = monotonic()
        self.lock, self.stop = threading.RLock(), threading.Event()
        self.is_shown = self.is_in_line = False

    def track(self, items: Iterable[Any], description: str, total: int | None) -> Iterator[Any]:
        self.loops.append(loop := _Loop(description, total, monotonic()))
        try:
            for item in items:
                yield item
                loop.done += 1
        finally:
            self.loops.remove(loop)

    def draw(self) -> None:
        while not self.stop.wait(_TICK):
            with self.lock, suppress(OSError):
                now = monotonic()
                if now - self.last_output > _QUIET_SECONDS and not self.is_in_line:
                    loops = [str(loop) for loop in [*self.loops] if now - loop.start > _TICK]
                    minutes, seconds = divmod(int(now - self.start), 60)
                    line = f"{minutes}:{seconds:02} elapsed  {', '.join(loops) or self.title}"
                    width = os.get_terminal_size(self.terminal.fileno()).columns or 80
                    print(_ERASE + line[: width - 1], end="", file=self.terminal, flush=True)
                    self.is_shown = True

    def erase(self) -> None:
        if self.is_shown:
            self.is_shown = False
            print(_ERASE, end="", file=self.terminal, flush=True)


class _Yielding:
    """A stream on the same terminal."""

    def __init__(self, stream: TextIO, status: _Status) -> None:
        self._stream, self._status = stream, status

    def write(self, text: str) -> int:
        with (status := self._status).lock:
            status.erase()
            status.last_output = monotonic()
            status.is_in_line = not text.endswith("\n") if text else status.is_in_line
            return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def showing_status(title: str) -> Iterator[None]:
    """Show it on standard error, if that is a terminal. `title` stands where no loop reports."""
    if not sys.stderr.isatty():
        yield
        return
    status, streams = _Status(title, sys.stderr), (sys.stdout, sys.stderr)
    sys.stdout, sys.stderr = (_Yielding(s, status) if s.isatty() else s for s in streams)
    token = progress.tracker.set(status.track)
    threading.Thread(target=status.draw, daemon=True).start()
    try:
        yield
    finally:
        with status.lock:
            status.stop.set()
            status.is_in_line = True
            status.erase()
        progress.tracker.reset(token)
        sys.stdout, sys.stderr = streams
