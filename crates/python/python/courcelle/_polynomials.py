"""Laurent polynomials, and those of graphs and links."""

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
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

Name = Literal["tutte", "chromatic", "flow", "reliability", "jones"]


@dataclass(frozen=True)
class Polynomial:
    """A Laurent polynomial with rational coefficients. Calling it puts in values for its variables.

    `sympy.sympify` takes it, and so do Sage's polynomial rings.
    """

    variables: tuple[str, ...]
    terms: dict[tuple[int | Fraction, ...], int | Fraction] = field(hash=False)
    """The coefficients that are not zero, by their exponents, which for a link may be halves."""
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text

    def __call__(self, *values: Any) -> Any:
        return sum(self._terms_at(values))

    def _terms_at(self, values: Any) -> list[Any]:
        if len(values) != len(self.variables):
            raise InputError(f"expected a value for each of {', '.join(self.variables)}")

        def power(value: Any, exponent: int | Fraction) -> Any:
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
        if any(isinstance(each, Fraction) for exponents in self.terms for each in exponents):
            raise InputError("no polynomial ring has halves as exponents: use to_sympy()")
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


def from_native(found: tuple[list[str], list[tuple[Fraction, list[int]]], str, bool]) -> Polynomial:
    variables, terms, text, has_halves = found

    def exponents(own: list[int]) -> tuple[int | Fraction, ...]:
        return tuple(Fraction(each, 2) for each in own) if has_halves else tuple(own)

    plain = {exponents(own): int(each) if each.denominator == 1 else each for each, own in terms}
    return Polynomial(tuple(variables), plain, text)


def jones(
    link: object,
    colour: int = 2,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Polynomial:
    """The Jones polynomial of a knot or a link, in the representation of dimension `colour`.

    With an `executor`, its points and primes are shared among `slices` tasks.

    >>> jones([(1, 5, 2, 4), (3, 1, 4, 6), (5, 3, 6, 2)])
    -t^4 + t^3 + t
    """
    posed = states_of_link(link, colour, options)
    return from_native(posed.ask_in_shares(Asked("own_polynomial"), executor, slices))


def states_of_link(link: object, colour: int, options: Options) -> Posed:
    keywords = Keywords(**options)
    data = _inputs.data(link, keywords, "link")
    return Posed("jones", data, keywords, colour=natural("the colour", colour, 1))


def polynomial(
    name: Name,
    graph: object,
    *,
    colour: int | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Polynomial:
    """The Tutte, chromatic, flow or reliability polynomial of a graph or multigraph.

    The name `"jones"` takes a link and a `colour`, as `jones` does.
    With an `executor`, its points and primes are shared among `slices` tasks.

    >>> polynomial("tutte", [(0, 1), (1, 2), (2, 0)])
    x^2 + x + y
    """
    if name not in get_args(Name):
        raise InputError(f"`{name}` is not a polynomial: expected {', '.join(get_args(Name))}")
    if name == "jones":
        colour = 2 if colour is None else colour
        return jones(graph, colour, executor=executor, slices=slices, **options)
    if colour is not None:
        raise InputError("a colour is for jones")
    keywords = Keywords(**options)
    posed = Posed(name, _inputs.data(graph, keywords, "graph"), keywords)
    return from_native(posed.ask_in_shares(Asked("own_polynomial"), executor, slices))
