//! Inequalities inside the clause learner. Each keeps how much weight it can still spare, and asks for
//! every literal that weighs more than that.

use batsat::{Lit, Theory, TheoryArg, lbool};

#[derive(Default)]
pub(super) struct WeightedSums {
    sums: Vec<WeightedSum>,
    /// By literal: the sums that lose if it becomes true, and how much.
    losses: Vec<Vec<(u32, i64)>>,
    /// The true literals that have been taken into account, and how many at the start of each level.
    trail: Vec<Lit>,
    levels: Vec<usize>,
    /// Sums that may have something to say.
    waiting: Vec<u32>,
    /// By variable: the sum that asked for it, how many literals that had lost, and what it had to spare.
    reasons: Vec<(u32, usize, i64)>,
    explanation: Vec<Lit>,
    pub(super) work: usize,
}

struct WeightedSum {
    /// The heaviest first.
    literals: Vec<(Lit, i64)>,
    slack: i64,
    /// The negations of its false literals, in order, with their weights.
    lost: Vec<(Lit, i64)>,
    is_waiting: bool,
}

impl WeightedSums {
    /// No literal has a value yet, and none comes twice.
    pub(super) fn add(&mut self, mut literals: Vec<(Lit, i64)>, bound: i64) {
        literals.sort_by_key(|each| -each.1);
        for &(literal, weight) in &literals {
            let loss = (!literal).idx() as usize;
            self.losses.resize_with(self.losses.len().max(loss + 1), Vec::new);
            self.losses[loss].push((self.sums.len() as u32, weight));
            self.reasons
                .resize(self.reasons.len().max(literal.var().idx() as usize + 1), (0, 0, 0));
        }
        self.waiting.push(self.sums.len() as u32);
        let slack = literals.iter().map(|each| each.1).sum::<i64>() - bound;
        self.sums.push(WeightedSum { literals, slack, lost: Vec::new(), is_waiting: true });
    }

    /// Some of the first `count` losses of a sum, which leaves out light ones up to `spare`.
    fn explain(&mut self, sum: u32, count: usize, mut spare: i64) {
        self.work += count;
        let needed = self.sums[sum as usize].lost[..count].iter().rev().filter(|&&(_, weight)| {
            let is_needed = weight > spare;
            spare -= if is_needed { 0 } else { weight };
            is_needed
        });
        self.explanation.clear();
        self.explanation.extend(needed.map(|each| each.0));
    }
}

impl Theory for WeightedSums {
    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    fn pop_levels(&mut self, count: usize) {
        let first = self.levels.len() - count;
        for literal in self.trail.drain(self.levels[first]..) {
            for &(sum, weight) in self.losses.get(literal.idx() as usize).into_iter().flatten() {
                self.sums[sum as usize].slack += weight;
                self.sums[sum as usize].lost.pop();
            }
        }
        self.levels.truncate(first);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn partial_check(&mut self, solver: &mut TheoryArg) {
        for &literal in &solver.model()[self.trail.len()..] {
            self.trail.push(literal);
            for &(number, weight) in self.losses.get(literal.idx() as usize).into_iter().flatten() {
                let sum = &mut self.sums[number as usize];
                sum.slack -= weight;
                sum.lost.push((literal, weight));
                self.work += 1;
                if sum.slack < sum.literals[0].1 && !std::mem::replace(&mut sum.is_waiting, true) {
                    self.waiting.push(number);
                }
            }
        }
        while let Some(number) = self.waiting.pop() {
            self.sums[number as usize].is_waiting = false;
            let WeightedSum { ref literals, slack, ref lost, .. } = self.sums[number as usize];
            if slack < 0 {
                self.explain(number, lost.len(), -slack - 1);
                self.explanation.iter_mut().for_each(|literal| *literal = !*literal);
                return solver.raise_conflict(&self.explanation, false);
            }
            for &(literal, weight) in literals.iter().take_while(|each| each.1 > slack) {
                self.work += 1;
                if solver.value(literal.var()) == lbool::UNDEF {
                    self.reasons[literal.var().idx() as usize] =
                        (number, lost.len(), weight - slack - 1);
                    solver.propagate(literal);
                }
            }
        }
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        let (sum, count, spare) = self.reasons[literal.var().idx() as usize];
        self.explain(sum, count, spare);
        &self.explanation
    }
}
