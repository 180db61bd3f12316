//! Formula text: it is checked or refused, and what parses prints as text that parses the same.

#![no_main]

use mso::Problem;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(formula) = courcelle_library::Formula::parse(text, "file") {
        let printed = formula.problem().to_string();
        assert_eq!(printed.parse::<Problem>().as_ref(), Ok(formula.problem()), "{printed}");
    }
});
