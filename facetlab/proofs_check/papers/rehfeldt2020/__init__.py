"""Rehfeldt, Franz and Koch (2020), on connected subgraphs."""

from facetlab.proofs_check.papers.paper import Paper

CITATION = Paper(
    "rehfeldt2020",
    "Rehfeldt, Franz, Koch: Optimal Connected Subgraphs: Formulations and Algorithms. "
    "ZIB report, 6 August 2020",
)
