//! Files of F-symbols.

use std::collections::BTreeMap;

use itertools::iproduct;
use mso_engine::Complex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Symbols;
use super::category::{Category, Weights};
use super::cocycle;
use super::rules::{Labels, MAX_RANK, MAX_WAYS, Rules, fusions};
use super::text::{at_line, lines, shown};
use crate::error::{Error, Result};

/// Symbols that were found by a numerical method may miss the axioms by this much, whatever digits
/// are printed. Others may miss them by so many roundings, up to a limit.
const SOLVER_ERROR: f64 = 1e-9;
const ROUNDINGS: f64 = 30.0;
const MAX_ERROR: f64 = 5e-3;
/// A smaller defect is that of doubles.
const EXACT_DEFECT: f64 = 1e-14;

/// A line of the file.
struct Row {
    line: usize,
    /// In the order of [`Labels`], as written. Ways that the file leaves out are 1.
    labels: [u32; 10],
    value: Complex<f64>,
}

impl Category {
    /// Reads F-symbols, with a row `a b c d α e β μ f ν Re Im` for each, or a group with a cocycle.
    ///
    /// # Errors
    /// If a line cannot be read, or if an axiom fails. The message names the line or the labels.
    pub fn read(text: &str) -> Result<Self> {
        if lines(text).next().is_some_and(|first| first.1.starts_with("group")) {
            return cocycle::read(text);
        }
        let (rows, digits) = rows(text)?;
        let rounding = 0.5 * 0.1_f64.powi(digits);
        let tolerance = (ROUNDINGS * rounding).clamp(SOLVER_ERROR, MAX_ERROR);
        let symbols = symbols(&rows)?;
        let (unit, defect) = symbols.check(tolerance)?;
        Ok(weights(
            symbols,
            unit,
            if defect < EXACT_DEFECT { defect } else { defect.max(rounding.min(tolerance)) },
        )
        .into())
    }
}

/// With the most significant digits that a value has.
fn rows(text: &str) -> Result<(Vec<Row>, i32)> {
    let (mut rows, mut digits, mut columns) = (Vec::new(), 0, None);
    for (at, (line, text)) in lines(text).enumerate() {
        // Beside semicolons or tabs, a comma is a decimal one.
        let has_marks = text.contains([';', '\t']) && !text.contains('.');
        let text = text.replace(',', if has_marks { "." } else { " " }).replace('−', "-");
        let words: Vec<_> =
            text.split([' ', '\t', ';', '"', '\u{a0}']).filter(|own| !own.is_empty()).collect();
        if at == 0 && !words.iter().any(|word| word.parse::<f64>().is_ok()) && words.len() > 6 {
            continue;
        }
        let (places, parts): (&[usize], _) = match (
            words.len(),
            *columns.get_or_insert(words.len()),
        ) {
            (11 | 12, first) if first == words.len() => {
                (&[0, 1, 2, 3, 6, 4, 7, 8, 5, 9], &words[10..])
            }
            (7 | 8, first) if first == words.len() => (&[0, 1, 2, 3, 4, 5], &words[6..]),
            (count, first) => {
                let expected = if rows.is_empty() { "12".into() } else { first.to_string() };
                return Err(at_line(
                    line,
                    format_args!(
                        "it has {count} columns and not {expected}; a row of F-symbols is `a b c d α e β μ f ν Re Im`"
                    ),
                ));
            }
        };
        let mut labels = [1; 10];
        for (&place, word) in places.iter().zip(&words) {
            let label = word.parse::<f64>().ok().filter(|own| own.fract() == 0.0 && *own >= 0.0);
            labels[place] = label
                .ok_or_else(|| at_line(line, format_args!("{} is not a label", shown(word))))?
                as u32;
        }
        let mut value = [0.0; 2];
        for (part, word) in value.iter_mut().zip(parts) {
            let plain = word.replace("*^", "e");
            let number = plain.parse::<f64>().ok().filter(|own| own.abs() < 2.0);
            *part = number.ok_or_else(|| {
                at_line(line, format_args!("{} is not an entry of a unitary matrix", shown(word)))
            })?;
            let mantissa = plain.split(['e', 'E']).next().unwrap_or_default();
            let own =
                mantissa.trim_start_matches(['-', '+', '0', '.']).matches(char::is_numeric).count();
            digits = digits.max(if part.abs() < 1.0 { own.min(40) as i32 } else { 0 });
        }
        rows.push(Row { line, labels, value: Complex::new(value[0], value[1]) });
    }
    Ok((rows, digits))
}

/// The fusion rules are those that the symbols which are not zero need.
fn symbols(rows: &[Row]) -> Result<Symbols> {
    let least = |places: std::ops::Range<usize>| {
        rows.iter().flat_map(|row| &row.labels[places.clone()]).copied().min()
    };
    let (Some(first), Some(first_way)) = (least(0..6), least(6..10)) else {
        return Err(Error::Input("it has no F-symbols".into()));
    };
    let first = [first.min(1), first_way.min(1)];
    let (mut values, mut ways) = (BTreeMap::<Labels, &Row>::new(), FxHashMap::default());
    for row in rows {
        let labels: [u32; 10] = std::array::from_fn(|at| row.labels[at] - first[at / 6]);
        if (0..10).any(|at| labels[at] >= [MAX_RANK, MAX_WAYS][at / 6]) {
            return Err(Error::TooHard(format!(
                "line {}: a label is past the limit of {MAX_RANK} objects and {MAX_WAYS} ways to fuse",
                row.line
            )));
        }
        let labels = labels.map(|own| own as u8);
        if let Some(earlier) =
            values.insert(labels, row).filter(|earlier| earlier.value != row.value)
        {
            return Err(at_line(
                row.line,
                format_args!("line {} has another value for these labels", earlier.line),
            ));
        }
        for (fusion, way) in
            fusions(labels).into_iter().zip(&labels[6..]).filter(|_| !is_noise(row.value))
        {
            ways.entry(fusion)
                .and_modify(|most: &mut u8| *most = (way + 1).max(*most))
                .or_insert(way + 1);
        }
    }
    let rank = values.keys().flat_map(|own| &own[..6]).max().map_or(0, |&last| u32::from(last) + 1);
    // One mistyped label would otherwise be checked as a category of that rank.
    let fused: FxHashSet<_> = ways.keys().map(|&[a, b, _]| (a, b)).collect();
    if let Some((a, b)) = iproduct!(0..rank, 0..rank).find(|pair| !fused.contains(pair)) {
        let [a, b, last] = [a, b, rank - 1].map(|own| own + first[0]);
        let line =
            rows.iter().find(|row| row.labels[..6].contains(&last)).map_or(0, |row| row.line);
        return Err(Error::Input(format!(
            "no symbol fuses the objects {a} and {b}, though line {line} has labels up to {last}"
        )));
    }
    let rules = Rules::new(rank, |fusion| ways.get(&fusion).copied().unwrap_or(0));
    let values =
        values.into_iter().map(|(labels, row)| (labels, row.value)).filter(|own| !is_noise(own.1));
    Ok(Symbols::new(rules, values.collect(), first[0]))
}

/// Whether this is a zero as a numerical method prints it.
fn is_noise(value: Complex<f64>) -> bool {
    value.norm_sqr() < SOLVER_ERROR * SOLVER_ERROR
}

fn weights(symbols: Symbols, unit: u8, error: f64) -> Weights {
    let dimensions = symbols.rules.dimensions(unit);
    let vertex = dimensions.iter().map(|own| own * own).sum::<f64>().recip();
    let mut doubles: Vec<_> = [0.0, vertex].iter().chain(&dimensions).map(Complex::from).collect();
    let mut numbers = FxHashMap::default();
    let mut number = |value: Complex<f64>| {
        let value = Complex::new(value.re, if value.im.abs() < 1e-50 { 0.0 } else { value.im });
        let value = Complex::new(if value.re.abs() < 1e-50 { 0.0 } else { value.re }, value.im);
        *numbers.entry([value.re, value.im].map(f64::to_bits)).or_insert_with(|| {
            doubles.push(value);
            doubles.len() - 1
        })
    };
    let both = |&(labels, value): &(Labels, Complex<f64>)| {
        let weight = value
            / (dimensions[usize::from(labels[4])] * dimensions[usize::from(labels[5])]).sqrt();
        (labels, [number(weight), number(weight.conj())])
    };
    let all: FxHashMap<_, _> = symbols.values.iter().map(both).collect();
    let lookup = move |labels, is_reversed: bool| {
        all.get(&labels).map_or(0, |own| own[usize::from(is_reversed)])
    };
    Weights { rules: symbols.rules, symbols: Box::new(lookup), doubles, error, exact: None }
}
