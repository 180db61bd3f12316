"""Answers that are right for what was written, and may not be the ones wanted."""

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkx as nx
import pytest

import courcelle

TREFOIL = "cPcbbbadu"

pytestmark = pytest.mark.filterwarnings("error::courcelle.InputWarning")


def messages(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert all(each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


def test_ignored_weights_warn_whatever_holds_them():
    graph = nx.Graph([(1, 2, {"name": "High Street"}), (2, 3, {"length": 2.5, "id": 7})])
    for source, name in [(graph, "length"), ([(1, 2, 5)], "weight")]:
        [message] = messages(partial(courcelle.count, "max-cut", source))
        assert message.startswith(f"the values of `{name}` are ignored")
    assert courcelle.optimise("max-cut", [(1, 2, 5)], {"C": "weight"}).value == 5


def test_a_sweep_warns_as_single_calls_do(tmp_path):
    (path := tmp_path / "roads.dot").write_text("digraph { a -> b [weight=3] }")
    question = partial(courcelle.count, "independent-set")
    alone = messages(lambda: question(path))
    assert len(alone) == 2
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for inputs, executor in [(path, None), (path, pool), ([str(path)], pool)]:
            swept = partial(courcelle.sweep, question, inputs, executor=executor)
            assert messages(lambda swept=swept: list(swept())) == alone
    cost = partial(courcelle.optimise, "free e: arc, v: node; minimise sum[weight](e); tail(e, v)")
    assert [each.value.value for each in courcelle.sweep(cost, path)] == [3]


def test_cusps_warn_until_they_are_truncated():
    with pytest.warns(courcelle.InputWarning, match="coned off"):
        assert courcelle.count("s3-connections", TREFOIL) == 1
    assert courcelle.count("s3-connections", courcelle.truncate(TREFOIL)) == 12


def test_a_weighing_that_skips_tetrahedra_warns():
    formula = """table w(2); free c: edge -> 2;
        weigh t: tetrahedron, a: edge | a <=[01] t. w(c(a)); true"""
    with pytest.warns(courcelle.InputWarning, match="not every tetrahedron is weighed"):
        courcelle.evaluate(formula, TREFOIL, {"w": 2}, "product")
    assert courcelle.evaluate(formula.replace("[01]", "{01}"), TREFOIL, {"w": 2}, "product") == 16
