import math
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import regina
import snappy

import courcelle


def test_floats_and_coefficients_match_the_reference(reference):
    for row in reference("turaev-viro")[::7]:
        arguments = row["signature"], int(row["r"]), int(row["root"])
        value = courcelle.turaev_viro(*arguments)
        assert type(value) is float
        assert value == pytest.approx(float(row["value"]), rel=1e-9, abs=1e-9)
        coefficients = courcelle.turaev_viro(*arguments, exact=True)
        assert coefficients == [Fraction(each) for each in row["coefficients"].split(",")]
        assert {type(each) for each in coefficients} == {Fraction}


@pytest.mark.parametrize("example", ["poincare", "weeks", "s2xs1", "rp2xs1", "rp3rp3"])
def test_regina_objects_give_reginas_invariants(example):
    t = getattr(regina.Example3, example)()
    assert courcelle.turaev_viro(t, 5) == pytest.approx(t.turaevViroApprox(5, 1), abs=1e-9)


def test_every_sample_file_is_read_as_a_path_and_as_text(root):
    poincare = regina.Example3.poincare().turaevViroApprox(5, 1)
    sphere = regina.Example3.sphere().turaevViroApprox(5, 1)
    values = [
        outcome.value
        for path in (root / "tests/data/files").iterdir()
        for source in (path, str(path))
        for outcome in courcelle.sweep(courcelle.turaev_viro, source, r=5)
    ]
    known = [v for v in values if v and min(abs(v - poincare), abs(v - sphere)) < 1e-9]
    assert len(known) >= 10


def test_taut_structures_keep_the_callers_numbering():
    for manifold in (snappy.OrientableCuspedCensus[index] for index in range(0, 3000, 100)):
        t = regina.Triangulation3(manifold._to_string())
        expected = sorted(
            [[each.angle(i, pair) for pair in range(3)].index(1) for i in range(t.size())]
            for each in regina.AngleStructures(t, True)
        )
        for source in (manifold, t):
            assert sorted(courcelle.taut_structures(source)) == expected
            assert courcelle.count_taut(source) == len(expected)
            assert courcelle.taut(source) in (expected or [None])


def test_dehn_fillings_are_carried_out_or_refused():
    weeks = snappy.Manifold("m003(-3,1)")
    expected = regina.Example3.weeks().turaevViroApprox(5, 1)
    assert courcelle.turaev_viro(weeks, 5) == pytest.approx(expected, abs=1e-9)
    assert courcelle.turaev_viro(snappy.Manifold("m003"), 5) != pytest.approx(expected, abs=1e-3)
    assert not weeks.cusp_info(0)["is_complete"]
    partly = courcelle.turaev_viro(snappy.ManifoldHP("m125(1,2)(0,0)"), 7, 2)
    assert partly == pytest.approx(courcelle.turaev_viro("cPcbbbdxm", 7, 2))

    in_regina = regina.SnapPeaTriangulation(weeks._to_string())
    for refused in [
        lambda: courcelle.count_taut(weeks),
        lambda: courcelle.morse(weeks),
        lambda: courcelle.count("free S: set edge; true", weeks),
        lambda: courcelle.turaev_viro(snappy.Manifold("m004(5,0)"), 5),
        lambda: courcelle.turaev_viro(in_regina, 5),
    ]:
        with pytest.raises(courcelle.InputError, match="filling"):
            refused()


def test_morse_matchings_match_the_reference_in_every_dimension(reference):
    for row in reference("morse"):
        t = getattr(regina, f"Triangulation{row['dim']}").fromIsoSig(row["signature"])
        matching = courcelle.morse(t)
        assert matching.optimal
        assert sum(matching.vector) == len(matching.critical) == int(row["critical"])
        assert len(matching.critical) + 2 * len(matching.pairs) == sum(t.fVector())
        if row["matchings"] != "-" and int(row["matchings"]) < 3000:
            count = courcelle.count_morse(row["signature"], dim=int(row["dim"]))
            assert count == int(row["matchings"])


def test_a_stopped_morse_search_warns_and_gives_bounds():
    with pytest.warns(RuntimeWarning, match="not proved optimal"):
        matching = courcelle.morse(regina.Example3.weberSeifert(), plain=True, memory=10**6)
    assert not matching.optimal
    assert matching.lower_bound == 8 < len(matching.critical)


def test_routes_and_encodings_agree():
    for options in [{"route": "hasse"}, {"route": "simple"}, {"encoding": "paper"}, {"threads": 1}]:
        assert courcelle.count_taut("cPcbbbiht", **options) == 3


def test_a_value_past_the_floats_is_a_decimal_and_has_a_growth_rate():
    knots = regina.Triangulation3()
    for _ in range(600):
        knots.insertTriangulation(regina.Example3.figureEight())
    with pytest.raises(courcelle.LimitError, match="range of a float"):
        courcelle.turaev_viro(knots, 5, 2)
    ratio = courcelle.turaev_viro(knots, 5, 2, decimal=True) / Decimal("3.618033988749895") ** 600
    assert float(ratio) == pytest.approx(1, rel=1e-9)
    one = 2 * math.pi * math.log(3.618033988749895) / 3
    assert courcelle.growth_rate(knots, 5, 2) == pytest.approx(600 * one)


@pytest.mark.parametrize("route", ["direct", "hasse", "simple"])
def test_a_formula_is_held_to_the_dimension_that_it_states(route):
    with pytest.raises(ValueError, match="dimension 2, but the input has dimension 3"):
        courcelle.check("orientable-surface", "cPcbbbiht", route=route)


def test_formulas_on_triangulations_name_their_faces():
    assert courcelle.check("orientable-surface", regina.Example2.torus()) is True
    assert courcelle.check("orientable-surface", regina.Example2.kb()) is False
    found = courcelle.witness("free E: set edge; forall e: edge. e in E", "cPcbbbiht")
    assert found == {"E": {"0(01)", "0(03)"}}
    weights = {"E": {"0(01)": 10, ...: 1}}
    assert courcelle.evaluate("free E: set edge; true", "cPcbbbiht", weights, "product") == 22


def test_drawings_show_in_a_notebook(tmp_path):
    pictures = [
        courcelle.draw("cPcbbbiht", "dual"),
        courcelle.draw("cPcbbbiht", "hasse", morse=True),
        courcelle.draw("cPcbbbiht", "decomposition"),
        courcelle.draw([("<a>", "b")], formula="dominating-set"),
        courcelle.plot_turaev_viro("cPcbbbiht", [5, 7, 9], 2, growth=True, reference=2.0299),
    ]
    assert len({picture._repr_svg_() for picture in pictures}) == 5
    for picture in pictures:
        picture.save(tmp_path / "picture.svg")
        assert ElementTree.parse(tmp_path / "picture.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("example", ["poincare", "rp2xs1", "figureEight", "solidKleinBottle"])
def test_simplify_undoes_a_subdivision(example):
    t = getattr(regina.Example3, example)()
    subdivided = regina.Triangulation3(t)
    subdivided.subdivide()
    found = regina.Triangulation3(courcelle.simplify(subdivided, seed=2))
    assert found.size() <= t.size() and found.isValid()
    assert (found.homology(), found.isIdeal()) == (t.homology(), t.isIdeal())
    expected = courcelle.turaev_viro(t, 5, exact=True, plain=True)
    assert courcelle.turaev_viro(subdivided, 5, exact=True) == expected


def test_facet_lists_are_triangulations_or_complexes():
    sphere = [{0, 1, 2, 3, 4} - {vertex} for vertex in range(5)]
    assert courcelle.turaev_viro(sphere, 4) == pytest.approx(0.25)
    book = [(1, 2, 3), (1, 2, 4), (1, 2, 5), (5, 6), (6, 3)]
    assert courcelle.morse(book).vector == [1, 1, 0]
    assert courcelle.witness("free e: edge; degree(e) = 3", book) == {"e": "1-2"}
    assert ">1-2-4<" in courcelle.draw(book, "hasse").svg
    assert {"1", "2", "10"} in courcelle.decompose("[[1,2,10],[10,3]]").bags
    with pytest.raises(courcelle.InputError, match="both written as"):
        courcelle.morse([(1, 2), ("1", 3)])


def test_names_and_links_go_through_snappy():
    for knot in ("m004", "4_1", snappy.Link("4_1")):
        assert courcelle.turaev_viro(knot, 5, 2) == pytest.approx(3.618033989)
    assert len(courcelle.morse("m003(-3,1)").critical) == 6
    with pytest.raises(courcelle.InputError, match="SnapPy says"):
        courcelle.count_taut("m99999")


def test_census_strings_are_written_and_their_suffixes_given():
    strings = [
        courcelle.census_string("cPcbbbiht", x) for x in courcelle.taut_structures("cPcbbbiht")
    ]
    assert sorted(strings) == ["cPcbbbiht_01", "cPcbbbiht_12", "cPcbbbiht_20"]
    formula = "given angles: tetrahedron -> 3; free t: tetrahedron; angles(t) = 2"
    assert courcelle.witness(formula, "cPcbbbiht_12") == {"t": "1"}
