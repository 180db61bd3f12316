"""Turaev-Viro invariants, taut angle structures and Morse matchings."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast, overload

from . import _inputs, _native
from ._ask import Asked, Posed
from ._errors import InputError, LimitError
from ._executors import DEFAULT_SLICES, Executor
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Value = TypeVar("_Value")


def posed(topic: str, t: object, options: Options) -> Posed:
    """An application on one input. Only Morse matchings need no gluings."""
    keywords = Keywords(**options)
    if topic == "morse":
        return Posed(topic, _inputs.data(t, keywords, "triangulation"), keywords)
    return Posed(topic, _inputs.triangulation(t, keywords), keywords)


def colourings(t: object, r: int, root: int, options: Options) -> Posed:
    """A Turaev-Viro invariant of one input."""
    invariant = posed("turaev-viro", _inputs.filled(t), options)
    invariant.r, invariant.root = natural("r", r, 3), natural("the root", root)
    return invariant


def exact_sum(
    invariant: Posed, executor: Executor | None, slices: int
) -> tuple[int, list[Fraction]]:
    """The order of q, and the coefficients."""
    parts = invariant.ask_in_slices(Asked("polynomial"), executor, slices)
    orders, terms = zip(*parts, strict=True)
    return orders[0], [sum(column, Fraction()) for column in zip(*terms, strict=True)]


def _value(
    invariant: Posed, executor: Executor | None, slices: int
) -> tuple[float, float | None, str]:
    """The nearest float, which may be infinite, the growth rate, and the value in decimals."""
    if executor is None:
        return cast("tuple[float, float | None, str]", invariant.ask(Asked("invariant")))
    # Slices may cancel each other far beyond double precision, so they are added exactly.
    return _native.value_at_root(
        *exact_sum(invariant, executor, slices), invariant.r, invariant.root
    )


def _orders(rs: Iterable[int], root: int) -> list[int]:
    """A range skips each r that the root does not suit."""
    orders = [natural("r", r, 3) for r in rs]
    if isinstance(rs, range):
        return [r for r in orders if math.gcd(r, root) == 1 and root < 2 * r]
    return orders


@overload
def turaev_viro(
    t: object,
    r: int,
    root: int = 1,
    exact: Literal[False] = False,
    *,
    decimal: Literal[False] = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float: ...
@overload
def turaev_viro(
    t: object,
    r: int,
    root: int = 1,
    exact: Literal[False] = False,
    *,
    decimal: Literal[True],
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Decimal: ...
@overload
def turaev_viro(
    t: object,
    r: int,
    root: int = 1,
    *,
    exact: Literal[True],
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> list[Fraction]: ...
@overload
def turaev_viro(
    t: object,
    r: int,
    root: int = 1,
    exact: bool = False,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | list[Fraction]: ...
@overload
def turaev_viro(
    t: object,
    r: Iterable[int],
    root: int = 1,
    exact: bool = False,
    *,
    decimal: bool = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> dict[int, Any]: ...
def turaev_viro(
    t: object,
    r: int | Iterable[int],
    root: int = 1,
    exact: bool = False,
    *,
    decimal: bool = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | Decimal | list[Fraction] | dict[int, Any]:
    """The Turaev-Viro invariant of a triangulated 3-manifold at q = exp(iπ·root/r).

    It is a float within 1e-9·max(1, |value|). With `decimal` it is a `Decimal` of the same
    accuracy, which may be past a float's range. With `exact` it is the coefficients of 1, q, q², …,
    reduced modulo the cyclotomic polynomial. A SnapPy manifold's Dehn fillings are carried out.
    With an `executor`, the sum is spread over about `slices` tasks.

    For a list or a range of r, it is a dictionary by r. A range skips each r that `root` does not
    suit.

    >>> round(turaev_viro("cPcbbbiht", 5, root=2), 9)
    3.618033989
    >>> list(turaev_viro("cPcbbbiht", range(5, 10), root=2))
    [5, 7, 9]
    """
    return _for_each(
        t, r, root, options, lambda own: _in_form(own, exact, decimal, executor, slices)
    )


def _for_each(
    t: object, r: int | Iterable[int], root: int, options: Options, ask: Callable[[Posed], _Value]
) -> _Value | dict[int, _Value]:
    if isinstance(r, int | str) or not isinstance(r, Iterable) or getattr(r, "ndim", 1) == 0:
        return ask(colourings(t, cast("int", r), root, options))
    first = colourings(t, 3, root, options)
    return {own: ask(replace(first, r=own)) for own in _orders(r, first.root)}


def _in_form(
    invariant: Posed, exact: bool, decimal: bool, executor: Executor | None, slices: int
) -> float | Decimal | list[Fraction]:
    if exact:
        return exact_sum(invariant, executor, slices)[1]
    value, _, decimals = _value(invariant, executor, slices)
    if decimal:
        return Decimal(decimals)
    if math.isinf(value):
        raise LimitError("the value is past the range of a float: use decimal=True or growth_rate")
    return value


@overload
def growth_rate(
    t: object,
    r: int,
    root: int = 1,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | None: ...
@overload
def growth_rate(
    t: object,
    r: Iterable[int],
    root: int = 1,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> dict[int, float | None]: ...
def growth_rate(
    t: object,
    r: int | Iterable[int],
    root: int = 1,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | None | dict[int, float | None]:
    """2π·log(TV)/(r − 2), or `None` unless the invariant is positive.

    The volume conjecture is about `root=2` and odd `r`. That may be a list, as for `turaev_viro`.
    """
    return _for_each(t, r, root, options, lambda own: _value(own, executor, slices)[1])


def taut(t: object, **options: Unpack[Options]) -> list[int] | None:
    """A taut angle structure, or `None` if there is none.

    Each tetrahedron gets 0, 1 or 2, for the angle π at its edges 01 and 23, 02 and 13, or 03
    and 12. Tetrahedra and their vertices keep the caller's numbering.
    """
    return cast("list[int] | None", posed("taut", t, options).ask(Asked("check")))


def count_taut(t: object, **options: Unpack[Options]) -> int:
    """The number of taut angle structures."""
    return int(posed("taut", t, options).ask(Asked("count")))


def taut_structures(t: object, **options: Unpack[Options]) -> Iterator[list[int]]:
    """Every taut angle structure once, lazily, in the form that `taut` gives."""
    return cast("Iterator[list[int]]", posed("taut", t, options).ask(Asked("list")))


def sample_taut(
    t: object, n: int = 1, *, seed: int = 0, **options: Unpack[Options]
) -> list[list[int]]:
    """`n` independent taut angle structures, exactly uniform; an `InputError` if there is none."""
    return list(posed("taut", t, options).ask(Asked.samples(n, seed)))


def taut_marginals(t: object, **options: Unpack[Options]) -> list[list[int]]:
    """For each tetrahedron, how many taut angle structures give it 0, 1 and 2.

    >>> taut_marginals("cPcbbbiht")
    [[1, 1, 1], [1, 1, 1]]
    """
    _, sets = posed("taut", t, options).ask(Asked("marginals"))
    return [[int(real) for real, _ in own] for own in _by_tetrahedron(sets)]


def taut_probabilities(t: object, **options: Unpack[Options]) -> list[list[float]]:
    """The `taut_marginals` over the number of structures, which is faster on a large input."""
    return _by_tetrahedron(posed("taut", t, options).ask(Asked("probabilities")))


def _by_tetrahedron(sets: list[tuple[str, list[tuple[str, None, _Value]]]]) -> list[list[_Value]]:
    columns = (entries for _, entries in sets)
    return [[value for _, _, value in own] for own in zip(*columns, strict=True)]


def census_string(t: object, angles: Iterable[int], **options: Unpack[Options]) -> str:
    """A structure in the form that `taut` gives, as the veering census writes it.

    >>> census_string("cPcbbbiht", [1, 2])
    'cPcbbbiht_12'
    """
    triangulation, digits = _inputs.triangulation(t, Keywords(**options)), list(angles)
    if len(digits) != triangulation.size or any(digit not in (0, 1, 2) for digit in digits):
        raise InputError(f"each of the {triangulation.size} tetrahedra needs 0, 1 or 2")
    return _native.census_string(triangulation, digits)


@dataclass(frozen=True)
class MorseMatching:
    """A Morse matching. Faces are named as `3(02)`, or in a complex without gluings as `1-2-4`."""

    vector: list[int]
    """The number of critical faces of each dimension."""
    critical: list[str]
    """The faces in no pair."""
    pairs: list[tuple[str, str]]
    """Each matched facet with the face above it."""
    lower_bound: int
    """No matching has fewer critical faces."""
    optimal: bool
    """Whether that bound is met. If not, a limit stopped the search, or there was none."""


def morse(t: object, **options: Unpack[Options]) -> MorseMatching:
    """A Morse matching with the fewest critical faces, in any dimension.

    The search goes on until `timeout`, or without one for a bounded effort. If its bounds have not
    met by then, this warns and returns the best matching found, with `optimal` false.

    >>> len(morse("cPcbbbiht").critical)
    5
    """
    (vector, critical, pairs), bound, cause = posed("morse", t, options).ask(Asked("optimise"))
    if cause is not None:
        warnings.warn(f"the matching is not proved optimal: {cause}", RuntimeWarning, stacklevel=2)
    return MorseMatching(vector, critical, pairs, bound, optimal=cause is None)


def sample_morse(
    t: object, n: int = 1, *, seed: int = 0, optimal: bool = False, **options: Unpack[Options]
) -> list[MorseMatching]:
    """`n` independent Morse matchings, exactly uniform among all or among the `optimal` ones."""
    samples = posed("morse", t, options).ask(Asked.samples(n, seed, optimal))
    return [
        MorseMatching(vector, critical, pairs, len(critical) if optimal else 0, optimal)
        for vector, critical, pairs in samples
    ]


def count_morse(t: object, **options: Unpack[Options]) -> int:
    """The number of Morse matchings, the empty one included."""
    return int(posed("morse", t, options).ask(Asked("count")))
