"""Processor instructions that numba does not expose, written as portable LLVM."""

from typing import Any

from llvmlite import ir
from numba import extending, types

intrinsic: Any = extending.intrinsic  # Callers do not pass the first argument.
LANES = 16
NARROW_LANES = 32
VECTOR = 4  # the words that are added at once
LINE = 8  # the words in a line of the cache
_WORD = ir.IntType(64)
_INT = ir.IntType(32)
_BYTE = ir.IntType(8)
_POINTER = _BYTE.as_pointer()


def _data(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    return context.make_array(array_type)(context, builder, array).data


@intrinsic
def keep_loops_plain(typing: Any) -> Any:
    """Ask LLVM not to unroll the loops of the calling function."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.void(), generate


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Return the position of the lowest set bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.uint64(types.int64), generate


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    """Return the number of set bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


@intrinsic
def float_bits(typing: Any, number: Any) -> Any:
    """Return the bits of a float32. Those of positive numbers rise with them."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], _INT), _WORD)

    return types.int64(types.float32), generate


def _instruction(name: str) -> tuple[Any, Any]:
    """Return the signature and the generator of one LLVM instruction on two words."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, name)(*args)

    return types.int64(types.int64, types.int64), generate


@intrinsic
def shift_down(typing: Any, word: Any, bits: Any) -> Any:
    """Shift right, filling with zeros whatever the sign."""
    return _instruction("lshr")


@intrinsic
def wrap_add(typing: Any, a: Any, b: Any) -> Any:
    """Add modulo 2**64. numba's own ``+`` lets LLVM assume that no sum overflows."""
    return _instruction("add")


@intrinsic
def wrap_mul(typing: Any, a: Any, b: Any) -> Any:
    """Multiply modulo 2**64."""
    return _instruction("mul")


@intrinsic
def times(typing: Any, a: Any, b: Any) -> Any:
    """Multiply two counts. A negative count means "too large", going in and coming out."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        product = builder.umul_with_overflow(*args)
        overflowed = builder.extract_value(product, 1)
        return builder.select(overflowed, _WORD(-1), builder.extract_value(product, 0))

    return types.int64(types.int64, types.int64), generate


@intrinsic
def scale(typing: Any, word: Any, bound: Any) -> Any:
    """Map a uniform word to a uniform integer in ``range(bound)``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(builder.zext(args[0], wide), builder.zext(args[1], wide))
        return builder.trunc(builder.lshr(product, wide(64)), _WORD)

    return types.int64(types.int64, types.int64), generate


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start loading the element at a flat index of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.gep(_data(context, builder, array, args[0]), [args[1]])
        kind = ir.FunctionType(ir.VoidType(), [_POINTER, _INT, _INT, _INT])
        fetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(fetch, [builder.bitcast(address, _POINTER), *map(_INT, (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@intrinsic
def clear(typing: Any, array: Any, size: Any) -> Any:
    """Set the first so many elements of a contiguous array to 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        size_in_bytes = builder.mul(args[1], _WORD(array.dtype.bitwidth // 8))
        start = builder.bitcast(_data(context, builder, array, args[0]), _POINTER)
        fill = builder.module.declare_intrinsic("llvm.memset", [_POINTER, _WORD])
        builder.call(fill, [start, _BYTE(0), size_in_bytes, ir.IntType(1)(0)])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@intrinsic
def add_vector(typing: Any, sums: Any, at: Any, halves: Any, first: Any) -> Any:
    """Add `VECTOR` unsigned half words to as many sums, from flat indices of contiguous arrays."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.VectorType(ir.IntType(sums.dtype.bitwidth), VECTOR)
        narrow = ir.VectorType(_INT, VECTOR)
        target = builder.gep(_data(context, builder, sums, args[0]), [args[1]])
        target = builder.bitcast(target, wide.as_pointer())
        source = builder.gep(_data(context, builder, halves, args[2]), [args[3]])
        added = builder.load(builder.bitcast(source, narrow.as_pointer()), align=4)
        total = builder.add(builder.load(target, align=4), builder.zext(added, wide))
        builder.store(total, target, align=4)
        return context.get_dummy_value()

    return types.void(sums, types.int64, halves, types.int64), generate


def _compare_lanes(operator: str, width: int, lanes: int) -> Any:
    """Return a generator of code that compares part of an array with one value.

    The arguments are the array, perhaps the index at which that part begins, and the value.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(width), lanes)
        data = _data(context, builder, signature.args[0], args[0])
        data = builder.gep(data, args[1:-1]) if len(args) > 2 else data
        loaded = builder.load(builder.bitcast(data, vector.as_pointer()), align=width // 8)
        first = builder.insert_element(
            vector(None), builder.trunc(args[-1], vector.element), _INT(0)
        )
        repeated = builder.shuffle_vector(first, first, ir.VectorType(_INT, lanes)(None))
        bits = builder.bitcast(builder.icmp_signed(operator, loaded, repeated), ir.IntType(lanes))
        return builder.zext(bits, _WORD)

    return generate


@intrinsic
def lanes_below(typing: Any, array: Any, value: Any) -> Any:
    """Return a bit for each of the first `LANES` words of an array that is less than `value`."""
    return types.int64(array, types.int64), _compare_lanes("<", 64, LANES)


@intrinsic
def lanes_equal(typing: Any, array: Any, first: Any, value: Any) -> Any:
    """Return a bit for each of `NARROW_LANES` half words from index `first` that equals `value`."""
    return types.int64(array, types.int64, types.int64), _compare_lanes("==", 32, NARROW_LANES)


@intrinsic
def words_equal(typing: Any, array: Any, first: Any, value: Any) -> Any:
    """Return a bit for each of the `LINE` words from index `first` that equals `value`."""
    return types.int64(array, types.int64, types.int64), _compare_lanes("==", 64, LINE)
