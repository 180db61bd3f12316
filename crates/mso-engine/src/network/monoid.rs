//! The states of a counter: a few small counts that add when two parts meet.

use rustc_hash::FxHashMap;

use crate::base::{DEAD, Test};
use crate::strategy::MAX_MINIMISED_CODES;

/// A Boolean combination of tallies. Its counts are the digits of one mixed-radix *code*. For "exactly
/// two of these and none of those", which tell 4 and 2 counts apart, the code is these + 4·those.
#[derive(Clone, Debug)]
pub(super) struct Verdict {
    pub(super) test: Test,
    pub(super) negated: bool,
    /// The value of one count in the code; 0 if only `nested` verdicts are counted.
    pub(super) unit: u32,
    pub(super) nested: Vec<Verdict>,
}

impl Verdict {
    fn of(&self, code: u32) -> bool {
        let own =
            code.checked_div(self.unit).map_or(0, |units| u64::from(units) % self.test.range());
        let nested = self.nested.iter().filter(|verdict| verdict.of(code)).count();
        self.test.admits(own + nested as u64) != self.negated
    }

    fn digits(&self, digits: &mut Digits) {
        if self.unit > 0 {
            digits.0.push((self.unit, self.test));
        }
        self.nested.iter().for_each(|verdict| verdict.digits(digits));
    }

    pub(super) fn write_key(&self, key: &mut impl Extend<u32>) {
        key.extend(self.test.words());
        key.extend([u32::from(self.negated), self.unit, self.nested.len() as u32]);
        self.nested.iter().for_each(|verdict| verdict.write_key(key));
    }
}

/// The unit and the test of each count in a code.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Digits(Vec<(u32, Test)>);

impl Digits {
    pub(super) fn of(verdict: &Verdict) -> Self {
        let mut digits = Digits::default();
        verdict.digits(&mut digits);
        digits
    }

    pub(super) fn add(&self, a: u32, b: u32) -> u32 {
        let digit = |&(unit, test): &(u32, Test)| {
            let count = |code: u32| u64::from(code / unit) % test.range();
            unit * test.reduce(count(a) + count(b))
        };
        self.0.iter().map(digit).sum()
    }
}

/// A finite commutative monoid with accepting states. State 0 is the identity, unless it is dead.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Monoid {
    /// The state of each code.
    states: Vec<u32>,
    accepting: Vec<bool>,
    addition: Addition,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Addition {
    Table(Vec<u32>),
    /// States are codes.
    Digits(Digits),
}

impl Monoid {
    /// The monoid that the codes `increments` generate, with as few states as `verdict` needs.
    pub(super) fn new(verdict: &Verdict, increments: &[u32]) -> Self {
        let digits = Digits::of(verdict);
        let code_count = digits.0.iter().map(|(_, test)| test.range() as usize).product();
        let mut predecessors = vec![Vec::new(); code_count];
        let mut reached = vec![0];
        let mut next = 0;
        while let Some(&code) = reached.get(next) {
            for sum in increments
                .iter()
                .map(|&increment| digits.add(code, increment))
                .filter(|&sum| sum != code)
            {
                if sum != 0 && predecessors[sum as usize].is_empty() {
                    reached.push(sum);
                }
                predecessors[sum as usize].push(code);
            }
            next += 1;
        }
        let mut states = vec![DEAD; code_count];
        if reached.len() > MAX_MINIMISED_CODES {
            reached.retain(|&code| verdict.of(code));
            while let Some(code) = reached.pop() {
                if std::mem::replace(&mut states[code as usize], code) == DEAD {
                    reached.extend(&predecessors[code as usize]);
                }
            }
            let accepting = (0..code_count as u32).map(|code| verdict.of(code)).collect();
            return Monoid { states, accepting, addition: Addition::Digits(digits) };
        }
        let mut classes = FxHashMap::default();
        let mut representatives = Vec::new();
        for &code in &reached {
            let futures: Vec<bool> =
                reached.iter().map(|&more| verdict.of(digits.add(code, more))).collect();
            if futures.contains(&true) {
                states[code as usize] = *classes.entry(futures).or_insert_with(|| {
                    representatives.push(code);
                    representatives.len() as u32 - 1
                });
            }
        }
        let pairs = itertools::iproduct!(&representatives, &representatives);
        let table = pairs.map(|(&a, &b)| states[digits.add(a, b) as usize]).collect();
        let accepting = representatives.iter().map(|&code| verdict.of(code)).collect();
        Monoid { states, accepting, addition: Addition::Table(table) }
    }

    /// The number of states other than [`DEAD`].
    pub(crate) fn len(&self) -> usize {
        self.accepting.len()
    }

    pub(super) fn bytes(&self) -> usize {
        5 * self.states.len() + 4 * self.len().min(MAX_MINIMISED_CODES).pow(2)
    }

    /// The fraction of states that accept.
    pub(crate) fn acceptance(&self) -> f32 {
        self.accepting.iter().filter(|&&accepts| accepts).count().max(1) as f32 / self.len() as f32
    }

    pub(crate) fn state(&self, code: u32) -> u32 {
        self.states[code as usize]
    }

    #[inline]
    pub(crate) fn add(&self, a: u32, b: u32) -> u32 {
        match &self.addition {
            Addition::Table(table) => table[a as usize * self.len() + b as usize],
            Addition::Digits(digits) => self.state(digits.add(a, b)),
        }
    }

    #[inline]
    pub(crate) fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }
}
