//! Sums that guess a few labels and derive the rest, against plans that do neither.

use mso::Group;
use mso_engine::semiring::PrimeField;
use mso_engine::{Goal, Optimisation, Options, Request, Site};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::graphs::solver;

/// Each node is the product of two earlier ones in some triangles, which overlap at random.
fn triangles(nodes: u32, random: &mut Pcg64Mcg) -> Vec<(u32, u32)> {
    let mut arcs = vec![(0, 1)];
    for node in 2..nodes {
        let (a, b) = arcs[random.random_range(0..arcs.len())];
        arcs.extend(
            random.random_ratio(7, 8).then_some([(a, node), (b, node)]).into_iter().flatten(),
        );
        arcs.extend(random.random_ratio(1, 5).then(|| (random.random_range(0..node), node)));
    }
    arcs
}

fn formula(group: &str, more: &str) -> String {
    let order = group.parse::<Group>().unwrap().order();
    format!(
        "table times = group {group}; table energy({order}, {order}); free g: node -> {order}, S: set node;
         weigh v, w: node | to(v, w). energy(g(v), g(w));
         (forall a, b, c: node. to(a, b) and to(a, c) and to(b, c) -> times(g(a), g(b), g(c))) and
         forall v: node. {more}"
    )
}

#[test]
fn counts_and_sums_agree_whether_or_not_conjugation_keeps_the_clauses() {
    let (mut derived, mut conjugated, mut broken) = (0, 0, 0);
    for seed in 0..120 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let group = ["S3", "Q8", "A4", "D9", "Z17", "Z3xS3"][random.random_range(0..6)];
        let (more, is_kept) = [
            ("v notin S", true),
            ("v in S <-> g(v) = 0", true),
            (
                "v notin S and ((exists w: node. to(w, v)) or times(g(v), g(v), g(v)) or not times(g(v), g(v), g(v)))",
                true,
            ),
            ("v notin S and ((exists w: node. to(w, v)) or g(v) != 0)", true),
            ("v notin S and ((exists w: node. to(w, v)) or g(v) = 3)", false),
            ("v notin S and g(v) != 3", false),
            (
                "v notin S and forall w: node. to(v, w) and (not exists x: node. to(x, v)) -> g(v) <= g(w)",
                false,
            ),
        ][random.random_range(0..7)];
        let (nodes, text) = (random.random_range(4..10), formula(group, more));
        let arcs = triangles(nodes, &mut random);
        let [fast, slow] = [Optimisation::Walks, Optimisation::Propagation]
            .map(|own| Options::default().without(own))
            .map(|options| solver(&text, nodes, &arcs, options));
        let used = fast.answer(&Request::new(Goal::Count)).statistics();
        let [is_derived, is_conjugated] = [Optimisation::Propagation, Optimisation::Conjugation]
            .map(|own| used.optimisations().any(|each| each == own));
        (derived, conjugated) =
            (derived + u32::from(is_derived), conjugated + u32::from(is_conjugated));
        broken += u32::from(is_derived && !is_kept);
        assert_eq!(fast.count().unwrap(), slow.count().unwrap(), "seed {seed}");

        let weight = |site: Site<u32>| match site {
            Site::Label(_, &node, label) => Some(u64::from(3 + node * label)),
            Site::Tuple(_, labels) => Some(u64::from(1 + 2 * labels[0] + labels[1] * labels[1])),
            _ => Some(5),
        };
        let sums = [&fast, &slow]
            .map(|own| own.sum_of_products(&PrimeField::new(1_000_003).unwrap(), weight).unwrap());
        assert_eq!(sums[0], sums[1], "seed {seed}");
    }
    assert!(derived > 50 && conjugated > 15 && broken > 10, "{derived}, {conjugated}, {broken}");
}

#[test]
fn a_group_too_large_for_tables_is_counted_but_not_negated_or_listed() {
    let text = |atom: &str| {
        format!(
            "table times = group PSL(2,11); free g: node -> 660;
                 forall a, b, c: node. to(a, b) and to(a, c) and to(b, c) -> {atom}"
        )
    };
    // The labels are a, b, ab and b·ab. The last arc asks for a·ab = b·ab, and so for a = b.
    let arcs = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 3)];
    let on = |atom, count: usize| solver(&text(atom), 4, &arcs[..count], Options::default());
    assert_eq!(on("times(g(a), g(b), g(c))", 5).count().unwrap(), (660_u32 * 660).into());
    // Then ab = b·ab too, which leaves the identity.
    assert_eq!(on("times(g(a), g(b), g(c))", 6).count().unwrap(), 1_u32.into());
    for error in [
        on("not times(g(a), g(b), g(c))", 5).count().unwrap_err(),
        on("times(g(a), g(b), g(c)) or g(a) = 5", 5).count().unwrap_err(),
        on("times(g(a), g(b), g(c))", 5).marginals().unwrap_err(),
    ] {
        assert!(error.to_string().contains("tuples of labels"), "{error}");
    }
}
