"""The statements from which conditions are made. They depend on the kinds of a witness's parts alone."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product
from numbers import Rational
from typing import Any

from facetlab.discovery.language.terms import (
    Term,
    apply,
    call,
    compare,
    constant,
    every,
    infix,
    is_odd,
    name,
    word,
)
from facetlab.discovery.language.witnesses import Field, scope_of
from facetlab.discovery.language.words import Words
from facetlab.inequalities.base import Family

# Each property of a graph, with its words and its cost
_PROPERTIES = {
    "is_connected": ("{} is ~connected", 0.9),
    "is_complete": ("{} is ~complete", 0.95),
    "is_edge": ("{} is ~an edge", 0.9),
    "is_2_connected": ("{} is ~2-connected", 1),
    "is_2_edge_connected": ("{} is ~2-edge-connected", 1.15),
    "is_cycle": ("{} is ~a chordless cycle", 1),
    "is_stable": ("{} is ~without edges", 1),
    "is_acyclic": ("{} is ~acyclic", 1.05),
    "is_bipartite": ("{} is ~bipartite", 1.1),
    "is_bridgeless": ("{} is ~bridgeless", 1.1),
    "is_factor_critical": ("{} is ~factor-critical", 1.1),
    "is_chordless": ("{} is ~chordless", 1.2),
    "is_matchable": ("{} is ~perfectly matchable", 1.3),
}
_QUANTIFIED = (
    "is_connected",
    "is_2_connected",
    "is_complete",
    "is_bridgeless",
    "is_acyclic",
    "is_bipartite",
)


@dataclass(frozen=True)
class Predicate:
    """A user's statement about a member of a family, which conditions may use."""

    words: str
    function: Callable[[Any, Any], Any]

    def __call__(self, problem: Any, member: Any) -> bool:
        return bool(self.function(problem, member))


def predicate(words: str, function: Callable[[Any, Any], Any]) -> Predicate:
    """Add a statement to the vocabulary of `conditions`.

    Parameters
    ----------
    words
        What the statement says, as a condition is to print it.
    function
        A function that takes the problem and a member of the family, and says whether the statement
        holds.

    Returns
    -------
    Predicate
        An entry for the argument ``predicates`` of `conditions`.

    Examples
    --------
    >>> import facetlab as fl
    >>> small = fl.predicate("S has two nodes", lambda problem, member: len(member.nodes) == 2)
    >>> small.words
    'S has two nodes'
    """
    return Predicate(words, function)


def size(items: Term, cost: float = 0) -> Term:
    """|S|."""
    return apply("|{}|", "len({})", len, items, cost=cost)


def given_sets(words: Sequence[Words]) -> list[Term]:
    """The parameters that are sets of nodes on every instance, such as terminals."""

    def is_set(value: Any, w: Words) -> bool:
        return isinstance(value, set | frozenset) and value <= w.V

    names = (k for k in words[0].parameters if all(is_set(w.parameters.get(k), w) for w in words))
    used = (k for k in names if any(w.parameters[k] for w in words))
    return [call("given", "{}", constant(k), cost=0.1) for k in used]


def given_numbers(words: Sequence[Words]) -> list[Term]:
    """Those that are numbers and vary. A fixed one could not be told from a constant."""
    numbers = (k for k in words[0].parameters if all(_is_number(w, k) for w in words))
    names = (k for k in numbers if len({w.parameters[k] for w in words}) > 1 or words[0].weights)
    return [call("given", "{}", constant(k), cost=0.1) for k in names]


def neighbours(S: Term) -> Term:
    """N(S)."""
    return call("N", "N({})", replace(S, words=re.sub(r"^{(.)}$", r"\1", S.words)), cost=0.3)


class Vocabulary:
    """The statements about witnesses with these `fields`, on instances with these `words`.

    Some `members` of the family show whether "minimal" and "maximal" say more than a size does.
    """

    def __init__(
        self, fields: Sequence[Field], words: Sequence[Words], members: Sequence[Family] = ()
    ) -> None:
        self.fields, self.members = fields, members
        self.has_graph = all(w.graph is not None for w in words)
        self.weights = [k for k in words[0].weights if all(k in w.weights for w in words)]
        self.given = given_sets(words)
        self.scalars = [*given_numbers(words), *self._named("number")]
        self.nodes, self.partitions, self.edge_sets = map(self._named, ("node", "parts", "edges"))
        listed = [apply("{}", "frozenset({})", frozenset, C) for C in self._named("sequence")]
        self.proper = [*self._named("set"), *listed]
        self.own = [*self.proper, *map(_single, self.nodes)]
        self.sets = self.own + [infix(S, "|", T, 0.3) for S, T in combinations(self.own, 2)]

    def tiers(self, own: Iterable[Term] = ()) -> list[list[Term]]:
        """A user's `own` statements with the plain ones, and then the quantified ones."""
        return [*filter(None, [[*own, *self.plain()], [*self.quantified()]])]

    def plain(self) -> Iterator[Term]:
        """Those without a quantifier."""
        yield from self._on_numbers([*self._counts()])
        for graph in self._graphs() if self.has_graph else ():
            yield from _properties(graph, _PROPERTIES)
        for S, T in permutations([*self.own, *self.given], 2):
            yield compare(S, "<=", T, 1.2, "⊆")
            if self.has_graph:
                yield compare(S, "<=", neighbours(T), 1.2, "⊆")
        yield from (compare(S, "==", word("V"), 1.05) for S in self.proper)
        yield from self._separations(self.own)
        for field in (f for f in self.fields if f.kind == "set"):
            yield from self._extremes(field)
        for weights, S in product(self.weights, self.own):
            for amount, limit in product(_amounts(weights, S), self.scalars):
                yield from (compare(amount, "<=", limit), compare(limit, "<=", amount))

    def quantified(self) -> Iterator[Term]:
        """Those over one further node, edge or part."""
        for letter, among, bodies in self._ranges() if self.has_graph else ():
            for body in bodies:
                yield from (every(letter, among, body), every(letter, among, ~body))

    def _extremes(self, field: Field) -> Iterator[Term]:
        for extreme in ("minimal", "maximal"):
            words = f"{field.letter} is ~{extreme}"
            term = call(f"is_{extreme}", words, name("member"), constant(field.name), cost=0.9)
            scopes = (scope_of(member, [field]) for member in self.members)
            sizes = {(len(s[field.letter]), len(s["w"].V)) for s in scopes if term.value(s)}
            if len({k for k, _ in sizes}) > 1 and len({n - k for k, n in sizes}) > 1:
                yield term

    def _named(self, kind: str) -> list[Term]:
        return [name(field.letter) for field in self.fields if field.kind == kind]

    def _counts(self) -> Iterator[Term]:
        yield from (size(items) for items in [*self.partitions, *self.edge_sets])
        yield size(word("V"), 0.6)
        for S in self.own:
            yield from (size(S), size(_rest(S))) if S in self.proper else ()
            yield from (size(infix(S, "&", T, 0.3)) for T in self.given)
        for S in self.own if self.has_graph else ():
            yield from (size(neighbours(S)), size(_inside(S)), size(_leaving(S)))
            yield from (size(infix(neighbours(S), "&", T, 0.3)) for T in self.given)
            for graph in (_induced(S), _without(S)):
                yield call("components", "the number of components of {}", graph, cost=0.6)

    def _on_numbers(self, counts: list[Term]) -> Iterator[Term]:
        for count in [*counts, *self.scalars]:
            yield is_odd(count)
            for c, sign in product(range(5), ("==", "<=")):
                yield compare(count, sign, constant(c, 0.12 * c))
        for a, b in permutations([*counts, *self.scalars], 2):
            if a.cost + b.cost < 0.7:
                yield from (compare(a, "<=", b, 1.3), compare(a, "==", b, 1.25))

    def _graphs(self) -> Iterator[Term]:
        yield apply("{}", "{}", lambda graph: graph, word("G"), cost=0.3)
        for S in self.sets:
            yield from (_induced(S), _without(S))
        for S in self.own:
            yield _induced(neighbours(S))
            yield call("contracted", "G/{}", apply("{}", "[{}]", lambda S: [S], S), cost=0.4)
        yield from (call("contracted", "G/{}", P, cost=0.1) for P in self.partitions)
        for F in self.edge_sets:
            yield call("spanned", "(V, {})", F, cost=0.2)
            yield call("less", "{} - {}", word("G"), F, cost=0.2)

    def _separations(self, sets: Sequence[Term]) -> Iterator[Term]:
        for C, (u, v) in product(sets if self.has_graph else (), combinations(self.nodes, 2)):
            yield call("separates", "{} does ~separate {} from {}", C.tight, u, v, cost=1)

    def _ranges(self) -> Iterator[tuple[str, Term, Iterator[Term]]]:
        z, e, X = map(name, "zeX")
        for S in self.own:
            yield "z", S, self._on_node(z, S, infix(S, "-", _single(z), 0.1))
            for among in (_rest(S), neighbours(S), *self.given):
                yield "z", among, self._on_node(z, S, infix(S, "|", _single(z), 0.1))
            edge = apply("{}", "[{}]", lambda e: [e], e)
            for among, graph in product((_inside(S), _leaving(S)), (word("G"), _induced(S))):
                yield "e", among, _properties(call("less", "{} - {}", graph, edge), _QUANTIFIED)
        for P in self.partitions:
            for graph in (_induced(X), _without(X)):
                yield "X", P, _properties(graph, _PROPERTIES)
            yield "X", P, self._on_numbers([size(X), size(_leaving(X))])

    def _on_node(self, z: Term, S: Term, changed: Term) -> Iterator[Term]:
        """Of the node z, the set S, and S with z put in or taken out."""
        near = neighbours(_single(z))
        for count, c in product([size(near), size(infix(near, "&", S))], range(4)):
            yield from (compare(count, sign, constant(c, 0.1 * c), 0.7) for sign in ("==", "<="))
        closed = _closed(_single(z))
        yield from (compare(S, "<=", near, 0.7, "⊆"), compare(closed, "<=", S, 0.7, "⊆"))
        yield compare(closed, "==", S, 0.7)
        yield compare(closed, "<=", _closed(S), 0.7, "⊆")
        yield call("is_within", "{} is ~properly within {}", closed, _closed(S), cost=0.8)
        for graph in (_induced(changed), _without(changed)):
            yield from _properties(graph, _QUANTIFIED)
        yield from self._separations([changed])


def _is_number(w: Words, key: str) -> bool:
    return isinstance(w.parameters.get(key), Rational) and not isinstance(w.parameters[key], bool)


def _properties(graph: Term, names: Any) -> Iterator[Term]:
    return (call(test, _PROPERTIES[test][0], graph, cost=_PROPERTIES[test][1]) for test in names)


def _amounts(weights: str, S: Term) -> Iterator[Term]:
    """The weight of S, perhaps with one extreme member less, and one from outside more."""

    def extremes(T: Term) -> list[Term]:
        kinds = {"smallest": "min", "largest": "max"}
        return [
            call(k, f"{short} {{}}({{}})", constant(weights), T, cost=0.2)
            for k, short in kinds.items()
        ]

    whole = call("weight", "{}({})", constant(weights), S)
    yield from [*extremes(S), *extremes(_rest(S))]
    for amount in [whole, *(infix(whole, "-", one) for one in extremes(S))]:
        yield from [amount, *(infix(amount, "+", one) for one in extremes(_rest(S)))]


def _single(v: Term) -> Term:
    return apply("{{{}}}", "{{{}}}", lambda v: frozenset([v]), v)


def _closed(S: Term) -> Term:
    near = neighbours(S)
    return replace(call("closed", "", S, cost=0.3), words=f"N[{near.words[2:-1]}]")


def _rest(S: Term) -> Term:
    return call("rest", "V - {}", S.tight, cost=0.2)


def _induced(S: Term) -> Term:
    return call("induced", "G[{}]", S)


def _without(S: Term) -> Term:
    return call("without", "G - {}", S.tight, cost=0.1)


def _inside(S: Term) -> Term:
    return call("E", "E({})", S, cost=0.3)


def _leaving(S: Term) -> Term:
    return call("delta", "δ({})", S, cost=0.3)
