//! The syntax tree with its names looked up once, so that evaluation need not.

use std::ops::Range;

use num_rational::BigRational;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{Condition, Expression, Unknown};
use crate::linear::{Components, Counted};
use crate::shorthand::{
    Appearances, Ends, Measure, Members, Quantifier, Ranging, Short, labels_in, unknowns_in,
};
use crate::{
    Binder, Form, Formula, Kind, Label, Name, Problem, Quantity, Relation, Sort, Step, Structure,
    Symbol, Table, Value, Variable,
};

/// The number of a binder. No definition recurses, so a binder has one value at a time.
pub(super) type Slot = usize;

/// A labelling and an element.
pub(super) type Applied = (Slot, Slot);

/// A set or a labelling, and the digit that its members have.
pub(super) type Class = (Slot, u32);

pub(super) struct Steps {
    pub(super) from: Slot,
    pub(super) to: Slot,
    pub(super) holds: Node,
}

/// Mirrors [`Form`].
pub(super) enum Node {
    Constant(bool),
    Not(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Implies(Box<[Node; 2]>),
    Iff(Box<[Node; 2]>),
    Forall(Vec<Slot>, Box<Node>),
    Exists(Vec<Slot>, Box<Node>),
    Counting(Quantity, Slot, Box<Node>),
    Equal(Slot, Slot),
    Member(Slot, Slot),
    Subset(Slot, Slot),
    Partition(Vec<Slot>, Option<(Slot, Box<Node>)>),
    Size(Slot, Quantity),
    /// A position in [`Program::relations`], and the first and last arguments.
    Relation(usize, Slot, Slot),
    LabelIs(Applied, u32),
    LabelsEqual(Applied, Applied),
    Allowed(Table, Vec<Applied>),
    Call(usize, Vec<Slot>),
    Connected(Box<Steps>, Option<(Slot, Box<Node>)>),
    Acyclic(Box<Steps>),
    Forest(Box<Steps>),
    Reachable(Box<Steps>, Slot, Slot),
    /// The variables, those of them that keep to a set, and the body.
    Quantified(Quantifier, Vec<Slot>, Vec<Applied>, Box<Node>),
    ClassSize(Class, Condition),
    /// With the relation between an arc and its ends that count.
    Degree(Ends, usize, Slot, Class, Condition),
    Compare(Expression, Condition, Vec<(Label, Applied)>),
    Measured(Expression, Condition, Vec<(Unknown, Operand)>),
    /// The position of `inc`, the nodes and the arcs.
    ConnectedSubgraph(usize, Option<Class>, Option<Class>),
    ForestSubgraph(usize, Option<Class>, Option<Class>),
}

/// What each element counts as, unless that is 1.
pub(super) type Amount = Option<Vec<BigRational>>;

/// Something that has a number as its value.
pub(super) enum Operand {
    Label(Applied),
    /// Of a class, or of one element.
    Members(Amount, Class),
    Described(Amount, Slot, Box<Node>),
    Components(Graph, Option<(Slot, Box<Node>)>),
    /// A sum over the ends of arcs at a node.
    Ends {
        node: Slot,
        /// The ends that count, the relations that give an arc that end and its other one, and a sign.
        ends: Vec<(Ends, [usize; 2], i64)>,
        /// A variable whose digits are added, or in which one digit is counted.
        terms: Option<(Slot, Option<u32>)>,
    },
}

pub(super) enum Graph {
    /// The position of `inc`, the nodes and the arcs.
    Subgraph(usize, Option<Class>, Option<Class>),
    Steps(Box<Steps>, Option<(Slot, Box<Node>)>),
}

pub(super) struct Weighed {
    pub(super) binders: Vec<Slot>,
    pub(super) guard: Node,
    pub(super) labels: Vec<Applied>,
}

pub(super) struct Program {
    /// For each slot, what it holds and the elements of its sort.
    pub(super) slots: Vec<(Kind, Range<u32>)>,
    /// The first and last element of each tuple, as no relation has more than two.
    pub(super) relations: Vec<FxHashSet<(u32, u32)>>,
    pub(super) free: Vec<Slot>,
    pub(super) given: Vec<(Slot, Value)>,
    pub(super) nodes: Range<u32>,
    pub(super) arcs: Range<u32>,
    /// The parameters and bodies of the definitions that are called.
    pub(super) definitions: Vec<(Vec<Slot>, Node)>,
    pub(super) weighings: Vec<Weighed>,
    pub(super) formula: Node,
    /// The terms of the objective that measure more than a free variable.
    pub(super) measures: Vec<(BigRational, Operand)>,
    pub(super) weighed_measures: Vec<Operand>,
}

impl Program {
    pub(super) fn new(problem: &Problem, structure: &Structure) -> Self {
        let vocabulary = structure.vocabulary();
        let expanded = problem.expanded(vocabulary);
        let expanded =
            expanded.unwrap_or_else(|x| panic!("the problem has to pass its check: {x}"));
        let written = problem.without_ranges(vocabulary).expect("it could be expanded");
        let problem = if problem.has_words_about_faces(vocabulary) { &expanded } else { &written };
        let mut resolver = Resolver {
            problem,
            structure,
            binders: Vec::new(),
            scope: FxHashMap::default(),
            relations: Vec::new(),
            called: Vec::new(),
        };
        let free = resolver.enter(problem.free());
        let value = |binder| {
            structure.given(binder).unwrap_or_else(|| panic!("the structure lacks `{binder}`"))
        };
        let given = resolver.enter(problem.given()).into_iter();
        let given = given.zip(problem.given().iter().map(value)).collect();
        let formula = resolver.node(problem.formula());
        let open = problem.objective().into_iter().flat_map(|objective| &objective.open);
        let measures = open.filter_map(|term| {
            Some((term.coefficient.clone(), resolver.measure(term.measure.as_ref()?)))
        });
        let measures = measures.collect();
        let weighed_measures =
            problem.weighed_measures().iter().map(|own| resolver.measure(&own.1)).collect();
        let weighings = problem.weighings().iter().map(|weighing| {
            let binders = resolver.enter(weighing.binders());
            let guard = resolver.node(weighing.guard());
            let labels = weighing.labels().iter().map(|label| resolver.label(label)).collect();
            resolver.leave(&binders);
            Weighed { binders, guard, labels }
        });
        let weighings = weighings.collect();
        let mut definitions = Vec::new();
        while let Some(&position) = resolver.called.get(definitions.len()) {
            let definition = &problem.definitions()[position];
            definitions.push(resolver.under(definition.parameters(), definition.body()));
        }
        let relations = resolver.relations.iter().map(|relation| {
            let Some(tuples) = structure.tuples(relation) else {
                panic!("the structure lacks {relation:?}");
            };
            let arity = relation.sorts().len();
            tuples.chunks(arity).map(|tuple| (tuple[0], tuple[arity - 1])).collect()
        });
        let slots = resolver.binders.iter().map(|b| (b.kind, structure.elements(b.sort))).collect();
        let relations = relations.collect();
        let [nodes, arcs] = [Sort::Node, Sort::Arc].map(|sort| structure.elements(sort));
        Program {
            slots,
            relations,
            free,
            given,
            nodes,
            arcs,
            definitions,
            weighings,
            formula,
            measures,
            weighed_measures,
        }
    }
}

struct Resolver<'a> {
    problem: &'a Problem,
    structure: &'a Structure,
    binders: Vec<Binder>,
    scope: FxHashMap<Name, Vec<Slot>>,
    relations: Vec<Relation>,
    /// Positions in the problem of the definitions called so far.
    called: Vec<usize>,
}

fn position_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Resolver<'_> {
    fn enter<'b>(&mut self, binders: impl IntoIterator<Item = &'b Binder>) -> Vec<Slot> {
        let first = self.binders.len();
        for binder in binders {
            self.scope.entry(binder.name().clone()).or_default().push(self.binders.len());
            self.binders.push(binder.clone());
        }
        (first..self.binders.len()).collect()
    }

    fn leave(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.scope.entry(self.binders[slot].name().clone()).or_default().pop();
        }
    }

    fn under<'b>(
        &mut self,
        binders: impl IntoIterator<Item = &'b Binder>,
        body: &Formula,
    ) -> (Vec<Slot>, Node) {
        let slots = self.enter(binders);
        let node = self.node(body);
        self.leave(&slots);
        (slots, node)
    }

    fn under_one(&mut self, binder: &Binder, body: &Formula) -> (Slot, Box<Node>) {
        let (slots, node) = self.under([binder], body);
        (slots[0], Box::new(node))
    }

    fn steps(&mut self, step: &Step) -> Box<Steps> {
        let (slots, holds) = self.under([&step.from, &step.to], &step.holds);
        Box::new(Steps { from: slots[0], to: slots[1], holds })
    }

    fn slot(&self, variable: &Variable) -> Slot {
        *self.scope[&*variable.name].last().expect("checked variables are in scope")
    }

    fn slots(&self, variables: &[Variable]) -> Vec<Slot> {
        variables.iter().map(|variable| self.slot(variable)).collect()
    }

    fn sort(&self, slot: Slot) -> Sort {
        self.structure.vocabulary().resolve(self.binders[slot].sort)
    }

    fn label(&self, label: &Label) -> Applied {
        (self.slot(&label.labelling), self.slot(&label.element))
    }

    fn node(&mut self, formula: &Formula) -> Node {
        match formula.form() {
            Form::Constant(value) => Node::Constant(*value),
            Form::Not(denied) => Node::Not(Box::new(self.node(denied))),
            Form::And(parts) => Node::And(parts.iter().map(|part| self.node(part)).collect()),
            Form::Or(parts) => Node::Or(parts.iter().map(|part| self.node(part)).collect()),
            Form::Implies(a, b) => Node::Implies(Box::new([self.node(a), self.node(b)])),
            Form::Iff(a, b) => Node::Iff(Box::new([self.node(a), self.node(b)])),
            Form::Forall(binders, body) => {
                let (slots, body) = self.under(binders, body);
                Node::Forall(slots, Box::new(body))
            }
            Form::Exists(binders, body) => {
                let (slots, body) = self.under(binders, body);
                Node::Exists(slots, Box::new(body))
            }
            Form::Counting(quantity, binder, body) => {
                let (slot, body) = self.under_one(binder, body);
                Node::Counting(*quantity, slot, body)
            }
            Form::Equal(a, b) => Node::Equal(self.slot(a), self.slot(b)),
            Form::Member(a, b) => Node::Member(self.slot(a), self.slot(b)),
            Form::Subset(a, b) => Node::Subset(self.slot(a), self.slot(b)),
            Form::Partition(parts, domain) => Node::Partition(
                self.slots(parts),
                domain.as_ref().map(|(binder, body)| self.under_one(binder, body)),
            ),
            Form::Size(set, quantity) => Node::Size(self.slot(set), *quantity),
            Form::Relation(symbol, arguments) => {
                let slots = self.slots(arguments);
                let sorts = slots.iter().map(|&slot| self.sort(slot)).collect();
                let relation = Relation::new(symbol.clone(), sorts);
                let position = position_or_push(&mut self.relations, relation);
                Node::Relation(position, slots[0], slots[slots.len() - 1])
            }
            Form::LabelIs(label, value) => Node::LabelIs(self.label(label), *value),
            Form::LabelsEqual(a, b) => Node::LabelsEqual(self.label(a), self.label(b)),
            Form::Allowed(name, labels) => Node::Allowed(
                self.problem.table(name).expect("checked tables exist").clone(),
                labels.iter().map(|label| self.label(label)).collect(),
            ),
            Form::Call(name, arguments) => {
                let position = self.problem.definition_position(name).expect("checked calls exist");
                Node::Call(position_or_push(&mut self.called, position), self.slots(arguments))
            }
            Form::Connected(step, within) => Node::Connected(
                self.steps(step),
                within.as_ref().map(|within| self.under_one(&step.from, within)),
            ),
            Form::Acyclic(step) => Node::Acyclic(self.steps(step)),
            Form::Forest(step) => Node::Forest(self.steps(step)),
            Form::Reachable(step, sources, targets) => {
                Node::Reachable(self.steps(step), self.slot(sources), self.slot(targets))
            }
            Form::Linear(linear) => {
                let (left, right) = linear.written();
                self.measured(&left, &right)
            }
            Form::Shorthand(shorthand) => self.shorthand(&shorthand.0),
        }
    }

    fn class(&self, members: &Members) -> Class {
        (self.slot(&members.variable), members.known_label().unwrap_or(1))
    }

    fn ends_of_arcs(&mut self, symbol: Symbol) -> usize {
        position_or_push(&mut self.relations, Relation::new(symbol, vec![Sort::Arc, Sort::Node]))
    }

    /// The nodes and the arcs among these sets.
    fn subgraph(&self, sets: [Option<&Members>; 2]) -> [Option<Class>; 2] {
        let classes = sets.into_iter().flatten().map(|members| self.class(members));
        [Sort::Node, Sort::Arc].map(|sort| classes.clone().find(|class| self.sort(class.0) == sort))
    }

    fn amount(&self, attribute: Option<&Name>) -> Amount {
        let values = |name: &Name| {
            self.structure
                .attribute(name)
                .unwrap_or_else(|| panic!("the structure lacks the attribute `{name}`"))
        };
        attribute.map(|name| values(name).to_vec())
    }

    fn measured(&mut self, left: &Expression, right: &Condition) -> Node {
        let operand = |unknown: &Unknown| {
            let operand = match unknown {
                Unknown::Label(label) => Operand::Label(self.label(label)),
                Unknown::Attribute(Label { labelling, element }) => {
                    Operand::Members(self.amount(Some(&labelling.name)), (self.slot(element), 1))
                }
                Unknown::Measure(measure) => self.measure(measure),
                Unknown::Sum(sum) => self.over_ends(sum),
                Unknown::Number(_) | Unknown::Coordinate(..) => {
                    unreachable!("the numbers have values")
                }
            };
            (unknown.clone(), operand)
        };
        Node::Measured(left.clone(), right.clone(), unknowns_in(left, right).map(operand).collect())
    }

    fn over_ends(&mut self, sum: &Appearances) -> Operand {
        let terms =
            sum.terms.as_ref().map(|terms| (self.slot(&terms.variable), terms.known_label()));
        let needs_other_end = terms.is_some_and(|terms| self.sort(terms.0) == Sort::Node);
        let signed = match sum.is_signed {
            true => vec![(Ends::Heads, 1), (Ends::Tails, -1)],
            false => vec![(sum.ends.unwrap_or(Ends::Both), 1)],
        };
        let with_relations = |(own, sign): (Ends, i64)| {
            let other = match own {
                Ends::Heads if needs_other_end => Ends::Tails,
                Ends::Tails if needs_other_end => Ends::Heads,
                _ => own,
            };
            (own, [own, other].map(|ends| self.ends_of_arcs(ends.symbol())), sign)
        };
        let ends = signed.into_iter().map(with_relations).collect();
        Operand::Ends { node: self.slot(&sum.face), ends, terms }
    }

    fn measure(&mut self, measure: &Measure) -> Operand {
        let amount = self.amount(measure.attribute());
        match measure {
            Measure::Members(_, members) => Operand::Members(amount, self.class(members)),
            Measure::Among(_, [element, set], body) => {
                let set = self.slot(set);
                let (slot, body) = self.under_one(
                    &Binder::declaring(element.clone(), self.sort(set), Kind::Element),
                    body,
                );
                Operand::Described(
                    amount,
                    slot,
                    Node::And(vec![Node::Member(slot, set), *body]).into(),
                )
            }
            Measure::Counted(Counted::Elements(_, binder, body)) => {
                let (slot, body) = self.under_one(binder, body);
                Operand::Described(amount, slot, body)
            }
            Measure::Counted(Counted::Components(Components { step, within, condition })) => {
                let within = within.as_ref().map(|within| self.under_one(&step.from, within));
                let graph = Graph::Steps(self.steps(step), within);
                Operand::Components(
                    graph,
                    condition.as_ref().map(|(set, body)| self.under_one(set, body)),
                )
            }
            Measure::Subgraph(first, second, condition) => {
                let [nodes, arcs] = self.subgraph([Some(first), second.as_ref()]);
                let graph = Graph::Subgraph(self.ends_of_arcs(Symbol::Incident), nodes, arcs);
                let declared =
                    |set: &Variable| Binder::declaring(set.clone(), Sort::Node, Kind::Set);
                Operand::Components(
                    graph,
                    condition.as_ref().map(|(set, body)| self.under_one(&declared(set), body)),
                )
            }
        }
    }

    fn shorthand(&mut self, short: &Short) -> Node {
        match short {
            Short::Quantified(quantifier, ranges, body) => {
                let (mut slots, mut confined) = (Vec::new(), Vec::new());
                for range in ranges {
                    let binder = match range {
                        Ranging::Over(binder) => binder.clone(),
                        Ranging::In(element, set) => {
                            let set = self.slot(set);
                            confined.push((set, self.binders.len()));
                            Binder::declaring(element.clone(), self.sort(set), Kind::Element)
                        }
                    };
                    slots.extend(self.enter([&binder]));
                }
                let body = self.node(body);
                self.leave(&slots);
                Node::Quantified(quantifier.clone(), slots, confined, body.into())
            }
            Short::Size(members, size) => Node::ClassSize(self.class(members), size.clone()),
            Short::Range(..) => unreachable!("ranges are written out"),
            Short::Degree(ends, node, nodes, degree)
                if self.sort(self.slot(&nodes.variable)) == Sort::Node =>
            {
                self.shorthand(&Short::of_appearances(*ends, node, nodes, degree))
            }
            Short::Compare(left, right)
                if !unknowns_in(left, right).all(|each| matches!(each, Unknown::Label(_))) =>
            {
                self.measured(left, right)
            }
            Short::Degree(ends, node, arcs, degree) => {
                let relation = self.ends_of_arcs(ends.symbol());
                Node::Degree(*ends, relation, self.slot(node), self.class(arcs), degree.clone())
            }
            Short::Compare(left, right) => {
                let labels = labels_in(left, right).into_iter().map(|x| (x.clone(), self.label(x)));
                Node::Compare(left.clone(), right.clone(), labels.collect())
            }
            Short::Connected(first, second) => {
                let [nodes, arcs] = self.subgraph([Some(first), second.as_ref()]);
                Node::ConnectedSubgraph(self.ends_of_arcs(Symbol::Incident), nodes, arcs)
            }
            Short::Boundary(_) | Short::Orientation(_) | Short::Product(_) => {
                unreachable!("the words about faces are expanded")
            }
            Short::Forest(members) => {
                let [nodes, arcs] = self.subgraph([Some(members), None]);
                Node::ForestSubgraph(self.ends_of_arcs(Symbol::Incident), nodes, arcs)
            }
        }
    }
}
