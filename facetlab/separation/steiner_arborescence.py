"""Directed cuts."""

from facetlab.inequalities.steiner_arborescence import DirectedCut
from facetlab.separation.steiner_tree import root_cuts

directed_cuts = root_cuts(DirectedCut)
