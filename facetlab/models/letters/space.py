"""Coordinates that come in letters: their declaration, their values at a point, their names in text."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.algebra.labels import frozen, label_text
from facetlab.algebra.numbers import Coordinates, Number
from facetlab.algebra.parsing import named
from facetlab.algebra.scanner import unquoted
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.models.letters.letter import Letter

L = TypeVar("L", bound=Letter)
_ENDS_INSIDE = {
    "E": [(True, True)],
    "A": [(True, True)],
    "delta": [(True, False), (False, True)],
    "delta+": [(True, False)],
    "delta-": [(False, True)],
}


class LetterSpace(Space):
    """Variables in letters, which may lie on a graph. A program from a file has no letters."""

    def __init__(self) -> None:
        super().__init__()
        self.letters = {}

    def declare(self, group: L) -> L:
        """Append the variables of `group` to the coordinates."""
        if group.name in self.letters or not (group.name.isidentifier() or group.is_single):
            raise InputError(f"{group.name!r} cannot name variables: it is taken, or not a word")
        self._require_distinct(group)
        self.letters[group.name] = group
        for variable in group.variables.values():
            self.column[variable] = len(self.column)
        return group

    def _require_distinct(self, new: Letter) -> None:
        """Refuse a single variable that prints as a variable of a letter does."""
        if new.is_single:
            stem = self.letters.get(new.name.partition("[")[0])
            pairs = [(new, stem)] if stem is not None else []
        else:
            pairs = [
                (x, new) for name, x in self.letters.items() if name.startswith(f"{new.name}[")
            ]
        for single, letter in pairs:
            indices = named(single.name.replace(", ", ",")).indices
            if indices and (*map(label_text, indices),) in letter.written:
                raise InputError(f"{single.name} names a variable of the letter {letter.name} too")

    # Indices

    def index_labels(self) -> list[Hashable]:
        """Whatever occurs as an index."""
        return list(dict.fromkeys(label for variable in self.column for label in variable.indices))

    def known_label(self, label: Hashable) -> Hashable:
        """`label` for a witness. It may index any letter, or a parameter."""
        return frozen(label)

    def known_labels(self, labels: Iterable[Hashable]) -> frozenset[Hashable]:
        """The same for a set."""
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError(f"expected a collection of indices, got {labels!r}")
        return frozenset(map(frozen, labels))

    # Points

    def chosen(self, point: Sequence[Number]) -> tuple[Any, ...]:
        """For each letter, the keys whose variable is 1 in `point`, or else its values by key."""
        coordinates = iter(self.coordinates(point))
        return tuple(group.value(coordinates) for group in self.letters.values())

    def point(self, *chosen: Any, **named: Any) -> Coordinates:
        """The inverse of `chosen`. The letters come in the order of their declaration, or by name."""
        rest = list(self.letters)[len(chosen) :]
        if len(chosen) > len(self.letters) or named.keys() != set(rest):
            raise InputError(f"a point needs one set for each of {', '.join(self.letters)}")
        groups = zip(self.letters.values(), [*chosen, *map(named.__getitem__, rest)])
        return tuple(number for group, value in groups for number in group.coordinates(value))

    def describe(self, point: Sequence[Number]) -> str:
        """A 0/1 point by its sets of keys, and any other by its values."""
        letters = self.letters.values()
        if not (letters and set(point) <= {0, 1} and all(x.is_binary for x in letters)):
            return self.spelled(point)
        return "  ".join(
            f"{x.variables[()]} = {value}"
            if x.is_single
            else f"{x.name} = {x.text([key for key in x if key in value])}"
            for x, value in zip(letters, self.chosen(point))
        )

    # Names in text

    def term(self, variable: Variable) -> Expression:
        if variable in self.column or variable.name not in self.letters:
            return super().term(variable)
        group = self.letters[variable.name]
        meant = Variable(variable.name, unquoted(variable.indices))
        for indices in (variable.indices, meant.indices):
            if (texts := (*map(label_text, indices),)) in group.written:
                return group.written[texts]
        return super().term(meant) if meant in self.column else group[variable.indices]

    def terms_of(self, name: str) -> dict[tuple[str, ...], Expression]:
        return self.letters[name].written if name in self.letters else super().terms_of(name)

    def shorthand(self, name: str, function: str, sets: list[list[Hashable]]) -> Expression:
        if name not in self.letters:
            return super().shorthand(name, function, sets)
        x = self.letters[name]
        if not function:
            terms = [self.term(Variable(name, x.indices(key))) for key in sets[0]]
            if len({next(iter(term.terms)) for term in terms}) < len(terms):
                raise InputError(f"the set in {name}({{...}}) lists a member twice")
            return total(terms)
        if not sets and (function == "V" or x.is_on_pairs):
            return x(x)
        if x.kind is not None and self.graph is not None:
            sets = [self.graph.ordered(self.graph.node_set(labels)) for labels in sets]
            if x.is_on_pairs == (function in ("N", "N[]")):
                raise InputError(f"{name} is on {x.kind}s, so it cannot be summed over {function}")
            if not x.is_on_pairs:
                S, edges = {*sets[0]}, self.graph.edges
                near = {v for edge in edges if not S.isdisjoint(edge) for v in edge} - S
                return x(v for v in x if v in near or (v in S and function == "N[]"))
        return _sum_over_pairs(x, function, sets)


def _sum_over_pairs(x: Letter, function: str, sets: list[list[Hashable]]) -> Expression:
    """The variables with both indices in a set, or with one of them, as for edges and arcs."""
    pairs = {key: [*map(label_text, v.indices)] for key, v in x.variables.items()}
    if not x.is_on_pairs or function in ("V", "N", "N[]") or any(i == j for i, j in pairs.values()):
        raise InputError(f"{x.name} is not on edges or arcs: write {x.name}[...] with * or a set")
    parts = [{*map(label_text, part)} for part in sets]

    # Pairs are edges if each may be written either way round.
    turned = [pair[::-1] in x.written for pair in x.written]
    has_edges = len(x.written) > len(x) and all(turned)
    if has_edges and function in ("delta+", "delta-"):
        raise InputError(f"δ⁺ and δ⁻ need arcs, and {x.name} is on edges: write delta(S)")
    if not has_edges and any(turned) and function == "delta" and len(parts) == 1:
        raise InputError("δ(S) is ambiguous for arcs: write delta+(S) or delta-(S)")
    for index in () if x.kind else sorted(set().union(*parts).difference(*pairs.values())):
        raise InputError(f"{index} is no index of {x.name}")

    if function == ":" and len(parts) == 2:
        S, T = parts
        return x(key for key, (i, j) in pairs.items() if (i in S and j in T) or (i in T and j in S))
    if function == "delta" and len(parts) > 1:
        part = {index: i for i, indices in enumerate(parts) for index in indices}
        if len(part) < sum(map(len, parts)):
            raise InputError("the sets in δ(V1,…,Vp) overlap")
        return x(
            key for key, (i, j) in pairs.items() if {i, j} <= part.keys() and part[i] != part[j]
        )
    if len(parts) > 1:
        raise InputError(f"{function}(...) takes one set here")
    wanted = _ENDS_INSIDE[function]
    return x(key for key, (i, j) in pairs.items() if (i in parts[0], j in parts[0]) in wanted)
