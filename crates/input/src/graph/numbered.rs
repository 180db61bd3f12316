//! PACE and DIMACS files: a `p` line, then arcs between nodes numbered from 1.

use super::Graph;
use super::builder::Builder;
use crate::error::{Error, Result, bail, quoted};
use crate::fields;
use crate::limits::MAX_ARCS;
use crate::text::{Line, Lines};

pub(crate) fn is_c_comment(text: &str) -> bool {
    text.split_whitespace().next() == Some("c")
}

pub(crate) fn read_numbered(lines: &mut Lines) -> Result<Graph> {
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
    let (mut builder, announced) =
        header(&line.text).map_err(|error| error.at_line(line.number))?;
    while next(&mut line)? {
        add_arc(&mut builder, &line.text).map_err(|error| error.at_line(line.number))?;
    }
    let listed = builder.so_far().arcs().len();
    let graph = builder.finish()?;
    // Files that list both directions count either lines or arcs.
    if announced != listed && announced != graph.arcs().len() {
        bail!("the `p` line announces {announced} arcs, but the file lists {listed}");
    }
    Ok(graph)
}

fn header(text: &str) -> Result<(Builder, usize)> {
    let words = fields::words(text);
    let counts = match &words[..] {
        [p, _, nodes, arcs, ..] if p == "p" => [nodes, arcs],
        [s, td, ..] if s == "s" && td == "td" => bail!("this is a tree decomposition, not a graph"),
        _ => bail!("expected a line such as `p tw NODES ARCS`, found {}", quoted(text)),
    };
    let [nodes, arcs] = counts.map(|word| match word.parse::<u64>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            Err(Error::limit(quoted(word), 64, "bits"))
        }
        Err(_) => bail!("expected a count, found {}", quoted(word)),
        Ok(count) => Ok(count),
    });
    let (builder, arcs) = (Builder::numbered(1, nodes?)?, arcs?);
    if arcs > MAX_ARCS as u64 {
        return Err(Error::limit(format_args!("a graph of {arcs} arcs"), MAX_ARCS, "arcs"));
    }
    Ok((builder, arcs as usize))
}

fn add_arc(builder: &mut Builder, text: &str) -> Result<()> {
    let words = fields::words(text);
    let (u, v, colour) = match &words[..] {
        // DIMACS may give weights to nodes and arcs, which formulas do not see.
        [tag, ..] if tag == "n" => return Ok(()),
        [tag, u, v] | [tag, u, v, _] if tag == "e" || tag == "a" => (u, v, None),
        [tag, ..] if tag == "p" => bail!("a second `p` line; a file holds one graph"),
        [u, v] => (u, v, None),
        [u, v, colour] => (u, v, Some(&**colour)),
        _ => bail!("expected two nodes and perhaps a colour, found {}", quoted(text)),
    };
    let (u, v) = (builder.node(u)?, builder.node(v)?);
    builder.arc(u, v, colour)
}
