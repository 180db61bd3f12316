//! Facet lists as Lutz's tables, GAP and simpcomp write them.

use itertools::Itertools;

use super::Item;
use super::complex::{Label, item};
use super::scanner::Scanner;
use crate::MAX_COMPLEX_FACES;
use crate::error::{Result, bail, quoted};

/// Bounds the search for the `=` after a name.
const MAX_NAME_LENGTH: usize = 500;
/// A facet with more vertices has too many faces.
const MAX_RANGE: u64 = MAX_COMPLEX_FACES.ilog2() as u64;

/// Reads lists such as `name = [[1,2,3],[1,2,4]];`, each labelled with its name.
/// A text that starts with a number is one list, with a facet on each line.
///
/// Gluings cannot express a list that is not pure, branches or is pinched. Its item
/// has that error, and a [complex](Item::complex).
pub fn read_facet_lists(text: &str) -> Vec<Item> {
    let text = &*cleaned(text);
    if is_plain(text) {
        return vec![match plain_facets(text) {
            Ok(facets) => item(None, facets, |error| error),
            Err(error) => Item::new(None, Err(error)),
        }];
    }
    let mut scanner = Scanner::new(text);
    let mut items = Vec::new();
    loop {
        while scanner.eat(';') || scanner.eat(',') {}
        if scanner.peek().is_none() {
            return items;
        }
        let name = name(&mut scanner);
        let start = scanner.clone();
        items.push(match wrapped_facets(&mut scanner) {
            Ok(facets) => item(name, facets, |error| start.locate(error)),
            Err(error) => {
                let error = scanner.locate(error);
                skip_to_next_name(&mut scanner, &start);
                Item::new(name, Err(error))
            }
        });
    }
}

/// As [`read_facet_lists`], for one list that is already split into labels.
pub fn read_facets(facets: &[Vec<String>]) -> Item {
    let facets = facets.iter().map(|facet| facet.iter().map(|label| Label::new(label)).collect());
    item(None, facets.collect(), |error| error)
}

/// The text with GAP's continued lines joined, and without `%` comments, rules and code fences.
/// The other lines keep their numbers.
fn cleaned(text: &str) -> String {
    let (mut kept, mut breaks) = (String::with_capacity(text.len()), 0);
    for line in text.lines() {
        breaks += 1;
        if let Some(start) = line.strip_suffix('\\').filter(|start| !start.contains('#')) {
            kept.push_str(start);
            continue;
        }
        let trimmed = line.trim();
        let is_rule = trimmed.len() >= 3 && trimmed.chars().all(|c| "-=_*~+|: ".contains(c));
        if breaks > 1 || !(is_rule || trimmed.starts_with('%') || trimmed.starts_with("```")) {
            kept.push_str(line);
        }
        kept.extend(std::iter::repeat_n('\n', std::mem::take(&mut breaks)));
    }
    kept
}

/// A facet on each line. Among rows of numbers, a word that occurs once is more likely a remark
/// than a vertex.
fn plain_facets(text: &str) -> Result<Vec<Vec<Label<'_>>>> {
    let rows = text.lines().zip(1..).filter_map(|(line, number): (&str, usize)| {
        let line = line.split(['#', '%']).next()?.split("//").next()?;
        let words = line.split(|c: char| c.is_whitespace() || ",;|\"".contains(c));
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        (!words.is_empty()).then_some((number, words))
    });
    let rows: Vec<_> = rows.collect();
    let is_word = |word: &&&str| word.parse::<i64>().is_err();
    let uses = rows.iter().flat_map(|row| &row.1).filter(is_word).counts();
    let numeric = rows.iter().filter(|row| !row.1.iter().any(|word| is_word(&word))).count();
    for (number, words) in rows.iter().filter(|_| 2 * numeric >= rows.len()) {
        if let Some(word) = words.iter().find(|word| uses.get(word) == Some(&1)) {
            bail!(
                "line {number}: among numbers, {} may be a remark, which needs a `#` before it, \
                 or a vertex, which needs the facets in brackets",
                quoted(word)
            );
        }
    }
    Ok(rows.into_iter().map(|row| row.1.into_iter().map(Label::new).collect()).collect())
}

/// Whether the first thing in the text is a number, which starts no statement.
fn is_plain(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    name(&mut scanner).is_none() && scanner.number().is_ok()
}

/// Takes `name =` or `name :=`, if that comes next.
fn name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let mut ahead = scanner.clone();
    ahead.peek();
    let mut room = 0..MAX_NAME_LENGTH;
    let name = ahead.take_while(|c| !"=[{;\n".contains(c) && room.next().is_some());
    ahead.eat(':');
    ahead.eat('=').then(|| {
        ahead.peek();
        *scanner = ahead;
        name.trim_end().trim_end_matches(':').trim_end()
    })
}

/// After a fault, resumes at the next line that names a list. That may be the
/// line of the fault, if the list before was cut short.
fn skip_to_next_name<'a>(scanner: &mut Scanner<'a>, start: &Scanner<'a>) {
    let fault = scanner.line();
    *scanner = start.clone();
    loop {
        scanner.take_while(|c| c != '\n');
        if scanner.peek().is_none()
            || scanner.line() >= fault && name(&mut scanner.clone()).is_some()
        {
            return;
        }
    }
}

/// A list, which may be the argument of a call such as `SCFromFacets(…)`.
fn wrapped_facets<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Vec<Label<'a>>>> {
    let is_call = !scanner.word().is_empty();
    if is_call && !scanner.eat('(') {
        bail!("expected a facet list such as `[[1,2,3],[1,2,4]]`");
    }
    let facets = scanner.list(facet)?;
    if is_call {
        scanner.expect(')')?;
    }
    Ok(facets)
}

/// Labels in brackets, or a range as GAP prints it: `[1 .. 4]`.
pub(super) fn facet<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Label<'a>>> {
    let mut range = None;
    let mut labels = scanner.list(|scanner| {
        let first = label(scanner)?;
        if scanner.eat('.') {
            scanner.expect('.')?;
            range = Some((first, label(scanner)?));
        }
        Ok(first)
    })?;
    match range {
        None => {}
        Some((Label::Number(first), Label::Number(last)))
            if labels.len() == 1 && first.abs_diff(last) < MAX_RANGE =>
        {
            labels = (first..=last).map(Label::Number).collect();
        }
        Some(_) => {
            bail!("a range must be a whole facet, of at most {MAX_RANGE} consecutive numbers")
        }
    }
    Ok(labels)
}

fn label<'a>(scanner: &mut Scanner<'a>) -> Result<Label<'a>> {
    if let Some(quote) = ['"', '\''].into_iter().find(|&quote| scanner.eat(quote)) {
        let word = scanner.take_while(|c| c != quote && c != '\n');
        scanner.expect(quote)?;
        return Ok(Label::new(word));
    }
    match scanner.take_while(|c| c.is_alphanumeric() || "_-".contains(c)) {
        "" => scanner.unexpected("a vertex label"),
        word => Ok(Label::new(word)),
    }
}
