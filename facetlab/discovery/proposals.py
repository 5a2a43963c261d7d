"""Which templates to try: the simplest of each structure, and those that can be read off open classes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice, permutations, product
from math import gcd
from typing import Any

import numpy as np

from facetlab.discovery.layouts import Layout
from facetlab.discovery.surveys import OpenClass
from facetlab.discovery.templates import (
    Around,
    Cycle,
    Partition,
    Roles,
    Shift,
    Template,
    role_table,
)

_MOST_ROLES, _PROPOSED = 3, 24


def proposals(layout: Layout, classes: Sequence[OpenClass]) -> list[Template]:
    """The simplest templates of each structure, and those that describe most of the `classes`."""
    found: list[Template] = []
    for letter, sign in product(layout.on_pairs, (1, -1)):
        found += [Partition(layout, letter, sign), Cycle(layout, letter, sign)]
        for roles in ((1, 1), (0, 1), (1, 0))[: 2 if letter in layout.undirected else 3]:
            found += _variants(
                Roles(layout, layout.sorts[letter][:1], (((letter, roles), sign),)), {1}
            )
    for letter, sign in product(layout.on_nodes, (1, -1)):
        found.append(Cycle(layout, letter, sign))
        found += (Around(layout, letter, (own, sign)) for own in (sign, 0, -sign))
    votes: Counter[Template] = Counter()
    for one in classes:
        votes.update([*_descriptions(layout, one), *_shifts(layout, one)])
    ranked = sorted(votes, key=lambda template: (-votes[template] / template.cost, repr(template)))
    return list(dict.fromkeys([*found, *ranked[:_PROPOSED]]))


def _descriptions(layout: Layout, one: OpenClass) -> set[Template]:
    """The templates with the fewest roles that give its row."""
    row, found = -np.array(one.row[1:]) // gcd(*one.row[1:]), set[Template]()
    for count in range(1, _MOST_ROLES + 1):
        for sorts in combinations_with_replacement(range(layout.sort_count), count):
            _, assignments, blocks = role_table(layout, one.hull.sample.words, sorts)
            values = np.zeros((len(blocks), len(layout.blocks)), np.int64)
            np.put_along_axis(values, blocks, row, axis=1)
            values[:, layout.idle] = 0
            fits = (np.take_along_axis(values, blocks, axis=1) == row).all(axis=1)
            for chosen, used in islice(zip(assignments[fits], values[fits].tolist()), 40):
                pairs = [(block, used[i]) for block, i in layout.blocks.items() if used[i]]
                singles = {role for role in range(1, count + 1) if (chosen == role).sum() == 1}
                found.update(_variants(Roles(layout, sorts, tuple(pairs)), singles))
        if found:
            break
    return found


def _shifts(layout: Layout, one: OpenClass) -> Iterator[Shift]:
    """Its row at any place, if each of its variables has one number as its index and there is no graph."""
    words, divisor = one.hull.sample.words, gcd(*one.row[1:])
    terms: Any = [(v, -a // divisor) for v, a in zip(words.space.column, one.row[1:]) if a]
    if words.graph is None and all([*map(type, v.indices)] == [int] for v, _ in terms):
        last = max(v.indices[0] for v, _ in terms)
        yield Shift(layout, tuple((v.name, last - v.indices[0], c) for v, c in terms))


def _variants(template: Roles, singles: set[int]) -> Iterator[Roles]:
    """The template with sets for all roles, and with single indices for `singles`; in a standard order."""
    layout, count = template.layout, len(template.sorts)
    for chosen in {frozenset(), frozenset(singles)}:
        forms = []
        for order in permutations(range(1, count + 1)):
            image = dict(zip(range(count + 1), (0, *order)))
            if all(
                template.sorts[new - 1] == template.sorts[old - 1]
                for old, new in [*image.items()][1:]
            ):
                moved = (
                    (layout.standard(letter, tuple(map(image.__getitem__, roles))), c)
                    for (letter, roles), c in template.coefficients
                )
                forms.append(
                    (
                        sorted(image[role] for role in chosen),
                        sorted(moved, key=lambda e: (-e[1], e[0])),
                    )
                )
        first, coefficients = min(forms)
        yield Roles(layout, template.sorts, tuple(coefficients), frozenset(first))
