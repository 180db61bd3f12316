"""Models of the gallery's formulas. Where one worker finds no first solution, one is hinted."""

from collections.abc import Mapping
from itertools import combinations

import networkx as nx

from .instance import Arc, Instance, Node, round_trip
from .parts import Model, Term, flags, forest, indicator, leave_forest, reach

# With more flow variables than this, presolve alone outlasts a short run.
MOST_FLOWS = 50_000


def dominating_set(model: Model, instance: Instance) -> None:
    chosen = flags(model, instance.nodes)
    for v in instance.nodes:
        model.add_bool_or(chosen[w] for w in instance.ball(v))
    model.minimize(sum(chosen.values()))


def vertex_cover(model: Model, instance: Instance) -> None:
    chosen = flags(model, instance.nodes)
    for clique in sorted(map(sorted, nx.find_cliques(instance.graph))):
        model.add_at_most_one(~chosen[v] for v in clique)
    model.minimize(sum(chosen.values()))


def unlike_arcs(model: Model, instance: Instance, side: Mapping[Node, Term]) -> dict[Arc, Term]:
    """The arcs between the sides, with the cycle inequalities of short cycles."""
    unlike = flags(model, instance.arcs)
    for (v, w), flag in unlike.items():
        model.add_bool_or(~flag, side[v], side[w])
        model.add_bool_or(~flag, ~side[v], ~side[w])
        model.add_bool_or(flag, ~side[v], side[w])
        model.add_bool_or(flag, side[v], ~side[w])
    either_way = unlike | {(w, v): flag for (v, w), flag in unlike.items()}
    for cycle in instance.short_cycles():
        arcs = [either_way[dart] for dart in round_trip(cycle)]
        if len(arcs) <= 4:
            for odd in [*combinations(range(len(arcs)), 1), *combinations(range(len(arcs)), 3)]:
                model.add_bool_or(~flag if i in odd else flag for i, flag in enumerate(arcs))
        elif len(arcs) % 2:
            model.add_bool_or(~flag for flag in arcs)
    return unlike


def max_cut(model: Model, instance: Instance) -> None:
    side = flags(model, instance.nodes)
    greedy: dict[Node, bool] = {}
    for v in instance.nodes:
        placed = [greedy[w] for w in instance.neighbours(v) if w in greedy]
        greedy[v] = 2 * sum(placed) <= len(placed)
        model.add_hint(side[v], greedy[v])
    model.add(side[instance.nodes[0]] == 1)
    model.maximize(sum(unlike_arcs(model, instance, side).values()))


def weighted_steiner_tree(model: Model, instance: Instance) -> None:
    """An arborescence whose leaves are terminals, with a flow to each of them if that is small."""
    terminals, inside = instance.members("terminal"), flags(model, instance.nodes)
    parent = forest(model, instance, inside, indicator(instance, terminals[:1]))
    for v, is_terminal in indicator(instance, terminals).items():
        model.add(inside[v] == 1 if is_terminal else inside[v] <= instance.out_of(v, parent))
    if len(terminals) * len(parent) <= MOST_FLOWS:
        for terminal in terminals[1:]:
            reach(model, instance, parent, terminals[:1], terminal)
    tree = set(nx.bfs_edges(nx.approximation.steiner_tree(instance.graph, terminals), terminals[0]))
    for dart, flag in parent.items():
        model.add_hint(flag, dart in tree)
    model.minimize(instance.total("weight", parent))


def feedback_vertex_set(model: Model, instance: Instance) -> None:
    removed = flags(model, instance.nodes)
    leave_forest(model, instance, removed, [])
    trees = nx.utils.UnionFind()
    for v in sorted(instance.nodes, key=instance.graph.degree):
        met = [trees[w] for w in instance.neighbours(v) if w in trees.parents]
        closes_cycle = len(set(met)) < len(met)
        model.add_hint(removed[v], closes_cycle)
        if not closes_cycle:
            trees.union(v, *met)
    model.minimize(sum(removed.values()))
