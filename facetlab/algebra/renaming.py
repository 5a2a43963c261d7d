"""Matching the flat names of a file, such as ``x1,2`` or ``x_1_2``, with indexed variables."""

import re
from collections.abc import Iterable, Mapping

from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.algebra.scanner import with_quoted_sets
from facetlab.algebra.space import Space

_WORD = re.compile(r"[^\W\d_]+|(?<![^\W_])-\d+|\d+")
Renaming = Mapping[Variable, Expression]


def renaming(variables: Iterable[Variable], space: Space) -> Renaming | None:
    """The terms of `space` that differ from `variables` in punctuation alone; None unless that is certain.

    A letter must be met in full, so that counting from 0 on one side and from 1 on the other fails.

    >>> renaming([flat := Variable("x1,2")], Space([Variable("x", (1, 2))]))[flat]
    x[1,2]
    """
    terms: dict[tuple[str, ...], list[Expression]] = {}
    for name in {variable.name for variable in space.column}:
        for indices, term in space.terms_of(name).items():
            terms.setdefault(_words(name, *indices), []).append(term)
    found = {variable: terms.get(_words(str(variable)), []) for variable in variables}
    if any(len(matches) != 1 for matches in found.values()):
        return None
    met = [next(iter(term.terms)) for (term,) in found.values()]
    letters = {variable.name for variable in met}
    whole = [variable for variable in space.column if variable.name in letters]
    return (
        {v: term for v, (term,) in found.items()} if len(met) == len({*met}) == len(whole) else None
    )


def renamed(row: Inequality, image: Renaming) -> Inequality:
    """`row` with each variable replaced by its `image`."""
    return total(c * image[v] for v, c in row.terms.items()).compare(row.sense, row.rhs)


def example(image: Renaming) -> str:
    """A sentence that shows how the names were matched."""
    variable, term = max(image.items(), key=lambda pair: str(pair[0]) != str(pair[1]))
    return f"{variable} is taken for {term}, and the other names likewise"


def _words(*texts: str) -> tuple[str, ...]:
    return tuple(word for text in texts for word in _WORD.findall(with_quoted_sets(text)))
