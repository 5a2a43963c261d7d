"""Baïou, Barahona and Mahjoub (2000), on partition inequalities."""

from facetlab.proofs_check.papers.paper import Paper

CITATION = Paper(
    "baiou2000",
    "Baïou, Barahona, Mahjoub: Separation of Partition Inequalities. Mathematics of Operations "
    "Research 25(2), 2000",
)
