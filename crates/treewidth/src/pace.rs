//! The `.td` format of the PACE challenge, which numbers nodes and bags from 1.

use std::collections::BTreeMap;

use crate::TreeDecomposition;

/// Why a `.td` file could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct PaceError {
    line: usize,
    cause: String,
}

impl PaceError {
    /// The line at fault, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is wrong with that line.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

const HEADER: &str = "the header `s td BAGS LARGEST_BAG NODES`";

impl TreeDecomposition {
    /// Reads a `.td` file meant for a graph of `node_count` nodes. Comments, blank lines,
    /// CRLF and a byte-order mark are accepted. Time and memory follow the length of
    /// `text`, whatever its header claims.
    ///
    /// # Errors
    /// If a line is malformed or disagrees with the header, or the header disagrees with
    /// `node_count`. The axioms are left to [`Self::validate`].
    pub fn from_pace(text: &str, node_count: usize) -> Result<Self, PaceError> {
        let at = |line: usize| move |cause: String| PaceError { line, cause };
        let mut lines = (1..)
            .zip(text.trim_start_matches('\u{feff}').lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with(['c', '#']));
        let (header_line, header) = lines.next().unwrap_or((1, ""));
        let mut reader = Reader::from_header(header, node_count).map_err(at(header_line))?;
        for (number, line) in lines {
            reader.read(line).map_err(at(number))?;
        }
        reader.finish().map_err(at(header_line))
    }

    /// Writes a `.td` file for a graph of `node_count` nodes, in linear time.
    pub fn to_pace(&self, node_count: usize) -> String {
        let shown = |index: u32| u64::from(index) + 1;
        let mut text = format!("s td {} {} {node_count}\n", self.bag_count(), self.largest_bag());
        for (index, bag) in self.bags().enumerate() {
            text += &format!("b {}", index + 1);
            text.extend(bag.iter().map(|&node| format!(" {}", shown(node))));
            text.push('\n');
        }
        text.extend(self.tree_arcs().iter().map(|&(a, b)| format!("{} {}\n", shown(a), shown(b))));
        text
    }
}

struct Reader {
    bag_count: u32,
    largest_bag: u32,
    node_count: u32,
    bags: BTreeMap<u32, Vec<u32>>,
    tree_arcs: Vec<(u32, u32)>,
}

impl Reader {
    fn from_header(line: &str, expected_nodes: usize) -> Result<Self, String> {
        let words: Vec<&str> = line.split_whitespace().take(6).collect();
        let ["s", "td", bags, largest_bag, nodes] = words[..] else {
            return Err(format!("expected {HEADER}"));
        };
        let node_count = number(nodes)?;
        if node_count as usize != expected_nodes {
            return Err(format!(
                "the header says {node_count} nodes, but the graph has {expected_nodes}"
            ));
        }
        Ok(Self {
            bag_count: number(bags)?,
            largest_bag: number(largest_bag)?,
            node_count,
            bags: BTreeMap::new(),
            tree_arcs: Vec::new(),
        })
    }

    fn read(&mut self, line: &str) -> Result<(), String> {
        let mut words = line.split_whitespace();
        match (words.next(), words.next()) {
            (Some("s"), _) => Err("a second header".into()),
            (Some("b"), Some(bag)) => {
                let bag = index(bag, "bag", self.bag_count)?;
                let mut nodes = words
                    .map(|node| index(node, "node", self.node_count))
                    .collect::<Result<Vec<_>, _>>()?;
                nodes.sort_unstable();
                nodes.dedup();
                if nodes.len() > self.largest_bag as usize {
                    return Err(format!(
                        "bag {} has {} nodes, but the header allows {}",
                        bag + 1,
                        nodes.len(),
                        self.largest_bag
                    ));
                }
                match self.bags.insert(bag, nodes) {
                    Some(_) => Err(format!("bag {} is listed twice", bag + 1)),
                    None => Ok(()),
                }
            }
            (Some(a), Some(b)) if words.next().is_none() => {
                let arc = (index(a, "bag", self.bag_count)?, index(b, "bag", self.bag_count)?);
                self.tree_arcs.push(arc);
                Ok(())
            }
            _ => Err("expected a bag `b BAG NODE...` or a tree arc `BAG BAG`".into()),
        }
    }

    fn finish(self) -> Result<TreeDecomposition, String> {
        if let Some(bag) = (0..self.bag_count).find(|bag| !self.bags.contains_key(bag)) {
            return Err(format!(
                "the header says {} bags, but bag {} is not listed",
                self.bag_count,
                bag + 1
            ));
        }
        Ok(TreeDecomposition::new(self.bags.into_values(), self.tree_arcs))
    }
}

fn number(word: &str) -> Result<u32, String> {
    word.parse().map_err(|_| {
        let start: String = word.chars().take(24).collect();
        format!("expected a whole number below 2^32, found {start:?}")
    })
}

/// Reads a number from 1 to `count` as an index from 0.
fn index(word: &str, kind: &str, count: u32) -> Result<u32, String> {
    match number(word)? {
        value if (1..=count).contains(&value) => Ok(value - 1),
        value => Err(format!("{kind} {value} is outside the header's range, 1 to {count}")),
    }
}
