"""Which facet classes a view shows first, and which it only mentions."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from facetlab.algebra.numbers import Row, counted
from facetlab.polytopes.polytope import Polytope
from facetlab.proofs_check.verdicts.classify import ExplainedClass

MOST_PANELS = 12


class Selection(NamedTuple):
    """The classes that get a panel, and a `note` on the rest."""

    shown: list[ExplainedClass]
    note: str


def without_families(hull: Polytope) -> list[ExplainedClass]:
    """Its classes, with no attempt to explain them."""
    return [ExplainedClass(c.inequality, c.size, []) for c in hull.facet_classes()]


def by_interest(hull: Polytope, classes: list[ExplainedClass]) -> list[ExplainedClass]:
    """The unexplained ones first, and the bounds of single variables last."""
    is_bound = _bound_test(hull, classes)
    return sorted(classes, key=lambda c: (is_bound(c), bool(c.members)))


def selection(hull: Polytope, classes: list[ExplainedClass]) -> Selection:
    """Bounds get panels only if they are all there is, or if all classes fit and half are not bounds."""
    ordered, is_bound = by_interest(hull, classes), _bound_test(hull, classes)
    others = [c for c in ordered if not is_bound(c)]
    has_room = len(ordered) <= min(MOST_PANELS, 2 * len(others))
    shown = (ordered if has_room or not others else others)[:MOST_PANELS]
    if not (dropped := ordered[len(shown) :]):
        return Selection(shown, "")
    bounds = [c for c in dropped if is_bound(c)]
    parts = [_classes(len(dropped) - len(bounds)) + " for lack of room"] * (bounds != dropped)
    parts += [f"{_classes(len(bounds))} of bounds, such as {c.inequality}" for c in bounds[:1]]
    count = f"{len(shown)} of {len(ordered):,} classes"
    return Selection(shown, f"This shows {count}. Not drawn: {', and '.join(parts)}.")


def heading(found: ExplainedClass, has_families: bool) -> str:
    """Its size and its families."""
    families = [", ".join(found.families) or "unexplained"] * has_families
    return ": ".join([counted(found.size, "facet"), *families])


def _classes(count: int) -> str:
    return f"{count:,} class{'es' * (count != 1)}"


def _bound_test(hull: Polytope, classes: list[ExplainedClass]) -> Callable[[ExplainedClass], bool]:
    """Equations can disguise a bound as a longer sum. One that no family explains is of interest."""
    has_families = any(c.members for c in classes)
    disguised = set(map(hull.modulo.normal, _unit_bounds(hull))) if hull.modulo.basis else set()

    def is_bound(found: ExplainedClass) -> bool:
        if has_families and not found.members:
            return False
        if len(found.inequality.terms) == 1 or "bound" in found.families:
            return True
        return bool(disguised) and hull.modulo.normal(hull.space.row(found.inequality)) in disguised

    return is_bound


def _unit_bounds(hull: Polytope) -> Iterator[Row]:
    for x in map(hull.space.term, hull.space.column):
        yield from map(hull.space.row, (x >= 0, x <= 1))
