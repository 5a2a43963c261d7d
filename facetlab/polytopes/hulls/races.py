"""Methods with the same result take turns, each with a fixed part of the work, until one has finished.

Work is counted from the sizes of the steps, in units of about a microsecond, and never read from a clock.
"""

from collections.abc import Generator
from dataclasses import dataclass
from itertools import count
from math import inf

import numpy as np

from facetlab.algebra.linear import narrowed
from facetlab.errors import LimitError
from facetlab.runtime import limits
from facetlab.runtime.progress import track

Method = Generator[float, None, np.ndarray]
"""It yields the work of each step, and returns the rays."""


class Unsuitable(Exception):
    """A method cannot go on with its input."""


@dataclass
class Runner:
    """A `method` with its `part` of the work. What it has `spent` at the start is a handicap.

    It never gets less than a whole part minus its `lag`, so that a small part may hold for short races only.
    """

    method: Method
    part: float = 1
    spent: float = 0
    lag: float = inf


def race(runners: list[Runner]) -> Method:
    """Always advance the one that is furthest behind its part. A limit counts once all have met one.

    As a method in another race, it reports the work of a favourite in proportion to that part.
    """
    failure: Exception = Unsuitable()
    while runners:
        limits.require_time()
        runner = min(runners, key=lambda r: min(r.spent / r.part, r.spent + r.lag))
        try:
            work = next(runner.method)
        except StopIteration as end:
            return end.value
        except limits.OutOfTime:
            raise
        except (Unsuitable, LimitError) as error:
            failure = failure if isinstance(failure, LimitError) else error
            runners.remove(runner)
        else:
            runner.spent += work
            yield work / max(runner.part, 1)
    raise failure


def advance(runner: Runner, work: float) -> np.ndarray | None:
    """Let it run until it has spent so much, and give its result if that is enough."""
    try:
        while runner.spent < work:
            runner.spent += next(runner.method)
    except StopIteration as end:
        return narrowed(end.value)
    return None


def finished(method: Method, title: str | None = None) -> np.ndarray:
    """The result of one method. With a `title`, its steps are shown."""
    for _ in track(count(), title) if title else count():
        try:
            next(method)
        except StopIteration as end:
            return narrowed(end.value)
    raise AssertionError
