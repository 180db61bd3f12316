//! Random solutions, with exactly the right chances and without big numbers.
//!
//! Each row gets a *ceiling*: 32 significant bits, no less than the sum over its pairs of the
//! product of their ceilings. A descent takes a pair with the chance of that product over the row's
//! ceiling, and with the chance that is left it starts again. At a leaf it does the same with the
//! true weight. All ceilings but the root's then cancel, so a solution's chance is its weight over a
//! constant. About one descent in 2³⁰ is lost for each table.

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::Zero;
use rand::SeedableRng;
use rand_pcg::Pcg64;
use rustc_hash::FxHashMap;

use super::tables::{Fork, Record, Recorded};
use crate::base::{Budget, Halt, Result};
use crate::contract::Weights;
use crate::numbers::{
    Ceiling, CeilingProduct, Portions, cleared, common_denominator, rational_bytes,
};
use crate::plan::Plan;

pub(crate) struct Sampler {
    record: Record,
    /// For each table. The weights are whole, and are listed only for leaves that have any.
    ceilings: Vec<Vec<Ceiling>>,
    weights: Vec<Vec<BigUint>>,
    /// By table and row, for rows with too many pairs to go through for each sample.
    portions: FxHashMap<(usize, u32), Portions>,
    random: Pcg64,
}

impl Sampler {
    /// In proportion to the product of the weights, none of which is negative.
    pub(crate) fn new(
        record: Record,
        plan: &Plan,
        weights: Weights<BigRational>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let nothing = |cause| Halt::Input(format!("{cause}, so there is nothing to sample"));
        if record.tables.is_empty() {
            return Err(nothing("the formula has no solution"));
        }
        let (weights, constant) = record.weigh(plan, weights, budget, rational_bytes)?;
        // Every solution has one row of each leaf, so a leaf's weights can be scaled to whole numbers.
        let whole = |weights: Vec<BigRational>| {
            let denominator = common_denominator(weights.iter());
            weights.iter().map(|weight| cleared(weight, &denominator).into_parts().1).collect()
        };
        let weights: Vec<Vec<BigUint>> = weights.into_iter().map(whole).collect();
        let (mut ceilings, mut portions) = (Vec::new(), FxHashMap::default());
        for (number, (table, weights)) in record.tables.iter().zip(&weights).enumerate() {
            budget.spend_rows(table.work())?;
            budget.hold(64 + table.rows() * size_of::<Ceiling>())?;
            let mut rows = Vec::with_capacity(table.rows());
            if let Recorded::Join(left, pairs) = table {
                for (pairs, row) in pairs.iter().zip(0..) {
                    let (own, units) = Portions::new(terms(&ceilings, [*left, number - 1], pairs));
                    rows.push(Ceiling::of_sum(&own, units)?);
                    if own.has_marks() {
                        budget.hold(160 + pairs.len() / 2)?;
                        portions.insert((number, row), own);
                    }
                }
            }
            weights.iter().try_for_each(|own| Ceiling::of_weight(own).map(|own| rows.push(own)))?;
            rows.resize(table.rows(), Ceiling::ONE);
            ceilings.push(rows);
        }
        if constant.is_zero() || ceilings[ceilings.len() - 1][0].is_zero() {
            return Err(nothing("every solution has the weight 0"));
        }
        Ok(Sampler { record, ceilings, weights, portions, random: Pcg64::seed_from_u64(seed) })
    }

    /// Each variable's letter in one more sample. The plan is the one that it was made with.
    pub(crate) fn next(&mut self, plan: &Plan) -> Vec<u32> {
        loop {
            if let Some(letters) = self.attempt(plan) {
                return letters;
            }
        }
    }

    fn attempt(&mut self, plan: &Plan) -> Option<Vec<u32>> {
        let Sampler { record, ceilings, weights, portions, random } = self;
        let (mut letters, mut weighed) = (vec![0; plan.network.indices.len()], Vec::new());
        let choose = |Fork { table, sides, row, pairs }: Fork| {
            let from = |first: usize| terms(ceilings, sides, &pairs[first..]);
            let ceiling = ceilings[table][row as usize];
            match portions.get(&(table, row)) {
                Some(portions) => ceiling.choose(portions, from, random),
                None => ceiling.choose(&Portions::new(from(0)).0, from, random),
            }
        };
        record.descend(choose, |table, leaf, row| {
            leaf.write_letters(plan, row, &mut letters);
            let weight = weights[table].get(row as usize);
            weighed.extend(weight.map(|weight| (ceilings[table][row as usize], weight)));
        })?;
        weighed.iter().all(|(ceiling, weight)| ceiling.accepts(weight, random)).then_some(letters)
    }
}

fn terms<'a>(
    ceilings: &'a [Vec<Ceiling>],
    sides: [usize; 2],
    pairs: &'a [[u32; 2]],
) -> impl Iterator<Item = CeilingProduct> + Clone {
    let [left, right] = sides.map(|side| &ceilings[side][..]);
    pairs.iter().map(move |&[a, b]| left[a as usize].times(right[b as usize]))
}
