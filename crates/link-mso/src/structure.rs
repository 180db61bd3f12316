//! A diagram as a structure for the engine.

use link_diagram::{Crossing, Link};
use mso::{LinkWord, Relation, Structure, Symbol, Vocabulary};

use crate::Error;

pub(crate) fn word_of(relation: &Relation) -> Result<LinkWord, Error> {
    match relation.symbol() {
        Symbol::Link(word) => Ok(*word),
        other => Err(unknown(other)),
    }
}

pub(crate) fn unknown(name: impl std::fmt::Display) -> Error {
    Error::Input(format!("a link diagram has no relation `{name}`"))
}

/// The diagram with just these relations, in linear time. Its elements are the crossings and then the strands.
///
/// # Errors
/// If a relation is not one of link diagrams.
pub fn structure(link: &Link, relations: &[Relation]) -> Result<Structure, Error> {
    let count = link.crossings().len();
    let mut structure = Structure::new(Vocabulary::Link, &[count, link.strand_count()])?;
    let (crossings, number) = (|| (0..).zip(link.crossings()), |strand| (count + strand) as u32);
    let signed =
        |sign| crossings().filter(|own| own.1.is_positive() == sign).map(|own| own.0).collect();
    let at = |strand: &dyn Fn(Crossing) -> usize| {
        let pairs: Vec<_> =
            crossings().map(|(crossing, &own)| [number(strand(own)), crossing]).collect();
        pairs.into_flattened()
    };
    let (under, over) =
        (|side: usize| at(&|own| own.under()[side]), |side: usize| at(&|own| own.over()[side]));
    for relation in relations {
        let tuples = match word_of(relation)? {
            LinkWord::At(place @ 0..4) => at(&|own| own.strands()[usize::from(place)]),
            LinkWord::Positive => signed(true),
            LinkWord::Negative => signed(false),
            LinkWord::UnderIn => under(0),
            LinkWord::UnderOut => under(1),
            LinkWord::OverIn => over(0),
            LinkWord::OverOut => over(1),
            LinkWord::Under => [under(0), under(1)].concat(),
            LinkWord::Over => [over(0), over(1)].concat(),
            LinkWord::Enters => [under(0), over(0)].concat(),
            LinkWord::Leaves => [under(1), over(1)].concat(),
            LinkWord::Next => crossings()
                .flat_map(|own| [own.1.under(), own.1.over()])
                .flatten()
                .map(number)
                .collect(),
            other => return Err(unknown(other)),
        };
        structure.insert(relation.clone(), tuples)?;
    }
    Ok(structure)
}
