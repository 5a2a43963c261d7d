"""Polyhedra from points or rows: hull engines, canonical forms and symmetry."""
