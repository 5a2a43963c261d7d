"""Where a system of rows fails to describe a polyhedron, or to formulate a problem."""

from collections.abc import Iterable, Set
from functools import partial
from itertools import chain, count
from typing import Any

from facetlab.algebra.expressions import Inequality, total
from facetlab.algebra.linear import matrix
from facetlab.algebra.numbers import Row
from facetlab.enumeration.circuits import all_of, weighs_at_most
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.enumeration.tables import table_blocks
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.models.description import Description
from facetlab.models.programs import Program
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import IntegerProgram
from facetlab.proofs_check.conjectures.facts import TRIVIAL, Facts, Failure
from facetlab.proofs_check.verdicts.check import check

System = list[tuple[Family | None, Inequality]]
"""Each row, after the member of a family that gave it."""
_INFEASIBLE = "This point satisfies the rows, and is not feasible."


def description_failure(hull: Polytope, system: System) -> Failure | None:
    """A row that `hull` violates, or an equation or facet of `hull` that the rows miss."""
    forms = {form: entry for entry in system for form in _forms(hull.space, entry[1])}
    for form, (member, inequality) in forms.items():
        if not hull.satisfies(form):
            return _invalid_row(member, inequality)
    if equations := hull.equations():
        relaxation = Polytope(inequalities=forms, space=hull.space)
        for equation in equations:
            if not all(map(relaxation.satisfies, _forms(hull.space, equation))):
                return Failure.implied("The rows miss this equation.", "", equation)
    known = set(hull.modulo.normal_forms(matrix(forms, hull.modulo.width)))
    for row in hull.facet_rows:
        if row not in known:
            facet = hull.space.inequality(hull.modulo.sparse(row))
            return Failure("The rows miss this facet.", "", facet, lambda v: v.is_facet)
    return None


def formulation_failure(facts: Facts, system: System) -> Failure | None:
    """A row that is not valid, or a point that satisfies them all and is not feasible."""
    if facts.space.polyhedron is not None:  # its integer points are the feasible ones
        free = dict.fromkeys(facts.space.column, (None, None))
        facts = Facts(IntegerProgram(free, facts.space.polyhedron.stated))
    problem, rows = facts.space, [row for _, row in system]
    for member, row in system:
        if not facts.is_valid(row):
            return _invalid_row(member, row)._replace(instance=problem.source)
    if problem.mixed is not None:
        return _further_mixed_point(problem, rows)
    if problem.is_binary:
        return _further_binary_point(problem, rows)
    return _further_integer_point(problem, rows)


def _invalid_row(member: Family | None, row: Inequality) -> Failure:
    return Failure.violated("A row is not valid.", "" if member is None else repr(member), row)


def _further_binary_point(problem: Description, rows: list[Inequality]) -> Failure | None:
    """A 0/1 point that satisfies the valid `rows`, and that `problem` lacks."""
    forms, size = {form for row in rows for form in _forms(problem, row)}, len(problem.column)

    # List the points of the rows: by a search where the problem's own come from rows, else by a table.
    if problem.program is not None:
        short_first = sorted(forms, key=lambda form: (sum(map(bool, form[1:])), form))
        blocks = [*lattice_blocks(short_first, [range(2)] * size)]
    else:
        blocks = [*table_blocks(size, partial(_satisfying, forms))]
    if sum(block.count() for block in blocks) == problem.count():
        return None

    # The verdict is on the row that cuts off just that point.
    points = (point for block in blocks for array in block.arrays() for point in array.tolist())
    extra = next(point for point in points if not problem.contains(point))
    terms = zip(map(problem.term, problem.variables), extra)
    elsewhere = total(1 - x if value else x for x, value in terms) >= 1
    return Failure.implied(_INFEASIBLE, problem.describe(extra), elsewhere)


def _satisfying(forms: Set[Row], x: Any) -> Any:
    return all_of(weighs_at_most(b, [-c for c in a], x) for b, *a in forms)


def _further_integer_point(program: Description, rows: list[Inequality]) -> Failure | None:
    """The same for general integers."""
    bounds = {variable: program.bounds_of(variable) for variable in program.column}
    wider, inside = IntegerProgram(bounds, rows), next(program.each_point(), None)
    rays = [*wider.relaxation().generators.directions] if None in chain(*bounds.values()) else []
    points: Iterable[Any]
    if inside is not None and rays:  # the program is bounded, so a ray leaves it
        points = ([a + 2**k * d for a, d in zip(inside, rays[0][1:])] for k in count())
    else:
        points = wider.each_point()
    for point in (point for point in points if not program.contains(point)):
        values = dict(zip(program.column, point))
        broken = (row for _, row in program.stated or () if row.violation(values) > 0)
        row = next(broken, TRIVIAL)
        return Failure.implied(_INFEASIBLE, program.describe(point), row, program.source)
    return None


def _further_mixed_point(problem: Description, rows: list[Inequality]) -> Failure | None:
    """The same for a mixed set, each of whose rows must hold wherever `rows` do."""
    program = problem.whole_program
    if program is None or program.column != problem.column:
        raise InputError("formulates needs a mixed set to be given by rows in its own variables")
    wider = Program(program.bounds, rows, program.continuous)
    for half in (half for _, row in program.rows for half in row.halves()):
        if wider.whole_set.below(wider.row(half)) is not None:
            point: Any = check(wider, half).best_point
            return Failure.implied(_INFEASIBLE, problem.describe(point), half, problem.source)
    return None


def _forms(problem: Any, inequality: Inequality) -> list[tuple[int, ...]]:
    """The rows that say the same with ``>=`` only."""
    row = problem.row(inequality)
    return [row, tuple(-a for a in row)] if inequality.sense == "==" else [row]
