"""`Tally`: how much a search has tested, and for which values of the parameters."""

from collections import Counter
from collections.abc import Mapping, Sized
from dataclasses import dataclass, field
from functools import cache
from numbers import Rational
from typing import Any

from facetlab.models.description import Description
from facetlab.models.parameters.makers import parameters
from facetlab.problems import Problem

Coverage = dict[str, dict[str, int]]
"""For each parameter, the number of cases by its value as text."""


@dataclass
class Tally:
    """A store keeps the fields as a list, so a new one goes last and has a default.

    Attributes
    ----------
    cases, skipped, by_solver
        Cases that met the hypotheses, instances too large to finish, and those left to the solver.
    directed, one_way
        The instances that were made with arcs, and those in which some arc has no opposite.
    coverage
        A value that occurred, but in no case, has the count 0.
    """

    cases: int = 0
    skipped: int = 0
    by_solver: int = 0
    directed: int = 0
    one_way: int = 0
    coverage: Coverage = field(default_factory=dict)

    def meet(self, instance: Description) -> None:
        """Note the arcs of an instance that was made."""
        G = instance.graph
        if G is not None and G.directed:
            self.directed += 1
            self.one_way += any(not G.graph.has_edge(v, u) for u, v in G.edges)

    def cover(self, values: Mapping[str, Any], cases: int) -> None:
        """Count `cases` for these `values` of the parameters."""
        for name, value in values.items():
            counts = self.coverage.setdefault(name, {})
            counts[str(value)] = counts.get(str(value), 0) + cases

    def fields(self) -> list[Any]:
        """The fields in order, as a store keeps them."""
        return list(vars(self).values())

    def plus(self, other: "Tally") -> "Tally":
        """The sum."""
        sums: list[Any] = [a + b for a, b in zip(self.fields()[:-1], other.fields()[:-1])]
        total = Tally(*sums)
        for name in self.coverage | other.coverage:
            counts = Counter(self.coverage.get(name, {}))
            counts.update(other.coverage.get(name, {}))
            total.coverage[name] = {value: counts[value] for value in sorted(counts, key=_order)}
        return total

    def caveat(self) -> str:
        """What a range of graphs must add if every edge became two arcs."""
        both = "only symmetric digraphs, with each edge as two opposite arcs"
        return both if self.directed and not self.one_way else ""


def kept_arguments(instance: Description) -> dict[str, Any]:
    """The arguments of its class that an instance keeps under their own names."""
    if instance.polyhedron is not None:  # those are options of the hull
        return {}
    kind: Any = type(instance.source)
    held = vars(instance.source)
    return {name: held[name] for name in _arguments(kind) if name in held}


def parameters_of(instance: Description) -> dict[str, Any]:
    """Of a problem, those that are numbers or words, and the sizes of those that are sets."""
    values: dict[str, Any] = {}
    is_counted = isinstance(instance.source, Problem)  # as in the tallies that stores hold
    for name, value in kept_arguments(instance).items() if is_counted else ():
        if isinstance(value, Rational | str) and name != "root":
            values[name] = value
        elif isinstance(value, Sized) and len(value) and name not in ("graph", "root"):
            values[f"|{name}|"] = len(value)
    return values


def coverage_text(coverage: Coverage) -> str:
    """The values that had cases, and those that occurred without any.

    >>> coverage_text({"nodes": {"2": 0, "3": 1, "4": 5, "5": 9}, "k": {"1": 15, "2": 0}})
    'nodes 3-5 (none with 2); k 1 (none with 2)'
    """
    parts = []
    for name, counts in coverage.items():
        some, none = (_runs([v for v in counts if bool(counts[v]) == b]) for b in (True, False))
        parts.append(f"{name} {some} (none with {none})" if none else f"{name} {some}")
    return "; ".join(parts)


@cache
def _arguments(kind: Any) -> list[str]:
    return list(parameters(kind))


def _order(value: str) -> tuple[int, str]:
    return len(value), value


def _runs(values: list[str]) -> str:
    runs: list[list[str]] = []
    for value in values:
        if runs and runs[-1][-1].isdecimal() and value == str(int(runs[-1][-1]) + 1):
            runs[-1].append(value)
        else:
            runs.append([value])
    return ", ".join(f"{run[0]}-{run[-1]}" if run[2:] else ", ".join(run) for run in runs)
