"""Pictures, which show by themselves in a notebook."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _applications, _formulas, _inputs, _native
from ._ask import Asked
from ._documents import TreeDecomposition, numbered
from ._errors import InputError
from ._given import Given
from ._options import Keywords, Options, natural
from ._weights import Weights

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Drawing:
    """An SVG picture."""

    svg: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the picture to a file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    subject: object,
    view: Literal["graph", "dual", "hasse", "link", "decomposition"] = "graph",
    *,
    formula: _formulas.Formula | None = None,
    given: Given | None = None,
    marginals: bool | str = False,
    weights: Weights | None = None,
    morse: bool = False,
    decomposition: TreeDecomposition | None = None,
    title: str = "",
    **options: Unpack[Options],
) -> Drawing:
    """Draws a graph or a dual graph, a Hasse diagram, a link or a tree decomposition.

    All but the last can mark a solution of `formula`, or with `morse` an optimal Morse matching.
    With `marginals` each element is shaded by its probability in a random solution instead, under
    `weights` if given. It may name one variable or label, as `"D"` and `"c=2"` do.
    A `decomposition` is drawn in place of finding one, or is followed for the formula.
    """
    if (formula is not None) + morse + (view == "decomposition") > 1:
        raise InputError("choose one of a formula, a Morse matching and a decomposition")
    if (marginals and formula is None) or (weights is not None and not marginals):
        raise InputError("marginals need a formula, and weights need marginals")
    if decomposition is not None and formula is None and view != "decomposition":
        raise InputError("a decomposition needs a formula, or the view `decomposition`")
    canvas = view, title
    if formula is not None:
        posed = _formulas.PosedFormula.new(formula, subject, given, decomposition, options, weights)
        only = marginals if isinstance(marginals, str) else None
        return Drawing(posed.ask(Asked("shade" if marginals else "mark", only, canvas=canvas)))
    if morse:
        matchings = _applications.posed("morse", subject, options)
        return Drawing(matchings.ask(Asked("optimise", canvas=canvas)))
    keywords = Keywords(**options)
    data = _inputs.data(subject, keywords, _inputs.KINDS_OF_VIEWS.get(view))
    return Drawing(_native.draw(data, canvas, numbered(decomposition, data), keywords))


def plot_turaev_viro(
    t: object,
    rs: Iterable[int],
    root: int = 1,
    *,
    growth: bool = False,
    reference: float | None = None,
    name: str = "",
    **options: Unpack[Options],
) -> Drawing:
    """Plots the invariant, or with `growth` its growth rate, for each r in `rs`.

    `reference` is the height of a dashed line, such as the hyperbolic volume.
    """
    keywords = Keywords(**options)
    line = name, _inputs.triangulation(_inputs.filled(t), keywords)
    orders, root = [natural("r", r, 3) for r in rs], natural("the root", root)
    return Drawing(_native.plot_turaev_viro(line, orders, root, growth, reference, keywords))
