"""Symmetries, and hulls up to symmetry: one facet of each class."""
