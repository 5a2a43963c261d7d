"""The arguments of a `Polytope` as exact rows and named variables."""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import Any

from facetlab.algebra import numbers
from facetlab.algebra.expressions import Variable
from facetlab.algebra.numbers import Row, exact, primitive
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError

Vectors = Iterable[Sequence[Any]]


def exact_rows(vectors: Vectors | None, *lead: int) -> list[Row]:
    """Each vector after the `lead`, in coprime integers."""

    def row(vector: Any) -> Row:
        if type(vector) not in (tuple, list):
            vector = numbers.vector(vector, "a point or a row")
        whole = (*lead, *vector) if lead else tuple(vector)  # a large system is held once
        is_plain = {*map(type, whole)} == {int} and gcd(*whole) == 1
        return whole if is_plain else primitive(map(exact, whole))

    if isinstance(vectors, str) or not isinstance(vectors, Iterable | None):
        raise InputError(f"expected a list of points or of rows, and got {vectors!r}")
    return [*map(row, () if vectors is None else vectors)]


def named_space(names: Iterable[str], space: Any = None) -> Space:
    """The variables with these `names`, which leave no room for a `space`."""
    variables = [name if isinstance(name, Variable) else named(str(name)) for name in names]
    if space is not None or isinstance(names, str):
        raise InputError(
            "names takes a list with a name for each coordinate, and goes without space"
        )
    if len(set(variables)) < len(variables) or Variable("") in variables:
        raise InputError("the names of the coordinates must differ, and none may be empty")
    return Space(variables)


def space_for(space: Space | int | None, rows: list[Row]) -> Space:
    """The variables, which must be as many as the `rows` have."""
    if space is None:
        space = len(rows[0]) - 1 if rows else 0
    if isinstance(space, Iterable):
        space = named_space(space)
    found = space if isinstance(space, Space) else Space.unnamed(space)
    for row in rows:
        if len(row) - 1 != len(found.column):
            raise InputError(f"a vector has {len(row) - 1} coordinates, not {len(found.column)}")
    return found
