"""From the caller's objects to plain data. Only SnapPy is ever imported, to look up a name."""

from __future__ import annotations

import importlib
import importlib.util
import os
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from . import _links, _native, _shapes
from ._errors import Error, InputError, LimitError, warn
from ._graphs import Graph, Usage, from_networkx, from_pairs
from ._options import Keywords
from ._shapes import comes_from


@dataclass(repr=False, slots=True)
class Triangulation:
    """Each gluing is a simplex, its facet, the neighbour and the images of the vertices.

    They are end to end in four bytes a number, the lowest first.
    """

    dimension: int
    size: int
    gluings: bytes
    written: str | None = None


@dataclass(frozen=True, repr=False)
class Complex:
    """A facet list that gluings cannot express, and why."""

    facets: list[list[str]]
    vertices: list[str]
    obstacle: str


@dataclass(frozen=True, repr=False)
class Link:
    """A diagram, as its PD code."""

    code: str
    crossings: int


_CENSUS_NAME = r"[A-Za-z]+_?\d+(_\w+)?(\([-\d, ]+\))*"

Kind = Literal["graph", "triangulation", "link"]
Data = Triangulation | Complex | Graph | Link
Entry = tuple[str, str | None, Data | Error]

KINDS_OF_VIEWS: dict[str, Kind] = {
    "dual": "triangulation",
    "hasse": "triangulation",
    "link": "link",
}


def entries(
    source: str | os.PathLike[str],
    keywords: Keywords,
    kind: Kind | None,
    usage: Usage | None,
    origin: str = "either",
) -> Iterator[Entry]:
    """The input, name and content of each entry of a file, or of a signature typed in place.

    Without a `usage`, a graph keeps all that any question might use.
    """
    origin = "file" if isinstance(source, os.PathLike) else origin
    path, tables = os.fspath(source), keywords.tables()
    found = _native.read(path, origin, keywords.dim, keywords.format, tables, kind, usage)
    for written, name, fields, failure, doubts in found:
        for doubt in doubts:
            warn(f"{brief(written)}: {doubt}")
        if failure is not None:
            yield written, name, (LimitError if failure[1] else InputError)(failure[0])
        elif "code" in fields:
            yield written, name, Link(**fields)
        elif "labels" in fields:
            yield written, name, Graph(fields["labels"], **fields)
        else:
            yield written, name, _space(fields)


def _space(fields: dict[str, Any]) -> Triangulation | Complex:
    return Complex(**fields) if "facets" in fields else Triangulation(**fields)


def brief(written: str) -> str:
    """An input as a message names it."""
    return written if len(written) <= 200 else written[:40] + "..."


def _only(found: Iterator[Entry], is_named: bool = True) -> Data:
    written, _, content = next(found)
    if isinstance(content, Error):
        raise type(content)(f"{brief(written)}: {content}") if is_named else content
    if next(found, None) is not None:
        raise InputError("the file holds more than one input: use courcelle.sweep")
    return content


def data(
    source: object, keywords: Keywords, kind: Kind | None = None, usage: Usage | None = None
) -> Data:
    """Any input. `kind` settles what could be of several, and turns a link into its exterior."""
    usage = usage or (False, [])
    found = source if isinstance(source, Data) else _read(source, keywords, kind, usage)
    if isinstance(found, Link) and kind == "triangulation":
        return _space(_native.exterior(found))
    return found


def _read(source: Any, keywords: Keywords, kind: Kind | None, usage: Usage) -> Data:
    is_link = kind == "link" or keywords.format in _links.FORMATS
    if isinstance(source, str) and kind != "graph" and _is_snappy_name(source, keywords, is_link):
        source = _look_up(source, is_link)
    if comes_from("spherogram", source) and hasattr(source, "exterior") and not is_link:
        source = source.exterior()
    if isinstance(source, str | os.PathLike):
        try:
            return _only(entries(source, keywords, kind, usage))
        except InputError:
            if kind == "graph" or is_link or (manifold := _from_a_census(source, keywords)) is None:
                raise
            source = manifold
    if keywords.tables() != (None, None):
        raise InputError(f"`ends` and `nodes` are for a file, not for a {type(source).__name__}")
    if is_link or _links.is_reginas(source):
        return _link(source, keywords)
    if comes_from("regina", source) and hasattr(source, "simplices"):
        return _from_regina(source)
    if comes_from("snappy", source) and hasattr(source, "_to_string"):
        # The reader refuses a Dehn filling that the gluings do not carry.
        found = entries(source._to_string(), Keywords(), "triangulation", None, "text")
        return _only(found, is_named=False)
    if comes_from("networkx", source) and hasattr(source, "is_directed"):
        return from_networkx(source, usage)
    if kind == "triangulation" or keywords.format == "facets":
        space = _space(_native.read_facets(_shapes.facets(source)))
        if isinstance(space, Complex) and keywords.format is None and _as_pd_code(source):
            advice = 'this is a PD code: pass format="pd" for the link, or format="facets"'
            warn(advice)
            return replace(space, obstacle=advice)
        return space
    if kind is None and (link := _as_pd_code(source)):
        return link
    arcs = _shapes.arcs(source, is_directed=usage[0])
    if kind is None and arcs and all(len(arc) == 3 for arc in arcs):
        nodes = {end for arc in arcs for end in arc[:2]}
        if any(type(arc[2]) is type(arc[0]) and arc[2] in nodes for arc in arcs):
            warn('the triples are read as arcs with colours; for triangles, pass format="facets"')
    return from_pairs(arcs, usage)


def triangulation(source: object, keywords: Keywords) -> Triangulation:
    """An input that has to be a triangulation."""
    found = data(source, keywords, "triangulation")
    if isinstance(found, Complex):
        raise InputError(found.obstacle)
    if not isinstance(found, Triangulation):
        raise InputError("this is a graph, but a triangulation is needed")
    return found


def _link(source: object, keywords: Keywords) -> Data:
    found = entries(_links.code(source), keywords, "link", None, "text")
    return _only(found, is_named=False)


def _as_pd_code(source: Any) -> Data | None:
    """The link, if this is a list of crossings."""
    if isinstance(source, list | tuple) or getattr(source, "ndim", None) == 2:
        with suppress(Error, TypeError):
            if len(source) > 0 and all(len(row) == 4 for row in source):
                return _link(source, Keywords(format="pd"))
    return None


def _is_snappy_name(text: str, keywords: Keywords, is_link: bool) -> bool:
    """A DT code needs no SnapPy, which is asked only for its own triangulation of it."""
    if text.startswith("DT") and (is_link or importlib.util.find_spec("snappy") is None):
        return False
    return keywords.format is None and _native.is_snappy_name(text) and not os.path.lexists(text)


def _from_a_census(source: object, keywords: Keywords) -> object:
    """SnapPy has censuses that the reader does not know, with names such as `ooct01_00001`."""
    is_name = isinstance(source, str) and re.fullmatch(_CENSUS_NAME, source)
    if is_name and keywords.format is None and not os.path.lexists(str(source)):
        with suppress(InputError):
            return _look_up(str(source))
    return None


def _look_up(name: str, is_link: bool = False) -> object:
    """The link of this name, or the manifold with its Dehn fillings carried out."""
    try:
        snappy = importlib.import_module("snappy")
    except ImportError:
        raise InputError(f"{name}: no such file, and a name needs SnapPy installed") from None
    try:
        return snappy.Link(name) if is_link else filled(snappy.Manifold(name))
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
    numbers: list[int] = []
    for simplex in source.simplices():
        for facet in corners:
            if (neighbour := simplex.adjacentSimplex(facet)) is not None:
                perm = simplex.adjacentGluing(facet)
                images = [perm[vertex] for vertex in corners]
                numbers += [simplex.index(), facet, neighbour.index(), *images]
    gluings = struct.pack(f"<{len(numbers)}I", *numbers)
    return Triangulation(source.dimension, source.size(), gluings)
