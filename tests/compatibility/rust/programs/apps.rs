use apps::triangulation::Triangulation;
use apps::{
    Cyclotomic, Encoding, Morse, MorseMatching, Options, Question, Route, Settings, Taut,
    TuraevViro,
};

use super::{FIGURE_EIGHT, Outcome};

fn all_settings() -> [Settings; 3] {
    [
        Settings::default(),
        Settings::default().encoding(Encoding::Paper).options(Options::default().threads(1)),
        Settings::default().encoding(Encoding::Labellings).route(Route::Hasse).plain(true),
    ]
}

#[test]
fn taut_angle_structures() -> Outcome {
    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?;
    for settings in all_settings() {
        let listing = Taut::new(&knot, &settings)?.structures()?;
        let mut structures: Vec<Vec<u8>> = listing.collect();
        structures.sort();
        assert_eq!(structures, [[0, 1], [1, 2], [2, 0]]);

        let taut = Taut::new(&knot, &settings)?;
        assert_eq!(taut.count()?.to_string(), "3");
        assert!(structures.contains(&taut.find()?.unwrap()));
        assert!(!taut.problem().free().is_empty());
        taut.explain(Question::Sum)?;
    }
    Ok(())
}

#[test]
fn morse_matchings() -> Outcome {
    let klein_bottle = Triangulation::from_signature("cMabdd", 2)?;
    for settings in all_settings() {
        let morse = Morse::new(&klein_bottle, &settings)?;
        assert_eq!(morse.count()?.to_string(), "3");
        assert!(morse.problem(Question::Existence).objective().is_some());
        morse.explain(Question::Existence)?;

        let outcome = morse.optimise()?;
        assert!(outcome.is_optimal() && outcome.stopped_by().is_none());
        let matching = outcome.matching();
        assert_eq!((outcome.lower_bound(), matching.critical().len()), (4, 4));
        assert_eq!(matching.vector(), [1, 2, 1]);
        let checked = |pairs| MorseMatching::checked(&klein_bottle.skeleton(), pairs);
        assert_eq!(&checked(matching.pairs().to_vec())?, matching);
        assert!(checked(matching.pairs().repeat(2)).is_err());
    }
    Ok(())
}

#[test]
fn turaev_viro_invariants() -> Outcome {
    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?;
    for settings in all_settings() {
        let value = TuraevViro::new(&knot, 5, 2, &settings)?.value()?;
        for found in [value.to_f64(), value.to_json_number().parse()?, value.to_string().parse()?] {
            assert!((found - 3.618_033_988_75).abs() < 1e-8, "{found}");
        }
        assert!((value.growth_rate(5).unwrap() - 2.693_247_130_3).abs() < 1e-8);
    }

    let invariant = TuraevViro::new(&knot, 5, 1, &Settings::default())?;
    assert!(!invariant.problem().weighings().is_empty());
    invariant.explain(Question::Sum)?;
    let exact = invariant.exact()?;
    assert_eq!(exact.to_string(), "2 - q^2 + q^3");
    assert_eq!(Cyclotomic::new(exact.order(), exact.coefficients().to_vec())?, exact);
    assert!((exact.at_root(5, 1)?.to_f64() - 1.381_966_011_25).abs() < 1e-8);

    let parts =
        invariant.slices(3)?.into_iter().map(|slice| invariant.clone().with_slice(slice).exact());
    assert_eq!(parts.reduce(|a, b| a?.checked_add(&b?)).unwrap()?, exact);
    Ok(())
}
