"""The one way to numba: compiled functions that respect Ctrl-C and need no writable folder."""

import signal
import threading
from collections.abc import Callable
from typing import Any

import numba


class Kernel:
    """A function that numba compiles on first use. `py_func` is the same function, uncompiled.

    numba runs Python code while it loads a function and while it wraps a result. An interrupt in there
    is dropped, turns into another error or crashes the process, so Ctrl-C waits until the call returns.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function
        try:
            self._compiled = numba.njit(cache=True, nogil=True)(function)
        except RuntimeError:  # there is no folder in which numba may keep its cache
            self._compiled = numba.njit(nogil=True)(function)
        self._numba_type_ = numba.typeof(self._compiled)  # so that one kernel can call another

    def __call__(self, *arguments: Any) -> Any:
        if threading.current_thread() is not threading.main_thread():
            return self._compiled(*arguments)  # signal handlers run in the main thread alone
        if not callable(handler := signal.getsignal(signal.SIGINT)):
            return self._compiled(*arguments)
        held: list[Any] = []
        signal.signal(signal.SIGINT, lambda *received: held.append(received))
        try:
            return self._compiled(*arguments)
        finally:
            signal.signal(signal.SIGINT, handler)
            if held:
                handler(*held[0])
