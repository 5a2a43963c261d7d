"""Listing all facets or all vertices: the duality of cones, and its engines."""
