"""Python functions that SCIP calls."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import pyscipopt as scip


def guarded(fallback: Any) -> Callable[[Any], Any]:
    """SCIP drops an exception in a callback. This keeps it, and ends the solve."""

    def guard(callback: Any) -> Any:
        @wraps(callback)
        def call(plugin: Any, *arguments: Any) -> dict[str, Any]:
            tree, result = plugin.tree, fallback
            try:
                if tree.error is None:
                    result = callback(plugin, *arguments)
            except BaseException as error:
                tree.error = error
            if (
                tree.error is not None or tree.stop()
            ) and tree.solver.getStage() == scip.SCIP_STAGE.SOLVING:
                tree.solver.interruptSolve()
            return {"result": result}

        return call

    return guard
