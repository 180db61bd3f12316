"""Seeded graphs like utility networks: sparse, nearly planar, and of treewidth 4 to 7."""

import math
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path
from random import Random

import networkx as nx

Point = tuple[float, float]


def scatter(random: Random, count: int, breadth: float) -> list[Point]:
    """Points of unit density in a strip, whose breadth keeps the treewidth low."""
    return [(random.random() * count / breadth, random.random() * breadth) for _ in range(count)]


def nearest(points: list[Point], point: Point, count: int) -> list[Point]:
    return sorted(points, key=lambda other: math.dist(point, other))[:count]


def proximity(points: list[Point]) -> nx.Graph:
    graph = nx.Graph()
    for v in points:
        graph.add_weighted_edges_from((v, w, math.dist(v, w)) for w in nearest(points, v, 9)[1:])
    return graph


def power(random: Random, size: int) -> nx.Graph:
    """A shortest tree, and short lines that each close a long detour."""
    lines = proximity(scatter(random, size, 9))
    graph = nx.minimum_spanning_tree(lines)
    spare = sorted(lines.edges, key=lambda ends: math.dist(*ends) * (0.5 + random.random()))
    for v, w in spare:
        if graph.number_of_edges() < 1.35 * size and nx.shortest_path_length(graph, v, w) >= 4:
            graph.add_edge(v, w)
    return graph


def water(random: Random, size: int) -> nx.Graph:
    """Mains under most streets of a grid, with junctions along them and dead ends off them."""
    streets = nx.grid_2d_graph(size // 16, 8)
    nx.set_edge_attributes(streets, {ends: random.random() for ends in streets.edges}, "weight")
    graph = nx.minimum_spanning_tree(streets)
    graph.add_edges_from(ends for ends in streets.edges if random.random() < 0.55)
    while len(graph) < size:
        v, w = random.choice(list(graph.edges))
        new = tuple((a + b) / 2 + random.uniform(-0.2, 0.2) for a, b in zip(v, w, strict=True))
        graph.add_edge(v, new)
        if random.random() < 0.55:
            graph.remove_edge(v, w)
            graph.add_edge(new, w)
    return graph


def telecom(random: Random, size: int) -> nx.Graph:
    """A ring, and chains of new sites between old ones nearby, so that no link is a bridge."""
    waiting = sorted(scatter(random, size, 10))
    graph, waiting = nx.cycle_graph(waiting[:5]), waiting[5:]
    while waiting:
        chain = sorted(nearest(waiting, waiting[0], random.randint(1, 5)), key=lambda v: v[1])
        first = nearest(list(graph), chain[0], 1)[0]
        last = nearest([v for v in graph if v != first], chain[-1], 1)[0]
        nx.add_path(graph, [first, *chain, last])
        waiting = [v for v in waiting if v not in chain]
    return graph


def road(random: Random, size: int) -> nx.Graph:
    """The relative neighbourhood graph of a valley, with some of its Gabriel graph's short cuts."""
    points = scatter(random, size, 8)
    graph = proximity(points)
    for v, w, length in list(graph.edges(data="weight")):
        sides = [(math.dist(v, z), math.dist(w, z)) for z in nearest(points, v, 12) if z != w][1:]
        is_gabriel = all(math.hypot(*pair) > length for pair in sides)
        if any(max(pair) < length for pair in sides) and not (is_gabriel and random.random() < 0.3):
            graph.remove_edge(v, w)
    return graph


def land(random: Random, size: int) -> nx.Graph:
    """Square parcels along a coast, less those that are built on."""
    graph = nx.grid_2d_graph(size * 6 // 5 // 7, 7)
    while len(graph) > size:
        parcel = random.choice(list(graph))
        if parcel not in set(nx.articulation_points(graph)):
            graph.remove_node(parcel)
    return graph


def contact(random: Random, size: int) -> nx.Graph:
    """Households, which are cliques, with acquaintances in the households nearby."""
    homes = power(random, size // 3)
    members: dict[Point, list[Point]] = {home: [home] for home in homes}
    for _ in range(size - len(homes)):
        x, y = random.choice([home for home in homes if len(members[home]) < 5])
        members[x, y].append((x + random.random() / 4, y + random.random() / 4))
    graph = nx.Graph(pair for each in members.values() for pair in combinations(each, 2))
    for v, w in homes.edges:
        for _ in range(random.choice([1, 1, 2])):
            graph.add_edge(random.choice(members[v]), random.choice(members[w]))
    return graph


FAMILIES: dict[str, Callable[[Random, int], nx.Graph]] = {
    family.__name__: family for family in (power, water, telecom, road, land, contact)
}


def spread(graph: nx.Graph, first: Point, count: int) -> list[Point]:
    """Nodes that are each as far as possible from those before."""
    chosen = [first]
    while len(chosen) < count:
        distance = nx.multi_source_dijkstra_path_length(graph, chosen, weight="len")
        chosen.append(max(graph, key=distance.__getitem__))
    return chosen


def network(name: str) -> nx.Graph:
    """The graph with a name such as `dev-power-120`, which is also its seed.

    Nodes are numbered by their distance from the sources, and arcs lead to the higher number.
    """
    _, family, size = name.split("-")
    random = Random(name)
    shape = FAMILIES[family](random, int(size))
    for v, w, arc in shape.edges(data=True):
        arc["len"] = 1 + round(10 * math.dist(v, w))
    sources = spread(shape, random.choice(list(shape)), 3 + len(shape) // 50)
    distance = nx.multi_source_dijkstra_path_length(shape, sources, weight="len")
    number = {v: index for index, v in enumerate(sorted(shape, key=distance.__getitem__), 1)}
    graph = nx.Graph()
    for v in number:
        graph.add_node(
            number[v],
            pop=1 + int(99 * random.random() ** 2),
            cost=random.randint(1, 9),
            demand=random.randint(1, 5),
            supply=random.randint(25, 75) if v in sources else 0,
            habitat=random.randint(1, 10),
            birds=random.randint(1, 20) if random.random() < 0.3 else 0,
            threshold=random.randint(1, shape.degree(v)),
            skill=random.randrange(10),
            source=int(v in sources),
            terminal=int(v not in sources and random.random() < 0.1),
            junction=int(random.random() < 0.3),
            depot=int(v == sources[0]),
            goal=int(v == sources[1]),
        )
    for v, w, length in shape.edges(data="len"):
        capacity, risk, trips = random.randint(2, 6), random.randint(1, 20), random.randint(1, 50)
        graph.add_edge(number[v], number[w], len=length, capacity=capacity, risk=risk, trips=trips)
    return graph


def unit_disc(random: Random, size: int) -> nx.Graph:
    """The largest component at a mean degree of about 8."""
    graph = nx.random_geometric_graph(size, math.sqrt(8 / math.pi / size), seed=random)
    return graph.subgraph(max(nx.connected_components(graph), key=len))


def torus(_: Random, size: int) -> nx.Graph:
    """The side is odd, or else cuts and covers would be those of a bipartite graph."""
    side = math.isqrt(size) | 1
    return nx.grid_2d_graph(side, side, periodic=True)


def sparse(random: Random, size: int) -> nx.Graph:
    """The largest component at a mean degree of 4."""
    graph = nx.gnm_random_graph(size, 2 * size, seed=random)
    return graph.subgraph(max(nx.connected_components(graph), key=len))


def wide_network(name: str) -> nx.Graph:
    """The graph with a name such as `wide-torus-500`, with the attributes of a Steiner problem."""
    _, family, size = name.split("-")
    random = Random(name)
    shape = {"disc": unit_disc, "torus": torus, "sparse": sparse}[family](random, int(size))
    number = {v: index for index, v in enumerate(sorted(shape), 1)}
    terminals = set(random.sample(list(number), len(number) // 20))
    graph = nx.Graph()
    graph.add_nodes_from((number[v], {"terminal": int(v in terminals)}) for v in number)
    for v, w in sorted(map(sorted, shape.edges)):
        graph.add_edge(number[v], number[w], weight=random.randint(1, 10))
    return graph


def write(folder: str, names: Iterable[str]) -> None:
    for name in names:
        graph = wide_network(name) if name.startswith("wide-") else network(name)
        nx.write_graphml_xml(graph, Path(folder, f"{name}.graphml"), named_key_ids=True)
