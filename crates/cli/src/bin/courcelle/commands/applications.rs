//! `taut` and `morse`, and what they share with `turaev-viro`.

use apps::{Explanation, MorseMatching, MorseOutcome, Options, Question, Settings};
use courcelle::{Error, Subject};
use courcelle_input::Kind;
use itertools::Itertools;
use mso::{Problem, Value};
use serde_json::json;
use tri_mso::Face;
use triangulation::{Faces, Triangulation, formats};

use super::Result;
use super::marginals::{self, Total};
use super::solutions::{Solution, decision, list};
use crate::args::{Application, Encoding, Morse, Sampling, Taut};
use crate::run::{Census, Job, Record, Session};

impl Application {
    pub(super) fn settings(&self, options: &Options) -> Settings {
        let encoding = match self.encoding {
            Encoding::Labellings => apps::Encoding::Labellings,
            Encoding::Paper => apps::Encoding::Paper,
        };
        let settings = self.base.clone().route(self.solving.route).plain(self.plain);
        settings.encoding(encoding).options(options.clone())
    }

    pub(super) fn run(
        &self,
        session: &'static Session,
        columns: &[&'static str],
        takes_turns: bool,
        answer: impl Fn(&Job, &Triangulation) -> Result + Sync,
    ) {
        let (inputs, kind, output) = (&self.inputs, Some(Kind::Triangulation), self.output);
        Census { session, inputs, kind, output, columns, takes_turns }
            .run(|job, content| answer(job, &content.into_triangulation()?));
    }

    /// Does what `--show-formula` and `--explain` ask.
    pub(super) fn announce(
        &self,
        job: &Job,
        dimension: usize,
        problem: &Problem,
        explain: impl FnOnce() -> std::result::Result<Explanation, apps::Error>,
    ) -> Result {
        if self.solving.show_formula {
            job.show_formula(&courcelle::translate(problem, dimension, self.solving.route)?);
        }
        if self.solving.explain {
            // A refusal is the run's to report, and a shortcut may yet avoid it.
            job.note(
                explain().map_or_else(|error| format!("no plan: {error}"), |plan| plan.to_string()),
            );
        }
        Ok(())
    }
}

pub(super) fn taut(args: &Taut, session: &'static Session) {
    let (application, limit) = (&args.application, args.listing.wanted());
    let Sampling { sample, seed } = args.sampling;
    let columns: &[_] = match args.marginals {
        true => Total::columns(args.float),
        false if args.count => &["result"],
        false => &["result", "witness"],
    };
    let is_long = limit.or(sample).is_some();
    let question =
        if args.count || args.marginals || is_long { Question::Sum } else { Question::Existence };
    application.run(session, columns, is_long, |job, triangulation| {
        job.solve(|options| {
            let taut = apps::Taut::new(triangulation, &application.settings(options))?;
            application.announce(job, 3, taut.problem(), || taut.explain(question))?;
            match limit.or(sample) {
                Some(count) if args.census && sample.is_some() => {
                    census_strings(job, triangulation, taut.samples(seed)?.take(count))?
                }
                Some(limit) if args.census => {
                    census_strings(job, triangulation, taut.structures()?.take(limit))?
                }
                None if args.census => {
                    census_strings(job, triangulation, taut.find()?.into_iter())?
                }
                Some(count) if sample.is_some() => {
                    list(job, taut.samples(seed)?.map(taut_sets), count)?
                }
                Some(limit) => list(job, taut.structures()?.map(taut_sets), limit)?,
                None if args.marginals => job.emit(taut_marginals(job, &taut, args.float)?),
                None if args.count => job.emit(Record::number(taut.count()?)),
                None => job.emit(decision(job, taut.find()?.map(taut_sets))),
            }
            Ok(())
        })
    });
}

fn taut_marginals(job: &Job, taut: &apps::Taut, is_float: bool) -> Result<Record> {
    const SETS: [&str; 3] = ["T1", "T2", "T3"];
    let (total, values): (_, Vec<[serde_json::Value; 3]>) = if is_float {
        let (total, values) = taut.probabilities()?;
        (Total::Float(total), values.into_iter().map(|own| own.map(Into::into)).collect())
    } else {
        let (total, values) = taut.marginals()?;
        let written = values.into_iter().map(|own| own.map(|count| count.to_string().into()));
        (Total::Exact(total.to_string()), written.collect())
    };
    let entries = (0..3).cartesian_product(0..values.len());
    let entries =
        entries.map(|(pair, at)| (SETS[pair], at.to_string(), None, values[at][pair].clone()));
    marginals::record(job, total, SETS.into_iter(), entries)
}

/// A record for each structure. If there is none, JSON and CSV have a row that says so.
fn census_strings(
    job: &Job,
    triangulation: &Triangulation,
    structures: impl Iterator<Item = Vec<u8>>,
) -> Result {
    let mut structures = structures.peekable();
    if structures.peek().is_none() {
        job.emit(Record::default().field("result", false));
        return Ok(());
    }
    let write = formats::write_census_string(triangulation)?;
    structures.try_for_each(|angles| {
        let text = write(&angles);
        // With no label before it, a line can be read as input.
        job.emit(
            Record::document(format!("{text}\n")).field("result", true).field("witness", text),
        );
        job.poll()
    })
}

/// The paper's sets T1, T2 and T3.
fn taut_sets(pairs: Vec<u8>) -> Solution {
    let members =
        |pair| pairs.iter().positions(|&own| own == pair).map(|at| at.to_string()).collect();
    (0..3).map(|pair| (format!("T{}", pair + 1), Value::Set(members(pair)))).collect()
}

pub(super) fn morse(args: &Morse, session: &'static Session) {
    const COLUMNS: &[&str] =
        &["result", "vector", "optimal", "lower_bound", "upper_bound", "witness", "stopped_by"];
    let application = &args.application;
    let Sampling { sample, seed } = args.sampling;
    let question = if args.count || sample.is_some() { Question::Sum } else { Question::Existence };
    let columns = match sample {
        Some(_) => &["result", "vector", "witness"],
        None if args.count => &COLUMNS[..1],
        None => COLUMNS,
    };
    let (inputs, kind, output) =
        (&application.inputs, Some(Kind::Triangulation), application.output);
    Census { session, inputs, kind, output, columns, takes_turns: sample.is_some() }.run(
        |job, content| {
            let subject = Subject::new(content)?;
            let faces = subject.faces()?;
            let posed = |options: &Options| {
                let morse = subject.morse(&application.settings(options))?;
                application.announce(job, faces.dimension(), morse.problem(question), || {
                    morse.explain(question)
                })?;
                let label = (!job.is_lone()).then(|| job.label().clone());
                let is_logged = args.progress;
                Ok::<_, Error>(morse.persisting(job.has_timeout()).on_bounds(
                    move |lower, upper| {
                        let text = format_args!("lower bound {lower}, upper bound {upper}");
                        session.show_state(label.as_ref(), text, is_logged);
                    },
                ))
            };
            if args.count {
                job.emit(Record::number(job.solve(|options| Ok(posed(options)?.count()?))?));
                return Ok(());
            }
            if let Some(count) = sample {
                let samples =
                    job.solve(|options| Ok(posed(options)?.samples(seed, args.optimal)?))?;
                return samples.take(count).try_for_each(|matching| {
                    job.poll()?;
                    job.emit(sample_record(&matching?, faces));
                    Ok(())
                });
            }
            let had_room = |outcome: &MorseOutcome| {
                !matches!(outcome.stopped_by(), Some(apps::Error::Memory(_)))
            };
            let outcome = job.solve_until(|options| Ok(posed(options)?.optimise()?), had_room)?;
            let record = matching_record(&outcome, faces);
            match outcome.stopped_by().cloned().map(Error::from) {
                None => job.emit(record),
                Some(error) => {
                    job.emit(record.field("stopped_by", job.reason(&error)));
                    job.fall_short(&error);
                }
            }
            Ok(())
        },
    );
}

/// What plain output says of a matching, and its witness.
fn described(matching: &MorseMatching, faces: Faces) -> ([String; 3], serde_json::Value) {
    let name = |face: &Face| faces.name(face.dimension(), face.index());
    let critical = matching.critical().iter().map(name).collect_vec();
    let pairs =
        matching.pairs().iter().map(|(lower, upper)| [name(lower), name(upper)]).collect_vec();
    let parts = [
        format!("vector = ({})", matching.vector().iter().join(", ")),
        format!("critical = {{{}}}", critical.join(", ")),
        format!("matching = {{{}}}", pairs.iter().map(|pair| pair.join(" < ")).join(", ")),
    ];
    (parts, json!({ "matching": pairs, "critical": critical }))
}

fn sample_record(matching: &MorseMatching, faces: Faces) -> Record {
    let ((parts, witness), critical) = (described(matching, faces), matching.critical().len());
    Record::default()
        .cells(vec![critical.to_string(), parts.join("; ")])
        .exact("result", critical)
        .field("vector", matching.vector())
        .field("witness", witness)
}

fn matching_record(outcome: &MorseOutcome, faces: Faces) -> Record {
    let matching = outcome.matching();
    let (parts, witness) = described(matching, faces);
    let (lower, upper) = (outcome.lower_bound(), matching.critical().len());
    let verdict = if outcome.is_optimal() {
        upper.to_string()
    } else {
        format!("{upper} (not proved optimal: lower bound {lower}, upper bound {upper})")
    };
    parts
        .into_iter()
        .fold(Record::default().line(verdict), Record::line)
        .exact("result", upper)
        .field("vector", matching.vector())
        .field("optimal", outcome.is_optimal())
        .field("lower_bound", lower)
        .field("upper_bound", upper)
        .field("witness", witness)
}
