"""The errors that facetlab raises on purpose."""


class FacetlabError(Exception):
    """Base class. The message is one line that names the cause."""


class InputError(FacetlabError, ValueError):
    """The input is malformed or makes no sense for the problem."""


class LimitError(FacetlabError):
    """The work is past a stated limit, so there is no answer."""


class InputNote(UserWarning):
    """The input was read, but in one of several possible ways, or not all of it is used."""
