"""The table of routes: which method a question takes, and how much work a method gets.

A question takes the first of its routes that applies. That depends on what the description has, on
what the user asked for, and on counted work, so it is the same on any machine and under any load.
Only a user's time limit looks at the clock.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

from facetlab.errors import LimitError
from facetlab.models.description import Description

# Limits on work. The certifying tree counts each linear program by its size, and an ordinary
# machine does about half a million of its units in a second.
ENUMERATED_BLOCKS = 1200  # of a check, before the certifying tree gets one try
ENUMERATED_POINTS = 1_000_000  # the same, for points that are listed one by one
PROOF_WORK = 40_000_000  # of the certifying tree, before the solver takes over
DEMANDED_WORK = 200_000_000  # the same with the method `proof`, before the verdict is unknown
DERIVATION_WORK = 7_000_000  # the same, where a proof is only an extra or is unlikely to be found
SOLVER_WORK = 3 * 10**9  # for one verdict or minimum; a step counts as the square of the variables


class Route(NamedTuple):
    """A `method`, and the `condition` for it in words. `applies` gets the description and the request."""

    method: str
    condition: str
    applies: Callable[[Description, Any], Any] = lambda points, asked: True


def is_listable(points: Description) -> bool:
    """Whether enumeration is within the limits on work."""
    try:
        next(points.blocks(), None)
    except LimitError:
        return False
    return True


def is_provable(points: Description) -> bool:
    """Whether the checker has rows for it. Of a user's test it knows only single 0/1 points."""
    if points.polyhedron is not None:
        return points.polyhedron.from_rows
    if points.whole_program is not None:
        return True
    return points.is_binary and points.mixed is None and points.listing is None


_GENERATORS = Route(
    "generators",
    "It is a polyhedron, whose vertices and rays decide",
    lambda points, asked: points.polyhedron is not None,
)
_EXACT_MINIMA = Route(
    "exact minima",
    "It has integers, and continuous or unbounded variables",
    lambda points, asked: points.mixed is not None,
)
_ENUMERATION = Route(
    "enumeration",
    "`enumerate` is asked for; or `oracle` is not, and the points can be listed within the limits",
    lambda points, asked: (
        asked.method == "enumerate" or (asked.method in ("auto", "proof") and is_listable(points))
    ),
)

ROUTES: dict[str, list[Route]] = {
    "check": [
        _GENERATORS,
        _EXACT_MINIMA,
        Route(
            "certifying tree",
            "`proof` is asked for, and it has rows or is a test of 0/1 points",
            lambda points, asked: asked.method == "proof" and is_provable(points),
        ),
        _ENUMERATION,
        Route(
            "certifying tree",
            "`oracle` is not asked for, and it has rows or is a test of 0/1 points",
            lambda points, asked: asked.method != "oracle" and is_provable(points),
        ),
        Route(
            "none",
            "`proof` is asked for, so the verdict is `unknown`",
            lambda points, asked: asked.method == "proof",
        ),
        Route("solver", "Otherwise"),
    ],
    # The minima behind lift, explain and violated_facet
    "minimum": [_GENERATORS, _EXACT_MINIMA, _ENUMERATION, Route("solver", "Otherwise")],
    # What a certificate rests on
    "certificate": [
        Route(
            "certifying tree",
            "It has rows or is a test of 0/1 points",
            lambda points, asked: is_provable(points),
        ),
        Route("engines", "Otherwise, so that `verify` finds the result again"),
    ],
}


def route(question: str, points: Description, **request: Any) -> str:
    """The method that `question` takes on `points`. The conditions read the `request` by name."""
    asked = SimpleNamespace(**request)
    return next(found.method for found in ROUTES[question] if found.applies(points, asked))
