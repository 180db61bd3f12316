//! Weighted sums. One with a small range becomes a tally, and so a table or a counter. Any other gets
//! a stand-in, which [totals](Total) then tie to it.

use itertools::Itertools;

use super::amounts::{Amounts, OpenTotal};
use super::circuit::{GateHome, Wire};
use super::clauses::Builder;
use super::definition::Role;
use super::domain::{Alphabet, Domain};
use super::function::Function;
use crate::base::{Halt, NONE, Result, Shared, Short, SumTest, Test, strides, summable};
use crate::limits::MAX_SUM_MODULUS;
use crate::states::{AnyKind, Total};
use crate::strategy::{MAX_COUNTED_RANGE, MAX_SMALL_CELLS, MAX_UNBUDGETED_RANGE};

impl Builder<'_> {
    /// Whether a count is better kept as a total. The search can take one over the whole input out
    /// of the keys.
    pub(super) fn is_budget(&self, is_global: bool, test: Test) -> bool {
        let limit = if self.budget.options.is_eager { 2 } else { MAX_UNBUDGETED_RANGE };
        is_global && !matches!(test, Test::Modulo { .. }) && test.range() > limit
    }

    /// The weights of the `inputs`, added up by their variables. Constant inputs have none.
    pub(super) fn amounts(&mut self, inputs: &[(Wire, i64)]) -> Result<Vec<Amounts>> {
        summable(
            inputs
                .iter()
                .filter(|input| input.0 != Wire::FALSE)
                .map(|input| i128::from(input.1).abs())
                .sum(),
        )?;
        let tables = inputs
            .iter()
            .filter(|input| input.0 != Wire::FALSE)
            .map(|&(wire, weight)| (self.condition(wire), weight));
        let tables = tables.sorted_by(|a, b| a.0.1.cmp(&b.0.1)).collect_vec();
        let added = |same: &[((u32, Short), i64)]| {
            let mut values = vec![0; self.cache.function(same[0].0.0).values.len()];
            for ((function, _), weight) in same {
                let holds = &self.cache.function(*function).values[..];
                values
                    .iter_mut()
                    .zip(holds)
                    .for_each(|(value, &holds)| *value += weight * i64::from(holds));
            }
            Amounts { scope: same[0].0.1.clone(), values }
        };
        Ok(tables.chunk_by(|a, b| a.0.1 == b.0.1).map(added).collect())
    }

    /// The wire that says whether the weights of the true `inputs` pass the test.
    pub(super) fn sum(
        &mut self,
        test: SumTest,
        inputs: &[(Wire, i64)],
        place: GateHome,
    ) -> Result<Wire> {
        let amounts = self.amounts(inputs)?;
        self.sum_of(test, amounts, place)
    }

    pub(super) fn sum_of(
        &mut self,
        mut test: SumTest,
        mut amounts: Vec<Amounts>,
        place: GateHome,
    ) -> Result<Wire> {
        for own in &mut amounts {
            let least = own.least();
            test = test.after(least);
            let modulus =
                if let SumTest::Modulo { modulus, .. } = test { modulus } else { i64::MAX };
            own.values.iter_mut().for_each(|value| *value = (*value - least) % modulus);
        }
        amounts.retain(|own| own.most() > 0);
        let (factor, test) = test.divided(amounts.iter().flat_map(|own| &own.values).copied());
        amounts.iter_mut().flat_map(|own| &mut own.values).for_each(|value| *value /= factor);
        let (Some(test), most) = (test, amounts.iter().map(Amounts::most).sum::<i64>()) else {
            return Ok(Wire::FALSE);
        };
        if let Some(verdict) = test.settled(0, most.into()) {
            return Ok(Wire::constant(verdict));
        }
        // Near the top of its range, a sum is better counted by what it lacks.
        if matches!(test, SumTest::AtLeast(bound) | SumTest::Exactly(bound) if 2 * bound > most + 1)
        {
            let (test, is_negated) = test.after(most).mirrored();
            return Ok(self
                .sum_from_zero(test, amounts.iter().map(Amounts::complement).collect(), place)?
                .negated_if(is_negated));
        }
        self.sum_from_zero(test, amounts, place)
    }

    fn sum_from_zero(
        &mut self,
        test: SumTest,
        amounts: Vec<Amounts>,
        place: GateHome,
    ) -> Result<Wire> {
        if let Some(table) = self.as_table(test, &amounts) {
            return Ok(table);
        }
        let count = test.on_count().filter(|&count| {
            count.range() <= MAX_COUNTED_RANGE && !self.is_budget(place == GateHome::Global, count)
        });
        match (test, count) {
            (_, Some(count)) => Ok(self.as_tally(count, &amounts, place)),
            (SumTest::AtLeast(bound), _) => Ok(self.reaches(bound, amounts, place)),
            (SumTest::Exactly(bound), _) => {
                let misses = [
                    !self.reaches(bound, amounts.clone(), place),
                    self.reaches(bound + 1, amounts, place),
                ];
                Ok(!self.circuit.or(misses))
            }
            (SumTest::Modulo { modulus, .. }, _) => {
                match test.on_count().filter(|_| modulus <= MAX_SUM_MODULUS) {
                    Some(count) => Ok(self.as_tally(count, &amounts, place)),
                    None => Err(Halt::TooHard(format!(
                        "a sum has a modulus above {MAX_SUM_MODULUS}, once its numbers are made whole"
                    ))),
                }
            }
        }
    }

    pub(super) fn sizes(&self, scope: &[u32]) -> Short {
        scope.iter().map(|&variable| self.letter_count(variable)).collect()
    }

    /// The number of the function whose values are `of` each of these amounts.
    pub(super) fn mapped(&mut self, amounts: &Amounts, mut of: impl FnMut(i64) -> u32) -> u32 {
        let mut values = amounts.values.iter();
        let function = Function::new(self.sizes(&amounts.scope), |_| {
            of(*values.next().expect("each tuple has one"))
        });
        self.cache.add_function(function)
    }

    /// A sum over the variables of one or two elements.
    fn as_table(&mut self, test: SumTest, amounts: &[Amounts]) -> Option<Wire> {
        let scope: Short = amounts
            .iter()
            .flat_map(|own| own.scope.iter().copied())
            .sorted_unstable()
            .dedup()
            .collect();
        let (sizes, homes) = (
            self.sizes(&scope),
            scope.iter().map(|&variable| self.network.indices[variable as usize].home),
        );
        (sizes.iter().map(|&size| f64::from(size)).product::<f64>() <= MAX_SMALL_CELLS as f64
            && homes.unique().count() <= 2)
            .then_some(())?;
        let value = |own: &Amounts, letters: &[u32]| {
            let places =
                own.scope.iter().map(|variable| scope.partition_point(|other| other < variable));
            own.values[places
                .zip(strides(&self.sizes(&own.scope)))
                .map(|(at, stride)| letters[at] as usize * stride)
                .sum::<usize>()]
        };
        let function = Function::new(sizes.clone(), |letters| {
            test.admits(amounts.iter().map(|own| value(own, letters)).sum::<i64>().into()).into()
        });
        Some(match function.range[..] {
            [value] => Wire::constant(value == 1),
            _ => self.circuit.table(self.cache.add_function(function), scope.iter().copied()),
        })
    }

    /// An amount of n is n inputs, which the counter then adds up again.
    fn as_tally(&mut self, test: Test, amounts: &[Amounts], place: GateHome) -> Wire {
        let mut open = self.circuit.open(test);
        for own in amounts {
            let steps = own
                .values
                .iter()
                .map(|&value| test.reduce(value as u64))
                .chain([0])
                .sorted_unstable()
                .dedup();
            for (below, step) in steps.tuple_windows() {
                let function = self.mapped(own, |value| (test.reduce(value as u64) >= step).into());
                let wire = self.circuit.table(function, own.scope.iter().copied());
                (below..step).for_each(|_| _ = self.circuit.feed(&mut open, wire));
            }
        }
        // Stand-ins among the amounts still need their gates, even if this is constant.
        self.circuit.keep();
        self.circuit.close(open, place)
    }

    fn reaches(&mut self, bound: i64, amounts: Vec<Amounts>, place: GateHome) -> Wire {
        let home = self.home_for(place);
        let own = if home == NONE { self.home_for(GateHome::Between) } else { home };
        let wire = self.new_truth_value(own);
        self.open_totals.push(OpenTotal {
            stand_in: self.circuit.variables(wire)[0],
            amounts,
            bound,
            home,
        });
        wire
    }

    /// Ties the stand-ins to their sums, as far as the factors from `first` on make that necessary.
    pub(super) fn define_totals(&mut self, first: usize) -> Result<()> {
        let open = std::mem::take(&mut self.open_totals);
        let mut uses = vec![StandInUse::default(); open.len()];
        for factor in (first as u32..self.network.factors.len() as u32).filter(|_| !open.is_empty())
        {
            for (at, variable) in self.network.scopes[factor].iter().enumerate() {
                if let Ok(own) = open.binary_search_by_key(variable, |total| total.stand_in) {
                    uses[own].note(
                        self.network.constraint(factor).map(|number| self.cache.function(number)),
                        at,
                    );
                }
            }
        }
        for variable in open.iter().flat_map(|total| &total.amounts).flat_map(|own| &own.scope) {
            open.binary_search_by_key(variable, |total| total.stand_in)
                .into_iter()
                .for_each(|own| uses[own].note(None, 0));
        }
        // Unless solutions are counted, a stand-in need only be right when it has the useful value.
        let is_counted = !self.network.program.variant.lifting;
        for (OpenTotal { stand_in, amounts, bound, home }, used) in open.into_iter().zip(uses) {
            for value in [false, true] {
                let [own, other] = [value, !value].map(usize::from);
                if used.is_ruled_out[own]
                    || !is_counted && !used.helps[own] && !used.is_ruled_out[other]
                {
                    continue;
                }
                let most: i64 = amounts.iter().map(Amounts::most).sum();
                let (mut amounts, bound) = match value {
                    true => (amounts.clone(), bound),
                    false => (amounts.iter().map(Amounts::complement).collect(), most - bound + 1),
                };
                // With its other value, the stand-in makes up the whole bound.
                let mut values = vec![0; 2];
                values[other] = bound.max(0);
                amounts.extend(
                    (!used.is_ruled_out[other])
                        .then(|| Amounts { scope: Short::from_slice(&[stand_in]), values }),
                );
                self.add_total(amounts, bound, home);
            }
        }
        Ok(())
    }

    /// Says that the amounts, whose least are all 0, add up to `bound` or more.
    pub(super) fn add_total(&mut self, mut amounts: Vec<Amounts>, bound: i64, home: u32) {
        amounts
            .iter_mut()
            .flat_map(|own| &mut own.values)
            .for_each(|value| *value = bound.min(*value));
        let spare = amounts.iter().map(Amounts::most).sum::<i64>() - bound;
        if bound <= 0 || spare < 0 {
            self.network.contradictory |= bound > 0;
            return;
        }
        let is_least = bound <= spare;
        if !is_least {
            amounts = amounts.iter().map(Amounts::complement).collect();
        }
        if home == NONE {
            amounts = amounts.into_iter().map(|own| self.of_one_variable(own)).collect();
        }
        let values = amounts
            .iter()
            .flat_map(|own| &own.values)
            .map(|&value| value as u64)
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let total = Total { amounts: values.clone(), bound: bound.min(spare) as u64, is_least };
        let domain = self.cache.add_domain(Domain::State(NONE, AnyKind::Total(Shared::new(total))));
        let index = self.add_index(domain, home);
        for own in amounts {
            let function = self
                .mapped(&own, |value| values.partition_point(|&other| other < value as u64) as u32);
            self.network.add_factor(
                Role::Increment,
                function,
                own.scope.into_iter().chain([index]),
            );
        }
    }

    /// The same amounts from a variable that the others determine. A budget reads single variables,
    /// so that it can be priced as the objective is.
    fn of_one_variable(&mut self, amounts: Amounts) -> Amounts {
        let [first, _, ..] = amounts.scope[..] else { return amounts };
        let values = amounts.values.iter().copied().sorted_unstable().dedup().collect_vec();
        let domain = self.cache.add_domain(Alphabet::plain(values.len() as u32));
        let variable = self.add_index(domain, self.network.indices[first as usize].home);
        let scope: Short = amounts.scope.iter().copied().chain([variable]).collect();
        let agree = amounts
            .values
            .iter()
            .flat_map(|own| values.iter().map(move |value| i64::from(value == own)))
            .collect();
        let function =
            self.mapped(&Amounts { scope: scope.clone(), values: agree }, |agree| agree as u32);
        self.network.add_factor(Role::Constraint, function, scope);
        Amounts { scope: Short::from_slice(&[variable]), values }
    }
}

/// What the factors that read a stand-in make of each of its two values.
#[derive(Clone, Copy, Default)]
struct StandInUse {
    is_ruled_out: [bool; 2],
    /// Whether it may let something through that the other value does not.
    helps: [bool; 2],
}

impl StandInUse {
    /// The stand-in is the argument `at` of a constraint, or else is read in some other way.
    fn note(&mut self, constraint: Option<&Function>, at: usize) {
        let Some(Function { sizes, values, .. }) = constraint else {
            return self.helps = [true; 2];
        };
        let (stride, mut is_possible) = (strides(sizes)[at], [false; 2]);
        for cell in (0..values.len()).filter(|cell| cell / stride % 2 == 0) {
            let allowed = [cell, cell + stride].map(|own| values[own] != 0);
            for value in 0..2 {
                is_possible[value] |= allowed[value];
                self.helps[value] |= allowed[value] && !allowed[1 - value];
            }
        }
        (0..2).for_each(|value| self.is_ruled_out[value] |= !is_possible[value]);
    }
}
