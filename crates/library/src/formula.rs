//! A problem together with the text that it came from.

use std::borrow::Cow;
use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;

use courcelle_input::Kind;
use itertools::Itertools;
use mso::{Name, Problem, Sort, Symbol, Vocabulary};
use mso_engine::Memo;
use tri_mso::limits::MAX_DIMENSION;

use crate::{Error, Given, Result, Route, Subject};

/// A formula file. Errors in it are reported with their source line.
///
/// It is [compiled](mso_engine::Compiled) at its first input, and later ones reuse that, also
/// through its clones.
#[derive(Clone, Debug)]
pub struct Formula {
    problem: Problem,
    text: String,
    file: String,
    /// The problem as written, where `problem` may have values for its numbers.
    written: Problem,
    given: Arc<Given>,
    is_directed: bool,
    /// The compiled forms go by the values of the numbers.
    numbers: Vec<u32>,
    on_graphs: Memo<(Vec<u32>, coloured::Route), coloured::Compiled>,
    /// Also by dimension.
    on_triangulations: Memo<(Vec<u32>, usize, Route), tri_mso::Compiled>,
    on_links: Memo<(Vec<u32>, Route), link_mso::Compiled>,
    pitfalls: Memo<(Vec<u32>, Vocabulary), Arc<Pitfalls>>,
}

/// How a formula may mislead on some inputs.
pub(crate) struct Pitfalls {
    pub(crate) adds_round_triangles: bool,
    /// Each finds the elements of one sort that the weighings [pass over](Problem::unweighed).
    pub(crate) unweighed: Vec<Formula>,
}

impl Formula {
    /// Parses and checks the text of a file called `file`, in about linear time.
    ///
    /// # Errors
    /// Unless the formula is well-formed on graphs, on links, or on triangulations of some dimension.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        let rendered = |error: mso::Error| Error::input(error.render(text, file).trim_end());
        let problem: Problem = text.parse().map_err(rendered)?;
        Self::new(problem, text.into(), file.into()).checked()
    }

    fn new(problem: Problem, text: String, file: String) -> Self {
        let written = problem.clone();
        let relations = problem.relations(Vocabulary::Graph);
        let is_directed = relations.iter().any(|relation| relation.symbol().is_directed());
        let (given, numbers, on_graphs, on_triangulations, on_links, pitfalls) = Default::default();
        Formula {
            problem,
            text,
            file,
            written,
            given,
            is_directed,
            numbers,
            on_graphs,
            on_triangulations,
            on_links,
            pitfalls,
        }
    }

    fn checked(self) -> Result<Self> {
        let vocabularies = match self.problem.dimension() {
            _ if self.kind() == Some(Kind::Link) => vec![Vocabulary::Link],
            _ if self.kind() != Some(Kind::Triangulation) => vec![Vocabulary::Graph],
            Some(stated) => vec![Vocabulary::Triangulation(stated)],
            None => [3]
                .into_iter()
                .chain(1..=MAX_DIMENSION as u8)
                .map(Vocabulary::Triangulation)
                .collect(),
        };
        let mut errors = Vec::new();
        for vocabulary in vocabularies {
            match self.problem.check(vocabulary) {
                Ok(()) => return Ok(self),
                Err(error) => errors.push(error),
            }
        }
        // The dimension in which checking gets furthest is likely the one meant.
        match errors.into_iter().rev().max_by_key(|error| error.span().bytes().start) {
            Some(error) => Err(self.located(error.into())),
            None => Ok(self),
        }
    }

    /// Reads a file (`-` is standard input), or if there is none the [gallery](Self::gallery)
    /// formula of that name.
    ///
    /// # Errors
    /// If there is neither, or as for [`parse`](Self::parse).
    pub fn open(argument: impl AsRef<Path>) -> Result<Self> {
        let path = argument.as_ref();
        let file = path.to_string_lossy();
        let is_file = file == "-" || path.metadata().is_ok_and(|found| !found.is_dir());
        if !is_file {
            let stem = file.strip_suffix(".mso").unwrap_or(&file);
            if let Some((name, text)) = Self::gallery().find(|entry| entry.0 == stem) {
                return Self::parse(text, name);
            }
            if matches!(path.try_exists(), Ok(false)) {
                let names = Self::gallery().map(|entry| entry.0).join(", ");
                return Err(Error::input(format!(
                    "{file}: no such file, nor a formula of the gallery, which has {names}"
                )));
            }
        }
        Self::parse(&courcelle_input::read_text(path)?, &file)
    }

    /// The name and text of each ready-made formula.
    pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
        graph_mso::gallery().chain(tri_mso::gallery()).chain(link_mso::gallery())
    }

    /// The text as written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same formula with these values for what it takes from outside, in place of any that it
    /// had. The two share what is compiled, once for each tuple of given numbers.
    ///
    /// # Errors
    /// If a number has an unfit value, or the formula has no use for a value.
    pub fn with_given(&self, given: Given) -> Result<Self> {
        given.check_names(&self.written)?;
        let (problem, numbers) = (self.written.clone(), Vec::new());
        let formula = Formula { problem, numbers, given: given.into(), ..self.clone() };
        Ok(formula.with_numbers(None)?.into_owned())
    }

    /// The same formula with the given values of one that it was derived from.
    pub(crate) fn with_given_of(&self, origin: &Formula) -> Self {
        Formula { given: origin.given.clone(), ..self.clone() }
    }

    pub(crate) fn pitfalls(&self, vocabulary: Vocabulary) -> Arc<Pitfalls> {
        let derived = |problem| Formula::new(problem, self.text.clone(), self.file.clone());
        let find = |_: &_| {
            Ok::<_, Infallible>(Arc::new(Pitfalls {
                adds_round_triangles: self.problem.adds_round_triangles(vocabulary),
                unweighed: self.problem.unweighed(vocabulary).into_iter().map(derived).collect(),
            }))
        };
        let Ok(pitfalls) = self.pitfalls.get_or_make((self.numbers.clone(), vocabulary), find);
        pitfalls
    }

    /// Puts in the numbers, unless one of them waits for the attributes of an input.
    pub(crate) fn with_numbers(&self, subject: Option<&Subject>) -> Result<Cow<'_, Self>> {
        let names = self.problem.numbers().iter().map(|number| &**number.name());
        let values: Vec<_> =
            names.clone().map(|name| self.given.number(name, subject)).try_collect()?;
        let numbers: Option<Vec<u32>> = values.into_iter().collect();
        let Some(numbers) = numbers.filter(|numbers| !numbers.is_empty()) else {
            return Ok(Cow::Borrowed(self));
        };
        let problem = self.problem.with_numbers(names.zip(numbers.iter().copied()));
        let problem = problem.map_err(|error| self.located(error.into()))?;
        Formula { problem, numbers, ..self.clone() }.checked().map(Cow::Owned)
    }

    /// The names of its given variables and numbers, and of the attributes that it sums.
    pub fn given_names(&self) -> Vec<&str> {
        crate::given::wanted_names(&self.written)
    }

    /// Whether it speaks of direction, so that a graph has to be [made directed](courcelle_input::Graph::into_directed).
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    pub(crate) fn given(&self) -> &Given {
        &self.given
    }

    /// The parsed form, with the values of its numbers once they are [given](Self::with_given).
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What its sorts belong to, unless it has no variables and states no dimension.
    pub fn kind(&self) -> Option<Kind> {
        kind_of(&self.problem)
    }

    /// The problem as `route` hands it on. A formula about triangulations needs their `dimension`.
    /// One about graphs needs their `colours`, which default to those that it mentions.
    ///
    /// # Errors
    /// If the formula does not suit the dimension or the route, or the result is beyond a limit.
    pub fn translate(
        &self,
        route: Route,
        dimension: usize,
        colours: Option<&[Name]>,
    ) -> Result<Problem> {
        let mut totals = self.problem.objective().into_iter().flat_map(|each| each.totals());
        if route != Route::Direct && totals.any(|(_, total)| total.label() == Some(0)) {
            return Err(Error::input(
                "the objective measures the label 0, which a translation gives to all the other \
                 nodes too: measure another label, or solve it with --route",
            ));
        }
        let translated = if self.kind() == Some(Kind::Graph) {
            if graph_route(route)? == coloured::Route::Direct {
                return Ok(self.problem.clone());
            }
            coloured::translate(&self.problem, colours.unwrap_or(&self.colours()))
        } else if self.kind() == Some(Kind::Link) {
            translate_for_links(&self.problem, route)
        } else {
            translate(&self.problem, dimension, route)
        };
        translated.map_err(|error| self.located(error))
    }

    /// The text of the [translation](Self::translate). The dimension defaults to the one that the
    /// formula states, or 3.
    ///
    /// # Errors
    /// As for that, or if a formula about triangulations is given colours.
    pub fn translated_text(
        &self,
        route: Route,
        dimension: Option<usize>,
        colours: Option<&[Name]>,
    ) -> Result<String> {
        if colours.is_some() && self.kind() == Some(Kind::Link) {
            return Err(Error::input("--colours is for graphs, but the formula is about links"));
        }
        if colours.is_some() && self.kind() == Some(Kind::Triangulation) {
            return Err(Error::input(
                "--colours is for graphs, but the formula is about triangulations",
            ));
        }
        let dimension = dimension.or(self.problem.dimension().map(usize::from)).unwrap_or(3);
        Ok(self.translate(route, dimension, colours)?.to_string().trim_end().to_owned() + "\n")
    }

    pub(crate) fn on_graphs(&self, route: Route) -> Result<coloured::Compiled> {
        let compile = |&(_, route): &_| coloured::Compiled::new(&self.problem, route);
        self.on_graphs
            .get_or_make((self.numbers.clone(), graph_route(route)?), compile)
            .map_err(|error| self.located(error))
    }

    pub(crate) fn on_triangulations(
        &self,
        dimension: usize,
        route: Route,
    ) -> Result<tri_mso::Compiled> {
        let compile = |_: &_| tri_mso::Compiled::new(&self.problem, dimension, route);
        self.on_triangulations
            .get_or_make((self.numbers.clone(), dimension, route), compile)
            .map_err(|error| self.located(error))
    }

    pub(crate) fn on_links(&self, route: Route) -> Result<link_mso::Compiled> {
        let compile =
            |_: &_| link_mso::Compiled::new(&self.problem, apps::jones::link_route(route));
        self.on_links
            .get_or_make((self.numbers.clone(), route), compile)
            .map_err(|error| self.located(error))
    }

    fn colours(&self) -> Vec<Name> {
        let relations = self.problem.relations(Vocabulary::Graph);
        let colour = |relation: &mso::Relation| match relation.symbol() {
            Symbol::Colour(name) | Symbol::Adjacent(Some(name)) => Some(name.clone()),
            _ => None,
        };
        relations.iter().filter_map(colour).sorted().dedup().collect()
    }

    pub(crate) fn located(&self, error: mso_engine::Error) -> Error {
        match error {
            mso_engine::Error::Formula(error) => {
                Error::input(error.render(&self.text, &self.file).trim_end())
            }
            other => other.into(),
        }
    }
}

/// A problem about triangulations of this dimension, as `route` hands it to the engine.
///
/// # Errors
/// As for [`tri_mso::translate`] and [`coloured::translate`].
pub fn translate(
    problem: &Problem,
    dimension: usize,
    route: Route,
) -> std::result::Result<Problem, mso_engine::Error> {
    match route {
        Route::Direct => Ok(problem.clone()),
        Route::Hasse => tri_mso::translate(problem, dimension),
        _ => coloured::translate(
            &tri_mso::translate(problem, dimension)?,
            &tri_mso::colours(dimension)?,
        ),
    }
}

pub(crate) fn translate_for_links(
    problem: &Problem,
    route: Route,
) -> std::result::Result<Problem, mso_engine::Error> {
    match route {
        Route::Direct => Ok(problem.clone()),
        Route::Hasse => link_mso::translate(problem),
        _ => coloured::translate(&link_mso::translate(problem)?, &link_mso::colours()),
    }
}

pub(crate) fn kind_of(problem: &Problem) -> Option<Kind> {
    if problem.dimension().is_some() {
        return Some(Kind::Triangulation);
    }
    problem.first_sort().map(|sort| match sort {
        Sort::Node | Sort::Arc => Kind::Graph,
        Sort::Crossing | Sort::Strand => Kind::Link,
        _ => Kind::Triangulation,
    })
}

fn graph_route(route: Route) -> Result<coloured::Route> {
    match route {
        Route::Direct => Ok(coloured::Route::Direct),
        Route::Simple => Ok(coloured::Route::Simple),
        _ => Err(Error::input(
            "a graph has no Hasse diagram: the routes for graphs are direct and simple",
        )),
    }
}
