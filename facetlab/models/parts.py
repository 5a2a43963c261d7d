"""The parts of an instance: families, separators, formulations, heuristics, reductions, proof rules, options.

A part is declared where it is defined, and says in `problems` what it is for: classes, functions that make
models, or single instances. `parts_of` finds those of one kind for an instance, built in or the user's.
"""

import sys
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any, ClassVar, Generic, TypeVar
from weakref import WeakValueDictionary

from facetlab.algebra.arguments import several
from facetlab.errors import InputError
from facetlab.models.definitions import built_in_kind, is_built_in, is_patched, same_definition
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described

Problems = tuple[Any, ...]
"""Classes of problems, functions that make models, and single instances."""
R = TypeVar("R")
_DEFINED: WeakValueDictionary[int, Any] = WeakValueDictionary()  # in the order of definition


# Finding parts


def parts_of(kind: type, instance: Instance | Description) -> list[Any]:
    """The parts of one `kind` for `instance`: the built-in ones, and then the user's."""
    return [*built_in_parts(kind, instance), *own_parts(kind, instance)]


def built_in_parts(kind: Any, instance: Instance | Description) -> list[Any]:
    """Those of them that are built in."""
    source = described(instance).source
    return [part for part in defined_under(kind._home, kind) if part.applies(source)]


def own_parts(kind: type, instance: Instance | Description) -> list[Any]:
    """Those that are the user's. Of several with one name, the last counts.

    A part must name only the user's own problems, or be in the file or notebook that made `instance`.
    """
    problem = described(instance)
    meant = (
        part
        for part in [*_DEFINED.values()]
        if _is_a(kind, part) and not is_built_in(code := _code(part))
        if part.applies(problem.source) and _is_current(code, part)
        if not any(_is_pending(listed, problem) for listed in part.problems)
        if names_its_problem(part) or problem.made_by(code.__module__)
    )
    return [*{part.name: part for part in meant}.values()]


@cache
def defined_under(package: str, kind: type) -> list[Any]:
    """What the modules of a folder define: first those that it lists in `FIRST`, then the rest by name."""
    folder = import_module(package)
    names = [
        *getattr(folder, "FIRST", ()),
        *(found.name for found in iter_modules(folder.__path__)),
    ]
    return defined_in([import_module(f"{package}.{name}") for name in dict.fromkeys(names)], kind)


def defined_in(modules: Iterable[ModuleType], kind: type) -> list[Any]:
    """The instances of `kind` that `modules` hold, and its named subclasses that they define."""
    found = (
        value
        for module in modules
        for value in vars(module).values()
        if _is_a(kind, value)
        if not isinstance(value, type) or value.__module__ == module.__name__
    )
    return [*dict.fromkeys(found)]


def _is_a(kind: type, value: Any) -> bool:
    if isinstance(value, type):  # a class without a name of its own is only a base
        name = vars(value).get("name")
        return issubclass(value, kind) and isinstance(name, str) and bool(name)
    return isinstance(value, kind)


def _code(part: Any) -> Any:
    return part if isinstance(part, type) else part.function


def _is_current(code: Any, part: Any = None) -> bool:
    """A class or a function lives on after its module has given the name to another."""
    name = getattr(code, "__qualname__", "")
    held = vars(sys.modules.get(code.__module__, sys)).get(name, code)
    return held is code or held is part


# Whether a part applies


def applies(part: Any, instance: Instance | Description) -> bool:
    """Whether `part` names `instance`, its function, or a class whose definition it still has."""
    problem = described(instance)
    return any(_names(listed, problem) for listed in part.problems) or (
        part.applies_to(type(problem.source)) and not is_patched(problem.source)
    )


def covers(problems: Problems, kind: type, narrower: bool = False) -> bool:
    """Whether `kind` has kept the definition of one of the classes in `problems`.

    With `narrower`, their built-in subclasses count too. These have fewer points, so an inequality
    stays valid on them, and a formulation or a heuristic does not stay right.
    """

    def keeps(listed: type) -> bool:
        if narrower and issubclass(
            kind if is_built_in(kind) else built_in_kind(kind) or object, listed
        ):
            return True
        if not narrower and is_built_in(listed):
            return built_in_kind(kind) is listed
        return same_definition(kind, listed)

    return any(isinstance(c, type) and issubclass(kind, c) and keeps(c) for c in problems)


def names_its_problem(part: Any) -> bool:
    """Whether all that `part` is for is the user's own."""
    return not any(is_built_in(listed) for listed in part.problems if callable(listed))


def _names(listed: Any, problem: Description, so_far: bool = True) -> bool:
    if isinstance(listed, type) or not callable(listed):
        return listed is problem.source
    return problem.made_by(listed.__module__, listed.__qualname__, so_far)


def _is_pending(listed: Any, problem: Description) -> bool:
    """Whether the function `listed` is still running, so that `problem` may be just a helper of it."""
    return _names(listed, problem) and not _names(listed, problem, so_far=False)


# Declaring parts


def register(part: Any) -> None:
    """Let `own_parts` find `part` for as long as it exists. Nothing is written into it."""
    _DEFINED[id(part)] = part


class Part(Generic[R]):
    """A `function` that a decorator has declared a part of some `problems`. It can still be called.

    A user's problem holds on to such parts, since nothing else that a worker is sent refers to them.
    """

    _home: ClassVar[str]
    """The folder that has the built-in parts of this kind."""

    def __init__(self, function: Callable[..., R], problems: Problems, name: str = "") -> None:
        self.function, self.problems, self.name = function, problems, name or function.__name__
        self.__module__, self.__doc__ = function.__module__, function.__doc__
        if is_built_in(function):
            return
        if not (problems and all(map(_is_problem, problems)) and names_its_problem(self)):
            raise InputError(
                f"{self.name} must name what it is for: your own class, a function that makes a "
                "model, or a model. For a built-in problem, name an empty subclass of it"
            )
        register(self)
        for listed in problems:
            held = vars(listed).get("_facetlab_parts", {}) | {
                (type(self).__name__, self.name): self
            }
            listed._facetlab_parts = dict(sorted(held.items()))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        register(self)

    def __call__(self, *arguments: Any, **named: Any) -> R:
        return self.function(*arguments, **named)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def applies(self, instance: Instance | Description) -> bool:
        """Whether it is for `instance`. A function that is defined anew starts without parts."""
        named = (f for f in self.problems if callable(f) and _names(f, described(instance)))
        return applies(self, instance) and all(map(_is_current, named))

    def applies_to(self, kind: type) -> bool:
        """Whether it is for the problems of this `kind`."""
        return covers(self.problems, kind)


def _is_problem(listed: Any) -> bool:
    if isinstance(listed, type):
        return issubclass(listed, Instance)
    return isinstance(listed, Instance) or (callable(listed) and hasattr(listed, "__qualname__"))


def given_parts(given: Any) -> list[Any]:
    """The families or separators that a user passes, as a list."""
    found = several(given)
    for part in found:
        if not hasattr(part, "applies"):
            hint = "; FAMILIES has the built-in ones by name" if isinstance(part, str) else ""
            raise InputError(f"expected a family or a separator, and got {part!r:.80}{hint}")
    return found
