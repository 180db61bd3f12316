//! The meaning of each construct.

use super::resolve::{Applied, Class, Node, Program, Slot, Steps};
use super::search::Digraph;
use super::subgraph::Subgraph;
use crate::arithmetic::{Condition, Unknown};
use crate::shorthand::{Ends, Quantifier};
use crate::{Kind, Value};

/// The current value of every variable, as a run of digits: for an element, its position in its
/// sort; for a set or a labelling, one digit for each element of the sort.
pub(super) struct State<'a> {
    pub(super) program: &'a Program,
    digits: Vec<u32>,
    /// Where each slot's run starts. A parameter points at the run of its argument.
    starts: Vec<usize>,
}

impl<'a> State<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut state = State { program, digits: Vec::new(), starts: Vec::new() };
        for slot in 0..program.slots.len() {
            state.starts.push(state.digits.len());
            state.digits.resize(state.digits.len() + state.shape(slot).0, 0);
        }
        program.given.iter().for_each(|(slot, value)| state.assign(*slot, value));
        state
    }

    /// How many digits the slot has, and their base.
    fn shape(&self, slot: Slot) -> (usize, u32) {
        let (kind, elements) = &self.program.slots[slot];
        match kind {
            Kind::Element => (1, elements.end - elements.start),
            Kind::Set => (elements.len(), 2),
            Kind::Labelling(labels) => (elements.len(), *labels),
        }
    }

    fn sort_size(&self, slot: Slot) -> usize {
        self.program.slots[slot].1.len()
    }

    pub(super) fn run(&self, slot: Slot) -> &[u32] {
        &self.digits[self.starts[slot]..][..self.shape(slot).0]
    }

    fn run_mut(&mut self, slot: Slot) -> &mut [u32] {
        let length = self.shape(slot).0;
        &mut self.digits[self.starts[slot]..][..length]
    }

    fn position(&self, element: Slot) -> usize {
        self.digits[self.starts[element]] as usize
    }

    fn place(&mut self, element: Slot, position: usize) {
        self.digits[self.starts[element]] = position as u32;
    }

    pub(super) fn element(&self, slot: Slot) -> u32 {
        self.program.slots[slot].1.start + self.digits[self.starts[slot]]
    }

    /// The digit that a set or a labelling has for an element.
    pub(super) fn digit(&self, (whole, element): Applied) -> u32 {
        self.digits[self.starts[whole] + self.position(element)]
    }

    pub(super) fn labels(&self, labels: &[Applied]) -> Vec<u32> {
        labels.iter().map(|&label| self.digit(label)).collect()
    }

    pub(super) fn value(&self, slot: Slot) -> Value {
        let (kind, elements) = self.program.slots[slot].clone();
        let labelled = elements.zip(self.run(slot).iter().copied());
        match kind {
            Kind::Element => Value::Element(self.element(slot)),
            Kind::Set => {
                Value::Set(labelled.filter(|pair| pair.1 == 1).map(|pair| pair.0).collect())
            }
            Kind::Labelling(_) => Value::Labelling(labelled.collect()),
        }
    }

    pub(super) fn clear(&mut self, slot: Slot) {
        self.run_mut(slot).fill(0);
    }

    pub(super) fn assign(&mut self, slot: Slot, value: &Value) {
        let (elements, base) = (self.program.slots[slot].1.clone(), self.shape(slot).1);
        let position = |element: &u32| {
            assert!(elements.contains(element), "element {element} is not in {elements:?}");
            element - elements.start
        };
        let run = self.run_mut(slot);
        let mut put = |index: u32, digit| {
            run.get_mut(index as usize).into_iter().for_each(|place| *place = digit);
        };
        match value {
            Value::Element(element) => put(0, position(element)),
            Value::Set(members) => members.iter().for_each(|member| put(position(member), 1)),
            Value::Labelling(pairs) => pairs.iter().for_each(|(x, label)| put(position(x), *label)),
        }
        let fits = self.value(slot) == *value && self.run(slot).iter().all(|&digit| digit < base);
        assert!(fits, "{value:?} is not an ascending value of its variable");
    }

    /// Gives the slots each combination of values in turn, until `test` accepts one.
    pub(super) fn any(&mut self, slots: &[Slot], mut test: impl FnMut(&mut Self) -> bool) -> bool {
        if slots.iter().any(|&slot| self.shape(slot).1 == 0) {
            return false;
        }
        slots.iter().for_each(|&slot| self.run_mut(slot).fill(0));
        while !test(self) {
            if !slots.iter().rev().any(|&slot| self.increment(slot)) {
                return false;
            }
        }
        true
    }

    /// Moves to the next value; false if that wraps round to the first.
    fn increment(&mut self, slot: Slot) -> bool {
        let base = self.shape(slot).1;
        self.run_mut(slot).iter_mut().any(|digit| {
            *digit = if *digit + 1 < base { *digit + 1 } else { 0 };
            *digit != 0
        })
    }

    pub(super) fn holds_at(&mut self, element: Slot, position: usize, node: &Node) -> bool {
        self.place(element, position);
        self.holds(node)
    }

    /// Whether the element at `position` meets a condition that may be absent.
    pub(super) fn admits(
        &mut self,
        condition: &Option<(Slot, Box<Node>)>,
        position: usize,
    ) -> bool {
        condition.as_ref().is_none_or(|(element, node)| self.holds_at(*element, position, node))
    }

    pub(super) fn digraph(&mut self, steps: &Steps) -> Digraph {
        Digraph::new(self.sort_size(steps.from), |from, to| {
            self.place(steps.from, from);
            self.holds_at(steps.to, to, &steps.holds)
        })
    }

    /// The positions of the members of a set, or the position of an element.
    fn members(&self, slot: Slot) -> Vec<usize> {
        match self.program.slots[slot].0 {
            Kind::Element => vec![self.position(slot)],
            _ => (0..self.sort_size(slot)).filter(|&i| self.run(slot)[i] == 1).collect(),
        }
    }

    pub(super) fn class(&self, (slot, digit): Class) -> Vec<u32> {
        let digits = self.program.slots[slot].1.clone().zip(self.run(slot));
        digits.filter(|pair| *pair.1 == digit).map(|pair| pair.0).collect()
    }

    /// The nodes that the relation at this position gives an arc.
    pub(super) fn ends(&self, relation: usize, arc: u32) -> Vec<u32> {
        let tuples = &self.program.relations[relation];
        self.program.nodes.clone().filter(|&node| tuples.contains(&(arc, node))).collect()
    }

    /// These arcs with their ends and these nodes, or without arcs the graph that the nodes induce.
    pub(super) fn subgraph(
        &self,
        incident: usize,
        nodes: Option<Class>,
        arcs: Option<Class>,
    ) -> Subgraph {
        let nodes = nodes.map_or(Vec::new(), |nodes| self.class(nodes));
        let ends = |arc| self.ends(incident, arc);
        let arcs = match arcs {
            Some(arcs) => self.class(arcs).into_iter().map(ends).collect(),
            None => {
                let is_inside = |ends: &Vec<u32>| ends.iter().all(|end| nodes.contains(end));
                self.program.arcs.clone().map(ends).filter(is_inside).collect()
            }
        };
        Subgraph::new(nodes, arcs)
    }

    fn quantified(
        &mut self,
        quantifier: &Quantifier,
        slots: &[Slot],
        confined: &[Applied],
        body: &Node,
    ) -> bool {
        let gives = |state: &mut Self, value: bool| {
            confined.iter().all(|&member| state.digit(member) == 1) && state.holds(body) == value
        };
        match quantifier {
            Quantifier::Forall => !self.any(slots, |state| gives(state, false)),
            Quantifier::Exists => self.any(slots, |state| gives(state, true)),
            Quantifier::Counting(condition) => {
                let mut count = 0;
                self.any(slots, |state| {
                    count += usize::from(gives(state, true));
                    false
                });
                admits(condition, count)
            }
        }
    }

    pub(super) fn holds(&mut self, node: &Node) -> bool {
        let program = self.program;
        match node {
            Node::Constant(value) => *value,
            Node::Not(denied) => !self.holds(denied),
            Node::And(parts) => parts.iter().all(|part| self.holds(part)),
            Node::Or(parts) => parts.iter().any(|part| self.holds(part)),
            Node::Implies(sides) => !self.holds(&sides[0]) || self.holds(&sides[1]),
            Node::Iff(sides) => self.holds(&sides[0]) == self.holds(&sides[1]),
            Node::Forall(slots, body) => !self.any(slots, |state| !state.holds(body)),
            Node::Exists(slots, body) => self.any(slots, |state| state.holds(body)),
            Node::Counting(quantity, slot, body) => {
                let witnesses =
                    (0..self.sort_size(*slot)).filter(|&i| self.holds_at(*slot, i, body));
                quantity.admits(witnesses.count() as u64)
            }
            Node::Equal(left, right) => self.run(*left).iter().eq(self.run(*right)),
            Node::Member(element, set) => self.digit((*set, *element)) == 1,
            Node::Subset(left, right) => {
                self.run(*left).iter().zip(self.run(*right)).all(|(left, right)| left <= right)
            }
            Node::Partition(parts, domain) => (0..self.sort_size(parts[0])).all(|i| {
                let containing = parts.iter().filter(|&&part| self.run(part)[i] == 1).count();
                containing == usize::from(self.admits(domain, i))
            }),
            Node::Size(set, quantity) => quantity.admits(self.run(*set).iter().sum::<u32>().into()),
            Node::Relation(relation, first, last) => {
                program.relations[*relation].contains(&(self.element(*first), self.element(*last)))
            }
            Node::LabelIs(label, value) => self.digit(*label) == *value,
            Node::LabelsEqual(left, right) => self.digit(*left) == self.digit(*right),
            Node::Allowed(table, labels) => table.allows(&self.labels(labels)),
            Node::Call(definition, arguments) => {
                let (parameters, body) = &program.definitions[*definition];
                for (&parameter, &argument) in parameters.iter().zip(arguments) {
                    self.starts[parameter] = self.starts[argument];
                }
                self.holds(body)
            }
            Node::Connected(steps, within) => {
                let all = 0..self.sort_size(steps.from);
                let takes_part: Vec<_> = all.map(|i| self.admits(within, i)).collect();
                self.digraph(steps).is_connected_on(&takes_part)
            }
            Node::Acyclic(steps) => self.digraph(steps).is_acyclic(),
            Node::Forest(steps) => self.digraph(steps).is_forest(),
            Node::Reachable(steps, sources, targets) => {
                let reached = self.digraph(steps).reached_from(self.members(*sources));
                self.members(*targets).into_iter().all(|target| reached[target])
            }
            Node::Quantified(quantifier, slots, confined, body) => {
                self.quantified(quantifier, slots, confined, body)
            }
            Node::ClassSize(class, size) => admits(size, self.class(*class).len()),
            Node::Degree(counted, relation, node, arcs, degree) => {
                let ends = self.class(*arcs).into_iter().map(|arc| self.ends(*relation, arc));
                let meeting = ends.filter(|ends| ends.contains(&self.element(*node)));
                let times =
                    |ends: Vec<u32>| if *counted == Ends::Both { 2 / ends.len() } else { 1 };
                admits(degree, meeting.map(times).sum())
            }
            Node::Compare(left, right, labels) => {
                let values = &|unknown: &Unknown| {
                    let Unknown::Label(label) = unknown else { return None };
                    labels.iter().find(|each| each.0 == *label).map(|each| self.digit(each.1))
                };
                let holds = left.value(values).and_then(|left| right.admits(left, values));
                holds.expect("checked arithmetic has a value")
            }
            Node::Measured(left, right, operands) => self.compares(left, right, operands),
            Node::ConnectedSubgraph(incident, nodes, arcs) => {
                self.subgraph(*incident, *nodes, *arcs).components().len() <= 1
            }
            Node::ForestSubgraph(incident, nodes, arcs) => {
                self.subgraph(*incident, *nodes, *arcs).is_forest()
            }
        }
    }
}

fn admits(condition: &Condition, count: usize) -> bool {
    condition.admits(count as i128, &|_| None).expect("checked bounds have values")
}
