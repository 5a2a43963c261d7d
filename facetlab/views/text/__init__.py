"""Results as plain text, JSON, Markdown and LaTeX."""
