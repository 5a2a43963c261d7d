"""Formulations, the cutting-plane loop, branch-and-cut, reductions and heuristics."""
