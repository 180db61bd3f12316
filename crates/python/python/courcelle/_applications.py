"""Turaev-Viro invariants, taut angle structures and Morse matchings."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Literal, overload

from . import _inputs, _native
from ._errors import InputError, LimitError
from ._executors import DEFAULT_SLICES, Executor, ordered_map
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

_StateSum = tuple[_inputs.Triangulation, int, int, Keywords]


def _posed(t: object, options: Options) -> tuple[_inputs.Triangulation, Keywords]:
    keywords = Keywords(**options)
    return _inputs.triangulation(t, keywords), keywords


def _state_sum(t: object, r: int, root: int, options: Options) -> _StateSum:
    triangulation, keywords = _posed(_inputs.filled(t), options)
    return triangulation, natural("r", r, 3), natural("the root", root), keywords


def _exact_slice(posed: _StateSum, part: str) -> tuple[int, list[Fraction]]:
    return _native.turaev_viro_exact(*posed, part)


def _exact(posed: _StateSum, executor: Executor | None, slices: int) -> tuple[int, list[Fraction]]:
    if executor is None:
        return _exact_slice(posed, "")
    parts = _native.turaev_viro_slices(*posed, natural("slices", slices, 1))
    orders, terms = zip(*ordered_map(executor, partial(_exact_slice, posed), parts), strict=True)
    return orders[0], [sum(column, Fraction()) for column in zip(*terms, strict=True)]


def _value(
    posed: _StateSum, executor: Executor | None, slices: int
) -> tuple[float, float | None, str]:
    if executor is None:
        return _native.turaev_viro(*posed)
    # Slices may cancel each other far beyond double precision, so they are added exactly.
    return _native.value_at_root(*_exact(posed, executor, slices), posed[1], posed[2])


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
def turaev_viro(
    t: object,
    r: int,
    root: int = 1,
    exact: bool = False,
    *,
    decimal: bool = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | Decimal | list[Fraction]:
    """The Turaev-Viro invariant of a triangulated 3-manifold at q = exp(iπ·root/r).

    It is a float within 1e-9·max(1, |value|). With `decimal` it is a `Decimal` of the same
    accuracy, which may be past a float's range. With `exact` it is the coefficients of 1, q, q², …,
    reduced modulo the cyclotomic polynomial. A SnapPy manifold's Dehn fillings are carried out.
    With an `executor`, the sum is spread over about `slices` tasks.

    >>> round(turaev_viro("cPcbbbiht", 5, root=2), 9)
    3.618033989
    """
    posed = _state_sum(t, r, root, options)
    if exact:
        return _exact(posed, executor, slices)[1]
    value, _, decimals = _value(posed, executor, slices)
    if decimal:
        return Decimal(decimals)
    if math.isinf(value):
        raise LimitError("the value is past the range of a float: use decimal=True or growth_rate")
    return value


def growth_rate(
    t: object,
    r: int,
    root: int = 1,
    *,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> float | None:
    """2π·log(TV)/(r − 2), or `None` unless the invariant is positive.

    The volume conjecture is about `root=2` and odd `r`.
    """
    return _value(_state_sum(t, r, root, options), executor, slices)[1]


def taut(t: object, **options: Unpack[Options]) -> list[int] | None:
    """A taut angle structure, or `None` if there is none.

    Each tetrahedron gets 0, 1 or 2, for the angle π at its edges 01 and 23, 02 and 13, or 03
    and 12. Tetrahedra and their vertices keep the caller's numbering.
    """
    return _native.taut(*_posed(t, options))


def count_taut(t: object, **options: Unpack[Options]) -> int:
    """The number of taut angle structures."""
    return _native.count_taut(*_posed(t, options))


def taut_structures(t: object, **options: Unpack[Options]) -> Iterator[list[int]]:
    """Every taut angle structure once, lazily, in the form that `taut` gives."""
    return _native.taut_structures(*_posed(t, options))


def sample_taut(
    t: object, n: int = 1, *, seed: int = 0, **options: Unpack[Options]
) -> list[list[int]]:
    """`n` independent taut angle structures, exactly uniform; an `InputError` if there is none."""
    count, seed = natural("n", n), natural("the seed", seed, bits=64)
    return _native.sample_taut(*_posed(t, options), count, seed)


def taut_marginals(t: object, **options: Unpack[Options]) -> list[list[int]]:
    """For each tetrahedron, how many taut angle structures give it 0, 1 and 2.

    >>> taut_marginals("cPcbbbiht")
    [[1, 1, 1], [1, 1, 1]]
    """
    return _native.taut_marginals(*_posed(t, options))


def census_string(t: object, angles: Iterable[int], **options: Unpack[Options]) -> str:
    """A structure in the form that `taut` gives, as the veering census writes it.

    >>> census_string("cPcbbbiht", [1, 2])
    'cPcbbbiht_12'
    """
    triangulation, digits = _posed(t, options)[0], list(angles)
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
    keywords = Keywords(**options)
    fields = _native.morse(_inputs.data(t, keywords, is_graph=False), keywords)
    if (cause := fields.pop("stopped_by")) is not None:
        warnings.warn(f"the matching is not proved optimal: {cause}", RuntimeWarning, stacklevel=2)
    return MorseMatching(**fields, optimal=cause is None)


def sample_morse(
    t: object, n: int = 1, *, seed: int = 0, optimal: bool = False, **options: Unpack[Options]
) -> list[MorseMatching]:
    """`n` independent Morse matchings, exactly uniform among all or among the `optimal` ones."""
    keywords, count, seed = Keywords(**options), natural("n", n), natural("the seed", seed, bits=64)
    data = _inputs.data(t, keywords, is_graph=False)
    samples = _native.sample_morse(data, keywords, count, seed, optimal)
    for fields in samples:
        del fields["stopped_by"]
    return [MorseMatching(**fields, optimal=optimal) for fields in samples]


def count_morse(t: object, **options: Unpack[Options]) -> int:
    """The number of Morse matchings, the empty one included."""
    keywords = Keywords(**options)
    return _native.count_morse(_inputs.data(t, keywords, is_graph=False), keywords)
