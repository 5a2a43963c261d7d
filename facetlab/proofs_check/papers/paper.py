"""A list of claims under one citation."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from facetlab.inequalities.bounds import Bound
from facetlab.problems import Problem
from facetlab.proofs_check.assertions import Assertion, Rule, Witnesses, facet_if, facet_only_if
from facetlab.proofs_check.claims import Claim


@dataclass(frozen=True)
class Paper:
    """`text` names the version that was read. `defaults` are fields that a section's claims share."""

    key: str
    text: str
    claims: list[Claim] = field(default_factory=list)
    defaults: dict[str, Any] = field(default_factory=dict)

    @property
    def authors(self) -> str:
        """The names that `text` starts with."""
        return self.text.partition(":")[0]

    def continued(self) -> "Paper":
        """A new list under the same citation and defaults, for a further file."""
        return replace(self, claims=[])

    def section(self, **defaults: Any) -> "Paper":
        """The same list, with further defaults."""
        return replace(self, defaults=self.defaults | defaults)

    def claim(self, name: str, statement: str, asserts: Assertion, **fields: Any) -> None:
        """Add a claim."""
        given = self.defaults | fields
        self.claims.append(Claim(statement, asserts=asserts, id=f"{self.key}:{name}", **given))

    def facet_iff(
        self,
        name: str,
        subject: str,
        condition: str,
        witnesses: Witnesses,
        when: Rule,
        **fields: Any,
    ) -> None:
        """Add both directions of "`subject` defines a facet if and only if `condition`"."""
        for words, asserts in {"if": facet_if, "only if": facet_only_if}.items():
            statement = f"{subject} defines a facet {words} {condition}."
            part = f"{name}:{words.replace(' ', '-')}"
            self.claim(part, statement, asserts(witnesses, when=when), **fields)


def lower_bounds(problem: Problem) -> Iterator[Bound]:
    """x ≥ 0."""
    return (bound for bound in Bound.members(problem) if bound.value == 0)


def upper_bounds(problem: Problem) -> Iterator[Bound]:
    """x ≤ 1."""
    return (bound for bound in Bound.members(problem) if bound.value == 1)


def nodes(problem: Problem) -> list[Any]:
    """V, as witnesses."""
    return problem.nodes


def edges(problem: Problem) -> list[Any]:
    """E, as witnesses."""
    return problem.edges
