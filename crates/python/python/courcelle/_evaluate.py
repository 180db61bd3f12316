"""The sum over all solutions: exactly, in floats, or as a polynomial."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _weights
from ._ask import Asked
from ._documents import TreeDecomposition
from ._errors import InputError, LimitError
from ._executors import DEFAULT_SLICES, Executor
from ._formulas import Formula, PosedFormula
from ._given import Given
from ._numbers import is_symbolic, number, text
from ._options import Options, natural
from ._polynomials import from_native

if TYPE_CHECKING:
    from typing_extensions import Unpack


def evaluate(
    formula: Formula,
    subject: object,
    weights: _weights.Weights,
    mode: Literal["sum", "product"],
    *,
    modulus: int | None = None,
    float: bool = False,
    variables: Iterable[object] | str | None = None,
    where: object = None,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Any:
    """The sum, over all solutions, of the sum or the product of their weights.

    `weights` maps a free set or element, a label such as `"c=2"`, a weighed table, or the name in a
    `weigh` item, either to one weight for all or to a dictionary by element, where the key `...`
    sets the default. That is otherwise 0 for sums and 1 for products. A weight is a number, a SymPy
    expression, or a text such as `"1-p"` or `"exp(-0.3*J)"`, whose words are attributes.

    The arithmetic is exact, and the result is rounded once if a weight is a float or a complex
    number. With a prime `modulus` below 2⁶⁴, the result is an `int` modulo that.

    With `float`, or if a SymPy weight is irrational, the result is within 1e-9·max(1, |value|).
    A real one that is past the range of a float is a `Decimal`.

    With `variables`, which default to the weights' SymPy symbols, the result is a `Polynomial`.
    `where` makes the one variable a root of a polynomial, by which the result is reduced.

    >>> evaluate("independent-set", [("a", "b")], {"I": {"a": Fraction(1, 2)}}, "product")
    Fraction(5, 2)
    >>> evaluate("independent-set", [("a", "b"), ("b", "c")], {"I": "x"}, "product", variables="x")
    x^2 + 3*x + 1
    """
    if mode not in ("sum", "product"):
        raise InputError(f"`{mode}` is not a mode: expected sum or product")
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    prime = None if modulus is None else natural("the modulus", modulus, 2, bits=64)
    names = _names(variables, [*_weights.values(weights), where])
    if float and (names or prime is not None or executor is not None):
        raise InputError("float takes no variables, modulus or executor, which need exact sums")
    if names or where is not None:
        root_of = None if where is None else text(where)
        asked = Asked("evaluate_polynomial", mode=mode, modulus=prime)
        asked.variables, asked.root_of = names, root_of
        sharing = executor if mode == "product" else None
        return from_native(posed.posed.ask_in_shares(asked, sharing, slices))
    is_local = prime is None and executor is None
    if float or (is_local and any(map(_is_irrational, _weights.values(weights)))):
        return _rounded(*posed.ask(Asked("evaluate_in_floats", mode=mode)))
    totals = posed.posed.ask_in_slices(
        Asked("evaluate", mode=mode, modulus=prime), executor, slices
    )
    if prime is not None:
        return int(sum(totals)) % prime
    real, imaginary = (sum(parts, Fraction()) for parts in zip(*totals, strict=True))
    return number(real, imaginary, posed.inexact)


def _names(variables: Iterable[object] | str | None, expressions: list[object]) -> list[str]:
    if variables is None:
        return _weights.symbols(expressions)
    if isinstance(variables, Iterable) and not isinstance(variables, str):
        return [str(each) for each in variables]
    return str(variables).replace(",", " ").split()


def _is_irrational(weight: Any) -> bool:
    return is_symbolic(weight) and not all(part.is_Number for part in weight.as_real_imag())


def _rounded(real: str, imaginary: str | None) -> float | complex | Decimal:
    parts = [Decimal(real), Decimal(imaginary or 0)]
    size = max(part.copy_abs() for part in parts)
    if not size or sys.float_info.min <= float(size) < math.inf:
        return float(real) if imaginary is None else complex(float(real), float(imaginary))
    if parts[1]:
        raise LimitError(f"the value is past the range of a complex number: {real}, {imaginary}i")
    return parts[0]
