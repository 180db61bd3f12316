//! A table with a row for each node, which gives a graph its nodes' attributes.

use super::builder::Builder;
use super::{Graph, Scope};
use crate::error::{Result, bail, quoted};
use crate::fields::is_failed_cell;
use crate::table::{Row, Standing, Table, is_key_heading};

/// How many columns are tried as the one that names the nodes.
const MAX_KEY_COLUMNS: usize = 20;

/// Its errors and warnings start with the name of its file.
#[derive(Debug)]
pub(crate) struct NodeTable {
    name: String,
    table: Table,
}

impl NodeTable {
    pub(crate) fn new(name: &str, text: String) -> Result<Self> {
        let table = Table::new(text, |row, standing| {
            standing >= Standing::First || row.len() > 1 && row.cells().any(is_key_heading)
        });
        let table = table.map_err(|error| error.prefixed(format_args!("{name}: ")))?;
        if table.headings().is_none() || table.rows().next().is_none() {
            bail!("{name}: expected a header such as `id,weight`, and a row for each node");
        }
        Ok(NodeTable { name: name.into(), table })
    }

    /// Adds the columns as attributes, and the nodes that have no arcs.
    pub(crate) fn add_to(&self, graph: Graph, warnings: &mut Vec<String>) -> Result<Graph> {
        let (name, mut doubts) = (&self.name, Vec::new());
        let graph = joined(graph, &self.table, &mut doubts);
        warnings.extend(doubts.iter().map(|doubt| format!("{name}: {doubt}")));
        graph.map_err(|error| error.prefixed(format_args!("{name}: ")))
    }
}

fn joined(graph: Graph, table: &Table, warnings: &mut Vec<String>) -> Result<Graph> {
    let key = key_column(&graph, table)?;
    let (mut builder, mut has_row) = (Builder::resuming(graph), Vec::new());
    // A column with no values is still an attribute: a set with no members.
    let headings = table.headings().unwrap_or_default().iter().enumerate();
    for (_, heading) in headings.filter(|&(column, heading)| column != key && !heading.is_empty()) {
        builder.attributes(Scope::Node).setting(heading, "")?;
    }
    let known = builder.so_far().node_count();
    for row in table.rows() {
        let node =
            add(&mut builder, table, &row, key).map_err(|error| error.at_line(row.line()))?;
        has_row.resize(builder.so_far().node_count(), false);
        has_row[node] = true;
    }
    let graph = builder.finish_nodes();
    warnings.extend_from_slice(table.doubts());
    if let Some(node) = has_row.iter().position(|has_row| !has_row) {
        let count = has_row.iter().filter(|&has_row| !has_row).count();
        warnings.push(format!(
            "it has no row for {count} of the nodes, such as {}",
            quoted(&graph.label(node))
        ));
    }
    if let added @ 1.. = graph.node_count() - known {
        warnings.push(format!(
            "{added} of its rows, such as {}, name no node of the graph, and are added as nodes with no arcs",
            quoted(&graph.label(known))
        ));
    }
    Ok(graph)
}

fn add(builder: &mut Builder, table: &Table, row: &Row, key: usize) -> Result<usize> {
    let headings = table.headings().unwrap_or_default();
    row.check_quotes()?;
    if row.len() > headings.len() {
        bail!("expected at most {} cells, found {}", headings.len(), quoted(row.text()));
    }
    if row.cell(key).is_empty() || is_failed_cell(row.cell(key)) {
        bail!("the node is missing in {}", quoted(row.text()));
    }
    let node = builder.node(row.cell(key))?;
    for (column, heading) in headings.iter().enumerate().take(row.len()) {
        if column != key && !heading.is_empty() {
            let value = table.value(column, row.cell(column));
            builder.attributes(Scope::Node).set(node, heading, &value)?;
        }
    }
    Ok(node)
}

/// Of the columns that could name the nodes, the one that names the most.
fn key_column(graph: &Graph, table: &Table) -> Result<usize> {
    let headings = table.headings().unwrap_or_default();
    let node = |row: &Row, column| graph.node_labelled(row.cell(column));
    let best_of = |mut columns: Vec<usize>| {
        columns.truncate(MAX_KEY_COLUMNS);
        let mut named = vec![rustc_hash::FxHashSet::default(); columns.len()];
        for row in table.rows() {
            named.iter_mut().zip(&columns).for_each(|(nodes, &x)| nodes.extend(node(&row, x)));
        }
        let most = named.iter().map(|nodes| nodes.len()).max().filter(|&most| most > 0);
        let counted = columns.into_iter().zip(named);
        counted.filter(|each| Some(each.1.len()) == most).map(|each| each.0).collect::<Vec<_>>()
    };
    let mut best = best_of((0..headings.len()).filter(|&x| is_key_heading(&headings[x])).collect());
    if best.is_empty() {
        // An index with no heading may be the nodes, or may only number the rows.
        let first = headings.iter().take_while(|heading| heading.is_empty()).count();
        best = best_of((0..headings.len().min(first + 1)).collect());
    }
    let Some(&key) = best.first() else {
        if graph.node_count() == 0 {
            return Ok(headings.iter().position(|heading| is_key_heading(heading)).unwrap_or(0));
        }
        bail!(
            "neither the first column nor one headed `id`, `node` or `name` has any node of the graph"
        );
    };
    if graph.node_labelled(&headings[key]).is_some() && !is_key_heading(&headings[key]) {
        bail!("line {}: expected a header such as `id,weight`, found a node", table.header_line());
    }
    let differs = |&&other: &&usize| table.rows().any(|row| node(&row, other) != node(&row, key));
    match best.iter().find(differs) {
        Some(&other) if !headings[key].eq_ignore_ascii_case("id") => bail!(
            "columns {} and {} could both name the nodes; put the right one first, headed `id`",
            key + 1,
            other + 1
        ),
        _ => Ok(key),
    }
}
