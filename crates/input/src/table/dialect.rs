//! What separates the cells of a table, and what marks its decimals.

use super::cells::{self, Cell, Gap, SEPARATORS};
use super::{Table, comments};
use crate::fields::{is_natural, is_number};

/// The separator that divides most rows, if that is at least half of those with several words.
pub(super) fn gap(text: &str) -> Gap {
    if !SEPARATORS.iter().any(|&separator| text.contains(separator)) {
        return Gap::Blanks;
    }
    let (mut tally, mut rest) = (Tally::default(), text);
    while let Some(line) = rest.lines().next() {
        let mut length = line.len();
        // A line such as `#a,#b` may be data, so it has its say.
        if !comments::is_comment(line) || comments::may_be_data(line) && line.contains(SEPARATORS) {
            let words;
            (words, length) = cells::split(rest, Gap::Any);
            tally.add(rest, &words);
        }
        rest = rest.get(length + 1..).unwrap_or_default();
    }
    let most = tally.divided.into_iter().max().unwrap_or(0);
    match SEPARATORS.into_iter().zip(tally.divided).find(|each| each.1 == most) {
        Some(('\t', _)) if tally.tabs_are_blanks() => Gap::Blanks,
        Some((separator, 1..)) if 2 * most >= tally.rows => Gap::Separator(separator),
        _ => Gap::Blanks,
    }
}

/// Counts of the rows that have several words.
#[derive(Default)]
struct Tally {
    rows: usize,
    /// Those that each separator divides.
    divided: [usize; 4],
    only_spaces: usize,
    tabs_and_spaces: usize,
    /// Whether some row is like `1 2⇥red`.
    has_spaced_numbers: bool,
}

impl Tally {
    fn add(&mut self, text: &str, words: &[Cell]) {
        // Prose has a blank after its commas, and `Flat # 1,Flat # 2` has none.
        let is_prose = |&start: &usize| {
            words[start..].windows(2).all(|pair| text[pair[0].end..pair[1].start] != *",")
        };
        let comment = words.iter().position(|word| !word.is_quoted && word.text == "#");
        let words = &words[..comment.filter(is_prose).unwrap_or(words.len())];
        let (mut found, mut spaces) = ([false; 4], 0);
        for (index, pair) in words.windows(2).enumerate() {
            let between = &text[pair[0].end..pair[1].start];
            // In `a b 1,5` the comma is part of the third word.
            let is_decimal = between == ","
                && spaces >= 2
                && !found.contains(&true)
                && index + 2 == words.len()
                && is_natural(pair[0].text.trim_start_matches('-'))
                && is_natural(&pair[1].text);
            for (found, separator) in found.iter_mut().zip(SEPARATORS) {
                *found |= between.contains(separator) && !is_decimal;
            }
            spaces += usize::from(!between.contains(SEPARATORS));
        }
        let [first, second, ..] = words else { return };
        self.rows += 1;
        self.divided.iter_mut().zip(found).for_each(|(count, has)| *count += usize::from(has));
        self.only_spaces += usize::from(!found.contains(&true));
        if found[0] && spaces > 0 {
            self.tabs_and_spaces += 1;
            self.has_spaced_numbers |= text[first.end..second.start].trim_matches(' ').is_empty()
                && is_number(&first.text)
                && is_number(&second.text);
        }
    }

    fn tabs_are_blanks(&self) -> bool {
        self.has_spaced_numbers || self.only_spaces > 0 && self.tabs_and_spaces == 0
    }
}

/// For each column, whether `1,5` is a decimal. It is not where the column also has decimal points,
/// nor where each comma could group thousands, unless semicolons separate the cells.
pub(super) fn decimal_commas(table: &Table) -> Vec<bool> {
    let has_semicolons = table.gap == Gap::Separator(';');
    let mut columns: Vec<[bool; 2]> = Vec::new();
    for row in table.rows() {
        columns.resize(columns.len().max(row.len()), [false; 2]);
        for (cell, [has_comma, has_point]) in row.cells().zip(&mut columns) {
            *has_point |= cell.contains('.') && is_number(&cell.replace(',', ""));
            if let Some((whole, fraction)) = cell.split_once(',').filter(|_| is_number(cell)) {
                let whole = whole.trim_start_matches(['-', '+']);
                let may_group = fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
                *has_comma |= has_semicolons || !may_group;
            }
        }
    }
    columns.into_iter().map(|[has_comma, has_point]| has_comma && !has_point).collect()
}
