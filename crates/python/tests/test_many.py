"""Optima, the k best, samples and marginals, against the list of all solutions."""

from collections import Counter
from fractions import Fraction

import networkx
import pytest

import courcelle

GRID = networkx.grid_2d_graph(3, 3)


def test_optima_are_counted_and_ranked() -> None:
    prices = {node: Fraction(1 + sum(node), 2) for node in GRID}
    solutions = [each["D"] for each in courcelle.solutions("dominating-set", GRID)]
    costs = sorted(sum(prices[node] for node in each) for each in solutions)
    ranked = list(courcelle.best("dominating-set", GRID, weights={"D": prices}))
    assert [each.value for each in ranked] == costs
    assert {frozenset(each.witness["D"]) for each in ranked} == set(map(frozenset, solutions))
    assert courcelle.count_optima("dominating-set", GRID, {"D": prices}) == costs.count(costs[0])
    assert courcelle.count_optima("dominating-set", GRID) == Counter(map(len, solutions))[3]
    assert len(list(courcelle.best("dominating-set", GRID, 7))) == 7
    # There are about 2**1000 in all.
    assert next(courcelle.best("vertex-cover", networkx.path_graph(1441))).value == 720


def test_marginals_of_spanning_trees_are_effective_resistances() -> None:
    trees = [each["T"] for each in courcelle.solutions("spanning-trees", GRID)]
    total, counts = courcelle.marginals("spanning-trees", GRID)
    assert (total, counts) == (192, {"T": Counter(arc for tree in trees for arc in tree)})
    chances = courcelle.probabilities("spanning-trees", GRID)["T"]
    for v, w in GRID.edges:
        # The share of the trees with an arc is that of the graph with the arc contracted.
        merged = networkx.contracted_nodes(networkx.MultiGraph(GRID), v, w, self_loops=False)
        arcs = [(str(a), str(b), {}) for a, b in merged.edges()]
        assert chances[v, w] == pytest.approx(courcelle.count("spanning-trees", arcs) / total)


def test_a_labelling_has_a_marginal_for_each_label() -> None:
    weights = {"c=2": {"a": Fraction(1, 2)}}
    total, counts = courcelle.marginals("free c: node -> 3; true", [("a", "b")], weights)
    assert total == Fraction(15, 2)
    assert counts == {"c": {"a": [3, 3, Fraction(3, 2)], "b": [Fraction(5, 2)] * 3}}


def test_samples_repeat_and_follow_their_weights() -> None:
    trees = courcelle.sample("spanning-trees", GRID, 20, seed=3, threads=1)
    assert trees == courcelle.sample("spanning-trees", GRID, 20, seed=3, threads=2)
    assert trees != courcelle.sample("spanning-trees", GRID, 20, seed=4)
    assert all(networkx.is_tree(networkx.Graph(each["T"])) for each in trees)
    drawn = courcelle.sample("free v: node; true", [("a", "b")], 2000, {"v": {"a": 3.0}})
    assert 1420 < sum(each["v"] == "a" for each in drawn) < 1580
    assert {
        len(each["D"]) for each in courcelle.sample("dominating-set", GRID, 9, optimal=True)
    } == {3}


def test_the_applications_are_sampled() -> None:
    structures = sorted(courcelle.taut_structures("fLLQcadeededslnrv"))
    drawn = courcelle.sample_taut("fLLQcadeededslnrv", 200, seed=1)
    assert sorted(map(list, set(map(tuple, drawn)))) == structures
    counts = [[pairs.count(pair) for pair in range(3)] for pairs in zip(*structures, strict=True)]
    assert courcelle.taut_marginals("fLLQcadeededslnrv") == counts
    matchings = courcelle.sample_morse("cPcbbbiht", 1000)
    assert len({tuple(each.pairs) for each in matchings}) == courcelle.count_morse("cPcbbbiht")
    optimal = courcelle.sample_morse("cPcbbbiht", 20, optimal=True)
    assert {(len(each.critical), each.lower_bound, each.optimal) for each in optimal} == {
        (5, 5, True)
    }


def test_a_picture_is_shaded() -> None:
    picture = courcelle.draw(GRID, formula="spanning-trees", marginals=True, weights={"T": 2})
    assert ">0.71<" in picture.svg
    assert "probability of T" in picture.svg


def test_what_cannot_be_sampled_is_refused() -> None:
    for weight, cause in [(-1, "not negative"), (1j, "real weights"), (0, "the weight 0")]:
        with pytest.raises(courcelle.InputError, match=cause):
            courcelle.sample("dominating-set", GRID, weights={"D": weight})
    with pytest.raises(courcelle.InputError, match="no solution"):
        courcelle.sample("perfect-matching", GRID)
    with pytest.raises(courcelle.LimitError, match="timed out"):
        courcelle.sample("dominating-set", GRID, 10**9, timeout=0.1)
