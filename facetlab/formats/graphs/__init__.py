"""Graphs in files and in text."""
