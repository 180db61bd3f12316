//! For each technique a case that is made to start it. Here no run may be refused.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use mso::{Problem, Table};
use mso_engine::semiring::TwinFloats;
use mso_engine::{BigRational, Optimisation, Options, Site};
use rand::Rng;

use crate::answers::{Answers, field, weight};
use crate::case::Case;
use crate::formulas::from_gallery;
use crate::input::Input;
use crate::options::standard;
use crate::seeds::{Context, Random, for_each_seed};
use crate::shapes::{grid, uncoloured};
use crate::witnesses::{Checker, sites};

const POTTS: &str = "table energy(3, 3); free c: node -> 3;
    weigh v, w: node | adj(v, w). energy(c(v), c(w)); true";

/// A grid with two random diagonals.
fn strip(height: u32, length: u32, random: &mut Random) -> Input {
    let columns = rand::seq::index::sample(random, length as usize - 1, 2).into_iter();
    let diagonals =
        columns.map(|column| (column as u32 * height, (column as u32 + 1) * height + 1));
    uncoloured(height * length, grid(height, height * length).into_iter().chain(diagonals))
}

/// The arcs of a clique on `size` nodes from `first`.
fn clique(first: u32, size: u32) -> impl Iterator<Item = (u32, u32)> {
    (first..first + size).tuple_combinations()
}

/// A clique, and ten more nodes that are each joined to two of it.
fn clique_with_ears(size: u32, random: &mut Random) -> Input {
    let ends = |ear| {
        rand::seq::index::sample(random, size as usize, 2).into_iter().map(move |v| (v as u32, ear))
    };
    uncoloured(size + 10, clique(0, size).chain((size..size + 10).flat_map(ends)))
}

fn case_for(optimisation: Optimisation, random: &mut Random) -> Case {
    let parsed = |text: &str| text.parse::<Problem>().unwrap();
    let (problem, input) = match optimisation {
        // A whole clause speaks of no set, and so does the guard of the other.
        Optimisation::Queries => (
            parsed(
                "free P: set node; maximise |P|; (exists v: node. exists>=4 w: node. adj(v, w)) and
                 forall x, y: node. x != y and (exists z: node. adj(x, z) and adj(y, z)) ->
                   x notin P or y notin P",
            ),
            strip(2, 12, random),
        ),
        // Each quantifier is needed by only part of its body.
        Optimisation::Miniscoping => (
            parsed(
                "free S: set node; minimise |S|; forall v: node. exists w: node. forall e: arc.
                 (v in S or adj(v, w) and w in S) and exists u: node. inc(e, u) and u notin S",
            ),
            strip(2, 10, random),
        ),
        Optimisation::Lifting => (from_gallery("bipartite-subgraph"), strip(3, 10, random)),
        Optimisation::Fusing => (from_gallery("three-colouring"), strip(3, 12, random)),
        Optimisation::Grounding => (from_gallery("dominating-set"), strip(3, 12, random)),
        Optimisation::DirectStates => (from_gallery("feedback-vertex-set"), strip(2, 10, random)),
        // The triangles of a clique force odd labels on it, though no one of them does.
        Optimisation::Parities => (
            parsed(
                "free c: node -> 5; forall u, v, w: node.
                 adj(u, v) and adj(v, w) and adj(u, w) -> odd(c(u), c(v), c(w))",
            )
            .with_table(Table::from_fn("odd", vec![5; 3], |c| c.iter().sum::<u32>() % 2 == 1)),
            clique_with_ears(5, random),
        ),
        // Only tables, and wide enough that the work dwarfs a search for a better plan.
        Optimisation::Annealing => (parsed(POTTS), clique_with_ears(12, random)),
        // Only tables, with thousands of rows.
        Optimisation::DenseBlocks => (parsed(POTTS), strip(7, 7, random)),
        // Most columns are alike.
        Optimisation::StepReuse => (from_gallery("perfect-matching"), strip(2, 40, random)),
        // A forest with fewer paths on the boundary dominates, in tables of hundreds of rows.
        Optimisation::Pruning => (from_gallery("feedback-vertex-set"), strip(5, 10, random)),
        // Few enough leaves to be planned without a decomposition.
        Optimisation::GreedyPlans => (from_gallery("independent-set"), strip(2, 10, random)),
        // Each question after the first finds the automaton's states there.
        Optimisation::Caching => (from_gallery("hamiltonian-cycle"), strip(4, 6, random)),
        Optimisation::UnitedCounters => (from_gallery("dominating-set"), strip(3, 12, random)),
        Optimisation::EarlyForgetting | Optimisation::FixedPoints => {
            (from_gallery("hamiltonian-cycle"), strip(4, 6, random))
        }
        // A clique has all partitions, and the optimum needs few of them.
        Optimisation::Representatives => (
            parsed(
                "free T: set arc; minimise |T|;
                 connected[v, w: node. exists e in T. inc(e, v) and inc(e, w)]",
            ),
            uncoloured(8, clique(0, 8)),
        ),
        // Wide enough to start a race.
        Optimisation::Racing | Optimisation::Members => (
            parsed("free T: set arc; minimise |T|; |T| >= 1 and connected(T)"),
            strip(7, 12, random),
        ),
        // Without its partitions this is a problem of domination, whose optimum is too low.
        Optimisation::Bounds => (from_gallery("connected-dominating-set"), strip(4, 10, random)),
        Optimisation::SizeBounds => (
            parsed(
                "free D: set node; |D| <= 12 and forall v: node. v in D or exists w in D. adj(v, w)",
            ),
            strip(4, 9, random),
        ),
        Optimisation::Minimality => (
            parsed(
                "def apart(S: set node) = forall v, w in S. not adj(v, w); free I: set node;
                 apart(I) and forall J: set node. I subset J and apart(J) -> J = I",
            ),
            strip(3, 10, random),
        ),
        // Tables over everything within two steps are wide enough to start a race.
        Optimisation::Chains | Optimisation::DefinedSets => (
            parsed(
                "free D: set node; minimise |D|; forall v: node.
                 exists d in D. d = v or adj(v, d) or exists m: node. adj(v, m) and adj(m, d)",
            ),
            strip(7, 9, random),
        ),
        Optimisation::Antichains => (
            parsed(
                "free S: set node; exists D: set node. D subset S and |D| <= 9 and forall v: node. exists w in D. adj(v, w)",
            ),
            strip(2, 10, random),
        ),
        // Large tables of counters are joined with single leaves.
        Optimisation::PartnerTables => (from_gallery("dominating-set"), strip(8, 10, random)),
        // Enough work that the race plans again, in tables of tens of thousands of rows.
        Optimisation::Fronts | Optimisation::Pieces => {
            (from_gallery("dominating-set"), strip(10, 11, random))
        }
        // Each arc adds to two counters, and all the letters take few bits.
        Optimisation::GatheredLeaves => {
            (from_gallery("perfect-matching"), uncoloured(6, clique(0, 6)))
        }
        // One small table of weights, and a count of more than one word.
        Optimisation::WeightReuse | Optimisation::PrimeFields => {
            (parsed(POTTS), strip(2, 25, random))
        }
        Optimisation::ComponentTotals => (
            parsed(
                "free S: set node; maximise |S|; forall v in S. exists<=3 w: node.
                 reachable[x, y: node. adj(x, y) and x in S and y in S](v, w)",
            ),
            strip(2, 8, random),
        ),
        Optimisation::ReachedSets => (
            parsed(
                "free S, R: set node; minimise |S|; |R| = 1 and forall v: node. exists w: node.
                 adj(v, w) and exists r in R. reachable[x, y: node. adj(x, y) and y in S](r, w)",
            ),
            strip(2, 6, random),
        ),
        Optimisation::DistinctPairs => (
            parsed(
                "free S: set node, c: node -> 3; maximise |S|;
                 forall u, v in S. u != v -> c(u) != c(v)",
            ),
            strip(2, 4, random),
        ),
        // Two guesses settle a grid of triangles, where a dense table would have a row for most tuples of labels.
        Optimisation::Propagation => (
            parsed(
                "free c: node -> 12; forall u, v, w: node.
                 adj(u, v) and adj(v, w) and adj(u, w) -> (c(u) + c(v) + c(w)) % 12 = 0",
            ),
            uncoloured(
                49,
                grid(7, 49).into_iter().chain((7..49).filter(|v| v % 7 > 0).map(|v| (v - 8, v))),
            ),
        ),
        Optimisation::Conjugation => (
            parsed(
                "table times = group A4; free g: node -> 12; forall u, v, w: node.
                 adj(u, v) and adj(v, w) and adj(u, w) -> times(g(u), g(v), g(w))",
            ),
            uncoloured(8, (1..8).map(|v| (v - 1, v)).chain((2..8).map(|v| (v - 2, v)))),
        ),
        Optimisation::Distances => (
            parsed(
                "free P: set arc; |P| <= 8 and connected(P) and
                 forall v: node. degree(v, P) = 0 or degree(v, P) = 2",
            ),
            strip(4, 6, random),
        ),
        Optimisation::Budgets => (
            parsed(
                "free S, C: set node; maximise |C|; |S| <= 5 and forall v in C. degree(v, S) >= 1",
            ),
            strip(3, 10, random),
        ),
        Optimisation::Reduction | Optimisation::Search | Optimisation::LocalSearch => {
            (from_gallery("dominating-set"), strip(4, 10, random))
        }
        // Counters and few enough variables to fit one word.
        Optimisation::Walks => (from_gallery("perfect-matching"), strip(2, 5, random)),
        _ => panic!("{optimisation:?} needs a case that starts it"),
    };
    Case::new(&problem, input)
}

#[test]
fn each_optimisation_leaves_the_answers_alone() {
    for_each_seed(1, |_, random| {
        for &optimisation in Optimisation::ALL {
            let case = case_for(optimisation, random);
            let _context = (case.context(), Context(format!("{optimisation:?}")));
            let checker = Checker::new(&case);
            let ask =
                |options| Answers::of(&case.solver(options), &case.problem, &checker).unwrap().0;
            let uses = Arc::new(AtomicUsize::new(0));
            let counted = |options: Options| {
                let options = match optimisation {
                    Optimisation::Bounds | Optimisation::Budgets | Optimisation::Distances => {
                        options.eager().without(Optimisation::Search)
                    }
                    Optimisation::Reduction | Optimisation::Search | Optimisation::LocalSearch => {
                        options.eager()
                    }
                    Optimisation::SizeBounds => options.without(Optimisation::Budgets),
                    _ => options,
                };
                let uses = uses.clone();
                options.on_statistics(move |statistics| {
                    let is_used = statistics.optimisations().contains(&optimisation);
                    _ = uses.fetch_add(usize::from(is_used), Relaxed)
                })
            };
            let expected = ask(counted(standard()));
            assert_ne!(uses.swap(0, Relaxed), 0, "the case does not reach it");
            assert_ne!(expected.fingerprint, 0, "the case has no solution");
            assert_eq!(ask(counted(standard().without(optimisation))), expected);
            assert_eq!(uses.load(Relaxed), 0, "the switch does not stop it");
        }
    });
}

fn fingerprint(case: &Case, options: Options) -> u64 {
    case.solver(options).sum_of_products(&field(), weight).unwrap()
}

/// Parities that are free tie the labels of each clique together, and rule none out.
#[test]
fn free_parities_leave_a_sum_whole() {
    let alike = Table::from_fn("alike", vec![5; 2], |c| c[0] % 2 == c[1] % 2);
    let text = "free c: node -> 5; forall v, w: node. adj(v, w) -> alike(c(v), c(w))";
    let problem = text.parse::<Problem>().unwrap().with_table(alike);
    let case = Case::new(&problem, uncoloured(26, clique(0, 13).chain(clique(13, 13))));
    let whole = fingerprint(&case, standard().without(Optimisation::Parities));
    assert_eq!(fingerprint(&case, standard()), whole);
}

/// Tables of 3¹² rows are shared among threads, and do not fit two megabytes without slicing.
#[test]
fn large_tables_give_one_sum_whatever_the_threads_and_memory() {
    for_each_seed(1, |_, random| {
        let case = Case::new(&POTTS.parse().unwrap(), clique_with_ears(13, random));
        let _context = case.context();
        let expected = fingerprint(&case, standard().without(Optimisation::DenseBlocks));
        for options in [standard(), standard().threads(3), standard().memory(2 << 20)] {
            assert_eq!(fingerprint(&case, options.clone()), expected, "{options:?}");
        }

        let near_one =
            |site: Site<u32>| weight(site).map(|each| [0.8 + (each % 400) as f64 / 1e3; 2]);
        let [alone, shared] = [1, random.random_range(2..=4)].map(|threads| {
            case.solver(standard().threads(threads))
                .sum_of_products(&TwinFloats::default(), near_one)
                .unwrap()
        });
        assert_eq!(alone.map(f64::to_bits), shared.map(f64::to_bits));
    });
}

#[test]
fn optima_and_their_witnesses_survive_slicing_for_memory() {
    for_each_seed(6, |_, random| {
        let arcs = (0..15).cartesian_product(15..30).filter(|_| random.random_bool(0.95));
        let case = Case::new(&from_gallery("independent-set"), uncoloured(30, arcs));
        let _context = case.context();
        let checker = Checker::new(&case);
        let favourite = random.random_range(0..30);
        // One node is worth all the others, so the optimum moves from slice to slice.
        let price = |site: Site<u32>| {
            matches!(site, Site::Member(_, &node) if node == favourite)
                .then(|| BigRational::from_integer(30.into()))
        };
        let [roomy, cramped] = [standard(), standard().memory(2 << 20)].map(|options| {
            let optimum = case.solver(options).optimise_weighted(price).unwrap().unwrap();
            checker.check(optimum.witness());
            let worth = |site| price(site).unwrap_or(BigRational::from_integer(1.into()));
            let reached: BigRational = sites(optimum.witness()).into_iter().map(worth).sum();
            assert_eq!(reached, *optimum.value());
            reached
        });
        assert_eq!(cramped, roomy);
    });
}
