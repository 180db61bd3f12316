"""From dictionaries of weights to the lines of a weights file, and from exact totals back."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from . import _inputs, _native
from ._errors import InputError, LimitError, warn

Weights = Mapping[str, Any]
Line = tuple[str, str | None, str]
Number = int | Fraction | float | complex


def _items(weights: Weights) -> Iterator[tuple[str, Hashable, object]]:
    """`...` stands for every element that is not listed."""
    for variable, given in weights.items():
        for element, weight in given.items() if isinstance(given, Mapping) else [(..., given)]:
            yield variable, element, weight


def _inexact_type(weight: object) -> type | None:
    if isinstance(weight, numbers.Rational) or not isinstance(weight, numbers.Complex):
        return None
    return float if isinstance(weight, numbers.Real) else complex


def _text(weight: object) -> str:
    """A float counts as the decimal that it prints as, like one in a weights file."""
    if inexact := _inexact_type(weight):
        return repr(inexact(weight)).strip("()")
    return str(int(weight) if isinstance(weight, bool) else weight)


def lines(weights: Weights, formula: _native.Formula, data: _inputs.Data) -> list[Line]:
    """Names each element as the native module knows it."""
    over_nodes, over_arcs = formula.graph_variables()
    labels: dict[Hashable, str] = {}
    if isinstance(data, _inputs.Graph):
        labels.update(zip(data.nodes, data.labels, strict=True))

    def label(node: Hashable) -> str:
        if node not in labels:
            raise InputError(f"there is no node `{node!r}`")
        return labels[node]

    def name(variable: str, element: Hashable) -> str | None:
        if element is ...:
            return None
        if variable in over_nodes:
            return label(element)
        if variable not in over_arcs:
            return ",".join(map(str, element)) if isinstance(element, tuple) else str(element)
        if not isinstance(element, tuple) or len(element) not in (2, 3):
            raise InputError(f"an arc is (u, v) or (u, v, colour), not {element!r}")
        return ":".join([f"{label(element[0])}-{label(element[1])}", *map(str, element[2:])])

    found = [
        (variable, name(variable.partition("=")[0], element), _text(weight))
        for variable, element, weight in _items(weights)
    ]
    if not found:
        warn("there are no weights, so all take their default")
    return found


def number(real: Fraction, imaginary: Fraction, weights: Weights) -> Number:
    """An exact total in the type that Python's arithmetic would give these weights."""
    types = {_inexact_type(weight) for _, _, weight in _items(weights)}
    try:
        if imaginary or complex in types:
            return complex(float(real), float(imaginary))
        if float in types:
            return float(real)
    except OverflowError:
        raise LimitError("the value is past the range of a float: use Fraction weights") from None
    return real.numerator if real.denominator == 1 else real
