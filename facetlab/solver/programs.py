"""Programs with general integer or continuous variables. SCIP picks the integers; the rest is exact."""

from math import inf
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Number, coordinates, exact
from facetlab.algebra.space import Space
from facetlab.errors import LimitError
from facetlab.polytopes.simplex import LinearProgram
from facetlab.problems import IntegerProgram
from facetlab.solver.precision import is_fine, scale, tolerance
from facetlab.solver.results import Result


def solve_program(
    program: IntegerProgram, sign: int, costs: Expression, more: list[Inequality], seconds: float
) -> Result:
    """Minimise `costs`, which are `sign` times the objective, subject to `more` rows."""
    start, rows = perf_counter(), [*(row for _, row in program.stated), *more]
    status: Any
    bound: Any
    linear = program.is_linear
    status, integers, bound, nodes = (
        ("optimal", {}, None, 0) if linear else _branch(program, costs, rows, seconds)
    )
    if status == "unbounded":
        whole = LinearProgram(len(program.column), *program.system(rows))
        if (ray := whole.lowest(program.row(costs >= 0))) is None or ray[0]:
            raise LimitError(
                "the floating-point solver sees a ray where there is none; try scaling"
            )
    solution = objective = None
    if integers is not None:
        rest = Space(program.continuous)
        fixed = [_fixed(row.lhs, integers).compare(row.sense, row.rhs) for row in rows]
        simplex = LinearProgram(len(rest.column), *rest.system(fixed))
        vector = simplex.lowest(rest.row(_fixed(costs, integers) >= 0))
        if vector is None and not linear:
            raise LimitError(
                "the floating-point solver's solution breaks a row; try scaling the rows"
            )
        if vector is None or not vector[0]:
            status = "infeasible" if vector is None else "unbounded"
        else:
            values = integers | dict(zip(rest.column, coordinates(vector)))
            solution, objective = (
                tuple(map(values.__getitem__, program.column)),
                exact(sign * costs.value(values)),
            )
    bound = objective if status == "optimal" else bound and sign * bound
    proof = "exact" if linear else "solver"
    return Result(
        program,
        status,
        objective,
        bound,
        solution,
        nodes,
        seconds=perf_counter() - start,
        proof=proof,
        tolerance=0 if linear or not solution else tolerance(costs, program.column, solution),
    )


def _fixed(expression: Expression, values: dict[Variable, Number]) -> Expression:
    terms = {variable: c for variable, c in expression.terms.items() if variable not in values}
    return Expression(terms, expression.value(values))


def _branch(
    program: IntegerProgram, costs: Expression, rows: list[Inequality], seconds: float
) -> Any:
    """The status, the integer variables' values, the bound and the number of nodes."""
    import pyscipopt as scip

    from facetlab.solver.branch_and_cut import constraint

    model = scip.Model()
    model.hideOutput()
    model.setParam("limits/time", min(seconds, 1e20))
    if any(is_fine(row.terms.values()) for row in rows):  # presolving those may ignore the limit
        model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
    factor = scale(costs.terms.values())
    variables = {
        v: model.addVar(
            "",
            "C" if v in program.continuous else "I",
            None,
            None,
            float(factor * costs.terms.get(v, 0)),
        )
        for v in program.column
    }
    model.addConss([constraint(row, variables) for row in rows])
    model.optimize()
    status, nodes, bound = model.getStatus(), model.getNTotalNodes(), model.getDualbound()
    if status == "inforunbd":
        feasibility = _branch(program, Expression(), rows, seconds)[0]
        status = "unbounded" if feasibility == "optimal" else feasibility
    if status in ("infeasible", "unbounded"):
        return status, None, None, nodes
    best = model.getBestSol() if model.getNSols() else None
    integers = best and {
        v: round(best[x]) for v, x in variables.items() if v not in program.continuous
    }
    bound = inf if model.isInfinity(abs(bound)) else bound / float(factor) + float(costs.constant)
    return (
        "optimal" if status == "optimal" else "limit",
        integers,
        None if bound == inf else bound,
        nodes,
    )
