//! `info`.

use courcelle::Subject;
use courcelle_input::Format;

use crate::args::Info;
use crate::run::{Census, Record, Session, in_words, to_json};

const COLUMNS: &[&str] = &[
    "dimension",
    "faces",
    "orientable",
    "valid",
    "ideal_vertices",
    "boundary_facets",
    "nodes",
    "arcs",
    "colours",
    "components",
    "width",
    "width_exact",
];

/// The header of a table comes before any input is read, so only the format can ask for these.
const LINK_COLUMNS: &[&str] = &[
    "crossings",
    "strands",
    "writhe",
    "alternating",
    "pieces",
    "components",
    "width",
    "width_exact",
];

pub(super) fn run(args: &Info, session: &'static Session) {
    let (inputs, output) = (&args.inputs, args.output);
    let is_link =
        matches!(inputs.format, Some(Format::Pd | Format::Braid | Format::Dt | Format::Gauss));
    let columns = if is_link { LINK_COLUMNS } else { COLUMNS };
    let census = Census { session, inputs, kind: None, output, columns, takes_turns: false };
    census.run(|job, content| {
        let subject = Subject::new(content)?;
        let record = subject.facts().into_iter().fold(Record::default(), |record, (key, fact)| {
            record.line(in_words(key, &fact)).field(key, to_json(fact))
        });
        let width = subject.width_with_effort(args.effort.time, &|| job.poll().is_err());
        job.poll()?;
        let quality = if width.is_exact() { "exact" } else { "an upper bound" };
        job.emit(
            record
                .line(format_args!("width: {} ({quality})", width.bound()))
                .field("width", width.bound())
                .field("width_exact", width.is_exact()),
        );
        Ok(())
    });
}
