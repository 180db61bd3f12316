"""From a dictionary of given values to the native module's entries."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _native, _shapes
from ._ask import Entry
from ._elements import Elements
from ._numbers import text

Given = Mapping[str, Any]


def entries(
    given: Given, formula: _native.Formula, elements: Elements
) -> list[tuple[str, list[Entry]]]:
    """A name that is not declared is that of an attribute."""
    kinds = dict(formula.given_kinds())

    def of(name: str, value: Any) -> list[Entry]:
        kind = kinds.get(name)
        if kind == "number" or name not in formula.usage()[1]:
            return [(None, text(value))]
        if kind == "element":
            return [(elements.place(name, value), "")]
        if kind == "set":
            members = _shapes.members(name, value, elements.count)
            return [(elements.place(name, member), "") for member in members]
        pairs = _shapes.by_element(name, value).items()
        return [(elements.place(name, each, kind is None), text(own)) for each, own in pairs]

    return [(name, of(name, value)) for name, value in given.items()]
