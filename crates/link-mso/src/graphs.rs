//! The graphs of a diagram.

use coloured::ColouredGraph;
use coloured::graph_mso::multigraph::check_decomposition;
use link_diagram::Link;
use mso::Name;

use crate::Error;
use crate::treewidth::{Graph, TreeDecomposition};

/// The four places, and then the two signs.
pub(crate) const COLOURS: [&str; 6] = ["0", "1", "2", "3", "positive", "negative"];

/// The colours of every [`incidence_graph`].
pub fn colours() -> Vec<Name> {
    COLOURS.map(Name::from).into()
}

/// A node for each crossing and then for each strand. A crossing has a loop whose colour is its sign, and an
/// arc to each of its strands, whose colour is the place. Linear time.
///
/// # Errors
/// Beyond [`coloured::limits`].
pub fn incidence_graph(link: &Link) -> Result<ColouredGraph, Error> {
    let count = link.crossings().len();
    let arcs = (0..).zip(link.crossings()).flat_map(|(node, crossing)| {
        let places = (0..).zip(crossing.strands());
        let to_strands =
            places.map(move |(place, strand)| (node, (count + strand) as u32, Some(place)));
        to_strands.chain([(node, node, Some(if crossing.is_positive() { 4 } else { 5 }))])
    });
    ColouredGraph::new(count + link.strand_count(), colours(), arcs)
}

/// The crossings, joined by the strands. The width of a diagram is that of this graph.
pub fn crossing_graph(link: &Link) -> Graph {
    let ends = (0..link.strand_count()).filter_map(|strand| link.ends(strand));
    Graph::from_arcs(
        link.crossings().len(),
        ends.map(|[v, w]| (v.crossing() as u32, w.crossing() as u32)),
    )
}

/// An order of all the elements that follows a decomposition of the [`crossing_graph`]. A strand goes with the
/// later of its crossings, since formulas tie the four strands of a crossing together.
pub(crate) fn elimination_order(
    link: &Link,
    decomposition: &TreeDecomposition,
) -> Result<Vec<u32>, Error> {
    check_decomposition(decomposition, &crossing_graph(link), "the crossings")?;
    let mut ranks = vec![0; link.crossings().len()];
    for (rank, crossing) in decomposition.elimination_order(ranks.len()).into_iter().enumerate() {
        ranks[crossing as usize] = rank;
    }
    let of_strand =
        |strand| link.ends(strand).into_iter().flatten().map(|end| ranks[end.crossing()]).max();
    let all = ranks.iter().copied().map(Some).chain((0..link.strand_count()).map(of_strand));
    let mut ranked: Vec<_> = all.zip(0..).collect();
    ranked.sort_unstable();
    Ok(ranked.into_iter().map(|(_, element)| element).collect())
}

/// A decomposition of the [`incidence_graph`] that follows one of the [`crossing_graph`].
///
/// # Errors
/// If the decomposition is not one of that graph, or beyond [`coloured::limits`].
pub fn incidence_decomposition(
    link: &Link,
    decomposition: &TreeDecomposition,
) -> Result<TreeDecomposition, Error> {
    let order = elimination_order(link, decomposition)?;
    Ok(TreeDecomposition::from_order(&incidence_graph(link)?.underlying(), &order))
}
