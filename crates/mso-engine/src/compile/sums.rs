//! Builds weighted sums. One that only counts becomes a counting quantifier or a tally.

use itertools::Itertools;

use super::logic::{Logic, Node, Summand, Term};
use crate::base::{SumTest, summable};

impl Logic {
    pub(super) fn sum(
        &mut self,
        mut test: SumTest,
        parts: impl IntoIterator<Item = (Summand, Term)>,
    ) -> Term {
        let (mut open, mut known) = (Vec::<(Summand, Term)>::new(), 0);
        for (summand, body) in
            parts.into_iter().sorted_by_key(|(summand, body)| (summand.var, *body))
        {
            let total = |other: i64| summable(i128::from(other) + i128::from(summand.weight)).ok();
            let same = open.last_mut().filter(|last| (last.0.var, last.1) == (summand.var, body));
            if body == Term::FALSE || summand.var.is_some_and(|var| self.has_no_value(var)) {
                continue;
            } else if let (None, Term::TRUE, Some(total)) = (summand.var, body, total(known)) {
                known = total;
            } else if let Some((last, _)) = same
                && let Some(total) = total(last.weight)
            {
                last.weight = total;
            } else {
                open.push((summand, body));
            }
        }
        test = test.after(known);
        open.retain(|each| each.0.weight != 0);
        let mut is_negated = false;
        if open.iter().all(|each| each.0.weight < 0) {
            open.iter_mut().for_each(|each| each.0.weight = -each.0.weight);
            (test, is_negated) = test.mirrored();
        }
        let (factor, test) = test.divided(open.iter().map(|each| each.0.weight));
        open.iter_mut().for_each(|each| each.0.weight /= factor);
        test.map_or(Term::FALSE, |test| self.sum_in_lowest_terms(test, open)).negated_if(is_negated)
    }

    fn sum_in_lowest_terms(&mut self, test: SumTest, parts: Vec<(Summand, Term)>) -> Term {
        let extent = |sign: i64| -> i128 {
            let own = parts.iter().filter(|each| each.0.weight.signum() == sign);
            own.map(|each| {
                i128::from(each.0.weight) << if each.0.var.is_some() { u32::BITS } else { 0 }
            })
            .sum()
        };
        if let Some(verdict) = test.settled(extent(-1), extent(1)) {
            return Term::constant(verdict);
        }
        let is_once = |each: &(Summand, Term)| each.0 == Summand { var: None, weight: 1 };
        match (test.on_count(), &parts[..]) {
            (Some(test), &[(Summand { var: Some(var), weight: 1 }, body)]) => {
                self.count(test, var, body)
            }
            (Some(test), _) if parts.iter().all(is_once) => {
                self.tally(test, parts.iter().map(|each| each.1).collect())
            }
            _ => {
                let (summands, bodies) = parts.into_iter().unzip();
                self.add(Node::Sum(test, summands, bodies))
            }
        }
    }
}
