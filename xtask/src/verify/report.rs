//! The measurements as a table, as CSV and as a plot.

use std::collections::BTreeMap;

use courcelle_draw::Plot;
use itertools::Itertools;

use super::lemmas::{Measurement, Verdict};

const LEGEND: &str = "\
Each row shows its input with the greatest ratio of measured to bound, or else a violation.
k is the number of colours and d the dimension. `exact` counts the inputs whose bound comes from
their exact treewidth; for larger ones it comes from the width of a heuristic decomposition.
Lemma 4.5 does not cover self-identified faces: those may exceed it, by a factor of up to (d - 1)!.";

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Equal => "equal",
        Verdict::Within => "within",
        Verdict::Exceeded => "exceeded",
        Verdict::Violated => "VIOLATED",
    }
}

fn ratio(measurement: &Measurement) -> f64 {
    measurement.measured as f64 / measurement.bound as f64
}

fn grouped<K: Ord>(
    measurements: &[Measurement],
    key: impl Fn(&Measurement) -> K,
) -> BTreeMap<K, Vec<&Measurement>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    measurements.iter().for_each(|each| groups.entry(key(each)).or_default().push(each));
    groups
}

/// One row for each claim and each number of colours or dimension.
pub(super) fn table(measurements: &[Measurement]) -> String {
    let line = |[a, b, c, d, e, f, g, h, i]: [&str; 9]| {
        format!("{a:5}  {b:20}  {c:5}  {d:>6}  {e:>5}  {f:>8}  {g:>6}  {h:>5}  {i}\n")
    };
    let mut table = line([
        "lemma", "quantity", "class", "inputs", "exact", "measured", "bound", "ratio", "verdict",
    ]);
    for group in grouped(measurements, |each| (each.claim, each.parameter)).values() {
        let worst = group
            .iter()
            .max_by(|a, b| a.verdict().cmp(&b.verdict()).then(ratio(a).total_cmp(&ratio(b))))
            .expect("a group is not empty");
        let (lemma, quantity) = worst.claim.name();
        let exact: Option<usize> =
            group.iter().map(|each| each.from_treewidth.map(usize::from)).sum();
        let mut verdict = String::from(word(worst.verdict()));
        if worst.verdict() > Verdict::Within {
            let count = group.iter().filter(|each| each.verdict() == worst.verdict()).count();
            verdict += &format!(" by {count} of {}", group.len());
        }
        table += &line([
            lemma,
            quantity,
            &worst.class(),
            &group.len().to_string(),
            &exact.iter().join(""),
            &worst.measured.to_string(),
            &worst.bound.to_string(),
            &format!("{:.2}", ratio(worst)),
            &verdict,
        ]);
    }
    format!("{table}\n{LEGEND}\n")
}

/// One row for each measurement.
pub(super) fn csv(measurements: &[Measurement]) -> String {
    let mut csv = String::from("lemma,quantity,class,input,measured,bound,exact,verdict\n");
    for each in measurements {
        let Measurement { input, measured, bound, .. } = each;
        let ((lemma, quantity), class) = (each.claim.name(), each.class());
        let (exact, verdict) = (each.from_treewidth.iter().join(""), word(each.verdict()));
        csv +=
            &format!("{lemma},{quantity},{class},{input},{measured},{bound},{exact},{verdict}\n");
    }
    csv
}

/// The ratio of measured to bound, so that everything should lie on or under the line at 1.
pub(super) fn plot(measurements: &[Measurement]) -> Plot {
    let mut plot = Plot::new("The reductions against their bounds", "bound", "measured / bound");
    for (claim, group) in grouped(measurements, |each| each.claim) {
        let (lemma, quantity) = claim.name();
        let distinct = group.into_iter().unique_by(|each| (each.bound, each.measured));
        let points = distinct.map(|each| (each.bound as f64, ratio(each)));
        plot = plot.scatter(format!("{lemma} {quantity}"), points);
    }
    plot.reference("the paper's bound", 1.0).log_x()
}
