//! Every variant of a case gives the same answers, and threads give the same witnesses too.

use std::collections::HashMap;

use mso::Vocabulary;

use crate::answers::Answers;
use crate::case::Case;
use crate::formulas::{self, Formula};
use crate::options::{rationed, standard, unless_refused};
use crate::seeds::{Context, Random, for_each_seed, in_turn};
use crate::variant::Variant;
use crate::witnesses::Checker;

/// Whether each run of each variant stayed within its ration.
#[derive(Default)]
struct Tally(HashMap<Variant, Vec<bool>>);

impl Tally {
    fn compare(&mut self, case: &Case, random: &mut Random) {
        let _context = case.context();
        let checker = Checker::new(case);
        let ask = |options| Answers::of(&case.solver(options), &case.problem, &checker).unwrap();
        let expected = ask(standard());
        assert_eq!(ask(standard().threads(3)), expected, "with three threads");

        for variant in Variant::all(case.input.vocabulary()) {
            let _context = Context(format!("{variant:?}"));
            let found = unless_refused(variant.answers(case, rationed, &checker, random));
            self.0.entry(variant).or_default().push(found.is_some());
            found.inspect(|found| assert_eq!(*found, expected.0));
        }
    }

    /// A refusal proves nothing, so most runs have to end in an answer.
    fn assert_mostly_answered(&self) {
        for (variant, runs) in &self.0 {
            let refused = runs.iter().filter(|&&answered| !answered).count();
            assert!(
                refused <= 1 + runs.len() / 2,
                "{variant:?}: {refused} of {} refused",
                runs.len()
            );
        }
    }
}

fn compare_cases(default_count: usize, case: impl Fn(u64, &mut Random) -> Case) {
    let mut tally = Tally::default();
    for_each_seed(default_count, |seed, random| tally.compare(&case(seed, random), random));
    tally.assert_mostly_answered();
}

fn compare_formulas(formulas: &[Formula]) {
    compare_cases(formulas.len(), |seed, random| Case::of_formula(in_turn(formulas, seed), random));
}

#[test]
fn gallery_formulas() {
    compare_formulas(&formulas::gallery());
}

#[test]
fn written_formulas_on_graphs() {
    compare_formulas(&formulas::on_graphs());
}

#[test]
fn written_formulas_on_triangulations() {
    compare_formulas(&formulas::on_triangulations());
}

#[test]
fn random_formulas_on_graphs() {
    compare_cases(8, |_, random| Case::random(Vocabulary::Graph, random));
}

#[test]
fn random_formulas_on_triangulations() {
    compare_cases(12, |seed, random| {
        Case::random(Vocabulary::Triangulation(*in_turn(&[2, 3], seed)), random)
    });
}
