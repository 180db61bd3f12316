"""Programs written against the released module, which have to go on passing."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import courcelle

FILES = Path(__file__).parents[1] / "files"
KNOT = "cPcbbbiht"
PATH = [("a", "b"), ("b", "c")]
PENTAGON = [(v, (v + 1) % 5) for v in range(5)]
TAUT = [[0, 1], [1, 2], [2, 0]]

# The parameters that may be given by position, then those that need their names.
PARAMETERS = {
    "check": "formula subject *",
    "count": "formula subject * executor slices",
    "count_morse": "t *",
    "count_taut": "t *",
    "draw": "subject view * formula morse title",
    "evaluate": "formula subject weights mode * executor slices",
    "gallery": "*",
    "growth_rate": "t r root * executor slices",
    "morse": "t *",
    "optimise": "formula subject weights *",
    "plot_turaev_viro": "t rs root * growth reference name",
    "solutions": "formula subject *",
    "sweep": "question inputs * executor batch",
    "taut": "t *",
    "taut_structures": "t *",
    "turaev_viro": "t r root exact * executor slices",
    "witness": "formula subject *",
}
CLASSES = [
    "Drawing",
    "Error",
    "InputError",
    "LimitError",
    "MorseMatching",
    "Optimum",
    "Options",
    "Outcome",
]


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places(name):
    positional, named = (part.split() for part in PARAMETERS[name].split("*"))
    signature = inspect.signature(getattr(courcelle, name))
    assert list(signature.bind(*positional).arguments) == positional
    assert {*positional, *named} <= signature.parameters.keys()
    signature.bind(**dict.fromkeys(positional + named))


def test_names():
    assert {*PARAMETERS, *CLASSES} <= set(courcelle.__all__)
    assert isinstance(courcelle.__version__, str)
    assert (Path(courcelle.__file__).parent / "py.typed").exists()


def test_each_form_of_a_formula_and_a_graph(tmp_path):
    text = courcelle.gallery()["independent-set"]
    (file := tmp_path / "mine.mso").write_text(text)
    for formula in ("independent-set", text, file, str(file)):
        assert courcelle.count(formula, PENTAGON) == 11
    for graph in (networkx.cycle_graph(5), FILES / "pentagon.txt", str(FILES / "pentagon.txt")):
        assert courcelle.count("independent-set", graph) == 11
    assert courcelle.check("true", PENTAGON) is True
    assert courcelle.check("perfect-matching", PENTAGON) is False


def test_attributes_other_than_colours_change_nothing():
    graph = networkx.Graph([(1, 2, {"colour": "red", "weight": 5}), (2, 3, {"color": "red"})])
    graph.add_edge(3, 4, weight=object())
    assert courcelle.count("free e: arc; col[red](e)", graph) == 2
    assert courcelle.optimise("free F: set arc; maximise |F|; true", graph).value == 3


def test_witnesses():
    formula = """free v: node, F: set arc, c: node -> 2;
        (exists=2 w: node. adj(v, w)) and |F| = 2 and forall w: node. c(w) = 1 <-> w = v"""
    assert courcelle.witness(formula, [("a", 2, "red"), (2, (3, 4))]) == {
        "v": 2,
        "F": {("a", 2, "red"), (2, (3, 4))},
        "c": {"a": 0, 2: 1, (3, 4): 0},
    }
    assert courcelle.witness("free E: set edge; |E| = 2", KNOT) == {"E": {"0(01)", "0(03)"}}
    assert courcelle.witness("perfect-matching", PENTAGON) is None

    solutions = courcelle.solutions("independent-set", PATH)
    listed = [next(solutions), *solutions]
    assert sorted("".join(sorted(each["I"])) for each in listed) == ["", "a", "ac", "b", "c"]


def test_optima():
    value, witness = optimum = courcelle.optimise("dominating-set", PATH)
    assert optimum == courcelle.Optimum(value=1, witness={"D": {"b"}})
    assert (optimum.value, optimum.witness, type(value)) == (value, witness, int)
    weights = {"D": {"b": 3, ...: Fraction(2, 3)}}
    assert courcelle.optimise("dominating-set", PATH, weights) == (
        Fraction(4, 3),
        {"D": {"a", "c"}},
    )
    assert courcelle.optimise("free S: set node; minimise |S|; false", PATH) is None


@pytest.mark.parametrize("x", [2, Fraction(1, 3), 0.5, 2j])
def test_a_total_has_the_type_of_its_weights(x):
    for mode, expected in [("product", 1 + 5 * x + 5 * x * x), ("sum", 15 * x)]:
        total = courcelle.evaluate("independent-set", PENTAGON, {"I": x}, mode)
        assert total == expected
        assert type(total) is type(x) or (type(total), type(x)) == (int, Fraction)


def test_weights_of_arcs_faces_labels_and_tuples():
    assert courcelle.evaluate("free e: arc; true", PATH, {"e": {("b", "a"): 5}}, "product") == 6
    assert courcelle.evaluate("free e: edge; true", KNOT, {"e": {"1(01)": 5}}, "sum") == 5
    potts = "table t(2, 2); free c: node -> 2; weigh v, w: node | adj(v, w). t(c(v), c(w)); true"
    weights = {"c=1": {"a": 2}, "t": {(0, 1): 3, ...: 1}}
    assert courcelle.evaluate(potts, PATH, weights, "product") == 48


@pytest.mark.parametrize(
    "options",
    [
        courcelle.Options(),
        courcelle.Options(dim=3, threads=1, memory=1 << 30, timeout=600.0),
        courcelle.Options(route="direct", plain=True, encoding="labellings"),
        courcelle.Options(route="hasse", encoding="paper"),
        courcelle.Options(route="simple"),
    ],
)
def test_options_change_no_answer(options):
    assert courcelle.count_taut(KNOT, **options) == 3
    assert courcelle.turaev_viro(KNOT, 4, **options) == pytest.approx(1)
    assert courcelle.count("free E: set edge; true", KNOT, **options) == 4


def test_taut_angle_structures():
    assert courcelle.taut(KNOT) in TAUT
    assert courcelle.taut("fvPQcdecedekrsnrs") is None
    structures = courcelle.taut_structures(KNOT)
    assert sorted([next(structures), *structures]) == TAUT


def test_morse_matchings():
    matching = courcelle.morse("cMabdd", dim=2)
    [(edge, triangle)] = matching.pairs
    assert matching == courcelle.MorseMatching(
        [1, 2, 1], matching.critical, [(edge, triangle)], lower_bound=4, optimal=True
    )
    faces = ["0", "0(0)", "0(01)", "0(02)", "1", "1(02)"]
    assert sorted([*matching.critical, edge, triangle]) == faces
    assert courcelle.count_morse(KNOT) == 37


def test_turaev_viro_invariants():
    assert courcelle.turaev_viro(KNOT, 5) == pytest.approx(1.38196601125, rel=2e-9)
    assert courcelle.turaev_viro(KNOT, 5, 2) == pytest.approx(3.61803398875, rel=2e-9)
    coefficients = courcelle.turaev_viro(KNOT, 5, exact=True)
    assert coefficients == [2, 0, -1, 1]
    assert {type(each) for each in coefficients} == {Fraction}
    assert courcelle.growth_rate(KNOT, 5, root=2) == pytest.approx(2.6932471303, rel=2e-9)
    assert courcelle.growth_rate("cMcabbgqw", 3) is None


def test_objects_of_regina_and_snappy():
    regina, snappy = pytest.importorskip("regina"), pytest.importorskip("snappy")
    for knot in (regina.Triangulation3.fromIsoSig(KNOT), snappy.Manifold("m004")):
        assert courcelle.count_taut(knot) == 3
    assert courcelle.turaev_viro(snappy.Manifold("m004(1,0)"), 4) == pytest.approx(0.25)


def test_sweeps_and_executors():
    with ThreadPoolExecutor(2) as executor:
        for keywords in ({}, {"executor": executor, "batch": 2, "threads": 1}):
            first, typo, _ = courcelle.sweep(courcelle.count_taut, FILES / "census.csv", **keywords)
            assert first == courcelle.Outcome(input=KNOT, name="m004", value=3, error=None)
            assert (typo.value, type(typo.error)) == (None, courcelle.InputError)
        [(source, name, value, error)] = courcelle.sweep(courcelle.turaev_viro, [KNOT], r=4)
        assert (source, name, value, error) == (KNOT, None, pytest.approx(1), None)

        spread = {"executor": executor, "slices": 4}
        assert courcelle.count("independent-set", PENTAGON, **spread) == 11
        assert courcelle.evaluate("independent-set", PENTAGON, {"I": 2}, "product", **spread) == 31
        assert courcelle.turaev_viro(KNOT, 5, exact=True, **spread) == [2, 0, -1, 1]
        assert courcelle.growth_rate(KNOT, 5, 2, **spread) == pytest.approx(2.6932471303)


def test_dask_classes():
    from courcelle.dask import Client, LocalCluster

    assert (Client.__name__, LocalCluster.__name__) == ("Client", "LocalCluster")


def test_drawings(tmp_path):
    for drawing in [
        courcelle.draw(PATH, title="Heading", formula="dominating-set"),
        courcelle.draw(PATH, "decomposition", title="Heading"),
        courcelle.draw(KNOT, "dual", title="Heading"),
        courcelle.draw(KNOT, "hasse", morse=True, title="Heading"),
        courcelle.plot_turaev_viro(KNOT, [5, 7], 2, growth=True, reference=2.03, name="Heading"),
    ]:
        assert drawing == courcelle.Drawing(drawing._repr_svg_())
        assert drawing.svg.startswith("<svg") and "Heading" in drawing.svg
        drawing.save(tmp_path / "picture.svg")
        assert (tmp_path / "picture.svg").read_text(encoding="utf-8") == drawing.svg


def test_errors():
    assert {courcelle.Error, ValueError} <= set(courcelle.InputError.__mro__)
    assert {courcelle.Error, RuntimeError} <= set(courcelle.LimitError.__mro__)
    with pytest.raises(courcelle.InputError):
        courcelle.count("x in X", PATH)
    with pytest.raises(courcelle.InputError):
        courcelle.count_taut("cPcbbb")
    with pytest.raises(courcelle.LimitError):
        courcelle.count("three-colouring", networkx.grid_2d_graph(40, 40), memory=1 << 20)
