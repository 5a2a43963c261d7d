"""Streams of feasible points: truth tables, direct generators, and graphs up to isomorphism."""
