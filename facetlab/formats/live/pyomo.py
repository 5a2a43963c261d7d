"""Pyomo's concrete models: their active blocks, with the present values of parameters."""

from fractions import Fraction
from numbers import Real
from typing import Any

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.errors import InputError
from facetlab.formats.live.builder import ModelBuilder
from facetlab.formats.programs.builder import INFINITE

# Components that are read, or that say nothing about the feasible set by themselves
_KNOWN = {"Block", "Constraint", "Objective", "Var", "Param", "Expression", "ExternalFunction"}
_KNOWN |= {"Set", "SetOf", "RangeSet", "BuildAction", "BuildCheck", "Port", "Suffix"}


def read(model: Any, builder: ModelBuilder) -> None:
    """Copy `model` into `builder`."""
    from pyomo.core import Constraint, Objective, Var

    _require_concrete(model)
    _refuse_components(model, builder)
    for v in model.component_data_objects(Var, active=True):
        _declare(v, model, builder)
    for row in model.component_data_objects(Constraint, active=True):
        place = f"constraint {row.name}"
        try:
            body, sides = row.body, [(row.lb, row.lower), (row.ub, row.upper)]
        except ValueError as error:
            raise InputError(f"cannot read Pyomo's {place}: {error}") from error
        terms, constant = _linear(body, place, model, builder)
        low, high = (_end(*side, place, model, builder) for side in sides)
        builder.row(row.name, terms, low, high, constant)
    objectives = [*model.component_data_objects(Objective, active=True)]
    if len(objectives) > 1:
        builder.refuse(f"several objectives ({', '.join(o.name for o in objectives)})")
    for objective in objectives:
        terms, constant = _linear(objective.expr, f"objective {objective.name}", model, builder)
        builder.objective(terms, constant, not objective.is_minimizing())


def _require_concrete(model: Any) -> None:
    if not hasattr(model, "component_data_objects") or not hasattr(model, "is_constructed"):
        raise InputError("models of pyomo.kernel are not supported; use a ConcreteModel")
    if not model.parent_component().is_constructed():
        raise InputError("the Pyomo model is abstract; give what its create_instance() returns")
    if not model.active:
        raise InputError("the Pyomo model is deactivated as a whole")


def _refuse_components(model: Any, builder: ModelBuilder) -> None:
    for block in model.block_data_objects(active=True):
        for component in block.component_objects(active=True, descend_into=False):
            kind = component.ctype.__name__
            if kind == "Suffix" and component.local_name == "sosno":
                builder.refuse(f"SOS constraints in the suffix {component.name}")
            if kind in _KNOWN:
                continue
            for part in component.values() if component.is_indexed() else [component]:
                is_alias = kind == "BooleanVar" and _stands_for_binary(part)
                if part.active and not is_alias:
                    builder.refuse(f"the {kind} {part.name}")


def _stands_for_binary(boolean: Any) -> bool:
    """Whether a transformation has replaced it, with any value that it is fixed to."""
    binary = boolean.get_associated_binary()
    if binary is None:
        return False
    return not boolean.fixed or (binary.fixed and binary.value == boolean.value)


def _declare(v: Any, model: Any, builder: ModelBuilder) -> None:
    if id(v) in builder:
        return
    first, _, step = v.domain.get_interval()
    if step not in (0, 1) or (step == 1 and first is not None and first % 1):
        builder.refuse(
            f"the variable {v.name} in a domain that is no interval of integers or reals"
        )
    try:
        sides = [*zip(v.bounds, (v.lower, v.upper))]
    except ValueError as error:
        raise InputError(f"cannot read the bounds of Pyomo's variable {v.name}: {error}") from error
    low, high = (_end(*side, f"bound of {v.name}", model, builder) for side in sides)
    if v.fixed:
        place = f"the fixed variable {v.name}"
        value = builder.number(v.value, place)
        is_below = low is not None and value < builder.number(low, place)
        is_above = high is not None and value > builder.number(high, place)
        if is_below or is_above or (step and value.denominator != 1):
            raise InputError(f"Pyomo's variable {v.name} is fixed to {v.value}, outside its domain")
        low = high = value
    builder.variable(id(v), _name(v, model), "integer" if step else "continuous", low, high)


def _name(v: Any, model: Any) -> str | Variable:
    """A letter with Pyomo's own indices. Within a further block it is a name such as ``b[1].x[2]``."""
    letter = v.parent_component()
    if v.parent_block() is not model or not letter.local_name.isidentifier():
        return v.name
    index = v.index() if letter.is_indexed() else ()
    return Variable(letter.local_name, tuple(index) if isinstance(index, tuple) else (index,))


def _end(value: Any, expression: Any, place: str, model: Any, builder: ModelBuilder) -> Any:
    """A bound or a side, of which Pyomo has computed the `value` in floating point."""
    if value is None or abs(value) >= INFINITE or isinstance(expression, Real):
        return value
    return _linear(expression, place, model, builder)[1]


def _linear(expression: Any, place: str, model: Any, builder: ModelBuilder) -> tuple[Any, Any]:
    """The terms and the constant. Fixed variables count as their values."""
    if expression is None:
        raise InputError(f"Pyomo's {place} has no expression")
    try:
        form = _exact(expression, place, model, builder)
    except InputError:
        raise
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"cannot read Pyomo's {place}: {error}") from error
    if form is None:
        builder.refuse(f"the quadratic or nonlinear {place}")
    return form.terms.items(), form.constant


def _exact(root: Any, place: str, model: Any, builder: ModelBuilder) -> Expression | None:
    """An expression over the ids of variables, in exact arithmetic; None if it is not linear."""
    from pyomo.core import expr, is_fixed, value
    from pyomo.repn import generate_standard_repn

    def constant(number: Any) -> Expression:
        beside = int(isinstance(number, float) and abs(number) > 1e-9)  # a tiny factor is meant
        return Expression({}, builder.number(number, f"the {place}", beside))

    def walk(node: Any) -> Expression | None:
        if not hasattr(node, "is_expression_type"):
            return constant(node)
        if not node.is_expression_type():
            return constant(value(node)) if node.is_fixed() else variable(node)
        if node.is_named_expression_type():
            return walk(node.expr)
        if isinstance(node, expr.SumExpression | expr.NegationExpression):
            parts: Any = [*map(walk, node.args)]
            sign = 1 if isinstance(node, expr.SumExpression) else -1
            return None if any(part is None for part in parts) else sign * total(parts)
        if isinstance(node, expr.ProductExpression):
            return _product(*map(walk, node.args))
        if isinstance(node, expr.DivisionExpression) and is_fixed(node.args[1]):
            return _product(walk(node.args[0]), constant(1 / fraction(node.args[1])))
        if isinstance(node, expr.PowExpression) and is_fixed(node):
            return constant(fraction(node.args[0]) ** fraction(node.args[1]))
        if isinstance(node, expr.MaxExpression | expr.MinExpression) and is_fixed(node):
            pick = max if isinstance(node, expr.MaxExpression) else min
            return constant(pick(map(fraction, node.args)))

        # Pyomo works out the rest, such as a square root or a case distinction.
        form = generate_standard_repn(node, quadratic=False)
        if not form.is_linear():
            return None
        terms = zip(form.linear_coefs, form.linear_vars)
        return total(
            [constant(form.constant), *(constant(c).constant * variable(v) for c, v in terms)]
        )

    def variable(v: Any) -> Expression:
        _declare(v, model, builder)  # it may belong to a block that is not active
        return Expression({id(v): 1})  # type: ignore[dict-item]

    def fraction(node: Any) -> Fraction:
        form = walk(node)
        return Fraction(constant(value(node)).constant if form is None else form.constant)

    return walk(root)


def _product(left: Expression | None, right: Expression | None) -> Expression | None:
    for factor, other in ((left, right), (right, left)):
        if factor is not None and not factor.terms:
            if not factor.constant:
                return factor
            if other is not None:
                return factor.constant * other
    return None
