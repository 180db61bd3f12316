//! The ways to name a manifold or a link that only SnapPy can turn into a triangulation.

use crate::Error;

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

/// An error with the line that converts the text, if that is such a name, a PD code or a DT code.
pub(crate) fn conversion(text: &str) -> Option<Error> {
    let text = text.trim();
    let (what, manifold) = if is_snappy_name(text) {
        let is_filled = text.ends_with(')');
        let filling = if is_filled { ".filled_triangulation()" } else { "" };
        let what = if text.starts_with("DT") { "a DT code" } else { "a name of SnapPy's" };
        (what, format!("Manifold('{text}'){filling}"))
    } else {
        let body = text.strip_prefix("PD").unwrap_or(text);
        let words = body.split(|c: char| c.is_whitespace() || "[](){},;:X".contains(c));
        let numbers = words.filter(|word| !word.is_empty()).map(|word| word.parse().ok());
        let numbers: Vec<i32> =
            numbers.collect::<Option<_>>().filter(|_| body.ends_with([']', ')', '}']))?;
        let mut sorted: Vec<_> =
            numbers.iter().map(|number| i64::from(number.unsigned_abs())).collect();
        sorted.sort_unstable();
        let first = *sorted.first()?;
        let has_crossings = body.matches(['[', '(', '{']).count() == numbers.len() / 4 + 1;
        if has_crossings
            && numbers.len().is_multiple_of(4)
            && (0..).zip(&sorted).all(|(i, &x)| x == first + i / 2)
        {
            ("a PD code", format!("Link({:?}).exterior()", numbers.chunks(4).collect::<Vec<_>>()))
        } else if sorted.len() > 2
            && (1..).zip(&sorted).all(|(i, &x)| x == 2 * i)
            && body.matches(['[', '(']).count() == 1
        {
            (
                "a DT code",
                format!("Manifold('DT:[({})]')", format!("{numbers:?}").trim_matches(['[', ']'])),
            )
        } else {
            return None;
        }
    };
    Some(Error::new(format!(
        "this is {what}. To get its signature, run: python -c \"import snappy; \
         print(snappy.{manifold}.triangulation_isosig(decorated=False))\""
    )))
}
