"""Reductions, in one file for each problem that has any."""
