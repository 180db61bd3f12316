//! METIS files, which have no keyword: a row of counts, then the neighbours of each node in turn.

use std::ops::Range;

use super::builder::{Builder, WEIGHT, announced_arcs, count};
use super::{Graph, Scope};
use crate::error::{Error, Result, bail, quoted};
use crate::fields::{is_natural, is_number, plain_words};
use crate::limits::{MAX_DOCUMENT_BYTES, MAX_NODES};
use crate::text::{Line, Lines};

const MAX_NODE_WEIGHTS: u64 = 1000;

/// Whether the lines bear out their first row as METIS, or else are like it and cannot be an edge
/// list. Rows of pairs count only if there is one for each node, and a triangle is the same either way.
pub(crate) fn is_metis(lines: &mut Lines, is_graph: bool) -> Result<bool> {
    let mut readings = Readings::default();
    let fits = lines.all_ahead(|line| readings.add(line).is_ok())?;
    Ok(fits
        && readings.0.iter().any(|table| {
            let is_too_wide =
                is_graph && table.widest > 3 && 2 * table.rows.len() >= table.header.nodes;
            let is_edge_list = table.are_pairs() && table.rows.len() < table.header.nodes.max(4);
            let is_borne_out = || !table.neighbours.is_empty() && table.first_label().is_ok();
            is_too_wide || !is_edge_list && is_borne_out()
        }))
}

pub(crate) fn read_metis(
    lines: &mut Lines,
    is_recognised: bool,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let (mut readings, mut line) = (Readings::default(), Line::default());
    while lines.read(&mut line)? {
        readings.add(&line).map_err(|error| error.at_line(line.number))?;
    }
    let Readings(mut tables) = readings;
    if tables.len() > 1 && tables.iter().any(|table| table.first_label().is_ok()) {
        tables.retain(|table| table.first_label().is_ok());
        if tables.len() > 1 {
            warnings.push("the flag 100 is read as giving the sizes of nodes, but DIMACS 10 marks a multigraph so".into());
        }
    }
    let Some(table) = tables.first() else {
        bail!("there is no line with the numbers of nodes and arcs")
    };
    let graph = table.graph()?;
    if is_recognised && table.are_pairs() {
        warnings.push(
            "this is read as METIS, but with two numbers in every row it may be an edge list; \
             --format metis, counted or edges settles it"
                .into(),
        );
    } else if is_recognised && table.line_count < table.header.nodes {
        warnings.push(format!(
            "this is read as METIS with {} nodes, though the last have no lines; --format metis \
             confirms this reading",
            table.header.nodes
        ));
    }
    Ok(graph)
}

/// The ways to read the lines so far. There are two under the flag 100, which announces sizes of
/// nodes in METIS, and a multigraph in the tenth DIMACS challenge.
#[derive(Default)]
struct Readings(Vec<Table>);

impl Readings {
    /// Fails if no reading is left.
    fn add(&mut self, line: &Line) -> Result<()> {
        if !line.is_significant() {
            // A blank line is a node with no neighbours.
            let is_blank = line.text.trim().is_empty();
            self.0.iter_mut().for_each(|table| table.line_count += usize::from(is_blank));
            return Ok(());
        }
        if self.0.is_empty() {
            let header = Header::parse(&line.text)?;
            let multigraph = (header.node_fields == ["size"] && !header.has_arc_weights)
                .then(|| Header { node_fields: Vec::new(), has_loops: true, ..header });
            let headers = [header].into_iter().chain(multigraph);
            self.0.extend(headers.map(|header| Table { header, ..Table::default() }));
            return Ok(());
        }
        let mut failure = None;
        self.0.retain_mut(|table| {
            table.add(line).map_err(|error| _ = failure.get_or_insert(error)).is_ok()
        });
        failure.filter(|_| self.0.is_empty()).map_or(Ok(()), Err)
    }
}

/// `NODES ARCS [FLAGS [WEIGHTS]]`. Three binary digits say whether there are sizes of nodes,
/// weights of nodes and weights of arcs.
#[derive(Default)]
struct Header {
    nodes: usize,
    arcs: u64,
    /// The names of the numbers that come before a node's neighbours.
    node_fields: Vec<String>,
    has_arc_weights: bool,
    has_loops: bool,
    is_pair: bool,
}

impl Header {
    fn parse(text: &str) -> Result<Self> {
        let words = plain_words(text);
        let (nodes, arcs, flags, weights) = match words[..] {
            [nodes, arcs] => (nodes, arcs, "0", "1"),
            [nodes, arcs, flags] => (nodes, arcs, flags, "1"),
            [nodes, arcs, flags, weights] => (nodes, arcs, flags, weights),
            _ => bail!("expected `NODES ARCS [FLAGS [WEIGHTS]]`, found {}", quoted(text)),
        };
        let nodes = Builder::numbered(1, count(nodes)?)?.so_far().node_count();
        let Ok(flags @ 0..8) = u8::from_str_radix(flags, 2) else {
            bail!("expected up to three binary digits as flags, found {}", quoted(flags))
        };
        let weights = count(weights)?.max(1);
        if weights > MAX_NODE_WEIGHTS {
            return Err(Error::limit("a node", MAX_NODE_WEIGHTS, "weights"));
        }
        let size = (flags & 4 != 0).then(|| "size".into());
        let weights = (1..=weights).filter(|_| flags & 2 != 0).map(|place| match place {
            1 => WEIGHT.into(),
            _ => format!("{WEIGHT}{place}"),
        });
        Ok(Header {
            nodes,
            arcs: announced_arcs(arcs)?,
            node_fields: size.into_iter().chain(weights).collect(),
            has_arc_weights: flags & 1 != 0,
            has_loops: false,
            is_pair: words.len() == 2,
        })
    }
}

/// The rows that are not blank. Which node each is for is known only at the end.
#[derive(Default)]
struct Table {
    header: Header,
    rows: Vec<Row>,
    neighbours: Vec<u32>,
    /// All other numbers, each followed by a blank.
    weights: String,
    /// With the blank lines.
    line_count: usize,
    widest: usize,
}

struct Row {
    line: usize,
    /// From 0, among the rows and blank lines.
    place: usize,
    neighbours: Range<usize>,
}

impl Table {
    fn add(&mut self, line: &Line) -> Result<()> {
        let Header { nodes, arcs, ref node_fields, has_arc_weights, .. } = self.header;
        if self.rows.len() == nodes {
            bail!("there are more rows than the {nodes} nodes that the header announces");
        }
        let (words, start) = (plain_words(&line.text), self.neighbours.len());
        let step = 1 + usize::from(has_arc_weights);
        if words.len().checked_sub(node_fields.len()).is_none_or(|rest| rest % step != 0) {
            bail!("a weight that the header announces is missing in {}", quoted(&line.text));
        }
        for (column, word) in words.iter().enumerate() {
            if column.checked_sub(node_fields.len()).is_some_and(|column| column % step == 0) {
                match word.parse::<usize>() {
                    Ok(node) if node <= nodes && is_natural(word) => {
                        self.neighbours.push(node as u32)
                    }
                    _ => bail!("{} is not one of the {nodes} nodes", quoted(word)),
                }
            } else if is_number(word) {
                self.weights.extend([word, " "]);
            } else {
                bail!("expected a weight, found {}", quoted(word));
            }
        }
        if self.neighbours.len() as u64 > 2 * arcs {
            bail!("there are more than the {arcs} arcs that the header announces");
        }
        if self.weights.len() > MAX_DOCUMENT_BYTES {
            return Err(Error::limit("the text of the weights", MAX_DOCUMENT_BYTES, "bytes"));
        }
        let neighbours = start..self.neighbours.len();
        self.rows.push(Row { line: line.number, place: self.line_count, neighbours });
        self.line_count += 1;
        self.widest = self.widest.max(words.len());
        Ok(())
    }

    fn are_pairs(&self) -> bool {
        self.header.is_pair && self.rows.iter().all(|row| row.neighbours.len() == 2)
    }

    /// Each row with its node, from 0. If every node has a row, blank lines mean nothing.
    fn rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        let is_full = self.rows.len() == self.header.nodes;
        (0..)
            .zip(&self.rows)
            .map(move |(index, row)| (if is_full { index } else { row.place }, row))
    }

    /// Checks the table, and returns the number of the first node. The format has 1, but files
    /// numbered from 0 are about.
    fn first_label(&self) -> Result<usize> {
        let Header { nodes, arcs, .. } = self.header;
        if !self.header.node_fields.is_empty() && self.rows.len() < nodes {
            bail!("the header announces {nodes} nodes, but there are {} rows", self.rows.len());
        }
        let first = match self.check_ends(1) {
            Ok(()) => 1,
            Err(error) => self.check_ends(0).map(|()| 0).map_err(|_| error)?,
        };
        // Some files count an arc from both ends.
        let is_loop = |node, label: u32| label as usize == node + first;
        let loops = self.rows().map(|(node, row)| {
            self.neighbours[row.neighbours.clone()].iter().filter(|&&x| is_loop(node, x)).count()
        });
        let listed = (self.neighbours.len() + loops.sum::<usize>()) as u64 / 2;
        if ![listed, 2 * listed, self.neighbours.len() as u64].contains(&arcs) {
            bail!("the header announces {arcs} arcs, but the file lists {listed}");
        }
        Ok(first)
    }

    /// Checks that each arc is listed from both its ends.
    fn check_ends(&self, first: usize) -> Result<()> {
        let nodes = self.header.nodes;
        let (mut up, mut down) = (Vec::new(), Vec::new());
        for (node, row) in self.rows() {
            for &label in &self.neighbours[row.neighbours.clone()] {
                let fault = match (label as usize).checked_sub(first).filter(|&other| other < nodes)
                {
                    _ if node >= nodes => {
                        format!("with the blank lines, this is row {} of {nodes}", node + 1)
                    }
                    None => format!("`{label}` is not one of the nodes, which are numbered from 1"),
                    Some(other) if other == node && self.header.has_loops => continue,
                    Some(other) if other == node => format!("node {label} is its own neighbour"),
                    Some(other) => {
                        let side = if node < other { &mut up } else { &mut down };
                        side.push(
                            node.min(other) as u64 * MAX_NODES as u64 + node.max(other) as u64,
                        );
                        continue;
                    }
                };
                return Err(Error::new(fault).at_line(row.line));
            }
        }
        up.sort_unstable();
        down.sort_unstable();
        let agreed = up.iter().zip(&down).take_while(|(up, down)| up == down).count();
        let [up, down] = [up, down].map(|side| side.get(agreed).copied().unwrap_or(u64::MAX));
        if up == down {
            return Ok(());
        }
        let (low, high) = (up.min(down) / MAX_NODES as u64, up.min(down) % MAX_NODES as u64);
        let (node, other) = if up < down { (low, high) } else { (high, low) };
        let line = self.rows().find(|row| row.0 as u64 == node).map_or(0, |row| row.1.line);
        let (node, other) = (node + 1, other + 1);
        bail!("line {line}: node {node} lists {other}, but node {other} does not list it in return")
    }

    fn graph(&self) -> Result<Graph> {
        let first = self.first_label()?;
        let mut builder = Builder::numbered(first, self.header.nodes as u64)?;
        let mut weights = self.weights.split(' ');
        for (node, row) in self.rows() {
            for (name, value) in self.header.node_fields.iter().zip(&mut weights) {
                builder.attributes(Scope::Node).set(node, name, value)?;
            }
            for &label in &self.neighbours[row.neighbours.clone()] {
                let arc = builder.arc(node, label as usize - first, None)?;
                if self.header.has_arc_weights
                    && let Some(weight) = weights.next()
                {
                    builder.attributes(Scope::Arc).set(arc, WEIGHT, weight)?;
                }
            }
        }
        Ok(builder.finish())
    }
}
