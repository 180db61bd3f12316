//! Snapshots of the applications' formulas, which also have to parse back.

use apps::triangulation::families;
use apps::{Morse, Question, Route, Settings, Taut, TuraevViro};
use mso::Problem;

use crate::paper;

fn pin(name: &str, problem: &Problem) {
    let text = problem.to_string();
    assert_eq!(text.parse::<Problem>().unwrap().to_string(), text);
    insta::assert_snapshot!(name, text);
}

#[test]
fn formulas_are_as_reviewed() {
    let [surface, sphere] = [2, 3].map(|dimension| families::sphere(dimension).unwrap());
    for (encoding, settings, r) in
        [("labellings", Settings::default(), 4), ("paper", paper(Route::Direct), 3)]
    {
        pin(&format!("taut_{encoding}"), Taut::new(&sphere, &settings).unwrap().problem());
        pin(
            &format!("turaev_viro_{encoding}"),
            TuraevViro::new(&sphere, r, 1, &settings).unwrap().problem(),
        );
        pin(
            &format!("morse_{encoding}"),
            Morse::new(&surface, &settings).unwrap().problem(Question::Sum),
        );
    }
    pin(
        "morse_generators",
        Morse::new(&sphere, &Settings::default()).unwrap().problem(Question::Existence),
    );
    let taut = Taut::new(&sphere, &Settings::default()).unwrap();
    let on_hasse_diagrams = tri_mso::translate(taut.problem(), 3).unwrap();
    assert_eq!(on_hasse_diagrams.to_string().parse::<Problem>().unwrap(), on_hasse_diagrams);
}
