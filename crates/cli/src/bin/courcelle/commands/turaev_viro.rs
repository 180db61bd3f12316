//! `turaev-viro`.

use apps::turaev_viro::MAX_R;
use apps::{Approximation, Cyclotomic};
use courcelle::{Answer, Error, Question, Subject, Topic};
use itertools::Itertools;
use num_integer::Integer;

use super::Result;
use super::ask::Asking;
use crate::args::{Level, Levels, Roots, TuraevViro};
use crate::run::{Job, Record, Row, Session};

impl Roots {
    /// The values of r. A single one is left for the invariant itself to judge.
    pub(super) fn orders(&self) -> Result<Vec<u32>> {
        let levels = match &self.levels {
            Levels::One(r) => return Ok(vec![*r]),
            Levels::Several(levels) => levels,
        };
        let (root, mut orders) = (self.root, Vec::new());
        for level in levels {
            let (range, step) = match level {
                Level::One(r) => (*r..=*r, 1),
                Level::Range(range, step) => (range.clone(), step.get()),
            };
            let (first, last, before) = (*range.start(), *range.end(), orders.len());
            if first < 3 {
                return Err(Error::input(format!("r has to be at least 3, not {first}")));
            }
            if last > MAX_R {
                return Err(Error::limit(format!("r = {last} is past the limit of {MAX_R}")));
            }
            orders.extend(range.step_by(step).filter(|r| root.gcd(r) == 1 && root < 2 * r));
            if orders.len() == before {
                return Err(Error::input(format!(
                    "for no r in {first}..{last} is the root {root} coprime to r and below 2r"
                )));
            }
        }
        Ok(orders.into_iter().sorted().dedup().collect())
    }

    pub(super) fn invariant(
        &self,
        asking: Asking,
        job: &Job,
        subject: &Subject,
        r: u32,
        exact: bool,
    ) -> Result<(Approximation, Option<Cyclotomic>)> {
        let topic = Topic::TuraevViro { r, root: self.root };
        match asking.ask(job, subject, topic, &Question::Invariant { exact })? {
            Answer::Invariant(value, polynomial) => Ok((value, polynomial)),
            _ => unreachable!("an invariant was asked for"),
        }
    }
}

pub(super) fn run(args: &TuraevViro, session: &'static Session) -> Result {
    let TuraevViro { roots, exact, tabulation } = args;
    let orders = roots.orders()?;
    let mut columns = vec!["r", "root", "result"];
    columns.extend(
        roots.growth.then_some("growth").into_iter().chain(exact.then_some("coefficients")),
    );
    tabulation.run(session, (&columns, 2), |job, subject| {
        for &r in &orders {
            let question = || Record::default().field("r", r).field("root", roots.root);
            match job.earlier_row(question()) {
                Some(Row::Answer) => continue,
                Some(Row::Error) => break,
                None => {}
            }
            let outcome = roots.invariant(tabulation.application.asking(), job, subject, r, *exact);
            let record = question();
            match outcome {
                Ok((value, polynomial)) => {
                    job.emit(with_value(record, roots, r, value, polynomial))
                }
                // What stops one r would stop the larger ones too.
                Err(error) => {
                    job.fail(record, &error);
                    break;
                }
            }
        }
        Ok(())
    })
}

fn with_value(
    record: Record,
    roots: &Roots,
    r: u32,
    value: Approximation,
    polynomial: Option<Cyclotomic>,
) -> Record {
    let mut record = record.float("result", value.to_json_number());
    let mut cells =
        Vec::from_iter(matches!(roots.levels, Levels::Several(_)).then(|| r.to_string()));
    cells.push(value.to_string());
    if roots.growth {
        let rate = value.growth_rate(r);
        cells.push(rate.map_or("undefined".into(), |rate| format!("{rate:.6}")));
        record = record.field("growth", rate);
    }
    if let Some(polynomial) = polynomial {
        cells.push(polynomial.to_string());
        let coefficients = polynomial.coefficients().iter().map(ToString::to_string);
        record = record.field("coefficients", coefficients.collect_vec());
    }
    record.cells(cells)
}
