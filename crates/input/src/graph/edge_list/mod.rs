//! Edge lists: tables with an arc in each row.

mod columns;
mod counts;
mod dictionary;
mod evidence;
mod konect;
mod lookalikes;
mod row;

use super::Graph;
use super::ignored::colours_may_be_weights;
use crate::Format;
use crate::error::{Result, bail, quoted};
use crate::table::Table;
pub use columns::named_ends;
use columns::{Chosen, Columns};
use counts::{Counts, Opening};
pub(crate) use konect::is_konect;
use row::Rows;

/// A list whose `format` or ends the user has named is taken at its word. Any other has to look
/// the part.
pub(crate) fn read_edge_list(
    text: String,
    format: Option<Format>,
    chosen: Chosen,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let table = Table::new(text, |row, standing| columns::is_header(row, standing, chosen))?;
    let (is_recognised, has_header) =
        (format.is_none() && chosen.is_none(), table.headings().is_some());
    if chosen.is_none()
        && !has_header
        && let Some(graph) = konect::read(&table, warnings)?
    {
        return Ok(graph);
    }
    let lookalike = if is_recognised && !has_header { lookalikes::check(&table)? } else { None };
    if is_recognised {
        lookalikes::check_matrix(&table)?;
    }
    let columns = Columns::of(&table, chosen)?;
    let counts = if columns.are_ends_named { None } else { find_counts(&table, format, warnings)? };
    let mut rows = Rows::new(&table, &columns);
    for row in table.rows().skip(counts.map_or(0, |counts| counts.rows)) {
        let line = row.line();
        rows.add(row).map_err(|error| error.at_line(line))?;
    }
    let Rows { mut builder, odd_nodes, half_arc, has_redundant_row, has_dictionary_colour, .. } =
        rows;
    if !has_dictionary_colour {
        // Headings above the counts are theirs.
        let headings = table.headings().filter(|_| counts.is_none()).unwrap_or_default();
        builder.name_colours(columns.colour.and_then(|column| Some(&**headings.get(column)?)))?;
    }
    warnings.extend_from_slice(table.doubts());
    let mut graph = if let Some(Counts { nodes, arcs, .. }) = counts {
        // Where every node is named, the labels need not be numbers.
        let is_complete = builder.so_far().node_count() as u64 == nodes;
        let builder = if is_complete { builder } else { builder.into_numbered(Some(nodes))? };
        builder.finish_announced(arcs, "the header")?
    } else {
        let graph = builder.finish();
        let is_bare = !has_header && chosen.is_none();
        // An adjacency list ends with a node on its own, and its third column holds nodes.
        if is_bare && has_redundant_row && evidence::colours_are_nodes(&graph) {
            bail!(
                "{}; if the third column holds colours, add the header `source target colour`",
                evidence::ADJACENCY_LIST
            );
        }
        evidence::check_one_spelling(&graph)?;
        if is_recognised && !has_header {
            evidence::check_notation(&graph)?;
        }
        if chosen.is_none() {
            warnings.extend(header_doubt(&table, &columns, &graph));
        }
        if format.is_none() {
            warnings.extend(half_arc);
            warnings.extend(evidence::doubt(
                &graph,
                has_header,
                chosen.is_some(),
                lookalike,
                &odd_nodes,
            ));
        }
        if graph.arcs().is_empty() && (has_header || graph.node_count() == 0) {
            warnings.push("no row has two nodes, so the graph has no arcs".into());
        }
        graph
    };
    graph.ignored.colours_may_be_weights =
        !columns.names_colour && colours_may_be_weights(&graph, format.is_none());
    Ok(graph)
}

/// Why a header may be an arc, or the ends other columns.
fn header_doubt(table: &Table, columns: &Columns, graph: &Graph) -> Option<String> {
    let headings = table.headings()?;
    let ends = columns.ends.map(|end| headings.get(end).map_or("", String::as_str));
    let doubt = if ends.iter().any(|end| graph.node_labelled(end).is_some()) {
        "but its words are also nodes; if it is an arc, put a header such as `from,to` above it"
    } else if !columns.are_ends_named {
        "but these headings are not known ones"
    } else {
        return None;
    };
    let ([u, v], [first, second]) = (ends.map(quoted), columns.ends.map(|end| end + 1));
    Some(format!(
        "line {} is read as a header, with the ends under {u} and {v}, {doubt}; --ends \
         {first},{second} confirms this reading",
        table.header_line()
    ))
}

/// The counts at the top of the list, if they are asked for or evident.
fn find_counts(
    table: &Table,
    format: Option<Format>,
    warnings: &mut Vec<String>,
) -> Result<Option<Counts>> {
    if format != Some(Format::Counted) {
        match (counts::opening(table), format) {
            (Opening::Counts(_), None) => {}
            (Opening::LikelyCounts(warning), None) => warnings.push(warning),
            (Opening::Counts(warning), Some(_)) | (Opening::Doubtful(warning), None) => {
                warnings.push(warning);
                return Ok(None);
            }
            _ => return Ok(None),
        }
    }
    match Counts::of(table) {
        None => bail!("expected the numbers of nodes and arcs on the first line"),
        counts => Ok(counts),
    }
}
