"""Whether an instance is just a built-in problem, so that a name and options stand for it."""

from typing import Any

import networkx as nx

from facetlab.errors import InputError
from facetlab.models.definitions import built_in_kind, is_patched
from facetlab.models.graphs import GraphNotation
from facetlab.models.instances import described
from facetlab.models.letters.letter import Letter
from facetlab.models.model import Model
from facetlab.models.parameters.makers import parameters, title
from facetlab.problems import PROBLEMS, Problem


def is_named(problem: Any) -> bool:
    """Whether a built-in name and its options give just this problem. A model may have been added to."""
    kind = type(problem)
    if PROBLEMS.get(title(kind)) is not kind or is_patched(problem):
        return False
    if not isinstance(problem, Model):
        return True
    fresh = kind(**{name: getattr(problem, name) for name in parameters(kind)})
    own, stated = described(problem).whole_program, described(fresh).whole_program
    assert stated is not None
    return own is not None and (own.bounds, own.rows) == (stated.bounds, stated.rows)


def built_in_twin(problem: Any) -> Any:
    """The built-in problem with just these points: itself, or that of a subclass which only adds to it."""
    kind: Any = built_in_kind(problem)
    if is_named(problem):
        return problem
    if kind not in PROBLEMS.values() or is_patched(problem) or isinstance(problem, Model):
        return None  # a model may have been added to
    try:
        twin = kind(**{name: getattr(problem, name) for name in parameters(kind)})
    except (AttributeError, TypeError, InputError):
        return None
    # Its definition may use any attribute or method of the class, or of the graph's notation.
    classes = (c for c in kind.__mro__ if c not in Problem.__mro__ or c is GraphNotation)
    used = {*vars(twin), *(name for c in classes for name in vars(c) if not name.startswith("__"))}
    is_same = all(
        _plain(getattr(problem, name, None)) == _plain(getattr(twin, name)) for name in used - _FREE
    )
    return twin if is_same and problem.variables == twin.variables else None


_FREE = {
    *("name", "citation", "objective", "maximizes", "marks", "symmetries", "closed"),
    *("truth_table", "generator", "column", "_facetlab"),
}


def _plain(value: Any) -> Any:
    """In a form that can be compared."""
    if isinstance(value, nx.Graph):
        return type(value), {v: set(value[v]) for v in value}
    return value.variables if isinstance(value, Letter) else getattr(value, "__func__", value)
