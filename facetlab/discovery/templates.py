"""Templates: left-hand sides that depend on a witness, as sets with roles, a partition or a cycle."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, product
from math import prod
from typing import Any

import numpy as np

from facetlab.algebra.expressions import total
from facetlab.discovery.language.terms import Scope, Term, apply, call, constant, infix, name, word
from facetlab.discovery.language.witnesses import Field
from facetlab.discovery.language.words import Words
from facetlab.discovery.layouts import Layout

_MOST_WITNESSES = 20_000
Block = tuple[str, tuple[int, ...]]
"""A letter, and for each of its indices a role, where 0 stands for none."""


@dataclass(frozen=True)
class Template:
    """Subclasses say what the witnesses are, and which sums with which coefficients make the left side."""

    layout: Layout

    @property
    def fields(self) -> list[Field]:
        """The parts of a witness."""
        raise NotImplementedError

    @property
    def witnesses(self) -> Term:
        """All of them, as tuples."""
        raise NotImplementedError

    def sums(self) -> list[tuple[int, Term]]:
        """The terms of the left-hand side."""
        raise NotImplementedError

    @property
    def cost(self) -> float:
        """How much it takes to read."""
        return sum(0.5 + 0.2 * abs(c) for c, _ in self.sums()) + 0.4 * sum(
            f.kind != "node" for f in self.fields
        )

    def scope(self, words: Words, witness: Sequence[Any]) -> Scope:
        """What its terms need."""
        return {field.letter: value for field, value in zip(self.fields, witness)} | {"w": words}

    def side(self, scope: Scope) -> Any:
        """The left-hand side."""
        return total(c * term.value(scope) for c, term in self._sums)

    def offset(self, scope: Scope) -> int:
        """The constant of that side, which `table` leaves out."""
        return 0

    def table(self, words: Words) -> tuple[Callable[[int], Sequence[Any]], np.ndarray]:
        """On one instance: the witness by its number, and the coefficients of each in a row."""
        witnesses = list(islice(self.witnesses.value({"w": words}), _MOST_WITNESSES))
        sides = (self.side(self.scope(words, witness)).terms for witness in witnesses)
        rows = [[terms.get(v, 0) for v in words.space.column] for terms in sides]
        return witnesses.__getitem__, np.array(rows, np.int64).reshape(
            len(rows), len(words.space.column)
        )

    @cached_property
    def _sums(self) -> list[tuple[int, Term]]:
        return self.sums()


@dataclass(frozen=True)
class Partition(Template):
    """The variables of one letter between the parts of a partition."""

    letter: str
    sign: int

    @property
    def fields(self) -> list[Field]:
        return [Field("P", "P", "parts")]

    @property
    def witnesses(self) -> Term:
        return _each(call("partitions", "partitions"), "P")

    def sums(self) -> list[tuple[int, Term]]:
        return [(self.sign, call("across", "{}(delta({}))", constant(self.letter), name("P")))]


@dataclass(frozen=True)
class Cycle(Template):
    """The variables of one letter along a cycle: on its pairs, or on the nodes of one in the graph."""

    letter: str
    sign: int

    @property
    def fields(self) -> list[Field]:
        return [Field("C", "C", "sequence")]

    @property
    def witnesses(self) -> Term:
        return _each(call("cycles", "cycles", constant(self.letter)), "C")

    def sums(self) -> list[tuple[int, Term]]:
        return [(self.sign, call("along", "{}({})", constant(self.letter), name("C")))]

    def offset(self, scope: Scope) -> int:
        """In an order, x[v,u] stands for 1 - x[u,v]."""
        return self.side(scope).constant if scope["w"].is_order(self.letter) else 0


@dataclass(frozen=True)
class Roles(Template):
    """Disjoint sets, each of one of the `sorts` of indices, and `coefficients` by the roles of the indices.

    The roles 1, 2, ... are those sets. Those in `singles` are one index.
    """

    sorts: tuple[int, ...]
    coefficients: tuple[tuple[Block, int], ...]
    singles: frozenset[int] = frozenset()

    @property
    def fields(self) -> list[Field]:
        count = len(self.singles)
        sets = [Field(S, S, "set") for S in "STU"[: len(self.sorts) - count]]
        return [*(Field(v, v, "node") for v in "vut"[:count]), *sets]

    @property
    def witnesses(self) -> Term:
        grounds = [self.layout.ground(self.sorts[role - 1]) for role in self._order]
        count = len(self.singles)
        arguments = [g.code for g in grounds] + ([f"singles={count}"] if count else [])
        code = f"w.sets({', '.join(arguments)})"
        return Term("", code, lambda s: s["w"].sets(*(g.value(s) for g in grounds), singles=count))

    @property
    def _order(self) -> list[int]:
        """The roles as a witness lists them: the single indices come first."""
        return sorted(range(1, len(self.sorts) + 1), key=lambda role: role not in self.singles)

    def sums(self) -> list[tuple[int, Term]]:
        found = []
        for (letter, roles), c in self.coefficients:
            sets = [self._set(role, sort) for role, sort in zip(roles, self.layout.sorts[letter])]
            method = "edges" if letter in self.layout.undirected else "sum"
            if method == "edges" and roles[0] == roles[1]:
                words = "{0}(E({1}))"
            elif method == "edges" and roles[0] == 0 and len(self.sorts) == 1:
                words = "{0}(delta({2}))"
            elif method == "edges" or len(roles) < 2:
                words = "{}(" + ":".join(["{}"] * len(roles)) + ")" if roles else "{}"
            else:
                words = "{}[" + ",".join(["{}"] * len(roles)) + "]"
            found.append((c, call(method, words, constant(letter), *sets)))
        return found

    def table(self, words: Words) -> tuple[Callable[[int], Sequence[Any]], np.ndarray]:
        labels, assignments, blocks = role_table(self.layout, words, self.sorts)
        is_kept = np.ones(len(assignments), bool)
        for role in self.singles:
            is_kept &= (assignments == role).sum(axis=1) == 1
        values = np.zeros(len(self.layout.blocks), np.int64)
        for block, c in self.coefficients:
            values[self.layout.blocks[block]] = c
        assignments = assignments[is_kept]

        def witness(i: int) -> list[Any]:
            chosen = assignments[i].tolist()
            sets = {role: [v for v, r in zip(labels, chosen) if r == role] for role in self._order}
            return [S[0] if role in self.singles else frozenset(S) for role, S in sets.items()]

        return witness, values[blocks[is_kept]]

    def _set(self, role: int, sort: int) -> Term:
        if role:
            own = name(self.fields[self._order.index(role)].letter)
            return apply("{}", "{{{}}}", lambda v: {v}, own) if role in self.singles else own
        others = [self._set(r, sort) for r, s in enumerate(self.sorts, 1) if s == sort]
        if not others:
            return apply("*", "{}", lambda ground: ground, self.layout.ground(sort))
        if self.layout.sort_count == 1:
            return call("others", " - ".join(["V", *["{}"] * len(others)]), *others)
        code = "set({})" + " - {}" * len(others)
        shown = " - ".join(["V", *(f"{{{i}}}" for i in range(1, len(others) + 1))])
        return apply(
            shown, code, lambda V, *S: set(V).difference(*S), self.layout.ground(sort), *others
        )


@dataclass(frozen=True)
class Around(Template):
    """The variables of one letter on a node of the graph and its neighbours, which count by `signs`."""

    letter: str
    signs: tuple[int, int]

    @property
    def fields(self) -> list[Field]:
        return [Field("v", "v", "node")]

    @property
    def witnesses(self) -> Term:
        return _each(word("labels"), "v")

    def sums(self) -> list[tuple[int, Term]]:
        own, near = self.signs
        v = apply("{}", "{{{}}}", lambda v: {v}, name("v"))
        N, closed = call("N", "N({})", v), call("closed", "N[{}]", v)
        sets = [(own, closed)] if own == near else [(own, v), (near, N)]
        return [(c, call("sum", "{}({})", constant(self.letter), S)) for c, S in sets if c]


@dataclass(frozen=True)
class Shift(Template):
    """Variables at fixed `steps` before an index t, such as a period. Each has its letter and coefficient."""

    steps: tuple[tuple[str, int, int], ...]

    @property
    def fields(self) -> list[Field]:
        return [Field("t", "t", "node")]

    @property
    def witnesses(self) -> Term:
        return call("starts", "", *(constant((letter, -step)) for letter, step, _ in self.steps))

    def sums(self) -> list[tuple[int, Term]]:
        def index(step: int) -> Term:
            return infix(name("t"), "-", constant(step)) if step else name("t")

        return [(c, call("at", "{}[{}]", constant(x), index(step))) for x, step, c in self.steps]


@lru_cache(2000)
def role_table(
    layout: Layout, words: Words, sorts: tuple[int, ...]
) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
    """The labels; each way to give them roles so that every role is used; and the block of each variable."""
    grounds = [layout.ground(sort).value({"w": words}) for sort in range(layout.sort_count)]
    elements = [(sort, label) for sort, ground in enumerate(grounds) for label in ground]
    options = [[0, *(r for r, s in enumerate(sorts, 1) if s == sort)] for sort, _ in elements]
    fits = prod(map(len, options)) <= _MOST_WITNESSES
    every = np.array([*product(*options)] if fits else [], np.int8).reshape(
        -1 if fits and elements else 0, len(elements)
    )
    for role in range(1, len(sorts) + 1):
        every = every[(every == role).any(axis=1)]
    place = {element: i for i, element in enumerate(elements)}
    blocks = np.zeros((len(every), len(words.space.column)), np.int16)
    for variable, j in words.space.column.items():
        columns = (
            every[:, place[pair]] for pair in zip(layout.sorts[variable.name], variable.indices)
        )
        blocks[:, j] = layout.numbers[variable.name][tuple(columns)]
    return [label for _, label in elements], every, blocks


def _each(items: Term, letter: str) -> Term:
    return apply(
        "{}", f"(({letter},) for {letter} in {{}})", lambda found: ((x,) for x in found), items
    )
