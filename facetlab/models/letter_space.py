"""Coordinates that come in letters: their declaration, their values at a point, their names in text."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.algebra.labels import label_text
from facetlab.algebra.numbers import Coordinates, Number
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.models.letters import Letter

L = TypeVar("L", bound=Letter)
_ENDS_INSIDE = {
    "E": [(True, True)],
    "A": [(True, True)],
    "delta": [(True, False), (False, True)],
    "delta+": [(True, False)],
    "delta-": [(False, True)],
}


class LetterSpace(Space):
    """`groups` has the letters by name. A program from a file has variables and no letters."""

    def __init__(self) -> None:
        super().__init__()
        self.groups: dict[str, Any] = {}

    def declare(self, group: L) -> L:
        """Append the variables of `group` to the coordinates."""
        if group.name in self.groups or not (group.name.isidentifier() or group.is_single):
            raise InputError(f"{group.name!r} cannot name variables: it is taken, or not a word")
        self._require_distinct(group)
        self.groups[group.name] = group
        for variable in group.variables.values():
            self.column[variable] = len(self.column)
        return group

    def _require_distinct(self, new: Letter) -> None:
        """Refuse a single variable that prints as a variable of a letter does."""
        if new.is_single:
            stem = self.groups.get(new.name.partition("[")[0])
            pairs = [(new, stem)] if stem is not None else []
        else:
            pairs = [(x, new) for name, x in self.groups.items() if name.startswith(f"{new.name}[")]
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
        return label

    def known_labels(self, labels: Iterable[Hashable]) -> frozenset[Hashable]:
        """The same for a set."""
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError(f"expected a collection of indices, got {labels!r}")
        return frozenset(labels)

    # Points

    def chosen(self, point: Sequence[Number]) -> tuple[Any, ...]:
        """For each letter, the keys whose variable is 1 in `point`, or else its values by key."""
        coordinates = iter(point)
        return tuple(group.value(coordinates) for group in self.groups.values())

    def point(self, *chosen: Any, **named: Any) -> Coordinates:
        """The inverse of `chosen`. The letters come in the order of their declaration, or by name."""
        rest = list(self.groups)[len(chosen) :]
        if len(chosen) > len(self.groups) or named.keys() != set(rest):
            raise InputError(f"a point needs one set for each of {', '.join(self.groups)}")
        groups = zip(self.groups.values(), [*chosen, *map(named.__getitem__, rest)])
        return tuple(number for group, value in groups for number in group.coordinates(value))

    def describe(self, point: Sequence[Number]) -> str:
        """A 0/1 point by its sets of keys, and any other by its values."""
        letters = self.groups.values()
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
        if variable in self.column or variable.name not in self.groups:
            return super().term(variable)
        group = self.groups[variable.name]
        written = group.written.get((*map(label_text, variable.indices),))
        return group[variable.indices] if written is None else written

    def terms_of(self, name: str) -> dict[tuple[str, ...], Expression]:
        return self.groups[name].written if name in self.groups else super().terms_of(name)

    def shorthand(self, name: str, function: str, sets: list[list[Hashable]]) -> Expression:
        if name not in self.groups:
            return super().shorthand(name, function, sets)
        group = self.groups[name]
        if function and not sets and (function == "V" or group.is_on_pairs):
            return group(group)
        if function:
            return _sum_over_pairs(group, function, sets)
        terms = [self.term(Variable(name, group.indices(key))) for key in sets[0]]
        if len({next(iter(term.terms)) for term in terms}) < len(terms):
            raise InputError(f"the set in {name}({{...}}) lists a member twice")
        return total(terms)


def _sum_over_pairs(x: Letter, function: str, sets: list[list[Hashable]]) -> Expression:
    """The variables with both indices in a set, or with one of them, as for edges and arcs."""
    if (
        not x.is_on_pairs
        or function in ("V", "N", "N[]")
        or any(p[0] == p[-1] for p in x.written if p[1:])
    ):
        raise InputError(f"{x.name} is not on edges or arcs: write {x.name}[...] with * or a set")
    has_edges = len(x.written) > len(x) and all(p[::-1] in x.written for p in x.written)
    if has_edges and function in ("delta+", "delta-"):
        raise InputError(f"δ⁺ and δ⁻ need arcs, and {x.name} is on edges: write delta(S)")
    if not has_edges and function == "delta" and any(p[::-1] in x.written for p in x.written):
        raise InputError("δ(S) is ambiguous for arcs: write delta+(S) or delta-(S)")
    pairs = {key: [*map(label_text, v.indices)] for key, v in x.variables.items()}
    known = {index for pair in pairs.values() for index in pair}
    parts = [{*map(label_text, part)} for part in sets]
    for index in sorted(set().union(*parts) - known):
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
