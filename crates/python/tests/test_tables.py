import json
from pathlib import Path

import networkx as nx
import pytest

import courcelle

RICHEST = "free I: set node; maximise sum[fee](I); forall v, w in I. not adj(v, w)"


def test_keywords_name_the_ends_and_a_table_of_nodes(tmp_path: Path) -> None:
    calls, people = tmp_path / "calls.csv", tmp_path / "people.csv"
    calls.write_text("day,caller,callee\nMon,Ada,Bo\nTue,Bo,Cy\n")
    people.write_text("Name;Fee\nAda;1,5\nBo;2\nCy;1\n")
    assert courcelle.optimise(RICHEST, calls, ends=("caller", "callee"), nodes=people).value == 2.5
    calls.write_text("Mon,Ada,Bo\nTue,Bo,Cy\n")
    assert courcelle.count("independent-set", calls, ends=(2, 3)) == 5
    with pytest.raises(courcelle.InputError, match="a pair"):
        courcelle.count("independent-set", calls, ends="ab")
    with pytest.raises(courcelle.InputError, match="for a file"):
        courcelle.count("independent-set", nx.path_graph(3), nodes=people)


@pytest.mark.parametrize("form", [nx.node_link_data, nx.adjacency_data])
def test_the_json_of_networkx_is_read(tmp_path: Path, form) -> None:
    path = tmp_path / "graph.json"
    path.write_text(json.dumps(form(nx.grid_2d_graph(3, 3))))
    assert courcelle.count("spanning-trees", path) == 192
