import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest

import courcelle


def independent_sets(graph):
    return [set(), *map(set, nx.enumerate_all_cliques(nx.complement(graph)))]


@pytest.mark.parametrize("seed", range(8))
def test_all_four_questions_agree_with_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.3, seed), lambda node: (node - 4, "x:y"))
    sets = independent_sets(graph)
    weight = {node: Fraction(node[0], 3) for node in graph}
    assert courcelle.count("independent-set", graph) == len(sets)
    listed = [each["I"] for each in courcelle.solutions("independent-set", graph)]
    assert sorted(map(sorted, listed)) == sorted(map(sorted, sets))

    value, witness = courcelle.optimise("independent-set", graph)
    assert type(value) is int and witness["I"] in sets
    assert value == len(witness["I"]) == max(map(len, sets))
    heaviest = courcelle.optimise("independent-set", graph, {"I": weight})
    assert heaviest.value == max(sum(map(weight.get, each)) for each in sets)
    for mode, combine in [("sum", sum), ("product", math.prod)]:
        total = courcelle.evaluate("independent-set", graph, {"I": weight}, mode)
        assert total == sum(combine(map(weight.get, each)) for each in sets)
    assert courcelle.check("three-colouring", nx.wheel_graph(4 + seed)) is (seed % 2 == 1)


def test_witnesses_hold_the_callers_own_objects():
    hub, *leaves = (object() for _ in range(4))
    best = courcelle.optimise("dominating-set", [(hub, leaf) for leaf in leaves])
    assert best == (1, {"D": {hub}})
    formula = "free v: node, e: arc, c: node -> 2; inc(e, v) and forall w: node. c(w) = 1 <-> w = v"
    found = list(courcelle.solutions(formula, [(1, "1")]))
    assert len(found) == 2 and {"v": "1", "e": (1, "1"), "c": {1: 0, "1": 1}} in found


def test_counts_are_python_integers_of_any_size():
    assert courcelle.count("free S: set node; true", nx.empty_graph(20_000)) == 2**20_000
    trees = courcelle.count("spanning-trees", nx.petersen_graph())
    assert type(trees) is int and trees == 2000


def test_colours_come_from_triples_and_attributes():
    formula = "free F: set arc; forall e: arc. e in F <-> col[red](e)"
    graph = nx.MultiGraph([(1, 2, {"colour": "red"}), (1, 2, {"color": "blue", "weight": 3})])
    for source in [graph, graph.edges(data=True), [(1, 2, "red"), (2, 1, "blue")]]:
        assert courcelle.witness(formula, source) == {"F": {(1, 2, "red")}}
        assert courcelle.evaluate(formula, source, {"F": {(2, 1, "red"): 7}}, "sum") == 7


@pytest.mark.parametrize(
    ("weight", "total"),
    [(2, 9), (Fraction(1, 2), Fraction(9, 4)), (0.5, 2.25), (1j, 2j), (1e-30, 1.0), (True, 4)],
)
def test_the_total_has_the_type_of_the_weights(weight, total):
    found = courcelle.evaluate("free S: set node; true", [(0, 1)], {"S": weight}, "product")
    assert found == total and type(found) is type(total)


def test_labels_and_tables_take_weights():
    formula = "free c: node -> 2; true"
    assert courcelle.evaluate(formula, [(0, 1)], {"c=1": {0: 2, ...: 5}}, "product") == 18


def test_no_solution_is_none():
    assert courcelle.witness("perfect-matching", nx.path_graph(3)) is None
    assert courcelle.optimise("free S: set node; minimise |S|; false", [(0, 1)]) is None
    assert courcelle.witness("true", []) == {}


def test_files_hold_graphs_and_formulas(tmp_path):
    (tmp_path / "my path.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    (tmp_path / "my own.mso").write_text(courcelle.gallery()["dominating-set"])
    for name in [tmp_path.joinpath, lambda file: str(tmp_path / file)]:
        assert courcelle.optimise(name("my own.mso"), name("my path.gr")) == (1, {"D": {"2"}})


def test_a_compiled_formula_serves_many_threads_in_any_order():
    graphs = [nx.gnp_random_graph(4 + seed % 7, 0.4, seed) for seed in range(24)]
    compiled = courcelle.Compiled("independent-set")

    def answers(graph):
        return courcelle.count(compiled, graph), courcelle.optimise(compiled, graph)

    with ThreadPoolExecutor(4) as pool:
        forwards = list(pool.map(answers, graphs))
    assert [answers(graph) for graph in reversed(graphs)] == forwards[::-1]
    for graph, (count, optimum) in zip(graphs, forwards, strict=True):
        sets = independent_sets(graph)
        assert (count, optimum.value) == (len(sets), max(map(len, sets)))


def test_effort_narrows_a_decomposition():
    graph = nx.relabel_nodes(nx.random_regular_graph(3, 120, seed=2), str)
    found = courcelle.decompose(graph, effort=0.05)
    assert found == courcelle.decompose(graph, effort=0.05)
    assert found.width == max(map(len, found.bags)) - 1 < courcelle.decompose(graph).width
    assert all(any(set(arc) <= bag for bag in found.bags) for arc in graph.edges)
    tree = nx.Graph(found.tree)
    assert nx.is_tree(tree)
    for node in graph:
        assert nx.is_connected(tree.subgraph(i for i, bag in enumerate(found.bags) if node in bag))
    assert courcelle.decompose("cPcbbbiht") == courcelle.Decomposition(1, True, [{0, 1}], [])
    with pytest.raises(courcelle.LimitError, match="timed out"):
        courcelle.decompose(graph, effort=math.inf, timeout=0.05)
