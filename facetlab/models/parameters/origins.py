"""Where a model comes from, when the user has called its function directly.

A part may name that function, and a view of a graph's nodes does not know its graph. Python offers
neither but through the calls that are under way, so this is the one module that looks at those.
"""

import dis
import inspect
import sys
from collections.abc import Iterator
from traceback import walk_stack
from types import FrameType
from typing import Any

from facetlab.models.parameters.values import value_text

Name = tuple[str, str]


class Origin:
    """The calls under way when a model is begun. Each is a maker of it, unless it returns another model.

    So a helper that a function builds on the way does not count as that function's model.
    """

    def __init__(self) -> None:
        self.makers: set[Name] = set()
        self.arguments: dict[str, Any] = {}
        self._calls = [*_calls()]  # the innermost first

    @property
    def running(self) -> list[Name]:
        """The calls that may yet turn out to be makers."""
        return [*map(_name, self._calls)]

    def settle(self, model: Any) -> None:
        """Look at what the calls have returned that have ended by now."""
        while self._calls and _has_ended(call := self._calls[0]):
            returned = _returned(call)
            if returned is not model and hasattr(type(returned), "is_feasible"):
                self._calls.clear()
                return
            self.makers.add(_name(self._calls.pop(0)))
            if returned is model:
                self.arguments |= _arguments(call)

    def __getstate__(self) -> dict[str, Any]:
        """Calls cannot be copied, so the copy is closed."""
        files = {(module, "") for module, _ in self.running}
        return {"makers": self.makers | files, "arguments": self.arguments, "_calls": []}

    def close(self) -> None:
        """Let go of the calls that are still running. Their files count, and their functions do not."""
        vars(self).update(self.__getstate__())


def graphs_in_reach() -> Iterator[Any]:
    """The graphs that the running calls hold, directly or as an attribute."""
    kind = sys.modules["networkx"].Graph
    for call in _calls():
        for held in [*call.f_locals.values(), *call.f_globals.values()]:
            attributes = inspect.getattr_static(held, "__dict__", None) and vars(held)
            is_plain = isinstance(attributes, dict) and not inspect.ismodule(held)
            near = [held, *(attributes.values() if is_plain else ())]
            yield from (value for value in near if issubclass(type(value), kind))


def graph_arguments() -> list[Any]:
    """Those among the arguments of the innermost call."""
    kind = sys.modules["networkx"].Graph
    call = next(_calls())
    given = (call.f_locals.get(name) for name in inspect.getargs(call.f_code).args)
    return [value for value in given if issubclass(type(value), kind)]


def _calls() -> Iterator[FrameType]:
    frames = (frame for frame, _ in walk_stack(sys._getframe()))
    return (frame for frame in frames if not _name(frame)[0].startswith("facetlab.models."))


def _name(call: FrameType) -> Name:
    return call.f_globals.get("__name__", ""), call.f_code.co_qualname


def _has_ended(call: FrameType) -> bool:
    """A generator counts as ended, since it may hand the model out at any time."""
    is_generator = call.f_code.co_flags & inspect.CO_GENERATOR
    return bool(is_generator) or dis.opname[call.f_code.co_code[call.f_lasti]].startswith("RETURN")


def _returned(call: FrameType) -> Any:
    """The value of ``name`` if the call ended with ``return name``, and otherwise None."""
    steps = [step for step in dis.get_instructions(call.f_code) if step.offset <= call.f_lasti]
    if steps[-1].opname != "RETURN_VALUE" or not steps[-2].opname.endswith(_LOADS):
        return None
    name = steps[-2].argval
    return call.f_locals.get(name[-1] if isinstance(name, tuple) else name)


_LOADS = ("LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_FAST_BORROW", "LOAD_DEREF")


def _arguments(call: FrameType) -> dict[str, Any]:
    """Those that are plain data, and whose names the function has not given to other values."""
    steps = dis.get_instructions(call.f_code)
    stores = (
        step.argval for step in steps if step.opname.startswith(("STORE_FAST", "STORE_DEREF"))
    )
    changed = {
        name for stored in stores for name in (stored if type(stored) is tuple else [stored])
    }
    names = (name for name in inspect.getargs(call.f_code).args if name not in changed)
    return {
        name: call.f_locals[name] for name in names if _is_data(call.f_locals.get(name, _is_data))
    }


def _is_data(value: Any) -> bool:
    if type(value).__module__.startswith(("networkx.", "numpy")):
        return True
    try:
        return value_text(value) is not None
    except ValueError:  # a float that is no exact number
        return True
