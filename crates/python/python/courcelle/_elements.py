"""From the caller's nodes, arcs and faces to the native module's, and back."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Hashable
from functools import cached_property

from . import _native
from ._errors import InputError
from ._graphs import Graph
from ._inputs import Data, Link, Triangulation
from ._shapes import is_truth_value

Place = str | int | None
"""An element's name, an arc's index, or `None` for every element that is not listed."""


class Elements:
    """The elements of one input, as one formula sees them."""

    def __init__(self, formula: _native.Formula, data: Data) -> None:
        self._over_nodes, self._over_arcs = formula.graph_variables()
        self._graph = _GraphElements(data, formula.usage()[0]) if isinstance(data, Graph) else None
        self._is_link = isinstance(data, Link)
        # Only nodes and simplices can be called 0 and 1, which a mask would be taken for.
        if isinstance(data, Link):
            self.count = 0
        elif isinstance(data, Triangulation):
            self.count = data.size
        else:
            self.count = len(data.labels if isinstance(data, Graph) else data.vertices)

    def place(self, variable: str, element: Hashable, is_attribute: bool = False) -> Place:
        """An attribute may be one of nodes or of arcs, and a table has tuples of labels."""
        graph = self._graph
        if element is ...:
            return None
        if graph and (element in graph.labels if is_attribute else variable in self._over_nodes):
            return graph.label(element)
        if graph and (is_attribute or variable in self._over_arcs):
            return graph.arc(element)
        return ",".join(map(str, element)) if isinstance(element, tuple) else str(element)

    def own(self, member: int | tuple[int] | str) -> Hashable:
        """The caller's object for a node's index, an arc's index in a tuple, or a face's name."""
        if self._graph is None or isinstance(member, str):
            return int(str(member)) if self._is_link else str(member)
        if isinstance(member, int):
            return self._graph.graph.nodes[member]
        return self._graph.arc_names[member[0]]


class _GraphElements:
    def __init__(self, graph: Graph, is_directed: bool) -> None:
        self.graph, self.is_directed = graph, is_directed

    @cached_property
    def labels(self) -> dict[Hashable, str]:
        return dict(zip(self.graph.nodes, self.graph.labels, strict=True))

    @cached_property
    def has_truth_values(self) -> bool:
        return any(map(is_truth_value, self.graph.nodes))

    def label(self, node: Hashable) -> str:
        if not isinstance(node, Hashable) or node not in self.labels:
            raise InputError(f"there is no node `{node!r}`")
        if is_truth_value(node) and not self.has_truth_values:
            raise InputError(
                f"`{node}` is no node: in place of a mask, list the nodes that it marks"
            )
        return self.labels[node]

    @cached_property
    def listings(self) -> list[list[int]]:
        """For each arc, its place in the list, or the two places of opposite arcs that are one."""
        listings: list[list[int]] = []
        unpaired: dict[object, deque[list[int]]] = defaultdict(deque)
        pairs_up = self.graph.pairs_up and not self.is_directed
        for place, (v, w, colour) in enumerate(self.graph.arcs):
            if v != w and (opposite := unpaired.get((w, v, colour))):
                opposite.popleft().append(place)
                continue
            listings.append([place])
            if pairs_up:
                unpaired[v, w, colour].append(listings[-1])
        return listings

    def ends(self, place: int) -> tuple[int, int]:
        v, w, _ = self.graph.arcs[place]
        return (v, w) if self.is_directed or v <= w else (w, v)

    @cached_property
    def is_keyed(self) -> bool:
        """Whether ends and colours fail to tell the arcs apart, or those are a MultiDiGraph's."""
        if self.graph.keys is not None and self.graph.pairs_up:
            return True
        distinct = {(self.ends(first), self.graph.arcs[first][2]) for first, *_ in self.listings}
        return len(distinct) < len(self.listings)

    @cached_property
    def keys(self) -> list[Hashable]:
        """Where networkx gives none, the arcs between two nodes count from 0."""
        if self.graph.keys is not None:
            return self.graph.keys
        keys: list[Hashable] = [0] * len(self.graph.arcs)
        earlier: Counter[tuple[int, int]] = Counter()
        for places in self.listings:
            for place in places:
                keys[place] = earlier[self.ends(place)]
            earlier[self.ends(places[0])] += 1
        return keys

    @cached_property
    def arc_names(self) -> list[tuple[Hashable, ...]]:
        def name(place: int) -> tuple[Hashable, ...]:
            v, w, colour = self.graph.arcs[place]
            ends = self.graph.nodes[v], self.graph.nodes[w]
            if self.is_keyed:
                return *ends, self.keys[place]
            return ends if colour is None else (*ends, colour)

        return [name(first) for first, *_ in self.listings]

    @cached_property
    def by_key(self) -> dict[Hashable, set[int]] | None:
        """The arcs that each (u, v) and (u, v, key) fits, unless a third field is a colour."""
        has_colours = any(colour is not None for _, _, colour in self.graph.arcs)
        if not self.is_keyed and (self.graph.keys is None or has_colours):
            return None
        fits: dict[Hashable, set[int]] = defaultdict(set)
        for arc, places in enumerate(self.listings):
            for place in places:
                v, w = (self.graph.nodes[end] for end in self.graph.arcs[place][:2])
                is_oriented = self.is_directed or len(places) > 1
                for ends in [(v, w)] if is_oriented else [(v, w), (w, v)]:
                    fits[ends].add(arc)
                    fits[(*ends, self.keys[place])].add(arc)
        return fits

    def arc(self, element: Hashable) -> Place:
        if not isinstance(element, tuple) or len(element) not in (2, 3):
            raise InputError(f"an arc is (u, v), (u, v, colour) or (u, v, key), not {element!r}")
        if self.by_key is None:
            ends = f"{self.label(element[0])}-{self.label(element[1])}"
            return ":".join([ends, *map(str, element[2:])])
        fits = self.by_key.get(element, set())
        exact = [arc for arc in fits if self.arc_names[arc] == element]
        if len(exact or fits) != 1:
            cause = "could be any of several arcs: add its key" if fits else "is not an arc"
            raise InputError(f"`{element!r}` {cause}")
        return min(exact or fits)
