//! What each lemma claims, and its measurement on one input.

use num_integer::binomial;
use tri_mso::coloured::ColouredGraph;
use tri_mso::treewidth::{Graph, TreeDecomposition};
use tri_mso::triangulation::Triangulation;

use super::constructions::{Built, Constructions};
use crate::Result;

/// The most nodes of a graph whose treewidth is found exactly.
const SMALL: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    SimpleSize,
    SimpleWidth,
    SimpleTreewidth,
    HasseSize,
    /// Outside what the proof of Lemma 4.5 covers.
    SelfIdentifiedSize,
    HasseWidth,
    HasseTreewidth,
}

impl Claim {
    /// The lemma, and the quantity that is measured.
    pub(super) fn name(self) -> (&'static str, &'static str) {
        match self {
            Claim::SimpleSize => ("3.2", "size"),
            Claim::SimpleWidth => ("3.3", "constructed width"),
            Claim::SimpleTreewidth => ("3.3", "exact treewidth"),
            Claim::HasseSize => ("4.5", "size"),
            Claim::SelfIdentifiedSize => ("4.5", "self-identified size"),
            Claim::HasseWidth => ("4.6", "constructed width"),
            Claim::HasseTreewidth => ("4.6", "exact treewidth"),
        }
    }
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Equal,
    Within,
    /// Beyond the paper's bound, but within the repaired one.
    Exceeded,
    Violated,
}

#[derive(Clone)]
pub(super) struct Measurement {
    pub(super) claim: Claim,
    /// The number of colours for a graph, or the dimension of a triangulation.
    pub(super) parameter: usize,
    pub(super) input: String,
    pub(super) measured: usize,
    pub(super) bound: usize,
    /// For a bound on width, whether it comes from the input's exact treewidth.
    pub(super) from_treewidth: Option<bool>,
    /// Why the constructed decomposition is not one.
    fault: Option<String>,
}

impl Measurement {
    fn new(claim: Claim, parameter: usize, input: &str, measured: usize, bound: usize) -> Self {
        let input = input.into();
        Measurement { claim, parameter, input, measured, bound, from_treewidth: None, fault: None }
    }

    pub(super) fn class(&self) -> String {
        format!("{}={}", if self.claim < Claim::HasseSize { 'k' } else { 'd' }, self.parameter)
    }

    pub(super) fn verdict(&self) -> Verdict {
        // Only a face below the facets can be self-identified, so in at most (d − 1)! ways.
        let repaired = || self.bound * (1..self.parameter).product::<usize>();
        match self.claim {
            _ if self.fault.is_some() => Verdict::Violated,
            Claim::SimpleSize if self.measured == self.bound => Verdict::Equal,
            Claim::SimpleSize => Verdict::Violated,
            _ if self.measured <= self.bound => Verdict::Within,
            Claim::SelfIdentifiedSize if self.measured <= repaired() => Verdict::Exceeded,
            _ => Verdict::Violated,
        }
    }

    pub(super) fn violation(&self) -> Option<String> {
        (self.verdict() == Verdict::Violated).then(|| {
            let (lemma, quantity) = self.claim.name();
            let numbers = || format!("measured {} against {}", self.measured, self.bound);
            let cause = self.fault.clone().unwrap_or_else(numbers);
            format!("Lemma {lemma} ({quantity}) on {} with {}: {cause}", self.input, self.class())
        })
    }
}

/// Lemmas 3.2 and 3.3. Every arc has to have a colour.
pub(super) fn of_graph(
    name: &str,
    graph: &ColouredGraph,
    constructions: &Constructions,
) -> Result<Vec<Measurement>> {
    let (given, is_exact) = decompose(&graph.underlying())?;
    let built = (constructions.simple)(graph, &given)?;
    let k = graph.colours().len();
    let size = graph.node_count() + 4 * graph.arcs().len() + binomial(k + 4, 3) - 4;
    let size = Measurement::new(Claim::SimpleSize, k, name, built.size, size);
    let claims = [Claim::SimpleWidth, Claim::SimpleTreewidth];
    with_widths(size, claims, &built, given.width() + binomial(k + 3, 2) - 1, is_exact)
}

/// Lemmas 4.5 and 4.6. The triangulation must not be empty.
pub(super) fn of_triangulation(
    name: &str,
    triangulation: &Triangulation,
    constructions: &Constructions,
) -> Result<Vec<Measurement>> {
    let (d, n) = (triangulation.dimension(), triangulation.size());
    let glued = triangulation.dual_arcs().map(|(s, t)| (s as u32, t as u32));
    let (given, is_exact) = decompose(&Graph::from_arcs(n, glued))?;
    let skeleton = triangulation.skeleton();
    let built = (constructions.hasse)(&skeleton, &given)?;
    let claim = match skeleton.first_self_identified() {
        Some(_) => Claim::SelfIdentifiedSize,
        None => Claim::HasseSize,
    };
    let size = Measurement::new(claim, d, name, built.size, (1 << d) * (d + 3) * n);
    let claims = [Claim::HasseWidth, Claim::HasseTreewidth];
    with_widths(size, claims, &built, ((2 << d) - 1) * (given.width() + 1), is_exact)
}

/// `size`, the width of the constructed decomposition, and the treewidth if the graph is small.
fn with_widths(
    size: Measurement,
    [constructed, exact]: [Claim; 2],
    built: &Built,
    bound: usize,
    is_exact: bool,
) -> Result<Vec<Measurement>> {
    let width = |claim, decomposition: &TreeDecomposition| Measurement {
        from_treewidth: Some(is_exact),
        fault: decomposition.validate(&built.graph).err().map(|fault| fault.to_string()),
        ..Measurement::new(claim, size.parameter, &size.input, decomposition.width(), bound)
    };
    let mut measurements = vec![size.clone(), width(constructed, &built.decomposition)];
    if built.graph.node_count() <= SMALL {
        measurements.push(width(exact, &TreeDecomposition::exact(&built.graph)?));
    }
    Ok(measurements)
}

/// A decomposition, and whether its width is known to be the least. The proofs of the lemmas start
/// from any decomposition, so their bounds hold either way.
fn decompose(graph: &Graph) -> Result<(TreeDecomposition, bool)> {
    if graph.node_count() <= SMALL {
        return Ok((TreeDecomposition::exact(graph)?, true));
    }
    Ok((TreeDecomposition::decompose(graph)?, false))
}
