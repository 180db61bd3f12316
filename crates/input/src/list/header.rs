//! Header rows and titles above a list of signatures. A faulty entry must not
//! vanish as one of them, so they are told by their vocabulary.

use crate::error::Result;
use crate::fields::{self, Field, mentions};
use crate::text::{Line, Lines};
use crate::{Options, signature};

const SIGNATURE: &[&str] = &[
    "isosig",
    "isosigs",
    "signature",
    "signatures",
    "sig",
    "sigs",
    "isomorphismsignature",
    "dehydration",
    "dehydrations",
];
const NAME: &[&str] =
    &["name", "names", "label", "manifold", "manifolds", "knot", "link", "census", "id"];
const DIMENSION: &[&str] = &["dim", "dimension"];
const OTHER: &[&str] = &[
    "triangulation",
    "triangulations",
    "input",
    "iso",
    "isomorphism",
    "index",
    "size",
    "tets",
    "tetrahedra",
    "volume",
];

const MAX_TITLE_LINES: usize = 3;

/// The columns that a header row has named.
pub(super) struct Header {
    pub(super) row: String,
    pub(super) separator: Option<char>,
    pub(super) width: usize,
    pub(super) headings: Vec<String>,
    pub(super) signature: Option<usize>,
    pub(super) name: Option<usize>,
    pub(super) dimension: Option<usize>,
}

fn is_known(word: &str) -> bool {
    [SIGNATURE, NAME, DIMENSION, OTHER].iter().any(|known| mentions(word, known))
}

fn may_be_entry(row: &str, options: Options) -> bool {
    let is_entry = |word: &Field| {
        signature::is_evident(word, options.signature_dimension())
            || signature::resembles(word) && !is_known(word)
    };
    fields::words(row).iter().any(is_entry)
}

impl Header {
    pub(super) fn parse(row: &str, options: Options) -> Option<Self> {
        let separator = fields::separator(row);
        let words = fields::without_comment(row)
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        // One known word in the middle of a phrase proves little: `not a signature`.
        let needed =
            if separator.is_some() || words.clone().next().is_some_and(is_known) { 1 } else { 2 };
        if words.filter(|word| is_known(word)).count() < needed || may_be_entry(row, options) {
            return None;
        }
        let headings = fields::split(row, separator);
        let find = |known: &[&str], taken: Option<usize>| {
            let mentioning = |word| {
                (0..headings.len())
                    .find(|&column| Some(column) != taken && mentions(&headings[column], &[word]))
            };
            known.iter().copied().find_map(mentioning)
        };
        let signature = find(SIGNATURE, None);
        Some(Header {
            row: row.trim().into(),
            separator,
            width: headings.len(),
            headings: headings.iter().map(Field::to_string).collect(),
            signature,
            name: find(NAME, signature),
            dimension: headings.iter().position(|heading| {
                DIMENSION.iter().any(|known| heading.eq_ignore_ascii_case(known))
            }),
        })
    }
}

/// Drops the lines of prose that stand above a header row, if one follows.
pub(super) fn skip_title(lines: &mut Lines, options: Options) -> Result<()> {
    let (mut seen, mut line) = (Vec::new(), Line::default());
    while seen.len() <= MAX_TITLE_LINES && lines.read_significant(&mut line)? {
        let is_header = Header::parse(&line.text, options).is_some();
        if is_header {
            seen.clear();
        }
        seen.push(line.clone());
        if is_header || fields::words(&line.text).len() < 2 || may_be_entry(&line.text, options) {
            break;
        }
    }
    lines.put_back(seen);
    Ok(())
}
