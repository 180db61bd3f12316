//! Turns terms into circuits, unrolling each quantifier over the few elements that its guards allow.

use itertools::Itertools;

use super::cache::{Local, Reading};
use super::circuit::{GateHome, Operation, Wire};
use super::clauses::Builder;
use super::function::Function;
use super::law::{GroupLaw, LawFactor, too_many_cells};
use crate::base::{NONE, Short, SumTest, Test};
use crate::compile::{Node, Set, Summand, Term, Var};
use crate::limits::MAX_ATOM_CELLS;
use crate::query::{Attempt, GiveUp, Matcher};
use crate::strategy::MAX_FLAT_GATES;

type Ground<'a> = fn(&mut Builder<'a>, &mut Matcher, Term) -> Attempt<Wire>;

impl<'a> Builder<'a> {
    /// The circuit of `term`, all of whose free variables are bound.
    pub(super) fn ground(&mut self, search: &mut Matcher, term: Term) -> Attempt<Wire> {
        let logic = search.logic;
        match *logic.node(term) {
            _ if logic.is_set_free(term) => Ok(Wire::constant(search.holds(term)?)),
            _ if !logic.is_quantified(term) => self.local(search, term),
            Node::Count(test, var, body) if !self.is_budget(logic.vars(term).is_empty(), test) => {
                self.quantifier(search, term, test, (var, body))
            }
            Node::Count(test, var, body) => self.weighted(
                search,
                term,
                test.into(),
                &[Summand { var: Some(var), weight: 1 }],
                &[body],
            ),
            Node::Sum(test, ref summands, ref bodies) => {
                self.weighted(search, term, test, summands, bodies)
            }
            Node::Choose(ref sets, body) => self.choice(search, term, sets, body),
            _ => self.connective(search, term, Self::ground),
        }
    }

    fn connective(&mut self, search: &mut Matcher, term: Term, child: Ground<'a>) -> Attempt<Wire> {
        let node = search.logic.node(term);
        let (test, is_and) =
            if let Node::Tally(test, _) = node { (*test, false) } else { (Test::SOME, true) };
        let mut open = self.circuit.open(test);
        for each in search.logic.atoms_first(node.children()) {
            let input = child(self, search, each)?.negated_if(is_and);
            if self.circuit.feed(&mut open, input) {
                break;
            }
        }
        Ok(self.circuit.close(open, GateHome::Unquantified).negated_if(is_and != term.is_negated()))
    }

    fn quantifier(
        &mut self,
        search: &mut Matcher,
        term: Term,
        test: Test,
        (var, body): (Var, Term),
    ) -> Attempt<Wire> {
        let recurrence = search.recurrence(term);
        if let Some(&wire) = recurrence.and_then(|key| self.known.get(&key)) {
            self.circuit.share(wire);
            return Ok(wire.negated_if(term.is_negated()));
        }
        if let (None, Test::SOME, Some((value, rest))) =
            (recurrence, test, search.only_value(var, body))
        {
            let wire = search.with_value(var, value, |search| self.ground(search, rest))?;
            return Ok(wire.negated_if(term.is_negated()));
        }
        let (mut scan, mut open) = (search.scan(term, var, body), self.circuit.open(test));
        while search.advance(&mut scan)? {
            let input = self.ground(search, body)?;
            if self.circuit.feed(&mut open, input) {
                break;
            }
        }
        search.end(scan);
        let wire = self.circuit.close(open, place_of(search, term));
        if let Some(key) = recurrence {
            self.known.insert(key, wire);
            self.circuit.keep();
        }
        Ok(wire.negated_if(term.is_negated()))
    }

    /// In the flat form, a set quantifier gets variables of its own each time that it is met.
    fn choice(
        &mut self,
        search: &mut Matcher,
        term: Term,
        sets: &[Set],
        body: Term,
    ) -> Attempt<Wire> {
        let first = self.network.indices.len() as u32;
        self.choices
            .as_ref()
            .filter(|_| (first as usize) < MAX_FLAT_GATES)
            .ok_or(GiveUp::NotLocal)?;
        sets.iter().for_each(|&set| self.add_alone(set));
        self.choices.iter_mut().for_each(|choices| {
            choices.push((term.node(), first..self.network.indices.len() as u32))
        });
        let known = std::mem::take(&mut self.known);
        let wire = self.ground(search, body)?;
        self.known = known;
        Ok(wire.negated_if(term.is_negated()))
    }

    fn weighted(
        &mut self,
        search: &mut Matcher,
        term: Term,
        test: SumTest,
        summands: &[Summand],
        bodies: &[Term],
    ) -> Attempt<Wire> {
        let recurrence = search.recurrence(term);
        if let Some(&wire) = recurrence.and_then(|key| self.known.get(&key)) {
            self.circuit.share(wire);
            return Ok(wire.negated_if(term.is_negated()));
        }
        let mut inputs = Vec::new();
        for (&summand, &body) in summands.iter().zip(bodies) {
            search.for_each_value(summand, body, |search| {
                self.ground(search, body).map(|wire| inputs.push((wire, summand.weight)))
            })?;
        }
        let wire = match self.choices {
            Some(_) => self.circuit.add_sum(test, place_of(search, term), &inputs),
            None => self.sum(test, &inputs, place_of(search, term))?,
        };
        self.known.extend(recurrence.map(|key| (key, wire)));
        // A stand-in among the inputs still has to be tied to its gate.
        self.circuit.keep();
        Ok(wire.negated_if(term.is_negated()))
    }

    /// A term without quantifiers, as one table if it is small enough.
    fn local(&mut self, search: &mut Matcher, term: Term) -> Attempt<Wire> {
        let number = self.reading(term);
        let Builder { cache, network, .. } = self;
        let (reading, key) = (&cache.readings[number as usize], &mut cache.key);
        key.clear();
        key.push(number);
        for facts in reading.facts.chunks(32) {
            let word = |word, &fact| Ok::<_, GiveUp>(word << 1 | u32::from(search.holds(fact)?));
            key.push(facts.iter().try_fold(0, word)?);
        }
        let read = |&(set, var): &(Set, Var)| network.variable(set, search.value(var));
        let mut variables: Short = reading.labels.iter().map(read).collect();
        if variables.len() > 1 {
            variables.sort_unstable();
            variables.dedup();
            let rank = |variable| variables.partition_point(|&other| other < variable) as u32;
            key.extend(reading.labels.iter().map(read).map(rank));
        }
        key.extend(variables.iter().map(|&variable| network.indices[variable as usize].domain));
        let entry = cache.locals.number(key);
        let local = match *cache.locals.at(entry) {
            Some(known) => known,
            None => self.new_local(search, term.negated_if(term.is_negated()), &variables)?,
        };
        Ok(match *self.cache.locals.at(entry).insert(local) {
            Local::Constant(value) => Wire::constant(value != term.is_negated()),
            Local::Table { function, negated, arguments } => {
                let scope =
                    variables.iter().zip(0..64).filter(|(_, bit)| arguments >> bit & 1 == 1);
                let wire = self.circuit.table(function, scope.map(|(&variable, _)| variable));
                wire.negated_if(negated != term.is_negated())
            }
            Local::Gates if search.logic.node(term).children().is_empty() => {
                self.atom(search, term)?.negated_if(term.is_negated())
            }
            Local::Gates => self.connective(search, term, Self::ground)?,
        })
    }

    fn reading(&mut self, term: Term) -> u32 {
        let number = &mut self.readings[term.node() as usize];
        if *number == NONE {
            let logic = &self.database.program.logic;
            let (mut facts, mut labels) = (Vec::new(), Vec::new());
            for part in logic.descendants(term).into_iter().filter(|&part| !logic.is_set_free(part))
            {
                match logic.node(part) {
                    &Node::Label(set, var, _) => labels.push((set, var)),
                    Node::Allowed(_, arguments) => labels.extend(arguments),
                    node => facts
                        .extend(node.children().iter().filter(|&&child| logic.is_set_free(child))),
                }
            }
            let labels =
                labels.into_iter().unique_by(|&(set, var)| (self.groups[set.0 as usize], var));
            *number = self.cache.readings.len() as u32;
            let facts = facts.into_iter().unique_by(|fact: &Term| fact.node()).collect();
            self.cache.readings.push(Reading { facts, labels: labels.collect() });
        }
        *number
    }

    #[cold]
    fn new_local(&mut self, search: &mut Matcher, term: Term, variables: &[u32]) -> Attempt<Local> {
        if variables.len() > 64 {
            return Ok(Local::Gates);
        }
        let wire = match search.logic.node(term).children() {
            [] => self.atom(search, term)?,
            _ => self.connective(search, term, Self::without_tables)?,
        };
        let (function, scope, negated) = match self.circuit.gate(wire).operation {
            Operation::Table(function) => {
                (function, self.circuit.variables(wire).into(), wire.is_negated())
            }
            _ => {
                let Some(scope) = self.scope(wire) else { return Ok(Local::Gates) };
                (self.tabulated(wire, &scope), scope, false)
            }
        };
        let bits = variables.iter().zip(0..).filter(|(variable, _)| scope.contains(variable));
        Ok(match self.cache.function(function).range[..] {
            [value] => Local::Constant((value == 1) != negated),
            _ => Local::Table {
                function,
                negated,
                arguments: bits.map(|(_, bit)| 1_u64 << bit).sum(),
            },
        })
    }

    /// The circuit of part of a table. Tables for the parts themselves could be many and large.
    fn without_tables(&mut self, search: &mut Matcher, term: Term) -> Attempt<Wire> {
        match search.logic.is_set_free(term) || search.logic.node(term).children().is_empty() {
            true => self.ground(search, term),
            false => self.connective(search, term, Self::without_tables),
        }
    }

    /// The table of the node of `term`, which is about labels.
    fn atom(&mut self, search: &Matcher, term: Term) -> Attempt<Wire> {
        let node = search.logic.node(term);
        let arguments = match node {
            &Node::Label(set, var, _) => &[(set, var)][..],
            Node::Allowed(_, arguments) => arguments,
            _ => unreachable!("the other atoms are set-free"),
        };
        let read = |&(set, var): &(Set, Var)| self.network.variable(set, search.value(var));
        let open = arguments.iter().map(read).filter(|&variable| self.letter_count(variable) > 1);
        let scope: Short = open.sorted_unstable().dedup().collect();
        let sizes: Short = scope.iter().map(|&variable| self.letter_count(variable)).collect();
        let word = match *node {
            Node::Allowed(table, _) => search.logic.tables[table as usize].word(),
            _ => None,
        };
        let cells: f64 = sizes.iter().map(|&size| f64::from(size)).product();
        if cells > MAX_ATOM_CELLS as f64 && (word.is_none() || !self.asserts_atoms) {
            return Err(too_many_cells().into());
        }
        let reader = |argument: &(Set, Var)| {
            let labels = self.cache.alphabet(self.domain(read(argument))).labels(argument.0);
            (scope.binary_search(&read(argument)), labels.expect("it is the set's variable"))
        };
        let (readers, mut labels) =
            (arguments.iter().map(reader).collect_vec(), vec![0; arguments.len()]);
        let function = match word {
            Some(mso::Word { group, inverted, products }) => {
                let factors = [0, 1, 2].map(|place| {
                    let (at, label) = (readers[place].0.ok(), &readers[place].1);
                    let element =
                        |own| if inverted[place] { group.inverse(label(own)) } else { label(own) };
                    LawFactor::new(
                        group,
                        at,
                        (0..at.map_or(1, |at| sizes[at])).map(element).collect(),
                    )
                });
                let law = GroupLaw { group: group.clone(), factors, products: products.clone() };
                Function::of_law(sizes, law)
            }
            None => Function::new(sizes, |letters| {
                for (label, (at, of_letter)) in labels.iter_mut().zip(&readers) {
                    *label = of_letter(at.map_or(0, |at| letters[at]));
                }
                u32::from(match *node {
                    Node::Label(.., wanted) => labels[0] == wanted,
                    Node::Allowed(table, _) => search.logic.tables[table as usize].allows(&labels),
                    _ => false,
                })
            }),
        };
        drop(readers);
        let function = self.cache.add_function(function);
        Ok(self.circuit.table(function, scope))
    }
}

/// Where a quantifier sits, whose free variables are bound.
fn place_of(search: &Matcher, term: Term) -> GateHome {
    match *search.logic.vars(term) {
        [] => GateHome::Global,
        [only] => GateHome::At(search.value(only)),
        _ => GateHome::Between,
    }
}
