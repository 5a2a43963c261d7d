"""What to draw of a result, and drawing it with matplotlib, TikZ and SVG."""
