//! Tables with a header that names a column of codes, as KnotInfo's do.

use link_diagram::Code;

use super::locate;
use crate::fields::plain_heading;

const NAMES: [&str; 7] = ["name", "knot", "link", "knotname", "linkname", "label", "id"];

/// The code that a heading such as `PD Notation (vector)` names.
pub(super) fn code_under(heading: &str) -> Option<Code> {
    const STEMS: [(&str, Code); 6] = [
        ("pd", Code::Pd),
        ("planardiagram", Code::Pd),
        ("braid", Code::Braid),
        ("gauss", Code::Gauss),
        ("dt", Code::Dt),
        ("dowker", Code::Dt),
    ];
    let heading = plain_heading(heading);
    let (rest, code) =
        STEMS.iter().find_map(|(stem, code)| Some((heading.strip_prefix(stem)?, *code)))?;
    let is_code = ["", "code", "codes", "word", "words"].contains(&rest)
        || rest.starts_with("nota") && !rest.ends_with("anon");
    is_code.then_some(code)
}

/// The place of the heading that names an entry.
pub(super) fn name_among<'a>(headings: impl Iterator<Item = &'a str>) -> Option<usize> {
    let headings: Vec<_> = headings.map(plain_heading).collect();
    NAMES.iter().find_map(|name| headings.iter().position(|heading| heading == name))
}

pub(super) struct Columns {
    separator: char,
    place: usize,
    name: Option<usize>,
    headings: Vec<String>,
    pub(super) code: Code,
}

impl Columns {
    /// Takes the column in the `wanted` code, or else the one that says most about the link.
    pub(super) fn of_header(row: &str, wanted: Option<Code>) -> Option<Self> {
        if row.contains(['[', '{']) || row.contains("\":") || locate::bracketed(row).is_some() {
            return None;
        }
        let separator = ['|', '\t', ',', ';'].into_iter().find(|&own| row.trim().contains(own));
        // Without a separator, a title could pass for a header.
        let separator = separator.unwrap_or(if code_under(row).is_some() { '\t' } else { ' ' });
        let headings: Vec<_> = cells(row, separator).collect();
        let codes = headings
            .iter()
            .zip(0..)
            .filter_map(|(heading, place)| Some((code_under(heading)?, place)));
        let (code, place) =
            codes.filter(|own| wanted.is_none_or(|wanted| wanted == own.0)).min()?;
        let name = name_among(headings.iter().copied());
        let is_header = separator != ' ' || name.is_some() && headings.len() <= 3;
        let headings = headings.into_iter().map(String::from).collect();
        is_header.then_some(Columns { separator, place, name, headings, code })
    }

    pub(super) fn cells<'a>(&self, row: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        cells(row, self.separator)
    }

    /// The cells other than the name and the code, each with its heading.
    pub(super) fn others(&self, row: &str) -> Vec<(String, String)> {
        let cells = self.headings.iter().zip(self.cells(row)).enumerate();
        let others = cells.filter(|(place, cell)| {
            *place != self.place && Some(*place) != self.name && !cell.0.is_empty()
        });
        others.map(|(_, (heading, cell))| (heading.clone(), cell.into())).collect()
    }

    /// Its name and its code.
    pub(super) fn row<'a>(&self, row: &'a str) -> (Option<&'a str>, &'a str) {
        let cell = |place| self.cells(row).nth(place);
        (self.name.and_then(cell), cell(self.place).unwrap_or_default())
    }
}

/// Trimmed and unquoted. Where the separator can also stand in a code, brackets keep a cell together.
fn cells(row: &str, separator: char) -> impl Iterator<Item = &str> {
    let heeds_brackets = !"|\t".contains(separator);
    let mut rest = Some(row);
    std::iter::from_fn(move || {
        let text =
            rest?.trim_start_matches(|c: char| c.is_whitespace() && (c != separator || c == ' '));
        let (may_quote, mut is_quoted, mut depth) = (text.starts_with('"'), false, 0_usize);
        let end = text.find(|c: char| {
            match c {
                '"' if may_quote => is_quoted = !is_quoted,
                '[' | '(' | '{' if heeds_brackets && !is_quoted => depth += 1,
                ']' | ')' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            c == separator && !is_quoted && depth == 0
        });
        rest = end.map(|end| &text[end + 1..]);
        Some(text[..end.unwrap_or(text.len())].trim().trim_matches('"').trim())
    })
}
