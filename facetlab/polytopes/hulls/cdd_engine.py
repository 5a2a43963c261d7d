"""The reference engine: cddlib in GMP rationals, through the optional pycddlib."""

import os
import pickle
import subprocess
import sys
from importlib import import_module
from math import comb

import numpy as np

from facetlab.algebra.linear import matrix
from facetlab.algebra.numbers import Row, primitive
from facetlab.errors import InputError, LimitError
from facetlab.runtime import limits

_SMALL = 200_000
_CHILD = (
    "import pickle, sys; sys.path[:], parent, rows = pickle.load(sys.stdin.buffer); "
    "from facetlab.runtime.lifetime import end_with; end_with(parent); "
    f"from {__name__} import _run; pickle.dump(_run(rows), sys.stdout.buffer)"
)


def available() -> bool:
    """Whether pycddlib imports."""
    try:
        import_module("cdd.gmp")
    except ImportError:
        return False
    return True


def require_available() -> None:
    """Say how to get pycddlib if it is missing."""
    if not available():
        raise InputError(
            "the cdd engine needs pycddlib: install the headers of cddlib and GMP and then the "
            "extra 'cdd', or use the builtin engine, which gives the same answers"
        )


def is_small(rows: np.ndarray) -> bool:
    """Whether the upper bound theorem (McMullen 1970) guarantees a short run."""
    m, d = len(rows), len(rows[0]) - 1
    return m * 2 * comb(m - (d + 1) // 2, d // 2) <= _SMALL and m * d <= 1000


def extreme_rays(rows: np.ndarray, threads: int = 1) -> np.ndarray:
    """The extreme rays of ``{y : row·y >= 0}``, for `rows` of full column rank.

    cddlib cannot be interrupted, so a run that may be long gets a process of its own.
    """
    if is_small(rows):
        return matrix(_run(rows.tolist()), rows.shape[1])
    work = f"the cdd engine was given {len(rows):,} rows"
    limits.require(len(rows), limits.CDD_ROWS, work, "--engine builtin")
    seconds, _ = limits.remaining()
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _CHILD],
            input=pickle.dumps((sys.path, os.getpid(), rows.tolist())),
            capture_output=True,
            timeout=None if seconds > 10**6 else max(seconds, 0),
        )
    except subprocess.TimeoutExpired:
        raise limits.OutOfTime("the time limit was reached") from None
    if child.returncode:
        raise LimitError(f"cddlib stopped with status {child.returncode}; try --engine builtin")
    return matrix(pickle.loads(child.stdout), rows.shape[1])


def _run(rows: list[Row]) -> list[Row]:
    import cdd.gmp

    system = cdd.gmp.matrix_from_array([[0, *row] for row in rows], rep_type=cdd.RepType.INEQUALITY)
    generators = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(system))
    return [primitive(ray) for is_point, *ray in generators.array if not is_point]
