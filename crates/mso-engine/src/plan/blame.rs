//! Finds the clause that makes a plan expensive.

use itertools::Itertools;

use super::definition::Plan;
use super::estimate::Estimator;
use super::leaves::Leaves;
use crate::base::Options;
use crate::network::{Domain, Method};
use crate::strategy::STEPS_PER_SECOND;

impl Plan {
    /// The clause whose states take the most room in the costliest join, with how it was compiled.
    /// An automaton counts for more than its estimate. Without states it is the clause with the
    /// widest tables, if those tie more than two elements together.
    pub(super) fn costliest_clause(&self) -> Option<(usize, Method)> {
        let (network, leaves) = (&self.network, Leaves::new(&self.network));
        let estimator = Estimator::new(network, &leaves, self.model);
        let mut worst = (0.0, Vec::new());
        self.tree.estimate(&estimator, |_, waiting, joined| {
            if joined.cost > worst.0 {
                let sides = waiting[waiting.len() - 2..].iter().flat_map(|side| &side.open);
                worst = (joined.cost, sides.map(|open| open.0).collect());
            }
        });
        let bits = worst.1.into_iter().unique().filter_map(|index| {
            let weight = match network.domain(index) {
                Domain::Boundary(_, kind) if kind.growth(false).is_guess => 4.0,
                _ => estimator.measure(index).log_size.max(0.5),
            };
            let owner = network.methods.iter().position(|each| each.indices.contains(&index))?;
            Some((owner, weight))
        });
        let totals = bits.into_grouping_map().sum().into_iter().sorted_by_key(|each| each.0);
        let widest = || {
            let tables = network
                .methods
                .iter()
                .filter(|each| matches!(each.method, Method::Local { reach: 3.., .. }));
            tables.max_by_key(
                |each| if let Method::Local { reach, .. } = each.method { reach } else { 0 },
            )
        };
        let costliest =
            totals.max_by(|a, b| a.1.total_cmp(&b.1)).map(|each| &network.methods[each.0]);
        costliest.or_else(widest).map(|each| (each.clause, each.method))
    }

    /// The width, the estimates and any advice, for work that is expected to take `steps` and does not end.
    pub(crate) fn summary(&self, steps: f64, options: &Options) -> String {
        let (width, rows, seconds) = (self.width(), self.max_rows(), steps / STEPS_PER_SECOND);
        let advice = self.advice(options).map(|advice| format!("; {advice}")).unwrap_or_default();
        format!(
            "width {width}, estimated at {rows:.1e} rows in the largest table and {seconds:.1e} seconds{advice}"
        )
    }

    /// The costly clause in the formula's own words and what would help, if the user can change the formula.
    pub(crate) fn advice(&self, options: &Options) -> Option<String> {
        if options.is_formula_fixed {
            return None;
        }
        let narrower = "a narrower input";
        let Some((clause, method)) = self.costliest_clause() else {
            return Some(format!(
                "the cost is in the variables themselves; only fewer sets or labels would help, or {narrower}"
            ));
        };
        let remedy = match method {
            Method::Automaton { set_quantifier: true, .. } => {
                "Its set quantifier needs an automaton. If it is about paths, say it with `connected`, `forest`, \
                 `acyclic` or `reachable` as a clause of its own. If the other sets determine the set, make it free"
            }
            Method::Automaton { set_quantifier: false, .. } => {
                "It compares elements that may be far apart, which needs an automaton. Guard each quantifier by \
                 a relation such as `adj` or `inc`, or name what one element has to know as a free set"
            }
            Method::Local { counters: 0, .. } => {
                "It ties several elements together at once. Say it from one element, about its neighbours"
            }
            Method::Direct(_) => {
                "Its states grow quickly with the width, and more so when counting than when optimising"
            }
            _ => "Each element has to keep count for it. Smaller bounds or fewer counts would help",
        };
        let source = self.network.program.source(clause);
        Some(format!("the costliest clause is `{source}`. {remedy}; otherwise it takes {narrower}"))
    }
}
