"""facetlab: exact answers about the polytopes of combinatorial problems.

The names in ``__init__.pyi`` are the public interface. Each is imported when it is first used.
"""

import lazy_loader

from facetlab.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
