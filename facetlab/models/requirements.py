"""A condition that `Model.require` puts on a point, which takes letters by name."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.models.letters.key_sets import with_proxies
from facetlab.models.letters.letter import Letter

_SLIPS: dict[Any, str] = {
    type(None): "None; is a return missing?",
    Iterator: "an iterator; is all() missing?",
    list | tuple: "a sequence; is all() missing?",
    Expression | Inequality: "a formula; a predicate gets the letters as its parameters",
}


class Requirement:
    """`function`, and the `letters` that its parameters name."""

    def __init__(self, function: Callable[..., Any], letters: Mapping[str, Letter]) -> None:
        if not callable(function):
            raise InputError(f"require takes a function, and got {function!r}; rows go to add")
        self.function, self.name = function, getattr(function, "__name__", "the predicate")
        self.letters: list[Letter] = []
        self.positional = 0
        for p in inspect.signature(function).parameters.values():
            if p.kind is p.VAR_KEYWORD:
                taken = [x.name for x in self.letters]
                self.letters += [x for name, x in letters.items() if name not in taken]
            elif p.default is not p.empty:
                if p.name in letters:
                    raise InputError(f"{p.name} is a letter, so it takes no default in {self.name}")
            elif p.name not in letters or p.kind is p.VAR_POSITIONAL:
                raise InputError(
                    f"{self.name} takes {p.name}, and the letters so far are: {', '.join(letters)}"
                )
            else:
                self.letters.append(letters[p.name])
                self.positional += p.kind is p.POSITIONAL_ONLY

    def holds(self, point: Sequence[Number], starts: Mapping[str, int]) -> bool:
        """Whether it accepts `point`, in which each letter `starts` at a known place."""

        def values() -> list[Any]:
            return [x.value(iter(point[starts[x.name] :])) for x in self.letters]

        def call(values: list[Any]) -> Any:
            named = [*zip((x.name for x in self.letters), values)][self.positional :]
            return self.function(*values[: self.positional], **dict(named))

        answer = with_proxies(call, values)
        for kind, slip in _SLIPS.items():
            if isinstance(answer, kind):
                raise InputError(f"{self.name} must return True or False, and gave {slip}")
        return bool(answer)
