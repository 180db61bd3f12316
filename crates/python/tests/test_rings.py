"""Sums in floats, polynomials and number fields."""

import cmath
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import courcelle

x, y = sympy.symbols("x y")


def independent(graph, weight, **keywords):
    return courcelle.evaluate("independent-set", graph, {"I": weight}, "product", **keywords)


def test_graph_polynomials_agree_with_networkx():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0), (2, 3), (3, 3), (3, 4), (4, 1)])
    tutte = courcelle.polynomial("tutte", graph)
    assert sympy.sympify(tutte) == sympy.expand(nx.tutte_polynomial(graph))
    assert tutte(2, 2) == 2**8 and pickle.loads(pickle.dumps(tutte)) == tutte
    wheel = nx.wheel_graph(5)
    assert courcelle.polynomial("chromatic", wheel).to_sympy() == nx.chromatic_polynomial(wheel)
    with pytest.raises(courcelle.InputError, match="expected tutte"):
        courcelle.polynomial("rank", wheel)


def test_sympy_weights_bring_their_variables():
    path, weight = nx.path_graph(3), y / x - sympy.Rational(1, 2)
    found = independent(path, weight)
    assert found.variables == ("x", "y") and found.terms[0, 0] == Fraction(-1, 4)
    assert found.to_sympy() == sympy.expand(weight**2 + 3 * weight + 1)
    assert found(2, 3) == 5
    assert independent(path, x, where=sympy.Eq(x**2, 2)).terms == {(1,): 3, (0,): 3}
    assert str(independent(path, sympy.Symbol("E"))) == "E^2 + 3*E + 1"
    assert independent(path, sympy.Rational(1, 2)) == Fraction(11, 4)


def test_floats_real_complex_and_out_of_range():
    path = nx.path_graph(3)
    nx.set_node_attributes(path, 2.0, "J")
    for weight, value in [
        ("exp(-0.3*J)", cmath.exp(-0.6).real),
        ("zeta(5)", cmath.exp(0.4j * cmath.pi)),
        (sympy.sqrt(2) * sympy.I + sympy.E, 2**0.5 * 1j + cmath.e),
    ]:
        found = independent(path, weight, float=isinstance(weight, str))
        assert type(found) is type(value) and found == pytest.approx(value**2 + 3 * value + 1)
    huge = independent(nx.empty_graph(500), 9, float=True)
    assert abs(huge / Decimal(10) ** 500 - 1) < 1e-9
    with pytest.raises(courcelle.InputError, match="float takes no"):
        independent(path, x, float=True)


def test_points_and_primes_are_shared_out():
    grid = nx.grid_2d_graph(3, 5)
    with ThreadPoolExecutor(2) as pool:
        shared = courcelle.polynomial("tutte", grid, executor=pool, slices=3)
        assert shared == courcelle.polynomial("tutte", grid)
        found = independent(grid, "x", variables="x", executor=pool, slices=5)
    counts = courcelle.count_by_size("independent-set", grid, "I")
    assert found.terms == {(size,): count for size, count in enumerate(counts)}
