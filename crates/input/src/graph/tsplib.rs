//! TSPLIB: lines of `KEY : value`, then sections. Only an `EDGE_DATA_SECTION` lists a graph.

use super::Graph;
use super::builder::{Builder, count};
use crate::error::{Result, bail, quoted};
use crate::fields::plain_words;
use crate::text::{Line, Lines};

const OPENING_KEYS: [&str; 5] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_DATA_FORMAT"];
const EDGES: &str = "EDGE_DATA_SECTION";

pub(crate) fn is_tsplib(first_line: &str) -> bool {
    first_line.split_once(':').is_some_and(|(key, _)| OPENING_KEYS.contains(&key.trim()))
}

pub(crate) fn read_tsplib(lines: &mut Lines, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut file, mut line) = (File::default(), Line::default());
    while lines.read_significant(&mut line)? {
        file.add(line.text.trim()).map_err(|error| error.at_line(line.number))?;
    }
    let Some(builder) = file.builder.filter(|_| file.has_edges) else {
        bail!(
            "this TSPLIB file has no `{EDGES}`; one that gives only distances or points is not read"
        )
    };
    if file.section == EDGES {
        bail!("the `{EDGES}` ends with neither `-1` nor `EOF`; the file may be cut short");
    }
    warnings.extend(file.ignored.map(|section| format!("the section {section} is ignored")));
    Ok(builder.finish())
}

#[derive(Default)]
struct File {
    builder: Option<Builder>,
    has_neighbour_lists: bool,
    has_edges: bool,
    /// The last keyword, until its section ends.
    section: String,
    /// The first end of the arcs that come next.
    node: Option<usize>,
    /// The first other section, quoted.
    ignored: Option<String>,
}

impl File {
    fn add(&mut self, text: &str) -> Result<()> {
        if !text.starts_with(char::is_alphabetic) {
            return plain_words(text).into_iter().try_for_each(|word| self.number(word));
        }
        if self.node.is_some() {
            bail!("the arcs end in the middle of one, before {}", quoted(text));
        }
        if self.section == "EOF" {
            bail!("there is more after `EOF`; a file holds one graph");
        }
        let (key, value) = text.split_once(':').unwrap_or((text, ""));
        self.section = key.trim().into();
        match (&*self.section, value.trim()) {
            ("DIMENSION", _) if self.builder.is_some() => bail!("a second `DIMENSION`"),
            ("DIMENSION", nodes) => self.builder = Some(Builder::numbered(1, count(nodes)?)?),
            ("EDGE_DATA_FORMAT", "EDGE_LIST") => self.has_neighbour_lists = false,
            ("EDGE_DATA_FORMAT", "ADJ_LIST") => self.has_neighbour_lists = true,
            ("EDGE_DATA_FORMAT", other) => {
                bail!("expected `EDGE_LIST` or `ADJ_LIST`, found {}", quoted(other))
            }
            (EDGES, "") if self.builder.is_none() => bail!("the `DIMENSION` has to come first"),
            (EDGES, "") => self.has_edges = true,
            (EDGES, _) => bail!("expected the arcs on the lines below, found {}", quoted(text)),
            _ => {}
        }
        Ok(())
    }

    fn number(&mut self, word: &str) -> Result<()> {
        let Some(builder) = self.builder.as_mut().filter(|_| self.section == EDGES) else {
            if matches!(&*self.section, "" | "EOF") && word != "-1" {
                bail!("{} is in no section", quoted(word));
            }
            if word != "-1" {
                self.ignored.get_or_insert_with(|| quoted(&self.section));
            }
            return Ok(());
        };
        match (self.node, word) {
            (None, "-1") => self.section.clear(),
            (Some(_), "-1") if self.has_neighbour_lists => self.node = None,
            (None, _) => self.node = Some(builder.node(word)?),
            (Some(u), _) => {
                let v = builder.node(word)?;
                builder.arc(u, v, None)?;
                self.node = self.node.filter(|_| self.has_neighbour_lists);
            }
        }
        Ok(())
    }
}
