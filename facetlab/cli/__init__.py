"""The command line: thin commands over the library."""

from facetlab.cli.app import main

__all__ = ["main"]
