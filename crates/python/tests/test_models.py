from itertools import combinations

import networkx as nx
import pytest

import courcelle

BUDGETED = """
    given most: number;
    free S: set node;
    maximise sum[pop](S);
    sum[cost](S) <= most and forall K in components(S). |K| <= 2"""


@pytest.mark.parametrize("seed", range(4))
def test_the_best_for_each_size_agrees_with_brute_force(seed):
    graph = nx.gnm_random_graph(9, 12, seed)
    for node, values in graph.nodes.items():
        values.update(cost=1 + (node * seed) % 5, pop=(7 * node + seed) % 11)

    def best(size):
        totals = [
            sum(graph.nodes[node]["pop"] for node in chosen)
            for chosen in combinations(graph, size)
            if sum(graph.nodes[node]["cost"] for node in chosen) <= 11
            and all(len(part) <= 2 for part in nx.connected_components(graph.subgraph(chosen)))
        ]
        return max(totals, default=None)

    expected = [value for value in map(best, range(10)) if value is not None]
    assert courcelle.optimise_by_size(BUDGETED, graph, "S", given={"most": 11}) == expected
    assert courcelle.optimise(BUDGETED, graph, given={"most": 11}).value == max(expected)


def test_a_search_that_stops_at_a_gap_leaves_a_solution_and_a_bound():
    graph = nx.grid_2d_graph(24, 24)
    with pytest.raises(courcelle.LimitError) as stopped:
        courcelle.optimise("dominating-set", graph, gap=0.3)
    assert stopped.value.bound <= 26 * 26 // 5 - 4 <= stopped.value.incumbent
    assert nx.is_dominating_set(graph, stopped.value.witness["D"])
