//! Walks through small networks, against plans for the same networks.

use itertools::Itertools;
use mso_engine::{Answer, BigRational, Goal, Mode, Optimisation, Options, Request, Site};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::graphs::solver;

const PROBLEMS: [&str; 6] = [
    "free M: set arc; forall v: node. exists=1 e: arc. e in M and inc(e, v)",
    "free M: set arc; forall v: node. exists<=2 e: arc. e in M and inc(e, v)",
    "free S: set node; forall v: node. v in S or exists w: node. adj(v, w) and w in S",
    "free S: set node; |S| = 3 and forall v, w: node. adj(v, w) -> not (v in S and w in S)",
    "free c: node -> 3; table energy(3, 3); weigh v, w: node | adj(v, w). energy(c(v), c(w)); true",
    "free c: node -> 5; table energy(5, 5); weigh v, w: node | adj(v, w). energy(c(v), c(w));
     forall v, w: node. adj(v, w) -> c(v) != c(w)",
];

/// The graphs grow until walks give up, and some have nodes without arcs.
#[test]
fn walks_agree_with_plans_until_they_give_up() {
    let weight = |site: Site<u32>| {
        let number = match site {
            Site::Tuple(_, pair) => 2 * pair[0] + pair[1],
            Site::Label(_, &node, label) => (node + label) % 4,
            Site::Member(_, &element) => element % 5,
            _ => return None,
        };
        Some(BigRational::new((i64::from(number) - 1).into(), 3.into()))
    };
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut walked = [[0; 2]; PROBLEMS.len()];
    for (nodes, share) in
        (1..=12).cartesian_product([0.2, 0.35, 0.5]).chain([(24, 0.15), (30, 0.1)])
    {
        let arcs = (0..nodes).tuple_combinations().filter(|_| random.random_bool(share));
        let arcs = arcs.collect_vec();
        for (text, walked) in PROBLEMS.iter().zip(&mut walked) {
            let weighted = Request::new(Goal::Evaluate(Mode::Product)).weighted(&weight);
            for request in [Request::new(Goal::Count), weighted] {
                let [own, planned] =
                    [Options::default(), Options::default().without(Optimisation::Walks)]
                        .map(|options| solver(text, nodes, &arcs, options).answer(&request));
                let has_walked = own.statistics().optimisations().contains(&Optimisation::Walks);
                walked[usize::from(has_walked)] += 1;
                let [own, planned] = [own, planned].map(|own| match own.into_answer().unwrap() {
                    Answer::Count(count) => BigRational::from_integer(count.into()),
                    Answer::Number(sum) => sum.re,
                    _ => unreachable!(),
                });
                assert_eq!(own, planned, "{text}: {arcs:?}");
            }
        }
    }
    assert!(walked.iter().all(|&[not, has]| not > 0 && has > 0), "{walked:?}");
}
