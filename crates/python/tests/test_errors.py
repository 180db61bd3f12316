import os
import signal
import subprocess
import sys
import threading

import networkx as nx
import pytest

import courcelle

WEBER_SEIFERT = "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk"
ALL_SETS = "free S: set node; true"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: courcelle.turaev_viro("cPcbbbiht", 6, 2), "the root 2 is not coprime to r = 6"),
        (lambda: courcelle.turaev_viro("cPcbbbiht", -1), "r has to be at least 3, not -1"),
        (lambda: courcelle.turaev_viro("a", 5), "the triangulation is empty"),
        (lambda: courcelle.simplify("cMabdd", dim=2), "simplification needs dimension 3"),
        (lambda: courcelle.decompose([(1, 2)], -1), "effort has to be at least 0"),
        (lambda: courcelle.taut("cPcbbb"), "cPcbbb: no such file, nor a signature"),
        (
            lambda: courcelle.taut([(1, 2), (1, 3), (1, 4)]),
            "needs gluings: the facet list branches",
        ),
        (lambda: courcelle.taut("cPcbbbiht", route="scenic"), "`scenic` is not a route"),
        (lambda: courcelle.count("forall v: node. w = v", []), "formula:1:17"),
        (lambda: courcelle.count("dominating-sets", []), "nor a formula of the gallery"),
        (lambda: courcelle.count(ALL_SETS, "cPcbbbiht"), "the formula is about graphs"),
        (lambda: courcelle.count(ALL_SETS, ["ab"]), "an arc is"),
        (lambda: courcelle.count("k-colouring", nx.path_graph(2)), "given `k: number`"),
        (lambda: courcelle.count("k-colouring", [], given={"k": 2.5}), "a natural number"),
        (lambda: courcelle.count(ALL_SETS, [], given={"k": 2}), "the formula takes none"),
        (lambda: courcelle.count("simple-paths", [(1, 2)], given={"s": 3}), "no node `3`"),
        (lambda: courcelle.check("given B: set node; true", [], given={"B": 1}), "a collection"),
        (lambda: courcelle.optimise("travelling-salesman", [(1, 2, {"km": 1})]), "have `km`"),
        (lambda: courcelle.check("given e: arc; true", [(1, 2)] * 2, given={"e": (1, 2)}), "key"),
        (lambda: courcelle.optimise(ALL_SETS, []), "no objective"),
        (lambda: courcelle.evaluate(ALL_SETS, [(1, 2)], {"S": {"1": 2}}, "sum"), "no node `'1'`"),
        (lambda: courcelle.evaluate(ALL_SETS, [(1, 2)], {"T": 2}, "sum"), "`T` is not a free"),
        (lambda: courcelle.evaluate(ALL_SETS, [(1, 2)], {"S": float("nan")}, "sum"), "`nan`"),
        (lambda: courcelle.evaluate(ALL_SETS, [(1, 2)], {}, "mean"), "not a mode"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(courcelle.InputError, match=message):
        call()


def test_a_list_is_not_taken_for_its_first_entry(tmp_path):
    (tmp_path / "two.txt").write_text("cPcbbbiht\ncPcbbbdxm\n")
    with pytest.raises(courcelle.InputError, match="more than one"):
        courcelle.count_taut(tmp_path / "two.txt")


def test_misspelt_keywords_and_foreign_objects_are_type_errors():
    with pytest.raises(TypeError, match="thread"):
        courcelle.count_taut("cPcbbbiht", thread=1)
    with pytest.raises(TypeError, match="not int"):
        courcelle.count_taut(3)


def test_limits_are_limit_errors():
    with pytest.raises(courcelle.LimitError, match="timed out"):
        courcelle.turaev_viro(WEBER_SEIFERT, 13, timeout=0.1)
    with pytest.raises(courcelle.LimitError, match="width"):
        courcelle.turaev_viro(WEBER_SEIFERT, 61)


def test_another_thread_runs_during_the_work_and_can_interrupt_it():
    # A shell starts background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        courcelle.turaev_viro(WEBER_SEIFERT, 15, timeout=60)
    assert courcelle.count_taut("cPcbbbiht") == 3


def test_no_other_package_is_imported():
    script = """import sys, courcelle
assert courcelle.count_taut("cPcbbbiht") == courcelle.count("vertex-cover", [(1, 2)]) == 3
assert not {"regina", "snappy", "networkx", "dask", "typing_extensions"} & set(sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_doubtful_file_warns_its_caller_until_the_format_is_given(tmp_path, recwarn):
    path = tmp_path / "graph.txt"
    path.write_text("3 2\n1 2\n1 3\n")
    assert courcelle.count("independent-set", path, format="edges") == 4
    assert courcelle.count("independent-set", path, format="counted") == 5
    assert not recwarn
    with pytest.warns(courcelle.InputWarning, match="size of the graph") as caught:
        assert courcelle.count("independent-set", path) == 4
    assert caught[0].filename == __file__
    with pytest.raises(courcelle.InputError, match="unknown format"):
        courcelle.count("independent-set", path, format="scroll")


def test_ignored_and_missing_weights_warn(tmp_path):
    (tmp_path / "graph.csv").write_text("source,target,weight\na,b,3\n")
    with pytest.warns(courcelle.InputWarning, match="`weight` are ignored"):
        assert courcelle.optimise("max-cut", tmp_path / "graph.csv").value == 1
    with pytest.warns(courcelle.InputWarning, match="no weights"):
        assert courcelle.evaluate(ALL_SETS, [(1, 2)], {}, "product") == 4
