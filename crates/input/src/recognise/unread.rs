//! Formats that have no reader. They are recognised so that one message can name them.

use crate::error::{Result, bail};
use crate::fields::{is_natural, is_number, plain_words};

const GRAPH: &str = "save it as an edge list or as GraphML";
const MESH: &str = "save its faces as a facet list";
const LINKS: &str = "save its table of links as an edge list with a header";

/// A name, what to do instead, and a test of a line's words.
type Unread = (&'static str, &'static str, fn(&[&str]) -> bool);

/// Those that the first line shows.
const BY_FIRST_LINE: [Unread; 7] = [
    ("Pajek", GRAPH, |words| is_among(words[0], &["*Vertices", "*Network"])),
    ("LEDA", GRAPH, |words| words == ["LEDA.GRAPH"]),
    ("UCINET DL", GRAPH, is_ucinet),
    ("GDF", GRAPH, |words| words[0].starts_with("nodedef>")),
    ("Tulip", GRAPH, |words| words[0] == "(tlp"),
    ("OFF", MESH, is_off),
    ("PLY", MESH, |words| words == ["ply"]),
];

/// Those that any early line shows.
const BY_ANY_LINE: [Unread; 6] = [
    ("OBJ", MESH, is_obj),
    ("STL", MESH, |words| matches!(words, ["facet", "normal", _, _, _])),
    ("MATPOWER", LINKS, is_matpower),
    ("TNTP", LINKS, |words| matches!(words, ["<NUMBER", "OF", ..] | ["<END", "OF", "METADATA>"])),
    ("GEXF", GRAPH, |words| words.iter().take(5).any(|word| word.contains("<gexf"))),
    ("XGMML", GRAPH, |words| {
        words.iter().any(|word| word.starts_with("xmlns") && word.contains("/XGMML"))
    }),
];

/// Refuses a line that shows one of them.
pub(super) fn check(line: &str, is_first: bool) -> Result<()> {
    let words = plain_words(line);
    let mut formats = BY_FIRST_LINE.iter().filter(|_| is_first).chain(&BY_ANY_LINE);
    match formats.find(|format| !words.is_empty() && format.2(&words)) {
        Some((name, advice, _)) => {
            bail!("this is in the {name} format, which is not read; {advice}")
        }
        None => Ok(()),
    }
}

fn is_among(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// `DL n=5`, with any blanks.
fn is_ucinet(words: &[&str]) -> bool {
    let rest = words[1..].concat().to_ascii_lowercase();
    is_among(words[0], &["dl"])
        && rest.strip_prefix("n=").is_some_and(|size| size.starts_with(char::is_numeric))
}

/// The keyword has prefixes for colours, normals and the like, and the counts may follow it.
fn is_off(words: &[&str]) -> bool {
    words[0].trim_start_matches(['S', 'T', 'C', 'N', '4', 'n']) == "OFF"
        && (words.len() == 1 || words.len() == 4 && words[1..].iter().all(|word| is_natural(word)))
}

fn is_obj(words: &[&str]) -> bool {
    match words {
        ["v", coordinates @ ..] => {
            coordinates.len() >= 3 && coordinates.iter().all(|x| is_number(x))
        }
        ["mtllib", file] => file.ends_with(".mtl"),
        _ => false,
    }
}

fn is_matpower(words: &[&str]) -> bool {
    let statement = words.iter().take(3).copied().collect::<String>();
    ["functionmpc=", "function[baseMVA", "mpc.version=", "mpc.baseMVA=", "mpc.bus="]
        .iter()
        .any(|start| statement.starts_with(start))
}
