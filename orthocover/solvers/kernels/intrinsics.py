"""Machine operations that numba lacks, in portable LLVM.

A *block* is 512 bits, or eight 64-bit lanes, held in registers: one with AVX-512, two with AVX2, four with
SSE or NEON. Blocks take `&`, `|`, `^` and `~`. Offsets count an array's own items from its start, whatever
its shape, and are never checked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .loader import target

I1, I8, I32, I64 = (ir.IntType(width) for width in (1, 8, 32, 64))
BLOCK = ir.VectorType(I64, 8)

INTRINSICS: list[tuple[Callable[..., Any], list[str], str]] = []


def intrinsic(signature: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare a function that emits LLVM. Kernels call it without the builder. Arrays come as pointers."""

    def declare(emit: Callable[..., Any]) -> Callable[..., Any]:
        arguments, result = signature.split("->")
        INTRINSICS.append((emit, arguments.split(), result.strip()))
        return emit

    return declare


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(
        builder.module.globals.get(name) or ir.Function(builder.module, kind, name), arguments
    )


def _pointer(builder: Any, array: Any, offset: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(array, [offset]), kind.as_pointer())


def _splat(builder: Any, value: Any, lanes: int) -> Any:
    kind = ir.VectorType(value.type, lanes)
    single = builder.insert_element(kind(ir.Undefined), value, I32(0))
    return builder.shuffle_vector(single, single, ir.VectorType(I32, lanes)([0] * lanes))


def _has(feature: str) -> bool:
    return f"+{feature}" in target()[1].split(",")


@intrinsic("word -> int")
def popcount(builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


@intrinsic("word -> int")
def lowest_bit(builder: Any, word: Any) -> Any:
    """The position of the lowest 1, or 64 if there is none."""
    return builder.cttz(word, I1(0))


@intrinsic("word -> word")
def without_lowest(builder: Any, word: Any) -> Any:
    return builder.and_(word, builder.sub(word, I64(1)))


@intrinsic("int -> word")
def bit(builder: Any, position: Any) -> Any:
    """The word with only bit `position % 64` set."""
    return builder.shl(I64(1), builder.and_(position, I64(63)))


@intrinsic("word word -> word")
def extract_bits(builder: Any, word: Any, mask: Any) -> Any:
    """The bits of `word` under `mask`, moved together at the low end."""
    if _has("bmi2"):
        return _call(builder, "llvm.x86.bmi.pext.64", I64, word, mask)
    # In round i, each bit moves down by 2^i if that digit is set in the number of zeros of the mask below it.
    word, zeros = builder.and_(word, mask), builder.shl(builder.not_(mask), I64(1))
    for distance in (1, 2, 4, 8, 16, 32):
        odd = zeros
        for reach in (1, 2, 4, 8, 16, 32):
            odd = builder.xor(odd, builder.shl(odd, I64(reach)))
        moving = builder.and_(odd, mask)
        mask = builder.or_(builder.xor(mask, moving), builder.lshr(moving, I64(distance)))
        moved = builder.and_(word, moving)
        word = builder.or_(builder.xor(word, moved), builder.lshr(moved, I64(distance)))
        zeros = builder.and_(zeros, builder.not_(odd))
    return word


@intrinsic("array int -> block")
def load_block(builder: Any, array: Any, offset: Any) -> Any:
    return builder.load(_pointer(builder, array, offset, BLOCK), align=1)


@intrinsic("array int block -> none")
def store_block(builder: Any, array: Any, offset: Any, block: Any) -> None:
    builder.store(block, _pointer(builder, array, offset, BLOCK), align=1)


@intrinsic("word -> block")
def broadcast(builder: Any, word: Any) -> Any:
    return _splat(builder, word, 8)


@intrinsic("block -> bool")
def any_bit(builder: Any, block: Any) -> Any:
    return builder.icmp_unsigned("!=", _call(builder, "llvm.vector.reduce.or.v8i64", I64, block), I64(0))


@intrinsic("block -> int")
def count_bits(builder: Any, block: Any) -> Any:
    return _call(
        builder, "llvm.vector.reduce.add.v8i64", I64, _call(builder, "llvm.ctpop.v8i64", BLOCK, block)
    )
