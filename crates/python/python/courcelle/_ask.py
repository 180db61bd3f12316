"""Puts a question to the native module, whole or in slices."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from . import _native, _stats
from ._elements import Place
from ._errors import warn
from ._executors import Executor, ordered_map
from ._graphs import Graph
from ._inputs import Data
from ._options import Keywords, natural

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.end_idle_threads)

Entry = tuple[Place, str]
Bags = tuple[list[list[int]], list[tuple[int, int]]]


@dataclass(frozen=True)
class Supplied:
    """A formula with its given values, the lines of its weights, and a tree decomposition."""

    formula: _native.Formula
    given: list[tuple[str, list[Entry]]]
    lines: list[tuple[str, Entry]]
    decomposition: Bags | str | None


@dataclass
class Asked:
    """A question by its name, with the arguments of all questions."""

    name: str
    variable: str | None = None
    seed: int = 0
    optimal: bool = False
    mode: str = "sum"
    modulus: int | None = None
    count: int | None = None
    """How many slices, or how many items of a list to find at once. Without it a list is lazy."""
    slice: str | None = None
    explain: bool = False
    gap: float | None = None
    canvas: tuple[str, str] | None = None
    """The view and the heading of a picture of the answer."""
    variables: list[str] = field(default_factory=list)
    root_of: str | None = None
    share: tuple[int, int] | None = None
    """One part of the work on a polynomial, and the number of parts."""
    shares: list[list[int]] | None = None
    """The answers of all those parts."""

    @classmethod
    def samples(cls, n: int, seed: int, optimal: bool = False) -> Asked:
        count, seed = natural("n", n), natural("the seed", seed, bits=64)
        return cls("sample", count=count, seed=seed, optimal=bool(optimal))


@dataclass
class Posed:
    """A topic on an input. Only a formula has `supplied`, and only Turaev-Viro `r` and `root`."""

    topic: str
    data: Data
    keywords: Keywords
    supplied: Supplied | None = None
    r: int = 0
    root: int = 0
    algebra: str = ""
    """The category of a state sum, or the group of homomorphisms."""
    reverse: bool = False
    colour: int = 2
    """That of a Jones polynomial."""

    def ask(self, asked: Asked) -> Any:
        value, warnings = _native.ask(self, asked, _stats.current.get())
        for warning in warnings:
            warn(warning)
        return value

    def ask_in_slices(self, asked: Asked, executor: Executor | None, slices: int) -> list[Any]:
        """The answer for each slice. Without an executor there is one."""
        if executor is None:
            return [self.ask(asked)]
        parts = self.ask(Asked("slices", count=natural("slices", slices, 1)))
        return self._spread([replace(asked, slice=part) for part in parts], executor)

    def ask_in_shares(self, asked: Asked, executor: Executor | None, shares: int) -> Any:
        """A polynomial, whose points and primes an executor shares out."""
        if executor is not None:
            count = natural("slices", shares, 1)
            parts = [replace(asked, share=(index, count)) for index in range(count)]
            asked = replace(asked, shares=self._spread(parts, executor))
        return self.ask(asked)

    def _spread(self, parts: list[Asked], executor: Executor) -> list[Any]:
        portable = self
        if isinstance(self.data, Graph):
            # The caller's objects may not pickle.
            portable = replace(self, data=replace(self.data, nodes=[], keys=None))
        return list(ordered_map(executor, partial(_ask_part, portable), parts))


def _ask_part(posed: Posed, asked: Asked) -> Any:
    """The caller's own process gives the warnings."""
    return _native.ask(posed, asked, None)[0]
