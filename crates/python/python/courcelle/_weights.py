"""From dictionaries of weights to the lines of a weights file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._ask import Entry
from ._elements import Elements
from ._errors import warn
from ._numbers import is_symbolic, text
from ._shapes import by_element

Weights = Mapping[str, Any]


def values(weights: Weights) -> Iterator[object]:
    """Every weight, whatever it is for."""
    return (weight for pair in weights.items() for weight in by_element(*pair).values())


def attributes(weights: Weights) -> list[str]:
    """The attributes that weights may be taken from."""
    texts = {weight for weight in values(weights) if isinstance(weight, str)}
    return sorted(set(_native.attributes_in(list(texts)))) if texts else []


def symbols(expressions: Iterable[Any]) -> list[str]:
    """The names of the SymPy symbols in them, in alphabetical order."""
    symbolic = filter(is_symbolic, expressions)
    return sorted({str(symbol) for each in symbolic for symbol in each.free_symbols})


def lines(weights: Weights, elements: Elements) -> list[tuple[str, Entry]]:
    """Names each element as the native module knows it."""
    found = [
        (variable, (elements.place(variable.partition("=")[0], element), text(weight)))
        for variable, each in weights.items()
        for element, weight in by_element(variable, each).items()
    ]
    if not found:
        warn("there are no weights, so all take their default")
    return found
