"""From Python's numbers to exact text, and from exact totals back."""

from __future__ import annotations

import numbers
import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from ._errors import LimitError
from ._shapes import comes_from, is_truth_value

Number = int | Fraction | float | complex


def inexact_type(values: Iterable[object]) -> type | None:
    """The type that arithmetic on these values would give, unless it is exact."""
    inexact = [
        isinstance(value, numbers.Real)
        for value in values
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Rational)
    ]
    return (float if all(inexact) else complex) if inexact else None


def is_symbolic(value: object) -> bool:
    """Whether it is an expression of SymPy's."""
    return comes_from("sympy", value) and hasattr(value, "free_symbols")


def _sympy_text(expression: Any) -> str:
    """SymPy prints nearly as a weight is written. A symbol may have the name of a constant."""
    if expression.is_Equality:
        return f"{_sympy_text(expression.lhs)} = {_sympy_text(expression.rhs)}"
    own = {str(symbol) for symbol in expression.free_symbols}
    constants = {"I": "i", "E": "exp(1)", "GoldenRatio": "((1+sqrt(5))/2)"}
    kept = {name: spelt for name, spelt in constants.items() if name not in own}
    written = re.sub(r"\w+", lambda word: kept.get(word[0], word[0]), str(expression.as_expr()))
    # With parentheses it cannot be taken for the name of an attribute.
    return f"({written})"


def text(value: object) -> str:
    """A float counts as the decimal that it prints as, like one in a file."""
    if type(value) in (int, str):
        return str(value)
    if is_symbolic(value) and not isinstance(value, numbers.Number):
        return _sympy_text(value)
    if inexact := inexact_type([value]):
        # Widening one of NumPy's short floats would give it digits that it does not print.
        return repr(inexact(str(value) if comes_from("numpy", value) else value)).strip("()")
    return str(int(bool(value)) if is_truth_value(value) else value)


def number(real: Fraction, imaginary: Fraction, types: Collection[type | None]) -> Number:
    """An exact total, rounded if its terms had one of the inexact types."""
    try:
        if imaginary or complex in types:
            return complex(float(real), float(imaginary))
        if float in types:
            return float(real)
    except OverflowError:
        raise LimitError("the value is past the range of a float: use Fraction weights") from None
    return real.numerator if real.denominator == 1 else real
