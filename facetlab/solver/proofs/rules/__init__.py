"""Where a proof gets its defining rows: each is an entry, a rule of the checker with its witness.

Nodes are given by their places. The checker makes the rows, so a slip here cannot make a proof wrong.
A problem's rules are used in the order in which its file declares them.
"""

from collections.abc import Callable, Iterable
from typing import Any

from facetlab.inequalities.base import Family
from facetlab.models.parts import Part
from facetlab.separation import separators_of
from facetlab.separation.base import Point

Entry = list[Any]
Entries = Iterable[Entry]
SIGNS = (1, -1)
_AT_ONCE = 40


class StartingRule(Part[Entries]):
    """A function of a problem, which gives the rows that every tree starts with."""

    _home = __name__


class SeparatedRule(Part[Any]):
    """A function of a problem and a member of `family`, which gives its entry.

    Without a family it gets a point in place of the member, and finds violated rows itself.
    """

    _home = __name__
    family: type[Family] | None

    def separation(self, problem: Any) -> Callable[[Point], Entries]:
        """What gives some of its rows that a point violates."""
        if self.family is None:
            return lambda point: self(problem, point)
        quick = [s for s in separators_of(problem) if s.families[0] is self.family and not s.slow]
        return lambda point: [
            self(problem, cut.member)
            for separator in quick[-1:]
            for cut in separator(problem, point, _AT_ONCE)
        ]


def starting(*problems: type) -> Callable[[Any], StartingRule]:
    """Declare a `StartingRule` of these classes of problems."""
    return lambda function: StartingRule(function, problems)


def separated(family: type[Family] | None, *problems: type) -> Callable[[Any], SeparatedRule]:
    """Declare a `SeparatedRule` of these classes of problems."""

    def declare(function: Any) -> SeparatedRule:
        rule = SeparatedRule(function, problems)
        rule.family = family
        return rule

    return declare


def places(p: Any, nodes: Iterable[Any]) -> list[int]:
    """A set of nodes as a witness."""
    return sorted(p.place[v] for v in nodes)
