"""A digest of what a conjecture does, so that a store notices a change and ignores a comment."""

import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

# Stored work outlives a release. Raise this only when a release corrects results that a store may hold.
_EDITION = 1
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_GENERATED = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "__dataclass_params__"}
_GENERATED |= {"__dataclass_fields__", "__annotations__", "__repr__", "__module__", "__slotnames__"}


def fingerprint(*values: Any) -> str:
    """It covers the code of the user's functions and classes, and the values that they name."""
    pieces = _pieces([_EDITION, values], {})
    return hashlib.sha256("\0".join(pieces).encode(errors="backslashreplace")).hexdigest()


def _pieces(value: Any, seen: dict[int, Any]) -> Iterator[str]:
    if isinstance(value, str | bytes | int | float | None):
        yield repr(value)
    elif isinstance(value, set | frozenset):
        yield from sorted(fingerprint(item) for item in value)
    elif id(value) in seen:
        yield "again"
    else:
        if not isinstance(value, tuple):  # equal tuples may or may not be one object
            seen[id(value)] = value
        yield type(value).__name__
        for part in _parts(value):
            yield from _pieces(part, seen)
        yield "end"


def _parts(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        if _is_library(value.__module__):
            return [value.__qualname__, cells * value.__module__.startswith("facetlab.")]
        named = [value.__globals__.get(name) for name in _names(value.__code__)]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, named]
    if isinstance(value, type | ModuleType):
        module = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if _is_library(module):
            return [module, value.__name__]
        private = isinstance(value, ModuleType)
        own = {
            k: v
            for k, v in vars(value).items()
            if k not in _GENERATED and not (private and k[:2] == "__")
        }
        return [getattr(value, "__bases__", ()), own]
    if hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    try:
        return [pickle.dumps(value)]
    except Exception:
        return [type(value), getattr(value, "__dict__", None) or repr(value)]


def _names(code: CodeType) -> list[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *(name for nested in inner for name in _names(nested))]


def _is_library(module: str | None) -> bool:
    top = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(top), "__file__", None) or ""
    return top == "facetlab" or top in sys.stdlib_module_names or file.startswith(_LIBRARIES)
