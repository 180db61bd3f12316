"""Programs that use what the second release added, which have to go on passing."""

import inspect
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import courcelle

GRAPHS = Path(__file__).parents[1] / "files" / "graphs"
KNOT = "cPcbbbiht"
PATH = [("a", "b"), ("b", "c")]
BOOK = [(1, 2, 3), (1, 2, 4), (1, 2, 5)]
TAUT = [[0, 1], [1, 2], [2, 0]]

# The parameters that may be given by position, then those that need their names.
PARAMETERS = {
    "Compiled": "formula *",
    "best": "formula subject k weights * given",
    "census_string": "t angles *",
    "check": "formula subject * given",
    "count": "formula subject * given",
    "count_optima": "formula subject weights * given",
    "decompose": "subject effort *",
    "draw": "subject view * given marginals weights",
    "evaluate": "formula subject weights mode * given",
    "marginals": "formula subject weights * given",
    "optimise": "formula subject weights * given",
    "probabilities": "formula subject weights * given",
    "sample": "formula subject n weights * seed optimal given",
    "sample_morse": "t n * seed optimal",
    "sample_taut": "t n * seed",
    "simplify": "t seed *",
    "solutions": "formula subject * given",
    "taut_marginals": "t *",
    "turaev_viro": "t r root exact * decimal",
    "witness": "formula subject * given",
}


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places(name):
    positional, named = (part.split() for part in PARAMETERS[name].split("*"))
    signature = inspect.signature(getattr(courcelle, name))
    assert list(signature.bind(*positional).arguments) == positional
    assert {*positional, *named} <= signature.parameters.keys()
    signature.bind(**dict.fromkeys(positional + named))


def test_names():
    assert {*PARAMETERS, "Decomposition", "InputWarning", "Marginals"} <= set(courcelle.__all__)
    assert issubclass(courcelle.InputWarning, UserWarning)


def test_compiled_formulas():
    compiled = courcelle.Compiled("independent-set")
    for formula in (compiled, courcelle.Compiled(compiled), pickle.loads(pickle.dumps(compiled))):
        assert courcelle.count(formula, PATH) == 5
    with pytest.raises(courcelle.InputError):
        courcelle.Compiled("x in X")


def test_given_values_of_each_kind():
    formula = """given s: node, e: arc, B: set node, c: node -> 3, k: number;
        free v: node, f: arc, S: set node, d: node -> 3;
        minimise sum[cost](S); v = s and f = e and S = B and d = c and |S| = k"""
    given = {"s": "b", "e": ("c", "b"), "c": {"a": 2, ...: 0}, "k": 2}
    given["cost"] = {"a": Fraction(1, 2), ...: 3}
    for members in ({"a", "c"}, ["a", "c"], ("c", "a"), iter("ac"), {"a": 0, "c": 0}.keys()):
        assert courcelle.optimise(formula, PATH, given={**given, "B": members}) == (
            Fraction(7, 2),
            {"v": "b", "f": ("b", "c"), "S": {"a", "c"}, "d": {"a": 2, "b": 0, "c": 0}},
        )
    faces = "given B: set edge; free S: set edge; S = B"
    assert courcelle.witness(faces, KNOT, given={"B": ["0(01)"]}) == {"S": {"0(01)"}}
    angles = "given angles: simplex -> 3; free t: simplex; angles(t) = 2"
    assert courcelle.witness(angles, KNOT + "_12") == {"t": "1"}
    with pytest.raises(courcelle.InputError):
        courcelle.count("k-colouring", PATH)


def test_attributes():
    ring = networkx.cycle_graph("abcd")
    ring.graph["k"] = 3
    networkx.set_node_attributes(ring, {"a": True, "b": 1, "c": False}, "terminal")
    networkx.set_edge_attributes(ring, 1, "weight")
    ring.edges["a", "b"]["weight"] = 5
    assert courcelle.optimise("weighted-steiner-tree", ring).value == 3
    assert courcelle.count("k-colouring", ring) == 18
    networkx.set_edge_attributes(ring, 0.9, "p")
    states, ends = {"up=1": "p", "up=0": "1-[p]"}, {"s": "a", "t": "c"}
    reliability = courcelle.evaluate(
        "two-terminal-reliability", ring, states, "product", given=ends
    )
    assert reliability == 0.9639
    for arcs in ([(1, 2, 5), (2, 3, 2)], [(1, 2, {"weight": 5}), (2, 3, {"weight": 2})]):
        assert courcelle.optimise("weighted-steiner-tree", arcs, given={"terminal": [1, 3]})[0] == 7
    for name in ("house.stp", "house.gml", "house.dot", "house.graphml", "house.stp.xz"):
        assert courcelle.optimise("weighted-steiner-tree", GRAPHS / name).value == 10


def test_directions_loops_and_parallel_arcs():
    every_arc = "free F: set arc; forall e: arc. e in F"
    both_ways = [(1, 2), (2, 1), (2, 3), (3, 2)]
    for graph in (both_ways, networkx.DiGraph(both_ways)):
        assert courcelle.optimise("directed-feedback-vertex-set", graph) == (1, {"S": {2}})
        assert courcelle.witness(every_arc, graph) == {"F": {(1, 2), (2, 3)}}
    arcs = [(1, 2), (1, 2), (2, 2)]
    for graph in (arcs, networkx.MultiGraph(arcs), networkx.MultiDiGraph(arcs)):
        assert courcelle.witness(every_arc, graph) == {"F": {(1, 2, 0), (1, 2, 1), (2, 2, 0)}}
        assert courcelle.evaluate("spanning-trees", graph, {"T": {(1, 2, 1): 5}}, "product") == 6


def test_many_solutions():
    weights = {"D": {"b": 2}}
    assert courcelle.count_optima("dominating-set", PATH) == 1
    assert courcelle.count_optima("dominating-set", PATH, weights) == 2
    assert next(courcelle.best("dominating-set", PATH)) == courcelle.Optimum(1, {"D": {"b"}})
    assert [each.value for each in courcelle.best("dominating-set", PATH, 3, weights)] == [2, 2, 3]
    assert courcelle.sample("dominating-set", PATH, 2, optimal=True) == [{"D": {"b"}}] * 2
    samples = courcelle.sample("dominating-set", PATH, 300, weights, seed=4)
    assert samples == courcelle.sample("dominating-set", PATH, 300, weights, seed=4)
    assert len({frozenset(each["D"]) for each in samples}) == 5

    found = courcelle.marginals("dominating-set", PATH, weights)
    assert found == courcelle.Marginals(total=9, marginals={"D": {"a": 5, "b": 8, "c": 5}})
    assert courcelle.marginals("free c: node -> 2; true", [(1, 2)]) == (
        4,
        {"c": {1: [2, 2], 2: [2, 2]}},
    )
    chances = courcelle.probabilities("dominating-set", PATH, weights)
    assert chances == {"D": pytest.approx({"a": 5 / 9, "b": 8 / 9, "c": 5 / 9})}
    for only in (True, "D"):
        drawing = courcelle.draw(PATH, formula="dominating-set", marginals=only, weights=weights)
        assert drawing.svg.startswith("<svg")


def test_the_applications():
    assert sorted(map(list, set(map(tuple, courcelle.sample_taut(KNOT, 100, seed=1))))) == TAUT
    assert courcelle.taut_marginals(KNOT) == [[1, 1, 1], [1, 1, 1]]
    assert courcelle.census_string(KNOT, [1, 2]) == KNOT + "_12"
    [matching] = courcelle.sample_morse(BOOK, optimal=True)
    assert (matching.vector, matching.optimal, matching.lower_bound) == ([1, 0, 0], True, 1)
    assert courcelle.morse(BOOK).vector == [1, 0, 0]
    assert courcelle.witness("free e: edge; exists>=3 t: triangle. e <= t", BOOK) == {"e": "1-2"}
    value = courcelle.turaev_viro(KNOT, 5, decimal=True)
    assert isinstance(value, Decimal) and float(value) == pytest.approx(1.38196601125)


def test_decompositions_and_simplifying():
    found = courcelle.decompose(networkx.cycle_graph("abcd"), 0.01)
    assert found == courcelle.Decomposition(width=2, exact=True, bags=found.bags, tree=found.tree)
    assert set().union(*found.bags) == set("abcd") and len(found.tree) == len(found.bags) - 1
    assert set().union(*courcelle.decompose(KNOT).bags) == {0, 1}
    sphere = courcelle.simplify("fvPQccdedeegovcfb", 1)
    assert sphere[0] in "bc" and courcelle.turaev_viro(sphere, 4) == pytest.approx(0.25)


def test_names_and_links_of_snappy():
    snappy = pytest.importorskip("snappy")
    for knot in ("m004", "4_1", snappy.Link("4_1")):
        assert courcelle.turaev_viro(knot, 5) == pytest.approx(1.38196601125)
    assert courcelle.turaev_viro("m004(1,0)", 4) == pytest.approx(0.25)


def test_warnings_formats_and_sweeps(tmp_path):
    (star := tmp_path / "star.txt").write_text("3 2\n1 2\n1 3\n")
    with pytest.warns(courcelle.InputWarning):
        assert courcelle.count("independent-set", star) == 4
    assert courcelle.count("independent-set", star, **courcelle.Options(format="counted")) == 5
    with pytest.warns(courcelle.InputWarning):
        assert courcelle.evaluate("independent-set", PATH, {}, "product") == 5

    def cost(graph):
        return courcelle.optimise("weighted-steiner-tree", graph).value

    with ThreadPoolExecutor(2) as executor:
        [outcome] = courcelle.sweep(cost, GRAPHS / "house.gml", executor=executor)
        assert outcome.value == 10
        assert courcelle.count("k-colouring", PATH, given={"k": 3}, executor=executor) == 12
