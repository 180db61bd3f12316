//! Homomorphisms from the fundamental group of a manifold to a finite group.

mod subgroups;

use mso::{Binder, Group, Kind, Problem, Sort, Table};
use mso_engine::{BigUint, Explanation, Given, Question, Site, Solver};
use tri_mso::Face;
use triangulation::{Skeleton, Triangulation};

use crate::choice::{Pricing, cheapest};
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::manifold::{self, from_triangulation};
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
    problem: Problem,
    solver: Solver<Face>,
    size: usize,
}

impl Homomorphisms {
    /// Ideal vertices are cut off, so the group is that of the cusped manifold. Unless the settings
    /// are plain, a triangulation of dimension 3 is then simplified, in proportion to the work ahead.
    ///
    /// # Errors
    /// Unless the triangulation is connected, valid and of dimension 2 or 3. Also if the search is cancelled.
    pub fn new(triangulation: &Triangulation, group: &Group, settings: &Settings) -> Result<Self> {
        let (dimension, components) = (triangulation.dimension(), triangulation.components().len());
        if settings.encoding != Encoding::Labellings {
            return Err(Error::Input(format!("the paper has no encoding of {SUBJECT}")));
        } else if !(2..=3).contains(&dimension) {
            return Err(Error::Input(format!(
                "{SUBJECT} need dimension 2 or 3, and this triangulation has dimension {dimension}"
            )));
        } else if components > 1 {
            return Err(Error::Input(format!(
                "the triangulation has {components} components, and so no one fundamental group"
            )));
        }
        let (skeleton, target) =
            (manifold::valid(triangulation, SUBJECT)?, Target { group, settings });
        if dimension == 2 {
            return target.prepare(triangulation, skeleton, 0);
        }
        let compact = triangulation.truncated().map_err(from_triangulation)?;
        let skeleton =
            if compact.size() == triangulation.size() { skeleton } else { compact.skeleton() };
        match settings.takes_shortcuts() {
            true => cheapest(&compact, skeleton, &target, &settings.options),
            false => target.prepare(&compact, skeleton, 0),
        }
    }

    /// The formula that is run.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The number of simplices that it is run on.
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
        let weight = |site: Site<Face>| match site {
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

    fn prepare(&self, own: &Triangulation, skeleton: Skeleton, _: u64) -> Result<Homomorphisms> {
        let (group, has_tree) = (self.group.clone(), skeleton.face_count(0) > 1);
        let topic =
            Topic::Homomorphisms { group: group.clone(), dimension: own.dimension(), has_tree };
        let statement = self.settings.statement(topic, || formula(&group, has_tree));
        let mut solver = self.settings.solver(&skeleton, &statement)?;
        if has_tree {
            solver = solver.with_given(&Given::new().set("tree", spanning_tree(&skeleton)))?;
        }
        Ok(Homomorphisms { group, problem: statement.problem.clone(), solver, size: own.size() })
    }

    fn price(&self, prepared: &Homomorphisms, _: f64) -> Result<f64> {
        prepared.solver.estimated_seconds_to_count()
    }
}

/// With several vertices, the edges of a spanning tree stand for the identity.
fn formula(group: &Group, has_tree: bool) -> Problem {
    let flat = "forall t: triangle. product[times](t, image) = 0";
    let (given, fixed) = match has_tree {
        true => ("given tree: set edge;", "(forall e in tree. image(e) = 0) and"),
        false => ("", ""),
    };
    let sketch: Problem = format!("{given} {fixed} {flat}").parse().expect("the tests parse it");
    sketch
        .with_free(Binder::new("image", Sort::Face(1), Kind::Labelling(group.order())))
        .with_table(Table::of_group("times", group))
}

/// Of a connected triangulation, by a search from its first vertex.
fn spanning_tree(skeleton: &Skeleton) -> Vec<Face> {
    let mut edges_at = vec![Vec::new(); skeleton.face_count(0)];
    for edge in 0..skeleton.face_count(1) {
        skeleton.positions(0, 1, edge).for_each(|end| edges_at[end.lower].push(edge));
    }
    let (mut is_reached, mut reached, mut tree) =
        (vec![false; edges_at.len()], vec![0], Vec::new());
    is_reached[0] = true;
    for next in 0..edges_at.len() {
        for &edge in &edges_at[reached[next]] {
            for end in skeleton.positions(0, 1, edge) {
                if !std::mem::replace(&mut is_reached[end.lower], true) {
                    reached.push(end.lower);
                    tree.push(Face::new(1, edge));
                }
            }
        }
    }
    tree
}
