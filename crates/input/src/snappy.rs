//! Advice on names that only SnapPy knows, and on codes of links that pass for something else.

use crate::{Error, Format};

/// Whether SnapPy would know this as a manifold: `m004`, `4_1`, `5^2_1`, `K12n242`, `L6a4`, `b++LR`
/// or `DT:[(4,6,2)]`, perhaps with Dehn fillings as in `m003(-3,1)`.
pub fn is_snappy_name(text: &str) -> bool {
    let is_made_of =
        |text: &str, marks: &str| text.chars().all(|c| c.is_ascii_digit() || marks.contains(c));
    if let Some(code) = text.strip_prefix("DT").filter(|code| code.starts_with([':', '['])) {
        return code.chars().all(|c| c.is_ascii_alphanumeric() || ":[](),.- ".contains(c));
    }
    let (stem, fillings) = text.split_at(text.find('(').unwrap_or(text.len()));
    // Each run of digits becomes one 0.
    let mut shape: Vec<_> =
        stem.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    shape.dedup_by(|a, b| (*a, *b) == ('0', '0'));
    const SHAPES: [&str; 21] = [
        "m0", "s0", "v0", "t0", "x0", "y0", "o0_0", "0_0", "0^0_0", "0_0^0", "K0_0", "K0a0",
        "K0n0", "L0a0", "L0n0", "0a0", "0n0", "0a_0", "0n_0", "otet0_0", "ntet0_0",
    ];
    let word = ["b++", "b+-", "b-+", "b--"].iter().find_map(|start| stem.strip_prefix(start));
    let is_bundle =
        word.is_some_and(|word| !word.is_empty() && word.chars().all(|c| "LRlr".contains(c)));
    (is_bundle || SHAPES.contains(&&*String::from_iter(shape))) && is_made_of(fillings, "(),.- ")
}

/// Why a text that was typed in place is no link.
pub(crate) fn no_link(text: &str) -> Error {
    Error::new(match is_snappy_name(text) {
        true => format!(
            "this is a name of SnapPy's. To get its PD code, run: python -c \"import snappy; \
             print(snappy.Link('{text}').PD_code())\""
        ),
        false => "no such file, nor the code of a link".into(),
    })
}

/// An error that says how to have the text read, if it is such a name, or a code of a link that does not
/// declare itself.
pub(crate) fn conversion(text: &str) -> Option<Error> {
    let text = text.trim();
    if is_snappy_name(text) {
        let filling = if text.ends_with(')') { ".filled_triangulation()" } else { "" };
        return Some(Error::new(format!(
            "this is a name of SnapPy's. To get its signature, run: python -c \"import snappy; \
             print(snappy.Manifold('{text}'){filling}.triangulation_isosig(decorated=False))\""
        )));
    }
    let body = text
        .split(|c: char| c.is_whitespace() || "[](){},;".contains(c))
        .filter(|word| !word.is_empty());
    let numbers = body.map(|word| word.parse::<i32>().ok().map(i64::from));
    let mut sorted: Vec<_> =
        numbers.collect::<Option<_>>().filter(|_| text.ends_with([']', ')', '}']))?;
    sorted.sort_unstable_by_key(|number| number.abs());
    let (first, lists) = (*sorted.first()?, text.matches(['[', '(', '{']).count());
    let follows =
        |rule: &dyn Fn(i64) -> i64| (0..).zip(&sorted).all(|(place, own)| own.abs() == rule(place));
    // A faulty code gets this advice too, and is then refused with its cause.
    let (name, format) = match lists {
        1 if sorted.len() > 2 && follows(&|place| 2 * place + 2) => ("DT", Format::Dt),
        1 if sorted.iter().sum::<i64>() == 0 && follows(&|place| place / 2 + 1) => {
            ("Gauss", Format::Gauss)
        }
        _ if 4 * (lists.max(1) - 1) == sorted.len() && follows(&|place| first + place / 2) => {
            ("PD", Format::Pd)
        }
        _ => return None,
    };
    Some(Error::new(format!(
        "this is a {name} code. To read it as a link, give the format `{format}`"
    )))
}
