"""What the command line can ask, Python can too."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb

import networkx as nx
import pytest
import regina

import courcelle

KNOT = "cPcbbbiht"


def test_counts_by_size_and_residues_whole_and_in_slices():
    path, grid = nx.path_graph(9), nx.grid_2d_graph(5, 5)
    assert courcelle.count_by_size("independent-set", path, "I") == [
        comb(10 - size, size) for size in range(6)
    ]
    counts = courcelle.count_by_size("independent-set", grid, "I")
    residue = sum(count * pow(-3, -size, 101) for size, count in enumerate(counts)) % 101
    weights = {"I": Fraction(-1, 3)}
    with ThreadPoolExecutor(2) as pool:
        assert courcelle.count_by_size("independent-set", grid, "I", executor=pool) == counts
        for each in (None, pool):
            keywords = {"modulus": 101, "executor": each, "slices": 4}
            total = courcelle.evaluate("independent-set", grid, weights, "product", **keywords)
            assert (total, type(total)) == (residue, int)
    with pytest.raises(courcelle.InputError, match="not a prime"):
        courcelle.evaluate("independent-set", path, weights, "sum", modulus=100)
    with pytest.raises(courcelle.InputError, match="`J`"):
        courcelle.count_by_size("independent-set", path, "J")


def test_explanations():
    plan = courcelle.explain("independent-set", nx.cycle_graph(9), route="simple")
    assert f"width: {plan.width}\n" in str(plan) and plan.seconds < 1
    assert courcelle.count(plan.formula, []) == 1
    assert "in place of the 5" in str(courcelle.explain("turaev-viro", "fvPQccdedeegovcfb", r=40))
    for name in ("taut", "morse"):
        assert str(courcelle.explain(name, KNOT, "check")).startswith("clause 1")


def test_a_given_decomposition_is_checked_and_followed(tmp_path):
    ring = nx.cycle_graph("abcde")
    found = courcelle.decompose(ring)
    (file := tmp_path / "ring.td").write_text(courcelle.export(ring, to="td", decomposition=found))
    for given in (found, file):
        assert courcelle.count("independent-set", ring, decomposition=given) == 11
        assert courcelle.draw(ring, "decomposition", decomposition=given).svg.startswith("<svg")
    for bags, tree in [([{"a", "b"}], []), ([set("abcde")], [(0, 7)]), ([{"z"}], [])]:
        wrong = courcelle.Decomposition(1, False, bags, tree)
        with pytest.raises(courcelle.InputError, match="decomposition"):
            courcelle.count("independent-set", ring, decomposition=wrong)


def test_the_reduction_chain(tmp_path):
    ring = nx.cycle_graph(5)
    (file := tmp_path / "simple.gr").write_text(courcelle.export(ring, "simple"))
    formula = "given k: number; free S: set node; |S| = k"
    assert courcelle.count(courcelle.translate(formula, "simple", given={"k": 2}), file) == 10
    file.write_text(courcelle.export(KNOT, "hasse"))
    translated = courcelle.translate("free t: triangle; true", "hasse")
    assert courcelle.count(translated, file, format="pace") == 4


def test_making_describing_and_converting(tmp_path):
    lens = courcelle.generate("lens", 7, 2)
    assert lens == regina.Example3.lens(7, 2).isoSig()
    klein = courcelle.info(courcelle.generate("surface", 2, non_orientable=True), dim=2)
    assert (klein["orientable"], klein["faces"]) == (False, [1, 3, 2])
    for notation in ("snappea", "table"):
        (file := tmp_path / "lens.txt").write_text(courcelle.convert(lens, notation))
        assert courcelle.convert(file) == lens
    assert courcelle.taut_probabilities(KNOT) == [pytest.approx([1 / 3] * 3)] * 2
    with pytest.raises(courcelle.InputError, match="lens P Q"):
        courcelle.generate("lens", 7)


@pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="It lists threads as Linux does")
def test_calls_share_a_thread_that_has_room_for_deep_formulas_and_survives_no_fork():
    script = """import os, threading, courcelle
def deep():
    for body in ("not " * 198 + "v in S", "(" * 199 + "v in S" + ")" * 199,
                 "v in S and (true or (" * 95 + "true" + "))" * 95):
        results.append(courcelle.count("free S: set node; forall v: node. " + body, [(1, 2)]))
        threads.append(set(os.listdir("/proc/self/task")))
results, threads = [], []
threading.stack_size(1 << 18)
thread = threading.Thread(target=deep)
thread.start(), thread.join()
assert results == [1] * 3 and threads[0] == threads[2], (results, threads)
if os.fork() == 0:
    os._exit(courcelle.count_taut("cPcbbbiht"))
assert os.waitstatus_to_exitcode(os.wait()[1]) == courcelle.count_taut("cPcbbbiht") == 3"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_statistics_add_up_and_outlast_an_error():
    with courcelle.stats() as outer:
        courcelle.count_taut(KNOT)
        with courcelle.stats() as inner, pytest.raises(courcelle.LimitError) as caught:
            courcelle.optimise("dominating-set", nx.grid_2d_graph(40, 40), timeout=0.2)
    assert 0 < outer["steps"] < inner["steps"] and outer["width"] < 9
    stopped = pickle.loads(pickle.dumps(caught.value))
    assert (stopped.incumbent is None) == (stopped.witness is None)
    assert stopped.bound is None or stopped.bound <= 348


def test_the_environment_is_checked():
    script = "import courcelle; courcelle.count_taut('cPcbbbiht')"
    environment = {**os.environ, "COURCELLE_WITHOUT": "magic"}
    found = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert b"InputError: COURCELLE_WITHOUT: `magic`" in found.stderr
