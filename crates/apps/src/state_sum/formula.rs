//! The formula whose solutions are the states of a branched triangulation.

use mso::{Problem, Table};

use super::rules::Rules;

/// The table that weighs a tetrahedron which is against the orientation.
pub(super) const REVERSED: &str = "inverse_symbol";

/// Each edge has a simple object. A triangle's sides 01 and 12 have to fuse to its side 02. Where
/// they can do so in several ways, each triangle has one of those. In a group, three edges of a
/// tetrahedron tell the others.
pub(super) fn of(rules: &Rules) -> Problem {
    let (rank, ways) = (rules.rank(), rules.most_ways());
    let if_ways = |text: &str| if ways > 1 { text.to_owned() } else { String::new() };
    let tetrahedra = |test: &str, table: &str| {
        if rules.group().is_some() {
            return format!(
                "weigh t: tetrahedron, a, b, c: edge | t {test} reversed and
                   a <={{01}} t and b <={{12}} t and c <={{23}} t. {table}(object(a), object(b), object(c));"
            );
        }
        format!(
            "weigh t: tetrahedron, a, b, c, d, e, f: edge{} | t {test} reversed and
               a <={{01}} t and b <={{12}} t and c <={{23}} t and d <={{03}} t and e <={{02}} t and f <={{13}} t{}.
               {table}(object(a), object(b), object(c), object(d), object(e), object(f){});",
            if_ways(", i, j, k, l: triangle"),
            if_ways(" and i <={012} t and j <={023} t and k <={123} t and l <={013} t"),
            if_ways(", way(i), way(j), way(k), way(l)"),
        )
    };
    let text = format!(
        "given reversed: set tetrahedron;
         free V: set vertex, object: edge -> {rank}{};
         weigh e: edge. edge_weight(object(e));
         {} {}
         (forall v: vertex. v in V) and forall t: triangle, a, b, c: edge.
           a <={{01}} t and b <={{12}} t and c <={{02}} t -> fuses(object(a), object(b), object(c){})",
        if_ways(&format!(", way: triangle -> {ways}")),
        tetrahedra("notin", "symbol"),
        tetrahedra("in", REVERSED),
        if_ways(", way(t)"),
    );
    let sizes = |objects, triangles| {
        [vec![rank; objects], vec![ways; if ways > 1 { triangles } else { 0 }]].concat()
    };
    let (own, edges) = (rules.clone(), if rules.group().is_some() { 3 } else { 6 });
    let fuses = match rules.group() {
        Some(group) => Table::of_group("fuses", group),
        None => Table::from_fn("fuses", sizes(3, 1), move |labels| {
            labels.get(3).copied().unwrap_or(0) < own.ways(labels[0], labels[1], labels[2])
        }),
    };
    (text.parse::<Problem>().expect("the tests parse it"))
        .with_table(fuses)
        .with_table(Table::full("edge_weight", sizes(1, 0)))
        .with_table(Table::full("symbol", sizes(edges, 4)))
        .with_table(Table::full(REVERSED, sizes(edges, 4)))
}
