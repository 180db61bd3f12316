//! The formulas whose solutions are Morse matchings, or stand for the best ones.

use std::sync::Arc;

use itertools::Itertools;
use mso::{Problem, Value};
use mso_engine::{Optimum, Witness};
use num_traits::ToPrimitive;
use tri_mso::Face;
use triangulation::Faces;

use super::cells::branches;
use crate::encoding::Encoding;
use crate::settings::Settings;
use crate::statement::{Statement, Topic};

/// What optimising runs. The smaller formula needs level 1 to be the only middle one.
pub(super) fn topic(faces: Faces, settings: &Settings) -> Topic {
    let dimension = faces.dimension();
    let is_smaller = matches!(dimension, 2 | 3) && branches(faces) == (dimension == 2);
    match is_smaller && settings.takes_shortcuts() {
        true => Topic::Generators { dimension },
        false => Topic::Matchings { dimension },
    }
}

pub(super) fn statement(topic: Topic, settings: &Settings) -> Arc<Statement> {
    settings.statement(topic.clone(), || match (topic, settings.encoding) {
        (Topic::Matchings { dimension }, Encoding::Labellings) => with_labellings(dimension),
        (Topic::Matchings { dimension }, Encoding::Paper) => with_sets(dimension),
        _ => include_str!("generators.mso").parse().expect("the snapshot tests parse it"),
    })
}

fn parsed(items: &[String], clauses: &[String]) -> Problem {
    let text = format!("{} ({})", items.join(" "), clauses.join(") and ("));
    text.parse().expect("the snapshot tests parse it")
}

fn digits(vertices: impl IntoIterator<Item = usize>) -> String {
    vertices.into_iter().filter_map(|vertex| char::from_digit(vertex as u32, 36)).collect()
}

/// An i-face labelled k + 1 by `down_i` is matched with its facet opposite vertex k, and one
/// labelled 0 with no facet. `C_i` holds the critical i-faces.
fn with_labellings(dimension: usize) -> Problem {
    let (mut items, mut clauses) = (Vec::new(), Vec::new());
    for i in 0..=dimension {
        items.push(format!("free C_{i}: set face{i};"));
        let mut is_taken = format!("f in C_{i}");
        if i > 0 {
            let below = i - 1;
            let facets = (0..=i).map(|k| (k + 1, digits((0..=i).filter(|&vertex| vertex != k))));
            let pairs = facets
                .clone()
                .map(|(label, facet)| format!("down_{i}(g) = {label} and f <={{{facet}}} g"))
                .join(" or ");
            items.push(format!("free down_{i}: face{i} -> {};", i + 2));
            items.push(format!(
                "def paired_{i}(f: face{below}, g: face{i}) = f <=! g and ({pairs});"
            ));
            // A facet that lies in a face twice would close a cycle at once.
            let mut exists = facets.map(|(label, facet)| format!("(down_{i}(g) = {label} -> exists f: face{below}. f <={{{facet}}} g and f <=! g)"));
            clauses.push(format!(
                "forall g: face{i}. (g in C_{i} -> down_{i}(g) = 0) and {}",
                exists.join(" and ")
            ));
            clauses.push(format!("acyclic[e, f: face{below}. e != f and exists g: face{i}. paired_{i}(e, g) and f <= g]"));
            is_taken = format!("({is_taken} or down_{i}(f) != 0)");
        }
        let partners = format!("g: face{0}. paired_{0}(f, g)", i + 1);
        clauses.push(match i == dimension {
            true => format!("forall f: face{i}. {is_taken}"),
            false => format!("forall f: face{i}. {is_taken} and not (exists {partners}) or not {is_taken} and exists=1 {partners}"),
        });
    }
    items.push(format!("minimise {};", (0..=dimension).map(|i| format!("|C_{i}|")).join(" + ")));
    parsed(&items, &clauses)
}

/// The colours of the Hasse diagram's arcs from the i-faces down.
fn sequences(i: usize) -> Vec<String> {
    (0..=i).permutations(i).map(digits).collect()
}

/// `W_i_p` holds the i-faces that are matched along an arc of colour p. A cycle has the i-faces `Y`,
/// enters each along its matched arc, and leaves those in `X_p` along an arc of colour p.
fn with_sets(dimension: usize) -> Problem {
    let (mut items, mut clauses, mut objective) =
        (Vec::new(), Vec::new(), String::from("minimise 0"));
    for i in 0..=dimension {
        items.push(format!("free V_{i}: set face{i};"));
        clauses.push(format!("forall f: face{i}. f in V_{i}"));
        objective += &format!(" + |V_{i}|");
    }
    for i in 1..=dimension {
        let (lower, upper) = (format!("f: face{}", i - 1), format!("g: face{i}"));
        let each = |separator: &str, part: &dyn Fn(&str) -> String| {
            sequences(i).iter().map(|p| part(p)).join(separator)
        };
        let (matched, cycle) =
            (each(", ", &|p| format!("W_{i}_{p}")), each(", ", &|p| format!("X_{p}")));
        objective += &each("", &|p| format!(" - 2*|W_{i}_{p}|"));
        items.push(format!("free {matched}: set face{i};"));
        items.push(format!(
            "def down_{i}({upper}) = {};",
            each(" or ", &|p| format!("g in W_{i}_{p}"))
        ));
        items.push(format!(
            "def paired_{i}({lower}, {upper}) = {};",
            each(" or ", &|p| format!("g in W_{i}_{p} and f <=[{p}] g"))
        ));
        clauses.push(format!(
            "forall {upper}. {}",
            each(" and ", &|p| format!("(g in W_{i}_{p} -> exists {lower}. f <=[{p}] g)"))
        ));
        clauses.push(format!("partition[{upper}. down_{i}(g)]({matched})"));
        clauses.push(format!("forall {lower}. exists<=1 {upper}. paired_{i}(f, g)"));
        if i > 1 {
            clauses.push(format!(
                "forall {lower}. down_{}(f) -> not exists {upper}. paired_{i}(f, g)",
                i - 1
            ));
        }
        let unmatched_arcs = each(" and ", &|p| {
            format!("(g in X_{p} -> g notin W_{i}_{p} and exists {lower}. f <=[{p}] g)")
        });
        let (enters, leaves) = (
            format!("{upper}. g in Y and paired_{i}(f, g)"),
            format!("{upper}. {}", each(" or ", &|p| format!("g in X_{p} and f <=[{p}] g"))),
        );
        clauses.push(format!(
            "not exists Y, {cycle}: set face{i}. (exists {upper}. g in Y) and partition[{upper}. g in Y]({cycle})
             and (forall {upper}. (g in Y -> down_{i}(g)) and {unmatched_arcs})
             and forall {lower}. (exists<=1 {leaves}) and ((exists {enters}) <-> exists {leaves})"
        ));
    }
    items.push(objective + ";");
    parsed(&items, &clauses)
}

/// The (lower, upper) pairs of a solution of either formula.
pub(super) fn pairs(faces: Faces, witness: &Witness<Face>) -> Vec<(Face, Face)> {
    let pair = |upper: Face, missing_vertex: usize| {
        let dimension = upper.dimension() - 1;
        let mut facets = faces.facets(dimension + 1, upper.index());
        let facet = facets
            .nth(dimension + 1 - missing_vertex)
            .expect("a face has a facet opposite each vertex");
        (Face::new(dimension, facet.0), upper)
    };
    let mut pairs = Vec::new();
    for (name, value) in witness.iter() {
        match (value, name.strip_prefix("W_").and_then(|rest| rest.split_once('_'))) {
            (Value::Labelling(labels), _) => pairs.extend(
                labels
                    .iter()
                    .filter(|entry| entry.1 > 0)
                    .map(|&(upper, label)| pair(upper, label as usize - 1)),
            ),
            (Value::Set(members), Some((_, colour))) => {
                let missing = (0..=colour.len())
                    .find(|&vertex| !colour.contains(&digits([vertex])))
                    .expect("a colour leaves one vertex out");
                pairs.extend(members.iter().map(|&upper| pair(upper, missing)));
            }
            _ => {}
        }
    }
    pairs
}

/// The number of faces that an optimum of one of these formulas counts.
pub(super) fn count_of(optimum: &Optimum<Face>) -> usize {
    optimum.value().to_integer().to_usize().expect("the objective counts faces")
}
