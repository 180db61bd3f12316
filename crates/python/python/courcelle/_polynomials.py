"""Laurent polynomials, and those of graphs."""

from __future__ import annotations

import importlib
import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, get_args

from . import _inputs
from ._ask import Asked, Posed
from ._errors import InputError
from ._executors import DEFAULT_SLICES, Executor
from ._options import Keywords, Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Name = Literal["tutte", "chromatic", "flow", "reliability"]


@dataclass(frozen=True)
class Polynomial:
    """A Laurent polynomial with rational coefficients. Calling it puts in values for its variables.

    `sympy.sympify` takes it, and so do Sage's polynomial rings.
    """

    variables: tuple[str, ...]
    terms: dict[tuple[int, ...], int | Fraction] = field(hash=False)
    """The coefficients that are not zero, by their exponents of the variables."""
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text

    def __call__(self, *values: Any) -> Any:
        return sum(self._terms_at(values))

    def _terms_at(self, values: Any) -> list[Any]:
        if len(values) != len(self.variables):
            raise InputError(f"expected a value for each of {', '.join(self.variables)}")

        def power(value: Any, exponent: int) -> Any:
            is_fraction = exponent < 0 and isinstance(value, int)
            return (Fraction(value) if is_fraction else value) ** exponent

        return [
            math.prod(map(power, values, exponents), start=coefficient)
            for exponents, coefficient in self.terms.items()
        ]

    def to_sympy(self) -> Any:
        """An expression in plain symbols with the variables' names."""
        sympy = importlib.import_module("sympy")
        return sympy.Add(*self._terms_at([sympy.Symbol(name) for name in self.variables]))

    def to_sage(self) -> Any:
        """An element of a polynomial ring over the rationals, or a Laurent one if it needs that."""
        rationals = importlib.import_module("sage.rings.rational_field").QQ
        module, name = "polynomial_ring_constructor", "PolynomialRing"
        if any(exponent < 0 for exponents in self.terms for exponent in exponents):
            module, name = "laurent_polynomial_ring", "LaurentPolynomialRing"
        rings = importlib.import_module(f"sage.rings.polynomial.{module}")
        terms = {
            exponents if len(exponents) > 1 else exponents[0]: rationals(str(coefficient))
            for exponents, coefficient in self.terms.items()
        }
        return getattr(rings, name)(rationals, list(self.variables))(terms)

    _sympy_ = to_sympy
    _sage_ = to_sage

    def _polynomial_(self, ring: Any) -> Any:
        return ring(self.to_sage())


def from_native(found: tuple[list[str], list[tuple[Fraction, list[int]]], str]) -> Polynomial:
    variables, terms, text = found
    plain = {tuple(own): each.numerator if each.denominator == 1 else each for each, own in terms}
    return Polynomial(tuple(variables), plain, text)


def polynomial(
    name: Name,
    graph: object,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Polynomial:
    """The Tutte, chromatic, flow or reliability polynomial of a graph or multigraph.

    With an `executor`, its points and primes are shared among `slices` tasks.

    >>> polynomial("tutte", [(0, 1), (1, 2), (2, 0)])
    x^2 + x + y
    """
    if name not in get_args(Name):
        raise InputError(f"`{name}` is not a polynomial: expected {', '.join(get_args(Name))}")
    keywords = Keywords(**options)
    posed = Posed(name, _inputs.data(graph, keywords, is_graph=True), keywords)
    return from_native(posed.ask_in_shares(Asked("own_polynomial"), executor, slices))
