//! The values that arguments take.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use courcelle::Route;
use mso_engine::semiring::PrimeField;

/// No real argument can hold this.
const SHIELD: &str = "\0";

/// Hides the `-` that starts the signature of 63 simplices or more. The letter after it counts the
/// digits of the size, and no option is one of those letters.
pub(super) fn shield(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if matches!(text.as_bytes(), [b'-', b'a'..=b'g', ..]) => {
            [SHIELD, text].concat().into()
        }
        _ => argument,
    }
}

pub(super) fn input() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().map(|argument| {
        let unshielded = argument.to_str().and_then(|text| text.strip_prefix(SHIELD));
        unshielded.map_or_else(|| PathBuf::from(&argument), PathBuf::from)
    })
}

pub(super) fn route(names: &'static [&'static str]) -> impl TypedValueParser<Value = Route> {
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Route>())
}

/// Splits `1.5G` into its number, if positive, and its unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = number.trim().parse().ok().filter(|&amount: &f64| amount > 0.0)?;
    Some((amount, text[number.len()..].to_lowercase()))
}

pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = quantity(text).and_then(|(amount, unit)| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix)?;
        Some((amount * 1024f64.powi(power as i32)) as u64)
    });
    bytes.ok_or("expected a size such as 500M or 4G")
}

pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    /// Longer than any run, and short enough to add to a clock.
    const MAX_SECONDS: f64 = 1e9;
    let duration = quantity(text).and_then(|(amount, unit)| {
        let seconds = match unit.as_str() {
            "ms" => 1e-3,
            "" | "s" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            _ => return None,
        };
        Some(Duration::from_secs_f64((amount * seconds).min(MAX_SECONDS)))
    });
    duration.ok_or("expected a positive time such as 30, 0.5s, 10m or 2h")
}

pub(super) fn effort(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(0.0) => Ok(Duration::ZERO),
        _ => duration(text).map_err(|_| "expected a number of seconds, such as 2 or 0.5"),
    }
}

pub(super) fn prime(text: &str) -> Result<PrimeField, &'static str> {
    text.parse().ok().and_then(PrimeField::new).ok_or("expected a prime below 2^64")
}

/// The values of r in a Turaev-Viro run.
#[derive(Clone, Debug)]
pub(crate) enum Levels {
    One(u32),
    Several(Vec<Level>),
}

#[derive(Clone, Debug)]
pub(crate) enum Level {
    One(u32),
    /// With its step.
    Range(RangeInclusive<u32>, NonZeroUsize),
}

pub(super) fn levels(text: &str) -> Result<Levels, &'static str> {
    const EXPECTED: &str = "expected a number, a range like 5..51 or 5..51:2, or a list like 3,5,7";
    let number = |text: &str| text.trim().parse().map_err(|_| EXPECTED);
    let level = |text: &str| {
        let Some((first, rest)) = text.split_once("..") else {
            return number(text).map(Level::One);
        };
        let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
        let range = number(first)?..=number(last.strip_prefix('=').unwrap_or(last))?;
        let step = step.trim().parse().map_err(|_| "expected a positive step, as in 5..51:2")?;
        if range.is_empty() {
            Err("the range ends before it starts")
        } else {
            Ok(Level::Range(range, step))
        }
    };
    let levels: Vec<_> = text.split(',').map(level).collect::<Result<_, _>>()?;
    Ok(if let [Level::One(r)] = levels[..] { Levels::One(r) } else { Levels::Several(levels) })
}

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as k=3")?;
    Ok((name.trim().into(), value.into()))
}

/// The variable, and the weight as a weights file has it.
pub(super) fn weight(text: &str) -> Result<(String, String), &'static str> {
    let (variable, weight) =
        text.split_once(':').ok_or("expected VARIABLE:WEIGHT, such as F:cost")?;
    Ok((variable.into(), weight.into()))
}

pub(super) fn two_columns(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] if !first.is_empty() && !second.is_empty() => {
            Ok([first, second].map(Into::into))
        }
        _ => Err("expected two headings or numbers, such as caller,callee or 2,3"),
    }
}

pub(super) fn gap(text: &str) -> std::result::Result<f64, String> {
    let (digits, whole) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    let part = digits.trim().parse::<f64>().ok().map(|number| number / whole);
    part.filter(|part| (0.0..=1.0).contains(part))
        .ok_or("expected a part from 0 to 1, such as 0.01 or 1%".into())
}
