"""From a dictionary of given values to the native module's entries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._elements import Elements, Place
from ._errors import InputError
from ._numbers import text

Given = Mapping[str, Any]
Entries = list[tuple[Place, str]]


def by_element(value: object) -> Mapping[Any, object]:
    """`...` stands for every element that is not listed, and a lone value is for all."""
    return value if isinstance(value, Mapping) else {...: value}


def entries(
    given: Given, formula: _native.Formula, elements: Elements
) -> list[tuple[str, Entries]]:
    """A name that is not declared is that of an attribute."""
    kinds = dict(formula.given_kinds())

    def of(name: str, value: Any) -> Entries:
        kind = kinds.get(name)
        if kind == "number" or name not in formula.usage()[1]:
            return [(None, text(value))]
        if kind == "element":
            return [(elements.place(name, value), "")]
        if kind != "set":
            pairs = by_element(value).items()
            return [(elements.place(name, each, kind is None), text(own)) for each, own in pairs]
        if not isinstance(value, Iterable) or isinstance(value, str | bytes | dict):
            raise InputError(f"`{name}` is a set, so it takes a collection, not {value!r}")
        return [(elements.place(name, member), "") for member in value]

    return [(name, of(name, value)) for name, value in given.items()]
