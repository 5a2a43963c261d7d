"""Limits on work, so that a hopeless request is refused instead of running for days."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain, combinations, count, islice, permutations, product
from math import inf
from operator import length_hint
from time import monotonic
from typing import Any, TypeVar

from facetlab.errors import LimitError
from facetlab.runtime.memory import usable_bytes

T = TypeVar("T")

TABLE_CANDIDATES = 2**32
PREDICATE_CANDIDATES = 2**21
SEARCH_STEPS = 20_000_000
LATTICE_STEPS = 300_000_000
CIRCUIT_GATES = 2_000_000
PATHS = 50_000
ENUMERATED_VARIABLES = 500
STORED_POINTS = 2_000_000
HULL_POINTS = 200_000
FIBRE_VERTICES = 50_000
TREE_NODES = 300_000
HULL_COMPARISONS = 10**12
HULL_CLASSES = 200_000
SYMMETRY_POINTS = 50_000
SYMMETRY_PAIRS = 2_000_000
FAMILY_MEMBERS = 100_000
SECONDS_WITHOUT_WORKERS = 30
GRAPH_NODES = 9
ISOMORPHISM_CLASSES = 50_000  # of digraphs or hypergraphs with the same numbers of nodes and edges
RANGE_STEPS = 25_000_000  # to build the members of one size of a range
RANGE_MEMBERS = 10_000_000  # of one size
LEARNED_SETTINGS = 300_000  # that a discovery keeps
CDD_ROWS = 15_000
DENSE_ENTRIES = 50_000_000
PROJECTED_VARIABLES = 24
DECLARED_VARIABLES = 500_000
DECLARED_ROWS = 5_000_000
ENUMERATED_GRAPH = (
    20_000,
    300_000,
)  # nodes and edges of a file's graph, for a command that lists points
SOLVED_GRAPH = 500_000, 5_000_000

_lifted = ContextVar("lifted", default=False)


@contextmanager
def no_limits() -> Iterator[None]:
    """Lift the limits on work inside a ``with`` block, as ``--no-limit`` does.

    Yields
    ------
    None
        Inside the block, no work is refused for its size.

    Examples
    --------
    >>> from facetlab import Knapsack
    >>> with no_limits():
    ...     Knapsack([2, 3, 4], 5).count()
    5
    """
    token = _lifted.set(True)
    try:
        yield
    finally:
        _lifted.reset(token)


def lifted() -> bool:
    """Whether the limits are lifted."""
    return _lifted.get()


_divisor = ContextVar("divisor", default=1)
_UNDIVIDED = 1000  # lower limits bound a size, such as the number of variables, and not work


@contextmanager
def divided_by(divisor: int) -> Iterator[None]:
    """Divide the limits on work inside a ``with`` block, for one job of many. They hold if lifted."""
    tokens = _divisor.set(divisor), _lifted.set(False)
    try:
        yield
    finally:
        _divisor.reset(tokens[0])
        _lifted.reset(tokens[1])


def require(size: float, limit: int, work: str, advice: str = "a smaller instance") -> None:
    """Refuse `work`, a phrase that states its size, if `size` is above `limit`."""
    if limit > _UNDIVIDED and _divisor.get() > 1:
        limit = max(limit // _divisor.get(), _UNDIVIDED)
    if size > limit and not _lifted.get():
        raise LimitError(
            f"too large: {work}, and the limit is {limit:,}. "
            f"Try {advice}, or lift the limit with --no-limit (in Python, facetlab.no_limits())"
        )


_CHEAP = (combinations, count, permutations, product)


def capped(items: Iterable[T], limit: int, what: str) -> Iterator[T]:
    """The `items`, refused as soon as they are known to be more than `limit`. They may be endless."""
    size: float = inf
    with suppress(OverflowError):  # of a range beyond 2^63
        size = length_hint(items)
    require(size, limit, f"there are {'too many' if size == inf else f'{size:,}'} {what}")
    rest = iter(items)
    if isinstance(items, _CHEAP):  # look ahead, before the caller spends time on each
        ahead = [*islice(rest, limit + 1)]
        require(len(ahead), limit, f"there are more than {limit:,} {what}")
        rest = chain(ahead, rest)
    yield from islice(rest, limit)
    for item in rest:
        require(inf, limit, f"there are more than {limit:,} {what}")
        yield item


_graph_size: ContextVar[tuple[Any, Any]] = ContextVar("graph_size", default=(inf, inf))


@contextmanager
def graphs_up_to(nodes: int, edges: int) -> Iterator[None]:
    """Make the readers inside a ``with`` block refuse a larger graph before they build it."""
    token = _graph_size.set((nodes, edges))
    try:
        yield
    finally:
        _graph_size.reset(token)


def require_graph(nodes: int, edges: int) -> None:
    """Refuse a graph that is too large for the work that it is read for."""
    for size, limit, what in zip((nodes, edges), _graph_size.get(), ("nodes", "edges")):
        require(size, limit, f"for this command, the graph has at least {size:,} {what}")


class OutOfTime(LimitError):
    """The time limit was reached."""


_budget: ContextVar[tuple[float, float]] = ContextVar("budget", default=(inf, inf))


@contextmanager
def budget(seconds: float | None = None, megabytes: float | None = None) -> Iterator[None]:
    """Limit the time and the memory of the hulls inside a ``with`` block.

    Parameters
    ----------
    seconds, megabytes
        None leaves that one as it is. An inner block cannot extend an outer one.

    Yields
    ------
    None
        Past either limit, a hull inside the block raises `LimitError`.

    Examples
    --------
    >>> from facetlab import Polytope
    >>> with budget(seconds=60):
    ...     len(Polytope([(0, 0), (2, 0), (0, 1)]).facets())
    3
    """
    deadline, memory = _budget.get()
    deadline = deadline if seconds is None else min(deadline, monotonic() + seconds)
    token = _budget.set((deadline, memory if megabytes is None else min(memory, megabytes)))
    try:
        yield
    finally:
        _budget.reset(token)


def remaining() -> tuple[float, float]:
    """The seconds and the megabytes of the budget, for passing it to another process."""
    deadline, megabytes = _budget.get()
    return deadline - monotonic(), megabytes


def require_time() -> None:
    """Stop if the budget's time is up."""
    if monotonic() > _budget.get()[0]:
        raise OutOfTime("the time limit was reached")


def require_memory(size: int, work: str) -> None:
    """Refuse `size` bytes for `work` beyond the budget, or beyond half of the usable memory."""
    allowed = _budget.get()[1] * 2**20
    if allowed == inf:
        allowed = usable_bytes() / 2
    if size > allowed:
        raise LimitError(
            f"out of memory: {work} needs {size / 2**20:,.0f} MB, and the limit is "
            f"{allowed / 2**20:,.0f} MB. Try a smaller instance, or raise --memory-limit"
        )
