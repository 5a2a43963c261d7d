"""Which known families give each facet class, and which classes none gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from facetlab import limits
from facetlab.algebra.expressions import Inequality
from facetlab.inequalities import families_of
from facetlab.inequalities.base import Family
from facetlab.polytopes.polytope import Polytope
from facetlab.progress import track
from facetlab.proofs_check.verdict import Instance


@dataclass(frozen=True)
class ExplainedClass:
    """A facet class, and from each family that gives it, one member that defines a facet in it."""

    inequality: Inequality
    size: int
    members: list[Family]

    @property
    def families(self) -> list[str]:
        """The names of those families."""
        return [member.name for member in self.members]


@dataclass(frozen=True, repr=False)
class Classification:
    """The facet `classes`. The families named in `unfinished` had too many members to go through."""

    classes: list[ExplainedClass]
    unfinished: list[str]

    @property
    def unexplained(self) -> list[ExplainedClass]:
        """The classes that no family gives: candidates for new inequalities."""
        return [explained for explained in self.classes if not explained.members]

    def to_json(self) -> dict[str, Any]:
        """Each class with its families and their witnesses."""
        classes = [
            {
                "inequality": str(c.inequality),
                "size": c.size,
                "families": c.families,
                "witnesses": [
                    {"family": m.name, "witness": m.witness(), "inequality": str(m.inequality())}
                    for m in c.members
                ],
            }
            for c in self.classes
        ]
        unexplained = len(self.unexplained)
        return {"classes": classes, "unexplained_count": unexplained, "unfinished": self.unfinished}

    def __repr__(self) -> str:
        lines = [f"Facet classes: {len(self.classes)}, unexplained: {len(self.unexplained)}"]
        for c in self.classes:
            lines.append(f"{c.size:>6}  {c.inequality}")
            lines += [f"          {member}" for member in c.members] or ["          UNEXPLAINED"]
        if self.unfinished:
            lines.append(
                f"Only the first {limits.FAMILY_MEMBERS:,} members of {', '.join(self.unfinished)} "
                "were tried, so they may give more classes. --no-limit tries all."
            )
        return "\n".join(lines)


def classify(instance: Instance, families: Iterable[type[Family]] | None = None) -> Classification:
    """Compute the hull, and match its facets with members of `families` as faces, not as text.

    The families are by default all the valid built-in ones for the problem.

    >>> import networkx as nx
    >>> from facetlab import StableSet
    >>> [c.families for c in classify(StableSet(nx.cycle_graph(5))).classes]
    [['bound'], ['clique', 'edge'], ['odd-cycle', 'odd-hole']]
    """
    hull = instance if isinstance(instance, Polytope) else instance.polytope()
    facet_classes = hull.facet_classes()
    classes = [ExplainedClass(c.inequality, c.size, []) for c in facet_classes]
    unfinished: list[str] = []
    if isinstance(instance, Polytope) or not classes:
        return Classification(classes, unfinished)
    owner = {row: explained for c, explained in zip(facet_classes, classes) for row in c.rows}
    for family in track(families_of(instance) if families is None else families, "classifying"):
        members = family.representatives(instance)
        for member in islice(members, None if limits.lifted() else limits.FAMILY_MEMBERS):
            explained = owner.get(hull.modulo.normal(instance.row(member.inequality())))
            if explained is not None and family.name not in explained.families:
                explained.members.append(member)
        if next(members, None) is not None:
            unfinished.append(family.name)
    return Classification(classes, unfinished)
