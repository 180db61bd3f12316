//! Placing nodes in given rows, with few crossings.

use rand::{SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg32;
use treewidth::Graph;

use crate::{
    Diagram, DrawError,
    canvas::{Anchor, Canvas, FONT_SIZE},
    geometry::{Point, point},
    paint::{NODE_HEIGHT, node_width},
    style::{BAND, MUTED},
    text::{Plain, SHORT},
};

const SWEEPS: usize = 8;

/// Places the nodes, and draws a labelled band for each row.
pub(crate) fn place(
    diagram: &Diagram,
    labels: &[&str],
    rows: Vec<Vec<usize>>,
    canvas: &mut Canvas,
) -> Result<Vec<Point>, DrawError> {
    let arrangement = Arrangement::new(diagram.simple_graph(), rows)?.untangled();
    let pitch = diagram.nodes.iter().map(node_width).fold(NODE_HEIGHT, f64::max) + 14.0;
    let longest = arrangement.rows.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let width = (longest * pitch).max((longest * 130.0).min(780.0)).max(260.0);
    // Rows with many arcs between them need more room for the arcs to be told apart.
    let mut arcs_above = vec![0.0; labels.len()];
    for arc in &diagram.arcs {
        let [a, b] = arc.ends.map(|node| arrangement.row_of[node]);
        arcs_above[a.min(b)] += 1.0;
    }
    let mut heights = Vec::new();
    let mut y = 0.0;
    for (label, arcs) in labels.iter().zip(arcs_above) {
        canvas.rectangle(point(width / 2.0, y), point(width, NODE_HEIGHT + 12.0), 10.0, BAND, None);
        canvas.text(&Plain::new(label, SHORT), point(-12.0, y), Anchor::End, FONT_SIZE, MUTED);
        heights.push(y);
        y -= 50.0 + 30.0 * f64::sqrt(arcs);
    }
    let places = arrangement.across.iter().zip(&arrangement.row_of);
    Ok(places.map(|(&across, &row)| point(across * width, heights[row])).collect())
}

struct Arrangement {
    graph: Graph,
    rows: Vec<Vec<usize>>,
    row_of: Vec<usize>,
    /// How far along its row each node is, between 0 and 1.
    across: Vec<f64>,
}

impl Arrangement {
    fn new(graph: Graph, rows: Vec<Vec<usize>>) -> Result<Self, DrawError> {
        let mut row_of = vec![None; graph.node_count()];
        for (row, nodes) in rows.iter().enumerate() {
            for &node in nodes {
                let slot = row_of.get_mut(node).ok_or(DrawError::UnknownNode(node))?;
                if slot.replace(row).is_some() {
                    return Err(DrawError::Unlayered(node));
                }
            }
        }
        let row_of =
            row_of.into_iter().enumerate().map(|(node, row)| row.ok_or(DrawError::Unlayered(node)));
        let mut this = Self {
            across: vec![0.0; graph.node_count()],
            row_of: row_of.collect::<Result<_, _>>()?,
            graph,
            rows,
        };
        this.spread_all();
        Ok(this)
    }

    fn spread(&mut self, row: usize) {
        let nodes = &self.rows[row];
        for (index, &node) in nodes.iter().enumerate() {
            self.across[node] = (index as f64 + 0.5) / nodes.len() as f64;
        }
    }

    fn spread_all(&mut self) {
        (0..self.rows.len()).for_each(|row| self.spread(row));
    }

    /// The best of several runs of barycentre sweeps; the given order if none beats it.
    fn untangled(mut self) -> Self {
        let size = 1 + self.graph.node_count() + self.graph.arc_count();
        let starts = (2_000_000 / (size * size)).clamp(1, 40);
        let mut rng = Pcg32::seed_from_u64(0);
        let mut best = (self.crossings(), self.rows.clone());
        for _ in 0..starts {
            for sweep in 0..SWEEPS {
                self.sweep(sweep % 2 == 0);
                let crossings = self.crossings();
                if crossings < best.0 {
                    best = (crossings, self.rows.clone());
                }
            }
            self.rows.iter_mut().for_each(|row| row.shuffle(&mut rng));
            self.spread_all();
        }
        self.rows = best.1;
        self.spread_all();
        self
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.graph.neighbours(node as u32).iter().map(|&next| next as usize)
    }

    /// Sorts each row by the mean place of its nodes' neighbours in the rows already swept.
    fn sweep(&mut self, upwards: bool) {
        let count = self.rows.len();
        for row in (0..count).map(|row| if upwards { row } else { count - 1 - row }) {
            let barycentre = |node: usize| {
                let swept = self.neighbours(node).filter(|&next| {
                    if upwards { self.row_of[next] < row } else { self.row_of[next] > row }
                });
                let (sum, count) =
                    swept.fold((0.0, 0), |(sum, count), next| (sum + self.across[next], count + 1));
                if count == 0 { self.across[node] } else { sum / f64::from(count) }
            };
            let mut keyed: Vec<(f64, usize)> =
                self.rows[row].iter().map(|&node| (barycentre(node), node)).collect();
            keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.rows[row] = keyed.into_iter().map(|(_, node)| node).collect();
            self.spread(row);
        }
        (0..count).for_each(|row| self.swap_neighbours(row));
    }

    fn swap_neighbours(&mut self, row: usize) {
        for index in 1..self.rows[row].len() {
            let (left, right) = (self.rows[row][index - 1], self.rows[row][index]);
            if self.crossings_between(right, left) < self.crossings_between(left, right) {
                self.rows[row].swap(index - 1, index);
                self.across.swap(left, right);
            }
        }
    }

    /// The crossings among the arcs of two nodes of a row, if they stand in this order.
    fn crossings_between(&self, left: usize, right: usize) -> usize {
        let leaving = self.neighbours(left).filter(|&a| self.row_of[a] != self.row_of[left]);
        let crosses = |a: usize, b: usize| {
            self.row_of[a] == self.row_of[b] && self.across[a] > self.across[b]
        };
        leaving.map(|a| self.neighbours(right).filter(|&b| crosses(a, b)).count()).sum()
    }

    /// Twice the crossings among arcs that join the same two rows.
    fn crossings(&self) -> usize {
        let pairs = self.rows.iter().flat_map(|row| {
            (0..row.len())
                .flat_map(move |right| row[..right].iter().map(move |&left| (left, row[right])))
        });
        pairs.map(|(left, right)| self.crossings_between(left, right)).sum()
    }
}
