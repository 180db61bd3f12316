//! How a formula was compiled, and what running it should cost.

use std::fmt;

use itertools::Itertools;

use super::posed::Solver;
use crate::base::{Error, Options};
use crate::network::{Domain, Method};
use crate::search::{Aim, Conjugates, Derived, Job, Planned};
use crate::strategy::{MIN_ADVISED_COST, STEPS_PER_SECOND};

/// What is asked, as far as that changes how a formula is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Question {
    /// Deciding or optimising, where outer existential sets are as cheap as free ones.
    Existence,
    /// Counting, evaluating or listing, where they need an automaton.
    Sum,
    /// Optimising for each size of a set. It is compiled as `Existence` is, but no search can help.
    BySize,
}

/// How each clause was compiled, the width and the estimated cost. It prints as a report for
/// people, whose wording may change.
#[derive(Clone, Debug)]
pub struct Explanation {
    clauses: Vec<(String, String)>,
    network: String,
    width: usize,
    rows: f64,
    seconds: f64,
    /// For work that takes long enough to matter.
    advice: Option<String>,
    /// The budgets that are priced, and so are in no key.
    priced: usize,
    searches: bool,
    /// How a count goes, if not by the plan.
    derivation: Option<String>,
}

impl Explanation {
    /// An upper bound on the treewidth of the compiled network: the width of the tree
    /// decomposition that the plan started from, if it started from one.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The estimated time of one pass on one core. With counters and automata it is a forecast
    /// from the start of the work, unless that is trifling.
    pub fn estimated_seconds(&self) -> f64 {
        self.seconds
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (source, methods)) in (1..).zip(&self.clauses) {
            writeln!(f, "clause {number}: {source}\n  -> {methods}")?;
        }
        writeln!(f, "network: {}\nwidth: {}", self.network, self.width)?;
        write!(
            f,
            "estimated cost: {:.1e} seconds, {:.1e} rows in the largest table",
            self.seconds, self.rows
        )?;
        self.derivation.iter().try_for_each(|words| write!(f, "\ncounting: {words}"))?;
        if self.priced > 0 {
            write!(f, "\nbudgets: {} priced, and in no table", self.priced)?;
        }
        if self.searches {
            write!(
                f,
                "\nsearch: a search takes turns with the dynamic program, and may end much sooner"
            )?;
        }
        self.advice.iter().try_for_each(|advice| write!(f, "\nadvice: {advice}"))
    }
}

impl Question {
    fn aim(self) -> Aim<'static> {
        if self == Question::Sum { Aim::Sum } else { Aim::Optimum }
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Compiles and plans, which may try the start of the work, but does not finish it.
    pub fn explain(&self, question: Question) -> Result<Explanation, Error> {
        self.as_job(|job| {
            let (planned, searches) =
                match question == Question::Existence || self.problem().free().is_empty() {
                    true => job.plan_for_best()?,
                    false => (job.plan(question.aim())?.planned.clone(), false),
                };
            let mut explanation = Explanation::of(&planned, searches, &self.options);
            if question == Question::Sum
                && let Some(Derived { derivation, .. }) = job.derivation(Conjugates::Together)?
            {
                explanation.advice = None;
                explanation.derivation = Some(format!(
                    "guesses {} of the variables{} and derives the rest, in {:.1e} seconds",
                    derivation.guess_count(),
                    derivation.symmetry.as_ref().map_or("", |_| " up to conjugation"),
                    derivation.cost / STEPS_PER_SECOND,
                ));
            }
            Ok(explanation)
        })
    }

    /// The estimated time of a count, with no more planning than that needs.
    #[doc(hidden)]
    pub fn estimated_seconds_to_count(&self) -> Result<f64, Error> {
        let steps = |job: &Job| match job.derivation(Conjugates::Together)? {
            Some(derived) => Ok(derived.derivation.cost),
            None => job.rough_steps(),
        };
        Ok(self.as_job(steps)? / STEPS_PER_SECOND)
    }

    /// What each stage before the contraction hands on, in full. It is for small inputs.
    #[doc(hidden)]
    pub fn stages(&self, question: Question) -> Result<String, Error> {
        self.as_job(|job| {
            let plan = job.plan(question.aim())?.plan;
            let (network, program) = (&plan.network, &plan.network.program);
            let database =
                crate::query::answer(program.clone(), &self.instance.structure, job.budget)?;
            Ok(format!(
                "# program\n{program}\n# database\n{database}\n# network\n{network}\n# plan\n{plan}"
            ))
        })
    }
}

impl Explanation {
    fn of(planned: &Planned, searches: bool, options: &Options) -> Self {
        let (plan, forecast) = (&planned.plan, planned.steps());
        let (network, program) = (&plan.network, &plan.network.program);
        let methods =
            network.methods.iter().map(|each| (each.clause, each.method)).into_group_map();
        let clauses =
            program.clauses.iter().chain(program.paths.iter().map(|path| &path.expansion));
        let clauses = clauses.enumerate().filter_map(|(number, clause)| {
            let trivial = clause.conjuncts.is_empty().then_some(&[Method::Query(true)][..]);
            let methods = methods.get(&number).map(|methods| &methods[..]).or(trivial)?;
            Some((program.source(number), methods))
        });
        // A rewording may make several clauses of one.
        let mut merged = indexmap::IndexMap::<_, Vec<_>>::new();
        clauses.for_each(|(source, methods)| merged.entry(source).or_default().extend(methods));
        let clauses = merged.into_iter().map(|(source, methods)| (source, described(&methods)));
        let count = |wanted: fn(&Domain) -> bool| {
            (0..network.indices.len() as u32).filter(|&index| wanted(network.domain(index))).count()
        };
        let constraints =
            (0..network.factors.len() as u32).filter_map(|factor| network.constraint(factor));
        Explanation {
            clauses: clauses.collect(),
            network: format!(
                "{} variables, {} tables, {} counters, {} other states; {} joins, {} of them distinct",
                count(|domain| domain.letters() > 1),
                constraints.count() + network.weighed_tables().count(),
                count(|domain| domain.monoid().is_some()),
                count(|domain| domain.kind().is_some() && domain.monoid().is_none()),
                plan.joins(),
                plan.schedule.joins.len(),
            ),
            width: plan.width(),
            rows: plan.max_rows(),
            seconds: forecast / STEPS_PER_SECOND,
            advice: (forecast > MIN_ADVISED_COST).then(|| plan.advice(options)).flatten(),
            priced: network.allowances.len(),
            searches,
            derivation: None,
        }
    }
}

fn described(methods: &[Method]) -> String {
    let mut sums = [0; 3];
    let mut phrases = Vec::new();
    for method in methods {
        phrases.push(
            match *method {
                Method::Local { tables, counters, totals, .. } => {
                    sums = [sums[0] + tables, sums[1] + counters, sums[2] + totals];
                    continue;
                }
                Method::Query(true) => "true by a query",
                Method::Query(false) => "false by a query",
                Method::Letters => "built into the values of each element",
                Method::Direct(description) | Method::Automaton { description, .. } => description,
            }
            .to_string(),
        );
    }
    let used =
        sums.into_iter().zip(["tables", "counters", "totals"]).filter(|&(count, _)| count > 0);
    phrases.extend(used.map(|(count, kind)| format!("{count} {kind}")));
    if phrases.is_empty() {
        "true of every assignment".into()
    } else {
        phrases.into_iter().unique().join("; ")
    }
}
