"""The formulations that several models share. A dart is an arc with a direction."""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from .instance import Arc, Instance, Node, round_trip

# A `CpModel`, and one of its variables or linear expressions.
Model = Any
Term = Any
Key = TypeVar("Key")
# The members of a law, and those among them that it can derive from all the rest.
Law = tuple[list[Key], list[Key]]

# The sets that are tried in the search for forts from each element.
FORT_STEPS = 500


def flags(model: Model, keys: Iterable[Key]) -> dict[Key, Term]:
    return {key: model.new_bool_var("") for key in keys}


def integers(model: Model, keys: Iterable[Key], most: int) -> dict[Key, Term]:
    return {key: model.new_int_var(0, most, "") for key in keys}


def indicator(instance: Instance, members: Iterable[Node]) -> dict[Node, int]:
    return dict.fromkeys(instance.nodes, 0) | dict.fromkeys(members, 1)


def undirected(instance: Instance, darts: Mapping[Arc, Term]) -> dict[Arc, Term]:
    return {(v, w): darts[v, w] + darts[w, v] for v, w in instance.arcs}


def labelling(model: Model, keys: Iterable[Key], count: int) -> dict[Key, list[Term]]:
    labels = {key: [model.new_bool_var("") for _ in range(count)] for key in keys}
    for each in labels.values():
        model.add_exactly_one(each)
    return labels


def with_label(labels: Mapping[Key, list[Term]], label: int) -> dict[Key, Term]:
    return {key: each[label] for key, each in labels.items()}


def firsts(model: Model, chosen: Mapping[Key, Term]) -> tuple[dict[Key, Term], dict[Key, Term]]:
    """For each key, whether it is the first chosen, and whether an earlier one is chosen."""
    is_first, is_late, seen = flags(model, chosen), {}, model.new_constant(0)
    for key, flag in chosen.items():
        is_late[key], seen = seen, model.new_bool_var("")
        model.add(seen == is_late[key] + is_first[key])
        model.add(is_first[key] <= flag)
        model.add(flag <= seen)
    return is_first, is_late


def order_labels(model: Model, labels: Mapping[Key, list[Term]], count: int) -> dict[Key, Term]:
    """Breaks the symmetry of `count` labels by their first uses, and gives those uses."""
    uses = [firsts(model, with_label(labels, label)) for label in range(count)]
    for label, (_, is_late) in enumerate(uses[:-1]):
        for key, each in labels.items():
            model.add_implication(each[label + 1], is_late[key])
    return {key: sum(is_first[key] for is_first, _ in uses) for key in labels}


def parents(
    model: Model, instance: Instance, inside: Mapping[Node, Term], root: Mapping[Node, Term]
) -> dict[Arc, Term]:
    """A dart from a parent to each node inside but the roots. Only short cycles are cut off."""
    parent = flags(model, instance.darts)
    used = undirected(instance, parent)
    for v in instance.nodes:
        model.add(instance.into(v, parent) + root[v] == inside[v])
    for (v, w), flag in used.items():
        model.add(flag <= inside[v])
        model.add(flag <= inside[w])
    for cycle in instance.short_cycles():
        darts = sum(parent[v, w] + parent[w, v] for v, w in round_trip(cycle))
        model.add(darts <= sum(inside[v] for v in cycle[1:]))
    return parent


def forbid_cycles(model: Model, instance: Instance, darts: Mapping[Arc, Term]) -> None:
    level = integers(model, instance.nodes, len(instance.nodes))
    for (v, w), flag in darts.items():
        model.add(level[w] > level[v]).only_enforce_if(flag)


def forest(
    model: Model, instance: Instance, inside: Mapping[Node, Term], root: Mapping[Node, Term]
) -> dict[Arc, Term]:
    parent = parents(model, instance, inside, root)
    forbid_cycles(model, instance, parent)
    return parent


def local_roots(model: Model, instance: Instance, inside: Mapping[Node, Term]) -> dict[Node, Term]:
    """Roots with no earlier neighbour inside, as the first node of each component has none."""
    root, place = flags(model, instance.nodes), {v: i for i, v in enumerate(instance.nodes)}
    for v, w in instance.darts:
        if place[w] < place[v]:
            model.add(root[v] + inside[w] <= 1)
    return root


def loads(model: Model, darts: Mapping[Arc, Term], most: int) -> dict[Arc, Term]:
    """A flow along the chosen darts."""
    flow = integers(model, darts, most)
    for dart, flag in darts.items():
        model.add(flow[dart] <= most * flag)
    return flow


def feed(
    model: Model,
    instance: Instance,
    inside: Mapping[Node, Term],
    supply: Mapping[Node, int],
    root: Mapping[Node, Term],
) -> dict[Arc, Term]:
    """Trees in which the supply of the root meets all demand, by Gavish's flow formulation."""
    parent, demand = parents(model, instance, inside, root), instance.attribute("demand")
    flow = loads(model, parent, max(supply.values()))
    for (v, w), flag in parent.items():
        model.add(flow[v, w] >= demand[w] * flag)
    for v in instance.nodes:
        drawn = demand[v] * inside[v] + instance.out_of(v, flow) - instance.into(v, flow)
        model.add(drawn >= 0)
        model.add(drawn <= supply[v] * root[v])
    return parent


def reach(
    model: Model, instance: Instance, darts: Mapping[Arc, Term], sources: list[Node], target: Node
) -> None:
    """One commodity of a directed flow formulation, whose relaxation is nearly exact."""
    flow = flags(model, darts)
    for dart, flag in darts.items():
        model.add(flow[dart] <= flag)
    for v in instance.nodes:
        if v not in sources:
            model.add(instance.into(v, flow) - instance.out_of(v, flow) == int(v == target))


def cut_arcs(
    model: Model, instance: Instance, labels: Mapping[Node, list[Term]]
) -> dict[Arc, Term]:
    """The arcs between labels, by the extended formulation with a term for each label."""
    cut = flags(model, instance.arcs)
    for v, w in instance.arcs:
        leaves = flags(model, range(len(labels[v])))
        for label, flag in leaves.items():
            model.add(flag >= labels[v][label] - labels[w][label])
            model.add(flag <= labels[v][label])
            model.add(flag + labels[w][label] <= 1)
        model.add(cut[v, w] == sum(leaves.values()))
    return cut


def districts(
    model: Model, instance: Instance, labels: Mapping[Node, list[Term]], root: Mapping[Node, Term]
) -> dict[Arc, Term]:
    """Joins each node to a root within its label, and gives the arcs between labels."""
    cut = cut_arcs(model, instance, labels)
    parent = forest(model, instance, dict.fromkeys(instance.nodes, 1), root)
    for arc, used in undirected(instance, parent).items():
        model.add(used + cut[arc] <= 1)
    return cut


def covered(
    model: Model, chosen: Mapping[Node, Term], coverers: Mapping[Node, Iterable[Node]]
) -> dict[Node, Term]:
    """Flags that need one of their coverers, for an objective that raises them."""
    is_covered = flags(model, coverers)
    for v, each in coverers.items():
        model.add(is_covered[v] <= sum(chosen[w] for w in each))
    return is_covered


def forts(laws: list[Law[Key]], keys: Iterable[Key]) -> list[list[Key]]:
    """Small sets that no law can enter, since each that could has two members in them."""
    entries: dict[Key, list[list[Key]]] = {key: [] for key in keys}
    for members, derivable in laws:
        for key in derivable:
            entries[key].append(members)
    found: dict[frozenset[Key], list[Key]] = {}
    for key in entries:
        waiting = deque([[key]])
        for _ in range(FORT_STEPS):
            if not waiting:
                break
            fort = waiting.popleft()
            gaps = [law for each in fort for law in entries[each] if len({*law} & {*fort}) == 1]
            if gaps:
                waiting.extend([*fort, new] for new in min(gaps, key=len) if new not in fort)
            else:
                found[frozenset(fort)] = fort
    return list(found.values())


def propagate(
    model: Model,
    known: Mapping[Key, Term],
    sensor: Mapping[Node, Term],
    seen_from: Mapping[Key, Iterable[Node]],
    laws: list[Law[Key]],
) -> None:
    """What is known is measured or derived. Order variables rule out circular derivations, and
    forts strengthen the relaxation."""
    order = integers(model, known, len(known))
    reasons = {key: sum(sensor[v] for v in seen_from[key]) for key in known}
    for members, derivable in laws:
        derives = flags(model, derivable)
        for member in members:
            model.add(sum(derives.values()) <= known[member])
        for key, flag in derives.items():
            reasons[key] = reasons[key] + flag
            for other in members:
                if other != key:
                    model.add(order[key] > order[other]).only_enforce_if(flag)
    for key, flag in known.items():
        model.add(flag <= reasons[key])
    for fort in forts(laws, known):
        watchers = sorted({v for key in fort for v in seen_from[key]})
        for key in fort:
            model.add(known[key] <= sum(sensor[v] for v in watchers))


def cascade(
    model: Model, instance: Instance, active: Mapping[Node, Term], threshold: Mapping[Node, int]
) -> dict[Node, Term]:
    """Seeds that activate these nodes. Influence follows darts that form no cycle."""
    seed, influence = flags(model, instance.nodes), flags(model, instance.darts)
    for v in instance.nodes:
        model.add(seed[v] <= active[v])
        model.add(instance.into(v, influence) == threshold[v] * (active[v] - seed[v]))
    for v, w in instance.darts:
        model.add(influence[v, w] + influence[w, v] <= active[v])
        model.add(influence[v, w] + seed[w] <= active[w])
    for cycle in instance.short_cycles():
        for way in (cycle, cycle[::-1]):
            darts = sum(influence[dart] for dart in round_trip(way))
            model.add(darts <= sum(active[v] for v in way[1:]))
    forbid_cycles(model, instance, influence)
    return seed


def leave_forest(
    model: Model, instance: Instance, removed: Mapping[Node, Term], roots: list[Node]
) -> None:
    """The nodes that remain form trees, each with at most one of the roots."""
    parent = flags(model, instance.darts)
    for v in instance.nodes:
        model.add(instance.into(v, parent) <= (v not in roots) * (1 - removed[v]))
    for (v, w), used in undirected(instance, parent).items():
        model.add(used + removed[v] + removed[w] >= 1)
        model.add(used + removed[v] <= 1)
        model.add(used + removed[w] <= 1)
    graph = instance.graph
    triangles = [
        [u, v, w] for u, v in instance.arcs for w in graph[u] if w > max(u, v) and w in graph[v]
    ]
    for cycle in triangles + instance.short_cycles():
        model.add_bool_or(removed[v] for v in cycle)
    forbid_cycles(model, instance, parent)
