"""Members that problems and models had in a release, and that now belong to their description.

They keep released programs working. facetlab itself uses none, so a subclass may replace any.
"""

from typing import TYPE_CHECKING, Any

# The further members of releases 0.1 and 0.2, which the manual has never named
_UNNAMED = """assignment bounds_of declare domains equation expression index_labels inequality
    is_binary known_label known_labels likely_symmetries made_by made_with named require_enumerable row
    shorthand spelled symmetry system term terms_of unknown"""
_OF_PROGRAMS = ("is_linear", "stated", "whole_set")
_RENAMED = {
    "as_program": "whole_program",
    "continuous_variables": "continuous",
    "direct_listing": "listing",
    "is_finite": "is_finite",
    "outer_program": "program",
    "stated_rows": "stated",
}


class _Closure:
    """Unlike a property, it gives way to an attribute of the instance."""

    def __get__(self, instance: Any, _: type) -> Any:
        return self if instance is None else instance._facetlab.closure


class ReleasedMembers:
    """Those that the manual has named are in the class, and the others are looked up on request."""

    _facetlab: Any
    closure = _Closure()

    def blocks(self) -> Any:
        """The points, in batches."""
        return self._facetlab.blocks()

    def form(self, row: Any) -> Any:
        """The expression ``b + a·x`` of a row (b, a)."""
        return self._facetlab.form(row)

    def mixed_set(self) -> Any:
        """The points, if a variable is continuous or unbounded."""
        return self._facetlab.mixed

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in _RENAMED:
                return lambda: getattr(self._facetlab, _RENAMED[name])
            if name == "groups" or name in _UNNAMED.split():
                return getattr(self._facetlab, "letters" if name == "groups" else name)
            if name in _OF_PROGRAMS and hasattr(self._facetlab.program, name):
                return getattr(self._facetlab.program, name)
            hint = "; its __init__ must call super().__init__" if name == "_facetlab" else ""
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}{hint}")


class ReleasedSpace:
    """The `space` of a hull was the instance itself, so its description answers for that."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or hasattr(type(self), name) or "source" not in vars(self):
                return object.__getattribute__(self, name)
            return getattr(self.source, name)


class ReleasedModelMembers(ReleasedMembers):
    """The same for a model."""

    def equation(self, row: Any) -> Any:
        """The equation ``b + a·x = 0`` of a row (b, a)."""
        return self._facetlab.equation(row)

    def inequality(self, row: Any) -> Any:
        """Its inequality ``b + a·x >= 0``."""
        return self._facetlab.inequality(row)

    def row(self, inequality: Any) -> Any:
        """The inverse of that."""
        return self._facetlab.row(inequality)

    def search(self) -> None:
        """A model has no search tree of its own."""

    def unknown(self, variable: Any) -> Any:
        """The error for a variable that the model lacks."""
        return self._facetlab.unknown(variable)
