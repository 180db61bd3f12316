"""Graphs as plain data, from networkx or from lists of arcs."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ._numbers import inexact_type, text

Usage = tuple[bool, list[str]]
"""Whether a question speaks of direction, and the attributes that it names."""
Column = tuple[str, str, list[str | None]]
"""Whose attribute it is, its name, and its values, or one of them if nothing uses it."""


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
    remarks: tuple[Sequence[str], Sequence[str]] = ((), ())
    """The warnings that a file has yet to give, to formulas without and with direction."""
    may_have_weights: bool = True
    """Whether attributes that go unused have yet to be warned of."""


def from_networkx(source: Any, usage: Usage) -> Graph:
    """Takes the attributes of the nodes, of the arcs and of the graph itself."""
    # Its readers of GraphML and GEXF leave the defaults of attributes here.
    of_node, of_arc = (source.graph.get(key) for key in ("node_default", "edge_default"))
    nodes, arcs = dict(source.nodes(data=True)), source.edges(data=True)
    if of_node and isinstance(of_node, Mapping):
        nodes = {node: {**of_node, **own} for node, own in nodes.items()}
    if of_arc and isinstance(of_arc, Mapping):
        arcs = [(v, w, {**of_arc, **own}) for v, w, own in arcs]
    keys = [key for _, _, key in source.edges(keys=True)] if source.is_multigraph() else None
    # A planar embedding says that it is undirected, but lists each arc both ways.
    pairs_up = source.is_directed() or hasattr(source, "succ")
    return replace(_graph(nodes, arcs, source.graph, usage), pairs_up=pairs_up, keys=keys)


def from_pairs(pairs: Iterable[tuple[Any, ...]], usage: Usage) -> Graph:
    """A third field is a colour, which is also the `weight` if it is a number, or attributes."""
    return _graph({}, pairs, {}, usage)


def _graph(
    nodes: Mapping[Hashable, Mapping[Any, object]],
    pairs: Iterable[tuple[Any, ...]],
    own: Mapping[Any, object],
    usage: Usage,
) -> Graph:
    positions = {node: position for position, node in enumerate(nodes)}
    arcs = []
    of_arcs: list[Mapping[Any, object]] = []
    for fields in pairs:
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
    names = {name: None for row in rows for name in row if isinstance(name, str)}
    for name in names:
        # As in a file, an attribute in another letter case serves if there is no other.
        uses = [x for x in used if x == name or (x not in names and x.lower() == name.lower())]
        if not uses:
            # One value is enough to tell whether it may be a weight.
            values = (row.get(name) for row in rows)
            first = next((x for x in values if isinstance(x, str | numbers.Number)), None)
            graph.columns.append((scope, name, [None if first is None else _sample(first)]))
            continue
        column = [row.get(name) for row in rows]
        graph.columns.append((scope, name, [None if x is None else text(x) for x in column]))
        if inexact := inexact_type(column):
            graph.inexact.update(dict.fromkeys(uses, inexact))


def _sample(value: object) -> str:
    """Any number will do for a number, and any text that can be encoded for a text."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    return str(value) if isinstance(value, bool) else "1"


def _labels(nodes: Iterable[Hashable]) -> list[str]:
    """Distinct, and free of the marks that part an arc's name, so that each name is of one arc."""
    marks = str.maketrans(
        "-:#\N{REPLACEMENT CHARACTER}", "\N{MINUS SIGN}\N{RATIO}\N{MUSIC SHARP SIGN}?"
    )
    labels = [str(node).translate(marks) for node in nodes]
    if len(set(labels)) < len(labels):
        return [f"{label} ({position})" for position, label in enumerate(labels)]
    return labels
