import random
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import combinations

import networkx as nx
import pytest

import courcelle

SHORTEST = """
    given s, t: node;
    free P: set arc;
    minimise sum[km](P);
    reachable[v, w: node. exists e in P. tail(e, v) and head(e, w)](s, t)"""


def random_graph(kind, seed):
    draw, graph = random.Random(seed), nx.empty_graph(6, create_using=kind)
    for _ in range(16):
        graph.add_edge(draw.randrange(6), draw.randrange(6), km=draw.randrange(1, 20))
    return graph


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(6))
def test_directed_graphs_agree_with_networkx(kind, seed):
    graph = random_graph(kind, seed)
    best = courcelle.optimise(SHORTEST, graph, given={"s": 0, "t": 5})
    assert (best is not None) == nx.has_path(graph, 0, 5)
    if best is not None:
        assert best.value == nx.shortest_path_length(graph, 0, 5, "km")
        assert best.value == sum(graph.edges[arc]["km"] for arc in best.witness["P"])
    kept = (nodes for size in range(7) for nodes in combinations(graph, size))
    acyclic = sum(nx.is_directed_acyclic_graph(graph.subgraph(nodes)) for nodes in kept)
    assert courcelle.count("directed-feedback-vertex-set", graph) == acyclic


@pytest.mark.parametrize("seed", range(6))
def test_multigraphs_agree_with_networkx(seed):
    graph = random_graph(nx.MultiGraph, seed)
    lightest = courcelle.optimise(
        "free T: set arc; minimise sum[km](T); given V: set node; connected(V, T)",
        graph,
        given={"V": graph.nodes},
    )
    assert (lightest is not None) == nx.is_connected(graph)
    if lightest is not None:
        assert lightest.value == nx.minimum_spanning_tree(graph, "km").size("km")
        assert lightest.value == sum(graph.edges[arc]["km"] for arc in lightest.witness["T"])
    by_key = {"T": nx.get_edge_attributes(graph, "km")}
    by_name = courcelle.evaluate("spanning-trees", graph, {"T": "km"}, "product")
    assert by_name == courcelle.evaluate("spanning-trees", graph, by_key, "product")


def test_opposite_arcs_are_one_unless_the_formula_speaks_of_direction():
    graph = nx.MultiDiGraph([(2, 1, "back"), (1, 2, "there"), (1, 2, "again")])
    arcs = {each["e"] for each in courcelle.solutions("free e: arc; true", graph)}
    assert arcs == {(2, 1, "back"), (1, 2, "again")}
    assert courcelle.count("free e: arc; exists v: node. head(e, v)", graph) == 3
    listed = courcelle.solutions("free e: arc; true", [(1, 2), (2, 1), (1, 2), (3, 3)])
    assert {each["e"] for each in listed} == {(1, 2, 0), (1, 2, 1), (3, 3, 0)}


def test_attributes_serve_as_they_are():
    graph = nx.cycle_graph(4)
    graph.graph["k"] = 3
    nx.set_node_attributes(graph, {0: True, 1: False, 2: 1}, "terminal")
    nx.set_edge_attributes(graph, {(0, 1): 0.1, (1, 2): 0.2, (2, 3): 1, (0, 3): 1}, "weight")
    nx.set_edge_attributes(graph, Fraction(9, 10), "p")
    assert courcelle.count("k-colouring", graph) == 18
    assert courcelle.optimise("weighted-steiner-tree", graph) == (0.3, {"T": {(0, 1), (1, 2)}})
    chance = courcelle.evaluate(
        "all-terminal-reliability", graph, {"up=1": "p", "up=0": "1-p"}, "product"
    )
    assert chance == Fraction(9**4 + 4 * 9**3, 10**4)
    assert courcelle.optimise("travelling-salesman", [(1, 2, 3), (2, 3, 4), (3, 1, 5)]).value == 12


def test_given_values_take_the_place_of_attributes():
    path = nx.path_graph("abc")
    fixed = "given f: node -> 3; free c: node -> 2; forall v: node. f(v) < 2 -> c(v) = f(v)"
    assert courcelle.count(fixed, path, given={"f": {"a": 0, ...: 2}}) == 4
    given = {"terminal": {"a", "c"}, "weight": {("b", "a"): 2, ...: Fraction(1, 2)}}
    assert courcelle.optimise("weighted-steiner-tree", path, given=given).value == Fraction(5, 2)
    assert "<svg" in courcelle.draw(path, formula="weighted-steiner-tree", given=given).svg
    colourings = courcelle.Compiled("k-colouring")
    assert [courcelle.count(colourings, path, given={"k": k}) for k in (2, 3, 2)] == [2, 12, 2]
    around = "given t: tetrahedron; free f: triangle; f <= t"
    assert courcelle.count(around, "cPcbbbiht", given={"t": 1}) == 4


def test_files_keep_their_attributes_and_directions(tmp_path, recwarn):
    roads = tmp_path / "roads.csv"
    roads.write_text("source,target,km\na,b,1\nb,a,3\nb,c,2.5\n")
    shortest = partial(courcelle.optimise, SHORTEST, given={"s": "b", "t": "a"})
    assert shortest(roads).value == 3 and not recwarn
    assert [each.value.value for each in courcelle.sweep(shortest, roads)] == [3]
    roads.write_text("a b\nb a\nb c\n")
    arcs = partial(courcelle.count, "free e: arc; true")
    assert [each.value for each in courcelle.sweep(arcs, roads)] == [arcs(roads)] == [2]


def test_workers_get_the_given_values():
    grid, ends = nx.grid_2d_graph(4, 4), {"s": (0, 0), "t": (3, 3)}
    with ProcessPoolExecutor(1) as executor:
        assert courcelle.count("simple-paths", grid, given=ends, executor=executor) == 184
