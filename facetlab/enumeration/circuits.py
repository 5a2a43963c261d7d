"""The vocabulary of truth tables.

A table is an integer with one bit for each candidate. ``&``, ``|`` and ``~`` mean and, or and not,
and `TRUE` is -1, whose bits are all set. The functions here take tables and return a table.
Edges are given as a mapping from pairs of nodes to tables.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import combinations

from facetlab.algebra.numbers import Number, exact, primitive, vector
from facetlab.errors import InputError
from facetlab.runtime import limits

Table = int
Edges = Mapping[tuple[Hashable, Hashable], Table]
TRUE: Table = -1
FALSE: Table = 0


def all_of(tables: Iterable[Table]) -> Table:
    """Combine truth tables into the table that says that all of them hold.

    A table is an integer with one bit for each candidate, as `Problem.truth_table` gets them.

    Parameters
    ----------
    tables
        The tables. If there are none, every candidate passes.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.all_of([0b1100, 0b1010]))
    '0b1000'
    """
    remaining = iter(_values(tables))
    result = next(remaining, TRUE)
    for table in remaining:
        if not result:
            break
        result &= table
    return result


def any_of(tables: Iterable[Table]) -> Table:
    """Combine truth tables into the table that says that at least one of them holds.

    Parameters
    ----------
    tables
        The tables. If there are none, no candidate passes.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.any_of([0b1100, 0b1010]))
    '0b1110'
    """
    result = FALSE
    for table in _values(tables):
        result |= table
    return result


def at_least(k: int, tables: Iterable[Table]) -> Table:
    """Make the truth table that says that at least `k` of some tables hold.

    Parameters
    ----------
    k
        The least number that must hold. The work is 2k operations for each table.
    tables
        The tables, each an integer with one bit for each candidate.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.at_least(2, [0b1100, 0b1010, 0b0110]))
    '0b1110'
    """
    present = [table for table in _values(tables) if table]
    if not 0 < k <= len(present):
        return TRUE if k <= 0 else FALSE
    reached = [FALSE] * k
    for table in present:
        for j in range(k - 1, 0, -1):
            reached[j] |= reached[j - 1] & table
        reached[0] |= table
    return reached[-1]


def at_most(k: int, tables: Iterable[Table]) -> Table:
    """Make the truth table that says that at most `k` of some tables hold.

    Parameters
    ----------
    k
        The greatest number that may hold.
    tables
        The tables, each an integer with one bit for each candidate.

    Returns
    -------
    int
        The table of the candidates for which this holds. Like any result of ``~``, it may be
        negative.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.at_most(1, [0b1100, 0b1010]) & 0b1111)
    '0b111'
    """
    return ~at_least(k + 1, tables)


def exactly(k: int, tables: Iterable[Table]) -> Table:
    """Make the truth table that says that exactly `k` of some tables hold.

    Parameters
    ----------
    k
        The number that must hold.
    tables
        The tables, each an integer with one bit for each candidate.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.exactly(1, [0b1100, 0b1010]))
    '0b110'
    """
    listed = list(_values(tables))
    return at_least(k, listed) & at_most(k, listed)


def weighs_at_most(capacity: Number, weights: Sequence[Number], tables: Iterable[Table]) -> Table:
    """Make the truth table that says that the weights of the tables that hold fit a capacity.

    The sum is formed by a binary adder, so the work grows with the digits of the weights.

    Parameters
    ----------
    capacity
        The most that the weights may add up to.
    weights
        One integer or `Fraction` for each table, of any sign.
    tables
        The tables, each an integer with one bit for each candidate.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.weighs_at_most(3, [4, 2], [0b1100, 0b1010]) & 0b1111)
    '0b11'
    """
    if isinstance(weights, Mapping) and isinstance(tables, Mapping):
        weights = [weights[key] for key in tables]
    weights, tables = vector(weights, "weights"), list(_values(tables))
    if len(weights) != len(tables):
        raise InputError(f"there are {len(weights)} weights for {len(tables)} tables")
    room, *integers = primitive([exact(capacity), *weights])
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
    """Make the truth table that says that the chosen edges connect some nodes.

    Nodes are eliminated one at a time: each needs a neighbour among those left, and its neighbours
    become adjacent. That is at most n³/3 operations.

    Parameters
    ----------
    nodes
        The nodes that are to be connected. An edge with an end elsewhere does not count.
    edges
        A mapping from pairs of nodes to the tables that say where each edge is chosen.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> bin(fl.connected("abc", {("a", "b"): 0b1100, ("b", "c"): 0b1010}))
    '0b1000'
    """
    links = _links(nodes, edges)
    return all_of(
        any_of(_eliminate(links, _lightest(links)).values()) for _ in range(len(links) - 1)
    )


def induces_connected(
    chosen: Mapping[Hashable, Table], edges: Iterable[Sequence[Hashable]]
) -> Table:
    """Make the truth table that says that the chosen nodes induce a connected graph, or are none.

    Parameters
    ----------
    chosen
        A mapping from each node to the table that says where it is chosen.
    edges
        The edges of the graph, as plain pairs of nodes.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    Both ends of a path are always chosen here, so the candidates need its middle node.

    >>> import facetlab as fl
    >>> chosen = {"a": 0b11, "b": 0b10, "c": 0b11}
    >>> bin(fl.induces_connected(chosen, [("a", "b"), ("b", "c")]) & 0b11)
    '0b10'
    """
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
    """Make the truth table that says that a short path of chosen edges joins two nodes.

    Parameters
    ----------
    hops
        The greatest number of edges on the path.
    source, target
        The ends of the path.
    edges
        A mapping from pairs of nodes to the tables that say where each edge is chosen.

    Returns
    -------
    int
        The table of the candidates for which this holds.

    Examples
    --------
    >>> import facetlab as fl
    >>> edges = {("a", "b"): 0b1100, ("b", "c"): 0b1010}
    >>> bin(fl.within_hops(2, "a", "c", edges)), bin(fl.within_hops(1, "a", "c", edges))
    ('0b1000', '0b0')
    """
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


def _values(tables: Iterable[Table]) -> Iterable[Table]:
    """A letter's dict stands for its tables, and not for its keys."""
    return tables.values() if isinstance(tables, Mapping) else tables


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
