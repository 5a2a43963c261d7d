"""The published claims, in one folder for each paper and one file for each topic.

A claim is read as charitably as its text allows, with the standing assumptions of its chapter. Where
it fails, it stays, and a claim whose id ends in ``:repaired`` follows it. The `TEXTBOOK_CLAIMS` were
not read in their papers, and are counted apart.
"""

from importlib import import_module

from facetlab.proofs_check.papers import textbooks

# The files that hold claims, in the order of the findings
_TOPICS = {
    "cornaz2019": "paths_and_stars trees cycles algorithms hardness",
    "laureana2019": "hamiltonian trees clusters preprocessing two_edge",
    "mahjoub2017": """node_connected cut_facets f_partitions sp_partitions relaxations
        operations expansion hop_inequalities steiner_partitions hop_facets hop_lemmas""",
    "baiou2000": "polyhedra greedy submodularity",
    "rehfeldt2020": "formulations rooted unrooted reductions",
}
_LISTS = [
    import_module(f"{__name__}.{key}.{topic}").PAPER
    for key, topics in _TOPICS.items()
    for topic in topics.split()
]
CLAIMS = {claim.id: claim for paper in _LISTS for claim in paper.claims}
TEXTBOOK_CLAIMS = {claim.id: claim for source in textbooks.SOURCES for claim in source.claims}
PAPERS = {paper.key: paper for paper in [*_LISTS, *textbooks.SOURCES]}
