//! The formulas whose solutions are the admissible colourings.

use std::fmt::Write;
use std::sync::LazyLock;

use itertools::Itertools;
use mso::{Binder, Kind, Problem, Sort, Table};

/// The vertices of a tetrahedron's edges, in the order in which their colours are listed.
const EDGES: [&str; 6] = ["01", "02", "12", "23", "13", "03"];
/// The edges of the triangle opposite each vertex.
pub(super) const TRIANGLES: [[usize; 3]; 4] = [[2, 3, 4], [1, 3, 5], [0, 4, 5], [0, 1, 2]];

/// The colours summed over: all of 0 to r − 2, or the even ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Palette {
    pub(super) r: u32,
    /// The colour of label 1.
    pub(super) spacing: u32,
}

impl Palette {
    fn size(self) -> u32 {
        (self.r - 2) / self.spacing + 1
    }

    pub(super) fn colours<const N: usize>(self, labels: &[u32]) -> [u32; N] {
        std::array::from_fn(|position| labels[position] * self.spacing)
    }

    fn admits(self, [a, b, c]: [u32; 3]) -> bool {
        let half = (a + b + c) / 2;
        (a + b + c) % 2 == 0 && a.max(b).max(c) <= half && half <= self.r - 2
    }
}

pub(super) fn with_labellings(palette: Palette) -> Problem {
    static SKETCH: LazyLock<Problem> = LazyLock::new(|| {
        include_str!("colourings.mso").parse().expect("the snapshot tests parse it")
    });
    let sizes = |arity| vec![palette.size(); arity];
    SKETCH
        .clone()
        .with_free(Binder::new("colour", Sort::Face(1), Kind::Labelling(palette.size())))
        .with_table(Table::from_fn("admissible", sizes(3), move |labels| {
            palette.admits(palette.colours(labels))
        }))
        .with_table(Table::full("edge_weight", sizes(1)))
        .with_table(Table::full("triangle_weight", sizes(3)))
        .with_table(Table::full("tetrahedron_weight", sizes(6)))
}

/// What the members of a set in the paper's formula are.
#[derive(Clone, Copy, Debug)]
pub(super) enum Members {
    Vertices,
    Edges(u32),
    Tetrahedra([u32; 6]),
}

fn edge_set(colour: u32) -> String {
    format!("E_{colour}")
}

fn tetrahedron_set(colours: &[u32; 6]) -> String {
    format!("S_{}", colours.iter().format(""))
}

/// The admissible colourings of a tetrahedron.
fn tetrahedra(palette: Palette) -> Vec<[u32; 6]> {
    let all = itertools::repeat_n(0..palette.size(), 6).multi_cartesian_product();
    let is_admissible = |colours: &[u32; 6]| {
        TRIANGLES.iter().all(|sides| palette.admits(sides.map(|side| colours[side])))
    };
    all.map(|labels| palette.colours(&labels)).filter(is_admissible).collect()
}

/// The paper's formula.
pub(super) fn with_sets(palette: Palette) -> Problem {
    let (colours, tetrahedra) = (0..palette.size(), tetrahedra(palette));
    let (edge_sets, tetrahedron_sets) = (
        colours.clone().map(edge_set).join(", "),
        tetrahedra.iter().map(tetrahedron_set).join(", "),
    );
    let mut text = format!(
        "free V: set vertex, {edge_sets}: set edge, {tetrahedron_sets}: set tetrahedron;
         (forall v: vertex. v in V) and partition({edge_sets}) and partition({tetrahedron_sets})"
    );
    for (position, vertices) in EDGES.iter().enumerate() {
        let mut agreements = colours.clone().map(|colour| {
            let sets = tetrahedra.iter().filter(|colours| colours[position] == colour);
            format!(
                "({} -> e in {})",
                sets.map(|colours| format!("t in {}", tetrahedron_set(colours))).join(" or "),
                edge_set(colour)
            )
        });
        write!(
            text,
            " and (forall t: tetrahedron, e: edge. e <={{{vertices}}} t -> {})",
            agreements.join(" and ")
        )
        .expect("a string takes anything");
    }
    text.parse().expect("the snapshot tests parse it")
}

/// The meaning of each set of the paper's formula.
pub(super) fn meanings(palette: Palette) -> rustc_hash::FxHashMap<String, Members> {
    let edges = (0..palette.size()).map(|colour| (edge_set(colour), Members::Edges(colour)));
    let tetrahedra = tetrahedra(palette)
        .into_iter()
        .map(|colours| (tetrahedron_set(&colours), Members::Tetrahedra(colours)));
    edges.chain(tetrahedra).chain([("V".into(), Members::Vertices)]).collect()
}
