"""python-mip's models, which live in the solver behind them."""

import sys
from typing import Any

from facetlab.errors import InputError
from facetlab.formats.live.builder import ModelBuilder

_KINDS = {"B": "binary", "I": "integer", "C": "continuous"}


def read(model: Any, builder: ModelBuilder) -> None:
    """Copy `model` into `builder`."""
    from mip import MipBaseException

    if model.lazy_constrs_generator is not None:
        builder.refuse("rows that a callback adds (lazy_constrs_generator)")
    _refuse_hidden_parts(model.solver, builder)
    for v in model.vars:
        builder.variable(v.idx, v.name, _KINDS[v.var_type], v.lb, v.ub)
    for row in model.constrs:
        try:
            lhs = row.expr
        except (MipBaseException, ValueError) as error:
            raise InputError(
                f"python-mip does not give back its row {row.name}, which may be free or "
                "a range; write the model to an MPS file and read that"
            ) from error
        terms = ((v.idx, c) for v, c in lhs.expr.items())
        builder.compared(row.name, terms, lhs.sense, -lhs.const)
    costs = ((v.idx, v.obj) for v in model.vars)
    builder.objective(costs, model.objective_const, model.sense == "MAX")


def _refuse_hidden_parts(solver: Any, builder: ModelBuilder) -> None:
    """python-mip lists neither SOS nor lazy rows, so the solver's library is asked."""
    if type(solver).__name__ != "SolverCbc":
        raise InputError(
            f"{builder.title} is held by {type(solver).__name__}, which is not supported; "
            'make it with solver_name="CBC"'
        )
    library = sys.modules["mip.cbc"].cbclib
    if library.Cbc_numberSOS(solver._model):
        builder.refuse("an SOS constraint")
    # CBC cannot be asked for lazy rows, but cffi keeps each function that has been looked up
    if "Cbc_addLazyConstraint" in vars(library):
        raise InputError(
            f"{builder.title} may have lazy rows, which CBC does not give back: add_lazy_constr "
            "was called in this process; start a new one, and use add_constr in its place"
        )
