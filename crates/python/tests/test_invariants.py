"""State sums and homomorphisms, against SnapPy and against each other."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import pytest
import snappy
from sympy.combinatorics.named_groups import AlternatingGroup

import courcelle


def test_a_manifold_has_the_orientation_of_snappy_in_every_form():
    for name in ("m168(3,4)", "m261(3,2)", "m009"):
        manifold = snappy.Manifold(name)
        value = courcelle.state_sum("TY(Z3)", manifold)
        assert abs(value.imag) > 0.01
        assert courcelle.state_sum("TY(Z3)", manifold, reverse=True) == pytest.approx(
            value.conjugate()
        )
        for expected in (value, value.conjugate()):
            filled = manifold.filled_triangulation()
            forms = [manifold, filled.triangulation_isosig(False, ignore_orientation=False)]
            forms += [filled.triangulation_isosig()] if name == "m009" else []
            for form in forms:
                assert courcelle.state_sum("TY(Z3)", form) == pytest.approx(expected)
            manifold.reverse_orientation()


def test_exact_values_slices_and_files(tmp_path):
    assert courcelle.state_sum("Vec(Z3,1)", "cMcabbjak", exact=True) == (
        3,
        [Fraction(1, 3), Fraction(2, 3)],
    )
    with ThreadPoolExecutor(2) as pool:
        for exact in (False, True):
            ask = partial(courcelle.state_sum, "Fibonacci", "dLQbcccdero", exact=exact)
            assert ask(executor=pool, slices=3) == (ask() if exact else pytest.approx(ask()))
    (file := tmp_path / "cocycle.txt").write_text("group Z2\n1 1 1 1/2\n")
    assert courcelle.state_sum(file, "cMcabbgqw") == 0
    file.write_text("group Z2\n")
    assert courcelle.state_sum(file, "cMcabbgqw") == 1
    assert "width" in str(courcelle.explain("state-sum", "cMcabbgqw", category=file))
    file.write_text(courcelle.convert("cMcabbjak", branch=True, reverse=True))
    assert courcelle.state_sum("Vec(Z3,1)", file).imag < 0


def test_homomorphisms_onto_a_cyclic_group_follow_from_the_homology():
    census = snappy.OrientableClosedCensus[:12]
    found = list(courcelle.sweep(partial(courcelle.homomorphisms, "Z5", onto=True), census))
    assert [each.name for each in found] == [str(manifold) for manifold in census]
    ranks = [sum(order % 5 == 0 for order in m.homology().elementary_divisors()) for m in census]
    assert [each.value for each in found] == [5**rank - 1 for rank in ranks]
    assert next(courcelle.sweep(courcelle.count_taut, [snappy.Manifold("m004")])).name == "m004"


def test_groups_in_several_forms():
    for group in (
        "A5",
        AlternatingGroup(5),
        [[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]],
        ["(123)", "(345)"],
    ):
        assert courcelle.homomorphisms(group, "cPcbbbadu") == 360
    with pytest.raises(courcelle.InputError, match="a group is"):
        courcelle.homomorphisms(5, "cPcbbbadu")


def test_lists_and_ranges_of_r():
    one = partial(courcelle.turaev_viro, "cPcbbbiht", root=2)
    assert one(range(3, 12, 3)) == {3: one(3), 9: one(9)}
    assert one([7, 5], exact=True) == {7: one(7, exact=True), 5: one(5, exact=True)}
    assert list(courcelle.growth_rate("cPcbbbiht", [5, 7], 2)) == [5, 7]
    with pytest.raises(courcelle.InputError, match="coprime"):
        one([5, 6])
