"""Sets with continuous or unbounded variables."""
