"""The separators, in one file for each problem."""

from facetlab.models.description import Description
from facetlab.models.instances import Instance
from facetlab.models.parts import built_in_parts
from facetlab.separation.base import Separator

# `separate` reports in this order. A file that is not named here is found all the same.
FIRST = """vertex_separator k_edge_connected k_node_connected hop_constrained steiner_tree
    steiner_arborescence spanning_tree generalized_branch_vertices two_edge_branch_vertices
    connected_subgraph arborescence cut linear_ordering stable_set matching""".split()  # noqa: SIM905


def separators_of(problem: Instance | Description) -> list[Separator]:
    """The built-in separators for `problem`."""
    return built_in_parts(Separator, problem)
