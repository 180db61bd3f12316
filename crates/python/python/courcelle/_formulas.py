"""Questions about a formula of the caller's own.

A formula is its text, the name of one in the `gallery`, a path, or `Compiled`. `given` maps the
names of its `given` items, and of attributes that it sums, to values. The default is the input's
attributes. `decomposition` is a tree decomposition to follow: a `Decomposition`, or a `.td` file.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _given, _inputs, _native, _weights
from ._ask import Asked, Posed, Supplied
from ._documents import TreeDecomposition, numbered
from ._elements import Elements
from ._errors import InputError, LimitError
from ._executors import DEFAULT_SLICES, Executor
from ._given import Given
from ._graphs import Graph
from ._numbers import Number, inexact_type, number, text
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

Witness = dict[str, Any]
_Variables = list[tuple[str, str, list[tuple[Any, int]]]]


class Compiled:
    """A formula, checked now and compiled once for any number of inputs and threads.

    Every function takes it in place of a formula. No answer depends on the inputs before it.

    >>> covers = Compiled("vertex-cover")
    >>> [count(covers, [(v, v + 1) for v in range(arcs)]) for arcs in (1, 2, 3)]
    [3, 5, 8]
    """

    def __init__(self, formula: Formula) -> None:
        self._parsed: _native.Formula = opened(formula)


Formula = str | os.PathLike[str] | Compiled


class Optimum(NamedTuple):
    """The best value of the objective, and a solution that has it."""

    value: Number
    witness: Witness


def gallery() -> dict[str, str]:
    """The text of each ready-made formula, by name."""
    return dict(_native.Formula.gallery())


@lru_cache(maxsize=32)
def _parsed(text: str, file: str = "formula") -> _native.Formula:
    """Recent formulas stay compiled, so a sweep gains even where it is given their text."""
    return _native.Formula.parse(text, file)


def opened(formula: Formula) -> _native.Formula:
    """One word is a name, unless it is a formula too."""
    if isinstance(formula, Compiled):
        return formula._parsed
    if isinstance(formula, str) and (
        formula in ("true", "false") or not re.fullmatch(r"\w[\w-]*|[^\n;#]+\.mso", formula)
    ):
        return _parsed(formula)
    # A file may have changed since it was last read.
    return _parsed(_native.Formula.open(formula).text(), os.fspath(formula))


@dataclass(frozen=True)
class PosedFormula:
    """A formula put to an input, and what turns its answers into the caller's objects."""

    posed: Posed
    elements: Elements
    inexact: set[type | None]
    """The types of the weights and attributes that are added up."""

    @classmethod
    def new(
        cls,
        formula: Formula,
        subject: object,
        given: Given | None,
        decomposition: TreeDecomposition | None,
        options: Options,
        weights: _weights.Weights | None = None,
    ) -> PosedFormula:
        parsed, keywords, given = opened(formula), Keywords(**options), given or {}
        (is_directed, names), weighing = parsed.usage(), _weights.attributes(weights or {})
        usage = is_directed, [*names, *weighing]
        data = _inputs.data(subject, keywords, parsed.kind(), usage)
        summed = set(names) - dict(parsed.given_kinds()).keys()
        values = {name: given[name] for name in summed if name in given}
        inexact = {inexact_type(_weights.values(each)) for each in (weights or {}, values)}
        if isinstance(data, Graph):
            inexact.update(map(data.inexact.get, [*summed - given.keys(), *weighing]))
        elements = Elements(parsed, data)
        entries = _given.entries(given, parsed, elements)
        lines = [] if weights is None else _weights.lines(weights, elements)
        supplied = Supplied(parsed, entries, lines, numbered(decomposition, data))
        return cls(Posed("formula", data, keywords, supplied), elements, inexact)

    def ask(self, asked: Asked) -> Any:
        return self.posed.ask(asked)

    def optimum(self, found: tuple[Fraction, _Variables]) -> Optimum:
        return Optimum(number(found[0], Fraction(), self.inexact), self.witness(found[1]))

    def stopped(
        self, cause: str, incumbent: tuple[Fraction, _Variables] | None, bound: Fraction | None
    ) -> LimitError:
        error = LimitError(cause)
        if incumbent is not None:
            error.incumbent, error.witness = self.optimum(incumbent)
        if bound is not None:
            error.bound = number(bound, Fraction(), self.inexact)
        return error

    def witness(self, solution: _Variables) -> Witness:
        values: Witness = {}
        for name, kind, members in solution:
            labels = {self.elements.own(member): label for member, label in members}
            values[name] = (
                labels if kind == "labelling" else set(labels) if kind == "set" else [*labels][0]
            )
        return values


def check(
    formula: Formula,
    subject: object,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> bool:
    """Whether some values of the free variables satisfy the formula."""
    return (
        PosedFormula.new(formula, subject, given, decomposition, options).ask(Asked("check"))
        is not None
    )


def witness(
    formula: Formula,
    subject: object,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> Witness | None:
    """Values of the free variables that satisfy the formula, or `None`.

    A value is an element, a set of elements, or a dictionary from elements to labels. Nodes are
    the caller's own objects, arcs are `(u, v)` or `(u, v, colour)`, and faces are names like
    `3(02)`. Where that would not tell parallel arcs apart, and in a `MultiDiGraph`, all arcs are
    `(u, v, key)`.
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options)
    solution = posed.ask(Asked("check"))
    return None if solution is None else posed.witness(solution)


def solutions(
    formula: Formula,
    subject: object,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> Iterator[Witness]:
    """Every solution once, lazily, in the form that `witness` gives."""
    posed = PosedFormula.new(formula, subject, given, decomposition, options)
    return map(posed.witness, posed.ask(Asked("list")))


def count(
    formula: Formula,
    subject: object,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> int:
    """The number of solutions. With an `executor`, it is spread over about `slices` tasks.

    >>> count("free S: set node; forall v, w: node. adj(v, w) -> v in S or w in S", [(1, 2)])
    3
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options).posed
    return sum(posed.ask_in_slices(Asked("count"), executor, slices))


def count_by_size(
    formula: Formula,
    subject: object,
    variable: str,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> list[int]:
    """The number of solutions for each size of a free set, from 0 to the largest that occurs.

    >>> count_by_size("independent-set", [("a", "b"), ("b", "c")], "I")
    [1, 3, 1]
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options).posed
    parts = posed.ask_in_slices(Asked("count_by_size", variable=variable), executor, slices)
    return [sum(counts) for counts in zip_longest(*parts, fillvalue=0)]


def optimise(
    formula: Formula,
    subject: object,
    weights: _weights.Weights | None = None,
    *,
    gap: float | None = None,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> Optimum | None:
    """The optimum of the formula's objective, or `None` if nothing satisfies the formula.

    With `weights`, as for `evaluate`, `|X|` is the total weight of the members of `X`. A member
    that is not listed weighs 1. A `LimitError` has the best solution and bound found, if any.
    A search also raises it once those differ by at most the part `gap`, such as 0.01.
    """
    if gap is not None and not (isinstance(gap, int | float) and 0 <= gap <= 1):
        raise InputError(f"gap takes a part from 0 to 1, not {gap!r}")
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    found = posed.ask(Asked("optimise", gap=gap))
    if isinstance(found, dict):
        raise posed.stopped(**found)
    return None if found is None else posed.optimum(found)


def optimise_by_size(
    formula: Formula,
    subject: object,
    variable: str,
    weights: _weights.Weights | None = None,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> list[Number | None]:
    """The best value for each size of a free set, from 0 to the largest that occurs.

    A size that no solution has gets `None`.

    >>> optimise_by_size("dominating-set", [("a", "b"), ("b", "c")], "D", {"D": {"b": 5}})
    [None, 5, 2, 7]
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    found = posed.ask(Asked("optimise_by_size", variable=variable))
    if isinstance(found, dict):
        raise posed.stopped(**found)
    return [None if best is None else number(best, Fraction(), posed.inexact) for best in found]


def translate(
    formula: Formula,
    to: Literal["hasse", "simple"],
    *,
    dim: int | None = None,
    colours: Iterable[str] | None = None,
    given: Given | None = None,
) -> str:
    """The formula of a lower layer of the reduction chain, for the graph that `export` writes.

    One about triangulations takes `dim`, unless it states its dimension. One about graphs takes the
    graph's `colours` in the order that `info` gives. `given` has the values of its numbers.
    """
    numbers = [(name, text(value)) for name, value in (given or {}).items()]
    dimension = None if dim is None else natural("dim", dim, 1)
    if isinstance(colours, str):
        raise InputError(f"colours takes a list of them, not the text {colours!r}")
    names = None if colours is None else [str(colour) for colour in colours]
    return opened(formula).with_numbers(numbers).translate(to, dimension, names)
