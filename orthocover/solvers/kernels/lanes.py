"""Arithmetic on the lanes of a block, and keeping only some of them."""

from typing import Any

from llvmlite import ir

from .intrinsics import (
    BLOCK,
    I1,
    I8,
    I32,
    I64,
    _as_word,
    _call,
    _has,
    _pointer,
    _splat,
    extract_bits,
    intrinsic,
)


@intrinsic("block block -> block")
def subtract_lanes(builder: Any, first: Any, second: Any) -> Any:
    return builder.sub(first, second)


@intrinsic("block block -> block")
def multiply_lanes(builder: Any, first: Any, second: Any) -> Any:
    """Modulo 2^64."""
    return builder.mul(first, second)


@intrinsic("block block -> block")
def multiply_halves(builder: Any, first: Any, second: Any) -> Any:
    """The full products of the lanes' low 32 bits, which is one instruction everywhere."""
    half = BLOCK([0xFFFFFFFF] * 8)
    return builder.mul(builder.and_(first, half), builder.and_(second, half))


@intrinsic("block int -> word")
def lanes_below(builder: Any, block: Any, limit: Any) -> Any:
    """Bit l says whether lane l is less than the limit."""
    return _as_word(builder, builder.icmp_signed("<", block, _splat(builder, limit, 8)))


@intrinsic("word word int int -> int")
def extract_field(builder: Any, word: Any, mask: Any, start: Any, width: Any) -> Any:
    """`width` bits of `extract_bits(word, mask)`, from `start` on. One instruction in a loop over words."""
    field = builder.sub(builder.shl(I64(1), width), I64(1))
    if _has("bmi2"):
        narrowed = _call(builder, "llvm.x86.bmi.pdep.64", I64, builder.shl(field, start), mask)
        return extract_bits(builder, word, narrowed)
    return builder.and_(builder.lshr(extract_bits(builder, word, mask), start), field)


@intrinsic("array int -> none")
def prefetch(builder: Any, array: Any, offset: Any) -> None:
    """Begin to load the cache line. The offset may lie outside the array."""
    _call(
        builder,
        "llvm.prefetch.p0",
        ir.VoidType(),
        _pointer(builder, array, offset, I8),
        I32(0),
        I32(3),
        I32(1),
    )


def _shuffles(module: Any) -> Any:
    """For each choice among four lanes, the order of 32-bit halves that moves the chosen to the front."""
    if (table := module.globals.get("shuffles")) is None:
        order = ir.VectorType(I32, 8)
        halves = [sorted(range(8), key=lambda half: not keep >> (half // 2) & 1) for keep in range(16)]
        table = ir.GlobalVariable(module, ir.ArrayType(order, 16), "shuffles")
        table.initializer = table.value_type(list(map(order, halves)))
        table.global_constant, table.linkage = True, "internal"
    return table


@intrinsic("array int block word -> int")
def store_kept(builder: Any, array: Any, offset: Any, block: Any, keep: Any) -> Any:
    """Store the lanes that `keep` names, in order, and return the offset after them. It may spoil 8 words."""
    if _has("avx512f"):
        chosen = builder.bitcast(builder.trunc(keep, I8), ir.VectorType(I1, 8))
        packed = _call(builder, "llvm.x86.avx512.mask.compress.v8i64", BLOCK, block, block, chosen)
        builder.store(packed, _pointer(builder, array, offset, BLOCK), align=1)
        return builder.add(offset, builder.ctpop(keep))
    width = 4 if _has("avx2") else 1
    for lane in range(0, 8, width):
        chosen = builder.and_(builder.lshr(keep, I64(lane)), I64(2**width - 1))
        part = builder.shuffle_vector(block, block, ir.VectorType(I32, width)([*range(lane, lane + width)]))
        if width > 1:
            order = builder.load(builder.gep(_shuffles(builder.module), [I64(0), chosen]))
            part = _call(builder, "llvm.x86.avx2.permd", order.type, builder.bitcast(part, order.type), order)
        builder.store(part, _pointer(builder, array, offset, part.type), align=1)
        offset = builder.add(offset, builder.ctpop(chosen))
    return offset
