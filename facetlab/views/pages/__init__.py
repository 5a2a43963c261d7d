"""Results as HTML, for Jupyter and for reports."""
