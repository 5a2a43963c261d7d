"""Bit counting for compiled code. LLVM turns each into the widest instructions that the machine has."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

BLOCK = 16
"""`sharing` reads this many columns at once, so its arrays need as many to spare."""


@intrinsic
def popcount(typing_context: Any, word: Any) -> Any:
    """The number of bits that are set."""
    return types.int64(types.uint64), lambda context, builder, _, given: builder.ctpop(given[0])


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the lowest bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.cttz(given[0], cgutils.true_bit)

    return types.int64(types.int64), emit


@intrinsic
def sharing(
    typing_context: Any, sets: Any, start: Any, used: Any, own: Any, least: Any, totals: Any
) -> Any:
    """Count what a block of `sets` shares with `own`. Bit i of the result is ``totals[i] >= least``.

    ``totals[i] = sum(popcount(sets[w, start + i] & word) for w, word in zip(used, own))``
    """
    word = ir.IntType(64)
    block = ir.VectorType(word, BLOCK)

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def address(argument: int, *index: Any) -> Any:
            kind = signature.args[argument]
            array = context.make_array(kind)(context, builder, given[argument])
            return cgutils.get_item_pointer(context, builder, kind, array, index)

        def repeated(value: Any) -> Any:
            first = builder.insert_element(block(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BLOCK)(None))

        kind = ir.FunctionType(block, [block])
        count = cgutils.get_or_insert_function(builder.module, kind, f"llvm.ctpop.v{BLOCK}i64")
        total = cgutils.alloca_once_value(builder, block(None))
        words = context.make_array(signature.args[2])(context, builder, given[2]).nitems
        with cgutils.for_range(builder, words) as loop:
            first = address(0, builder.load(address(2, loop.index)), given[1])
            columns = builder.load(builder.bitcast(first, block.as_pointer()), align=8)
            common = builder.and_(columns, repeated(builder.load(address(3, loop.index))))
            builder.store(builder.add(builder.load(total), builder.call(count, [common])), total)
        builder.store(
            builder.load(total), builder.bitcast(address(5, word(0)), block.as_pointer()), align=8
        )
        enough = builder.icmp_signed(">=", builder.load(total), repeated(given[4]))
        return builder.zext(builder.bitcast(enough, ir.IntType(BLOCK)), word)

    return types.int64(sets, types.int64, used, own, types.int64, totals), emit
