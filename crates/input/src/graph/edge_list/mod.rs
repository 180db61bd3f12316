//! Edge lists: two labels and perhaps a colour on each line.

mod counts;
mod evidence;
mod header;
mod row;

use super::Graph;
use super::ignored::colours_may_be_weights;
use crate::Format;
use crate::error::{Result, bail};
use crate::text::{Line, Lines};
use counts::{Counts, Opening};
pub(crate) use header::is_edge_list_header;
use row::Rows;

/// A list whose `format` the user has named is taken at its word. Any other has to look the part.
pub(crate) fn read_edge_list(
    lines: &mut Lines,
    format: Option<Format>,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let is_recognised = format.is_none();
    let header = header::take_header(lines)?;
    let names_ends = header.as_ref().is_some_and(|header| header.names_ends);
    let counts = if names_ends { None } else { take_counts(lines, format, warnings)? };
    // Other headings above the counts are theirs.
    let header = header.filter(|_| counts.is_none());
    let (mut rows, mut line) = (Rows::under(header.as_ref()), Line::default());
    while lines.read_significant(&mut line)? {
        rows.add(&line.text).map_err(|error| error.at_line(line.number))?;
    }
    if !rows.has_dictionary_colour {
        let heading = header.as_ref().and_then(|header| Some(&*header.headings[header.colour?]));
        rows.builder.name_colours(heading)?;
    }
    let (total, has_redundant_row) = (rows.total, rows.has_redundant_row);
    let mut graph = match counts {
        None => rows.builder.finish(),
        Some(Counts { nodes, arcs, .. }) => {
            // Where every node is named, the labels need not be numbers.
            let is_complete = rows.builder.so_far().node_count() as u64 == nodes;
            let builder =
                if is_complete { rows.builder } else { rows.builder.into_numbered(Some(nodes))? };
            builder.finish_announced(arcs, "the header")?
        }
    };
    if counts.is_none() {
        // An adjacency list ends with a node on its own, and its third column holds nodes.
        if header.is_none() && has_redundant_row && evidence::colours_are_nodes(&graph) {
            bail!(
                "{}; if the third column holds colours, add the header `source target colour`",
                evidence::ADJACENCY_LIST
            );
        }
        evidence::check_one_spelling(&graph)?;
        if is_recognised && header.is_none() {
            evidence::check_notation(&graph)?;
        }
        if is_recognised {
            warnings.extend(evidence::doubt(&graph, header.is_some()));
        }
    }
    graph.ignored.colours_may_be_weights = !header.is_some_and(|header| header.names_colour)
        && colours_may_be_weights(&graph, is_recognised);
    if let Some(node) = total.filter(|_| is_recognised) {
        warnings.push(format!(
            "{node} is read as a node with no arcs, but its row may be a total; \
             --format edges confirms this reading"
        ));
    }
    Ok(graph)
}

/// Takes the counts off the top of the list, if they are asked for or evident.
fn take_counts(
    lines: &mut Lines,
    format: Option<Format>,
    warnings: &mut Vec<String>,
) -> Result<Option<Counts>> {
    if format != Some(Format::Counted) {
        match (counts::opening(lines)?, format) {
            (Opening::Counts(_), None) => {}
            (Opening::LikelyCounts(warning), None) => warnings.push(warning),
            (Opening::Counts(warning), Some(_)) | (Opening::Doubtful(warning), None) => {
                warnings.push(warning);
                return Ok(None);
            }
            _ => return Ok(None),
        }
    }
    match Counts::take(lines)? {
        Some((counts, _)) => Ok(Some(counts)),
        None => bail!("expected the numbers of nodes and arcs on the first line"),
    }
}
