"""A facet's proof as a paper would give it."""
