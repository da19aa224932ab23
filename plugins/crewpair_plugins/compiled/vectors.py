"""Sixteen single-precision numbers that a kernel holds in a register, and works on at once.

numba would otherwise do them one by one, through memory. Each function here is for kernels alone.
Where one takes a vector, a number will do, and stands for sixteen copies of itself.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

# A vector is a square of numbers, row after row.
SIDE = 4
LANES = SIDE * SIDE
# Sixteen times the most that one operation's rounding can add, as a share of its result.
SHADE = 2.0**-20

Vectors = NDArray[np.float32]
_WORD, _REGISTER = ir.IntType(32), ir.VectorType(ir.FloatType(), LANES)
_TABLE = types.Array(types.float32, 2, "C")


class _Vector(types.Type):
    pass


@register_model(_Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _REGISTER)


_VECTOR = _Vector("vector")


def empty_vectors(count: int) -> Vectors:
    """A table with a vector in each row, and each in one line of the processor's cache."""
    room = np.empty((count + 1) * LANES, np.float32)
    first = -room.__array_interface__["data"][0] // room.itemsize % LANES
    return room[first : first + count * LANES].reshape(count, LANES)


def _address(context: Any, builder: Any, table: Any, row: Any) -> Any:
    fields = context.make_array(_TABLE)(context, builder, table)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(fields.shape, 0))
    return builder.gep(builder.bitcast(fields.data, _REGISTER.as_pointer()), [row])


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_WORD, LANES)(lanes))


def _extreme(builder: Any, comparison: str, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, one, other), one, other)


def _operation(build: Callable[..., Any], result: Any, *kinds: Any) -> Any:
    """The signature and code generator for an operation on vectors or numbers."""
    kinds = tuple(kind if kind == _VECTOR else types.float32 for kind in kinds)

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        def spread(value: Any) -> Any:
            first = builder.insert_element(_REGISTER(None), value, _WORD(0))
            return _shuffled(builder, first, [0] * LANES)

        return build(
            builder, *(each if each.type == _REGISTER else spread(each) for each in arguments)
        )

    return result(*kinds), generate


def _load(_: Any, table: Any, row: Any) -> Any:
    """`table[row]`. The row's number is not negative."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, *arguments), align=4)

    return _VECTOR(_TABLE, types.intp), generate


def _store(_: Any, table: Any, row: Any, vector: Any) -> Any:
    """`table[row] = vector`."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.void(_TABLE, types.intp, _VECTOR), generate


def _plus(_: Any, one: Any, other: Any) -> Any:
    return _operation(ir.IRBuilder.fadd, _VECTOR, one, other)


def _times(_: Any, one: Any, other: Any) -> Any:
    return _operation(ir.IRBuilder.fmul, _VECTOR, one, other)


def _lower(_: Any, one: Any, other: Any) -> Any:
    return _operation(lambda builder, *both: _extreme(builder, "<", *both), _VECTOR, one, other)


def _shaded(_: Any, vector: Any) -> Any:
    """A little less. A sum of a few shaded terms is no more than the true sum, however rounded."""

    def build(builder: Any, value: Any) -> Any:
        ends = (builder.fmul(value, _REGISTER([1 + each] * LANES)) for each in (SHADE, -SHADE))
        return _extreme(builder, "<", *ends)

    return _operation(build, _VECTOR, vector)


def _permuted(_: Any, vector: Any, lanes: Any) -> Any:
    """`vector[lanes]`."""

    def build(builder: Any, value: Any, sources: Any) -> Any:
        result, sources = value, builder.fptosi(sources, ir.VectorType(_WORD, LANES))
        for lane in map(_WORD, range(LANES)):
            source = builder.extract_element(value, builder.extract_element(sources, lane))
            result = builder.insert_element(result, source, lane)
        return result

    return _operation(build, _VECTOR, vector, lanes)


def _greatest_least(_: Any, vector: Any) -> Any:
    """Of the least numbers in each column of the square, the greatest."""

    def build(builder: Any, value: Any) -> Any:
        for comparison, distance in (("<", 2 * SIDE), ("<", SIDE), (">", 2), (">", 1)):
            partners = _shuffled(builder, value, [lane ^ distance for lane in range(LANES)])
            value = _extreme(builder, comparison, value, partners)
        return builder.extract_element(value, _WORD(0))

    return _operation(build, types.float32, vector)


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
plus: Any = intrinsic(_plus)
times: Any = intrinsic(_times)
lower: Any = intrinsic(_lower)
shaded: Any = intrinsic(_shaded)
permuted: Any = intrinsic(_permuted)
greatest_least: Any = intrinsic(_greatest_least)
