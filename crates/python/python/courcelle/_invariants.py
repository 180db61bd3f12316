"""The state sums of fusion categories, and homomorphisms to finite groups."""

from __future__ import annotations

import math
import operator
import os
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

from . import _applications, _inputs
from ._ask import Asked, Posed
from ._errors import InputError, LimitError
from ._executors import DEFAULT_SLICES, Executor
from ._options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Category = str | os.PathLike[str]
Group = str | Iterable[Any]


class Cyclotomic(NamedTuple):
    """A polynomial in q = exp(2πi/order), reduced modulo the cyclotomic polynomial."""

    order: int
    coefficients: list[Fraction]
    """Of 1, q, q², …."""


def states(category: Category, t: object, reverse: bool, options: Options) -> Posed:
    """The states of a category on one input."""
    posed = _applications.posed("state-sum", _inputs.filled(t), options)
    posed.algebra, posed.reverse = os.fspath(category), bool(reverse)
    return posed


def homomorphisms_of(group: Group, t: object, options: Options) -> Posed:
    """The homomorphisms of one input."""
    posed = _applications.posed("homomorphisms", _inputs.filled(t), options)
    posed.algebra = group if isinstance(group, str) else _written(group)
    return posed


def _written(group: Any) -> str:
    """SymPy's groups have `generators`, and its permutations an `array_form`."""
    try:
        lists = [getattr(own, "array_form", own) for own in getattr(group, "generators", group)]
        if all(isinstance(own, str) for own in lists):
            return ", ".join(lists)
        return str([[operator.index(image) for image in own] for own in lists])
    except TypeError:
        raise InputError("a group is a name, or permutations as text or lists of images") from None


@overload
def state_sum(
    category: Category,
    t: object,
    *,
    reverse: bool = False,
    exact: Literal[False] = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> complex: ...
@overload
def state_sum(
    category: Category,
    t: object,
    *,
    reverse: bool = False,
    exact: Literal[True],
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Cyclotomic: ...
def state_sum(
    category: Category,
    t: object,
    *,
    reverse: bool = False,
    exact: bool = False,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> complex | Cyclotomic:
    """The Turaev-Viro-Barrett-Westbury invariant of an oriented 3-manifold.

    `category` is a built-in name, or the path of a file of F-symbols or of a cocycle. The value is
    within 1e-9·max(1, |value|), or else rounded to the digits that the symbols support, with a
    warning. A SnapPy manifold keeps its orientation, and its Dehn fillings are carried out. With an
    `executor`, the sum is spread over about `slices` tasks.

    >>> round(state_sum("Fibonacci", "cPcbbbiht").real, 9)
    1.381966011
    """
    posed = states(category, t, reverse, options)
    if exact:
        return Cyclotomic(*_applications.exact_sum(posed, executor, slices))
    parts = posed.ask_in_slices(Asked("invariant"), executor, slices)
    if doubts := [Decimal(doubt) for _, doubt in parts if doubt is not None]:
        message = f"the digits of the symbols leave the value uncertain by {sum(doubts):.1e}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    real, imaginary = (float(sum(Decimal(own[at]) for own, _ in parts)) for at in (0, 1))
    if math.isinf(real) or math.isinf(imaginary):
        raise LimitError("the value is past the range of a float")
    return complex(real, imaginary)


def homomorphisms(
    group: Group, t: object, *, onto: bool = False, **options: Unpack[Options]
) -> int:
    """The number of homomorphisms from the fundamental group, or of those that are `onto`.

    `group` is a name such as `"PSL(2,7)"`, or permutations that generate it: as cycles in a text,
    as lists of images, or as SymPy has them. A SnapPy manifold's Dehn fillings are carried out.

    >>> homomorphisms("S3", "cPcbbbadu"), homomorphisms("(1,2,3), (1,2)", "cPcbbbadu", onto=True)
    (12, 6)
    """
    posed = homomorphisms_of(group, t, options)
    return int(posed.ask(Asked("count_onto"))[1] if onto else posed.ask(Asked("count")))
