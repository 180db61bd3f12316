"""Models of the formulas in `models/` about power, water, heat and telecommunications."""

from itertools import combinations

import networkx as nx

from .instance import Instance
from .parts import (
    Model,
    covered,
    districts,
    feed,
    firsts,
    flags,
    forest,
    indicator,
    labelling,
    loads,
    order_labels,
    parents,
    propagate,
    reach,
    undirected,
    with_label,
)


def pmu_channels(model: Model, instance: Instance) -> None:
    unit, measures = flags(model, instance.nodes), flags(model, instance.darts)
    for v in instance.nodes:
        model.add(unit[v] + instance.into(v, measures) == 1)
        model.add(instance.out_of(v, measures) <= instance.number("channels") * unit[v])
    for (v, _), flag in measures.items():
        model.add_implication(flag, unit[v])
    model.minimize(instance.total("cost", unit))


def zero_injection(model: Model, instance: Instance) -> None:
    unit, observed = flags(model, instance.nodes), flags(model, instance.nodes)
    balls = {v: instance.ball(v) for v in instance.nodes}
    laws = [(balls[v], balls[v]) for v in instance.members("junction")]
    propagate(model, observed, unit, balls, laws)
    model.add(instance.total("cost", unit) <= instance.number("budget"))
    model.maximize(sum(observed.values()))


def service_restoration(model: Model, instance: Instance) -> None:
    served = flags(model, instance.nodes)
    root = indicator(instance, []) | {v: served[v] for v in instance.members("source")}
    feed(model, instance, served, instance.attribute("supply"), root)
    model.maximize(instance.total("pop", served))


def wind_farm_cables(model: Model, instance: Instance) -> None:
    """Gavish's flow formulation."""
    is_source, most = indicator(instance, instance.members("source")), instance.number("most")
    parent = parents(model, instance, dict.fromkeys(instance.nodes, 1), is_source)
    flow = loads(model, parent, most)
    for (v, w), flag in parent.items():
        model.add(flow[v, w] >= flag)
        model.add(flow[v, w] <= (most - 1 + is_source[v]) * flag)
    for v in instance.nodes:
        if not is_source[v]:
            model.add(instance.into(v, flow) - instance.out_of(v, flow) == 1)
    model.minimize(instance.total("len", parent))


def line_maintenance(model: Model, instance: Instance) -> None:
    """Each week has a spanning tree that avoids its outages."""
    weeks, risk = instance.number("k"), instance.attribute("risk")
    week = labelling(model, sorted(instance.arcs, key=risk.__getitem__, reverse=True), weeks + 1)
    order_labels(model, week, weeks)
    everything, root = dict.fromkeys(instance.nodes, 1), indicator(instance, instance.nodes[:1])
    outages = [with_label(week, index) for index in range(weeks)]
    for outage in outages:
        model.add(instance.total("len", outage) <= instance.number("hours"))
        for arc, used in undirected(instance, forest(model, instance, everything, root)).items():
            model.add(used + outage[arc] <= 1)
    model.maximize(sum(instance.total("risk", outage) for outage in outages))


def metered_areas(model: Model, instance: Instance) -> None:
    """As many labels as there can be areas, of which the last may go unused."""
    lo, hi = instance.number("lo"), instance.number("hi")
    whole = sum(instance.attribute("demand").values())
    labels = labelling(model, instance.nodes, whole // lo)
    for label, is_used in flags(model, range(whole // lo)).items():
        demand = instance.total("demand", with_label(labels, label))
        model.add(demand >= lo * is_used)
        model.add(demand <= hi * is_used)
        if label * hi < whole:
            model.add(is_used == 1)
    cut = districts(model, instance, labels, order_labels(model, labels, whole // lo))
    model.minimize(instance.total("capacity", cut))


def leak_sensors(model: Model, instance: Instance) -> None:
    """Only nodes with a common neighbour can be confused."""
    sensor = flags(model, instance.nodes)
    for v in instance.nodes:
        model.add_bool_or(sensor[w] for w in instance.ball(v))
        for u, w in combinations(instance.neighbours(v), 2):
            apart = set(instance.neighbours(u)) ^ set(instance.neighbours(w)) | {u, w}
            model.add_bool_or(sensor[each] for each in sorted(apart))
    model.minimize(instance.total("cost", sensor))


def contamination_sensors(model: Model, instance: Instance) -> None:
    # The generator directs each arc to the node with the higher number.
    pipes = nx.DiGraph((v, w) for v, w in instance.darts if int(v) < int(w))
    downstream = {v: [v, *sorted(nx.descendants(pipes, v))] for v in instance.nodes}
    sensor = flags(model, instance.nodes)
    model.add(sum(sensor.values()) <= instance.number("k"))
    model.maximize(instance.total("pop", covered(model, sensor, downstream)))


def seismic_backbone(model: Model, instance: Instance) -> None:
    sources, supplied = instance.members("source"), flags(model, instance.nodes)
    parent = forest(model, instance, supplied, indicator(instance, sources))
    for terminal in instance.members("terminal"):
        reach(model, instance, parent, sources, terminal)
    for v, people in instance.attribute("pop").items():
        if people >= instance.number("many"):
            ball = instance.ball(v)
            model.add_bool_or(supplied[w] for w in ball)
            if not set(ball) & set(sources):
                inward = [(u, w) for w in ball for u in instance.neighbours(w) if u not in ball]
                model.add_bool_or(parent[dart] for dart in inward)
    model.minimize(instance.total("len", parent))


def district_heating(model: Model, instance: Instance) -> None:
    """A commodity for each customer strengthens the flow, which never needs both directions."""
    sources, terminals = instance.members("source"), instance.members("terminal")
    dug = flags(model, instance.darts)
    flow = loads(model, dug, instance.number("most"))
    for dart, capacity in instance.attribute("capacity").items():
        model.add(flow[dart] <= capacity * dug[dart])
    for directions in undirected(instance, dug).values():
        model.add(directions <= 1)
    for v in instance.nodes:
        if v not in sources:
            model.add(instance.into(v, flow) - instance.out_of(v, flow) == int(v in terminals))
    for terminal in terminals:
        reach(model, instance, dug, sources, terminal)
    model.minimize(instance.total("len", dug))


def concentrators(model: Model, instance: Instance) -> None:
    site, serves = flags(model, instance.nodes), flags(model, instance.darts)
    demand = instance.attribute("demand")
    for v in instance.nodes:
        model.add(site[v] + instance.into(v, serves) == 1)
        load = sum(demand[w] * serves[v, w] for w in instance.neighbours(v))
        model.add(load <= (instance.number("most") - demand[v]) * site[v])
    for (v, _), flag in serves.items():
        model.add_implication(flag, site[v])
    model.minimize(instance.number("price") * sum(site.values()) + instance.total("len", serves))


def regenerators(model: Model, instance: Instance) -> None:
    """A connected dominating set of the graph's square, unless that is complete."""
    square = Instance(nx.power(instance.graph, 2), {})
    chosen = flags(model, square.nodes)
    for v in square.nodes:
        model.add_bool_or(chosen[w] for w in square.neighbours(v))
    # Each separator holds a regenerator.
    for side in square.sides():
        border = nx.node_boundary(square.graph, side)
        if len(side) + len(border) < len(square.nodes):
            model.add_bool_or(chosen[v] for v in sorted(border))
    # Some node of any neighbourhood is chosen, so the first of a smallest one is the root.
    candidates = min(map(square.neighbours, square.nodes), key=len)
    root, _ = firsts(model, {v: chosen[v] for v in candidates})
    forest(model, square, chosen, indicator(square, []) | root)
    model.minimize(instance.total("cost", chosen))


def dual_homing(model: Model, instance: Instance) -> None:
    """Two units of flow to each customer, by Menger's theorem."""
    built, sources = flags(model, instance.arcs), instance.members("source")
    for terminal in instance.members("terminal"):
        flow = flags(model, instance.darts)
        for arc, used in undirected(instance, flow).items():
            model.add(used <= built[arc])
        for v in instance.nodes:
            if v not in sources:
                model.add(instance.into(v, flow) - instance.out_of(v, flow) == 2 * (v == terminal))
    model.minimize(instance.total("len", built))


def channel_assignment(model: Model, instance: Instance) -> None:
    count = instance.number("k")
    channel = labelling(model, instance.nodes, count)
    for index in range(count):
        for v in instance.nodes:
            model.add_at_most_one(channel[w][index] for w in instance.ball(v))
        for v, w in instance.arcs:
            model.add_at_most_one(channel[v][index : index + 2] + channel[w][index : index + 2])
    # The channels can be reversed.
    model.add_bool_or(channel[max(instance.nodes, key=instance.graph.degree)][: (count + 1) // 2])


def sleep_scheduling(model: Model, instance: Instance) -> None:
    count, balls = instance.number("k"), [instance.ball(v, 2) for v in instance.nodes]
    shift = labelling(model, instance.nodes, count)
    order_labels(model, {v: shift[v] for v in min(balls, key=len)}, count)
    for ball in balls:
        for index in range(count):
            model.add_bool_or(shift[v][index] for v in ball)
