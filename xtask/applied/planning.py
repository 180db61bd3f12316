"""Models of the formulas in `models/` about transport, conservation and people."""

import networkx as nx

from .instance import Instance
from .parts import (
    Model,
    cascade,
    covered,
    feed,
    flags,
    forest,
    indicator,
    labelling,
    leave_forest,
    local_roots,
    order_labels,
    reach,
    undirected,
    with_label,
)


def cycle_lanes(model: Model, instance: Instance) -> None:
    """The lanes hold a forest with few roots that spans their ends."""
    lane, touched = flags(model, instance.arcs), flags(model, instance.nodes)
    root = flags(model, instance.nodes)
    for (v, w), used in undirected(instance, forest(model, instance, touched, root)).items():
        model.add(used <= lane[v, w])
        model.add_implication(lane[v, w], touched[v])
        model.add_implication(lane[v, w], touched[w])
        # A root is the first node of its piece, and each arc starts at its earlier end.
        model.add_implication(lane[v, w], ~root[w])
    model.add(sum(root.values()) <= instance.number("k"))
    model.add(instance.total("len", lane) <= instance.number("budget"))
    model.maximize(instance.total("trips", lane))


def bus_line(model: Model, instance: Instance) -> None:
    """A circuit that returns from the goal at no cost, with a loop at each node that it skips."""
    dart, stop = flags(model, instance.darts), flags(model, instance.nodes)
    index = {v: place for place, v in enumerate(instance.nodes)}
    back = (index[instance.node("goal")], index[instance.node("depot")], True)
    skips = [(index[v], index[v], ~flag) for v, flag in stop.items()]
    model.add_circuit([back, *skips, *((index[v], index[w], dart[v, w]) for v, w in dart)])
    model.add(instance.total("len", dart) <= instance.number("budget"))
    balls = {v: instance.ball(v) for v in instance.nodes}
    model.maximize(instance.total("pop", covered(model, stop, balls)))


def traffic_cameras(model: Model, instance: Instance) -> None:
    """A count stays unknown just if a cycle, or a path between terminals, passes no camera."""
    camera, terminals = flags(model, instance.nodes), instance.members("terminal")
    leave_forest(model, instance, camera, terminals)
    for terminal in terminals:
        others = set(terminals) - {terminal}
        for path in nx.all_simple_paths(instance.graph, terminal, others, cutoff=6):
            model.add_bool_or(camera[v] for v in path)
    model.minimize(instance.total("cost", camera))


def patrol_sectors(model: Model, instance: Instance) -> None:
    """Sectors are trees from k stations, which leaves no symmetry between labels."""
    heads, everything = flags(model, instance.members("source")), dict.fromkeys(instance.nodes, 1)
    model.add(sum(heads.values()) == instance.number("k"))
    most = dict.fromkeys(instance.nodes, instance.number("most"))
    feed(model, instance, everything, most, indicator(instance, []) | heads)


def wildlife_corridor(model: Model, instance: Instance) -> None:
    reserves, bought = instance.members("source"), flags(model, instance.nodes)
    parent = forest(model, instance, bought, indicator(instance, reserves[:1]))
    for reserve in reserves[1:]:
        reach(model, instance, parent, reserves[:1], reserve)
    model.add(instance.total("cost", bought) <= instance.number("budget"))
    model.maximize(instance.total("habitat", bought))


def reserve_clusters(model: Model, instance: Instance) -> None:
    bought = flags(model, instance.nodes)
    root = local_roots(model, instance, bought)
    forest(model, instance, bought, root)
    model.add(instance.total("habitat", bought) >= instance.number("area"))
    model.add(instance.total("birds", bought) >= instance.number("flock"))
    model.minimize(instance.total("cost", bought) + instance.number("penalty") * sum(root.values()))


def viable_patches(model: Model, instance: Instance) -> None:
    """A connected set with too little habitat has to go on into its surroundings."""
    bought, habitat = flags(model, instance.nodes), instance.attribute("habitat")
    least, patches = instance.number("least"), {frozenset([v]) for v in instance.nodes}
    while small := sorted(
        sorted(each) for each in patches if sum(habitat[v] for v in each) < least
    ):
        patches = set()
        for patch in small:
            around = sorted({w for v in patch for w in instance.neighbours(v)} - set(patch))
            for v in patch:
                model.add_bool_or(~bought[v], *(bought[w] for w in around))
            patches |= {frozenset([*patch, w]) for w in around}
    model.add(instance.total("cost", bought) <= instance.number("budget"))
    model.maximize(instance.total("birds", bought))


def harvest_scheduling(model: Model, instance: Instance) -> None:
    """The path formulation, which forbids each clearing that is just too large."""
    count, too_large = instance.number("k"), instance.connected_sets(instance.number("largest") + 1)
    period = labelling(model, instance.nodes, count + 1)
    order_labels(model, period, count)
    for label in range(count):
        cleared = with_label(period, label)
        model.add(instance.total("habitat", cleared) >= instance.number("enough"))
        for clearing in too_large:
            model.add_bool_or(~cleared[v] for v in clearing)


def vaccination(model: Model, instance: Instance) -> None:
    vaccinated, reached = flags(model, instance.nodes), flags(model, instance.nodes)
    for v in instance.members("source"):
        model.add_bool_and(reached[v], ~vaccinated[v])
    for v, w in instance.darts:
        model.add_bool_or(~reached[v], reached[w], vaccinated[w])
    model.add(instance.total("cost", vaccinated) <= instance.number("budget"))
    model.minimize(instance.total("pop", reached))


def influence(model: Model, instance: Instance) -> None:
    active = flags(model, instance.nodes)
    seed = cascade(model, instance, active, instance.attribute("threshold"))
    model.add(instance.total("cost", seed) <= instance.number("budget"))
    model.maximize(sum(active.values()))


def anchored_core(model: Model, instance: Instance) -> None:
    anchor, stays = flags(model, instance.nodes), flags(model, instance.nodes)
    for v in instance.nodes:
        friends = [stays[w] for w in instance.neighbours(v)]
        model.add_implication(anchor[v], stays[v])
        model.add(sum(friends) >= instance.number("k") * (stays[v] - anchor[v]))
        if len(friends) == instance.number("k"):
            for friend in friends:
                model.add(friend >= stays[v] - anchor[v])
    model.add(sum(anchor.values()) <= instance.number("anchors"))
    model.maximize(sum(stays.values()))


def fragmentation(model: Model, instance: Instance) -> None:
    """Each node carries the first place in its group, and the node at that place leads it."""
    removed, leads = flags(model, instance.nodes), flags(model, instance.nodes)
    group = {v: model.new_int_var(0, place, "") for place, v in enumerate(instance.nodes)}
    for place, v in enumerate(instance.nodes):
        model.add(group[v] == place).only_enforce_if(leads[v])
        model.add_at_most_one(leads[v], removed[v])
        for w in instance.neighbours(v):
            model.add(group[w] <= group[v]).only_enforce_if(~removed[v], ~removed[w])
    # An arc or a triangle has at most one leader, and so has a path that keeps its middle.
    for size in (2, 3):
        for members in instance.connected_sets(size):
            inner = [v for v in members if set(members) <= set(instance.ball(v))]
            lost = removed[inner[0]] if len(inner) == 1 else 0
            model.add(sum(leads[v] for v in members) <= 1 + lost)
    for v, w in instance.arcs:
        model.add_implication(leads[w], removed[v])
    model.add(instance.total("cost", removed) <= instance.number("budget"))
    model.maximize(sum(leads.values()))


def positive_influence(model: Model, instance: Instance) -> None:
    enrolled, swayed = flags(model, instance.nodes), flags(model, instance.nodes)
    for v in instance.nodes:
        contacts = [enrolled[w] for w in instance.neighbours(v)]
        model.add(sum(contacts) >= (len(contacts) + 1) // 2 * swayed[v])
    model.add(sum(swayed.values()) >= instance.number("enough"))
    model.minimize(instance.total("cost", enrolled))


def team_formation(model: Model, instance: Instance) -> None:
    """Some member has all the others within half the team's size, so depths are few."""
    member, skill = flags(model, instance.nodes), instance.attribute("skill")
    size = instance.number("k")
    within = [*(flags(model, instance.nodes) for _ in range(size // 2)), member]
    model.add_exactly_one(within[0].values())
    for near, far in zip(within, within[1:], strict=False):
        for v in instance.nodes:
            model.add_implication(near[v], far[v])
            model.add_bool_or(~far[v], *(near[w] for w in instance.ball(v)))
    for each in sorted(set(skill.values())):
        model.add_at_most_one(member[v] for v in instance.nodes if skill[v] == each)
    model.add(sum(member.values()) == size)
    model.add(instance.total("cost", member) <= instance.number("budget"))


def stable_bisection(model: Model, instance: Instance) -> None:
    side = flags(model, instance.nodes)
    model.add(side[instance.nodes[0]] == 1)
    model.add(2 * sum(side.values()) == len(side))
    for v in instance.nodes:
        contacts = [side[w] for w in instance.neighbours(v)]
        model.add(2 * sum(contacts) > len(contacts)).only_enforce_if(side[v])
        model.add(2 * sum(contacts) < len(contacts)).only_enforce_if(~side[v])
