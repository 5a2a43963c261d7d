"""Indexed variables: their keys, their values at a point, and their sums in text."""
