//! Evaluates set-free terms, trying only the few values of a variable that can make them true.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::database::Database;
use crate::base::{Budget, Halt, NONE, Residue, Result, Short, Test};
use crate::compile::{Conjunction, Logic, Node, Summand, Term, Var};
use crate::strategy::{
    FEW_VALUES, FIRST_VARIABLE_BIAS, SHORT_LIST, WORK_BETWEEN_CHECKS, matcher_steps,
};

/// Why a [`Matcher`] ended early. It must not be used after that.
pub(crate) enum GiveUp {
    /// The work would not be linear, so an automaton has to do it.
    NotLocal,
    Failed(Box<Halt>),
}

pub(crate) type Attempt<T> = std::result::Result<T, GiveUp>;

impl GiveUp {
    /// Tells "not local" from real failures.
    pub(crate) fn caught<T>(attempt: Attempt<T>) -> Result<Option<T>> {
        match attempt {
            Ok(value) => Ok(Some(value)),
            Err(GiveUp::NotLocal) => Ok(None),
            Err(GiveUp::Failed(error)) => Err(*error),
        }
    }
}

impl From<Halt> for GiveUp {
    fn from(error: Halt) -> Self {
        GiveUp::Failed(error.into())
    }
}

/// Names a loop over one variable: 0 and the node of its quantifier, or else the address of its
/// conjunction and its position there.
type LoopId = (usize, usize);
type OnMatch<'f> = &'f mut dyn FnMut(&Matcher);

/// Some of the values that a variable may take.
#[derive(Clone, Copy)]
enum Candidates<'a> {
    One(u32),
    /// Every so many elements of a slice.
    Strided(&'a [u32], usize),
}

/// A variable on its way through its values.
pub(crate) struct Scan<'a> {
    var: Var,
    /// Its value before.
    outer: u32,
    /// The positions in `list` still to take; the values themselves if there is no list.
    left: Range<u32>,
    list: Option<Cow<'a, [u32]>>,
    /// The loop that the steps are counted for, if the list is long.
    long_loop: Option<LoopId>,
}

/// An assignment of element variables, with the budget left for changing it.
pub(crate) struct Matcher<'a> {
    pub(crate) logic: &'a Logic,
    database: &'a Database<'a>,
    budget: &'a Budget<'a>,
    values: Vec<u32>,
    /// A stack of lists of values. While a variable is narrowed, the union of the lists at the top
    /// holds all its possible values.
    candidates: Vec<Candidates<'a>>,
    /// The number of variables bound.
    depth: usize,
    /// The values of the quantifiers that may [recur](Self::recurrence).
    known: FxHashMap<(u32, u32), bool>,
    steps: u64,
    /// Steps through long lists, by the loop that took them.
    long_steps: FxHashMap<LoopId, u64>,
    /// The limits on `steps` and on each entry of `long_steps`.
    max_steps: [u64; 2],
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(database: &'a Database, budget: &'a Budget) -> Self {
        let logic = &database.program.logic;
        let (candidates, depth, known, steps, long_steps) = Default::default();
        let (values, max_steps) = (vec![NONE; logic.var_count()], matcher_steps(database.size));
        Matcher {
            logic,
            database,
            budget,
            values,
            candidates,
            depth,
            known,
            steps,
            long_steps,
            max_steps,
        }
    }

    /// Allows `steps` steps of any kind, for work that no automaton can take over.
    pub(crate) fn allowing(self, steps: u64) -> Self {
        Matcher { max_steps: [steps.max(self.max_steps[0]); 2], ..self }
    }

    #[inline(always)]
    pub(crate) fn value(&self, var: Var) -> u32 {
        self.values[var.0 as usize]
    }

    /// Sets `var` and returns what it was.
    #[inline(always)]
    fn bind(&mut self, var: Var, element: u32) -> u32 {
        std::mem::replace(&mut self.values[var.0 as usize], element)
    }

    /// Runs `work` with some variables bound. The caller does this for many values, so it counts
    /// as being inside nested loops.
    pub(crate) fn at<T>(&mut self, values: &[(Var, u32)], work: impl FnOnce(&mut Self) -> T) -> T {
        values.iter().for_each(|&(var, element)| _ = self.bind(var, element));
        self.depth += 2;
        let outcome = work(self);
        self.depth -= 2;
        values.iter().for_each(|&(var, _)| _ = self.bind(var, NONE));
        outcome
    }

    /// What to remember a quantifier by, if it may be met again with the same free values.
    pub(crate) fn recurrence(&self, term: Term) -> Option<(u32, u32)> {
        match *self.logic.vars(term) {
            [] if self.depth > 0 => Some((term.node(), NONE)),
            [only] if self.depth > 1 => Some((term.node(), self.value(only))),
            _ => None,
        }
    }

    /// The value of a set-free term whose free variables are bound.
    #[inline(always)]
    pub(crate) fn holds(&mut self, term: Term) -> Attempt<bool> {
        let value = match self.logic.node(term) {
            Node::Fact(relation, arguments) => self.fact(*relation, arguments),
            _ => self.compound(term)?,
        };
        Ok(value != term.is_negated())
    }

    #[inline(always)]
    fn fact(&self, relation: u32, arguments: &[Var]) -> bool {
        let relation = &self.database[relation];
        match *arguments {
            [x] => relation.contains(&[self.value(x)]),
            [x, y] => relation.has_pair(self.value(x), self.value(y)),
            _ => {
                relation.contains(&arguments.iter().map(|&var| self.value(var)).collect::<Short>())
            }
        }
    }

    /// The value of the node of `term`.
    fn compound(&mut self, term: Term) -> Attempt<bool> {
        let logic = self.logic;
        Ok(match logic.node(term) {
            Node::True => true,
            Node::Equal(x, y) => self.value(*x) == self.value(*y),
            Node::And(terms) => {
                for term in logic.atoms_first(terms) {
                    if !self.holds(term)? {
                        return Ok(false);
                    }
                }
                true
            }
            Node::Tally(test, terms) => {
                let count = terms.iter().map(|&term| Ok(u64::from(self.holds(term)?)));
                test.admits(count.sum::<Attempt<u64>>()?)
            }
            &Node::Count(test, var, body) => {
                let recurrence = self.recurrence(term);
                if let Some(&known) = recurrence.and_then(|key| self.known.get(&key)) {
                    return Ok(known);
                }
                let (mut scan, mut count) = (self.scan(term, var, body), 0);
                while self.advance(&mut scan)? {
                    let holds = self.holds(body)?;
                    count += u64::from(holds);
                    if holds && matches!(test.after(count, Test::MANY), Residue::Decided(_)) {
                        break;
                    }
                }
                self.end(scan);
                self.known.extend(recurrence.map(|key| (key, test.admits(count))));
                test.admits(count)
            }
            Node::Sum(test, summands, bodies) => {
                let recurrence = self.recurrence(term);
                if let Some(&known) = recurrence.and_then(|key| self.known.get(&key)) {
                    return Ok(known);
                }
                let holds =
                    test.admits(self.total(summands.iter().copied().zip(bodies.iter().copied()))?);
                self.known.extend(recurrence.map(|key| (key, holds)));
                holds
            }
            _ => unreachable!("the term is set-free"),
        })
    }

    /// What some set-free summands add up to.
    pub(crate) fn total(&mut self, parts: impl Iterator<Item = (Summand, Term)>) -> Attempt<i128> {
        let mut total = 0;
        for (summand, body) in parts {
            self.for_each_value(summand, body, |this| {
                this.holds(body)
                    .map(|holds| total += i128::from(summand.weight) * i128::from(holds))
            })?;
        }
        Ok(total)
    }

    /// Calls `visit` for each value of the summand's variable under which `body` can hold, or else once.
    pub(crate) fn for_each_value(
        &mut self,
        summand: Summand,
        body: Term,
        mut visit: impl FnMut(&mut Self) -> Attempt<()>,
    ) -> Attempt<()> {
        // The summands of one attribute have most of their bodies in common, so all of that may recur.
        self.depth += 1;
        if let Some(var) = summand.var {
            let mut scan = self.scan(body, var, body);
            while self.advance(&mut scan)? {
                visit(self)?;
            }
            self.end(scan);
        } else {
            visit(self)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// If `body` is a guard that leaves one value for `var`, and one more term: that value and that term.
    #[inline]
    pub(crate) fn only_value(&self, var: Var, body: Term) -> Option<(u32, Term)> {
        let Node::And(terms) = self.logic.node(body) else { return None };
        let (&[first, second], false) = (&terms[..], body.is_negated()) else { return None };
        let (guard, rest) =
            if self.logic.is_set_free(first) { (first, second) } else { (second, first) };
        let is_guard = self.value(var) == NONE && self.logic.vars(guard).contains(&var);
        let &[only] = is_guard.then(|| self.partners(var, &[guard]))?? else { return None };
        Some((only, rest))
    }

    /// Runs `work` with the unbound `var` at one value, as a scan would.
    #[inline]
    pub(crate) fn with_value<T>(
        &mut self,
        var: Var,
        value: u32,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.bind(var, value);
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        self.bind(var, NONE);
        outcome
    }

    /// Starts on the values of the variable of `quantifier` under which its `body` can hold.
    pub(crate) fn scan(&mut self, quantifier: Term, var: Var, body: Term) -> Scan<'a> {
        let (outer, base) = (self.bind(var, NONE), self.candidates.len());
        let length = self.narrow(var, body);
        Scan { outer, ..self.start(var, length, base, (0, quantifier.node() as usize)) }
    }

    /// Takes the candidates from `base` on off the stack. They have this `length`, repeats counted.
    #[inline]
    fn start(&mut self, var: Var, length: Option<usize>, base: usize, id: LoopId) -> Scan<'a> {
        let sort = self.database.elements(self.logic.var_sort(var));
        let length = length.filter(|&length| length < sort.len());
        let (left, list) = match self.candidates[base..] {
            _ if length.is_none() => (sort.clone(), None),
            [Candidates::One(element)] => (element..element + 1, None),
            [Candidates::Strided(list, 1)] => (0..list.len() as u32, Some(list.into())),
            _ => {
                let mut list = Vec::new();
                self.candidates[base..].iter().for_each(|each| match *each {
                    Candidates::One(element) => list.push(element),
                    Candidates::Strided(items, stride) => list.extend(items.iter().step_by(stride)),
                });
                list.sort_unstable();
                list.dedup();
                (0..list.len() as u32, Some(list.into()))
            }
        };
        self.candidates.truncate(base);
        self.depth += 1;
        let long_loop = (length.unwrap_or(sort.len()) > SHORT_LIST).then_some(id);
        Scan { var, outer: NONE, left, list, long_loop }
    }

    /// Binds the next value, if there is one, and pays for it.
    #[inline(always)]
    pub(crate) fn advance(&mut self, scan: &mut Scan) -> Attempt<bool> {
        let Some(next) = scan.left.next() else { return Ok(false) };
        self.bind(scan.var, scan.list.as_ref().map_or(next, |list| list[next as usize]));
        self.steps += 1;
        if self.steps.is_multiple_of(WORK_BETWEEN_CHECKS as u64) {
            self.budget.spend_rows(WORK_BETWEEN_CHECKS)?;
        }
        let long_steps = scan.long_loop.map_or(0, |id| {
            *self.long_steps.entry(id).and_modify(|steps| *steps += 1).or_insert(1)
        });
        let is_spent = self.steps > self.max_steps[0] || long_steps > self.max_steps[1];
        if is_spent { Err(GiveUp::NotLocal) } else { Ok(true) }
    }

    pub(crate) fn end(&mut self, scan: Scan) {
        self.bind(scan.var, scan.outer);
        self.depth -= 1;
    }

    /// Pushes candidates that have every value of the unbound `var` under which `term` can hold,
    /// and gives their length. `None` stands for the whole sort, and pushes nothing.
    #[inline(always)]
    fn narrow(&mut self, var: Var, term: Term) -> Option<usize> {
        let Node::Fact(relation, arguments) = self.logic.node(term) else {
            return self.narrow_by_compound(var, term);
        };
        let Some(wanted) = arguments.iter().position(|&other| other == var) else {
            let is_bound = arguments.iter().all(|&other| self.value(other) != NONE);
            return (is_bound && self.fact(*relation, arguments) == term.is_negated()).then_some(0);
        };
        if term.is_negated() {
            return None;
        }
        let (relation, stride) = (&self.database[*relation], arguments.len() - 1);
        let mut shortest: Option<(usize, &[u32])> = None;
        for (position, &other) in arguments.iter().enumerate() {
            if self.value(other) != NONE {
                let rests = relation.rests(position, self.value(other));
                if shortest.is_none_or(|shortest| rests.len() < shortest.1.len()) {
                    shortest = Some((position, rests));
                }
            }
        }
        let (list, stride) = match shortest {
            Some((_, [])) => return Some(0),
            Some((position, rests)) => (&rests[wanted - usize::from(position < wanted)..], stride),
            // Outside all loops, going through the sort costs no more than listing a column.
            None if self.depth == 0 && stride > 0 => return None,
            None => (&relation.distinct(wanted).0[..], 1),
        };
        self.candidates.push(Candidates::Strided(list, stride));
        Some(if stride == 1 { list.len() } else { list.len().div_ceil(stride) })
    }

    fn narrow_by_compound(&mut self, var: Var, term: Term) -> Option<usize> {
        let logic = self.logic;
        match logic.node(term) {
            &Node::Equal(x, y) if !term.is_negated() && (x == var || y == var) => {
                let other = self.value(if x == var { y } else { x });
                (other != NONE).then(|| self.candidates.push(Candidates::One(other))).map(|()| 1)
            }
            Node::And(terms) if !term.is_negated() => self.shortest(var, terms),
            Node::And(terms) => {
                let base = self.candidates.len();
                let union: Option<usize> = terms.iter().map(|&term| self.narrow(var, !term)).sum();
                if union.is_none() {
                    self.candidates.truncate(base);
                }
                union
            }
            &Node::Count(test, inner, body)
                if test.admits(0) == term.is_negated() && logic.vars(term).contains(&var) =>
            {
                let outer = self.bind(inner, NONE);
                let found = self.narrow(var, body);
                self.bind(inner, outer);
                found
            }
            _ => None,
        }
    }

    /// As [`narrow`](Self::narrow), by the conjunct that leaves the fewest values.
    fn shortest(&mut self, var: Var, conjuncts: &[Term]) -> Option<usize> {
        let (base, mut best) = (self.candidates.len(), None);
        for &term in conjuncts {
            let is_compound = !self.logic.node(term).children().is_empty();
            if is_compound && best.is_some_and(|best| best <= FEW_VALUES) {
                continue;
            }
            let top = self.candidates.len();
            let length = self.narrow(var, term);
            if self.prefers(length, &mut best, base..top) && best <= Some(1) {
                break;
            }
        }
        best
    }

    /// Compares the lists at the positions `old` of the stack, of total length `best`, with those
    /// above them, of total `length`. Keeps the shorter, and says whether those are the new ones.
    #[inline(always)]
    fn prefers(
        &mut self,
        length: Option<usize>,
        best: &mut Option<usize>,
        old: Range<usize>,
    ) -> bool {
        let is_shorter = length.is_some_and(|length| best.is_none_or(|best| length < best));
        if !is_shorter {
            self.candidates.truncate(old.end);
        } else if best.replace(length.unwrap_or(0)).is_some() {
            self.candidates.drain(old);
        }
        is_shorter
    }

    /// Calls `found` for each assignment under which no conjunct is plainly false, always
    /// extending by the variable with the fewest values.
    pub(crate) fn for_each_match(&mut self, goal: &Conjunction, found: OnMatch) -> Attempt<()> {
        let mut open: Vec<usize> = (0..goal.vars.len()).collect();
        if self.allows(&goal.about[open.len()])? {
            self.extend(goal, &mut open, found)?;
        }
        Ok(())
    }

    /// `open` has the positions in `goal` of its unbound variables.
    fn extend(&mut self, goal: &Conjunction, open: &mut [usize], found: OnMatch) -> Attempt<()> {
        // Variables that have a single value need no choice among them, and no loop.
        let mut settled = 0;
        while let Some(&position) = open.get(settled)
            && let Some(&[only]) = self.partners(goal.vars[position], &goal.about[position])
        {
            self.bind(goal.vars[position], only);
            settled += 1;
        }
        let (settled, open) = open.split_at_mut(settled);
        if open.is_empty() {
            found(self);
        } else {
            self.branch(goal, open, found)?;
        }
        settled.iter().for_each(|&position| _ = self.bind(goal.vars[position], NONE));
        Ok(())
    }

    /// The values of the unbound `var`, if all that `conjuncts` say is that it pairs with a bound variable.
    #[inline(always)]
    fn partners(&self, var: Var, conjuncts: &[Term]) -> Option<&'a [u32]> {
        let &[term] = conjuncts else { return None };
        let Node::Fact(relation, arguments) = self.logic.node(term) else { return None };
        let &[first, second] = &arguments[..] else { return None };
        let (position, other) = if second == var { (0, first) } else { (1, second) };
        let is_known = !term.is_negated() && self.value(other) != NONE;
        is_known.then(|| self.database[*relation].rests(position, self.value(other)))
    }

    /// Tries each value of the `open` variable that has the fewest.
    fn branch(&mut self, goal: &Conjunction, open: &mut [usize], found: OnMatch) -> Attempt<()> {
        let (base, mut least, mut fewest, mut chosen) = (self.candidates.len(), None, None, 0);
        for (at, &position) in open.iter().enumerate() {
            let (var, top) = (goal.vars[position], self.candidates.len());
            let sort = self.database.elements(self.logic.var_sort(var)).len();
            let length = self.shortest(var, &goal.about[position]).unwrap_or(sort).min(sort);
            let bias =
                if at > 0 && open.len() == goal.vars.len() { FIRST_VARIABLE_BIAS } else { 1 };
            if self.prefers(Some(bias * length), &mut least, base..top) {
                (chosen, fewest) = (at, Some(length));
            }
            if length <= 1 {
                break;
            }
        }
        let position = open[chosen];
        let id = (goal as *const Conjunction as usize, position);
        let mut scan = self.start(goal.vars[position], fewest, base, id);
        open.swap(0, chosen);
        while self.advance(&mut scan)? {
            if self.allows(&goal.about[position])? {
                self.extend(goal, &mut open[1..], found)?;
            }
        }
        open.swap(0, chosen);
        self.end(scan);
        Ok(())
    }

    /// Checks those of the conjuncts that are set-free and have all their variables bound.
    #[inline(always)]
    fn allows(&mut self, conjuncts: &[Term]) -> Attempt<bool> {
        for &term in conjuncts {
            let is_bound = self.logic.vars(term).iter().all(|&var| self.value(var) != NONE);
            if is_bound && self.logic.is_set_free(term) && !self.holds(term)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
