"""A problem of one's own: matchings whose matched nodes induce a connected subgraph.

facetlab hull examples/connected_matching.py --graph C6
"""

import networkx as nx

import facetlab as fl


class ConnectedMatching(fl.Problem):
    maximizes = True  # for solve

    def __init__(self, graph):
        super().__init__(graph)
        self.x = self.edge_variables("x")

    def is_feasible(self, x):  # x is the set of chosen edges
        matched = self.graph.subgraph(v for edge in x for v in edge)
        return nx.is_matching(self.graph, x) and (not x or nx.is_connected(matched))

    def truth_table(self, x):  # optional, and much faster: x maps each edge to its table
        stars = {v: [x[edge] for edge in self.delta({v})] for v in self.nodes}
        matching = fl.all_of(fl.at_most(1, star) for star in stars.values())
        matched = {v: fl.any_of(star) for v, star in stars.items()}
        return matching & fl.induces_connected(matched, self.edges)


class Star(fl.Family):  # optional: classify then names the facets that this family gives
    name, problems = "star", (ConnectedMatching,)
    node: fl.OneNode

    def inequality(self):
        return self.problem.x(self.problem.delta({self.node})) <= 1

    @classmethod
    def candidates(cls, problem):
        return [(node,) for node in problem.nodes]
