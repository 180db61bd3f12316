//! What the elements add to the totals of their components.

use itertools::Itertools;

use super::amounts::Amounts;
use super::circuit::Wire;
use super::clauses::Builder;
use crate::base::{Numbered, Result, Short, SumTest, summable};
use crate::compile::{ComponentRule, PathClause};
use crate::query::{Attempt, Matcher};
use crate::states::Components;

/// An element, the number of a total, and the weights of some wires.
pub(super) type Contribution = (u32, usize, Vec<(Wire, i64)>);

impl Builder<'_> {
    /// The rules of a clause on this input, which have no amounts yet, and what each element adds.
    pub(super) fn contributions(
        &mut self,
        search: &mut Matcher,
        path: &PathClause,
    ) -> Attempt<(Components, Vec<Contribution>)> {
        let (mut kind, mut all) = (Components::default(), Vec::<Contribution>::new());
        for ComponentRule { tests, verdicts } in &path.rules {
            let (mut on_input, mut flips) = (Vec::<(SumTest, i64)>::new(), 0);
            for (at, own) in tests.iter().enumerate() {
                let (first, mut test) = (
                    all.len(),
                    own.test.after(summable(search.total(own.fixed.iter().copied())?)?),
                );
                for element in self.database.elements(search.logic.var_sort(path.from)) {
                    let mut weights = Vec::new();
                    for &(weight, term) in &own.amounts {
                        weights.push((
                            search
                                .at(&[(path.from, element)], |search| self.ground(search, term))?,
                            weight,
                        ));
                    }
                    weights.retain(|each| each.0 != Wire::FALSE);
                    let constant = weights
                        .extract_if(.., |each| each.0 == Wire::TRUE)
                        .map(|each| i128::from(each.1))
                        .sum();
                    weights.extend((constant != 0).then_some((Wire::TRUE, summable(constant)?)));
                    all.push((element, kind.total_count() + at, weights));
                }
                let extent = |all: &[Contribution], sign: i64| {
                    summable(
                        all.iter()
                            .flat_map(|each| &each.2)
                            .map(|each| i128::from((sign * each.1).max(0)))
                            .sum(),
                    )
                };
                // A sum that only rises is settled soonest.
                if extent(&all[first..], -1)? > extent(&all[first..], 1)? {
                    all[first..]
                        .iter_mut()
                        .flat_map(|each| &mut each.2)
                        .for_each(|each| each.1 = -each.1);
                    let is_negated;
                    (test, is_negated) = test.mirrored();
                    flips |= usize::from(is_negated) << at;
                }
                on_input.push((test, extent(&all[first..], -1)?));
            }
            kind.add_rule(
                &on_input,
                (0..verdicts.len()).map(|outcome| verdicts[outcome ^ flips]).collect(),
            );
        }
        all.retain(|each| !each.2.is_empty());
        Ok((kind, all))
    }

    /// Gives `kind` its amounts, and returns the element, the function and the variables of each factor.
    pub(super) fn coded(
        &mut self,
        kind: &mut Components,
        all: impl IntoIterator<Item = (u32, usize, Amounts)>,
    ) -> Vec<(u32, u32, Short)> {
        let mut codes = Numbered::default();
        let factor = |(element, total, own): (u32, usize, Amounts)| {
            (
                element,
                self.mapped(&own, |amount| codes.insert_full((total, amount)).0 as u32),
                own.scope,
            )
        };
        let factors = all.into_iter().map(factor).collect_vec();
        kind.amounts = codes.into_iter().collect();
        factors
    }

    pub(super) fn tabulate_contributions(
        &mut self,
        all: Vec<Contribution>,
    ) -> Result<Vec<(u32, usize, Amounts)>> {
        let mut tabulated = Vec::new();
        for (element, total, weights) in all {
            tabulated.extend(self.amounts(&weights)?.into_iter().map(|own| (element, total, own)));
        }
        Ok(tabulated)
    }
}
