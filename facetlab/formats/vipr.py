"""A certificate's proof of validity in the VIPR format, version 1.0 (Cheung, Gleixner and Steffy 2017)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from facetlab.checker.certificates import definition
from facetlab.checker.programs import Definition
from facetlab.checker.rows import Number, Relation, Row, number
from facetlab.checker.statements import NO_POINT
from facetlab.errors import InputError

Multiples = dict[int, Number]


def vipr_lines(stated: Mapping[str, Any]) -> list[str]:
    """That the best right-hand side is valid, that a solution is optimal, or that there is no point.

    The file's constraints, which VIPR takes as given, are the rows that the certificate spells out
    and the defining rows that its derivation uses.
    """
    if (steps := stated.get("derivation")) is None:
        raise InputError("there is no derivation to write in the VIPR format")
    points = definition(stated["instance"], stated["variables"], stated.get("subject_to", []))
    bound = _bound(stated)
    goal = NO_POINT if bound is None else bound.halves()[0]

    # The constraints, and then the lemmas up to the goal
    file = _File(points)
    known = [file.given(points.row(*entry)) for entry in steps["rows"]]
    used = {repr([*entry]) for entry in steps["rows"]}
    for entry in (entry for entry in points.stated() if repr(entry) not in used):
        file.given(points.row(*entry))
    for lemma in steps["valid"]:
        if goal not in (Row(0, {}), *(file.rows[i] for i in known)):
            known.append(file.lemma(known, Row.of(*lemma["row"]), lemma["steps"]))
    reason = [i for i in known if file.rows[i] == goal][:1]

    # What is claimed. The objective of an optimum is the user's, in its own sense and scale.
    notes, solutions = [], []
    if bound is None:
        file.derived(goal, "lin", dict.fromkeys(reason, 1))
        claim, bound = "infeas", Relation({}, ">=", 0)
    elif "status" in stated:
        file.conclude(bound, reason)
        claim, solutions = f"range {bound.rhs} {bound.rhs}", [f"best {_pairs(_solution(stated))}"]
        if number(stated["constant"]):
            notes = [f"% The objective's constant {number(stated['constant'])} is left out."]
    else:
        bound = Relation(goal.terms, ">=", -goal.constant)
        file.conclude(bound, reason)
        claim = f"range {bound.rhs} inf"

    plain = [name if name.isascii() and name.split() == [name] else "" for name in points.names]
    return [
        *notes,
        "VER 1.0",
        f"VAR {len(plain)}",
        " ".join(name or f"#{j}" for j, name in enumerate(plain)),
        f"INT {len(points.integers)}",
        " ".join(map(str, sorted(points.integers))),
        f"OBJ {'min' if bound.sense == '>=' else 'max'} {_pairs(bound.terms)}",
        f"CON {len(file.constraints)} {len(file.bounds)}",
        *file.constraints,
        f"RTP {claim}",
        f"SOL {len(solutions)}",
        *solutions,
        f"DER {len(file.derivations)}",
        *file.derivations,
    ]


def _bound(stated: Mapping[str, Any]) -> Relation | None:
    """What holds at every point; None if there is no point."""
    if stated.get("status") == "infeasible" or stated.get("dimension") == -1:
        return None
    if stated.get("status") == "optimal":
        sense = ">=" if stated["sense"] == "minimize" else "<="
        text = f"{stated['objective']} {sense} 0"
        rhs = number(stated["value"]) - number(stated["constant"])
    elif stated.get("best_rhs") is not None:
        text, rhs = stated["inequality"], number(stated["best_rhs"])
    else:
        raise InputError("no bound is valid, so there is nothing to write in the VIPR format")
    return Relation.read(text, stated["variables"])._replace(rhs=rhs)


def _solution(stated: Mapping[str, Any]) -> Multiples:
    """With the values of any auxiliary variables."""
    (values,) = stated["derivation"]["extended"] or [stated["solution"]]
    return dict(enumerate(map(number, values)))


class _File:
    """The numbered constraints so far. Those that are `turned` are written with ``<=``."""

    def __init__(self, points: Definition) -> None:
        self.points, self.turned = points, set[int]()
        self.rows: list[Row] = []
        self.constraints: list[str] = []
        self.derivations: list[str] = []
        self.bounds = {
            (j, side): self.given(points.row("bound", j, side))
            for j, ends in enumerate(points.bounds)
            for side in (0, 1)
            if ends[side] is not None
        }

    def given(self, row: Row) -> int:
        self.constraints.append(self._text(row))
        return len(self.rows) - 1

    def derived(self, row: Row, rule: str, reason: Any = "", is_turned: bool = False) -> int:
        if isinstance(reason, dict):
            reason = _pairs({i: -a if i in self.turned else a for i, a in reason.items()})
        self.derivations.append(f"{self._text(row, is_turned)} {{ {rule} {reason} }} -1")
        return len(self.rows) - 1

    def conclude(self, bound: Relation, reason: Sequence[int]) -> None:
        """The `bound` on the objective, as a multiple of the row in `reason`, unless it has no terms."""
        scales = {
            i: Fraction(bound.terms[j], c) for i in reason for j, c in self.rows[i].terms.items()
        }
        head = f"C{len(self.rows)} {'G' if bound.sense == '>=' else 'L'} {bound.rhs}"
        self.derivations.append(f"{head} OBJ {{ lin {_pairs(scales)} }} -1")

    def lemma(self, known: Sequence[int], goal: Row, steps: Sequence[Any]) -> int:
        """A whole row is one side of a split, whose other side is absurd. Any other follows in each case."""
        splits = goal.terms and self.points.integers.issuperset(goal.terms)
        negation = Row(-goal.constant - 1, (-goal).terms)
        assumed = self.derived(negation, "asm", is_turned=True) if splits else None
        rows: list[Any] = [*known, assumed]
        shown, pending = NO_POINT if splits else goal, list[Any]()
        for rule, *given in steps:
            if rule == "round":
                parts = {rows[i]: a for i, a in given[1] if rows[i] is not None}
                rows.append(self._rounded(parts, given[0]))
            elif rule == "split":
                down = self.derived(Row(given[1], {given[0]: -1}), "asm", is_turned=True)
                up = self.derived(Row(-given[1] - 1, {given[0]: 1}), "asm")
                pending.append([len(rows), down, up, None])
                rows.append(down)
            else:
                done = self._closed({rows[i]: a for i, a in given[0]}, goal)
                while pending and pending[-1][3] is not None:
                    _, down, up, first = pending.pop()
                    done = self.derived(shown, "uns", f"{first} {down} {done} {up}")
                if pending:
                    pending[-1][3] = done
                    rows[pending[-1][0] :] = [pending[-1][2]]
        if not splits:
            return self.derived(goal, "lin", {done: 1})
        other = self.derived(goal, "asm")
        return self.derived(goal, "uns", f"{done} {rows[len(known)]} {other} {other}")

    def _rounded(self, parts: Multiples, divisor: int) -> int:
        constant, terms = self._sum(parts)
        for j, c in terms.items():
            self._charge(parts, j, 0, -c % divisor)
        row = Row(constant // divisor, {j: -(-c // divisor) for j, c in terms.items()})
        return self.derived(row, "rnd", {i: Fraction(a) / divisor for i, a in parts.items()})

    def _closed(self, parts: dict[Any, Number], goal: Row) -> int:
        times = parts.pop(None, 0) * bool(goal.terms)
        terms = self._sum(parts)[1]
        for j in sorted(terms.keys() | goal.terms.keys()):
            rest = terms.get(j, 0) - times * goal.terms.get(j, 0)
            self._charge(parts, j, int(rest > 0), abs(rest))
        scaled: Multiples = {i: Fraction(a) / (times or 1) for i, a in parts.items()}
        return self.derived(goal if times else NO_POINT, "lin", scaled)

    def _charge(self, parts: Multiples, j: int, side: int, amount: Number) -> None:
        """VIPR wants the bounds in the sum, where the checker applies them itself."""
        if amount:
            i = self.bounds[j, side]
            parts[i] = parts.get(i, 0) + Fraction(amount) / abs(self.rows[i].terms[j])

    def _sum(self, parts: Multiples) -> tuple[Any, dict[int, Any]]:
        terms: dict[int, Any] = {}
        for i, a in parts.items():
            for j, c in self.rows[i].terms.items():
                terms[j] = terms.get(j, 0) + a * c
        return sum(a * self.rows[i].constant for i, a in parts.items()), terms

    def _text(self, row: Row, is_turned: bool = False) -> str:
        self.turned |= {len(self.rows)} if is_turned else set()
        self.rows.append(row)
        shown, sense = (-row, "L") if is_turned else (row, "G")
        return f"C{len(self.rows) - 1} {sense} {-shown.constant} {_pairs(shown.terms)}"


def _pairs(entries: Mapping[int, Number]) -> str:
    used = sorted((i, a) for i, a in entries.items() if a)
    return " ".join([str(len(used)), *(f"{i} {a}" for i, a in used)])
