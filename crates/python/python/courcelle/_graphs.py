"""Graphs as plain data, from networkx or from lists of arcs."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ._errors import InputError
from ._numbers import inexact_type, text

Usage = tuple[bool, list[str]]
"""Whether a question speaks of direction, and the attributes that it names."""
Column = tuple[str, str, list[str | None]]
"""Whose attribute it is, its name, and its values, which are left out where nothing uses them."""


@dataclass(frozen=True, repr=False)
class Graph:
    """Each arc is two positions in `nodes` and a colour. Labels are for messages and pictures."""

    nodes: list[Hashable]
    labels: list[str]
    arcs: list[tuple[int, int, str | None]]
    columns: list[Column]
    pairs_up: bool
    """Whether opposite arcs are one, to a formula that does not speak of direction."""
    decomposition: tuple[list[list[int]], list[tuple[int, int]]] | None = None
    keys: list[Hashable] | None = None
    """Those of a networkx multigraph, for each arc."""
    inexact: dict[str, type] = field(default_factory=dict)
    """`float` or `complex`, for each attribute in use that has such values."""


def from_networkx(source: Any, usage: Usage) -> Graph:
    """Takes the attributes of the nodes, of the arcs and of the graph itself."""
    graph = _graph(dict(source.nodes(data=True)), source.edges(data=True), source.graph, usage)
    keys = [key for _, _, key in source.edges(keys=True)] if source.is_multigraph() else None
    return replace(graph, pairs_up=source.is_directed(), keys=keys)


def from_pairs(pairs: Iterable[Any], usage: Usage) -> Graph:
    """A third field is a colour, which is also the `weight` if it is a number, or attributes."""
    return _graph({}, pairs, {}, usage)


def _graph(
    nodes: Mapping[Hashable, Mapping[Any, object]],
    pairs: Iterable[Any],
    own: Mapping[Any, object],
    usage: Usage,
) -> Graph:
    positions = {node: position for position, node in enumerate(nodes)}
    arcs = []
    of_arcs: list[Mapping[Any, object]] = []
    for pair in pairs:
        is_sequence = isinstance(pair, Iterable) and not isinstance(pair, str | bytes)
        fields = tuple(pair) if is_sequence else ()
        if len(fields) not in (2, 3):
            raise InputError(
                f"an arc is (u, v), (u, v, colour) or (u, v, attributes), not {pair!r}"
            )
        colour = fields[2] if len(fields) == 3 else None
        if isinstance(colour, Mapping):
            of_arcs.append(colour)
            colour = colour.get("colour", colour.get("color"))
        else:
            of_arcs.append({"weight": colour} if isinstance(colour, numbers.Number) else {})
        v, w = (positions.setdefault(end, len(positions)) for end in fields[:2])
        arcs.append((v, w, None if colour is None else str(colour)))
    graph = Graph(list(positions), _labels(positions), arcs, [], pairs_up=True)
    for scope, rows in [("graph", [own]), ("node", list(nodes.values())), ("arc", of_arcs)]:
        _add_columns(graph, scope, rows, usage[1])
    return graph


def _add_columns(
    graph: Graph, scope: str, rows: Sequence[Mapping[Any, object]], used: list[str]
) -> None:
    for name in {name: None for row in rows for name in row if isinstance(name, str)}:
        values = [row.get(name) for row in rows] if name in used else [None]
        graph.columns.append((scope, name, [None if x is None else text(x) for x in values]))
        if inexact := inexact_type(values):
            graph.inexact[name] = inexact


def _labels(nodes: Iterable[Hashable]) -> list[str]:
    """Distinct, and free of the marks that part an arc's name, so that each name is of one arc."""
    marks = str.maketrans(
        "-:#\N{REPLACEMENT CHARACTER}", "\N{MINUS SIGN}\N{RATIO}\N{MUSIC SHARP SIGN}?"
    )
    labels = [str(node).translate(marks) for node in nodes]
    if len(set(labels)) < len(labels):
        return [f"{label} ({position})" for position, label in enumerate(labels)]
    return labels
