"""From dictionaries of weights to the lines of a weights file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ._ask import Entry
from ._elements import Elements
from ._errors import warn
from ._numbers import text
from ._shapes import by_element

Weights = Mapping[str, Any]

# The imaginary unit is a number, so an attribute called i or j needs its brackets.
_ATTRIBUTE = re.compile(r"(1-)?(?:\[(.*)\]|(?![ij]$)([^\W\d].*))")


def values(weights: Weights) -> Iterator[object]:
    """Every weight, whatever it is for."""
    return (weight for pair in weights.items() for weight in by_element(*pair).values())


def _attribute(weight: object) -> tuple[str, str] | None:
    """The prefix that takes it from 1, if any, and its name."""
    found = _ATTRIBUTE.fullmatch(weight) if isinstance(weight, str) else None
    return (found[1] or "", found[3] or found[2]) if found else None


def attributes(weights: Weights) -> list[str]:
    """The attributes that weights are taken from."""
    return list({found[1] for weight in values(weights) if (found := _attribute(weight))})


def lines(weights: Weights, elements: Elements) -> list[tuple[str, Entry]]:
    """Names each element as the native module knows it."""

    def written(weight: object) -> str:
        found = _attribute(weight)
        return f"{found[0]}[{found[1]}]" if found else text(weight)

    found = [
        (variable, (elements.place(variable.partition("=")[0], element), written(weight)))
        for variable, each in weights.items()
        for element, weight in by_element(variable, each).items()
    ]
    if not found:
        warn("there are no weights, so all take their default")
    return found
