"""An instance as plain data, as a certificate holds it and the checker reads it."""

from contextlib import suppress
from typing import Any

from facetlab.algebra.labels import label_text
from facetlab.algebra.numbers import to_json
from facetlab.errors import LimitError
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.models.parameters.makers import title
from facetlab.models.programs import Program
from facetlab.problems.built_in import built_in_twin
from facetlab.problems.options import options_text

LISTED_POINTS = 100_000


def instance_data(problem: Description, listed: bool = True, named: bool = True) -> dict[str, Any]:
    """A user's problem is code, so its points stand in for it if they are `listed`, or else its rows.

    If it may be `named`, a subclass that has changed nothing counts as the built-in problem.
    """
    if (polytope := problem.polyhedron) is not None:
        if (base := vars(polytope).get("base")) is not None:
            return {
                "kind": vars(polytope)["kind"],
                "of": instance_data(described(base), listed, named),
            }
        kind = "rows" if polytope.from_rows else "generators"
        rays, lines, _ = polytope.given
        return {"kind": kind, "signed": [*map(list, rays)], "free": [*map(list, lines)]}
    if problem.whole_program is not None:
        return _program_data(problem.whole_program, problem)
    twin = built_in_twin(problem.source)
    if twin is not None and (named or twin is problem.source):
        graph = None if problem.graph is None else _graph_data(twin)
        return {"kind": "problem", "name": twin.name, "options": options_text(twin), "graph": graph}
    name = title(type(problem.source))
    data = {"kind": "user", "name": name, "points": _points(problem) if listed else None}
    outer = None if listed else problem.program
    return data if outer is None else data | {"program": _program_data(outer, problem)}


def _program_data(program: Program, instance: Description) -> dict[str, Any]:
    bounds = [[*map(to_json, pair)] for pair in program.bounds.values()]
    rows = {"bounds": bounds, "rows": [str(row) for _, row in program.rows]}
    if program.column == instance.column and not program.is_mixed:
        return {"kind": "program"} | rows
    auxiliary = [str(variable) for variable in program.column if variable not in instance.column]
    return {
        "kind": "mixed",
        "auxiliary": auxiliary,
        "continuous": [*map(str, program.continuous)],
    } | rows


def _points(problem: Description) -> list[Any] | None:
    with suppress(LimitError):
        if problem.mixed is None and problem.count() <= LISTED_POINTS:
            points = sorted(problem.points().tolist())
            return ["".join(map(str, point)) for point in points] if problem.is_binary else points
    return None


def _graph_data(problem: Any) -> dict[str, Any]:
    return {
        "nodes": [label_text(node) for node in problem.nodes],
        "edges": [[problem.place[u], problem.place[v]] for u, v in problem.edges],
    }
