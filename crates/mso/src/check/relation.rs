//! The sorts that each relation symbol takes.

use super::{counted, require};
use crate::{Error, LinkWord, Placement, Sort, Span, Symbol, Variable, Vocabulary};

/// Checks an atom whose arguments are elements of the given, resolved sorts.
pub(super) fn check(
    vocabulary: Vocabulary,
    symbol: &Symbol,
    arguments: &[Variable],
    sorts: &[Sort],
    span: Span,
) -> Result<(), Error> {
    let (wanted, description): (&[Sort], _) = match symbol {
        Symbol::Incident | Symbol::Tail | Symbol::Head => {
            (&[Sort::Arc, Sort::Node], "an arc and then a node")
        }
        Symbol::Adjacent(_) | Symbol::To => (&[Sort::Node, Sort::Node], "two nodes"),
        Symbol::Colour(_) => (&[Sort::Arc], "an arc"),
        Symbol::Link(LinkWord::At(4..)) => {
            return Err(Error::new(span, "a crossing has the places 0 to 3"));
        }
        Symbol::Link(word) => word.arguments(),
        Symbol::Given(name, _) => {
            return Err(Error::new(span, format!("a formula speaks of `{name}` as a variable")));
        }
        Symbol::Ideal => {
            let fits = vocabulary == Vocabulary::Triangulation(3) && sorts == [Sort::Face(0)];
            return require(fits, span, || "`ideal` takes a vertex, in dimension 3".into());
        }
        Symbol::Subface(placement) => {
            let &[Sort::Face(low), Sort::Face(high)] = sorts else {
                let message = format!("`{symbol}` relates two faces of a triangulation");
                return Err(Error::new(span, message));
            };
            return subface(placement, (&arguments[0], low), (&arguments[1], high), span);
        }
    };
    require(vocabulary.position(wanted[0]).is_some(), span, || match (symbol, vocabulary) {
        (Symbol::Link(_), _) => {
            format!("`{symbol}` is not defined; as a built-in it belongs to link diagrams")
        }
        (_, Vocabulary::Link) => format!("`{symbol}` belongs to graphs, and not to link diagrams"),
        _ => format!(
            "`{symbol}` belongs to graphs; the faces of a triangulation are related by `<=`"
        ),
    })?;
    require(sorts.len() == wanted.len(), span, || {
        format!("`{symbol}` takes {description}, but has {}", counted(sorts.len(), "argument"))
    })?;
    for ((argument, sort), wanted) in arguments.iter().zip(sorts).zip(wanted) {
        require(sort == wanted, argument.span, || {
            format!("`{symbol}` takes {description}, but `{argument}` has the sort `{sort}`")
        })?;
    }
    Ok(())
}

pub(super) fn subface(
    placement: &Placement,
    (small, low): (&Variable, u8),
    (large, high): (&Variable, u8),
    span: Span,
) -> Result<(), Error> {
    require(low < high, span, || {
        format!(
            "the left of `<=` needs the lower dimension, but `{small}` has dimension {low} \
             and `{large}` has dimension {high}"
        )
    })?;
    let (Placement::Sequence(vertices)
    | Placement::Vertices(vertices)
    | Placement::Signed(Some(vertices), _)) = placement
    else {
        return Ok(());
    };
    let wanted = usize::from(low) + 1;
    require(vertices.len() == wanted, span, || {
        let given = vertices.len();
        format!("`{small}` has dimension {low}, so the list needs length {wanted}, not {given}")
    })?;
    for (position, vertex) in vertices.iter().enumerate() {
        require(*vertex <= high, span, || {
            format!("`{large}` has the vertices 0 to {high}, so it has no vertex {vertex}")
        })?;
        require(!vertices[..position].contains(vertex), span, || {
            format!("vertex {vertex} is listed twice")
        })?;
    }
    require(matches!(placement, Placement::Sequence(_)) || vertices.is_sorted(), span, || {
        "a set of vertices has to be ascending".into()
    })
}
