"""Results as people and programs read them: text, JSON, pictures, LaTeX and HTML."""
