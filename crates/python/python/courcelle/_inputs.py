"""From the caller's objects to plain data. Only SnapPy is ever imported, to look up a name."""

from __future__ import annotations

import importlib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import Error, InputError, LimitError, warn
from ._graphs import Graph, Usage, from_networkx, from_pairs
from ._options import Keywords


@dataclass(frozen=True, repr=False)
class Triangulation:
    """Each gluing is a simplex, its facet, the neighbour and the images of the vertices."""

    dimension: int
    size: int
    gluings: list[tuple[int, int, int, list[int]]]
    written: str | None = None


@dataclass(frozen=True, repr=False)
class Complex:
    """A facet list that gluings cannot express, and why."""

    facets: list[list[str]]
    vertices: list[str]
    obstacle: str


Data = Triangulation | Complex | Graph
Entry = tuple[str, str | None, Data | Error]


def entries(
    source: str | os.PathLike[str],
    keywords: Keywords,
    is_graph: bool | None,
    usage: Usage | None,
    origin: str = "either",
) -> Iterator[Entry]:
    """The input, name and content of each entry of a file, or of a signature typed in place.

    Without a `usage`, a graph keeps all that any question might use.
    """
    origin = "file" if isinstance(source, os.PathLike) else origin
    path, tables = os.fspath(source), keywords.tables()
    found = _native.read(path, origin, keywords.dim, keywords.format, tables, is_graph, usage)
    for written, name, fields, failure, doubts in found:
        for doubt in doubts:
            warn(f"{_brief(written)}: {doubt}")
        if failure is not None:
            yield written, name, (LimitError if failure[1] else InputError)(failure[0])
        elif "labels" in fields:
            yield written, name, Graph(fields["labels"], **fields)
        else:
            yield written, name, _space(fields)


def _space(fields: dict[str, Any]) -> Triangulation | Complex:
    return Complex(**fields) if "facets" in fields else Triangulation(**fields)


def _brief(written: str) -> str:
    return written if len(written) <= 200 else written[:40] + "..."


def _only(found: Iterator[Entry], is_named: bool = True) -> Data:
    written, _, content = next(found)
    if isinstance(content, Error):
        raise type(content)(f"{_brief(written)}: {content}") if is_named else content
    if next(found, None) is not None:
        raise InputError("the file holds more than one input: use courcelle.sweep")
    return content


def comes_from(package: str, value: object) -> bool:
    """Whether the value's class, or a base of it, belongs to the package."""
    return any(base.__module__.partition(".")[0] == package for base in type(value).__mro__)


def data(
    source: object, keywords: Keywords, is_graph: bool | None = None, usage: Usage | None = None
) -> Data:
    """Any input. `is_graph` settles text that could be of either kind."""
    usage = usage or (False, [])
    if isinstance(source, Data):
        return source
    if isinstance(source, str) and not is_graph and _is_snappy_name(source, keywords):
        source = _look_up(source)
    if comes_from("spherogram", source) and hasattr(source, "exterior"):
        source = source.exterior()
    if isinstance(source, str | os.PathLike):
        return _only(entries(source, keywords, is_graph, usage))
    if keywords.tables() != (None, None):
        raise InputError(f"`ends` and `nodes` are for a file, not for a {type(source).__name__}")
    if comes_from("regina", source) and hasattr(source, "simplices"):
        return _from_regina(source)
    if comes_from("snappy", source) and hasattr(source, "_to_string"):
        # The reader refuses a Dehn filling that the gluings do not carry.
        return _only(entries(source._to_string(), Keywords(), False, None, "text"), is_named=False)
    if comes_from("networkx", source) and hasattr(source, "is_directed"):
        return from_networkx(source, usage)
    if isinstance(source, Iterable) and not isinstance(source, Mapping | bytes):
        return _from_facets(source) if is_graph is False else from_pairs(source, usage)
    raise TypeError(f"expected a triangulation or a graph, not {type(source).__name__}")


def triangulation(source: object, keywords: Keywords) -> Triangulation:
    """An input that has to be a triangulation."""
    found = data(source, keywords, is_graph=False)
    if isinstance(found, Graph):
        raise InputError("this is a graph, but a triangulation is needed")
    if isinstance(found, Complex):
        raise InputError(found.obstacle)
    return found


def _from_facets(source: Iterable[object]) -> Triangulation | Complex:
    """Vertices are known by their text, so different ones have to print differently."""
    facets = []
    vertices: dict[str, object] = {}
    for facet in source:
        if not isinstance(facet, Iterable) or isinstance(facet, str | bytes):
            raise InputError(f"a facet is a collection of vertices, not {facet!r}")
        labels = []
        for vertex in facet:
            if vertices.setdefault(label := str(vertex), vertex) != vertex:
                raise InputError(f"two vertices are both written as `{label}`")
            labels.append(label)
        facets.append(labels)
    return _space(_native.read_facets(facets))


def _is_snappy_name(text: str, keywords: Keywords) -> bool:
    return keywords.format is None and _native.is_snappy_name(text) and not os.path.lexists(text)


def _look_up(name: str) -> object:
    """The manifold of this name, with its Dehn fillings carried out."""
    try:
        snappy = importlib.import_module("snappy")
    except ImportError:
        raise InputError(f"{name}: no such file, and a name needs SnapPy installed") from None
    try:
        return filled(snappy.Manifold(name))
    except (OSError, ValueError, KeyError, IndexError, RuntimeError) as error:
        raise InputError(f"{name}: no such file, and SnapPy says: {error}") from None


def filled(source: Any) -> object:
    """Carries out a SnapPy manifold's Dehn fillings. Those that SnapPy leaves are refused later."""
    is_snappy = comes_from("snappy", source) and hasattr(source, "filled_triangulation")
    if is_snappy and not all(source.cusp_info("is_complete")):
        return source.filled_triangulation()
    return source


def _from_regina(source: Any) -> Triangulation:
    if hasattr(source, "countFilledCusps") and source.countFilledCusps() > 0:
        raise InputError(
            "the triangulation has a Dehn filling that its gluings do not carry: "
            "pass its filledAll() or filledPartial()"
        )
    corners = range(source.dimension + 1)
    gluings = []
    for simplex in source.simplices():
        for facet in corners:
            if (neighbour := simplex.adjacentSimplex(facet)) is not None:
                perm = simplex.adjacentGluing(facet)
                images = [perm[vertex] for vertex in corners]
                gluings.append((simplex.index(), facet, neighbour.index(), images))
    return Triangulation(source.dimension, source.size(), gluings)
