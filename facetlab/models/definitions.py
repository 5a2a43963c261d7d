"""Which definition a problem has, which shortcuts were written for it, and how letters reach it.

A subclass, a mixin or an assignment to an instance can each replace a definition. So nothing is
decided when a class is made: these functions look at what Python resolves.
"""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from types import FunctionType
from typing import Any, NamedTuple

from facetlab.errors import InputError

# With `truth_table`, where that stands in for `is_feasible`, these decide which points are feasible.
DEFINING = ("is_feasible", "contains", "chosen", "subgraph", "directed")


class Binding(NamedTuple):
    """The letters that a method takes by position, and those that it takes by keyword."""

    positional: list[str]
    keywords: dict[str, str]


def is_built_in(kind: Any) -> bool:
    """Whether a class or a function is part of facetlab, and so has passed its tests."""
    return kind.__module__.startswith("facetlab.")


def defines(problem: Any, name: str) -> bool:
    """Whether a problem, or a class of them, has replaced the method `name` of the base class."""
    kind = problem if isinstance(problem, type) else type(problem)
    base = next((c for c in reversed(kind.__mro__) if is_built_in(c) and name in vars(c)), None)
    return _resolved(problem, name) is not _resolved(base, name)


def same_definition(problem: Any, kind: type) -> bool:
    """Whether a problem, or a class of them, decides feasibility with the methods of `kind`."""
    names = DEFINING if defines(kind, "is_feasible") else (*DEFINING, "truth_table", "solutions")
    return not _is_altered(kind) and all(
        _resolved(problem, name) is _resolved(kind, name) for name in names
    )


def is_patched(problem: Any) -> bool:
    """Whether an assignment to the instance, or to a built-in class, has replaced its definition."""
    return (
        _is_altered(type(problem))
        or not vars(problem).keys().isdisjoint(DEFINING)
        or ("truth_table" in vars(problem) and not defines(problem, "is_feasible"))
    )


def built_in_kind(problem: Any) -> type | None:
    """The built-in class whose definition a problem, or a class of them, still has."""
    kind = problem if isinstance(problem, type) else type(problem)
    nearest = next(filter(is_built_in, kind.__mro__))
    return nearest if same_definition(problem, nearest) else None


def author(problem: Any, name: str) -> type | None:
    """The class that gave `problem` the attribute `name`; None if it was assigned from outside.

    An attribute of the instance counts for the first class whose code names it.
    """
    kind, value = type(problem), vars(problem).get(name)
    if name not in vars(problem):
        return next(c for c in kind.__mro__ if name in vars(c))
    setters = (c for c in kind.__mro__ if _names(c, name))
    return None if callable(value) else next(setters, None)


def is_tested(problem: Any, shortcut: str) -> bool:
    """Whether the definition and `shortcut` are both as facetlab's own tests have seen them."""
    kind = built_in_kind(problem)
    return kind is not None and author(problem, shortcut) in kind.__mro__


def outlived(problem: Any, shortcut: str) -> bool:
    """Whether the attribute `shortcut` was written for a definition that `problem` has replaced."""
    kind = type(problem)
    if (is_built_in(kind) and not is_patched(problem)) or not (by := author(problem, shortcut)):
        return False
    names = [*(DEFINING if is_built_in(by) else ("is_feasible", "contains"))]
    if any(map(is_built_in, by.__mro__)) and any(defines(by, name) for name in names):
        return _is_altered(by) or any(_resolved(problem, n) is not _resolved(by, n) for n in names)
    # A mixin, or a class without `is_feasible`, speaks for the definitions that come after it.
    if not defines(problem, "is_feasible"):
        names += ["truth_table", "solutions"]
    before = [problem, *kind.__mro__[: kind.__mro__.index(by)]]
    return any(name in vars(earlier) for earlier in before for name in names)


def call(problem: Any, method: str, letters: Mapping[str, Any]) -> Any:
    """Call `method` with the value of each letter.

    A parameter that is named after a letter gets that letter. The others get the rest in order.
    """
    bound = getattr(problem, method)
    kind: Any = type(problem)
    function = getattr(bound, "__func__", bound)
    places, keywords = _plan(kind, method, function, function is not bound, (*letters,))
    return bound(*map(letters.get, places), **{name: letters[of] for name, of in keywords.items()})


@lru_cache(256)
def _plan(
    kind: Any, method: str, function: Any, is_method: bool, letters: tuple[str, ...]
) -> Binding:
    parameters = [*inspect.signature(function).parameters.values()]
    if is_method and parameters[0].kind is not inspect.Parameter.VAR_POSITIONAL:
        del parameters[0]
    # A wrapper that takes only *args passes them on, so the order is that of what it wraps.
    inherited = (vars(c)[method] for c in kind.__mro__ if method in vars(c))
    while parameters and parameters[0].kind is inspect.Parameter.VAR_POSITIONAL:
        if (function := next(inherited, None)) is None:
            return Binding(list(letters), {})
        if isinstance(function, FunctionType):
            parameters = [*inspect.signature(function).parameters.values()][1:] or parameters
    try:
        return _binding(parameters, letters)
    except LookupError:
        raise InputError(
            f"{method} of {kind.__name__} takes ({', '.join(p.name for p in parameters)}), "
            f"and the letters are ({', '.join(letters)})"
        ) from None


def _binding(parameters: Sequence[inspect.Parameter], letters: Sequence[str]) -> Binding:
    rest = [letter for letter in letters if all(letter != p.name for p in parameters)]
    binding, by_position = Binding([], {}), True
    for p in parameters:
        by_position &= p.kind is not p.KEYWORD_ONLY
        if p.kind is p.VAR_POSITIONAL:
            binding.positional.extend(rest)
            rest = []
        elif p.kind is p.VAR_KEYWORD:
            binding.keywords.update(zip(rest, rest))
            rest = []
        elif p.name not in letters and p.default is not p.empty and not (rest and by_position):
            by_position = False  # it keeps its default
        elif by_position:
            binding.positional.append(p.name if p.name in letters else rest.pop(0))
        else:
            binding.keywords[p.name] = p.name if p.name in letters else rest.pop(0)
    if rest:
        raise LookupError
    return binding


def _is_altered(kind: Any) -> bool:
    tests = (getattr(kind, name, kind) for name in ("is_feasible", "contains"))
    return is_built_in(kind) and not all(map(is_built_in, tests))


def _resolved(owner: Any, name: str) -> Any:
    value = getattr(owner, name, None)
    return getattr(value, "__func__", value)


def _names(kind: type, name: str) -> bool:
    if is_built_in(kind):  # these set attributes only when they are made
        functions: Iterable[Any] = [vars(kind).get("__init__")]
    else:
        functions = vars(kind).values()
    codes = (
        getattr(inspect.unwrap(f), "__code__", None)
        for f in functions
        if isinstance(f, FunctionType)
    )
    return any(code is not None and name in code.co_names for code in codes)
