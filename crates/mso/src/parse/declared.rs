//! A first pass over the items, for the names that change how the rest is read.

use rustc_hash::FxHashSet;

use super::is_name;
use super::scanner::Scanner;
use crate::Name;
use crate::shorthand::Appearances;

/// Items come in any order, yet a given number starts arithmetic, and a definition called `head`
/// hides the built-in.
#[derive(Default)]
pub(super) struct Declared {
    pub(super) numbers: FxHashSet<Name>,
    pub(super) attributes: FxHashSet<Name>,
    pub(super) definitions: FxHashSet<Name>,
    /// The words for sums and components that are also declared as variables, and so may be labellings.
    pub(super) variables: FxHashSet<Name>,
}

impl Declared {
    /// Skips whatever is malformed, which the second pass reports.
    pub(super) fn of(source: &str) -> Self {
        let (nothing, mut found) = (Declared::default(), Declared::default());
        let mut text = Scanner::new(source, &nothing);
        while !text.at_end() {
            if text.eat("def") {
                found.definitions.insert(text.word().into());
            }
            let is_given = text.eat_before("given", |ahead| is_name(ahead.word()));
            while is_given && let Ok(names) = text.list(Scanner::variable) {
                let names = names.into_iter().map(|variable| variable.name);
                if text.eat(":") && text.eat("number") {
                    found.numbers.extend(names);
                } else if text.variable().is_ok() && text.eat("->") && text.eat("number") {
                    found.attributes.extend(names);
                }
                text.skip_to(&[',', ';']);
                text.eat(",");
            }
            text.skip_to(&[';']);
            text.eat(";");
        }
        // A given number may itself be called `number`, and be a number of labels.
        if found.numbers.contains("number") {
            found.attributes.clear();
        }
        let mut text = Scanner::new(source, &nothing);
        while !text.at_end() {
            let word = text.word();
            text.skip_token();
            if (Appearances::WORDS.contains(&word) || word == "components")
                && (text.sees(":") || text.sees(","))
            {
                found.variables.insert(word.into());
            }
        }
        found
    }
}
