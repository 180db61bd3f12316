//! The random problems are well formed, varied and worth solving.

use std::collections::BTreeSet;

use mso::by_definition::solutions;
use mso::random::{Limits, problem};
use mso::{Binder, Form, Formula, Kind, Problem, Sort, Structure, Symbol, Vocabulary};

use crate::support::{COLOURS, random_graph, subformulas};

fn every_formula(problem: &Problem) -> Vec<&Formula> {
    let bodies = problem.definitions().iter().map(|definition| definition.body());
    bodies.chain([problem.formula()]).flat_map(subformulas).collect()
}

fn quantified(problem: &Problem) -> Vec<&Binder> {
    let lists = every_formula(problem).into_iter().filter_map(|formula| match formula.form() {
        Form::Forall(binders, _) | Form::Exists(binders, _) => Some(binders),
        _ => None,
    });
    lists.flatten().collect()
}

fn variant(value: impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(|c| c.is_alphabetic()).collect()
}

#[test]
fn problems_pass_their_check_and_keep_their_limits() {
    for seed in 0..3000 {
        let vocabulary = match seed % 7 {
            dimension @ 0..5 => Vocabulary::Triangulation(dimension as u8),
            _ => Vocabulary::Graph,
        };
        let [depth, free, sets] = [6, 5, 4].map(|period| (seed / 7 % period) as usize);
        let cheap = [Sort::Node, Sort::Simplex];
        let limits = Limits::default().depth(depth).free_variables(free).set_quantifiers(sets);
        let limits = limits.colours(&COLOURS).cheap_sorts(&cheap).effort(seed as u32 % 41);
        let made = problem(vocabulary, seed, &limits);
        made.check(vocabulary).unwrap_or_else(|error| panic!("{error} in\n{made}"));
        assert_eq!(made, problem(vocabulary, seed, &limits));

        let is_many = |binder: &&Binder| binder.kind() != Kind::Element;
        let many: Vec<_> = quantified(&made).into_iter().filter(is_many).collect();
        assert!(made.free().len() <= free && many.len() <= sets, "{made}");
        for binder in made.free().iter().filter(is_many).chain(many) {
            let cheap = cheap.map(|sort| vocabulary.resolve(sort));
            assert!(cheap.contains(&vocabulary.resolve(binder.sort())), "{made}");
        }
    }
}

#[test]
fn every_construct_turns_up_within_a_few_hundred_seeds() {
    let mut seen = BTreeSet::new();
    let limits = Limits::default().colours(&COLOURS);
    let vocabularies = [Vocabulary::Graph, Vocabulary::Triangulation(2)];
    for (seed, vocabulary) in (0..600).zip(vocabularies.into_iter().cycle()) {
        let made = problem(vocabulary, seed, &limits);
        for formula in every_formula(&made) {
            let detail = match formula.form() {
                Form::Counting(quantity, ..) | Form::Size(_, quantity) => variant(quantity),
                Form::Relation(Symbol::Subface(placement), _) => variant(placement),
                Form::Relation(Symbol::Adjacent(colour), _) => {
                    format!("Adjacent{}", variant(colour))
                }
                Form::Relation(symbol, _) => variant(symbol),
                Form::Partition(_, domain) => variant(domain),
                Form::Connected(_, within) => variant(within),
                _ => String::new(),
            };
            seen.insert(variant(formula.form()) + &detail);
        }
        seen.extend(made.free().iter().map(|free| format!("free{}", variant(free.kind()))));
        for bound in quantified(&made) {
            seen.insert(format!("bound{}", variant(bound.kind())));
            if made.free().iter().any(|free| free.name() == bound.name()) {
                seen.insert("shadowing".into());
            }
        }
        let closed = made.definitions().iter().cloned();
        let closed = closed.fold(Problem::new(Form::Constant(true)), Problem::with_definition);
        if closed.check(vocabulary).is_err_and(|error| error.message().contains("variable")) {
            seen.insert("freeInDefinition".into());
        }
        seen.extend(made.objective().map(|objective| variant(objective.direction())));
        seen.extend(made.weighings().iter().map(variant));
    }
    let wanted = "Constant Not And Or Implies Iff Forall Exists Equal Member Subset LabelIs \
        LabelsEqual Allowed Call Acyclic Forest Reachable ConnectedNone ConnectedSome \
        PartitionNone PartitionSome CountingAtLeast CountingAtMost CountingExactly CountingModulo \
        SizeAtLeast SizeAtMost SizeExactly SizeModulo RelationIncident RelationColour \
        RelationAdjacentNone RelationAdjacentSome RelationAny RelationSequence RelationVertices \
        RelationOnce freeElement freeSet freeLabelling boundElement boundSet boundLabelling \
        shadowing freeInDefinition Minimise Maximise Weighing";
    let missing: Vec<_> = wanted.split(' ').filter(|&name| !seen.contains(name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

fn assignments(problem: &Problem, graph: &Structure) -> usize {
    let values = |binder: &Binder| {
        let size = graph.elements(binder.sort()).len();
        match binder.kind() {
            Kind::Element => size,
            Kind::Labelling(labels) => (labels as usize).pow(size as u32),
            _ => 1 << size,
        }
    };
    problem.free().iter().map(values).product()
}

#[test]
fn most_problems_are_neither_valid_nor_unsatisfiable() {
    const PROBLEMS: u64 = 200;
    let graphs: Vec<_> = (0..9).map(|seed| random_graph(3 + seed % 3, seed.into())).collect();
    let (mut contingent, mut selective) = (0, 0);
    for seed in 0..PROBLEMS {
        let made = problem(Vocabulary::Graph, seed, &Limits::default().colours(&COLOURS));
        let counts: Vec<_> =
            graphs.iter().map(|g| (solutions(&made, g).len(), assignments(&made, g))).collect();
        let satisfiable = counts.iter().any(|&(found, _)| found > 0);
        contingent += u64::from(satisfiable && counts.iter().any(|(found, all)| found < all));
        selective += u64::from(counts.iter().any(|&(found, all)| 0 < found && found < all));
    }
    println!("of {PROBLEMS}: {contingent} contingent, {selective} selective on one graph");
    assert!(contingent * 100 >= PROBLEMS * 75, "{contingent}");
    assert!(selective * 100 >= PROBLEMS * 55, "{selective}");
}
