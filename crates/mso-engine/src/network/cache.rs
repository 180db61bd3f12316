//! What the networks of one formula have in common, made at first use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::definition::Network;
use super::domain::{Alphabet, Domain};
use super::function::Function;
use crate::base::{ListMap, NONE, Numbered, Shared};
use crate::compile::{Program, Set, Term, Var};

/// While a network is built, it names functions and domains by their numbers here. Those depend
/// on earlier inputs, so nothing may be ordered by them.
#[derive(Default)]
pub(crate) struct NetworkCache {
    pub(super) functions: Numbered<Shared<Function>>,
    pub(super) domains: Numbered<Domain>,
    /// Holding the programs keeps their addresses apart.
    programs: Vec<Arc<Program>>,
    /// By program and by which fusions fit: the reading of each node, if it has one yet.
    pub(super) readings_of: ListMap<Vec<u32>>,
    pub(super) readings: Vec<Reading>,
    pub(super) locals: ListMap<Local>,
    /// Numbers of functions and domains, by a [`Recipe`] and its ingredients. `NONE` if one failed.
    made: ListMap<u32>,
    /// By function: the parity laws of a constraint.
    pub(super) laws: FxHashMap<u32, Vec<u32>>,
    /// Scratch.
    pub(super) key: Vec<u32>,
    pub(super) circuit: Circuit,
    bytes: usize,
}

/// All that a term without quantifiers looks at. Where these things look the same, on this input
/// or another, the term is the same table.
pub(super) struct Reading {
    /// Its largest set-free subterms.
    pub(super) facts: Vec<Term>,
    /// A set from each group that it reads at each element variable.
    pub(super) labels: Vec<(Set, Var)>,
}

/// What a term without quantifiers comes to.
#[derive(Clone, Copy)]
pub(super) enum Local {
    Constant(bool),
    /// `arguments` has a bit for each variable read, in ascending order.
    Table {
        function: u32,
        negated: bool,
        arguments: u64,
    },
    /// It is too large for a table.
    Gates,
}

/// The ways in which a function or a domain is made.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Alphabet,
    Gate,
    Sum,
    Monoid,
    HalvedAlphabet,
    HalvedFunction,
    Joint,
    United,
}

impl NetworkCache {
    pub(crate) fn bytes(&self) -> usize {
        self.bytes + self.locals.bytes() + self.made.bytes() + self.circuit.bytes()
    }

    pub(super) fn program(&mut self, program: &Arc<Program>) -> u32 {
        let known = self.programs.iter().position(|other| Arc::ptr_eq(other, program));
        known.unwrap_or_else(|| {
            self.bytes += 400 * program.logic.node_count();
            self.programs.push(program.clone());
            self.programs.len() - 1
        }) as u32
    }

    /// Starts the [`key`](Self::key) of something to be [`made`](Self::made).
    pub(super) fn start(&mut self, recipe: Recipe, ingredients: impl IntoIterator<Item = u32>) {
        self.key.clear();
        self.key.push(recipe as u32);
        self.key.extend(ingredients);
    }

    pub(super) fn made(&mut self, make: impl FnOnce(&mut Self) -> u32) -> u32 {
        let entry = self.made.number(&self.key);
        self.made.at(entry).unwrap_or_else(|| {
            let number = make(self);
            *self.made.at(entry).insert(number)
        })
    }

    pub(super) fn add_function(&mut self, function: Function) -> u32 {
        let bytes = 200 + function.values.bytes();
        let (number, is_new) = self.functions.insert_full(Shared::new(function));
        self.bytes += usize::from(is_new) * bytes;
        number as u32
    }

    pub(super) fn add_domain(&mut self, domain: Domain) -> u32 {
        let bytes = match &domain {
            Domain::Variable(alphabet) => 4 * alphabet.len as usize * alphabet.sets.len(),
            other => other.monoid().map_or(0, |monoid| monoid.bytes()),
        };
        let (number, is_new) = self.domains.insert_full(domain);
        self.bytes += usize::from(is_new) * (200 + bytes);
        number as u32
    }

    pub(super) fn function(&self, number: u32) -> &Function {
        &self.functions[number as usize]
    }

    pub(super) fn alphabet(&self, domain: u32) -> &Alphabet {
        self.domains[domain as usize].alphabet().expect("functions read only variables")
    }

    /// Gives a finished network its own functions and domains.
    pub(super) fn release(&self, network: &mut Network) {
        fn copied<'n, T: Clone>(
            all: &Numbered<T>,
            numbers: impl Iterator<Item = &'n mut u32>,
        ) -> Vec<T> {
            let (mut own, mut new) = (Vec::with_capacity(16), vec![NONE; all.len()]);
            for number in numbers {
                if new[*number as usize] == NONE {
                    new[*number as usize] = own.len() as u32;
                    own.push(all[*number as usize].clone());
                }
                *number = new[*number as usize];
            }
            own
        }
        let domains = network.indices.iter_mut().map(|index| &mut index.domain);
        network.domains = copied(&self.domains, domains);
        let factors = network.factors.iter_mut().filter(|factor| factor.role.has_function());
        network.functions = copied(&self.functions, factors.map(|factor| &mut factor.number));
    }
}
