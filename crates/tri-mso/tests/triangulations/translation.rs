//! The text of the translations of Lemma 4.7.

use insta::assert_snapshot;
use itertools::Itertools;
use tri_mso::mso::{Vocabulary, random};
use tri_mso::{Error, Problem, coloured, colours};

use crate::ORIENTABLE;

fn translate(text: &str, dimension: usize) -> Result<Problem, Error> {
    tri_mso::translate(&text.parse().unwrap(), dimension)
}

#[test]
fn atoms_of_facets() {
    let text = "free e: edge, t: triangle; e <=[20] t or e <={02} t or e <= t or e <=! t";
    assert_snapshot!(translate(text, 2).unwrap());
}

#[test]
fn atoms_across_two_dimensions() {
    let text = "free v: vertex, t: triangle; v <={1} t or v <= t or v <=! t";
    assert_snapshot!(translate(text, 2).unwrap());
}

#[test]
fn edge_in_tetrahedron() {
    assert_snapshot!(translate("free f: edge, s: simplex; f <=[01] s", 3).unwrap());
}

#[test]
fn quantifiers() {
    let texts = [
        "forall v: vertex, s: simplex. exists e: edge. v <= e",
        "exists>=2 e: edge. true",
        "forall X: set vertex. exists c: edge -> 3. |X| = 1 mod 2",
        "exists A, B: set simplex. partition(A, B)",
        "connected[s, t: simplex. exists e: edge. e <= s and e <= t]",
    ];
    let shown = |text| format!("# {text}\n{}", translate(text, 2).unwrap().formula());
    assert_snapshot!(texts.map(shown).iter().join("\n\n"));
}

#[test]
fn orientability() {
    assert_snapshot!(translate(ORIENTABLE, 2).unwrap());
}

#[test]
fn both_translations_in_turn() {
    let hasse = translate("free V: set vertex; forall e: edge, v: vertex. v <=[1] e -> v in V", 1);
    assert_snapshot!(coloured::translate(&hasse.unwrap(), &colours(1).unwrap()).unwrap());
}

#[test]
fn translations_print_and_parse_back() {
    for (dimension, seed) in (1..=4).cartesian_product(0..50) {
        let vocabulary = Vocabulary::Triangulation(dimension as u8);
        let problem = random::problem(vocabulary, seed, &random::Limits::default().effort(30));
        let hasse = tri_mso::translate(&problem, dimension).unwrap();
        let simple = coloured::translate(&hasse, &colours(dimension).unwrap()).unwrap();
        for translated in [hasse, simple] {
            assert_eq!(translated.to_string().parse::<Problem>().unwrap(), translated);
        }
    }
}

#[test]
fn what_would_be_huge_is_refused() {
    for atom in ["v <=[0] s", "v <={0} s", "v <=! s"] {
        let text = format!("exists v: vertex, s: simplex. {atom}");
        assert!(translate(&text, 6).is_ok());
        assert!(matches!(translate(&text, 10), Err(Error::TooHard(_))));
    }
    for dimension in [0, 23, 259] {
        assert!(matches!(translate("true", dimension), Err(Error::Input(_))));
    }
}
