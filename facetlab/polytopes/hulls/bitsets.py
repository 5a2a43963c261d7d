"""Sets of 512 bits for compiled code, with the operators ``& | ^ ~``.

LLVM keeps them in the widest registers that the machine has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
"""The words of a set."""
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)


class _Bits(types.Type):
    """The type of such a set in numba."""


_BITS = _Bits("Bits")
register_model(_Bits)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _define(function: Any, instruction: str, *kinds: Any) -> None:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return getattr(builder, instruction)(*given)

    if len(kinds) == 1:
        type_callable(function)(lambda _: lambda a: _BITS if a == _BITS else None)
    else:
        type_callable(function)(lambda _: lambda a, b: _BITS if a == b == _BITS else None)
    lower_builtin(function, *kinds)(emit)


_define(operator.invert, "not_", _Bits)
_define(operator.and_, "and_", _Bits, _Bits)
_define(operator.or_, "or_", _Bits, _Bits)
_define(operator.xor, "xor", _Bits, _Bits)
_define(operator.lshift, "shl", _Bits, _Bits)  # each word by the same word of the other
_define(operator.rshift, "lshr", _Bits, _Bits)


def _address(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    words = context.make_array(signature.args[0])(context, builder, given[0]).data
    return builder.gep(builder.bitcast(words, _VECTOR.as_pointer()), [given[1]])


@intrinsic
def load(typing_context: Any, sets: Any, place: Any) -> Any:
    """One of the sets that lie side by side in a contiguous array of words."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, signature, given), align=8)

    return _BITS(sets, types.int64), emit


@intrinsic
def store(typing_context: Any, sets: Any, place: Any, bits: Any) -> Any:
    """Overwrite it."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        builder.store(given[2], _address(context, builder, signature, given), align=8)
        return context.get_dummy_value()

    return types.void(sets, types.int64, _BITS), emit


@intrinsic
def repeated(typing_context: Any, word: Any) -> Any:
    """The set whose words are all the same."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), given[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _BITS(types.int64), emit


@intrinsic
def occupied(typing_context: Any, bits: Any) -> Any:
    """A number whose bit i says that word i is not 0."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        each = builder.icmp_unsigned("!=", given[0], _VECTOR(None))
        return builder.zext(builder.bitcast(each, ir.IntType(LANES)), _WORD)

    return types.int64(_BITS), emit


@intrinsic
def popcount(typing_context: Any, word: Any) -> Any:
    """The number of bits that are set in a word."""
    return types.int64(types.int64), lambda context, builder, _, given: builder.ctpop(given[0])


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the lowest of them."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.cttz(given[0], cgutils.true_bit)

    return types.int64(types.int64), emit
