//! A comparison of sums over the faces that contain a face, in counting quantifiers.
//!
//! Each larger face adds some number to the total. A *tally* counts those for which that number has
//! one binary digit, and the comparison becomes a case for each way to make up the total from them.
//! Numbers are kept small by the modulus, or else by cutting them off just past the bound.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::Members;
use super::appearances::{Appearances, sums_in};
use super::expansion::{Expander, Result};
use super::faces::lies;
use super::subgraphs::{Names, count};
use crate::arithmetic::{Comparator, Condition, Expression, Unknown};
use crate::build::{all, any};
use crate::{
    Binder, Error, Form, Formula, Kind, Label, Placement, Quantity, Sort, Span, Variable, limits,
};

struct Tally {
    weight: u32,
    face: Binder,
    counts: Formula,
}

/// For each number that some places can add up to, when they do.
type Outcomes = BTreeMap<u32, Vec<Formula>>;

fn reduced(number: i128, goal: Quantity) -> u32 {
    match goal {
        Quantity::Modulo(_, modulus) => number.rem_euclid(modulus.into()) as u32,
        Quantity::AtLeast(bound) => number.min(bound.into()) as u32,
        Quantity::Exactly(bound) | Quantity::AtMost(bound) => {
            number.min(i128::from(bound) + 1) as u32
        }
    }
}

impl Expander<'_> {
    /// The comparison has no labels.
    pub(super) fn upwards(
        &mut self,
        left: &Expression,
        right: &Condition,
        names: &Names,
        span: Span,
    ) -> Result<Formula> {
        let refuse = |message: &str| Err(Error::new(span, message));
        if !left.is_linear() || !right.bound.is_linear() {
            return refuse("a sum over larger faces can only be added, or multiplied by a number");
        }
        let difference = |one: Option<&Appearances>| {
            let values =
                |x: &Unknown| Some(matches!(x, Unknown::Sum(sum) if Some(&**sum) == one).into());
            let difference = left.value(&values)?.checked_sub(right.bound.value(&values)?)?;
            (difference.unsigned_abs() < 1 << 64).then_some(difference)
        };
        let sums = sums_in(left, right);
        let scaled = |sum| Some((difference(Some(sum))? - difference(None)?, sum));
        let Some(mut sums) = sums.into_iter().map(scaled).collect::<Option<Vec<_>>>() else {
            return refuse("the numbers of this sum are beyond the limit of 64 bits");
        };
        sums.retain(|sum| sum.0 != 0);
        let (mut bound, mut comparator) = (-difference(None).unwrap_or(0), right.comparator);
        if sums.iter().all(|sum| sum.0 < 0) {
            sums.iter_mut().for_each(|sum| sum.0 = -sum.0);
            (bound, comparator) = (-bound, comparator.mirrored());
        }
        let modulus = right.modulus.as_ref().map(|each| each.natural(limits::COUNT, span));
        let modulus = modulus.transpose()?.flatten();
        if modulus.is_none() && sums.iter().any(|(factor, sum)| *factor < 0 || sum.is_signed) {
            return refuse(
                "MSO cannot weigh any number of positive terms against negative ones: compare \
                 modulo a number, as in `= 0 mod 3`",
            );
        }
        let natural = |bound: i128| match u32::try_from(bound.max(0)) {
            Ok(bound) if bound <= limits::COUNT => Ok(bound),
            _ => Err(Error::new(span, format!("{bound} is beyond the limit of {}", limits::COUNT))),
        };
        use Comparator::*;
        let goal = match (comparator, modulus) {
            (_, Some(modulus)) => {
                Quantity::Modulo(bound.rem_euclid(modulus.into()) as u32, modulus)
            }
            (Equal | Unequal, _) if bound < 0 => {
                return Ok(Form::Constant(comparator == Unequal).into());
            }
            (Equal | Unequal, _) => Quantity::Exactly(natural(bound)?),
            (AtLeast | Less, _) => Quantity::AtLeast(natural(bound)?),
            (Greater | AtMost, _) => Quantity::AtLeast(natural(bound + 1)?),
        };
        // Each face gets a bound name. Where it is a free variable, the counts then stay free of it.
        let (mut tallies, mut aliases, mut conjuncts) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(&(_, first)) = sums.first() {
            let alike = |sum: &Appearances| {
                sum.face == first.face && self.dimensions(sum) == self.dimensions(first)
            };
            let group: Vec<_> = sums.extract_if(.., |sum| alike(sum.1)).collect();
            let alias = names.fresh(&format!("f{}", aliases.len()), self.type_of(&first.face).0);
            tallies.extend(self.tallies(&alias.variable, &group, goal, names, span)?);
            conjuncts.push(Form::Equal(alias.variable(), first.face.clone()).into());
            aliases.push(alias);
        }
        if tallies.len() > limits::NESTING / 2 {
            return Err(Error::too_deep(span));
        }
        tallies.sort_by_key(|tally| tally.weight);
        let holds = self.totals(&tallies, goal, span)?;
        conjuncts.push(if matches!(comparator, Unequal | Less | AtMost) { !holds } else { holds });
        Ok(Form::Exists(aliases, all(conjuncts)).into())
    }

    /// The sums, with their factors, are about this face and over one sort.
    fn tallies(
        &mut self,
        face: &Variable,
        sums: &[(i128, &Appearances)],
        goal: Quantity,
        names: &Names,
        span: Span,
    ) -> Result<Vec<Tally>> {
        let larger = names.fresh("g", Sort::Face(self.dimensions(sums[0].1)[1]));
        let g = &larger.variable;
        let mut variables: Vec<_> =
            sums.iter().filter_map(|x| Some(&x.1.terms.as_ref()?.variable)).collect();
        variables.sort_by_key(|variable| &variable.name);
        variables.dedup();
        let mut digits = Outcomes::new();
        for labels in self.assignments(&variables, span)? {
            let value = |terms: &Members| {
                let label = labels[variables.partition_point(|x| x.name < terms.variable.name)];
                terms.known_label().map_or(label, |wanted| (label == wanted).into())
            };
            // What an appearance at each place adds, if its sign is negative and if it is positive.
            let mut terms = BTreeMap::<Vec<u8>, [i128; 2]>::new();
            for &(factor, sum) in sums {
                let term = factor * i128::from(sum.terms.as_ref().map_or(1, value));
                for place in self.places(sum, span)? {
                    let [negative, positive] = terms.entry(place).or_default();
                    (*negative, *positive) =
                        (*negative + if sum.is_signed { -term } else { term }, *positive + term);
                }
            }
            let outcomes = terms.into_iter().filter_map(|(place, terms)| {
                let [negative, positive] = terms.map(|term| reduced(term, goal));
                let lies_there = lies(face, Placement::Vertices(place.clone()), g);
                let is_positive = lies(face, Placement::Signed(Some(place), true), g);
                let mut outcomes = Outcomes::from([(0, vec![!lies_there.clone()])]);
                if negative == positive {
                    outcomes.entry(positive).or_default().push(lies_there);
                } else {
                    outcomes.entry(negative).or_default().push(lies_there & !is_positive.clone());
                    outcomes.entry(positive).or_default().push(is_positive);
                }
                (outcomes.len() > 1).then_some(outcomes)
            });
            let outcomes = self.added(outcomes.collect(), goal, span)?;
            let has_label = |(&variable, &label): (&&Variable, &u32)| {
                let member = || Formula::from(Form::Member(g.clone(), variable.clone()));
                match (self.type_of(variable).1, label) {
                    (Kind::Set, 0) => !member(),
                    (Kind::Set, _) => member(),
                    _ => Label::new(variable.clone(), g.clone()).is(label),
                }
            };
            for weight in (0..u32::BITS).map(|digit| 1 << digit) {
                let ways = outcomes.iter().filter(|outcome| outcome.0 & weight != 0);
                let ways: Vec<_> = ways.flat_map(|outcome| outcome.1.clone()).collect();
                if !ways.is_empty() {
                    let case = variables.iter().zip(&labels).map(has_label).chain([any(ways)]);
                    digits.entry(weight).or_default().push(all(case));
                }
            }
        }
        let tally = |(weight, cases)| Tally {
            weight,
            face: larger.clone(),
            counts: lies(face, Placement::Any, g) & any(cases),
        };
        Ok(digits.into_iter().map(tally).collect())
    }

    /// Adds up by halves, which keeps the formulas polynomial in the number of places.
    fn added(&mut self, mut parts: Vec<Outcomes>, goal: Quantity, span: Span) -> Result<Outcomes> {
        if parts.len() < 2 {
            return Ok(parts.pop().unwrap_or_default());
        }
        let back = parts.split_off(parts.len() / 2);
        let (front, back) = (self.added(parts, goal, span)?, self.added(back, goal, span)?);
        self.add_cases(front.len() * back.len(), span)?;
        let mut outcomes = Outcomes::new();
        for (a, first) in front {
            for (&b, second) in &back {
                let both = all([any(first.clone()), any(second.clone())]);
                outcomes
                    .entry(reduced(i128::from(a) + i128::from(b), goal))
                    .or_default()
                    .push(both);
            }
        }
        Ok(outcomes)
    }

    /// A case for each count of the last tally.
    fn totals(&mut self, tallies: &[Tally], goal: Quantity, span: Span) -> Result<Formula> {
        use Quantity::*;
        let Some((last, others)) = tallies.split_last().filter(|_| goal != AtLeast(0)) else {
            return Ok(Form::Constant(goal.admits(0)).into());
        };
        let weight = last.weight;
        let most = match goal {
            Modulo(_, modulus) => modulus / modulus.gcd(&weight) - 1,
            AtLeast(bound) => bound.div_ceil(weight),
            Exactly(bound) | AtMost(bound) => bound / weight,
        };
        let counts = match goal {
            Modulo(remainder, _) if others.is_empty() && weight == 1 => remainder..=remainder,
            AtLeast(_) | Exactly(_) if others.is_empty() => most..=most,
            _ => 0..=most,
        };
        let mut cases = Vec::new();
        for n in counts {
            self.add_cases(1, span)?;
            let less = |total: u32| i128::from(total) - i128::from(n) * i128::from(weight);
            let (own, rest) = match goal {
                Modulo(total, modulus) => {
                    (Modulo(n, most + 1), Modulo(reduced(less(total), goal), modulus))
                }
                AtLeast(total) => (AtLeast(n), AtLeast(less(total).max(0) as u32)),
                Exactly(total) | AtMost(total) => (Exactly(n), Exactly(less(total) as u32)),
            };
            let (own, rest) =
                (count(own, &last.face, last.counts.clone()), self.totals(others, rest, span)?);
            match rest.form() {
                Form::Constant(holds) => cases.extend(holds.then_some(own)),
                _ => cases.push(all([own, rest])),
            }
        }
        Ok(any(cases))
    }
}
