"""What a claim can assert about one instance.

`witnesses` is a family, or a function from the problem to anything that stands for one inequality.
`inequality` and `when` are functions of the problem and a witness. A family needs no `inequality`.
`when` may also be a dict of several such functions, by their names in words.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import chain, count
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Inequality, total
from facetlab.algebra.linear import matrix
from facetlab.algebra.numbers import Row
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.circuits import all_of, weighs_at_most
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.enumeration.tables import table_blocks
from facetlab.errors import InputError
from facetlab.inequalities.base import Family, witness_text
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.models.programs import Program
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import IntegerProgram
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.hypotheses import (
    Hypotheses,
    Named,
    evidence,
    first_failing,
    hold,
    named,
)
from facetlab.proofs_check.verdicts.check import check
from facetlab.proofs_check.verdicts.verdict import Verdict


class Failure(NamedTuple):
    """Why a case fails, with an `inequality` whose verdict shows it, if it passes `shown_by`."""

    reason: str
    witness: str
    inequality: Inequality
    shown_by: Callable[[Verdict], bool]
    instance: Instance | None = None
    member: Any = None
    hypotheses: Mapping[str, str] = {}


Assertion = Callable[[Facts], Iterator[Failure | None]]
"""Yields once for each case that meets the hypothesis: None if it holds, else its failure."""
Witnesses = Callable[[Any], Iterable[Any]] | type[Family]
Rule = Callable[[Any, Any], Any]
TRIVIAL = Inequality({}, ">=", 0)
_INFEASIBLE = "This point satisfies the rows, and is not feasible."


def valid(
    witnesses: Witnesses, inequality: Rule | None = None, when: Hypotheses = None
) -> Assertion:
    """Assert that some inequalities are valid.

    Parameters
    ----------
    witnesses
        A family, or a function from the problem to its witnesses. A witness is anything that stands
        for one inequality.
    inequality
        A function from the problem and a witness to the inequality. A family needs none.
    when
        The hypothesis under which validity is claimed. It is a function of the problem and a
        witness, or a dict of several by their names in words.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> cliques = fl.valid(fl.FAMILIES["clique"])
    >>> fl.search(fl.Claim("They hold.", fl.StableSet, cliques, fl.Graphs(3)), jobs=1).status
    'no-counterexample'
    """
    return each(witnesses, _verdict(inequality, "is_valid", True, "is not valid"), when)


def invalid(
    witnesses: Witnesses, inequality: Rule | None = None, when: Hypotheses = None
) -> Assertion:
    """Some solution violates the inequality: the way to say that a kind of solution exists."""
    return each(
        witnesses, _verdict(inequality, "is_valid", False, "holds for every solution"), when
    )


def facet_if(
    witnesses: Witnesses, inequality: Rule | None = None, when: Hypotheses = None
) -> Assertion:
    """Assert that some inequalities define facets if a condition holds.

    Parameters
    ----------
    witnesses
        A family, or a function from the problem to its witnesses. A witness is anything that stands
        for one inequality.
    inequality
        A function from the problem and a witness to the inequality. A family needs none.
    when
        The sufficient condition. It is a function of the problem and a witness, or a dict of
        several by their names in words. Without it, each inequality is claimed to be a facet.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> always = fl.facet_if(fl.FAMILIES["edge"])
    >>> fl.search(fl.Claim("Edges give facets.", fl.StableSet, always, fl.Graphs(3)), jobs=1).status
    'refuted'
    """
    return each(witnesses, _verdict(inequality, "is_facet", True, "does not define a facet"), when)


def facet_only_if(
    witnesses: Witnesses,
    inequality: Rule | None = None,
    when: Hypotheses = None,
    *,
    given: Hypotheses = None,
) -> Assertion:
    """Assert that some inequalities define facets only if a condition holds.

    The cases that are tested are those in which a condition fails.

    Parameters
    ----------
    witnesses
        A family, or a function from the problem to its witnesses. A witness is anything that stands
        for one inequality.
    inequality
        A function from the problem and a witness to the inequality. A family needs none.
    when
        The necessary condition. It is a function of the problem and a witness, or a dict of several
        by their names in words. Without it, no inequality is claimed to be a facet.
    given
        Hypotheses of the same form. A witness that fails one is not a case.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> only = fl.facet_only_if(fl.FAMILIES["clique"], when=lambda p, K: len(K.nodes) <= 2)
    >>> fl.search(fl.Claim("Facets are small.", fl.StableSet, only, fl.Graphs(3)), jobs=1).status
    'refuted'
    """
    conditions = named(when, "when")
    test = _verdict(inequality, "is_facet", False, "defines a facet")

    def failing(problem: Any) -> Iterator[Any]:
        return (
            w
            for w in _witnesses(problem, witnesses)
            if when is None or not hold(conditions, problem, w)
        )

    def explained(facts: Facts, witness: Any) -> Failure | None:
        if (failure := test(facts, witness)) is None or not isinstance(when, Mapping):
            return failure
        name = first_failing(conditions, facts.problem, witness)
        return failure._replace(
            reason=f"The inequality defines a facet, although this fails: {name}."
        )

    return each(failing, explained, named(given, "given"))


def facet_iff(
    witnesses: Witnesses,
    inequality: Rule | None = None,
    *,
    when: Hypotheses,
    given: Hypotheses = None,
) -> Assertion:
    """Assert that some inequalities define facets exactly if a condition holds.

    Parameters
    ----------
    witnesses
        A family, or a function from the problem to its witnesses. A witness is anything that stands
        for one inequality.
    inequality
        A function from the problem and a witness to the inequality. A family needs none.
    when
        The condition that is necessary and sufficient. It is a function of the problem and a
        witness, or a dict of several by their names in words.
    given
        Hypotheses of the same form. A witness that fails one is not a case.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> def is_maximal(problem, clique):
    ...     return clique.nodes in map(frozenset, nx.find_cliques(problem.graph))
    >>> iff = fl.facet_iff(fl.FAMILIES["clique"], when=is_maximal)
    >>> fl.search(fl.Claim("Maximal ones do.", fl.StableSet, iff, fl.Graphs(3)), jobs=1).status
    'no-counterexample'
    """
    return together(
        facet_if(witnesses, inequality, named(given, "given") | named(when, "when")),
        facet_only_if(witnesses, inequality, when, given=given),
    )


def each(
    witnesses: Witnesses, test: Callable[[Facts, Any], Failure | None], when: Hypotheses = None
) -> Assertion:
    """`test` finds no failure for a witness, `when` the hypotheses hold. The others are built on it."""
    hypotheses = named(when, "when")

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        for witness in _witnesses(problem, witnesses):
            wanted = facts.only is None or facts.only(problem, witness)
            if wanted and hold(hypotheses, problem, witness, but=facts.without):
                facts.witness, failure = witness, test(facts, witness)
                yield failure and failure._replace(
                    hypotheses=evidence(hypotheses, problem, witness)
                )

    return _naming(hypotheses, assertion)


def together(*assertions: Assertion) -> Assertion:
    """Each of `assertions` holds."""
    parts = [getattr(assertion, "hypotheses", {}) for assertion in assertions]

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        for part, hypotheses in zip(assertions, parts):
            yield from part(facts) if facts.without in (None, *hypotheses) else ()

    return _naming({name: test for part in parts for name, test in part.items()}, assertion)


def _naming(hypotheses: Named, assertion: Any) -> Assertion:
    assertion.hypotheses = hypotheses
    return assertion


def dimension_is(formula: Callable[[Any], int]) -> Assertion:
    """Assert that the dimension of the polytope is given by a formula.

    Parameters
    ----------
    formula
        A function from the problem to the dimension that is claimed.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> full = fl.dimension_is(lambda problem: len(problem.nodes))
    >>> fl.search(fl.Claim("It is full.", fl.StableSet, full, fl.Graphs(3)), jobs=1).status
    'no-counterexample'
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        stated = formula(facts.problem)
        reason = f"The dimension is {facts.dimension}, not {stated}."
        yield _unless(
            facts.dimension == stated, reason, "", TRIVIAL, lambda v: v.dimension != stated
        )

    return assertion


def full_dimensional(stated: bool = True) -> Assertion:
    """The polytope is full-dimensional, or is not."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        size = len(facts.space.column)
        reason = f"The polytope has dimension {facts.dimension} in {size} variables."
        holds = (facts.dimension == size) == stated
        yield _unless(holds, reason, "", TRIVIAL, lambda v: (v.dimension == size) != stated)

    return assertion


def describes(*rows: Witnesses, polyhedron: Callable[[Any], Polytope] | None = None) -> Assertion:
    """Assert that some rows describe the polytope completely.

    Parameters
    ----------
    *rows
        Families, and functions from a problem to inequalities. Bounds and equations count only if
        they are listed.
    polyhedron
        A function from the problem to another set that the rows are to describe, such as
        `dominant`.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> rows = fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"])
    >>> claim = fl.Claim("Edges are enough.", fl.StableSet, rows, fl.Graphs(3))
    >>> fl.search(claim, jobs=1).status
    'refuted'
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        hull = problem if polyhedron is None else polyhedron(problem)
        hull = described(hull).polytope(symmetry=False)
        failure = _difference(hull, list(_system(problem, rows)))
        yield failure._replace(instance=hull) if failure and polyhedron else failure

    return assertion


def gives_every_facet(*rows: Witnesses) -> Assertion:
    """Assert that some rows are valid, and that each facet is among them.

    Unlike `describes`, it does not ask for the equations of the polytope.

    Parameters
    ----------
    *rows
        Families, and functions from a problem to inequalities.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> rows = fl.gives_every_facet(fl.FAMILIES["bound"], fl.FAMILIES["subtour"])
    >>> fl.search(fl.Claim("", fl.SpanningTree, rows, fl.Graphs(4)), jobs=1).status
    'no-counterexample'
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        hull = described(facts.problem).polytope(symmetry=False)
        equations = [(str, equation) for equation in hull.equations() if hull.dimension() >= 0]
        yield (
            _difference(hull, [*_system(facts.problem, rows), *equations])
            if hull.dimension() >= 0
            else None
        )

    return assertion


def does_not_describe(*rows: Witnesses) -> Assertion:
    """The opposite of `describes`."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        (difference,) = describes(*rows)(facts)
        yield _unless(difference is not None, "The rows describe the polytope.", "", TRIVIAL, bool)

    return assertion


def formulates(*rows: Witnesses) -> Assertion:
    """Assert that the 0/1 points that satisfy some rows are exactly the feasible ones.

    With general integers, the assertion is on the integer points within the variables' bounds. Of a
    polyhedron, the integer points count as feasible.

    Parameters
    ----------
    *rows
        Families, and functions from a problem to inequalities.

    Returns
    -------
    Assertion
        The value for the argument ``asserts`` of a `Claim`.

    Examples
    --------
    >>> import facetlab as fl
    >>> edges = fl.formulates(fl.FAMILIES["edge"])
    >>> fl.search(fl.Claim("Edges do.", fl.StableSet, edges, fl.Graphs(3)), jobs=1).status
    'no-counterexample'
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        system = list(_system(facts.problem, rows))
        if (polyhedron := facts.space.polyhedron) is not None:
            free = dict.fromkeys(facts.space.column, (None, None))
            facts = Facts(IntegerProgram(free, polyhedron.stated))
        problem = facts.space
        for text, inequality in system:
            if not facts.is_valid(inequality):
                reason = "A row is not valid."
                yield Failure(reason, text(), inequality, lambda v: not v.is_valid, problem.source)
                return
        if problem.mixed is not None:
            yield _further_mixed_point(problem, [inequality for _, inequality in system])
            return
        if not problem.is_binary:
            yield _further_integer_point(problem, [inequality for _, inequality in system])
            return
        forms = {form for _, inequality in system for form in _forms(problem, inequality)}
        blocks = list(_zero_one_points(forms, problem))
        if sum(block.count() for block in blocks) == problem.count():
            yield None
            return
        points = (point for block in blocks for array in block.arrays() for point in array.tolist())
        extra = next(point for point in points if not problem.contains(point))
        terms = zip(map(problem.term, problem.variables), extra)
        elsewhere = total(1 - x if value else x for x, value in terms) >= 1
        yield Failure(_INFEASIBLE, problem.describe(extra), elsewhere, lambda v: v.is_valid)

    return assertion


def _zero_one_points(forms: Set[Row], problem: Description) -> Iterator[Block]:
    """By a search where the problem's own points come from rows, and else by a truth table."""
    if problem.program is not None:
        short_first = sorted(forms, key=lambda form: (sum(map(bool, form[1:])), form))
        return lattice_blocks(short_first, [range(2)] * len(problem.column))
    return table_blocks(
        len(problem.column),
        lambda x: all_of(weighs_at_most(b, [-c for c in a], x) for b, *a in forms),
    )


def _further_integer_point(program: Description, rows: list[Inequality]) -> Failure | None:
    """An integer point that satisfies the valid `rows`, and that `program` lacks."""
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
        broken = next(
            (row for _, row in program.stated or () if row.violation(values) > 0), TRIVIAL
        )
        return Failure(
            _INFEASIBLE, program.describe(point), broken, lambda v: v.is_valid, program.source
        )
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
            return Failure(
                _INFEASIBLE, problem.describe(point), half, lambda v: v.is_valid, problem.source
            )
    return None


def _verdict(
    inequality: Rule | None, quality: str, stated: bool, fault: str
) -> Callable[[Facts, Any], Failure | None]:
    """The test that the inequality of a witness has a `quality`, or lacks it."""

    def shown_by(verdict: Verdict) -> bool:
        return getattr(verdict, quality) != stated

    def test(facts: Facts, witness: Any) -> Failure | None:
        problem = facts.problem
        row = _inequality(problem, witness if inequality is None else inequality(problem, witness))
        if getattr(facts, quality)(row) == stated:
            return None
        text = "" if witness is row else witness_text(witness)
        return Failure(f"The inequality {fault}.", text, row, shown_by, member=witness)

    return test


def _unless(holds: bool, *failure: Any) -> Failure | None:
    return None if holds else Failure(*failure)


def _witnesses(problem: Instance, witnesses: Any) -> Iterable[Any]:
    if not hasattr(witnesses, "members"):
        return witnesses(problem)
    base = described(problem).subject.source
    if not witnesses.applies(base):
        raise InputError(f"the family {witnesses.name} is not defined for {type(problem).__name__}")
    return witnesses.members(base)


def _inequality(problem: Instance, value: Any) -> Inequality:
    return value.inequality() if isinstance(value, Family) else described(problem).parse(value)


_System = list[tuple[Callable[[], str], Inequality]]


def _system(problem: Instance, rows: Iterable[Witnesses]) -> Iterator[tuple[Any, Inequality]]:
    """Each row, after a function that gives its witness as text."""
    for witness in (witness for source in rows for witness in _witnesses(problem, source)):
        yield (
            (witness.__repr__ if isinstance(witness, Family) else str),
            _inequality(problem, witness),
        )


def _forms(problem: Any, inequality: Inequality) -> list[tuple[int, ...]]:
    """The rows that say the same with ``>=`` only."""
    row = problem.row(inequality)
    return [row, tuple(-a for a in row)] if inequality.sense == "==" else [row]


def _difference(hull: Polytope, system: _System) -> Failure | None:
    """A row that `hull` violates, or an equation or facet of `hull` that the rows miss."""
    forms = {form: entry for entry in system for form in _forms(hull.space, entry[1])}
    for form, (text, inequality) in forms.items():
        if not hull.satisfies(form):
            return Failure("A row is not valid.", text(), inequality, lambda v: not v.is_valid)
    if equations := hull.equations():
        relaxation = Polytope(inequalities=forms, space=hull.space)
        for equation in equations:
            if not all(map(relaxation.satisfies, _forms(hull.space, equation))):
                return Failure("The rows miss this equation.", "", equation, lambda v: v.is_valid)
    known = set(hull.modulo.normal_forms(matrix(forms, hull.modulo.width)))
    for row in hull.facet_rows:
        if row not in known:
            facet = hull.space.inequality(hull.modulo.sparse(row))
            return Failure("The rows miss this facet.", "", facet, lambda v: v.is_facet)
    return None
