"""Polyhedra in files: by their rows or by their generators."""
