"""Mahjoub (2017), on k-node-connected subgraphs and hop-constrained networks."""

from facetlab.proofs_check.papers.paper import Paper

CITATION = Paper(
    "mahjoub2017",
    "Mahjoub: The Survivable Network Design Problems with High Node-Connectivity Constraints. "
    "PhD thesis, 2017, as deposited on 19 June 2018 (tel-01818579)",
)
