//! SnapPea's `.tri` files.

use itertools::Itertools;

use super::Item;
use super::adjacency::from_sides;
use super::filling::check_unfilled;
use super::scanner::number;
use crate::error::{Result, bail, quoted};
use crate::limits::check_size;
use crate::{Perm, Triangulation, VertexSequence};

const SOLUTION_SUFFIXES: [&str; 3] = ["_solution", "not_attempted", "externally_computed"];

/// Cusp indices, peripheral curves and a shape follow a tetrahedron's gluings.
const OTHER_NUMBERS: usize = 4 + 64 + 2;

/// Reads a SnapPea file, or several joined end to end. Each is labelled with
/// its name. One with a Dehn filling is an error.
pub fn read_snappea(text: &str) -> Vec<Item> {
    let is_header = |line: &str| {
        line.strip_prefix('%').is_some_and(|rest| rest.trim_start().starts_with("Triangulation"))
    };
    let is_comment = |line: &str| line.starts_with(['#', '%']) && !is_header(line);
    let mut lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !is_comment(line))
        .peekable();
    let mut items = Vec::new();
    while lines.any(|(line, _)| is_header(line)) {
        // A blank name is no line at all, so the name is missing if the body starts here.
        let mut ahead = lines.clone().flat_map(|(line, _)| line.split_whitespace());
        let is_solution = |word: &str| SOLUTION_SUFFIXES.iter().any(|end| word.ends_with(end));
        let starts_body = ahead.next().is_some_and(is_solution)
            && ahead.nth(2).is_some_and(|word| word.starts_with("CS_"));
        let name = lines.next_if(|(line, _)| !is_header(line) && !starts_body);
        let body = lines.peeking_take_while(|(line, _)| !is_header(line));
        let words =
            body.flat_map(|(line, number)| line.split_whitespace().map(move |word| (word, number)));
        let mut words = Words { words, line: name.map_or(1, |name| name.1) };
        let triangulation =
            parse(&mut words).map_err(|error| error.at(format_args!("line {}", words.line)));
        items.push(Item::new(name.map(|name| name.0), triangulation));
    }
    items
}

struct Words<I> {
    words: I,
    line: usize,
}

impl<'a, I: Iterator<Item = (&'a str, usize)>> Words<I> {
    fn next(&mut self) -> Result<&'a str> {
        let Some((word, line)) = self.words.next() else {
            bail!("the SnapPea file ends too early")
        };
        self.line = line;
        Ok(word)
    }

    fn count(&mut self) -> Result<usize> {
        number(self.next()?)
    }

    fn skip_number(&mut self) -> Result<()> {
        match self.next()? {
            word if word.parse::<f64>().is_ok() => Ok(()),
            word => bail!("expected a number, found {}", quoted(word)),
        }
    }
}

fn parse<'a>(words: &mut Words<impl Iterator<Item = (&'a str, usize)>>) -> Result<Triangulation> {
    // The solution type, the volume and the orientability.
    words.next()?;
    words.skip_number()?;
    words.next()?;
    match words.next()? {
        "CS_known" => words.skip_number()?,
        "CS_unknown" => {}
        word => bail!("expected `CS_known` or `CS_unknown`, found {}", quoted(word)),
    }
    for cusp in 0..words.count()?.saturating_add(words.count()?) {
        let kind = words.next()?;
        if !kind.eq_ignore_ascii_case("torus") && !kind.eq_ignore_ascii_case("Klein") {
            bail!("expected `torus` or `Klein`, found {}", quoted(kind));
        }
        check_unfilled(cusp, words.next()?, words.next()?)?;
    }
    let size = words.count()?;
    check_size(3, size)?;
    let mut sides = Vec::new();
    for _ in 0..size {
        for neighbour in [words.count()?, words.count()?, words.count()?, words.count()?] {
            let word = words.next()?;
            match VertexSequence::from_digits(word).and_then(Perm::from_images) {
                Some(perm) => sides.push(Some((neighbour, perm))),
                None => bail!("expected a permutation of 0123, found {}", quoted(word)),
            }
        }
        (0..OTHER_NUMBERS).try_for_each(|_| words.skip_number())?;
    }
    if let Ok(word) = words.next() {
        bail!("found {} after the last of the {size} tetrahedra", quoted(word));
    }
    from_sides(3, &sides)
}

/// A SnapPea file with these gluings, which leaves the cusps and shapes for
/// SnapPy to find. Blanks in the name become underscores.
///
/// # Errors
/// Unless the triangulation is 3-dimensional, valid, connected, non-empty and
/// free of boundary facets, as SnapPy requires.
pub fn write_snappea(triangulation: &Triangulation, name: &str) -> Result<String> {
    check_writable(triangulation).map_err(|error| error.at("not writable as a SnapPea file"))?;
    let name = name.trim_start_matches(['%', '#']).split_whitespace().join("_");
    let name = if name.is_empty() { "untitled" } else { &name };
    let size = triangulation.size();
    let mut text = format!(
        "% Triangulation\n{name}\nnot_attempted 0.0\nunknown_orientability\nCS_unknown\n\n0 0\n\n{size}\n"
    );
    let curves = format!("{}\n", "  0".repeat(16)).repeat(4);
    for simplex in 0..size {
        let sides = (0..4).filter_map(|facet| triangulation.adjacent(simplex, facet));
        let neighbours =
            sides.clone().format_with(" ", |side, put| put(&format_args!("{:4}", side.0)));
        let perms = sides.map(|side| side.1).format(" ");
        text += &format!("{neighbours}\n{perms}\n  -1   -1   -1   -1\n{curves}0.0 0.0\n\n");
    }
    Ok(text)
}

fn check_writable(triangulation: &Triangulation) -> Result<()> {
    if triangulation.dimension() != 3 {
        bail!("the dimension is {}, not 3", triangulation.dimension());
    }
    if let Some((simplex, facet)) = triangulation.boundary_facets().next() {
        bail!("facet {facet} of tetrahedron {simplex} is boundary");
    }
    match triangulation.components().len() {
        1 => triangulation.skeleton().check_valid(),
        components => bail!("it has {components} components, not 1"),
    }
}
