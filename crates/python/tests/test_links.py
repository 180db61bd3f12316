"""Link diagrams, against Regina and SnapPy."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import regina
import snappy
import sympy

import courcelle

TREFOIL = [[1, 5, 2, 4], [3, 1, 4, 6], [5, 3, 6, 2]]


def reginas_terms(link):
    value = link.jones()
    powers = range(value.minExp(), value.maxExp() + 1)
    return {(Fraction(power, 2),): int(str(value[power])) for power in powers if value[power] != 0}


def test_every_form_of_a_link_gives_one_polynomial(tmp_path):
    (file := tmp_path / "trefoil.txt").write_text(str(TREFOIL))
    links = [regina.Link.fromPD(TREFOIL), snappy.Link(TREFOIL), snappy.Link(TREFOIL).exterior()]
    for link in [TREFOIL, np.array(TREFOIL) - 1, str(TREFOIL), file, "BR[2,{1,1,1}]", *links]:
        assert courcelle.jones(link).terms == {(1,): 1, (3,): 1, (4,): -1}
    assert courcelle.polynomial("jones", [1, 1, 1], format="braid", plain=True)(2) == -6
    assert courcelle.jones("4_1", 3) == courcelle.polynomial("jones", (3, [1, -2] * 2), colour=3)
    with pytest.warns(courcelle.InputWarning, match="mirror image"):
        assert courcelle.jones("DT:[(4,6,2)]") == courcelle.jones(snappy.Link("DT:[(4,6,2)]"))


def test_random_links_have_reginas_polynomial():
    random.seed(0)
    for size in range(6, 40, 2):
        link = snappy.random_link(size, simplify=None, prime_decomposition=False)
        theirs = regina.Link.fromPD(link.PD_code(min_strand_index=1))
        assert courcelle.jones(link).terms == courcelle.jones(theirs).terms == reginas_terms(theirs)


def test_components_without_crossings_are_kept():
    link = regina.ExampleLink.hopf()
    link.insertLink(regina.Link(2))
    assert courcelle.jones(link).terms == reginas_terms(link)
    assert courcelle.info(link)["components"] == 4
    unlink = snappy.Link(braid_closure=[1, -1])
    unlink.simplify()
    t = sympy.Symbol("t")
    assert courcelle.jones(unlink).to_sympy() == -sympy.sqrt(t) - 1 / sympy.sqrt(t)
    for empty in (regina.Link(), snappy.Link([])):
        with pytest.raises(courcelle.InputError, match="empty"):
            courcelle.jones(empty)


def test_snappys_flips_fix_the_handedness():
    for name in ("K8n1", "K9a20", "L7n1", "L10n50"):
        for link in (snappy.Link(name), snappy.Link(name).mirror()):
            code, flips = link.DT_code(flips=True)
            for text in (f"DT:{code}, {flips}", link.DT_code(True, True)):
                assert courcelle.jones(text) == courcelle.jones(link)


def test_formulas_name_crossings_and_strands_by_integers():
    assert courcelle.count("fox-colouring", TREFOIL, given={"p": 3}) == 9
    formula = "given s: strand; free x: crossing, t: strand; over_in(s, x) and next(s, t)"
    assert courcelle.witness(formula, TREFOIL, given={"s": 6}) == {"x": 2, "t": 1}
    tree = courcelle.decompose(TREFOIL)
    assert set().union(*tree.bags) == {1, 2, 3}
    assert courcelle.count("quandle-colouring", TREFOIL, decomposition=tree) == 16
    assert courcelle.draw(snappy.Link("4_1"), "link").svg.count("<path") == 16
    assert "strand -> 4" in courcelle.explain("jones", TREFOIL, colour=4).formula


def test_a_link_stands_for_its_exterior():
    for name in ("5_2", "L6a4"):
        code = snappy.Link(name).PD_code()
        ours = snappy.Manifold(courcelle.convert(code, format="pd"))
        assert ours.is_isometric_to(snappy.Manifold(name))
    invariant = courcelle.turaev_viro(regina.ExampleLink.figureEight(), 7, 2)
    assert invariant == pytest.approx(7.0489173395)
    with pytest.warns(courcelle.InputWarning), pytest.raises(courcelle.InputError, match='"pd"'):
        courcelle.turaev_viro(TREFOIL, 5)


def test_the_exterior_has_the_orientation_of_snappys():
    for link in (snappy.Link("5_2"), snappy.Link("5_2").mirror()):
        ours = snappy.Manifold(courcelle.convert(link.PD_code(), "snappea", format="pd"))
        isometries = ours.is_isometric_to(link.exterior(), return_isometries=True)
        assert {each.cusp_maps()[0].det() for each in isometries} == {1}


def test_sweeps_and_shares(tmp_path):
    (file := tmp_path / "knots.csv").write_text(f'name,pd\n3_1,"{TREFOIL}"\nbad,"[[1,2,3,4]]"\n')
    with ThreadPoolExecutor(2) as pool:
        first, second = courcelle.sweep(courcelle.jones, file, executor=pool, colour=3)
        assert first.value == courcelle.jones(TREFOIL, 3, executor=pool, slices=3)
    assert (first.name, second.value, "crossing 1" in str(second.error)) == ("3_1", None, True)


def test_what_is_no_link_is_refused():
    with pytest.raises(courcelle.InputError, match="not planar"):
        courcelle.jones(regina.ExampleLink.virtualTrefoil())
    with pytest.raises(TypeError, match="float"):
        courcelle.jones([[1.5, 1, 2, 2]])
    with pytest.raises(courcelle.InputError, match="for jones"):
        courcelle.polynomial("tutte", [(0, 1)], colour=3)
