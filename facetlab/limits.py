"""Limits on work, so that a hopeless request is refused instead of running for days."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from facetlab.errors import LimitError

TABLE_CANDIDATES = 2**32
PREDICATE_CANDIDATES = 2**21
SEARCH_STEPS = 20_000_000
CIRCUIT_GATES = 2_000_000
PATHS = 50_000
ENUMERATED_VARIABLES = 500
STORED_POINTS = 2_000_000
HULL_POINTS = 200_000
HULL_COMPARISONS = 2 * 10**11
FAMILY_MEMBERS = 100_000
ORACLE_SECONDS = 300
GRAPH_NODES = 9
CDD_ROWS = 15_000

_lifted = ContextVar("lifted", default=False)


@contextmanager
def no_limits() -> Iterator[None]:
    """Lift the limits on work inside a ``with`` block, as ``--no-limit`` does."""
    token = _lifted.set(True)
    try:
        yield
    finally:
        _lifted.reset(token)


def lifted() -> bool:
    """Whether the limits are lifted."""
    return _lifted.get()


def require(size: float, limit: int, work: str, advice: str = "a smaller instance") -> None:
    """Refuse `work`, a phrase that states its size, if `size` is above `limit`."""
    if size > limit and not _lifted.get():
        raise LimitError(
            f"too large: {work}, and the limit is {limit:,}. "
            f"Try {advice}, or lift the limit with --no-limit (in Python, facetlab.no_limits())"
        )
