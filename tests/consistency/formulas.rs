//! The gallery, and formulas for what it leaves out.

use mso::{Problem, Vocabulary};

pub(crate) struct Formula {
    pub(crate) problem: Problem,
    pub(crate) vocabulary: Vocabulary,
    /// Whether the solutions on a disjoint union are the pairs of solutions on its parts.
    pub(crate) is_local: bool,
}

const LOCAL_IN_GALLERY: [&str; 10] = [
    "bipartite-subgraph",
    "dominating-set",
    "feedback-vertex-set",
    "independent-set",
    "max-cut",
    "open-packing",
    "orientable-surface",
    "perfect-matching",
    "three-colouring",
    "vertex-cover",
];

const LOCAL_ON_GRAPHS: &[&str] = &[
    // Weighed tuples.
    "table energy(3, 3); table field(3); free spin: node -> 3;
     weigh v, w: node | adj(v, w). energy(spin(v), spin(w)); weigh v: node. field(spin(v));
     forall v, w: node. adj[red](v, w) -> spin(v) != spin(w)",
    // Counters with a modulus.
    "free F: set arc; maximise |F|; forall v: node. exists=0 mod 2 e: arc. inc(e, v) and e in F",
    // Sets that fuse, in an objective with fractions.
    "free One, Two: set node; minimise 2/3*|One| + 1.5*|Two| - 1;
     forall v: node. not (v in One and v in Two) and
       (v in One or v in Two or exists w: node. adj(v, w) and w in Two)",
    // Counters inside counters.
    "free D: set node; minimise |D|;
     forall v: node. v in D or exists w: node. adj(v, w) and exists>=2 u: node. adj(w, u) and u in D",
    // Colours, and sets of both sorts.
    "free S: set node, M: set arc; maximise 2*|M| - |S|;
     (forall v: node. exists<=1 e: arc. inc(e, v) and e in M) and
     forall e: arc. e in M and not col[blue](e) -> exists v: node. inc(e, v) and v in S",
    // Acyclicity.
    "table next(3, 3) = {(0, 1), (1, 2), (2, 0)}; free c: node -> 3;
     acyclic[x, y: node. adj(x, y) and next(c(x), c(y))]",
    // Reachability between sets.
    "free S, T: set node; maximise |T| - 3*|S|; reachable[x, y: node. adj[red](x, y)](S, T)",
    // A quantified labelling.
    "free S: set node; maximise |S|; exists c: node -> 2.
     forall v, w: node. adj[blue](v, w) and v in S and w in S -> c(v) != c(w)",
];

const GLOBAL_ON_GRAPHS: &[&str] = &[
    // Free elements.
    "free a, b: node, S: set node; minimise |S|;
     not adj(a, b) and reachable[x, y: node. adj[red](x, y) and y in S](a, b) and a != b",
    // Sizes against constants.
    "free I: set node; maximise |I|;
     |I| <= 9 and |I| = 1 mod 3 and forall v, w: node. adj(v, w) -> v notin I or w notin I",
    // A quantifier with no guard.
    "free S: set node; minimise |S|;
     forall x: node. exists y: node. y in S and x != y and not adj(x, y)",
    // Alternating sets: the maximal independent sets.
    "def independent(X: set node) = forall v, w: node. adj(v, w) -> v notin X or w notin X;
     free I: set node; minimise |I|;
     independent(I) and forall J: set node. I subset J and independent(J) -> I = J",
    // Built-ins under a negation and a disjunction.
    "free S: set node; minimise |S|;
     not connected[x, y: node | x notin S. adj(x, y)] or
     forest[x, y: node. adj[red](x, y) and x notin S and y notin S] and |S| >= 2",
];

/// Each with its dimension.
const LOCAL_ON_TRIANGULATIONS: &[(u8, &str)] = &[
    (2, "free F: set edge; minimise |F|; forall t: triangle. exists f: edge. f <= t and f in F"),
    (
        2,
        "free S: set triangle; maximise |S|;
         acyclic[s, t: triangle. s in S and t in S and exists e: edge. e <={01} s and e <={12} t]",
    ),
    (
        3,
        "free F: set triangle; maximise |F|;
         forall e: edge. exists=0 mod 2 f: triangle. e <=! f and f in F",
    ),
    (
        3,
        "table turn(3, 2); free c: edge -> 3, k: tetrahedron -> 2;
         weigh t: tetrahedron, e: edge | e <=[01] t. turn(c(e), k(t));
         forall f: triangle, a, b: edge. a <={01} f and b <={12} f and a != b -> c(a) != 0 or c(b) != 0",
    ),
    (
        3,
        "free V: set vertex, T: set tetrahedron; minimise |T| + 2*|V|; forall e: edge.
         (exists t: tetrahedron. e <= t and t in T) or exists v: vertex. v <=[0] e and v in V",
    ),
    (4, "free S: set simplex; maximise |S|; forall f: face3. exists<=1 s: simplex. f <= s and s in S"),
];

const GLOBAL_ON_TRIANGULATIONS: &[(u8, &str)] = &[(
    3,
    "free T: set simplex, root: simplex; maximise |T|; root notin T and
     connected[s, t: simplex | s in T. exists f: triangle. f <= s and f <= t]",
)];

fn formula(text: &str, vocabulary: Vocabulary, is_local: bool) -> Formula {
    let problem = text.parse::<Problem>().unwrap().with_numbers([("k", 3)]).unwrap();
    Formula { problem, vocabulary, is_local }
}

/// Those that need nothing of an input but its shape, and so run on every route. Numbers are 3.
pub(crate) fn gallery() -> Vec<Formula> {
    let graphs = graph_mso::gallery().map(|entry| (entry, Vocabulary::Graph));
    let surfaces = tri_mso::gallery()
        .filter(|entry| entry.0 == "orientable-surface")
        .map(|entry| (entry, Vocabulary::Triangulation(2)));
    let read =
        |((name, text), vocabulary)| formula(text, vocabulary, LOCAL_IN_GALLERY.contains(&name));
    let needs_shape_only = |Formula { problem, vocabulary, .. }: &Formula| {
        problem.given().is_empty()
            && problem.objective().is_none_or(|objective| objective.totals().is_empty())
            && !problem.relations(*vocabulary).iter().any(|each| each.symbol().is_directed())
    };
    surfaces.chain(graphs).map(read).filter(needs_shape_only).collect()
}

pub(crate) fn from_gallery(name: &str) -> Problem {
    graph_mso::gallery().find(|entry| entry.0 == name).unwrap().1.parse().unwrap()
}

pub(crate) fn on_graphs() -> Vec<Formula> {
    let local = LOCAL_ON_GRAPHS.iter().map(|text| (text, true));
    let all = local.chain(GLOBAL_ON_GRAPHS.iter().map(|text| (text, false)));
    all.map(|(text, is_local)| formula(text, Vocabulary::Graph, is_local)).collect()
}

pub(crate) fn on_triangulations() -> Vec<Formula> {
    let local = LOCAL_ON_TRIANGULATIONS.iter().map(|entry| (entry, true));
    let all = local.chain(GLOBAL_ON_TRIANGULATIONS.iter().map(|entry| (entry, false)));
    all.map(|(&(dimension, text), is_local)| {
        formula(text, Vocabulary::Triangulation(dimension), is_local)
    })
    .collect()
}

pub(crate) fn all() -> impl Iterator<Item = Formula> {
    gallery().into_iter().chain(on_graphs()).chain(on_triangulations())
}
