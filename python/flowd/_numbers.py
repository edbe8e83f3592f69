"""Python's numbers on their way to flowd and back, with no digit lost."""
import math
from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Integral, Rational
from typing import Any

from ._protocol import Array

# An int, a float, a Decimal, a Fraction or one of NumPy's scalars.
Number = Any

# Every whole number below this is a float.
WHOLE_FLOATS = 2**53


class Unit:
    """How numbers that are added to each other are sent, and the type in which their sums come back.

    That is float if any is a float, and else Fraction, Decimal or int. Fractions are sent over one denominator.
    """

    def __init__(self, *columns: Sequence[Number]) -> None:
        others = {t for t in set(map(type, chain(*columns))) if not issubclass(t, Integral)}
        self.denominator = 1
        self.type: type = float
        if not others:
            self.type = int
        elif others == {Decimal}:
            self.type = Decimal
        elif all(t is Decimal or issubclass(t, Rational) for t in others):
            self.type = Fraction
            self.denominator = math.lcm(*(Fraction(value).denominator for value in chain(*columns)))

    def encode(self, values: Sequence[Number]) -> Array:
        if self.type is Fraction:
            values = [int(Fraction(value) * self.denominator) for value in values]
        with suppress(TypeError, OverflowError):
            return Array("int64", array("q", values))
        if all(isinstance(value, float) or isinstance(value, int) and abs(value) < WHOLE_FLOATS for value in values):
            return Array("float64", array("d", values))
        return as_text(map(exact, values))

    def decode(self, value: Number) -> Number:
        return Fraction(value) / self.denominator if self.type is Fraction else self.type(value)


def builtin(values: list[Number]) -> list[Number]:
    """Turns NumPy's scalars into Python's, whose arithmetic does not wrap round, and pandas' NA into NaN."""
    kinds = set(map(type, values))
    if gap := next((kind for kind in kinds if kind.__name__ == "NAType"), None):
        values = [math.nan if type(value) is gap else value for value in values]
    if not any(hasattr(kind, "item") for kind in kinds):
        return values
    return [value.item() if hasattr(value, "item") else value for value in values]


def gaps(values: Sequence[Number]) -> list[int]:
    """Returns where there is NaN, which pandas puts in an empty cell."""
    return [i for i, value in enumerate(values) if value != value]


def as_text(values: Iterable[Decimal]) -> Array:
    return Array("text", f"[{','.join(map(str, values))}]".encode())


def exact(value: Number) -> Decimal:
    """Returns a number as flowd takes it. A float stands for the shortest decimal that rounds to it."""
    if isinstance(value, Decimal):
        return value
    if isinstance(value, Integral):
        return Decimal(int(value))
    if isinstance(value, (str, bytes)):
        raise TypeError(f"{value!r} is not a number")
    if type(value).__name__ in ("float16", "float32"):  # By way of its digits, 0.1 stays 0.1.
        return Decimal(str(value))
    return Decimal(repr(float(value)))
