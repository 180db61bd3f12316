//! Unrolls element quantifiers over the few elements that their guards allow.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::circuit::{Circuit, Operation, Place, Slot, Wire};
use super::variables::Variables;
use crate::count::{Residue, Test};
use crate::logic::{Node, Set, Term, Var, Vars};
use crate::query::{Attempt, Search, Stop, UNBOUND};

/// Turns terms into circuits. A set-free term becomes a constant.
pub(crate) struct Grounder<'a> {
    pub(crate) search: Search<'a>,
    pub(crate) circuit: Circuit,
    /// Absent while only queries are asked.
    variables: Option<&'a Variables>,
    /// Quantifiers with at most one free variable, by node and that variable's value.
    known: FxHashMap<(u32, u32), Wire>,
    /// Gates below this number may be in `known`.
    kept: usize,
    depth: usize,
    /// The inputs of the gates under construction.
    stack: Vec<Wire>,
}

/// A gate under construction.
struct Open {
    test: Test,
    known: u64,
    stack: usize,
    gates: usize,
}

impl<'a> Grounder<'a> {
    pub(crate) fn new(search: Search<'a>, variables: Option<&'a Variables>) -> Self {
        let (known, circuit) = Default::default();
        Grounder { search, circuit, variables, known, kept: 0, depth: 0, stack: Vec::new() }
    }

    /// Grounds `term` at one of many values of its free variables.
    pub(crate) fn ground_at(&mut self, term: Term, values: &[(Var, u32)]) -> Attempt<Wire> {
        for &(var, element) in values {
            self.search.bind(var, element);
        }
        self.depth += 2;
        let wire = self.ground(term);
        self.depth -= 2;
        for &(var, _) in values {
            self.search.bind(var, UNBOUND);
        }
        wire
    }

    /// The circuit of `term`, all of whose free variables are bound.
    pub(crate) fn ground(&mut self, term: Term) -> Attempt<Wire> {
        let logic = self.search.logic;
        let wire = match logic.node(term) {
            Node::True => Wire::TRUE,
            Node::Equal(x, y) => Wire::constant(self.search.value(*x) == self.search.value(*y)),
            Node::Fact(relation, arguments) => {
                Wire::constant(self.search.holds(*relation, arguments))
            }
            Node::Label(set, var, label) => {
                let (variables, slot) = self.slot(*set, *var)?;
                match variables.fixed_label(slot) {
                    Some(fixed) => Wire::constant(fixed == *label),
                    None => {
                        self.circuit.add(Operation::Label(slot, *label), Place::Unquantified, &[])
                    }
                }
            }
            Node::Allowed(table, labels) => {
                let slots = labels.iter().map(|&(set, var)| Ok(self.slot(set, var)?.1));
                let slots = slots.collect::<Attempt<SmallVec<[Slot; 8]>>>()?;
                let slots = self.circuit.slots.push(slots);
                self.circuit.add(Operation::Allowed(*table, slots), Place::Unquantified, &[])
            }
            Node::And(terms) => {
                // Atoms go first: they are cheap, and they guard the rest.
                let quantified = terms.iter().filter(|&&term| logic.is_quantified(term));
                let ordered =
                    terms.iter().filter(|&&term| !logic.is_quantified(term)).chain(quantified);
                !self.connective(Test::SOME, ordered.map(|&term| !term))?
            }
            Node::Tally(test, terms) => self.connective(*test, terms.iter().copied())?,
            &Node::Count(test, var, body) => self.remembered_count(term, test, var, body)?,
            Node::Choose(..) => return Err(Stop::NotLocal),
        };
        Ok(wire.negated_if(term.is_negated()))
    }

    fn slot(&self, set: Set, var: Var) -> Attempt<(&'a Variables, Slot)> {
        let variables = self.variables.ok_or(Stop::NotLocal)?;
        Ok((variables, variables.slot(set, self.search.value(var))))
    }

    fn connective(&mut self, test: Test, terms: impl Iterator<Item = Term>) -> Attempt<Wire> {
        let mut open = self.open(test);
        for term in terms {
            let input = self.ground(term)?;
            if self.feed(&mut open, input) {
                break;
            }
        }
        Ok(self.close(open, Place::Unquantified))
    }

    fn remembered_count(&mut self, term: Term, test: Test, var: Var, body: Term) -> Attempt<Wire> {
        let free = self.search.logic.vars(term);
        let (place, element) = match *free {
            [] => (Place::Global, UNBOUND),
            [only] => (Place::At(self.search.value(only)), self.search.value(only)),
            _ => (Place::Between, UNBOUND),
        };
        let recurs = free.len() < 2 && self.depth > free.len();
        if recurs && let Some(&wire) = self.known.get(&(term.node(), element)) {
            self.circuit.share(wire);
            return Ok(wire);
        }
        let outer = self.search.bind(var, UNBOUND);
        let candidates = self.search.candidates(var, &[body]);
        let length = candidates.len();
        let mut open = self.open(test);
        self.depth += 1;
        for element in candidates.values() {
            self.search.step(term.node(), length)?;
            self.search.bind(var, element);
            let input = self.ground(body)?;
            if self.feed(&mut open, input) {
                break;
            }
        }
        self.depth -= 1;
        self.search.bind(var, outer);
        let wire = self.close(open, place);
        if recurs {
            self.known.insert((term.node(), element), wire);
            self.kept = self.circuit.len();
        }
        Ok(wire)
    }

    fn open(&self, test: Test) -> Open {
        Open { test, known: 0, stack: self.stack.len(), gates: self.circuit.len() }
    }

    /// Adds an input, and says whether the others no longer matter.
    #[inline]
    fn feed(&mut self, open: &mut Open, input: Wire) -> bool {
        match input.as_constant() {
            None => self.stack.push(input),
            Some(true) => {
                open.known += 1;
                return matches!(open.test.after(open.known, u64::MAX >> 1), Residue::Decided(_));
            }
            Some(false) => {}
        }
        false
    }

    fn close(&mut self, open: Open, place: Place) -> Wire {
        let wire = self.circuit.tally(open.test, open.known, &self.stack[open.stack..], place);
        self.stack.truncate(open.stack);
        if wire.as_constant().is_some() {
            self.circuit.truncate(open.gates.max(self.kept));
        }
        wire
    }

    /// Calls `found` for each assignment of `open` under which no conjunct is plainly false,
    /// always extending by the variable with the fewest candidates.
    pub(crate) fn for_each_match(
        &mut self,
        open: &[Var],
        conjuncts: &[Term],
        found: &mut dyn FnMut(&mut Self) -> Attempt<()>,
    ) -> Attempt<()> {
        if !self.allows(conjuncts, None)? {
            return Ok(());
        }
        self.extend(open, conjuncts, found)
    }

    fn extend(
        &mut self,
        open: &[Var],
        conjuncts: &[Term],
        found: &mut dyn FnMut(&mut Self) -> Attempt<()>,
    ) -> Attempt<()> {
        let mut best: Option<(Var, crate::query::Candidates)> = None;
        for &var in open {
            let candidates = self.search.candidates(var, conjuncts);
            if best.as_ref().is_none_or(|(_, best)| candidates.len() < best.len()) {
                best = Some((var, candidates));
            }
            if best.as_ref().is_some_and(|(_, best)| best.len() <= 1) {
                break;
            }
        }
        let Some((var, candidates)) = best else { return found(self) };
        let rest: Vars = open.iter().copied().filter(|&other| other != var).collect();
        let (length, place) = (
            candidates.len(),
            !conjuncts.iter().fold(var.0, |hash, term| hash.rotate_left(7) ^ term.node()),
        );
        self.depth += 1;
        for element in candidates.values() {
            self.search.step(place, length)?;
            self.search.bind(var, element);
            if self.allows(conjuncts, Some(var))? {
                self.extend(&rest, conjuncts, found)?;
            }
        }
        self.depth -= 1;
        self.search.bind(var, UNBOUND);
        Ok(())
    }

    /// Checks the set-free conjuncts that binding `last` has completed.
    fn allows(&mut self, conjuncts: &[Term], last: Option<Var>) -> Attempt<bool> {
        let logic = self.search.logic;
        for &term in conjuncts {
            let vars = logic.vars(term);
            let is_due = last.is_none_or(|last| vars.contains(&last))
                && vars.iter().all(|&var| self.search.value(var) != UNBOUND);
            if is_due && logic.is_set_free(term) && self.ground(term)? == Wire::FALSE {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
