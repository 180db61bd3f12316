//! Groups that some permutations generate.

use std::collections::BTreeSet;

use super::{Fault, Multiplication, too_large};
use crate::limits;

/// With the limit on the order, these bound the time and memory of listing the elements.
const MAX_POINTS: usize = 2048;
const MAX_GENERATORS: usize = 64;

/// The elements as lists of images, in lexicographic order, which is that of their labels.
pub(super) struct Permutations {
    /// The names of the points, ascending.
    points: Vec<u32>,
    elements: Vec<Vec<u16>>,
}

type Cycles = Vec<Vec<u32>>;

impl Permutations {
    pub(super) fn label_of(&self, text: &str) -> Option<u32> {
        let [cycles] = &in_cycles(text).ok()?[..] else { return None };
        Some(self.elements.binary_search(&images(cycles, &self.points)?).ok()? as u32)
    }
}

fn then(first: &[u16], second: &[u16]) -> Vec<u16> {
    first.iter().map(|&point| second[usize::from(point)]).collect()
}

/// All the products of the `generators`.
pub(super) fn closure(points: Vec<u32>, generators: &[Vec<u16>]) -> Result<Multiplication, Fault> {
    let identity: Vec<u16> = (0..points.len() as u16).collect();
    let (mut found, mut waiting) = (BTreeSet::from([identity.clone()]), vec![identity]);
    while let Some(element) = waiting.pop() {
        for product in generators.iter().map(|generator| then(&element, generator)) {
            if found.insert(product.clone()) {
                waiting.push(product);
            }
        }
        if found.len() > limits::GROUP_ORDER as usize {
            return Err(too_large());
        }
    }
    let elements = Vec::from_iter(found);
    let group = Multiplication::new(elements.len() as u32, |a, b| {
        let product = then(&elements[a as usize], &elements[b as usize]);
        elements.partition_point(|other| *other < product) as u32
    })?;
    Ok(Multiplication { permutations: Some(Permutations { points, elements }), ..group })
}

/// `None` if a cycle moves some other point.
fn images(cycles: &Cycles, points: &[u32]) -> Option<Vec<u16>> {
    let mut images: Vec<u16> = (0..points.len() as u16).collect();
    for cycle in cycles.iter().filter(|cycle| cycle.len() > 1) {
        for (from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            images[points.binary_search(from).ok()?] = points.binary_search(to).ok()? as u16;
        }
    }
    Some(images)
}

/// The group of a list of permutations, and that list as the language writes it.
pub(super) fn generated(text: &str) -> Result<(Multiplication, String), Fault> {
    let bare = text.strip_prefix("Group").map(str::trim_start);
    let bare = bare.and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')')).unwrap_or(text);
    let generators = match bare.contains('(') {
        true => in_cycles(bare.trim_matches(|c: char| "[]<>".contains(c) || c.is_whitespace()))?,
        false => as_images(bare)?,
    };
    let points = BTreeSet::from_iter(generators.iter().flatten().flatten().copied());
    if points.len() > MAX_POINTS || generators.len() > MAX_GENERATORS {
        return Err(Fault::Limit(format!(
            "it is past the limit of {MAX_GENERATORS} permutations of {MAX_POINTS} points"
        )));
    }
    let points = Vec::from_iter(points);
    let lists: Vec<_> = generators.iter().filter_map(|own| images(own, &points)).collect();
    let cycle = |cycle: &Vec<u32>| {
        format!("({})", cycle.iter().map(u32::to_string).collect::<Vec<_>>().join(","))
    };
    let written: Vec<String> =
        generators.iter().map(|own| own.iter().map(cycle).collect()).collect();
    Ok((closure(points, &lists)?, written.join(", ")))
}

fn numbers(text: &str) -> Result<Vec<u32>, Fault> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let shown = |word: &str| word.chars().take(20).flat_map(char::escape_debug).collect::<String>();
    words
        .map(|word| word.parse().map_err(|_| format!("`{}` is not a point", shown(word)).into()))
        .collect()
}

fn repeated_point(cycles: &[Vec<u32>]) -> Option<u32> {
    let mut seen = BTreeSet::new();
    cycles.iter().flatten().copied().find(|&point| !seen.insert(point))
}

/// `(1,2)(3,4), (1 2 3)`, or with digits for points `(12)(34), (123)`.
fn in_cycles(text: &str) -> Result<Vec<Cycles>, Fault> {
    // Each cycle with what stands before it.
    let (mut parts, mut rest) = (Vec::new(), text);
    while !rest.trim().is_empty() {
        let part = rest.split_once('(').and_then(|(gap, rest)| Some((gap, rest.split_once(')')?)));
        let part =
            part.filter(|(gap, _)| gap.chars().all(|c| ",;".contains(c) || c.is_whitespace()));
        let (gap, (inside, after)) = part.ok_or("expected cycles, as in (1,2)(3,4), (1,2,3)")?;
        parts.push((gap, inside.trim()));
        rest = after;
    }
    let has_digits = parts.iter().all(|part| part.1.bytes().all(|byte| byte.is_ascii_digit()));
    let cycle = |&(_, inside): &(&str, &str)| match has_digits {
        true => Ok(inside.bytes().map(|digit| u32::from(digit - b'0')).collect()),
        false => numbers(inside),
    };
    let cycles: Cycles = parts.iter().map(cycle).collect::<Result<_, _>>()?;
    let has_commas = parts.iter().any(|part| !part.0.trim().is_empty());
    let has_blanks = !has_commas && parts.iter().any(|part| !part.0.is_empty());
    if has_blanks && repeated_point(&cycles).is_none() {
        return Err(
            "these may be one permutation or several: put commas between permutations, and \
                    nothing between the cycles of one"
                .into(),
        );
    }
    let mut permutations = Vec::<Cycles>::new();
    for ((gap, _), cycle) in parts.into_iter().zip(cycles) {
        let goes_on = if has_commas { gap.trim() } else { gap }.is_empty();
        match permutations.last_mut().filter(|_| goes_on) {
            Some(last) => last.push(cycle),
            None => permutations.push(vec![cycle]),
        }
    }
    match permutations.iter().find_map(|own| repeated_point(own)) {
        Some(point) => Err(format!(
            "the point {point} is twice in one permutation; put commas between permutations"
        )
        .into()),
        None => Ok(permutations),
    }
}

/// `[[2,3,1],[2,1,3]]`, with points from 0 or from 1.
fn as_images(text: &str) -> Result<Vec<Cycles>, Fault> {
    if text.matches('[').count() != text.matches(']').count() || !text.trim_end().ends_with(']') {
        return Err("expected lists of images, as in [[2,3,1],[2,1,3]]".into());
    }
    let lists = text.split(['[', ']', ';']).map(numbers).collect::<Result<Vec<_>, _>>()?;
    let cycles = |images: Vec<u32>| {
        let first = u32::from(!images.contains(&0));
        let points = first..first + images.len() as u32;
        if !points.clone().eq(BTreeSet::from_iter(images.iter().copied())) {
            return Err(format!("a list of {} images is not a permutation", images.len()).into());
        }
        let mut is_new = vec![true; images.len()];
        let cycle = |start: u32| {
            let orbit =
                std::iter::successors(Some(start), |&at| Some(images[(at - first) as usize]));
            orbit.take_while(|&at| std::mem::take(&mut is_new[(at - first) as usize])).collect()
        };
        Ok(points.map(cycle).filter(|own: &Vec<u32>| !own.is_empty()).collect())
    };
    lists.into_iter().filter(|images| !images.is_empty()).map(cycles).collect()
}
