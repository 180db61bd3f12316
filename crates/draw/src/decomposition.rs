//! Tree decompositions, as trees of boxes.

use treewidth::{Graph, TreeDecomposition};

use crate::{
    Diagram, DrawError,
    canvas::{Anchor, Canvas, FONT_SIZE},
    error::check_size,
    geometry::{Point, point},
    legend::{Sample, draw_legend},
    stress::distances_from,
    style::{INK, MUTED, Stroke, node_style},
    text::{Plain, SHORT},
};

const MAX_LABELS: usize = 20_000;
const LINE_HEIGHT: f64 = 18.0;
const PADDING: Point = point(14.0, 12.0);
const GAP: Point = point(14.0, 28.0);

/// Draws a tree decomposition hanging from its centre, with the largest bags highlighted.
/// Node `i` is shown as the first 24 characters of `labels[i]`. Takes time quadratic
/// in the number of bags.
///
/// # Errors
/// With more than [`Diagram::MAX_NODES`] bags, or 20,000 labels in all the bags together.
/// Also unless the bags form a tree in which each labelled node, and no other, occupies a
/// subtree.
pub fn decomposition_svg(
    title: &str,
    decomposition: &TreeDecomposition,
    labels: &[impl AsRef<str>],
) -> Result<String, DrawError> {
    check_size("bags", decomposition.bag_count(), Diagram::MAX_NODES)?;
    let entries: usize = decomposition.bags().map(<[u32]>::len).sum();
    check_size("labels in bags", entries.max(labels.len()), MAX_LABELS)?;
    decomposition
        .validate(&Graph::from_arcs(labels.len(), []))
        .map_err(DrawError::Decomposition)?;

    let bags: Vec<Bag> = decomposition.bags().map(|nodes| Bag::new(nodes, labels)).collect();
    let tree = Graph::from_arcs(bags.len(), decomposition.tree_arcs().iter().copied());
    let centres = place(&tree, &bags.iter().map(Bag::size).collect::<Vec<_>>());
    let mut canvas = Canvas::default();
    for (a, b) in tree.arcs() {
        let mut ends = [a as usize, b as usize];
        ends.sort_by(|&a, &b| centres[a].y.total_cmp(&centres[b].y));
        let [upper, lower] = ends;
        let from = centres[upper] + point(0.0, bags[upper].size().y / 2.0);
        let to = centres[lower] - point(0.0, bags[lower].size().y / 2.0);
        let middle = (from.y + to.y) / 2.0;
        let data = format!("M{from}C{} {} {to}", point(from.x, middle), point(to.x, middle));
        canvas.path(&data, [from, to], Stroke::solid(MUTED, 1.5));
    }
    let width = decomposition.width();
    for (bag, centre) in bags.iter().zip(centres) {
        bag.draw(&mut canvas, centre, bag.labels.len() > width);
    }
    let note = format!("largest bags (width {width})");
    let sample = Sample::Node { class: None, marked: true };
    draw_legend(&mut canvas, (entries > 0).then_some((sample, note.as_str())));
    Ok(canvas.finish(title))
}

/// A bag's labels in a table.
struct Bag {
    labels: Vec<Plain>,
    columns: usize,
    cell: Point,
}

impl Bag {
    fn new(nodes: &[u32], labels: &[impl AsRef<str>]) -> Self {
        let labels: Vec<Plain> =
            nodes.iter().map(|&node| Plain::new(labels[node as usize].as_ref(), SHORT)).collect();
        let cell = point(
            labels.iter().map(|label| label.width(FONT_SIZE)).fold(6.0, f64::max) + 8.0,
            LINE_HEIGHT,
        );
        let count = labels.len().max(1);
        let room = (2.0 * count as f64 * cell.x * cell.y).sqrt().max(80.0);
        let rows = count.div_ceil(((room / cell.x) as usize).max(1));
        Self { labels, columns: count.div_ceil(rows), cell }
    }

    fn size(&self) -> Point {
        let rows = self.labels.len().div_ceil(self.columns).max(1);
        point(self.columns as f64 * self.cell.x, rows as f64 * self.cell.y) + PADDING
    }

    fn draw(&self, canvas: &mut Canvas, centre: Point, marked: bool) {
        let (fill, edge) = node_style(None, marked);
        canvas.rectangle(centre, self.size(), 9.0, fill, Some(edge));
        let first = centre - (self.size() - PADDING - self.cell) * 0.5;
        for (index, label) in self.labels.iter().enumerate() {
            let offset = point(
                (index % self.columns) as f64 * self.cell.x,
                (index / self.columns) as f64 * self.cell.y,
            );
            canvas.text(label, first + offset, Anchor::Middle, FONT_SIZE, INK);
        }
    }
}

/// The left and right edges of a subtree at each depth, from its root's centre.
type Outline = Vec<(f64, f64)>;

/// The centres of the boxes: siblings as close as their subtrees allow, under their parent.
fn place(tree: &Graph, sizes: &[Point]) -> Vec<Point> {
    let eccentricity =
        |&bag: &usize| distances_from(tree, bag).last().map(|&(_, distance)| distance);
    let Some(root) = (0..sizes.len()).min_by_key(eccentricity) else {
        return Vec::new();
    };
    let downwards = distances_from(tree, root);
    let mut depths = vec![0; sizes.len()];
    let mut row_heights = vec![0.0f64; sizes.len()];
    for &(bag, depth) in &downwards {
        depths[bag] = depth;
        row_heights[depth] = row_heights[depth].max(sizes[bag].y);
    }
    let children = |bag: usize| {
        let depths = &depths;
        tree.neighbours(bag as u32)
            .iter()
            .map(|&next| next as usize)
            .filter(move |&next| depths[next] > depths[bag])
    };

    let mut offsets = vec![0.0; sizes.len()];
    let mut outlines = vec![Outline::new(); sizes.len()];
    for &(bag, _) in downwards.iter().rev() {
        let mut below = Outline::new();
        let mut last = 0.0;
        for child in children(bag) {
            last = append(&mut below, std::mem::take(&mut outlines[child]));
            offsets[child] = last;
        }
        children(bag).for_each(|child| offsets[child] -= last / 2.0);
        outlines[bag].push((-sizes[bag].x / 2.0, sizes[bag].x / 2.0));
        outlines[bag]
            .extend(below.iter().map(|&(left, right)| (left - last / 2.0, right - last / 2.0)));
    }

    // Arcs that reach far sideways need a taller gap, to stay apart.
    let mut gaps = vec![GAP.y; sizes.len()];
    for &(bag, depth) in &downwards {
        gaps[depth] = gaps[depth].max(4.0 * f64::abs(offsets[bag]).sqrt());
    }
    let mut centres = vec![Point::default(); sizes.len()];
    for &(bag, depth) in &downwards {
        for child in children(bag) {
            let drop = (row_heights[depth] + row_heights[depth + 1]) / 2.0 + gaps[depth + 1];
            centres[child] = centres[bag] + point(offsets[child], drop);
        }
    }
    centres
}

/// Puts `next` just right of `outline`, and returns how far it had to move.
fn append(outline: &mut Outline, next: Outline) -> f64 {
    let shift = outline
        .iter()
        .zip(&next)
        .map(|(before, after)| before.1 + GAP.x - after.0)
        .fold(0.0, f64::max);
    for (depth, (left, right)) in next.into_iter().enumerate() {
        match outline.get_mut(depth) {
            Some(edges) => edges.1 = right + shift,
            None => outline.push((left + shift, right + shift)),
        }
    }
    shift
}
