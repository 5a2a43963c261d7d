"""The data from which an instance is made, and the functions that make it."""
