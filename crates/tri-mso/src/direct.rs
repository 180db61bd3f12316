//! A triangulation or a complex as a structure for the engine.

use itertools::Itertools;
use triangulation::{Faces, Skeleton, VertexLink, VertexSequence};

use crate::decomposition::bags_of_faces;
use crate::face::Numbering;
use crate::mso::{Placement, Relation, Sort, Structure, Symbol, Vocabulary};
use crate::treewidth::TreeDecomposition;
use crate::{Error, Face, Solver, complex};

pub(crate) fn solver(
    faces: Faces,
    compiled: &mso_engine::Compiled,
    decomposition: Option<&TreeDecomposition>,
) -> Result<Solver<Face>, Error> {
    let vocabulary = Vocabulary::Triangulation(faces.dimension() as u8);
    let numbering = Numbering::new(faces);
    let mut structure = Structure::new(vocabulary, &faces.counts())?;
    for relation in compiled.relations() {
        if let (Symbol::Ideal, Some(skeleton)) = (relation.symbol(), faces.skeleton()) {
            let is_ideal = |link| matches!(link, VertexLink::Ideal { .. });
            let ideal = skeleton.vertex_links().into_iter().positions(is_ideal);
            structure.insert(relation.clone(), ideal.map(|v| numbering.number(0, v)).collect())?;
            continue;
        }
        let (placement, i, j) = subface_relation(relation)?;
        let pairs = match faces {
            Faces::Glued(skeleton) => pairs(skeleton, placement, i, j),
            Faces::Listed(complex) => complex::pairs(complex, placement, i, j)?,
        };
        let pairs = pairs.ok_or_else(|| unknown(relation))?;
        let numbered = |&(f, g): &_| [numbering.number(i, f), numbering.number(j, g)];
        let tuples = pairs.iter().map(numbered).collect_vec().into_flattened();
        structure.insert(relation.clone(), tuples)?;
    }
    let mut solver = compiled.solver(structure)?;
    if let Some(decomposition) = decomposition {
        let order = bags_of_faces(faces, decomposition)?.elimination_order(numbering.len());
        solver = solver.with_elimination_order(order)?;
    }
    Ok(solver.map(|&number| numbering.face(number as usize)))
}

/// The placement that a relation asks for, and its lower and upper dimensions.
pub(crate) fn subface_relation(relation: &Relation) -> Result<(&Placement, usize, usize), Error> {
    match (relation.symbol(), relation.sorts()) {
        (Symbol::Subface(placement), &[Sort::Face(i), Sort::Face(j)]) => {
            Ok((placement, i.into(), j.into()))
        }
        _ => Err(unknown(relation)),
    }
}

fn unknown(relation: &Relation) -> Error {
    Error::Input(format!("a triangulation has no relation `{}`", relation.symbol()))
}

/// The indices of each i-face and j-face such that the first lies in the second in this way.
fn pairs(
    skeleton: &Skeleton,
    placement: &Placement,
    i: usize,
    j: usize,
) -> Option<Vec<(usize, usize)>> {
    let uppers = 0..skeleton.face_count(j);
    match placement {
        Placement::Any => Some(skeleton.subface_pairs(i, j)),
        Placement::Sequence(vertices) => {
            let sequence = VertexSequence::new(vertices.iter().map(|&vertex| vertex.into()))?;
            Some(skeleton.subfaces_by(sequence, j).collect())
        }
        Placement::Vertices(vertices) => {
            let sequence = VertexSequence::new(vertices.iter().map(|&vertex| vertex.into()))?;
            skeleton.subfaces_at(sequence, j)
        }
        Placement::Signed(vertices, is_positive) => {
            let mut pairs = Vec::new();
            for place in complex::places(vertices.as_ref(), i, j) {
                let place = VertexSequence::new(place.into_iter().map(usize::from))?;
                pairs.extend(skeleton.subfaces_with_sign(place, *is_positive, j));
            }
            Some(pairs)
        }
        Placement::Once => {
            let (mut pairs, mut lowers) = (Vec::new(), Vec::new());
            for upper in uppers {
                lowers.extend(skeleton.positions(i, j, upper).map(|subface| subface.lower));
                lowers.sort_unstable();
                // A self-identified face has several sequences wherever it lies.
                let once = |&(count, lower): &(usize, usize)| {
                    count == 1 && !skeleton.is_self_identified(i, lower)
                };
                let found = lowers.drain(..).dedup_with_count().filter(once);
                pairs.extend(found.map(|(_, lower)| (lower, upper)));
            }
            Some(pairs)
        }
        _ => None,
    }
}
