"""What describes, converts and makes inputs, without a question for the engine."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from . import _inputs, _native
from ._ask import Bags
from ._errors import InputError
from ._graphs import Graph
from ._options import Keywords, Options, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

Notation = Literal["signature", "snappea", "table"]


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


TreeDecomposition = Decomposition | str | os.PathLike[str]
"""One that `decompose` gave or the caller built, or the path of a `.td` file."""


def _nodes(data: _inputs.Data) -> Sequence[Hashable]:
    if isinstance(data, _inputs.Triangulation):
        return range(data.size)
    if isinstance(data, _inputs.Link):
        return range(1, data.crossings + 1)
    return data.nodes if isinstance(data, Graph) else data.vertices


def numbered(decomposition: TreeDecomposition | None, data: _inputs.Data) -> Bags | str | None:
    """The decomposition as the native module reads it."""
    if not isinstance(decomposition, Decomposition):
        return None if decomposition is None else os.fspath(decomposition)
    positions = {node: position for position, node in enumerate(_nodes(data))}
    try:
        bags = [sorted(positions[node] for node in bag) for bag in decomposition.bags]
    except KeyError as error:
        raise InputError(f"the decomposition has `{error}`, and the input has not") from None
    return bags, [(natural("a bag", a), natural("a bag", b)) for a, b in decomposition.tree]


def _seconds(effort: float) -> float:
    if not effort >= 0:
        raise InputError(f"effort has to be at least 0, not {effort}")
    return effort


def info(subject: object, effort: float = 0, **options: Unpack[Options]) -> dict[str, Any]:
    """Sizes, components and treewidth, by the keys of `courcelle info --json`.

    >>> info("cPcbbbiht")["faces"]
    [1, 2, 4, 2]
    """
    keywords = Keywords(**options)
    return _native.info(_inputs.data(subject, keywords), _seconds(effort), keywords)


def decompose(subject: object, effort: float = 0, **options: Unpack[Options]) -> Decomposition:
    """A narrow tree decomposition of a graph, or of a triangulation's dual graph.

    The search takes about `effort` seconds longer, counted in steps so that the result repeats.

    >>> decompose([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]).width
    2
    """
    keywords = Keywords(**options)
    data = _inputs.data(subject, keywords)
    nodes = _nodes(data)
    width, exact, (bags, tree) = _native.decompose(data, _seconds(effort), keywords)
    return Decomposition(width, exact, [{nodes[node] for node in bag} for bag in bags], tree)


def simplify(
    t: object, seed: int = 0, *, to: Notation = "signature", **options: Unpack[Options]
) -> str:
    """The signature of a triangulation of the same 3-manifold, with few tetrahedra.

    It need not be minimal, and another `seed` may give another. Ideal vertices stay ideal, and real
    boundary stays real. A SnapPy manifold's Dehn fillings are carried out.
    `to` is as for `convert`.

    >>> simplify("fvPQccdedeegovcfb")  # The boundary of a 4-simplex
    'bkaagb'
    """
    keywords = Keywords(**options)
    triangulation = _inputs.triangulation(_inputs.filled(t), keywords)
    return _native.simplify(triangulation, natural("the seed", seed, bits=64), to, keywords)


def convert(
    t: object,
    to: Notation | None = None,
    *,
    branch: bool = False,
    reverse: bool = False,
    **options: Unpack[Options],
) -> str:
    """The canonical signature, a SnapPea file or a gluing table.

    With `branch`, the gluings keep the order of the vertices, after a few moves if need be. The
    first simplex gives the orientation, and `reverse` reverses it. A signature would lose both, so
    with either the default is a gluing table.

    >>> convert([(1, 2, 3), (1, 2, 4), (1, 3, 4), (2, 3, 4)])
    'evQcddcfb'
    """
    keywords, flags = Keywords(**options), (False, bool(reverse), bool(branch))
    return _native.convert(_inputs.triangulation(t, keywords), to, flags, keywords)


def truncate(t: object, to: Notation = "signature", **options: Unpack[Options]) -> str:
    """As `convert`, after cutting off the ideal vertices and simplifying the result.

    The cusps become real boundary, so labels on edges see the manifold's fundamental group. A
    SnapPy manifold's Dehn fillings are carried out.

    >>> info(truncate("cPcbbbadu"))["boundary_facets"]
    2
    """
    keywords = Keywords(**options)
    triangulation = _inputs.triangulation(_inputs.filled(t), keywords)
    return _native.convert(triangulation, to, (True, False, False), keywords)


def generate(
    family: Literal["solid-torus", "lens", "loop", "bundle", "surface", "sphere"],
    *arguments: int | str,
    twisted: bool = False,
    non_orientable: bool = False,
    simplicial: bool = False,
    to: Notation = "signature",
) -> str:
    """A triangulation from a standard family, with the arguments of `courcelle generate`.

    >>> generate("bundle", "LR")
    'cPcbbbiht'
    """
    flags = {"loop": twisted, "surface": non_orientable, "sphere": simplicial}
    if any(is_set for owner, is_set in flags.items() if owner != family):
        raise InputError(
            "twisted is for a loop, non_orientable for a surface, simplicial for a sphere"
        )
    words = [each for each in arguments if isinstance(each, str)]
    numbers = [natural("an argument", x, bits=64) for x in arguments if not isinstance(x, str)]
    return _native.generate(family, numbers, words, flags.get(family, False), to)


def export(
    subject: object,
    graph: Literal["graph", "dual", "hasse", "simple", "link"] = "graph",
    to: Literal["gr", "dot", "td"] = "gr",
    *,
    decomposition: TreeDecomposition | None = None,
    effort: float = 0,
    **options: Unpack[Options],
) -> str:
    """A graph of the reduction chain or its tree decomposition, as `courcelle export` writes it."""
    keywords = Keywords(**options)
    data = _inputs.data(subject, keywords, _inputs.KINDS_OF_VIEWS.get(graph))
    return _native.export(
        data, graph, to, numbered(decomposition, data), _seconds(effort), keywords
    )
