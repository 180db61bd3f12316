"""The objects that hold a link diagram, as the text of a code."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

from ._errors import InputError, ShapeError
from ._shapes import comes_from

FORMATS = ("pd", "braid", "br", "dt", "dowker", "gauss")
_MAX_DEPTH = 8


def is_reginas(source: object) -> bool:
    return comes_from("regina", source) and hasattr(source, "pdData")


def is_snappys(source: object) -> bool:
    return comes_from("spherogram", source) and hasattr(source, "PD_code")


def _pd(crossings: Iterable[Iterable[int]], loops: int) -> str:
    """Neither program's PD code has the components without crossings."""
    parts = [f"X{list(crossing)}" for crossing in crossings] + ["Loop[0]"] * loops
    if not parts:
        raise InputError("the link is empty")
    return f"PD[{','.join(parts)}]"


def code(source: Any) -> str:
    """Of Regina's or SnapPy's link, of a manifold that SnapPy has a link for, or of a list."""
    if is_reginas(source):
        return _pd(source.pdData(), source.countTrivialComponents())
    if comes_from("snappy", source) and hasattr(source, "link"):
        try:
            source = source.link()
        except ValueError as error:
            raise InputError(f"a link is needed, and SnapPy says: {error}") from None
    if is_snappys(source):
        return _pd(source.PD_code(), source.unlinked_unknot_components)
    return _numbers(source, _MAX_DEPTH)


def _numbers(source: Any, depth: int) -> str:
    if isinstance(source, list | tuple) or getattr(source, "ndim", 0) > 0:
        if depth == 0:
            raise InputError("the lists are nested too deeply for the code of a link")
        return f"[{','.join(_numbers(item, depth - 1) for item in source)}]"
    try:
        return str(operator.index(source))
    except TypeError:
        raise ShapeError(
            f"expected a link, or a code in lists of integers, not {type(source).__name__}"
        ) from None
