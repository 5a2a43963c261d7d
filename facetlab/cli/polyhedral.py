"""The commands enumerate, check, lift and verify."""

from dataclasses import asdict
from enum import StrEnum
from typing import Annotated, Any

import typer

from facetlab.algebra.numbers import to_json
from facetlab.algebra.parsing import parse_fixings
from facetlab.cli.instances import Name, Options
from facetlab.cli.output import Json, answer
from facetlab.formats.certificates import read_certificate, write_certificate
from facetlab.formats.text import require_writable
from facetlab.polytopes.polytope import Polytope
from facetlab.proofs_check.check import check
from facetlab.proofs_check.explain import explain
from facetlab.proofs_check.lifting import lift
from facetlab.proofs_check.verdict import space_of
from facetlab.proofs_check.verify import verify
from facetlab.views.hulls import counted

Method = StrEnum("Method", ["auto", "enumerate", "oracle"])


def enumerate_command(
    instance: Name,
    options: Options,
    count: Annotated[bool, typer.Option("--count", help="Only count them.")] = False,
    as_json: Json = False,
) -> None:
    """List the feasible points of a problem, or the vertices of a polyhedron.

    Example: facetlab enumerate spanning-tree --graph K4 --count
    """
    found = options.instance(instance)
    space = space_of(found)
    points: Any
    if count:
        number = len(found.vertices()) if isinstance(found, Polytope) else found.count()
        answer(as_json, {"count": number}, [number or "0 (the polytope is empty)"])
    elif as_json:
        points = found.vertices() if isinstance(found, Polytope) else found.points().tolist()
        listed = [[to_json(value) for value in point] for point in points]
        variables = [str(variable) for variable in space.variables]
        answer(True, {"count": len(listed), "variables": variables, "points": listed}, [])
    else:
        points = found.vertices() if isinstance(found, Polytope) else found.each_point()
        number = 0
        for number, point in enumerate(points, 1):  # noqa: B007
            print(space.describe(point))
        print(counted(number, "point") if number else "0 points: the polytope is empty")


def check_command(
    instance: Name,
    options: Options,
    inequality: Annotated[str, typer.Option(help="Such as 'x(delta({0,1})) >= 2'.")],
    method: Annotated[Method, typer.Option(help="How to reach the points.")] = Method.auto,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", min=0, help="For the oracle.")
    ] = None,
    explained: Annotated[
        bool, typer.Option("--explain", help="Write it as a sum of facets.")
    ] = False,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the evidence for verify.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Say whether an inequality is valid and whether it defines a facet, and why.

    Example: facetlab check k-edge-connected --graph K5 --k 2 --inequality "x(delta({0,1})) >= 2"
    """
    if certificate is not None:
        require_writable(certificate)
    verdict = check(options.instance(instance), inequality, method.value, time_limit)
    if certificate is not None and verdict.bounds is None:
        write_certificate(verdict, certificate)
    why = explain(verdict) if explained and verdict.verdict in ("face", "facet") else None
    data = verdict.to_json() | ({"explanation": why and why.to_json()} if explained else {})
    answer(as_json, data, filter(None, [verdict, why]))
    if verdict.verdict == "unknown":
        raise typer.Exit(3)


def lift_command(
    instance: Name,
    options: Options,
    inequality: Annotated[str, typer.Option(help="Valid while the variables to lift are fixed.")],
    order: Annotated[
        str | None,
        typer.Option(help="Such as 'x[3], x[4]=1': lift x[3] up from 0, x[4] down from 1."),
    ] = None,
    method: Annotated[Method, typer.Option(help="How to reach the points.")] = Method.auto,
    as_json: Json = False,
) -> None:
    """Lift variables into an inequality, one after the other.

    Example: facetlab lift stable-set --graph W5 --inequality "x({1,2,3,4,5}) <= 2"
    """
    problem = options.graph_problem(instance)
    result = lift(
        problem, inequality, None if order is None else parse_fixings(order, problem), method.value
    )
    answer(as_json, result.to_json(), [result])


def verify_command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A certificate.")],
    options: Options,
    problem: Annotated[
        str | None,
        typer.Option(metavar="FILE.py", help="For your own problem: its file, with its options."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Recheck a certificate, and say what that establishes. The exit status is 1 if it fails."""
    if problem is None:
        options.require_none(file)
    result = verify(read_certificate(file), None if problem is None else options.problem(problem))
    answer(as_json, asdict(result), [result])
    if not result.verified:
        raise typer.Exit(1)
