"""Numbers as experiments have them: from numpy and pandas, and as floats that stand for fractions."""

import math
import numbers
import operator
from fractions import Fraction
from typing import Any


def whole(value: Any) -> Any:
    """An `int` for any kind of whole number. A column of pandas with one gap has only floats."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return value
    if isinstance(value, numbers.Integral):
        return operator.index(value)
    return int(float(value)) if float(value).is_integer() else value


def is_gap(value: Any) -> bool:
    """Whether it is what pandas makes of `None`."""
    return isinstance(value, float) and math.isnan(value) or type(value).__name__ == "NAType"


def epsilon_text(epsilon: object) -> str:
    """A float means the simplest fraction that rounds to it, or that it may be as the result of `1 - rate`."""
    if not isinstance(epsilon, float) or not 0 < epsilon < 1:
        return str(epsilon)
    # A rate is within 2^-53 of its fraction, and taking it from 1 leaves a multiple of that, off by half as much again.
    exact, unit = Fraction(epsilon), Fraction(1, 2**53)
    error = 3 * unit / 2 if exact % unit == 0 else Fraction(math.ulp(epsilon)) / 2
    simplest = _simplest(max(exact - error, exact / 2), exact + error)
    return str(epsilon) if Fraction(str(epsilon)) == simplest else str(simplest)


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in an interval of positive numbers, by continued fractions."""
    if math.ceil(low) <= high:
        return Fraction(math.ceil(low))
    floor = math.floor(low)
    return floor + 1 / _simplest(1 / (high - floor), 1 / (low - floor))
