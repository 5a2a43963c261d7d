"""A list of claims under one citation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from facetlab.inequalities.bounds import Bound
from facetlab.problems import Problem
from facetlab.proofs_check.conjectures.assertions import (
    Assertion,
    Witnesses,
    facet_if,
    facet_only_if,
)
from facetlab.proofs_check.conjectures.claims import Claim
from facetlab.proofs_check.conjectures.hypotheses import Hypotheses, named

STANDING = "The text assumes it throughout, whether or not a statement uses it."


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

    def continued(self, **defaults: Any) -> "Paper":
        """A new list under the same citation, for a further file."""
        return replace(self, claims=[]).section(**defaults)

    def section(self, **defaults: Any) -> "Paper":
        """The same list, with further defaults."""
        return replace(self, defaults=self.defaults | defaults)

    def claim(self, name: str, statement: str, asserts: Assertion, **fields: Any) -> None:
        """Add a claim. Its `standing` assumptions come before its own, and need not be needed."""
        given = self.defaults | fields
        standing = given.pop("standing", {})
        own = named(given.get("assumes"), "assumes")
        given["assumes"] = standing | own
        explained = dict.fromkeys(standing.keys() - own.keys(), STANDING)
        given["superfluous"] = explained | given.get("superfluous", {})
        self.claims.append(Claim(statement, asserts=asserts, id=f"{self.key}:{name}", **given))

    def facet_iff(
        self,
        name: str,
        subject: str,
        condition: str,
        witnesses: Witnesses,
        when: Hypotheses,
        sufficient: dict[str, Any] | None = None,
        necessary: dict[str, Any] | None = None,
        **fields: Any,
    ) -> None:
        """Add both directions of "`subject` defines a facet if and only if `condition`".

        `sufficient` and `necessary` are fields for one.
        """
        suffices = facet_if(witnesses, when=when)
        statement = f"{subject} defines a facet if {condition}."
        self.claim(f"{name}:if", statement, suffices, **fields | (sufficient or {}))
        is_needed = facet_only_if(witnesses, when=when)
        statement = f"{subject} defines a facet only if {condition}."
        self.claim(f"{name}:only-if", statement, is_needed, **fields | (necessary or {}))


def shown(holds: Any, evidence: str) -> str:
    """For a hypothesis to return: the `evidence` for it if it `holds`, and otherwise nothing."""
    return evidence if holds else ""


def trying(words: str) -> Callable[[Any], Any]:
    """For a function that makes instances: what the report says that it tries on each graph."""

    def marked(instances: Any) -> Any:
        instances.range = words
        return instances

    return marked


def fewest(problem: Problem) -> int:
    """The least size of a solution, by enumeration."""
    return int(problem.points().sum(axis=1).min())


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
