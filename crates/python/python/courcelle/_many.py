"""Questions about many solutions at once: optima, samples and marginals."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ._ask import Asked
from ._documents import TreeDecomposition
from ._formulas import Formula, Optimum, PosedFormula, Witness
from ._given import Given
from ._numbers import Number, number
from ._options import Options, natural
from ._weights import Weights

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Value = TypeVar("_Value")
ByVariable = dict[str, dict[Hashable, Any]]


class Marginals(NamedTuple):
    """The number or weight of all solutions, and of those that have each member and label."""

    total: Number
    marginals: ByVariable
    """By variable and element. A labelling has a list there, by label."""


def count_optima(
    formula: Formula,
    subject: object,
    weights: Weights | None = None,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> int:
    """The number of solutions that have the optimum. `weights` are as for `optimise`.

    >>> count_optima("vertex-cover", [(1, 2), (2, 3), (3, 4)])
    3
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    return int(posed.ask(Asked("count_optima")))


def best(
    formula: Formula,
    subject: object,
    k: int | None = None,
    weights: Weights | None = None,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> Iterator[Optimum]:
    """The `k` best solutions, or all, lazily and best first. `weights` are as for `optimise`.

    >>> [each.value for each in best("vertex-cover", [(1, 2), (2, 3)], 4)]
    [1, 2, 2, 2]
    """
    limit = None if k is None else natural("k", k, bits=63)
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    return (posed.optimum(found) for found in islice(posed.ask(Asked("best")), limit))


def sample(
    formula: Formula,
    subject: object,
    n: int = 1,
    weights: Weights | None = None,
    *,
    seed: int = 0,
    optimal: bool = False,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> list[Witness]:
    """`n` independent solutions, exactly uniform or in proportion to the product of `weights`.

    The same `seed` gives the same ones. With `optimal` they are uniform among the optimal
    solutions, and `weights` are as for `optimise`. It is an `InputError` if there is no solution.

    >>> sample("vertex-cover", [(1, 2), (2, 3)], 2, optimal=True)
    [{'C': {2}}, {'C': {2}}]
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    return [posed.witness(each) for each in posed.ask(Asked.samples(n, seed, optimal))]


def _by_variable(
    posed: PosedFormula,
    variables: list[tuple[str, list[tuple[Any, int | None, _Value]]]],
    convert: Callable[[_Value], Number],
) -> ByVariable:
    found: ByVariable = {}
    for name, entries in variables:
        values = found[name] = {}
        for member, label, value in entries:
            if label is not None:
                values.setdefault(posed.elements.own(member), []).append(convert(value))
            else:
                values[posed.elements.own(member)] = convert(value)
    return found


def marginals(
    formula: Formula,
    subject: object,
    weights: Weights | None = None,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> Marginals:
    """For each free variable and element, the number of solutions that have it there.

    With `weights` a solution counts as their product, and the arithmetic is that of `evaluate`.

    >>> marginals("independent-set", [("a", "b"), ("b", "c")])
    Marginals(total=5, marginals={'I': {'a': 2, 'b': 1, 'c': 2}})
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    total, variables = posed.ask(Asked("marginals"))

    def convert(parts: tuple[Fraction, Fraction]) -> Number:
        return number(*parts, posed.inexact)

    return Marginals(convert(total), _by_variable(posed, variables, convert))


def probabilities(
    formula: Formula,
    subject: object,
    weights: Weights | None = None,
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    **options: Unpack[Options],
) -> ByVariable:
    """The `marginals` over their total, in floats, which is faster on a large input.

    >>> probabilities("independent-set", [("a", "b"), ("b", "c")])
    {'I': {'a': 0.4, 'b': 0.2, 'c': 0.4}}
    """
    posed = PosedFormula.new(formula, subject, given, decomposition, options, weights)
    return _by_variable(posed, posed.ask(Asked("probabilities")), float)
