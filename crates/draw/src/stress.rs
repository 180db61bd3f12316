//! Placing nodes so that distances on the page follow distances in the graph.
//!
//! Each component is laid out by stochastic gradient descent on its stress, from several
//! seeded starts. Lengths are in units of one arc until the components are packed.

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg32;
use treewidth::Graph;

use crate::{
    Diagram,
    geometry::{Point, bounds, point},
    paint::node_width,
};

const NODE_CLEARANCE: f64 = 0.7;
const ARC_CLEARANCE: f64 = 0.33;

struct Component {
    nodes: Vec<usize>,
    /// Arcs, and the entries below, use indices into `nodes`.
    arcs: Vec<(usize, usize)>,
    /// Each pair of nodes with their distance in the graph.
    pairs: Vec<(usize, usize, f64)>,
}

pub(crate) fn place(diagram: &Diagram) -> Vec<Point> {
    let widest = diagram.nodes.iter().map(node_width).fold(0.0, f64::max);
    let has_labels = diagram.arcs.iter().any(|arc| !arc.label.is_empty());
    let unit = (widest + 22.0) / NODE_CLEARANCE + if has_labels { 30.0 } else { 0.0 };
    let has_loops = diagram.arcs.iter().any(|arc| arc.ends[0] == arc.ends[1]);
    let gap = if has_loops { 2.0 } else { 0.9 };

    let mut components = components(&diagram.simple_graph());
    components.sort_by_key(|component| std::cmp::Reverse(component.nodes.len()));
    let layouts: Vec<Vec<Point>> = components.iter_mut().map(Component::layout).collect();
    let size = |layout: &Vec<Point>| {
        let (low, high) = bounds(layout.iter().copied());
        high - low + point(gap, gap)
    };
    let area: f64 = layouts.iter().map(size).map(|size| size.x * size.y).sum();
    let shelf_width = layouts.iter().map(|layout| size(layout).x).fold(1.5 * area.sqrt(), f64::max);

    let mut places = vec![Point::default(); diagram.nodes.len()];
    let (mut corner, mut bottom) = (Point::default(), 0.0);
    for (component, layout) in components.iter().zip(&layouts) {
        if corner.x + size(layout).x > shelf_width {
            corner = point(0.0, bottom);
        }
        let (low, _) = bounds(layout.iter().copied());
        for (&node, &place) in component.nodes.iter().zip(layout) {
            places[node] = (place - low + corner) * unit;
        }
        bottom = f64::max(bottom, corner.y + size(layout).y);
        corner.x += size(layout).x;
    }
    places
}

/// The nodes that `root` reaches, each with its distance.
pub(crate) fn distances_from(graph: &Graph, root: usize) -> Vec<(usize, usize)> {
    let mut seen = vec![false; graph.node_count()];
    seen[root] = true;
    let mut reached = vec![(root, 0)];
    let mut head = 0;
    while let Some(&(node, distance)) = reached.get(head) {
        head += 1;
        for &next in graph.neighbours(node as u32) {
            if !std::mem::replace(&mut seen[next as usize], true) {
                reached.push((next as usize, distance + 1));
            }
        }
    }
    reached
}

fn components(graph: &Graph) -> Vec<Component> {
    let mut indices = vec![None; graph.node_count()];
    let mut components = Vec::new();
    for root in 0..graph.node_count() {
        if indices[root].is_some() {
            continue;
        }
        let nodes: Vec<usize> =
            distances_from(graph, root).into_iter().map(|(node, _)| node).collect();
        let (mut arcs, mut pairs) = (Vec::new(), Vec::new());
        for (a, &node) in nodes.iter().enumerate() {
            for (other, distance) in distances_from(graph, node) {
                let Some(b) = indices[other] else { continue };
                pairs.push((a, b, distance as f64));
                arcs.extend((distance == 1).then_some((a, b)));
            }
            indices[node] = Some(a);
        }
        components.push(Component { nodes, arcs, pairs });
    }
    components
}

impl Component {
    fn layout(&mut self) -> Vec<Point> {
        let starts = (200_000 / (self.nodes.len() + self.arcs.len()).pow(2)).clamp(1, 24);
        let mut rng = Pcg32::seed_from_u64(0);
        let attempts = (0..starts).map(|_| {
            let mut places = self.descend(&mut rng);
            self.declutter(&mut places);
            (self.ugliness(&places), places)
        });
        let (_, places) = attempts.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        level(places)
    }

    fn descend(&mut self, rng: &mut Pcg32) -> Vec<Point> {
        let mut places: Vec<Point> =
            self.nodes.iter().map(|_| point(rng.random(), rng.random())).collect();
        let diameter = self.pairs.iter().map(|pair| pair.2).fold(1.0, f64::max);
        // Many nodes within a few steps of each other need more room than unit arcs give.
        let stretch = (1.3 * (self.nodes.len() as f64).sqrt() / diameter).max(1.0);
        // Long thin graphs are slow to straighten, so take more rounds where they are cheap.
        let rounds = (300_000 / (1 + self.pairs.len())).clamp(30, 300) as i32;
        let first_rate = diameter * diameter;
        let decay = (0.02 / first_rate).powf(1.0 / f64::from(rounds - 1));
        for round in 0..rounds {
            let rate = first_rate * decay.powi(round);
            self.pairs.shuffle(rng);
            for &(a, b, distance) in &self.pairs {
                let share = (rate / (distance * distance)).min(1.0);
                move_apart(&mut places, a, b, distance * stretch, share);
            }
        }
        places
    }

    /// Pushes nodes off each other and, where there are few enough for it to work, off arcs.
    fn declutter(&self, places: &mut [Point]) {
        let arc_rounds = (2_000_000 / (1 + self.arcs.len() * places.len())).min(30);
        for round in 0..40 {
            for &(a, b) in if round < arc_rounds { &self.arcs[..] } else { &[] } {
                for node in (0..places.len()).filter(|&node| node != a && node != b) {
                    let away = places[node] - places[node].nearest_on(places[a], places[b]);
                    if away.length() < ARC_CLEARANCE {
                        let push = away.unit() * ((ARC_CLEARANCE - away.length()) * 0.25);
                        places[node] = places[node] + push * 2.0;
                        places[a] = places[a] - push;
                        places[b] = places[b] - push;
                    }
                }
            }
            for a in 0..places.len() {
                for b in 0..a {
                    if (places[a] - places[b]).length() < NODE_CLEARANCE {
                        move_apart(places, a, b, NODE_CLEARANCE, 1.0);
                    }
                }
            }
        }
    }

    /// Crossings, with uneven arc lengths to break ties.
    fn ugliness(&self, places: &[Point]) -> f64 {
        let separates = |(a, b): (usize, usize), (c, d): (usize, usize)| {
            let normal = (places[b] - places[a]).perpendicular();
            normal.dot(places[c] - places[a]) * normal.dot(places[d] - places[a]) < -1e-9
        };
        let mut total = 0.0;
        for (index, &arc) in self.arcs.iter().enumerate() {
            let crossed = self.arcs[..index]
                .iter()
                .filter(|&&other| separates(arc, other) && separates(other, arc));
            total +=
                crossed.count() as f64 + ((places[arc.0] - places[arc.1]).length() - 1.0).powi(2);
        }
        total
    }
}

/// Moves two nodes `share` of the way to being `distance` apart.
fn move_apart(places: &mut [Point], a: usize, b: usize, distance: f64, share: f64) {
    let between = places[a] - places[b];
    let step = between.unit() * ((distance - between.length()) * share / 2.0);
    places[a] = places[a] + step;
    places[b] = places[b] - step;
}

/// Turns a layout so that its long axis is horizontal.
fn level(places: Vec<Point>) -> Vec<Point> {
    let centre = places.iter().fold(Point::default(), |sum, &place| sum + place)
        * (1.0 / places.len() as f64);
    // Squaring as complex numbers makes opposite directions add up.
    let squares = places
        .iter()
        .map(|&place| place - centre)
        .map(|p| point(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y));
    let axis =
        Point::at_angle(squares.fold(Point::default(), |sum, square| sum + square).angle() / 2.0);
    places
        .into_iter()
        .map(|place| point(place.dot(axis), place.dot(axis.perpendicular())))
        .collect()
}
