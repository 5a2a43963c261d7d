"""An inequality as a paper would write it: with sums over named sets, where that is shorter."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.labels import set_text
from facetlab.algebra.linear import nullspace
from facetlab.algebra.numbers import Row, primitive
from facetlab.algebra.quotient import Quotient
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.inequalities.sums import Sum, singles, sums
from facetlab.models.instances import described
from facetlab.polytopes.polytope import Polytope

_NAMES = "STUWYZ"
_MOST_VARIABLES, _MOST_CLASSES = 500, 200
Form = list[tuple[int, Sum]]


class Readable(Family):
    """An inequality with a `text` that parses back to it, up to the equations. Pictures shade its `sets`."""

    text: str
    sets: tuple[frozenset[Hashable], ...]
    written: Inequality
    is_shorter: bool

    @classmethod
    def applies(cls, problem: Any) -> bool:
        return True

    def inequality(self) -> Inequality:
        return self.written

    def __repr__(self) -> str:
        return self.text


def readable(space: Any, inequality: Inequality | str, equations: Sequence[Any] = ()) -> Readable:
    """A short form of an inequality. Its sense depends on that form alone, and not on the instance.

    Parameters
    ----------
    space
        A problem or a model.
    inequality
        In its variables.
    equations
        Those of the polytope. Multiples of them may be added.

    Returns
    -------
    Family
        A member that prints as its ``text``, and whose named ``sets`` a picture shades.

    Examples
    --------
    >>> import networkx as nx
    >>> from facetlab import TSP
    >>> tours = TSP(nx.complete_graph(6))
    >>> readable(tours, tours.x(tours.delta({0, 1, 2})) >= 2)
    x(delta(S)) >= 2 where S = {0,1,2}
    """
    owner, space = space, space if isinstance(space, Space) else described(space)
    given = space.parse(inequality)
    row = space.row(given)
    rows = [
        tuple(e) if isinstance(e, tuple | list) else space.row(space.parse(e)) for e in equations
    ]
    variables = singles(space)
    plain = row[0], [(a, single) for a, single in zip(row[1:], variables) if a]
    options = [plain]
    if len(plain[1]) > 1 and len(variables) <= _MOST_VARIABLES:
        longer = sums(space, row)
        options.append((row[0], _greedy(row, longer, variables)))
        if rows and longer and len(plain[1]) > 2 and given.sense != "==":
            options += _with_equations(row, rows, [*variables, *longer])
    best = min(options, key=lambda option: _cost(option[1]) * (1 + 0.5 * _is_odd(option, row)))
    has_sums = any(s.columns[1:] for _, s in best[1])
    if has_sums and _cost(best[1]) < _cost(plain[1]) - 0.7:
        text, sets = _text(*best, given.sense == "==")
        modulo = Quotient(rows, len(row))
        with suppress(InputError):  # a letter may have a name, or indices, that no sum can take
            if modulo.normal(space.row(written := space.parse(text))) == modulo.normal(row):
                return Readable(owner, text, tuple(map(frozenset, sets)), written, True)
    return Readable(owner, _text(*plain, given.sense == "==")[0], (), given, False)


def readable_facet(hull: Polytope, inequality: Inequality, count: int = 1) -> Readable:
    """For one of `count` classes of `hull`. Of very many, only the sign is settled."""
    if count > _MOST_CLASSES:
        return readable(Space(hull.space.column), inequality)
    return readable(hull.space, inequality, [*hull.modulo.basis.values()])


def is_worth_showing(plain: str, text: str) -> bool:
    """Whether the readable `text` has sums, or spares the `plain` one a negative right-hand side."""
    return text != plain and (
        any(sign in text and sign not in plain for sign in "(*") or "= -" in plain
    )


def _cost(form: Form) -> float:
    """Factors, mixed signs and terms that cancel make a form harder to read."""
    plus, minus = ([s for c, s in form if c * sign > 0] for sign in (1, -1))
    cancelled = {j for s in plus for j in s.columns} & {j for s in minus for j in s.columns}
    own = sum(s.cost + 0.1 * (abs(c) > 1) for c, s in form)
    return own + 0.6 * min(len(plus), len(minus)) + 0.7 * len(cancelled)


def _is_odd(option: tuple[int, Form], row: Row) -> bool:
    """Whether it bounds several cuts from above, or inner sums from below, as papers do not."""
    is_cut = [("delta" in s.pattern) == (c > 0) for c, s in option[1] if s.sets]
    return option[0] != row[0] and len(is_cut) > 1 and not any(is_cut)


def _greedy(row: Row, sums: Sequence[Sum], singles: Sequence[Sum]) -> Form:
    """Take off the multiple of a sum that saves most, for as long as one does."""
    left, form = np.array(row[1:], object), Form()
    table = np.zeros((len(sums), len(left)))
    for i, found in enumerate(sums):
        table[i, [*found.columns]] = 1
    costs = np.array([found.cost for found in sums])
    while sums and left.any():
        gains = {}
        for c in sorted(set(left.tolist()) - {0}):
            saved = (
                (left == c).astype(float)
                - (left == 0)
                + 0.5 * (left * c > c * c)
                - 0.5 * (left * c < 0)
            )
            gains[c] = table @ saved.astype(float) - costs
        c = max(gains, key=lambda c: gains[c].max())
        if gains[c][i := int(gains[c].argmax())] <= 0.2 or len(form) > len(left):
            break
        form.append((c, sums[i]))
        left[[*sums[i].columns]] -= c
    return form + [(c, single) for c, single in zip(left.tolist(), singles) if c]


def _with_equations(
    row: Row, equations: Sequence[Row], sums: Sequence[Sum]
) -> Iterator[tuple[int, Form]]:
    """Floating-point LPs propose a few sums of one sign that make the row up to the equations.

    The multiples are then found exactly. A single sum is always recognised.
    """
    from pyscipopt import LP

    size, scale = len(row) - 1, max(map(abs, row[1:]))
    for sign, is_cut in product((-1, 1), (False, True)):
        usable = [s for s in sums if s.cost < 1.75 and ("delta" in s.pattern) == is_cut]
        usable += [s for s in sums if s.cost == 1 and is_cut]
        lp = LP()
        lp.addRows([[] for _ in range(size)], *[[a / scale for a in row[1:]]] * 2)
        lp.addCols([[(j, sign) for j in s.columns] for s in usable], [s.cost for s in usable])
        entries = [[(j, a / max(map(abs, e))) for j, a in enumerate(e[1:]) if a] for e in equations]
        lp.addCols(entries, lbs=[-lp.infinity()] * len(entries))
        lp.solve()
        if not lp.isOptimal():
            continue
        used = [s for s, amount in zip(usable, lp.getPrimal()) if amount > 1e-7]
        vectors = [
            row,
            (1, *[0] * size),
            *((0, *(int(j in s.columns) for j in range(size))) for s in used),
        ]
        relations = nullspace([*zip(*vectors, *equations)], len(vectors) + len(equations))
        for own, constant, *factors in (r for r in relations[:1] if r[0]):
            scaled = [Fraction(-a, own) for a in [constant, *factors[: len(used)]]]
            b, *whole = primitive(scaled)
            yield b, [(c, s) for c, s in zip(whole, used) if c]


def _text(constant: int, form: Form, is_equation: bool) -> tuple[str, list[tuple[Hashable, ...]]]:
    """``constant + form >= 0``, turned so that the right-hand side is positive."""
    is_upper = constant > 0 or (constant == 0 and any(c < 0 for c, _ in form))
    form = sorted(form, key=lambda term: ((term[0] > 0) == is_upper, -len(term[1].columns)))
    sets = list(dict.fromkeys(S for _, s in form for S in s.sets))
    names = _NAMES if len(sets) <= len(_NAMES) else [f"S{i}" for i in range(1, len(sets) + 1)]
    named = dict(zip(sets, names))

    def side(terms: Form) -> str:
        text = ""
        for c, s in terms:
            term = s.pattern.format(*map(named.get, s.sets))
            text += " - " if c < 0 else " + "
            text += term if abs(c) == 1 else f"{abs(c)} {term}"
        return f"-{text[3:]}" if text.startswith(" -") else text[3:] or "0"

    turned = [(-c, s) for c, s in form]
    if not is_upper:
        left, right = side(form), str(-constant)
    elif constant:
        left, right = side(turned), str(constant)
    else:
        left, right = (side([t for t in terms if t[0] > 0]) for terms in (turned, form))
    sense = "=" if is_equation else "<=" if is_upper else ">="
    where = ", ".join(f"{name} = {set_text(S)}" for S, name in named.items())
    text = f"{left} {sense} {right}"
    return f"{text} where {where}" if where else text, sets
