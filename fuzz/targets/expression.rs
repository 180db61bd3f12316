//! Weights as expressions, in each kind of number. A polynomial has to read back as it prints.

#![no_main]

use std::sync::LazyLock;

use courcelle_input::Options;
use courcelle_library::mso_engine::{Mode, Solver};
use courcelle_library::{Element, Formula, Route, Subject, Variables, Weights};

static FORMULA: LazyLock<Formula> =
    LazyLock::new(|| Formula::parse("free S: set node; |S| = 1", "formula").unwrap());

static GRAPH: LazyLock<Subject> = LazyLock::new(|| {
    Subject::new(Options::new().read_str("graph { a [J=2] }").next().unwrap().content.unwrap())
        .unwrap()
});

static SOLVER: LazyLock<Solver<Element>> =
    LazyLock::new(|| GRAPH.solver(&FORMULA, Route::Direct, None).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let read = |text| Weights::from_fields([("S", None, text)], &FORMULA);
    let Ok(weights) = read(text) else { return };
    _ = weights.evaluate_in_floats(&GRAPH, &SOLVER, Mode::Product);
    let variables = Variables::new(["x", "y"]).unwrap();
    if let Ok(polynomial) = weights.evaluate_polynomial(&GRAPH, &SOLVER, Mode::Sum, &variables) {
        let printed = polynomial.to_string();
        match read(&printed)
            .and_then(|again| again.evaluate_polynomial(&GRAPH, &SOLVER, Mode::Sum, &variables))
        {
            Ok(again) => assert_eq!(again, polynomial),
            Err(error) => assert!(error.is_resource_limit(), "{error}"),
        }
    }
    _ = Variables::new(["x"]).unwrap().with_root_of(text);
});
