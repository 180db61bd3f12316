//! The normal form of formulas: few constructs, numbered variables and shared subformulas.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::variant::{AttributeScale, PairFacts, Variant};
use crate::base::{Optimisation, Residue, Signed, SumTest, Test};

/// Marks references into a [`Logic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct InLogic;

/// A formula in normal form.
pub(crate) type Term = Signed<InLogic>;

/// An element variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub(crate) u32);

/// A labelling variable. A set is a labelling by 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Set(pub(crate) u32);

/// A sort, by its position in the vocabulary.
pub(crate) type SortNumber = u8;

pub(crate) type Vars = SmallVec<[Var; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    And(Vec<Term>),
    /// A test on how many of the terms hold.
    Tally(Test, Vec<Term>),
    /// A test on how many elements satisfy the body.
    Count(Test, Var, Term),
    /// A test on a weighted sum. Each summand has a body among the terms.
    Sum(SumTest, Vec<Summand>, Vec<Term>),
    /// Some choice of the sets satisfies the body.
    Choose(Vec<Set>, Term),
    Equal(Var, Var),
    /// One of [`Logic::relations`] holds.
    Fact(u32, Vars),
    Label(Set, Var, u32),
    /// A table of the problem allows these labels.
    Allowed(u32, Vec<(Set, Var)>),
}

/// What a body adds to a sum if it holds: once, or for each value of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Summand {
    pub(crate) var: Option<Var>,
    pub(crate) weight: i64,
}

/// Where the tuples of a relation come from.
#[derive(Clone)]
pub(crate) enum Source {
    /// The structure.
    Base(mso::Relation),
    /// The elements of a sort whose attribute has this binary digit, once it is made whole.
    Digit(AttributeScale, SortNumber, u64),
    Query(Query),
}

/// The values of `vars` at which a set-free `term` holds.
#[derive(Clone)]
pub(crate) struct Query {
    pub(crate) vars: Vars,
    pub(super) term: Term,
    /// The term holds exactly where one of these does.
    pub(crate) conjunctions: Vec<Conjunction>,
    pub(crate) relations: Vec<u32>,
}

/// Variables and the conjuncts that they have to satisfy, arranged for finding all their values.
#[derive(Clone, Default)]
pub(crate) struct Conjunction {
    /// Those in the most conjuncts first.
    pub(crate) vars: Vars,
    /// For each variable, the conjuncts that mention it. A last list has those without variables.
    pub(crate) about: Vec<Vec<Term>>,
}

/// A set or a unary relation that is known to have exactly one element.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Singleton {
    Set(Set),
    Relation(u32),
}

/// A node with what it depends on.
#[derive(Clone)]
struct StoredNode {
    node: Node,
    vars: Vars,
    sets: SmallVec<[Set; 4]>,
    quantified: bool,
    chooses: bool,
    set_free: bool,
    /// Its size written out as a tree.
    size: u64,
}

/// The store of terms. Equal nodes are one node, and a node comes after its children.
#[derive(Clone, Default)]
pub(crate) struct Logic {
    entries: Vec<StoredNode>,
    numbers: FxHashMap<Node, Term>,
    var_sorts: Vec<SortNumber>,
    set_sorts: Vec<(SortNumber, u32)>,
    /// A bit for each sort without elements. Quantifiers move only because the others have some.
    pub(super) empty_sorts: u64,
    pub(super) miniscoping: bool,
    pub(super) pair_facts: PairFacts,
    pub(super) singletons: Vec<Singleton>,
    /// The results of `exists` so far.
    pub(super) scoped: FxHashMap<(Vars, Term), Term>,
    /// The relation of each term that has become a query.
    pub(super) query_numbers: FxHashMap<Term, u32>,
    /// The results of `ties` so far.
    pub(super) tied: FxHashMap<Term, Vec<Vars>>,
    /// Each comes after those that it is defined from.
    pub(crate) relations: Vec<Source>,
    /// The problem's tables, and then slices of them for the labels that the input gives.
    pub(crate) tables: Vec<mso::Table>,
    /// The sets that the input gives, which no term mentions: their labels are facts. Each has a
    /// relation for every label from this number on, or with two labels just one, for the label 1.
    pub(super) given: FxHashMap<Set, u32>,
}

impl Logic {
    pub(super) fn new(tables: Vec<mso::Table>, variant: Variant) -> Self {
        let Variant { empty_sorts, pair_facts, .. } = variant;
        let miniscoping = variant.uses(Optimisation::Miniscoping);
        let mut logic = Logic { tables, empty_sorts, miniscoping, pair_facts, ..Logic::default() };
        logic.add(Node::True);
        logic
    }

    pub(super) fn new_var(&mut self, sort: SortNumber) -> Var {
        self.var_sorts.push(sort);
        Var(self.var_sorts.len() as u32 - 1)
    }

    pub(super) fn new_set(&mut self, sort: SortNumber, labels: u32) -> Set {
        self.set_sorts.push((sort, labels));
        Set(self.set_sorts.len() as u32 - 1)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn var_count(&self) -> usize {
        self.var_sorts.len()
    }

    pub(crate) fn set_count(&self) -> usize {
        self.set_sorts.len()
    }

    pub(crate) fn var_sort(&self, var: Var) -> SortNumber {
        self.var_sorts[var.0 as usize]
    }

    pub(crate) fn set_sort(&self, set: Set) -> SortNumber {
        self.set_sorts[set.0 as usize].0
    }

    pub(crate) fn label_count(&self, set: Set) -> u32 {
        self.set_sorts[set.0 as usize].1
    }

    fn entry(&self, term: Term) -> &StoredNode {
        &self.entries[term.node() as usize]
    }

    /// The node of `term`, whatever its sign.
    pub(crate) fn node(&self, term: Term) -> &Node {
        &self.entry(term).node
    }

    /// The free element variables, ascending.
    pub(crate) fn vars(&self, term: Term) -> &[Var] {
        &self.entry(term).vars
    }

    /// The free set variables, ascending.
    pub(crate) fn sets(&self, term: Term) -> &[Set] {
        &self.entry(term).sets
    }

    /// Whether `var` is free in `term`.
    pub(super) fn has_var(&self, term: Term, var: Var) -> bool {
        self.entry(term).vars.contains(&var)
    }

    /// Whether `set` is free in `term`.
    pub(super) fn mentions(&self, term: Term, set: Set) -> bool {
        self.sets(term).contains(&set)
    }

    pub(crate) fn is_quantified(&self, term: Term) -> bool {
        self.entry(term).quantified
    }

    /// Whether a set quantifier occurs.
    pub(crate) fn chooses(&self, term: Term) -> bool {
        self.entry(term).chooses
    }

    pub(crate) fn is_set_free(&self, term: Term) -> bool {
        self.entry(term).set_free
    }

    pub(super) fn tree_size(&self, term: Term) -> u64 {
        self.entry(term).size
    }

    /// The terms whose conjunction is `term`.
    pub(crate) fn conjuncts(&self, term: Term) -> Vec<Term> {
        match self.node(term) {
            Node::And(terms) if !term.is_negated() => terms.clone(),
            _ if term == Term::TRUE => Vec::new(),
            _ => vec![term],
        }
    }

    /// The conjuncts of `term` that pass `test`, and the others.
    pub(super) fn split(&self, term: Term, test: impl Fn(Term) -> bool) -> (Vec<Term>, Vec<Term>) {
        self.conjuncts(term).into_iter().partition(|&conjunct| test(conjunct))
    }

    /// The variable and the body of `term`, if it is an existential quantifier and not negated.
    pub(super) fn as_exists(&self, term: Term) -> Option<(Var, Term)> {
        match *self.node(term) {
            Node::Count(Test::SOME, var, body) if !term.is_negated() => Some((var, body)),
            _ => None,
        }
    }

    /// `terms` with the quantified ones last: the others are cheap, and guard them.
    pub(crate) fn atoms_first(&self, terms: &[Term]) -> impl Iterator<Item = Term> {
        let (atoms, quantified) = (terms.iter().copied(), terms.iter().copied());
        let atoms = atoms.filter(|&term| !self.is_quantified(term));
        atoms.chain(quantified.filter(|&term| self.is_quantified(term)))
    }

    /// The disjuncts of `term`, if it has several.
    pub(super) fn disjuncts(&self, term: Term) -> Option<Vec<Term>> {
        match self.node(term) {
            Node::And(terms) if term.is_negated() => {
                Some(terms.iter().map(|&term| !term).collect())
            }
            _ => None,
        }
    }

    /// Each node below `term` once, its own included.
    pub(crate) fn descendants(&self, term: Term) -> Vec<Term> {
        let mut found = vec![term.unsigned()];
        let mut seen = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(&parent) = found.get(next) {
            let children =
                self.node(parent).children().iter().filter(|child| seen.insert(child.node()));
            found.extend(children.map(|child| child.unsigned()));
            next += 1;
        }
        found
    }

    /// Whether `term` just says that an element is the member of a singleton.
    pub(super) fn is_singleton(&self, term: Term) -> bool {
        let holder = match *self.node(term) {
            Node::Label(set, _, 1) => Singleton::Set(set),
            Node::Fact(relation, ref vars) if vars.len() == 1 => Singleton::Relation(relation),
            _ => return false,
        };
        !term.is_negated() && self.singletons.contains(&holder)
    }

    /// The relations that `term` mentions.
    pub(crate) fn relations_in(&self, term: Term) -> Vec<u32> {
        let relation = |term| match self.node(term) {
            Node::Fact(relation, _) => Some(*relation),
            _ => None,
        };
        self.descendants(term).into_iter().filter_map(relation).sorted_unstable().dedup().collect()
    }

    /// Stores `node` as it is.
    pub(super) fn add(&mut self, node: Node) -> Term {
        if let Some(&term) = self.numbers.get(&node) {
            return term;
        }
        let children = || node.children().iter().map(|&child| self.entry(child));
        let mut vars: Vars = children().flat_map(|child| child.vars.iter().copied()).collect();
        let mut sets: SmallVec<[Set; 4]> =
            children().flat_map(|child| child.sets.iter().copied()).collect();
        match &node {
            Node::Count(_, bound, _) => vars.retain(|var| var != bound),
            Node::Sum(_, summands, bodies) => {
                let own = summands.iter().zip(bodies).flat_map(|(summand, &body)| {
                    self.vars(body).iter().copied().filter(|&var| Some(var) != summand.var)
                });
                vars = own.collect();
            }
            Node::Choose(bound, _) => sets.retain(|set| bound.binary_search(set).is_err()),
            Node::Equal(x, y) => vars.extend([*x, *y]),
            Node::Fact(_, arguments) => vars.extend_from_slice(arguments),
            Node::Label(set, var, _) => {
                (sets, vars) = (SmallVec::from_slice(&[*set]), Vars::from_slice(&[*var]))
            }
            Node::Allowed(_, labels) => (sets, vars) = labels.iter().copied().unzip(),
            Node::True | Node::And(_) | Node::Tally(..) => {}
        }
        vars.sort_unstable();
        vars.dedup();
        sets.sort_unstable();
        sets.dedup();
        let chooses = matches!(node, Node::Choose(..)) || children().any(|child| child.chooses);
        let quantified = chooses
            || matches!(node, Node::Count(..) | Node::Sum(..))
            || children().any(|child| child.quantified);
        let size = children().fold(1, |size: u64, child| size.saturating_add(child.size));
        let term = Term::positive(self.entries.len());
        self.numbers.insert(node.clone(), term);
        let set_free = sets.is_empty() && !chooses;
        self.entries.push(StoredNode { node, vars, sets, quantified, chooses, set_free, size });
        term
    }

    pub(super) fn and(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = Vec::new();
        for term in terms {
            match self.node(term) {
                Node::True if term.is_negated() => return Term::FALSE,
                Node::True => {}
                Node::And(inner) if !term.is_negated() => flat.extend_from_slice(inner),
                _ => flat.push(term),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Term::TRUE,
            [only] => only,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Term::FALSE,
            _ => self.add(Node::And(flat)),
        }
    }

    pub(super) fn or(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        !self.and(terms.into_iter().map(|term| !term))
    }

    pub(super) fn iff(&mut self, left: Term, right: Term) -> Term {
        self.tally(Test::EVEN, vec![left, right])
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub(super) fn either(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match (then.as_constant(), otherwise.as_constant()) {
            (_, Some(value)) => self.and([condition, then.negated_if(value)]).negated_if(value),
            (Some(_), _) => self.either(!condition, otherwise, then),
            _ => {
                let branches = [self.and([condition, then]), self.and([!condition, otherwise])];
                self.or(branches)
            }
        }
    }

    pub(super) fn tally(&mut self, test: Test, mut terms: Vec<Term>) -> Term {
        let known = terms.iter().filter(|&&term| term == Term::TRUE).count();
        terms.retain(|term| term.as_constant().is_none());
        match test.after(known as u64, terms.len() as u64) {
            Residue::Decided(verdict) => Term::constant(verdict),
            Residue::Open(test) if terms.len() == 1 => terms[0].negated_if(test.admits(0)),
            Residue::Open(Test::SOME) => self.or(terms),
            Residue::Open(Test::Exactly(0)) => !self.or(terms),
            Residue::Open(test) => self.add(Node::Tally(test, terms)),
        }
    }

    pub(super) fn equal(&mut self, x: Var, y: Var) -> Term {
        if x == y { Term::TRUE } else { self.add(Node::Equal(x.min(y), x.max(y))) }
    }

    pub(super) fn label(&mut self, set: Set, var: Var, label: u32) -> Term {
        let fact = |relation| Node::Fact(relation, Vars::from_slice(&[var]));
        match (self.label_count(set), self.given.get(&set).copied()) {
            (count, _) if label >= count => Term::FALSE,
            (2, None) => self.add(Node::Label(set, var, 1)).negated_if(label == 0),
            (_, None) => self.add(Node::Label(set, var, label)),
            (2, Some(only)) => self.add(fact(only)).negated_if(label == 0),
            (_, Some(first)) => self.add(fact(first + label)),
        }
    }
}

impl Node {
    pub(crate) fn children(&self) -> &[Term] {
        match self {
            Node::And(terms) | Node::Tally(_, terms) | Node::Sum(_, _, terms) => terms,
            Node::Count(_, _, body) | Node::Choose(_, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }
}
