import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import islice, repeat
from multiprocessing import get_context

import networkx as nx
import pytest
import regina
import snappy

import courcelle
from courcelle.dask import Client, LocalCluster

MANIFOLD = "sLLvLLLzQMAQQacghmoopjjpnomqrqrrjkjaissmwrmnfkauakc"


@pytest.fixture
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **settings) as cluster, Client(cluster) as each:
        yield each


class Saboteur:
    """Kills one worker's process once it holds finished tasks, with more still to come."""

    def __init__(self, client, after):
        self.client, self.after, self.futures, self.has_struck = client, after, [], False

    def submit(self, *arguments):
        self.futures.append(self.client.submit(*arguments))
        if len(self.futures) == self.after:
            self.futures[self.after // 2].result()
            [worker, *_] = self.client.who_has([self.futures[self.after // 2]]).popitem()[1]
            os.kill(self.client.run(os.getpid, workers=[worker])[worker], signal.SIGKILL)
            self.has_struck = True
        return self.futures[-1]


def summary(outcomes):
    return [(each.input, each.name, each.value, str(each.error)) for each in outcomes]


def test_dask_shares_out_a_polynomial(client):
    grid = nx.grid_2d_graph(3, 4)
    shared = courcelle.polynomial("tutte", grid, executor=client, slices=3)
    assert shared(1, 1) == courcelle.count("spanning-trees", grid) == 2415


@pytest.mark.parametrize("loses_a_worker", [False, True])
def test_dask_agrees_with_one_process_on_a_sweep(client, tmp_path, loses_a_worker):
    rows = [
        f"{m.name()},{m.triangulation_isosig(False)}" for m in snappy.OrientableCuspedCensus[:80]
    ]
    rows.insert(7, "typo,cPcbbb")
    census = tmp_path / "census.csv"
    census.write_text("\n".join(["name,signature", *rows]))
    alone = summary(courcelle.sweep(courcelle.turaev_viro, census, r=7, root=2))
    assert [each[1] for each in alone if each[2] is None] == ["typo"] and len(alone) == 81
    executor = Saboteur(client, 20) if loses_a_worker else client
    spread = courcelle.sweep(courcelle.turaev_viro, census, r=7, root=2, executor=executor, batch=2)
    assert summary(spread) == alone
    assert not loses_a_worker or executor.has_struck


@pytest.mark.parametrize("loses_a_worker", [False, True])
def test_dask_agrees_with_one_process_on_a_sliced_invariant(client, loses_a_worker):
    executor = Saboteur(client, 12) if loses_a_worker else client
    spread = courcelle.turaev_viro(MANIFOLD, 9, exact=True, executor=executor, slices=32)
    assert spread == courcelle.turaev_viro(MANIFOLD, 9, exact=True)
    assert not loses_a_worker or executor.has_struck


def test_a_process_pool_takes_every_kind_of_input():
    inputs = [regina.Example3.weeks(), snappy.Manifold("m003(-3,1)"), "no signature"]
    expected = regina.Example3.weeks().turaevViroApprox(5, 1)
    grid, weights = nx.grid_2d_graph(6, 6), {"I": Fraction(2, 3)}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        *good, bad = courcelle.sweep(courcelle.turaev_viro, inputs, r=5, executor=pool)
        assert [each.value for each in good] == pytest.approx([expected] * 2, abs=1e-9)
        assert isinstance(bad.error, courcelle.InputError) and good[0].input is inputs[0]
        value = courcelle.turaev_viro(MANIFOLD, 9, executor=pool, slices=4)
        assert value == pytest.approx(0.52807365696, abs=1e-10)
        assert courcelle.count("hamiltonian-cycle", grid, executor=pool, slices=8) == 1072
        spread = courcelle.evaluate("independent-set", grid, weights, "sum", executor=pool)
        assert spread == courcelle.evaluate("independent-set", grid, weights, "sum")


def test_a_sweep_streams():
    with ThreadPoolExecutor(2) as pool:
        endless = courcelle.sweep(courcelle.count_taut, repeat("cPcbbbiht"), executor=pool)
        assert [each.value for each in islice(endless, 3)] == [3] * 3
        endless.close()


def test_closing_one_sweep_leaves_an_equal_one_running(client):
    def slowly(t):
        time.sleep(0.2)
        return courcelle.count_taut(t)

    census = ["cPcbbbiht", "cPcbbbdxm", "dLQbcccdero", "dLQacccjsnk", "dLQbcccdxwb"]
    one, two = (courcelle.sweep(slowly, census, executor=client) for _ in range(2))
    next(one), next(two)
    one.close()
    assert [each.input for each in two] == census[1:]
