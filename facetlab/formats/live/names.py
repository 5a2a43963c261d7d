"""From a tool's names, which may be missing or repeated, to distinct variables."""

import re
from collections import Counter
from collections.abc import Sequence

from facetlab.algebra.expressions import Variable
from facetlab.algebra.parsing import named

_OPENING = re.compile(r"(\w+)[(\[]")
_ROUND = re.compile(r"(\w*[^\W_])\((?!.*,_)(.+)\)")  # PuLP's x_(1,_2) has underscores for spaces


def indexed(names: Sequence[str | Variable]) -> list[Variable]:
    """The variable for each name. Round brackets hold indices if all names of that letter agree.

    >>> [str(v) for v in indexed(["x[1,2]", "y(1,a)", "z(1)", "z(01)", "w_(1,_2)"])]
    ['x[1,2]', 'y[1,a]', 'z(1)', 'z(01)', 'w_(1,_2)']
    """
    square = [name if isinstance(name, Variable) else _square(name) for name in names]
    rounded = [_round(variable) for variable in square]
    taken = {_stem(v.name) for v, other in zip(square, rounded) if other is None}
    return [
        v if other is None or other.name in taken else other for v, other in zip(square, rounded)
    ]


def distinct(variables: Sequence[Variable]) -> list[Variable]:
    """Number those that share a name or have none. None of them keeps it, so text cannot mistake one.

    >>> [str(v) for v in distinct(indexed(["a", "a", "a_1", "x", "x[0]", "y[0]", "y[0]", ""]))]
    ['a__1', 'a_2', 'a_1', 'x_1', 'x[0]', 'y_1[0]', 'y_2[0]', 'unnamed_1']
    """
    letters = {v.name for v in variables if v.indices}
    repeated = {(v.name, bool(v.indices)) for v, times in Counter(variables).items() if times > 1}
    repeated |= {(name, False) for name in ("", *letters)}
    taken = {v.name for v in variables}
    seen: Counter[Variable] = Counter()
    new_names: dict[tuple[str, bool, int], str] = {}
    result = []
    for variable in variables:
        family = variable.name, bool(variable.indices)
        if family in repeated:
            seen[variable] += 1
            key = (*family, seen[variable])
            if key not in new_names:
                stem = variable.name or "unnamed"
                while (name := f"{stem}_{seen[variable]}") in taken:
                    stem += "_"
                taken.add(new_names.setdefault(key, name))
            variable = Variable(new_names[key], variable.indices)
        result.append(variable)
    return result


def strays(variables: Sequence[Variable]) -> list[Variable]:
    """Those that look like members of a letter and are not, such as ``x[1.5]`` beside ``x[1]``."""
    letters = {v.name for v in variables if v.indices}
    return [v for v in variables if not v.indices and _stem(v.name) in letters]


def _square(name: str) -> Variable:
    variable = named(name)
    return variable if variable.name.isidentifier() else Variable(name)


def _round(variable: Variable) -> Variable | None:
    match = _ROUND.fullmatch(variable.name)
    found = _square(f"{match[1]}[{match[2]}]") if match else None
    return found if found and found.indices else None


def _stem(name: str) -> str:
    match = _OPENING.match(name)
    return match[1] if match else name
