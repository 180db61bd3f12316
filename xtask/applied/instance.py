"""Reads a graph and its given values, with no code in common with the binary."""

import gzip
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

Node = str
Arc = tuple[Node, Node]


def read_graph(path: str) -> nx.Graph:
    """GraphML, or the PACE formats for graphs and for Steiner trees."""
    if ".graphml" in path:
        return nx.Graph(nx.read_graphml(path))
    graph = nx.Graph()
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as lines:
        for line in lines:
            match line.split():
                case ["p", _, count, _] | ["Nodes", count]:
                    graph.add_nodes_from(map(str, range(1, int(count) + 1)), terminal=0)
                case ["E", v, w, weight]:
                    if not graph.has_edge(v, w) or int(weight) < graph.edges[v, w]["weight"]:
                        graph.add_edge(v, w, weight=int(weight))
                case ["T", v]:
                    graph.nodes[v]["terminal"] = 1
                case ["SECTION", "Tree", *_]:
                    break
                case [v, w] if v.isdigit():
                    graph.add_edge(v, w)
    return graph


class Instance:
    """A simple graph, and the values of `--given`."""

    def __init__(self, graph: nx.Graph, given: dict[str, str]) -> None:
        self.graph, self.given = graph, given
        self.nodes: list[Node] = list(self.graph)
        self.arcs: list[Arc] = list(self.graph.edges)
        self.darts: list[Arc] = self.arcs + [(w, v) for v, w in self.arcs]

    def number(self, name: str) -> int:
        return int(self.given[name])

    def members(self, name: str) -> list[Node]:
        if name in self.given:
            return self.given[name].split(",")
        return [v for v, is_member in self.graph.nodes(data=name) if is_member]

    def node(self, name: str) -> Node:
        (only,) = self.members(name)
        return only

    def attribute(self, name: str) -> dict[Any, int]:
        """By node, or by arc in both directions."""
        if name in self.graph.nodes[self.nodes[0]]:
            return dict(self.graph.nodes(data=name))
        return {dart: self.graph.edges[dart][name] for dart in self.darts}

    def total(self, name: str, amounts: Mapping[Any, Any]) -> Any:
        weight = self.attribute(name)
        return sum(weight[element] * amount for element, amount in amounts.items())

    def neighbours(self, v: Node) -> list[Node]:
        return list(self.graph[v])

    def ball(self, v: Node, radius: int = 1) -> list[Node]:
        return list(nx.single_source_shortest_path_length(self.graph, v, radius))

    def into(self, v: Node, amounts: Mapping[Arc, Any]) -> Any:
        return sum(amounts[w, v] for w in self.graph[v])

    def out_of(self, v: Node, amounts: Mapping[Arc, Any]) -> Any:
        return sum(amounts[v, w] for w in self.graph[v])

    def short_cycles(self) -> list[list[Node]]:
        """A shortest cycle through each arc that has one."""
        graph, cycles = nx.Graph(self.arcs), {}
        bridges = set(map(frozenset, nx.bridges(graph)))
        for v, w in self.arcs:
            if frozenset((v, w)) not in bridges:
                graph.remove_edge(v, w)
                cycle = nx.shortest_path(graph, v, w)
                cycles[frozenset(cycle)] = cycle
                graph.add_edge(v, w)
        return list(cycles.values())

    def sides(self) -> list[set[Node]]:
        """The components that are left without a ball, for each centre and radius."""
        found = set()
        for centre in self.nodes:
            pieces = nx.utils.UnionFind()
            for layer in list(nx.bfs_layers(self.graph, centre))[:0:-1]:
                for v in layer:
                    pieces.union(v, *(w for w in self.graph[v] if w in pieces.parents))
                found |= set(map(frozenset, pieces.to_sets()))
        return [set(side) for side in sorted(map(sorted, found))]

    def connected_sets(self, size: int) -> list[list[Node]]:
        sets = {frozenset([v]) for v in self.nodes}
        for _ in range(size - 1):
            sets = {old | {w} for old in sets for v in old for w in self.graph[v] if w not in old}
        return sorted(map(sorted, sets))


def round_trip(cycle: list[Node]) -> Iterable[Arc]:
    return zip(cycle, cycle[1:] + cycle[:1], strict=True)
