"""What follows from a certificate's points, given the rows that hold at all points."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .names import relation_text, sum_text
from .rows import Number, Relation, Row, has_rank, number, require
from .written import check_written

Point = tuple[Number, ...]
NO_POINT = Row(-1, {})


class Subject(NamedTuple):
    """A set of points, with the words that say how `contains` and `holds` know it.

    ``holds(rows, face)`` says whether `rows` hold at every point or, with a valid `face`, at every
    point that is tight for that. ``recedes(row, ray)`` says whether `row` falls without end along `ray`.
    """

    names: Sequence[str]
    contains: Callable[[Point], bool]
    holds: Callable[[Sequence[Row], Row | None], bool]
    recedes: Callable[[Row, Point | None], bool]
    membership: str
    validity: str

    def read(self, text: str) -> Relation:
        """An inequality or an equation in its variables."""
        return Relation.read(text, self.names)

    def point(self, listed: Sequence[Any]) -> Point:
        """A listed point, which must be feasible."""
        point = tuple(map(number, listed))
        require(len(point) == len(self.names) and self.contains(point), f"{listed} is not feasible")
        return point

    def falls(self, row: Row, listed: Sequence[Any] | None) -> bool:
        """`recedes` for a listed ray."""
        require(listed is None or len(listed) == len(self.names), "the ray has another length")
        return self.recedes(row, None if listed is None else tuple(map(number, listed)))


def verdict(stated: Mapping[str, Any], about: Subject) -> list[str]:
    """Derive the verdict on an inequality again, and say what was shown on the way."""
    size, inequality = len(about.names), about.read(stated["inequality"])
    row = inequality.halves()[0]

    def simplex(key: str) -> list[Point]:
        points = [*map(about.point, stated[key])]
        require(has_rank([(1, *x) for x in points], len(points)), f"the {key} are dependent")
        return points

    def equations(key: str) -> list[Row]:
        found = [*map(about.read, stated[key])]
        require(all(given.sense == "=" for given in found), f"one of the {key} is an inequality")
        return [given.halves()[0] for given in found]

    def both(rows: list[Row]) -> list[Row]:
        return [half for given in rows for half in (given, -given)]

    def leave(rows: list[Row], dimension: int) -> bool:
        return has_rank([given.dense(size) for given in rows], size - dimension)

    # The dimension: points bound it from below, and equations from above.
    spanning, affine = simplex("spanning_points"), equations("equations")
    dimension = len(spanning) - 1
    require(stated["dimension"] == dimension, "the dimension is not that of the points")
    require(not spanning or leave(affine, dimension), "the equations do not bound the dimension")
    require(
        about.holds(both(affine) if spanning else [NO_POINT], None), "an equation is not proved"
    )
    shown = [
        f"The polytope has dimension {dimension}: {len(spanning)} independent points are feasible "
        f"({about.membership}), and no point leaves their affine hull ({about.validity})."
    ]

    # The best right-hand side, or that there is none.
    falls = bool(spanning) and stated["best_rhs"] is None and about.falls(row, stated.get("ray"))
    require(falls or stated.get("ray") is None, "it does not get worse along the ray")
    if stated["best_rhs"] is not None:
        best = inequality._replace(rhs=number(stated["best_rhs"]))
        require(best.lhs(about.point(stated["best_point"])) == best.rhs, "best_rhs is not attained")
        require(about.holds(best.halves(), None), "best_rhs is not proved valid")
        shown.append(
            f"With the right-hand side {best.rhs} it is valid ({about.validity}) and tight."
        )
    elif spanning:
        varies = inequality.sense == "=" and len({inequality.lhs(x) for x in spanning}) > 1
        require(stated["verdict"] == "invalid" and (varies or falls), "best_rhs is missing")

    # The face, in the same way as the polytope.
    tight, further = simplex("tight_points"), equations("face_equations")
    require(spanning or stated["best_point"] is None, "it lists a best point of an empty set")
    worst = about.point(stated["best_point"]) if spanning else None
    if worst is not None and any(half.at(worst) < 0 for half in inequality.halves()):
        found, face_dimension = "invalid", None
    elif not spanning or number(stated["best_rhs"]) != inequality.rhs:
        found, face_dimension = "slack", -1
    else:
        face_dimension = len(tight) - 1
        require(tight and not any(map(row.at, tight)), "a listed tight point is not tight")
        require(leave([*affine, row, *further], face_dimension), "the face equations are too few")
        require(not further or about.holds(both(further), row), "a face equation is not proved")
        found = {0: "equation", 1: "facet"}.get(dimension - face_dimension, "face")
        shown.append(
            f"Its face has dimension {face_dimension}: {len(tight)} independent tight points, "
            f"and equations of rank {size - face_dimension} that all tight points satisfy."
        )
    if found in ("invalid", "slack"):
        require(not tight and not further, "it lists a face, but there is none")
    if found in ("face", "facet"):
        require(row.at(about.point(stated["loose_point"])), "loose_point is tight")
    else:
        require(stated["loose_point"] is None, "it lists a loose point that proves nothing")
    require(stated["face_dimension"] == face_dimension, "the face dimension is wrong")
    require(stated["verdict"] == found, f"the evidence gives {found}, not {stated['verdict']}")

    if (written := stated.get("written_proof")) is not None:
        require(found == "facet", "it has a written proof, but no facet")
        require(written["variables"] == stated["variables"], "the written proof's variables differ")
        is_same = about.read(written["inequality"]).halves() == [row]
        require(is_same, "the written proof is of another inequality")
        likes = (step["like"] in (None, *range(i)) for i, step in enumerate(written["steps"]))
        require(all(likes), "a step of the written proof is like no earlier one")
        dense = [given.dense(size) for given in affine]
        check_written(written, row.dense(size), dense, about.contains)
        shown.append("Each step of the written proof holds.")
    return [*shown, f"So the verdict on {relation_text(inequality, about.names)} is: {found}."]


def optimum(stated: Mapping[str, Any], about: Subject) -> list[str]:
    """The same for the outcome of an optimisation."""
    status, sense = stated["status"], {"minimize": ">=", "maximize": "<="}[stated["sense"]]
    objective = about.read(f"{stated['objective']} {sense} 0")
    require((stated["value"] is None) == (status != "optimal"), "only an optimum has a value")
    require((stated["ray"] is None) == (status != "unbounded"), "only an unbounded one has a ray")
    if status == "infeasible":
        require(stated["solution"] is None and about.holds([NO_POINT], None), "that is not proved")
        return [f"No point is feasible ({about.validity})."]
    solution, constant = about.point(stated["solution"]), number(stated["constant"])
    costs = sum_text(objective, about.names)
    if constant:
        costs += f" {'+' if constant > 0 else '-'} {abs(constant)}"
    if status == "unbounded":
        require(about.falls(objective.halves()[0], stated["ray"]), "the ray does not improve")
        return [
            f"The solution is feasible ({about.membership}), and the ray improves it without end.",
            f"So {costs} has no {stated['sense'][:3]}imum.",
        ]
    best = objective._replace(rhs=objective.lhs(solution))
    require(best.rhs + constant == number(stated["value"]), "the solution has another value")
    require(about.holds(best.halves(), None), "that no point is better is not proved")
    return [
        f"The solution is feasible ({about.membership}), and no point is better ({about.validity}).",
        f"So the {stated['sense'][:3]}imum of {costs} is {best.rhs + constant}.",
    ]
