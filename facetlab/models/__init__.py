"""The one description of an instance, the front ends that fill it, its parts and its routes."""
