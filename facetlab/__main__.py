"""``python -m facetlab``."""

from facetlab.cli import main

if __name__ == "__main__":
    main()
