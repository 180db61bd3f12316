use courcelle::Number;
use serde_json::json;

use crate::support::*;

const SUBSETS: &str = "free S: set node; true";
const ARCS: &str = "free F: set arc; true";
const POTTS: &str =
    "table t(2, 2); free c: node -> 2; weigh v, w: node | adj(v, w). t(c(v), c(w)); true";

fn folder(formula: &str, graph: &str, weights: &str) -> Folder {
    Folder::with(&[("f", formula), ("g", graph), ("w", weights)])
}

#[track_caller]
fn evaluated(formula: &str, graph: &str, weights: &str, flags: &str) -> String {
    folder(formula, graph, weights).answer(&format!("evaluate f g --weights w --mode {flags}"))
}

#[test]
fn numbers_are_read_exactly() {
    for (written, printed) in [
        ("+12", "12"),
        ("−14/6", "-7/3"),
        (".1", "1/10"),
        ("2.5E+3", "2500"),
        ("1e-2", "1/100"),
        ("1.5-2i", "1.5-2i"),
        ("-i", "0-1i"),
        ("1e-3+1e-3j", "0.001+0.001i"),
        ("2+0i", "2"),
        ("-2/3+1/3i", "-0.66666666666666666667+0.333333333333333333333i"),
    ] {
        assert_eq!(written.parse::<Number>().unwrap().to_string(), printed);
    }
    for bad in [
        "", ".", "-", "e5", "1e", "1/0", "1,5", "1_0", "--1", "nan", "inf", "1+2", "2i+1",
        "1e99999", "é",
    ] {
        assert!(bad.parse::<Number>().is_err(), "{bad}");
    }
}

/// Over all subsets, products add up to ∏(1 + w), and sums to 2ⁿ⁻¹ Σw.
#[test]
fn both_modes_agree_with_closed_forms() {
    let edge = "1 2\n";
    assert_eq!(evaluated(SUBSETS, edge, "S 1 2/5", "product"), "14/5");
    assert_eq!(evaluated(SUBSETS, edge, "S 1 2/5", "sum"), "4/5");
    assert_eq!(evaluated(SUBSETS, edge, "S 1 0.5\nS * -3", "sum"), "-5");
    assert_eq!(evaluated(SUBSETS, edge, "S 1 0.5-2i\nS 2 0", "product"), "1.5-2i");
    assert_eq!(evaluated(SUBSETS, edge, "S 1 i\nS 2 -i", "product"), "2");
    // (1 + 1/2)(1 - 3) = -3.
    assert_eq!(evaluated(SUBSETS, edge, "S 1 1/2\nS 2 -3", "product --modulus 7"), "4");
    assert_eq!(evaluated(SUBSETS, edge, "S 1 2\nS 2 4", "product --modulus 2"), "1");
}

#[test]
fn labels_and_tables_carry_weights() {
    // Two equal colourings weigh 3² each, and two unequal ones 2 · 5.
    assert_eq!(evaluated(POTTS, "1 2\n", "t * 3\nt 0,1 2\nt 1,0 5", "product"), "38");
    assert_eq!(evaluated(POTTS, "1 2\n", "c=1 * 2\nc=0 1 7", "product --route simple"), "27");
}

#[test]
fn arcs_and_faces_go_by_any_of_their_names() {
    let graph = "a-1 b red\nb a-1 blue\nb c red\n";
    assert_eq!(evaluated(ARCS, graph, "F b-a-1:red 2\nF b-a-1:blue 4\nF c-b 6", "product"), "105");
    folder(ARCS, graph, "F b-a-1 2").refuses("evaluate f g --weights w --mode sum", 1, "could be");
    let edges = "free E: set edge; true";
    assert_eq!(evaluated(edges, FIGURE_EIGHT, "E 0(01) 2\nE 0(30) 4", "product"), "15");
    folder(edges, FIGURE_EIGHT, "E 0 2").refuses(
        "evaluate f g --weights w --mode sum",
        1,
        "dimension 3",
    );
}

#[test]
fn files_may_be_untidy() {
    for weights in [
        "\u{feff}# Prices\r\n\r\n  S\t1\t2  # cheap\r\nS 2 4\r\nS 2 4.0\r\n",
        "variable,element,weight\n\"S\",\"1\",2\nS, 2, 4,\n,,\n",
        "S;1;2\nS;2;4",
        "set;node;Weight\nS\t1\t2\nS\t2\t4",
        "S 1 2\n#S 1 9\nS,2,4 #dear",
        "Prices in May\n\nVARIABLE;Element;Weight\nS;1;2,0\nS;2;4",
        "weight element variable\n2 1 S\n4 2 S",
        "sep=,\nnote,Weight,element,variable\n,2,1,S\n\"a, b\",4,2,S",
    ] {
        assert_eq!(evaluated(SUBSETS, "1 2\n", weights, "product"), "15", "{weights}");
    }
}

#[test]
fn mistakes_are_refused_with_their_line() {
    for (formula, weights, cause) in [
        (SUBSETS, "S 1 1\nT 1 1", "line 2: `T` is not a free variable"),
        (SUBSETS, "\nS 9 1", "line 2: there is no node `9`"),
        (SUBSETS, "", "no weights"),
        (SUBSETS, "# none yet\nvariable,element,weight\n,,\n", "no weights"),
        (SUBSETS, "S 1", "line 1: expected VARIABLE"),
        (SUBSETS, "S 1 1,500", "line 1: `1,500` is not a number"),
        (SUBSETS, "S,1,2\nvariable,element,weight\nS,2,2", "line 1: this weight is above"),
        (SUBSETS, "S * 1\nS * 2", "line 2: line 1 gave"),
        (SUBSETS, "variable,element,weight\nS,1,1,5", "line 2: expected VARIABLE"),
        (SUBSETS, "S * 2 -3", "line 1: there is no node `* 2`"),
        (SUBSETS, "S=1 1 1", "not a labelling"),
        (ARCS, "F 1-2 1\nF 2-1 2", "line 2: line 1 gave"),
        (ARCS, "F 1-3 1", "no arc `1-3`"),
        (POTTS, "c 1 1", "needs a label"),
        (POTTS, "c=2 1 1", "labels 0 to 1"),
        (POTTS, "t 0,2 1", "not a tuple"),
    ] {
        folder(formula, PENTAGON, weights).refuses("evaluate f g --weights w --mode sum", 1, cause);
    }
    let folder = folder(SUBSETS, PENTAGON, "S 1 1/7");
    folder.refuses("evaluate f g --weights w --mode sum --modulus 7", 1, "0 modulo 7");
    folder.refuses("evaluate f g --weights w --mode sum --modulus 8", 2, "prime");
}

#[test]
fn weights_change_the_optimum() {
    let formula =
        "free S, T: set node; minimise |S|; forall e: arc. exists v: node. inc(e, v) and v in S";
    let folder = folder(formula, "a b\nb c\n", "S b 5\nS a 1/2");
    let best = folder.json("optimise f g --weights w");
    assert_eq!((&best["result"], &best["witness"]["S"]), (&json!("3/2"), &json!(["a", "c"])));
    folder.write("w", "T a 1");
    folder.refuses("optimise f g --weights w", 1, "line 1: the objective has no term |T|");
    folder.write("w", "S a 2i");
    folder.refuses("optimise f g --weights w", 1, "real weights");
}
