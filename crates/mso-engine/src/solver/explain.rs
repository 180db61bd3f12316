//! How a formula was compiled, and what running it should cost.

use std::fmt;

use itertools::Itertools;

use super::Solver;
use crate::contract::Compiled;
use crate::error::Result;
use crate::logic::PathKind;
use crate::network::{Method, Role};

/// What is asked, as far as that changes how a formula is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Question {
    /// Deciding or optimising, where outer existential sets are as cheap as free ones.
    Existence,
    /// Counting, evaluating or listing, where they need an automaton.
    Sum,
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
}

impl Explanation {
    /// The width of the tree decomposition that the plan started from: an upper bound on the
    /// treewidth of the compiled network.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The estimated time of one pass on one core. With counters and automata it is rough.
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
        )
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Compiles and plans, but does not run.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        let question =
            if self.problem().free().is_empty() { Question::Existence } else { question };
        let Compiled { network, plan } = self.compiled(question)?;
        let clause = |report: &crate::network::Report| {
            (abridged(&report.source.to_string()), described(&report.methods))
        };
        let parts = &network.parts;
        let variables = (0..network.variables.len() as u32)
            .filter(|&variable| network.variables.size(variable) > 1)
            .count();
        let tables = parts
            .factors
            .roles
            .iter()
            .filter(|role| matches!(role, Role::Constraint(_) | Role::Weight { .. }))
            .count();
        Ok(Explanation {
            clauses: network.reports.iter().map(clause).collect(),
            network: format!(
                "{variables} variables, {tables} tables, {} counters, {} automata; {} joins, {} of them distinct",
                parts.counters.len(),
                parts.machines.len(),
                plan.leaves.len() - 1,
                plan.schedule.steps.len(),
            ),
            width: plan.width,
            rows: f64::from(plan.schedule.max_log_rows).exp2(),
            seconds: plan.schedule.cost / 1e9,
        })
    }
}

fn abridged(source: &str) -> String {
    const MAX_CHARS: usize = 120;
    let line = source.split_whitespace().join(" ");
    match line.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{} …", &line[..end]),
        None => line,
    }
}

fn described(methods: &[Method]) -> String {
    let mut totals = [0, 0];
    let mut phrases = Vec::new();
    for method in methods {
        phrases.push(
            match *method {
                Method::Local { tables, counters } => {
                    totals = [totals[0] + tables, totals[1] + counters];
                    continue;
                }
                Method::Query(true) => "true by a query",
                Method::Query(false) => "false by a query",
                Method::Letters => "built into the values of each element",
                Method::Paths(PathKind::Connected | PathKind::Forest) => {
                    "direct states: partitions of the boundary"
                }
                Method::Paths(_) => "direct states: reachability on the boundary",
                Method::Automaton { set_quantifier: true } => "an automaton, for a set quantifier",
                Method::Automaton { set_quantifier: false } => {
                    "an automaton, since tables would not be sparse"
                }
            }
            .to_string(),
        );
    }
    phrases.extend(
        totals
            .iter()
            .zip(["tables", "counters"])
            .filter(|(count, _)| **count > 0)
            .map(|(count, kind)| format!("{count} {kind}")),
    );
    if phrases.is_empty() {
        "true of every assignment".into()
    } else {
        phrases.into_iter().unique().join("; ")
    }
}
