"""Decide what an inequality is to a polytope, without a hull.

The solver and the exact tree are imported only where they are used, which keeps a small check quick.
"""

from collections.abc import Iterable
from dataclasses import replace
from time import monotonic

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Number
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.span import Span
from facetlab.errors import InputError, LimitError
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.proofs_check.verdicts.mixed import check_mixed
from facetlab.proofs_check.verdicts.verdict import Verdict, conclude, unfinished
from facetlab.runtime import limits

METHODS = ("auto", "enumerate", "proof", "oracle")


def check(
    instance: Instance,
    inequality: Inequality | str,
    method: str = "auto",
    time_limit: float | None = None,
) -> Verdict:
    """Whether `inequality` is valid for a problem or polytope, and what face it defines.

    Every point that the verdict shows has passed the problem's own ``is_feasible``.

    Parameters
    ----------
    instance, inequality
        A problem, a model or a polytope, and an inequality in its variables or the text of one.
    method
        With ``enumerate`` the points stream by, so memory does not grow with their number. ``proof``
        gives an exact verdict by branch-and-cut, or ``unknown``. ``oracle`` trusts a floating-point
        solver. ``auto`` takes the first of the three that finishes. A mixed set is always exact.
    time_limit
        Seconds for all but enumeration.

    Returns
    -------
    Verdict
        The answer with its evidence.

    Examples
    --------
    >>> import networkx as nx
    >>> from facetlab import StableSet
    >>> check(StableSet(nx.complete_graph(3)), "x[0] + x[1] <= 1")
    face: x[0] + x[1] <= 1
    Valid but not a facet: its face has dimension 1 in a polytope of dimension 3.
    Every tight point also satisfies:
      x[2] = 0
    """
    points = described(instance)
    inequality = points.parse(inequality)
    row = points.row(inequality)
    is_listed = is_enumerable(points, "auto" if method == "proof" else method)
    if method == "oracle" and not is_listed:
        from facetlab.proofs_check.verdicts.oracle import Oracle, check_by_oracle

        return check_by_oracle(Oracle(points, time_limit), inequality)
    is_whole = points.polyhedron is None and points.mixed is None
    if method == "proof":
        from facetlab.proofs_check.verdicts.proving import with_derivation
        from facetlab.solver.proofs.prover import is_provable
    if not is_listed or (method == "proof" and is_whole and is_provable(points)):
        return check_beyond_enumeration(points, inequality, time_limit, method == "proof")

    if (mixed := points.mixed) is not None:
        verdict = check_mixed(points, mixed, inequality, time_limit)
    else:
        blocks, ray = points.deciding_blocks(row)
        may_prove = method == "auto" and is_whole
        verdict = _judge(points, inequality, blocks, may_prove)
        verdict = verdict if ray is None else replace(verdict, best_rhs=None, ray=ray)
    if points.polyhedron is None:
        _confirm_points(points, verdict)
    if method == "proof":
        return with_derivation(verdict, limits.PROOF_SECONDS if time_limit is None else time_limit)
    return verdict


def check_beyond_enumeration(
    problem: Description,
    inequality: Inequality,
    seconds: float | None = None,
    insists: bool = False,
) -> Verdict:
    """By the exact tree if it can, and otherwise by the solver, unless it `insists` on a proof."""
    from facetlab.proofs_check.verdicts.oracle import Oracle, check_by_oracle
    from facetlab.proofs_check.verdicts.proving import check_by_proof
    from facetlab.solver.proofs.prover import is_provable

    if problem.mixed is not None:
        return check(problem.source, inequality, time_limit=seconds)
    if is_provable(problem):
        return check_by_proof(problem, inequality, seconds, insists)
    if insists:
        return unfinished(problem, inequality, None, False, *[[-1, len(problem.column)]] * 2)
    return check_by_oracle(Oracle(problem, seconds), inequality)


def is_enumerable(points: Description, method: str = "auto") -> bool:
    """Whether `method` comes down to enumeration or, for a mixed set, to exact minima."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose {', '.join(METHODS)}")
    if points.polyhedron is not None and method == "oracle":
        raise InputError("the oracle method needs a problem, and a polyhedron is checked exactly")
    if points.mixed is not None:
        return True
    if points.polyhedron is not None or method != "auto":
        return points.polyhedron is not None or method == "enumerate"
    try:
        next(points.blocks(), None)
    except LimitError:
        return False
    return True


def _proved(problem: Description, inequality: Inequality) -> Verdict | None:
    """By the exact tree, if that knows the problem by its rows and ends soon."""
    from facetlab.problems.data import instance_data
    from facetlab.proofs_check.verdicts.proving import check_by_proof

    if instance_data(problem, listed=False)["kind"] not in ("problem", "program"):
        return None
    verdict = check_by_proof(problem, inequality, limits.DERIVATION_SECONDS, insists=True)
    return None if verdict.derivation is None else verdict


def _judge(
    space: Description, inequality: Inequality, blocks: Iterable[Block], may_prove: bool
) -> Verdict:
    """Over all points. If they take long and it `may_prove`, the exact tree gets one try."""
    patience = monotonic() + limits.ENUMERATION_SECONDS
    row, size = space.row(inequality), len(space.column)
    whole, face = Span(size), Span(size)
    least: Number | None = None
    best: Coordinates | None = None
    for block in blocks:
        if may_prove and monotonic() > patience:
            may_prove = False
            if (proved := _proved(space, inequality)) is not None:
                return proved
        whole.absorb(block)
        value, attained = block.lowest(row[1:])
        if least is None or value < least:
            least, best = value, attained.first()
        if value == least == -row[0]:
            face.absorb(attained)
    return conclude(space, inequality, best, whole, face)


def _confirm_points(problem: Description, verdict: Verdict) -> None:
    for point in {*verdict.spanning_points, *verdict.tight_points, verdict.best_point}:
        if point is not None and not problem.contains(point):
            raise InputError(
                f"the enumerator of {problem.title} gives {problem.describe(point)}, "
                "which its is_feasible rejects"
            )
