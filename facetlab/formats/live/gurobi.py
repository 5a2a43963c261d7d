"""gurobipy's models."""

from fractions import Fraction
from math import isfinite
from typing import Any

from facetlab.formats.live.builder import ModelBuilder
from facetlab.formats.text import note

_KINDS = {"B": "binary", "I": "integer", "C": "continuous"}
_REFUSED = {
    "NumQConstrs": "a quadratic constraint",
    "NumQNZs": "a quadratic objective",
    "NumSOS": "an SOS constraint",
    "NumGenConstrs": "a general constraint, such as an indicator",
    "NumNLConstrs": "a nonlinear constraint",
    "NumPWLObjVars": "a piecewise-linear objective",
    "IsNLP": "a nonlinear objective or constraint",
    "IsMultiObj": "several objectives (setObjectiveN)",
    "NumScenarios": "several scenarios",
}


def read(model: Any, builder: ModelBuilder) -> None:
    """Copy `model` into `builder`."""
    model.update()  # nothing else shows pending changes, and a copy lacks them
    for attribute, what in _REFUSED.items():
        if getattr(model, attribute, 0):  # older versions lack some
            builder.refuse(what)
    if model.Params.LazyConstraints:
        builder.refuse("rows that a callback adds (the parameter LazyConstraints is set)")

    slacks = {row.index: v for v in model.getVars() if (row := _range_of(model, v)) is not None}
    hidden = {v.index for v in slacks.values()}
    variables = [v for v in model.getVars() if v.index not in hidden]
    for v in variables:
        if v.VType not in _KINDS:
            builder.refuse(f"the semicontinuous or semi-integer variable {v.VarName}")
        builder.variable(v.index, v.VarName, _KINDS[v.VType], v.LB, v.UB)
    for row in model.getConstrs():
        lhs = model.getRow(row)
        every = ((lhs.getVar(i).index, lhs.getCoeff(i)) for i in range(lhs.size()))
        terms = [(key, c) for key, c in every if key not in hidden]
        if (slack := slacks.get(row.index)) is None:
            builder.compared(row.ConstrName, terms, row.Sense, row.RHS)
        else:
            sign = model.getCoeff(row, slack)
            ends = [_other_side(row.RHS, sign * end) for end in (slack.UB, slack.LB)]
            builder.row(row.ConstrName, terms, *ends[:: int(sign)])
    builder.objective(((v.index, v.Obj) for v in variables), model.ObjCon, model.ModelSense < 0)
    for slack in [*slacks.values()][:1]:
        note(builder.title, f"a slack, such as {slack.VarName}, is read as its row's range")


def _range_of(model: Any, v: Any) -> Any:
    """The equation to which `v` only gives a range, as ``addRange`` arranges it, or None."""
    if not v.VarName.startswith(("Rg", "MPS_Rg")) or v.VType != "C" or v.Obj:
        return None
    column = model.getCol(v)
    if column.size() != 1 or abs(column.getCoeff(0)) != 1:
        return None
    row = column.getConstr(0)
    is_own = v.VarName.removeprefix("MPS_") == f"Rg{row.ConstrName}"
    return row if is_own and row.Sense == "=" else None


def _other_side(side: float, width: float) -> float:
    """The simplest number that lies `width` below `side`. Gurobi keeps only that rounded difference."""
    rough = side - width
    if not width or not isfinite(rough):
        return rough
    fraction = float(Fraction(rough).limit_denominator(1000))
    candidates = (fraction, *(round(rough, digits) for digits in range(17)))
    return next((other for other in candidates if side - other == width), rough)
