//! From a facet list to gluings, or else to a complex.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use crate::error::{Error, Result, bail};
use crate::limits::check_size;
use crate::{Complex, MAX_DIMENSION, Perm, Triangulation};

/// A vertex of a complex. Numbers sort by value, before all words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Label<'a> {
    Number(i64),
    Word(&'a str),
}

impl<'a> Label<'a> {
    pub(super) fn new(word: &'a str) -> Self {
        word.parse().map_or(Label::Word(word), Label::Number)
    }
}

impl std::fmt::Display for Label<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Label::Number(number) => number.fmt(out),
            Label::Word(word) => word.fmt(out),
        }
    }
}

fn show<'a>(labels: impl IntoIterator<Item = &'a Label<'a>>) -> String {
    format!("[{}]", labels.into_iter().take(16).map(|label| format!("{label:.30}")).join(","))
}

/// The gluings of a facet list, or else its complex. `locate` adds the place to an error.
pub(super) fn item(
    label: Option<&str>,
    mut facets: Vec<Vec<Label>>,
    locate: impl Fn(Error) -> Error,
) -> Item {
    facets.iter_mut().for_each(|facet| facet.sort_unstable());
    // A complex would drop the repeat, though two simplices may have been meant.
    if let Some(facet) = facets.iter().duplicates().next() {
        let twice = Error::new(format!("the facet {} is listed twice", show(facet)));
        return Item::new(label, Err(locate(twice)));
    }
    let item = Item::new(label, from_facets(&facets).map_err(&locate));
    let Err(obstacle) = &item.triangulation else { return item };
    match Complex::from_facets(facets) {
        Ok(mut complex) => {
            complex.obstacle = Some(obstacle.clone());
            Item { complex: Some(complex), ..item }
        }
        Err(error) => Item::new(label, Err(locate(error))),
    }
}

/// Drops repeats, and the faces that lie in one of the highest dimension.
pub(super) fn maximal(mut faces: Vec<Vec<Label>>) -> Vec<Vec<Label>> {
    for face in &mut faces {
        face.sort_unstable();
    }
    let mut faces = faces.into_iter().unique().collect_vec();
    let degree = faces.iter().map(Vec::len).max().unwrap_or(0);
    if degree > MAX_DIMENSION + 1 {
        return faces;
    }
    let (facets, lower): (Vec<_>, Vec<_>) = faces.iter().partition(|face| face.len() == degree);

    let mut uncovered: FxHashSet<Vec<Label>> = lower.into_iter().cloned().collect();
    for facet in facets {
        if uncovered.is_empty() {
            break;
        }
        facet.iter().copied().powerset().for_each(|face| _ = uncovered.remove(&face));
    }
    faces.retain(|face| face.len() == degree || uncovered.contains(face));
    faces
}

/// Glues the simplices that share all labels but one, and checks that this
/// rebuilds the complex. The facets are sorted and distinct.
fn from_facets(facets: &[Vec<Label>]) -> Result<Triangulation> {
    let Some(degree) = facets.first().map(Vec::len) else {
        bail!("the facet list is empty, so it has no dimension")
    };
    let dimension = degree.saturating_sub(1);
    check_size(dimension, facets.len())?;
    for facet in facets {
        if facet.len() != degree {
            bail!(
                "the facet list is not pure: {} and {} differ in length",
                show(&facets[0]),
                show(facet)
            );
        }
        if facet.windows(2).any(|pair| pair[0] == pair[1]) {
            bail!("the facet {} repeats a vertex", show(facet));
        }
    }
    let triangulation = glue_ridges(facets, dimension)?;
    check_not_pinched(facets, &triangulation)?;
    Ok(triangulation)
}

fn glue_ridges(facets: &[Vec<Label>], dimension: usize) -> Result<Triangulation> {
    let mut triangulation = Triangulation::unglued(dimension, facets.len())?;
    let mut first_sides = FxHashMap::default();
    for (simplex, omitted) in triangulation.facets() {
        let mut ridge = facets[simplex].clone();
        ridge.remove(omitted);
        let Some(&(neighbour, opposite)) = first_sides.get(&ridge) else {
            first_sides.insert(ridge, (simplex, omitted));
            continue;
        };
        if triangulation.adjacent(neighbour, opposite).is_some() {
            bail!("the facet list branches: {} lies in three or more facets", show(&ridge));
        }
        let images = facets[simplex]
            .iter()
            .map(|label| facets[neighbour].binary_search(label).unwrap_or(opposite));
        triangulation.join(simplex, omitted, neighbour, Perm::of(images));
    }
    Ok(triangulation)
}

fn check_not_pinched(facets: &[Vec<Label>], triangulation: &Triangulation) -> Result<()> {
    let skeleton = triangulation.skeleton();
    for dimension in 0..triangulation.dimension() - 1 {
        let mut seen = FxHashSet::default();
        for face in 0..skeleton.face_count(dimension) {
            let (simplex, vertices) = skeleton.first_appearance(dimension, face);
            if let Some(labels) =
                seen.replace(vertices.iter().map(|vertex| &facets[simplex][vertex]).collect_vec())
            {
                bail!(
                    "the facet list is pinched at {}: gluings alone would split that face in two",
                    show(labels)
                );
            }
        }
    }
    Ok(())
}
