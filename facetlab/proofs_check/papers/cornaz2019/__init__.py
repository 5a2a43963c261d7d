"""Cornaz, Magnouche, Mahjoub and Martin (2019), on multi-terminal vertex separators."""

from facetlab.proofs_check.papers.paper import Paper

CITATION = Paper(
    "cornaz2019",
    "Cornaz, Magnouche, Mahjoub, Martin: The multi-terminal vertex separator problem. The preprint "
    "of 16 September 2018 (hal-02186511v1), not the version in Discrete Applied Mathematics 256",
)
