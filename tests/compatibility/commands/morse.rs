//! Optimal Morse matchings are too many to list in a transcript, so the one given is checked.

use apps::{Face, MorseMatching};
use serde_json::Value;
use triangulation::Triangulation;

use crate::binary::courcelle;

#[test]
fn the_witness_is_a_matching_with_these_critical_faces() {
    for (signature, dimension, fewest) in
        [("cMabdd", 2, 4), ("cPcbbbiht", 3, 5), ("fvPQcdecedekrsnrs", 3, 6)]
    {
        let arguments = ["morse", signature, "--json", "--dim", &dimension.to_string()];
        let output = courcelle().args(arguments).output().unwrap();
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();

        let skeleton = Triangulation::from_signature(signature, dimension).unwrap().skeleton();
        let face = |name: &Value| {
            let (dimension, index) = skeleton.face_named(name.as_str().unwrap()).unwrap();
            Face::new(dimension, index)
        };
        let list = |key: &str| answer["witness"][key].as_array().unwrap().iter();
        let pairs = list("matching").map(|pair| (face(&pair[0]), face(&pair[1])));
        let matching = MorseMatching::checked(&skeleton, pairs.collect()).unwrap();

        assert_eq!([matching.critical().len(), list("critical").len()], [fewest; 2]);
        assert!(
            matching.critical().iter().all(|&each| list("critical").any(|name| face(name) == each))
        );
        assert_eq!(answer["vector"], Value::from(matching.vector()));
    }
}
