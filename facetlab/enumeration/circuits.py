"""The vocabulary of truth tables.

A table is an integer with one bit for each candidate. ``&``, ``|`` and ``~`` mean and, or and not,
and `TRUE` is -1, whose bits are all set. The functions here take tables and return a table.
Edges are given as a mapping from pairs of nodes to tables.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import combinations

from facetlab import limits
from facetlab.algebra.numbers import Number, primitive

Table = int
Edges = Mapping[tuple[Hashable, Hashable], Table]
TRUE: Table = -1
FALSE: Table = 0


def all_of(tables: Iterable[Table]) -> Table:
    """Every table holds."""
    remaining = iter(tables)
    result = next(remaining, TRUE)
    for table in remaining:
        if not result:
            break
        result &= table
    return result


def any_of(tables: Iterable[Table]) -> Table:
    """Some table holds."""
    result = FALSE
    for table in tables:
        result |= table
    return result


def at_least(k: int, tables: Iterable[Table]) -> Table:
    """At least `k` tables hold. It takes 2k operations a table.

    >>> bin(at_least(2, [0b1100, 0b1010, 0b0110]))
    '0b1110'
    """
    present = [table for table in tables if table]
    if not 0 < k <= len(present):
        return TRUE if k <= 0 else FALSE
    reached = [FALSE] * k
    for table in present:
        for j in range(k - 1, 0, -1):
            reached[j] |= reached[j - 1] & table
        reached[0] |= table
    return reached[-1]


def at_most(k: int, tables: Iterable[Table]) -> Table:
    """At most `k` tables hold."""
    return ~at_least(k + 1, tables)


def exactly(k: int, tables: Iterable[Table]) -> Table:
    """Exactly `k` tables hold."""
    listed = list(tables)
    return at_least(k, listed) & at_most(k, listed)


def weighs_at_most(capacity: Number, weights: Sequence[Number], tables: Iterable[Table]) -> Table:
    """The `weights` of the tables that hold add up to at most `capacity`: a binary adder."""
    room, *integers = primitive([capacity, *weights])
    if set(integers) <= {0, -1}:
        return at_least(-room, (table for w, table in zip(integers, tables) if w))
    counted = [(abs(w), table if w > 0 else ~table) for w, table in zip(integers, tables) if w]
    room -= sum(weight for weight in integers if weight < 0)
    if room < 0:
        return FALSE
    digits = [FALSE] * max(room, sum(map(abs, integers))).bit_length()
    for weight, table in counted:
        carry = FALSE
        for place, digit in enumerate(digits):
            added = table if weight >> place & 1 else FALSE
            digits[place], carry = digit ^ added ^ carry, digit & added | carry & (digit ^ added)
    above = FALSE
    for place, digit in enumerate(digits):
        above = above & digit if room >> place & 1 else above | digit
    return ~above


def connected(nodes: Iterable[Hashable], edges: Edges) -> Table:
    """The `edges` among `nodes` connect them all.

    Nodes are eliminated one at a time: each needs a neighbour among those left, and its neighbours
    become adjacent. That is at most n³/3 operations.

    >>> bin(connected("abc", {("a", "b"): 0b1100, ("b", "c"): 0b1010}))
    '0b1000'
    """
    links = _links(nodes, edges)
    return all_of(
        any_of(_eliminate(links, _lightest(links)).values()) for _ in range(len(links) - 1)
    )


def induces_connected(
    chosen: Mapping[Hashable, Table], edges: Iterable[Sequence[Hashable]]
) -> Table:
    """The `chosen` nodes induce a connected graph, or there are none."""
    links = _links(chosen, {(u, v): chosen[u] & chosen[v] for u, v in edges})
    closers = []  # the last node of a component has no neighbour left
    while links:
        node = _lightest(links)
        closers.append(chosen[node] & ~any_of(_eliminate(links, node).values()))
    return at_most(1, closers)


def separated(terminals: Collection[Hashable], nodes: Iterable[Hashable], edges: Edges) -> Table:
    """No path of `edges` through `nodes` joins two `terminals`."""
    links = _links([*nodes, *terminals], edges)
    while inner := {v: around for v, around in links.items() if v not in terminals}:
        _eliminate(links, _lightest(inner))
    return ~any_of(table for around in links.values() for table in around.values())


def within_hops(hops: int, source: Hashable, target: Hashable, edges: Edges) -> Table:
    """A path of at most `hops` edges joins `source` and `target`."""
    reached = {source: TRUE}
    for _ in range(min(hops, len(edges))):
        before = dict(reached)
        for (u, v), table in edges.items():
            reached[v] = reached.get(v, FALSE) | before.get(u, FALSE) & table
            reached[u] = reached.get(u, FALSE) | before.get(v, FALSE) & table
    return reached.get(target, FALSE)


def disjoint(k: int, options: Mapping[frozenset[Hashable], Table]) -> Table:
    """At least `k` of the `options` hold whose sets are pairwise disjoint."""
    packings: list[dict[frozenset[Hashable], Table]] = [{frozenset(): TRUE}]
    packings += [{} for _ in range(min(k, len(options) + 1))]
    for members, table in options.items():
        require_gates(len(options) * sum(map(len, packings)))
        for j in range(len(packings) - 1, 0, -1):
            for used, holds in packings[j - 1].items():
                if used.isdisjoint(members):
                    union = used | members
                    packings[j][union] = packings[j].get(union, FALSE) | holds & table
    return any_of(packings[-1].values())


def require_gates(gates: int) -> None:
    """Refuse a circuit that would take too many operations for each chunk."""
    work = f"the test of feasibility takes about 10^{len(str(gates)) - 1} operations"
    limits.require(gates, limits.CIRCUIT_GATES, work)


_Links = dict[Hashable, dict[Hashable, Table]]


def _links(nodes: Iterable[Hashable], edges: Edges) -> _Links:
    links: _Links = {node: {} for node in nodes}
    for (u, v), table in edges.items():
        if table and u != v and u in links and v in links:
            links[u][v] = links[v][u] = links[u][v] | table if v in links[u] else table
    return links


def _lightest(links: _Links) -> Hashable:
    return min(links, key=lambda node: len(links[node]))


def _eliminate(links: _Links, node: Hashable) -> dict[Hashable, Table]:
    around = links.pop(node)
    for u in around:
        del links[u][node]
    for (u, to_u), (v, to_v) in combinations(around.items(), 2):
        through = to_u & to_v
        links[u][v] = links[v][u] = links[u][v] | through if v in links[u] else through
    return around
