//! The edge lists of KONECT, whose first comments say how to read them: `% bip unweighted`, then
//! perhaps `% ARCS NODES NODES`. A row has two nodes, and perhaps a weight and a time.

use crate::error::{Result, bail, quoted};
use crate::fields::{is_natural, plain_words};
use crate::graph::builder::{Builder, WEIGHT};
use crate::graph::{Graph, Scope};
use crate::limits::MAX_NODES;
use crate::table::{Row, Table};

/// How the second word ends, as in `multiposweighted`.
const WEIGHTINGS: [&str; 5] = ["weighted", "signed", "positive", "dynamic", "rating"];

fn comment_words(line: &str) -> Vec<&str> {
    line.trim().strip_prefix('%').map(plain_words).unwrap_or_default()
}

pub(crate) fn is_konect(first_line: &str) -> bool {
    match comment_words(first_line)[..] {
        ["bip"] => true,
        ["sym" | "asym" | "bip", weighting, ..] => {
            WEIGHTINGS.iter().any(|end| weighting.ends_with(end))
        }
        _ => false,
    }
}

/// Returns `None` for any other table.
pub(super) fn read(table: &Table, warnings: &mut Vec<String>) -> Result<Option<Graph>> {
    let comments: Vec<_> = table.all_rows().take(2).collect();
    let Some(banner) = comments.first().filter(|row| is_konect(row.text())) else {
        return Ok(None);
    };
    let banner = comment_words(banner.text());
    if banner.get(1) == Some(&"dynamic") {
        bail!(
            "this KONECT network is `dynamic`: its rows add and remove arcs, and are not one graph"
        );
    }
    // The two sides of a bipartite network are each numbered from 1.
    let sides = if banner[0] == "bip" { ["L", "R"] } else { ["", ""] };
    let (mut builder, mut listed) = (Builder::typed(), 0);
    for row in table.rows() {
        add(&mut builder, &row, sides, banner[0] == "asym").map_err(|x| x.at_line(row.line()))?;
        listed += 1;
    }
    let counts = comments.get(1).map(|row| comment_words(row.text())).unwrap_or_default();
    let counts: Option<Vec<usize>> = counts.iter().map(|word| word.parse().ok()).collect();
    if let Some([arcs, nodes @ ..]) = counts.as_deref() {
        if *arcs != listed {
            warnings.push(format!(
                "the second line announces {arcs} arcs, but the file lists {listed}"
            ));
        }
        // Where the numbers have gaps, a count is of the nodes that occur.
        let count: usize = nodes.iter().take(1 + sides[0].len()).map(|&x| x.min(MAX_NODES)).sum();
        if builder.so_far().node_count() < count {
            warnings.push(format!(
                "the second line announces {count} nodes, but only the {} that have arcs are read",
                builder.so_far().node_count()
            ));
        }
    }
    Ok(Some(builder.finish()))
}

fn add(builder: &mut Builder, row: &Row, sides: [&str; 2], is_directed: bool) -> Result<()> {
    if row.len() > 4 || !is_natural(row.cell(0)) || !is_natural(row.cell(1)) {
        bail!("expected KONECT's `NODE NODE [WEIGHT [TIME]]`, found {}", quoted(row.text()));
    }
    let [u, v] = [0, 1].map(|end| builder.node(&[sides[end], row.cell(end)].concat()));
    let arc = builder.stated_arc([u?, v?], None, is_directed)?;
    let mut values = [WEIGHT, "time"].into_iter().zip(row.cells().skip(2));
    values.try_for_each(|(name, value)| builder.attributes(Scope::Arc).set(arc, name, value))
}
