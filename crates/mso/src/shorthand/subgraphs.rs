//! Degrees, connectedness and forests of sets of nodes or arcs, where loops and parallel arcs count.
//!
//! The built-ins with steps see a simple graph. What that hides is said in separate conjuncts,
//! which an input without loops and parallel arcs satisfies at no cost.

use super::{Ends, Members};
use crate::build::{all, any};
use crate::{Binder, Form, Formula, Kind, Quantity, Sort, Step, Symbol, Variable};

/// Makes variables that capture none of a shorthand's own.
pub(super) struct Names<'a>(&'a [&'a Variable]);

impl<'a> Names<'a> {
    pub(super) fn avoiding(taken: &'a [&'a Variable]) -> Self {
        Names(taken)
    }

    pub(super) fn fresh(&self, stem: &str, sort: Sort) -> Binder {
        let mut name = stem.to_owned();
        while self.0.iter().any(|taken| *taken.name == *name) {
            name.push('\'');
        }
        Binder::new(name, sort, Kind::Element)
    }

    fn two_nodes_and_an_arc(&self) -> [Binder; 3] {
        [self.fresh("x", Sort::Node), self.fresh("y", Sort::Node), self.fresh("e", Sort::Arc)]
    }

    pub(super) fn is_loop(&self, arc: &Binder) -> Formula {
        let end = self.fresh("z", Sort::Node);
        count(Quantity::Exactly(1), &end, atom(Symbol::Incident, arc, &end))
    }

    /// A loop has both its ends at one node, so it is counted once more.
    pub(super) fn degree(
        &self,
        ends: Ends,
        node: &Variable,
        arcs: &Members,
        quantity: Quantity,
    ) -> Formula {
        let e = &self.fresh("e", Sort::Arc);
        let meets = Form::Relation(ends.symbol(), vec![e.variable(), node.clone()]);
        let meets = || all([meets.clone().into(), arcs.contain(&e.variable)]);
        let case = |loops: Quantity, incident: Quantity| {
            count(loops, e, meets() & self.is_loop(e)) & count(incident, e, meets())
        };
        use Quantity::*;
        match quantity {
            _ if ends != Ends::Both => count(quantity, e, meets()),
            AtLeast(n) => any((0..=n.div_ceil(2)).map(|k| case(AtLeast(k), AtLeast(n - k)))),
            AtMost(n) => any((0..=n / 2).map(|k| case(Exactly(k), AtMost(n - k)))),
            Exactly(n) => any((0..=n / 2).map(|k| case(Exactly(k), Exactly(n - k)))),
            Modulo(r, m) => any((0..m).map(|k| case(Modulo(k, m), Modulo((r + m - k) % m, m)))),
        }
    }

    /// The steps and the elements of the graph in `connected(S)`, `connected(T)` or `connected(S, T)`.
    pub(super) fn subgraph(
        &self,
        first: &Members,
        second: Option<&Members>,
        is_of_arcs: bool,
    ) -> (Step, Formula) {
        let [x, y, e] = &self.two_nodes_and_an_arc();
        let step = |holds| Step::new(x.clone(), y.clone(), holds);
        let listed = (!is_of_arcs).then(|| first.contain(&x.variable));
        let Some(arcs) = second.or(is_of_arcs.then_some(first)) else {
            return (step(atom(Symbol::Adjacent(None), x, y)), any(listed));
        };
        let touched = exists(e, arcs.contain(&e.variable) & atom(Symbol::Incident, e, x));
        (step(exists(e, joins(e, x, y, Some(arcs)))), any(listed.into_iter().chain([touched])))
    }

    pub(super) fn is_forest_of_arcs(&self, arcs: &Members) -> Formula {
        let [x, y, e] = &self.two_nodes_and_an_arc();
        let step = Step::new(x.clone(), y.clone(), exists(e, joins(e, x, y, Some(arcs))));
        let single = count(Quantity::AtMost(1), e, joins(e, x, y, Some(arcs)));
        all([
            Form::Forest(step).into(),
            !exists(e, self.is_loop(e) & arcs.contain(&e.variable)),
            Form::Forall(vec![x.clone(), y.clone()], doubly_joined(x, y, e).implies(single)).into(),
        ])
    }

    pub(super) fn induces_forest(&self, nodes: &Members) -> Formula {
        let [x, y, e] = &self.two_nodes_and_an_arc();
        let inside = || nodes.contain(&x.variable) & nodes.contain(&y.variable);
        let step = Step::new(x.clone(), y.clone(), inside() & atom(Symbol::Adjacent(None), x, y));
        all([
            Form::Forest(step).into(),
            !exists(x, atom(Symbol::Adjacent(None), x, x) & nodes.contain(&x.variable)),
            !Formula::from(Form::Exists(
                vec![x.clone(), y.clone()],
                doubly_joined(x, y, e) & inside(),
            )),
        ])
    }
}

/// About how many disjuncts [`Names::degree`] makes.
pub(super) fn degree_cases(ends: Ends, quantity: Quantity) -> usize {
    match quantity {
        _ if ends != Ends::Both => 0,
        Quantity::AtLeast(n) | Quantity::AtMost(n) | Quantity::Exactly(n) => n as usize / 2,
        Quantity::Modulo(_, modulus) => modulus as usize,
    }
}

fn doubly_joined(x: &Binder, y: &Binder, e: &Binder) -> Formula {
    let distinct = !Formula::from(Form::Equal(x.variable(), y.variable()));
    let twice = count(Quantity::AtLeast(2), e, joins(e, x, y, None));
    all([atom(Symbol::Adjacent(None), x, y), distinct, twice])
}

fn joins(e: &Binder, x: &Binder, y: &Binder, arcs: Option<&Members>) -> Formula {
    let chosen = arcs.map(|arcs| arcs.contain(&e.variable));
    all(chosen.into_iter().chain([x, y].map(|end| atom(Symbol::Incident, e, end))))
}

fn atom(symbol: Symbol, first: &Binder, second: &Binder) -> Formula {
    Form::Relation(symbol, vec![first.variable(), second.variable()]).into()
}

pub(super) fn exists(binder: &Binder, body: Formula) -> Formula {
    Form::Exists(vec![binder.clone()], body).into()
}

pub(super) fn count(quantity: Quantity, binder: &Binder, body: Formula) -> Formula {
    Form::Counting(quantity, binder.clone(), body).into()
}
