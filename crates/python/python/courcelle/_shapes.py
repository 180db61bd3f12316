"""Tree decompositions and simplified triangulations."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _inputs, _native
from ._errors import InputError
from ._graphs import Graph
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Decomposition:
    """A tree decomposition of a graph, or of a triangulation's dual graph."""

    width: int
    """The size of the largest bag less one."""
    exact: bool
    """Whether that is proved to be the treewidth. If not, it is an upper bound."""
    bags: list[set[Hashable]]
    """Sets of nodes, of the numbers of simplices, or of the vertices of a complex."""
    tree: list[tuple[int, int]]
    """The arcs of the tree, as pairs of positions in `bags`."""


def decompose(subject: object, effort: float = 0, **options: Unpack[Options]) -> Decomposition:
    """A narrow tree decomposition of a graph, or of a triangulation's dual graph.

    The search takes about `effort` seconds longer, counted in steps so that the result repeats.

    >>> decompose([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]).width
    2
    """
    if not effort >= 0:
        raise InputError(f"effort has to be at least 0, not {effort}")
    keywords = Keywords(**options)
    data = _inputs.data(subject, keywords)
    nodes: Sequence[Hashable]
    if isinstance(data, _inputs.Triangulation):
        nodes = range(data.size)
    else:
        nodes = data.nodes if isinstance(data, Graph) else data.vertices
    width, exact, (bags, tree) = _native.decompose(data, effort, keywords)
    return Decomposition(width, exact, [{nodes[node] for node in bag} for bag in bags], tree)


def simplify(t: object, seed: int = 0, **options: Unpack[Options]) -> str:
    """The signature of a triangulation of the same 3-manifold, with few tetrahedra.

    It need not be minimal, and another `seed` may give another. Ideal vertices stay ideal, and real
    boundary stays real. A SnapPy manifold's Dehn fillings are carried out.

    >>> simplify("fvPQccdedeegovcfb")  # The boundary of a 4-simplex
    'bkaagb'
    """
    keywords = Keywords(**options)
    triangulation = _inputs.triangulation(_inputs.filled(t), keywords)
    return _native.simplify(triangulation, natural("the seed", seed, bits=64), keywords)
