"""Limits, progress, workers, the store and compiling: what any folder may use while it runs."""
