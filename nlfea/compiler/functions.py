"""NumPy's functions for stand-ins. Those that laws need most are written out, so that they stay vectors."""

import math
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from nlfea.compiler.program import CURRENT
from nlfea.compiler.values import DOUBLE, INTEGER, NUMPY_FUNCTIONS, SINGLE, Value, alike, type_name

_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
# Past this, exp leaves the range of normal numbers.
_LARGEST_EXPONENT = 708.0
# Adding this puts a small whole number into the last bits of a double.
_TO_LAST_BITS = 2.0**_MANTISSA_BITS
_LONGEST_PRODUCT = 8


def _intrinsic(name: str, *numbers: Any) -> Value:
    values = alike(*numbers, least=SINGLE)
    first = values[0]
    function = f"@llvm.{name}.{f'v{first.lanes}' * (first.lanes > 1)}f{64 if first.kind == DOUBLE else 32}"
    CURRENT.get().declarations[f"declare {first.type} {function}({', '.join(value.type for value in values)})"] = None
    return first.like(f"call {first.type} {function}({', '.join(value.typed for value in values)})")


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    if not isinstance(condition, Value):
        return if_true if condition else if_false
    if_true, if_false = alike(if_true, if_false)
    lanes = max(condition.lanes, if_true.lanes)
    if_true, if_false = if_true.spread(lanes), if_false.spread(lanes)
    return if_true.like(f"select {condition.typed}, {if_true.typed}, {if_false.typed}")


def _same_bits(value: Value, kind: str) -> Value:
    return value.like(f"bitcast {value.typed} to {type_name(kind, value.lanes)}", kind)


def _polynomial(coefficients: Sequence[float], x: Any) -> Any:
    """From the constant up. Estrin's scheme has shorter chains than Horner's."""
    if len(coefficients) == 1:
        return coefficients[0]
    pairs = [low + high * x for low, high in zip(coefficients[::2], coefficients[1::2], strict=False)]
    return _polynomial([*pairs, *coefficients[2 * len(pairs) :]], x * x)


def _exp(x: Any) -> Any:
    bounded = np.clip(x, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    twos = np.rint(bounded * (1 / math.log(2)))
    series = _polynomial([1 / math.factorial(order) for order in range(12)], bounded - twos * math.log(2))
    exponent = _same_bits(twos + (_TO_LAST_BITS + _EXPONENT_BIAS), INTEGER) << _MANTISSA_BITS
    return series * _same_bits(exponent, DOUBLE)


def _log(x: Any) -> Any:
    # x = 2^n m, with m within a factor of root 2 from 1.
    twos = (_same_bits(x * math.sqrt(2), INTEGER) >> _MANTISSA_BITS) - _EXPONENT_BIAS
    mantissa = _same_bits(_same_bits(x, INTEGER) - (twos << _MANTISSA_BITS), DOUBLE)
    ratio = (mantissa - 1) / (mantissa + 1)
    found = twos * math.log(2) + ratio * _polynomial([2 / (2 * order + 1) for order in range(10)], ratio * ratio)
    return np.where(x > 0, np.where(x < math.inf, found, x), np.where(x == 0, -math.inf, math.nan))


def _arctan(x: Any) -> Any:
    # Halving the angle three times leaves a tangent below 0.2, where the series is short.
    tangent = np.clip(x, -1e100, 1e100)
    for _ in range(3):
        tangent = tangent / (1 + np.sqrt(1 + tangent * tangent))
    return 8 * tangent * _polynomial([(-1) ** order / (2 * order + 1) for order in range(10)], tangent * tangent)


def _power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, Value) and exponent % 1 == 0 and abs(exponent) <= _LONGEST_PRODUCT:
        product = reduce(lambda done, _: done * base, range(abs(int(exponent))), 1.0)
        return product if exponent >= 0 else 1 / product
    size = np.exp(exponent * np.log(abs(base)))
    is_whole, is_even = np.rint(exponent) == exponent, 2 * np.rint(exponent / 2) == exponent
    signed = np.where(base < 0, np.where(is_even, size, np.where(is_whole, -size, math.nan)), size)
    return np.where(base == 0, np.where(exponent > 0, 0.0, np.where(exponent == 0, 1.0, math.inf)), signed)


def _operator(name: str, first: Any, second: Any) -> Any:
    """For a NumPy number on the left of an operator."""
    first, second = alike(first, second)
    return getattr(first, f"__{name}__")(second)


_OPERATORS = {
    np.add: "add", np.subtract: "sub", np.multiply: "mul", np.divide: "truediv",
    np.less: "lt", np.less_equal: "le", np.greater: "gt", np.greater_equal: "ge", np.equal: "eq", np.not_equal: "ne",
    np.bitwise_and: "and", np.bitwise_or: "or", np.logical_and: "and", np.logical_or: "or",
}  # fmt: skip
_INTRINSICS = {
    np.sqrt: "sqrt", np.absolute: "fabs", np.copysign: "copysign", np.rint: "rint", np.floor: "floor",
    np.sin: "sin", np.cos: "cos", np.tan: "tan", np.tanh: "tanh",
}  # fmt: skip

NUMPY_FUNCTIONS.update({function: partial(_operator, name) for function, name in _OPERATORS.items()})
NUMPY_FUNCTIONS.update({function: partial(_intrinsic, name) for function, name in _INTRINSICS.items()})
NUMPY_FUNCTIONS.update({
    np.where: _where,
    np.exp: _exp,
    np.log: _log,
    np.arctan: _arctan,
    np.power: _power,
    np.square: lambda x: x * x,
    np.logical_not: lambda x: ~x,
    np.sign: lambda x: _where(x == 0, 0.0, np.copysign(1.0, x)),
    np.hypot: lambda x, y: np.sqrt(x * x + y * y),
    # In this order, a NaN in the first argument comes through.
    np.minimum: lambda x, limit: _where(limit < x, limit, x),
    np.maximum: lambda x, limit: _where(limit > x, limit, x),
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
})  # fmt: skip


def any_lane(mask: Value) -> Value:
    if mask.lanes == 1:
        return mask
    program = CURRENT.get()
    bits = program.assign(f"bitcast {mask.typed} to i{mask.lanes}")
    return Value(program.assign(f"icmp ne i{mask.lanes} {bits}, 0"), mask.kind)


def lanes_of(vector: Value) -> list[Value]:
    program = CURRENT.get()
    return [Value(program.assign(f"extractelement {vector.typed}, i32 {n}"), vector.kind) for n in range(vector.lanes)]


def lane_sums(vectors: Sequence[Value]) -> Value:
    """As many vectors as lanes become one, which holds the sum of each."""
    while len(vectors) > 1:
        vectors = [
            _picked(first, second, 0) + _picked(first, second, 1)
            for first, second in zip(vectors[::2], vectors[1::2], strict=True)
        ]
    return vectors[0]


def _picked(first: Value, second: Value, start: int) -> Value:
    """Every other lane of two vectors in a row."""
    lanes = ", ".join(f"i32 {lane}" for lane in range(start, 2 * first.lanes, 2))
    return first.like(f"shufflevector {first.typed}, {second.typed}, <{first.lanes} x i32> <{lanes}>")


def multiply_add(first: Any, second: Any, addend: Any) -> Value:
    """In the order written, where LLVM would otherwise regroup a long sum and run out of registers."""
    return _intrinsic("fmuladd", first, second, addend)
