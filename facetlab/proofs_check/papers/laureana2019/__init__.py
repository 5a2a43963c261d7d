"""Laureana (2019), on spanning subgraphs with few branch vertices."""

from facetlab.proofs_check.papers.paper import Paper

CITATION = Paper(
    "laureana2019",
    "Laureana: Polyhedral Analysis and Branch and Cut Algorithms for Some NP-hard Spanning Subgraph "
    "Problems. PhD thesis, University of Salerno, 2018/2019",
)
