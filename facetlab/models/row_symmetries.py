"""The permutations of variables that map a program's rows onto themselves."""

from collections.abc import Hashable
from typing import Any

from facetlab.enumeration import bliss
from facetlab.models.programs import Program
from facetlab.polytopes.symmetry.permutations import Symmetry


def row_symmetries(program: Program, size: int) -> list[Symmetry]:
    """Generators that keep each letter, on the first `size` variables.

    They are automorphisms of a graph with a node for each variable, row and coefficient.
    """
    kinds: list[Hashable] = [
        (v.name if v.indices else None, j < size, v in program.continuous, program.bounds[v])
        for v, j in program.column.items()
    ]
    edges = []
    for constant, *coefficients in dict.fromkeys(program.pruning_rows()):
        kinds.append(("row", constant))
        row = len(kinds) - 1
        for j, c in enumerate(coefficients):
            if c:
                kinds.append(("coefficient", c))
                edges += [(row, len(kinds) - 1), (len(kinds) - 1, j)]
    numbers: dict[Any, int] = {}
    colours = [numbers.setdefault(kind, len(numbers)) for kind in kinds]
    moves = bliss.generators(colours, edges)
    images = dict.fromkeys(tuple(moved[:size]) for moved in moves)
    return [Symmetry(moved) for moved in images if moved != tuple(range(size))]
