//! STP, the format of SteinLib and of PACE 2018: sections of lines that each start with a keyword.

use treewidth::TreeDecomposition;

use super::builder::{Builder, WEIGHT, announced_arcs, count};
use super::{Graph, Scope};
use crate::error::{Error, Result, bail, quoted};
use crate::fields::{is_number, plain_words};
use crate::limits::MAX_DOCUMENT_BYTES;
use crate::text::{Line, Lines};

const MAGIC: &str = "33d32945";
const TERMINAL: &str = "terminal";

/// Sections that say nothing about the problem.
const REMARKS: [&str; 3] = ["comment", "comments", "coordinates"];

pub(crate) fn read_stp(lines: &mut Lines, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut file, mut line) = (File::default(), Line::default());
    while lines.read_significant(&mut line)? {
        line.text.make_ascii_lowercase();
        file.add(&line, warnings).map_err(|error| error.at_line(line.number))?;
    }
    if let Some(section) = file.section {
        bail!("the section {} has no `END`; the file may be cut short", quoted(&section));
    }
    let Some(builder) = file.builder else { bail!("there is no `SECTION Graph` with `Nodes`") };
    let mut graph = builder.finish();
    if let Some((first_line, text)) = file.decomposition {
        match decomposition(&graph, &text, first_line) {
            Ok(decomposition) => graph.decomposition = Some(decomposition),
            Err(error) => warnings.push(format!("the tree decomposition is not used: {error}")),
        }
    }
    Ok(graph)
}

fn decomposition(graph: &Graph, text: &str, first_line: usize) -> Result<TreeDecomposition> {
    let decomposition = TreeDecomposition::from_pace(text, graph.node_count())
        .map_err(|error| Error::new(error.cause()).at_line(first_line + error.line() - 1))?;
    let plain = treewidth::Graph::from_arcs(graph.node_count(), graph.arcs().iter().copied());
    decomposition.validate(&plain).map_err(|violation| Error::new(violation.to_string()))?;
    Ok(decomposition)
}

#[derive(Default)]
struct File {
    builder: Option<Builder>,
    /// The name of the section that is open, in lower case as all the text is.
    section: Option<String>,
    /// How many lines of each kind the open section announces, and how many it has had.
    tallies: [Tally; 2],
    /// How many of its lines give two arcs.
    pairs: u64,
    has_root: bool,
    /// The number of its first line, and its text.
    decomposition: Option<(usize, String)>,
    decomposition_lines: usize,
    has_ended: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    announced: Option<u64>,
    listed: u64,
}

impl File {
    fn add(&mut self, line: &Line, warnings: &mut Vec<String>) -> Result<()> {
        let words = plain_words(&line.text);
        match (self.section.as_deref(), &words[..]) {
            _ if self.has_ended => bail!("there is more after `EOF`; a file holds one graph"),
            (None, [MAGIC, ..]) if self.builder.is_none() => {}
            (None, ["eof"]) => self.has_ended = true,
            (None, ["section", name @ ..]) => self.open(name.join(" "), line.number, warnings)?,
            (None, _) => bail!("expected `SECTION` or `EOF`, found {}", quoted(line.text.trim())),
            (Some(section), ["section", ..] | ["eof"]) => {
                bail!("the section {} has no `END`", quoted(section))
            }
            (Some(_), ["end"]) => self.close()?,
            (Some("graph"), words) => self.graph_line(words)?,
            (Some("terminals"), words) => self.terminal_line(words)?,
            (Some("nodeweights"), words) => self.weight_line(words)?,
            (Some("tree decomposition"), _) => self.decomposition_line(line)?,
            (Some(_), _) => {}
        }
        Ok(())
    }

    fn open(&mut self, name: String, line: usize, warnings: &mut Vec<String>) -> Result<()> {
        self.tallies = Default::default();
        match &*name {
            "graph" if self.builder.is_some() => bail!("a second `SECTION Graph`"),
            "graph" => {}
            "terminals" => self.builder()?.attributes(Scope::Node).set_default(TERMINAL, "0")?,
            "nodeweights" => {
                self.tallies[0].announced = Some(self.builder()?.so_far().node_count() as u64);
            }
            "tree decomposition" => {
                self.decomposition = Some((line + 1, String::new()));
                self.decomposition_lines = 0;
            }
            remark if REMARKS.contains(&remark) => {}
            other => {
                warnings.push(format!("line {line}: the section {} is ignored", quoted(other)))
            }
        }
        self.section = Some(name);
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let section = self.section.take().unwrap_or_default();
        let kinds = match &*section {
            "graph" => ["edges", "arcs"],
            "terminals" => ["terminals"; 2],
            _ => ["weights"; 2],
        };
        // Some files count all their lines under either word, and a pair of arcs as one or two.
        let lines = self.tallies[0].listed + self.tallies[1].listed;
        let announced = self.tallies.iter().filter_map(|tally| tally.announced).sum::<u64>();
        if section == "graph" && [lines, lines + self.pairs].contains(&announced) {
            return Ok(());
        }
        for (Tally { announced, listed }, kind) in self.tallies.into_iter().zip(kinds) {
            // Some files count the root among the terminals.
            let with_root = listed + u64::from(section == "terminals" && self.has_root);
            if let Some(announced) = announced.filter(|count| ![listed, with_root].contains(count))
            {
                bail!("the section should have {announced} {kind}, but lists {listed}");
            }
        }
        Ok(())
    }

    fn builder(&mut self) -> Result<&mut Builder> {
        self.builder.as_mut().ok_or_else(|| Error::new("the number of `Nodes` has to come first"))
    }

    fn graph_line(&mut self, words: &[&str]) -> Result<()> {
        match *words {
            ["nodes", nodes] if self.builder.is_none() => {
                self.builder = Some(Builder::numbered(1, count(nodes)?)?);
            }
            ["edges", arcs] => self.tallies[0].announced = Some(announced_arcs(arcs)?),
            ["arcs", arcs] => self.tallies[1].announced = Some(announced_arcs(arcs)?),
            ["hoplimit", hops] => {
                self.builder()?.attributes(Scope::Graph).set(0, "hoplimit", number(hops)?)?;
            }
            [tag @ ("e" | "a"), u, v, ref weight @ ..] if weight.len() <= 1 => {
                self.tallies[usize::from(tag == "a")].listed += 1;
                let builder = self.builder()?;
                let ends = [builder.node(u)?, builder.node(v)?];
                let arc = builder.stated_arc(ends, None, tag == "a")?;
                if let [weight] = weight {
                    builder.attributes(Scope::Arc).set(arc, WEIGHT, number(weight)?)?;
                }
            }
            // SCIP-Jack's two opposite arcs, which count as one edge.
            ["aa", u, v, there, back] => {
                self.tallies[0].listed += 1;
                self.pairs += 1;
                let builder = self.builder()?;
                let (u, v) = (builder.node(u)?, builder.node(v)?);
                for (ends, weight) in [([u, v], there), ([v, u], back)] {
                    let arc = builder.stated_arc(ends, None, true)?;
                    builder.attributes(Scope::Arc).set(arc, WEIGHT, number(weight)?)?;
                }
            }
            ["obstacles", ..] => bail!("this instance has obstacles in the plane, not a graph"),
            _ => return Err(unexpected("`E NODE NODE WEIGHT`", words)),
        }
        Ok(())
    }

    fn terminal_line(&mut self, words: &[&str]) -> Result<()> {
        let (node, set, value) = match *words {
            ["terminals", terminals] => {
                self.tallies[0].announced = Some(count(terminals)?);
                return Ok(());
            }
            ["root" | "rootp", node] => (node, "root", None),
            ["t" | "tf", node] => (node, TERMINAL, None),
            ["t", node, weight] => (node, TERMINAL, Some((WEIGHT, weight))),
            ["tp", node, prize] => (node, TERMINAL, Some(("prize", prize))),
            _ => return Err(unexpected("`T NODE`", words)),
        };
        self.tallies[0].listed += u64::from(set == TERMINAL);
        self.has_root |= set != TERMINAL;
        let builder = self.builder()?;
        let node = builder.node(node)?;
        let attributes = builder.attributes(Scope::Node);
        // A tree has to reach its root, whether or not a `T` line says so too.
        for (name, value) in [(TERMINAL, "1"), (set, "1")].into_iter().chain(value) {
            attributes.set_default(name, "0")?;
            attributes.set(node, name, number(value)?)?;
        }
        Ok(())
    }

    fn weight_line(&mut self, words: &[&str]) -> Result<()> {
        let ["nw", weight] = words else { return Err(unexpected("`NW WEIGHT`", words)) };
        let node = self.tallies[0].listed as usize;
        self.tallies[0].listed += 1;
        let builder = self.builder()?;
        if node == builder.so_far().node_count() {
            bail!("there are more weights than the {node} nodes");
        }
        builder.attributes(Scope::Node).set(node, WEIGHT, number(weight)?)
    }

    fn decomposition_line(&mut self, line: &Line) -> Result<()> {
        let (first_line, text) = self.decomposition.get_or_insert_default();
        // Lines that were skipped stay as blank ones, so that errors have the right place.
        let breaks = line.number - *first_line - self.decomposition_lines;
        if text.len() + breaks + line.text.len() > MAX_DOCUMENT_BYTES {
            return Err(Error::limit("the tree decomposition", MAX_DOCUMENT_BYTES, "bytes"));
        }
        self.decomposition_lines += breaks;
        text.extend(std::iter::repeat_n('\n', breaks));
        text.push_str(line.text.split('#').next().unwrap_or_default());
        Ok(())
    }
}

fn unexpected(wanted: &str, words: &[&str]) -> Error {
    Error::new(format!("expected a line such as {wanted}, found {}", quoted(&words.join(" "))))
}

fn number(word: &str) -> Result<&str> {
    if is_number(word) { Ok(word) } else { bail!("expected a number, found {}", quoted(word)) }
}
