"""Progress of long loops. The library is silent until a front end installs a tracker."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Tracker = Callable[[Iterable[Any], str, int | None], Iterable[Any]]

tracker: ContextVar[Tracker | None] = ContextVar("tracker", default=None)


def track(items: Iterable[T], description: str, total: int | None = None) -> Iterable[T]:
    """Pass `items` through the installed tracker, if there is one."""
    current = tracker.get()
    return items if current is None else current(items, description, total)
