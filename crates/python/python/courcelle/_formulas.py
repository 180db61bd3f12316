"""Questions about a formula of the caller's own.

A formula is its text, the name of one in the `gallery`, a path, or `Compiled`. `given` maps the
names of its `given` items, and of attributes that it sums, to values. The default is the input's
attributes.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from . import _given, _inputs, _native, _weights
from ._elements import Elements
from ._errors import InputError
from ._executors import DEFAULT_SLICES, Executor, ordered_map
from ._given import Given
from ._graphs import Graph
from ._numbers import Number, inexact_type, number
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Total = TypeVar("_Total")
Witness = dict[str, Any]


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
class _Posed:
    """A formula put to an input, as the native module reads it."""

    formula: _native.Formula
    data: _inputs.Data
    given: list[tuple[str, _given.Entries]]
    keywords: Keywords
    elements: Elements | None
    """Absent on workers, like the node objects, which may not pickle."""
    inexact: set[type | None]
    """The types of the weights and attributes that are added up."""

    @classmethod
    def new(
        cls,
        formula: Formula,
        subject: object,
        given: Given | None,
        options: Options,
        weights: _weights.Weights | None = None,
    ) -> _Posed:
        parsed, keywords, given, weights = (
            opened(formula),
            Keywords(**options),
            given or {},
            weights or {},
        )
        (is_directed, names), weighing = parsed.usage(), _weights.attributes(weights)
        usage = is_directed, [*names, *weighing]
        data = _inputs.data(subject, keywords, parsed.is_about_graphs(), usage)
        summed = set(names) - dict(parsed.given_kinds()).keys()
        supplied = {name: given[name] for name in summed if name in given}
        inexact = {inexact_type(_weights.values(each)) for each in (weights, supplied)}
        if isinstance(data, Graph):
            inexact.update(map(data.inexact.get, [*summed - given.keys(), *weighing]))
        elements = Elements(parsed, data)
        return cls(
            parsed, data, _given.entries(given, parsed, elements), keywords, elements, inexact
        )

    def lines(self, weights: _weights.Weights) -> list[_weights.Line]:
        assert self.elements is not None
        return _weights.lines(weights, self.elements)

    def witness(self, solution: _native.Solution) -> Witness:
        assert self.elements is not None
        values: Witness = {}
        for name, kind, members in solution:
            labels = {self.elements.own(member): label for member, label in members}
            values[name] = (
                labels if kind == "labelling" else set(labels) if kind == "set" else [*labels][0]
            )
        return values

    def totals(
        self, total: Callable[[_Posed, str], _Total], executor: Executor | None, slices: int
    ) -> list[_Total]:
        """The total of each slice."""
        if executor is None:
            return [total(self, "")]
        parts = _native.slices(self, natural("slices", slices, 1))
        data = (
            replace(self.data, nodes=[], keys=None) if isinstance(self.data, Graph) else self.data
        )
        portable = replace(self, data=data, elements=None)
        return list(ordered_map(executor, partial(total, portable), parts))


def check(
    formula: Formula, subject: object, *, given: Given | None = None, **options: Unpack[Options]
) -> bool:
    """Whether some values of the free variables satisfy the formula."""
    return _native.decide(_Posed.new(formula, subject, given, options)) is not None


def witness(
    formula: Formula, subject: object, *, given: Given | None = None, **options: Unpack[Options]
) -> Witness | None:
    """Values of the free variables that satisfy the formula, or `None`.

    A value is an element, a set of elements, or a dictionary from elements to labels. Nodes are
    the caller's own objects, arcs are `(u, v)` or `(u, v, colour)`, and faces are names like
    `3(02)`. Where that would not tell parallel arcs apart, and in a `MultiDiGraph`, all arcs are
    `(u, v, key)`.
    """
    posed = _Posed.new(formula, subject, given, options)
    solution = _native.decide(posed)
    return None if solution is None else posed.witness(solution)


def solutions(
    formula: Formula, subject: object, *, given: Given | None = None, **options: Unpack[Options]
) -> Iterator[Witness]:
    """Every solution once, lazily, in the form that `witness` gives."""
    posed = _Posed.new(formula, subject, given, options)
    return map(posed.witness, _native.solutions(posed))


def _count_slice(posed: _Posed, part: str) -> int:
    return _native.count(posed, part)


def count(
    formula: Formula,
    subject: object,
    *,
    given: Given | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> int:
    """The number of solutions. With an `executor`, it is spread over about `slices` tasks.

    >>> count("free S: set node; forall v, w: node. adj(v, w) -> v in S or w in S", [(1, 2)])
    3
    """
    return sum(_Posed.new(formula, subject, given, options).totals(_count_slice, executor, slices))


def optimise(
    formula: Formula,
    subject: object,
    weights: _weights.Weights | None = None,
    *,
    given: Given | None = None,
    **options: Unpack[Options],
) -> Optimum | None:
    """The optimum of the formula's objective, or `None` if nothing satisfies the formula.

    With `weights`, as for `evaluate`, `|X|` is the total weight of the members of `X`. A member
    that is not listed weighs 1.
    """
    posed = _Posed.new(formula, subject, given, options, weights)
    lines = None if weights is None else posed.lines(weights)
    if (found := _native.optimise(posed, lines)) is None:
        return None
    return Optimum(number(found[0], Fraction(), posed.inexact), posed.witness(found[1]))


def _evaluate_slice(
    lines: list[_weights.Line], is_product: bool, posed: _Posed, part: str
) -> tuple[Fraction, Fraction]:
    return _native.evaluate(posed, lines, is_product, part)


def evaluate(
    formula: Formula,
    subject: object,
    weights: _weights.Weights,
    mode: Literal["sum", "product"],
    *,
    given: Given | None = None,
    executor: Executor | None = None,
    slices: int = DEFAULT_SLICES,
    **options: Unpack[Options],
) -> Number:
    """The sum, over all solutions, of the sum or the product of their weights.

    `weights` maps a free set or element, a label such as `"c=2"`, or a weighed table, either to
    one weight for all or to a dictionary by element, where the key `...` sets the default. That is
    otherwise 0 for sums and 1 for products. A weight may name an attribute, as `"p"` and `"1-p"`
    do. The arithmetic is exact, and the result is rounded once if a
    weight is a float or a complex number.

    >>> evaluate("independent-set", [("a", "b")], {"I": {"a": Fraction(1, 2)}}, "product")
    Fraction(5, 2)
    """
    if mode not in ("sum", "product"):
        raise InputError(f"`{mode}` is not a mode: expected sum or product")
    posed = _Posed.new(formula, subject, given, options, weights)
    lines = posed.lines(weights)
    totals = posed.totals(partial(_evaluate_slice, lines, mode == "product"), executor, slices)
    real, imaginary = (sum(parts, Fraction()) for parts in zip(*totals, strict=True))
    return number(real, imaginary, posed.inexact)
