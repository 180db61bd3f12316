"""Python data that iterates like something that it is not."""

from collections import namedtuple
from types import MappingProxyType

import networkx as nx
import numpy as np
import pytest

import courcelle

# A square with a tail, which has 12 independent sets and 4 spanning trees.
KITE = [(1, 2), (2, 3), (3, 4), (4, 1), (4, 5)]
ROADS = [(0, 1, 2), (1, 2, 5), (2, 3, 8), (3, 0, 4), (3, 4, 7)]
STEINER = "weighted-steiner-tree"
PATH_MATRIX = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]

pytestmark = pytest.mark.filterwarnings("error::courcelle.InputWarning")


class Frame:
    """Iterates over the names of its columns, as a data frame does."""

    def __iter__(self):
        return iter([(0, 1), (0, 2)])

    def __getitem__(self, column):
        return [column]


class Arcs:
    """Can be iterated, and nothing else."""

    def __iter__(self):
        return iter(KITE)


@pytest.mark.parametrize(
    "graph",
    [
        nx.Graph(KITE).edges,
        nx.Graph(KITE).edges(),
        nx.Graph(KITE).edges(data=True),
        nx.MultiGraph(KITE).edges,
        np.array(KITE),
        np.array(KITE, dtype=float),
        set(map(frozenset, KITE)),
        [iter(arc) for arc in KITE],
        dict.fromkeys(KITE).keys(),
        Arcs(),
        [namedtuple("Row", "source target")(*arc) for arc in KITE],
    ],
)
def test_known_shapes_of_a_graph(graph):
    assert courcelle.count("independent-set", graph) == 12


def test_the_keys_of_a_view_are_no_colours():
    assert courcelle.count("free e: arc; col[0](e)", nx.MultiGraph(KITE).edges) == 0


def test_an_embedding_has_each_arc_once():
    _, embedding = nx.check_planarity(nx.Graph(KITE))
    with pytest.warns(courcelle.InputWarning, match="`cw`"):
        assert courcelle.count("spanning-trees", embedding) == 4


@pytest.mark.parametrize(
    ("graph", "name"),
    [
        ([{"source": u, "target": v} for u, v in KITE], "not the dict"),
        (np.array(PATH_MATRIX), "3 by 3 adjacency matrix"),
        (np.array(PATH_MATRIX, dtype=bool), "adjacency matrix"),
        (2.5 * np.array(PATH_MATRIX), "adjacency matrix"),
        (PATH_MATRIX, "adjacency matrix"),
        (np.ones((2, 2)), "2 by 2 adjacency matrix"),
        (nx.to_numpy_array(nx.Graph(KITE)), "5 by 5 adjacency matrix"),
        ({1: [2], 2: [1]}, "not dict"),
        (Frame(), "Frame"),
        (nx.Graph(KITE).degree, "networkx's DegreeView"),
        (nx.grid_2d_graph(2, 2).nodes, "networkx's NodeView"),
        (list(nx.Graph(KITE).adjacency()), "cannot be a node"),
        (nx.MultiGraph(KITE).edges([1], keys=True), "keys in this view"),
        ([namedtuple("Row", "Index source target")(0, 1, 2)], "table's index"),
        (np.rec.fromrecords([(0, 1, 2)], names="index,source,target"), "table's index"),
        ([(1, float("nan"))], "nan cannot be a node"),
        ([(1, None)], "None cannot be a node"),
        ([{1, 2, 3}], "has no order"),
    ],
)
def test_other_shapes_are_refused_by_name(graph, name):
    with pytest.raises(courcelle.InputError, match=name):
        courcelle.count("independent-set", graph)
    [outcome] = courcelle.sweep(courcelle.decompose, [graph])
    assert name in str(outcome.error)


def test_doubtful_shapes_warn():
    with pytest.warns(courcelle.InputWarning, match="may be an adjacency matrix"):
        assert courcelle.count("independent-set", np.array([[1, 2], [2, 3]])) == 5
    triangles = [(1, 2, 3), (2, 3, 4)]
    with pytest.warns(courcelle.InputWarning, match="arcs with colours"):
        assert courcelle.info(triangles)["arcs"] == 2
    assert courcelle.info(triangles, format="facets")["faces"] == [4, 5, 2]
    with pytest.raises(courcelle.InputError, match="has no order"):
        courcelle.count("directed-feedback-vertex-set", [{1, 2}])


def test_equal_vertices_are_one():
    for circle in ([(0, 1), (1.0, 2.0), (0, 2)], [(0, True), (1, np.int8(2)), (2.0, -0.0)]):
        assert courcelle.morse(circle).vector == [1, 1]
    assert courcelle.morse([((0, 1), 0), ((0, 1), 1)]).vector == [1, 0]


@pytest.mark.parametrize(
    ("facets", "name"),
    [
        ([([0, 1], 0.0), ([1, 2], 0.0), ([0, 2], 0.0)], "filtration value"),
        ([((0, 1), 0.5), ((1, 2), 0.5)], "filtration value"),
        ([([0, 1], 0), ([1, 2], 1)], "filtration value"),
        ([{"a": 0, "b": 1}], "not the dict"),
        ([(0, 1, float("nan"))], "cannot be a vertex"),
        ([(1, 2), ("1", 3)], "both written as `1`"),
    ],
)
def test_other_facets_are_refused_by_name(facets, name):
    with pytest.raises(courcelle.InputError, match=name):
        courcelle.morse(facets)


def test_a_set_is_its_members_and_never_a_mask():
    mask = np.isin(np.arange(5), [2, 4])
    for members in (np.flatnonzero(mask), range(2, 5, 2), nx.Graph([(2, 4)]).nodes):
        assert courcelle.optimise(STEINER, ROADS, given={"terminal": members}).value == 15
    for wrong in (mask, list(mask), mask.astype(int), mask.tolist(), [False, True]):
        with pytest.raises(courcelle.InputError, match="mask"):
            courcelle.optimise(STEINER, ROADS, given={"terminal": wrong})
    with pytest.raises(courcelle.InputError, match="collection of members"):
        flags = MappingProxyType(dict(enumerate(mask)))
        courcelle.optimise(STEINER, ROADS, given={"terminal": flags})
    with pytest.raises(courcelle.InputError, match="by element, not numpy's ndarray"):
        courcelle.optimise("dominating-set", KITE, {"D": np.ones(5)})


def test_defaults_of_attributes_count(root):
    path = root / "tests/compatibility/files/graphs/house.graphml"
    graph = nx.read_graphml(path)
    assert courcelle.optimise(STEINER, graph).value == courcelle.optimise(STEINER, path).value == 10
    graph = nx.Graph(node_default={"terminal": True})
    graph.add_weighted_edges_from(ROADS)
    nx.set_node_attributes(graph, dict.fromkeys([0, 1, 3], False), "terminal")
    assert courcelle.optimise(STEINER, graph).value == 15


def test_an_attribute_in_another_letter_case_counts_whole():
    graph = nx.Graph([(u, v, {"Weight": length / 2}) for u, v, length in ROADS])
    nx.set_node_attributes(graph, {0: False, 2: True, 4: True}, "Terminal")
    value = courcelle.optimise(STEINER, graph).value
    assert (value, type(value)) == (7.5, float)


def test_numbers_of_numpy_count_as_they_print():
    for kind in (np.float16, np.float32, np.float64, np.longdouble):
        arcs = [(1, 2, {"weight": kind("0.1")}), (2, 3, {"weight": kind("0.2")})]
        assert courcelle.optimise(STEINER, arcs, given={"terminal": {1, 3}}).value == 0.3
    assert courcelle.evaluate("free v: node; true", KITE, {"v": np.complex64(0.1j)}, "sum") == 0.5j
    arcs = [(u, v, {"weight": np.True_}) for u, v in KITE]
    assert courcelle.optimise(STEINER, arcs, given={"terminal": {2, 5}}).value == 3


def test_names_from_every_census_of_snappy():
    assert courcelle.decompose("ooct01_00001").width >= 0
    assert courcelle.info("ooct01_00001")["ideal_vertices"] == 2
    with pytest.raises(courcelle.InputError, match="no such file"):
        courcelle.info("nothing01_00001")
