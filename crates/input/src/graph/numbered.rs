//! PACE and DIMACS files: a `p` line, then arcs between nodes numbered from 1.

use super::builder::{Builder, WEIGHT, announced_arcs, count};
use super::ignored::colours_may_be_weights;
use super::{Graph, Scope};
use crate::Format;
use crate::error::{Result, bail, quoted};
use crate::fields::{self, Field, is_natural, is_number};
use crate::text::{Line, Lines};

/// The problems, as named after `p`, whose instances are graphs.
const GRAPHS: &[&str] = &[
    "tw", "td", "tdp", "tww", "vc", "ds", "cep", "fvs", "gr", "graph", "edge", "edges", "col",
    "clq", "sp", "max", "min", "asn", "mat",
];

/// Those whose `n` lines give no weights, but supplies or sides.
const FLOWS: &[&str] = &["max", "min", "asn"];

/// Those whose instances are something else, though their lines may look like arcs.
const OTHERS: [(&[&str], &str); 3] = [
    (
        &["cnf", "wcnf", "gcnf", "qcnf", "xnf", "knf", "dnf", "sat"],
        "a Boolean formula, not a graph",
    ),
    (&["hs", "htd", "hg", "hgr", "sc"], "a hypergraph, not a graph"),
    (&["ocr"], "a drawing in two layers, which is not read"),
];

/// DIMACS lines for a node's coordinates, their dimension and a generator's parameters.
const REMARKS: [&str; 3] = ["v", "d", "x"];

pub(crate) fn is_c_comment(text: &str) -> bool {
    text.split_whitespace().next() == Some("c")
}

fn is_among(kind: &str, kinds: &[&str]) -> bool {
    kinds.iter().any(|known| known.eq_ignore_ascii_case(kind))
}

/// The format, if these are the words of a `p` line or the like. The reader says what is wrong
/// with one that is not for a graph.
pub(crate) fn numbered_format(words: &[Field]) -> Option<Format> {
    match words {
        [p, kind, nodes, rest @ ..]
            if p == "p" && is_natural(nodes) && (!rest.is_empty() || is_among(kind, GRAPHS)) =>
        {
            let is_dimacs = is_among(kind, &["edge", "edges", "col", "sp"]);
            Some(if is_dimacs { Format::Dimacs } else { Format::Pace })
        }
        [s, td, _, _, _] if s == "s" && td == "td" => Some(Format::Pace),
        _ => None,
    }
}

/// Whether the lines are all DIMACS, though none is a `p` line.
pub(crate) fn is_headless_dimacs(lines: &[Line]) -> bool {
    let mut has_arcs = false;
    let fits = lines.iter().all(|line| match &fields::words(&line.text)[..] {
        [tag, u, v, rest @ ..]
            if tag == "e" && rest.len() <= 1 || tag == "a" && rest.len() == 1 =>
        {
            has_arcs = true;
            is_natural(u) && is_natural(v)
        }
        [tag, node, _] if tag == "n" => is_natural(node),
        _ => is_c_comment(&line.text),
    });
    fits && has_arcs
}

pub(crate) fn read_numbered(
    lines: &mut Lines,
    is_recognised: bool,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let mut line = Line::default();
    let mut next = |line: &mut Line| -> Result<bool> {
        while lines.read_significant(line)? {
            if !line.text.trim_start().starts_with('c') {
                return Ok(true);
            }
        }
        Ok(false)
    };
    if !next(&mut line)? {
        bail!("there is no line such as `p tw NODES ARCS`");
    }
    let first = line.clone();
    let is_headless =
        fields::words(&first.text).first().is_some_and(|tag| is_among(tag, &["e", "a", "n"]));
    let Header { mut builder, arcs, unknown_kind } = if is_headless {
        let mut builder = Builder::exact();
        add_line(&mut builder, &first.text).map(|()| Header {
            builder,
            arcs: None,
            unknown_kind: None,
        })
    } else {
        header(&first.text)
    }
    .map_err(|error| error.at_line(first.number))?;
    while next(&mut line)? {
        add_line(&mut builder, &line.text).map_err(|error| error.at_line(line.number))?;
    }
    if is_headless {
        builder = builder.into_numbered(None)?;
        warnings.push(format!(
            "these are read as DIMACS arcs on {} nodes, but no `p` line says how many there are; \
             --format edges would read each line's letter as a node",
            builder.so_far().node_count()
        ));
    }
    // The clique and colouring format gives weight 1 to a node without an `n` line.
    let is_flow = fields::words(&first.text).get(1).is_some_and(|kind| is_among(kind, FLOWS));
    if !is_flow && builder.attributes(Scope::Node).find(WEIGHT).is_some() {
        builder.attributes(Scope::Node).set_default(WEIGHT, "1")?;
    }
    builder.name_colours(None)?;
    let mut graph = builder.finish_announced(arcs, "the `p` line")?;
    if let Some(kind) = unknown_kind.filter(|_| is_recognised) {
        let doubt =
            format!("line {}: the problem {kind} is not known to be about graphs", first.number);
        if graph.colour_names().any(is_number) {
            bail!(
                "{doubt}, and its lines may be sets; if they are coloured arcs, use --format pace"
            );
        }
        warnings.push(format!("{doubt}, but is read as one; --format pace confirms this reading"));
    }
    graph.ignored.colours_may_be_weights = colours_may_be_weights(&graph, is_recognised);
    Ok(graph)
}

struct Header {
    builder: Builder,
    arcs: Option<u64>,
    /// The word after `p`, quoted, unless it is known.
    unknown_kind: Option<String>,
}

fn header(text: &str) -> Result<Header> {
    let words = fields::words(text);
    let (kind, [nodes, arcs]) = match &words[..] {
        [p, kind, nodes, arcs, ..] if p == "p" => (kind, [nodes, arcs]),
        [s, td, ..] if s == "s" && td == "td" => bail!("this is a tree decomposition, not a graph"),
        _ => bail!("expected a line such as `p tw NODES ARCS`, found {}", quoted(text)),
    };
    if let Some((_, what)) = OTHERS.iter().find(|(kinds, _)| is_among(kind, kinds)) {
        bail!("`p {kind}` announces {what}");
    }
    let (builder, arcs) = (Builder::numbered(1, count(nodes)?)?, announced_arcs(arcs)?);
    let unknown_kind = (!is_among(kind, GRAPHS)).then(|| quoted(kind));
    Ok(Header { builder, arcs: Some(arcs), unknown_kind })
}

fn add_line(builder: &mut Builder, text: &str) -> Result<()> {
    let words = fields::words(text);
    let (u, v, colour, weight) = match &words[..] {
        [tag, node, values @ ..] if tag == "n" => return describe_node(builder, node, values),
        [tag, ..] if tag == "n" || REMARKS.contains(&&**tag) => return Ok(()),
        [tag, u, v, weight @ ..] if (tag == "e" || tag == "a") && weight.len() <= 1 => {
            if tag == "a" {
                builder.note_direction();
            }
            (u, v, None, weight.first())
        }
        [tag, ..] if tag == "p" => bail!("a second `p` line; a file holds one graph"),
        [u, v] => (u, v, None, None),
        [u, v, colour] => (u, v, Some(&**colour), None),
        _ => bail!("expected two nodes and perhaps a colour, found {}", quoted(text)),
    };
    let (u, v) = (builder.node(u)?, builder.node(v)?);
    let arc = builder.arc(u, v, colour)?;
    weight.map_or(Ok(()), |weight| builder.attributes(Scope::Arc).set(arc, WEIGHT, weight))
}

/// An `n` line gives a weight, or marks the source `s` or the sink `t` of a flow.
fn describe_node(builder: &mut Builder, node: &str, values: &[Field]) -> Result<()> {
    // Without a `p` line, this may be all that shows a node.
    let Some(Ok(node)) = is_natural(node).then(|| builder.node(node)) else {
        // The graph is sound, but no default can stand in for the weight that went astray.
        return builder.attributes(Scope::Node).set_default(WEIGHT, "");
    };
    let attributes = builder.attributes(Scope::Node);
    match values {
        [] => Ok(()),
        [end] if end == "s" || end == "t" => {
            attributes.set_default(end, "0")?;
            attributes.set(node, end, "1")
        }
        _ => attributes.set(node, WEIGHT, &values.join(" ")),
    }
}
