"""Models of the formulas that are passed to the benchmark in a folder."""

import networkx as nx

from .instance import Instance
from .parts import (
    Model,
    cascade,
    covered,
    cut_arcs,
    districts,
    firsts,
    flags,
    forest,
    indicator,
    labelling,
    order_labels,
    propagate,
    undirected,
    with_label,
)
from .textbook import unlike_arcs


def districting(model: Model, instance: Instance) -> None:
    largest_first = sorted(instance.nodes, key=instance.attribute("pop").__getitem__, reverse=True)
    labels = labelling(model, largest_first, 3)
    for label in range(3):
        people = instance.total("pop", with_label(labels, label))
        model.add_linear_constraint(people, instance.number("lo"), instance.number("hi"))
    cut = districts(model, instance, labels, order_labels(model, labels, 3))
    model.minimize(sum(cut.values()))


def islanding(model: Model, instance: Instance) -> None:
    labels = labelling(model, instance.nodes, 2)
    generators = [instance.node("g1"), instance.node("g2")]
    for label, generator in enumerate(generators):
        island = with_label(labels, label)
        model.add(island[generator] == 1)
        model.add(instance.total("gen", island) >= instance.total("pop", island))
    cut = districts(model, instance, labels, indicator(instance, generators))
    model.minimize(instance.total("len", cut))


def defensive_alliance(model: Model, instance: Instance) -> None:
    member = flags(model, instance.nodes)
    for v in instance.nodes:
        allies = [member[w] for w in instance.neighbours(v)]
        model.add_bool_or([member[v], *allies])
        model.add(sum(allies) >= len(allies) // 2 * member[v])
    model.minimize(sum(member.values()))


def power_domination(model: Model, instance: Instance) -> None:
    unit = flags(model, instance.nodes)
    balls = {v: instance.ball(v) for v in instance.nodes}
    laws = [(balls[v], instance.neighbours(v)) for v in instance.nodes]
    propagate(model, dict.fromkeys(instance.nodes, 1), unit, balls, laws)
    model.minimize(sum(unit.values()))


def disjoint_paths(model: Model, instance: Instance) -> None:
    paths = [flags(model, instance.darts) for _ in range(3)]
    ends = [(instance.node(f"s{i}"), instance.node(f"t{i}")) for i in (1, 2, 3)]
    for v in instance.nodes:
        for path, (s, t) in zip(paths, ends, strict=True):
            model.add(instance.out_of(v, path) - instance.into(v, path) == (v == s) - (v == t))
        starts = sum(v == s for s, _ in ends)
        model.add(starts + sum(instance.into(v, path) for path in paths) <= 1)
    model.minimize(sum(instance.total("len", path) for path in paths))


def multicut(model: Model, instance: Instance) -> None:
    cut = flags(model, instance.arcs)
    for pair in (1, 2, 3, 4):
        side = flags(model, instance.nodes)
        model.add(side[instance.node(f"s{pair}")] - side[instance.node(f"t{pair}")] == 1)
        for v, w in instance.arcs:
            model.add(cut[v, w] >= side[v] - side[w])
            model.add(cut[v, w] >= side[w] - side[v])
    model.minimize(instance.total("len", cut))


def multiway_cut(model: Model, instance: Instance) -> None:
    terminals = instance.members("terminal")
    labels = labelling(model, instance.nodes, len(terminals))
    for label, terminal in enumerate(terminals):
        model.add(labels[terminal][label] == 1)
    model.minimize(instance.total("len", cut_arcs(model, instance, labels)))


def balanced_separator(model: Model, instance: Instance) -> None:
    labels = labelling(model, sorted(instance.nodes, key=instance.graph.degree, reverse=True), 3)
    order_labels(model, labels, 2)
    for shore in (0, 1):
        model.add(sum(with_label(labels, shore).values()) <= instance.number("b"))
    for v, w in instance.darts:
        model.add_at_most_one(labels[v][0], labels[w][1])
    model.minimize(sum(with_label(labels, 2).values()))


def critical_nodes(model: Model, instance: Instance) -> None:
    removed = flags(model, instance.nodes)
    for too_large in instance.connected_sets(instance.number("L") + 1):
        model.add_bool_or(removed[v] for v in too_large)
    model.minimize(sum(removed.values()))


def prize_collecting_tree(model: Model, instance: Instance) -> None:
    richest_first = sorted(instance.nodes, key=instance.attribute("prize").__getitem__)[::-1]
    inside = flags(model, richest_first)
    parent = forest(model, instance, inside, firsts(model, inside)[0])
    model.maximize(instance.total("prize", inside) - instance.total("len", parent))


def max_covering(model: Model, instance: Instance) -> None:
    site = flags(model, instance.nodes)
    model.add(sum(site.values()) <= instance.number("p"))
    balls = {v: instance.ball(v, 2) for v in instance.nodes}
    model.maximize(instance.total("pop", covered(model, site, balls)))


def firefighter(model: Model, instance: Instance) -> None:
    """Whether each node is burnt or guarded by each round. The fire stops in the last."""
    last = instance.number("k")
    burnt = [flags(model, instance.nodes) for _ in range(last + 1)]
    guards = [flags(model, instance.nodes) for _ in range(last)]
    model.add(burnt[0][instance.node("s")] == 1)
    for placed in guards:
        model.add_at_most_one(placed.values())
    for v in instance.nodes:
        model.add_at_most_one(burnt[last][v], *(placed[v] for placed in guards))
    for now in range(last + 1):
        later = min(now + 1, last)
        for v in instance.nodes:
            model.add_implication(burnt[now][v], burnt[later][v])
        for v, w in instance.darts:
            guarded = [placed[w] for placed in guards[:later]]
            model.add_bool_or(~burnt[now][v], burnt[later][w], *guarded)
    model.maximize(len(instance.nodes) - sum(burnt[last].values()))


def target_set(model: Model, instance: Instance) -> None:
    everyone, two = dict.fromkeys(instance.nodes, 1), dict.fromkeys(instance.nodes, 2)
    model.minimize(sum(cascade(model, instance, everyone, two).values()))


def length_bounded_cut(model: Model, instance: Instance) -> None:
    """Whether each node is within each number of hops."""
    cut, most = flags(model, instance.arcs), instance.number("L")
    within = [flags(model, instance.nodes) for _ in range(most + 1)]
    for hops in within:
        model.add(hops[instance.node("s")] - hops[instance.node("t")] == 1)
    for near, far in zip(within, within[1:], strict=False):
        for (v, w), is_cut in cut.items():
            model.add_bool_or(~near[v], far[w], is_cut)
            model.add_bool_or(~near[w], far[v], is_cut)
    model.minimize(sum(cut.values()))


def burning(model: Model, instance: Instance) -> None:
    """A cover by one ball of each radius."""
    centres = [flags(model, instance.nodes) for _ in range(instance.number("k"))]
    for centre in centres:
        model.add_exactly_one(centre.values())
    for v in instance.nodes:
        model.add_bool_or(
            centre[w] for radius, centre in enumerate(centres) for w in instance.ball(v, radius)
        )


def two_edge_connected(model: Model, instance: Instance) -> None:
    """Such a graph has a strong orientation, with a tree from the root and a tree to it."""
    everything, root = dict.fromkeys(instance.nodes, 1), indicator(instance, instance.nodes[:1])
    outward, inward = (forest(model, instance, everything, root) for _ in range(2))
    dart, used = flags(model, instance.darts), flags(model, instance.arcs)
    for (v, w), flag in dart.items():
        model.add_implication(outward[v, w], flag)
        model.add_implication(inward[w, v], flag)
    for arc, directions in undirected(instance, dart).items():
        model.add(used[arc] == directions)
    for side in [*({v} for v in instance.nodes), *instance.sides()]:
        model.add(sum(used[v, w] for v, w in instance.arcs if (v in side) != (w in side)) >= 2)
    model.minimize(instance.total("len", used))


def equitable_colouring(model: Model, instance: Instance) -> None:
    colours, least = labelling(model, instance.nodes, 4), instance.number("q")
    cliques = sorted(map(sorted, nx.find_cliques(instance.graph)))
    for colour in range(4):
        members = with_label(colours, colour)
        model.add_linear_constraint(sum(members.values()), least, least + 1)
        for clique in cliques:
            model.add_at_most_one(members[v] for v in clique)
    largest = max(cliques, key=len)
    for colour, v in enumerate(largest[:4]):
        model.add(colours[v][colour] == 1)


def ising(model: Model, instance: Instance) -> None:
    up = flags(model, instance.nodes)
    unlike = unlike_arcs(model, instance, up)
    model.minimize(2 * instance.total("J", unlike) - 2 * instance.total("h", up))
