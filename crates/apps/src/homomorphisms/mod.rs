//! Homomorphisms from the fundamental group of a manifold to a finite group.

mod presentation;
mod subgroups;

use mso::{Binder, Group, Kind, Problem, Sort, Table};
use mso_engine::{BigUint, Explanation, Question, Site, Solver};
use tri_mso::coloured::Element;
use triangulation::{Skeleton, Triangulation};

use crate::choice::{Pricing, cheapest};
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::manifold;
use crate::settings::Settings;
use crate::statement::Topic;
use subgroups::Subgroups;

const SUBJECT: &str = "homomorphisms";

/// The homomorphisms from the fundamental group of one manifold to one group.
///
/// ```
/// use apps::{Homomorphisms, Settings, triangulation::Triangulation};
///
/// let trefoil = Triangulation::from_signature("cPcbbbadu", 3)?;
/// let homomorphisms = Homomorphisms::new(&trefoil, &"S3".parse()?, &Settings::default())?;
/// assert_eq!(homomorphisms.count()?.to_string(), "12");
/// assert_eq!(homomorphisms.count_onto()?.1.to_string(), "6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Homomorphisms {
    group: Group,
    solver: Solver<Element>,
    size: usize,
}

impl Homomorphisms {
    /// The manifold is what is left without the ideal vertices, so that of a cusped one has its cusps.
    /// Unless the settings are plain, a triangulation of dimension 3 is simplified first, in proportion
    /// to the work ahead.
    ///
    /// # Errors
    /// Unless the triangulation is connected, valid and of dimension 2 or more. Also if the search is cancelled.
    pub fn new(triangulation: &Triangulation, group: &Group, settings: &Settings) -> Result<Self> {
        let (dimension, components) = (triangulation.dimension(), triangulation.components().len());
        if settings.encoding != Encoding::Labellings {
            return Err(Error::Input(format!("the paper has no encoding of {SUBJECT}")));
        } else if dimension < 2 {
            return Err(Error::Input(format!(
                "{SUBJECT} need dimension 2 or more, and this triangulation has dimension {dimension}"
            )));
        } else if components > 1 {
            return Err(Error::Input(format!(
                "the triangulation has {components} components, and so no one fundamental group"
            )));
        }
        let (skeleton, target) =
            (manifold::valid(triangulation, SUBJECT)?, Target { group, settings });
        match settings.takes_shortcuts() && dimension == 3 {
            true => cheapest(triangulation, skeleton, &target, &settings.options),
            false => target.prepare(triangulation, skeleton, 0),
        }
    }

    /// The formula that is run, after any translation. It is about a graph of generators and relations.
    pub fn problem(&self) -> &Problem {
        self.solver.problem()
    }

    /// The number of simplices that the graph was made from.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How it is compiled.
    pub fn explain(&self) -> Result<Explanation> {
        self.solver.explain(Question::Sum)
    }

    /// The number of homomorphisms.
    pub fn count(&self) -> Result<BigUint> {
        self.solver.count()
    }

    /// The number of homomorphisms, and the number of those that are onto.
    pub fn count_onto(&self) -> Result<(BigUint, BigUint)> {
        let subgroups = Subgroups::new(&self.group);
        let weight = |site: Site<Element>| match site {
            Site::Label(_, _, label) => Some(subgroups.generated_by(label)),
            _ => None,
        };
        let images = self.solver.sum_up_to_conjugation(&subgroups, weight)?;
        let onto = images.iter().filter(|own| subgroups.is_whole(own.0));
        Ok((images.iter().map(|own| &own.1).sum(), onto.map(|own| &own.1).sum()))
    }
}

struct Target<'a> {
    group: &'a Group,
    settings: &'a Settings,
}

impl Pricing for Target<'_> {
    type Prepared = Homomorphisms;

    const SECONDS: f64 = 15e-6;

    fn prepare(&self, own: &Triangulation, _: Skeleton, seed: u64) -> Result<Homomorphisms> {
        let group = self.group.clone();
        let statement =
            self.settings.statement(Topic::Homomorphisms(group.clone()), || formula(&group));
        let solver = self.settings.solver_on_graph(&presentation::graph(own, seed)?, &statement)?;
        Ok(Homomorphisms { group, solver, size: own.size() })
    }

    fn price(&self, prepared: &Homomorphisms, _: f64) -> Result<f64> {
        prepared.solver.estimated_seconds_to_count()
    }
}

fn formula(group: &Group) -> Problem {
    let sketch: Problem = include_str!("relations.mso").parse().expect("the tests parse it");
    sketch
        .with_free(Binder::new("image", Sort::Node, Kind::Labelling(group.order())))
        .with_table(Table::of_group("times", group))
}
