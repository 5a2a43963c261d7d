"""What the two branch-vertex problems share: a flag on each node that a high degree forces to 1."""

from collections.abc import Iterable, Iterator

import numpy as np

from facetlab.enumeration.blocks import Block, CubeBlock
from facetlab.problems.base import Problem


def with_branch_flags(problem: Problem, subgraphs: Iterable[Block]) -> Iterator[Block]:
    """Append a flag for each node to `subgraphs`, whose first columns are the edges.

    The flags that are not forced stay free, so a subgraph costs one row however many points it has.
    """
    stars = [[i for i, edge in enumerate(problem.edges) if v in edge] for v in problem.nodes]
    for block in subgraphs:
        for rows in block.arrays():
            width = rows.shape[1]
            points = np.empty((len(rows), width + len(stars)), np.int8, order="F")
            points[:, :width] = rows
            for column, star in enumerate(stars, width):
                points[:, column] = rows[:, star].sum(axis=1, dtype=np.int16) > 2
            free = points == 0
            free[:, :width] = False
            yield CubeBlock(points, free)
