//! What a formula takes from outside: values that the user supplies, and otherwise attributes.

mod entries;
mod file;

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use mso::{Binder, Kind, Problem, Sort};
use mso_engine::BigRational;
use num_traits::ToPrimitive;
use tri_mso::Face;

use crate::error::quoted;
use crate::{Element, Error, Number, Result, Subject};
use entries::{Domain, Written};

/// Values for a formula's `given` items and for the attributes that it sums, with elements by name.
/// They take the place of the input's attributes of the same names.
///
/// | For | Text |
/// |---|---|
/// | A number or an element | `3`, `depot` |
/// | A set | `a, b, c` |
/// | A labelling or an attribute | `a: 2, b: 1, *: 0`, where `*` is every other element |
#[derive(Clone, Debug, Default)]
pub struct Given {
    values: BTreeMap<String, Written>,
}

impl Given {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value. It is read when the formula meets an input.
    ///
    /// # Errors
    /// If the name has a value already.
    pub fn with(self, name: &str, text: &str) -> Result<Self> {
        self.with_written(name, Written::Text(text.into()))
    }

    /// Adds the value in a file, where line ends separate entries too and `#` starts a comment line.
    /// It may also be a table, with a row for each element and perhaps a header.
    ///
    /// # Errors
    /// If the file cannot be read, or the name has a value already.
    pub fn with_file(self, name: &str, path: impl AsRef<Path>) -> Result<Self> {
        let text = courcelle_input::read_text(path.as_ref())?;
        self.with_file_text(name, &path.as_ref().to_string_lossy(), &text)
    }

    /// As [`with_file`](Self::with_file), for the text of a file called `file`.
    #[doc(hidden)]
    pub fn with_file_text(self, name: &str, file: &str, text: &str) -> Result<Self> {
        self.with_written(name, Written::File { name: file.into(), text: text.into() })
    }

    /// Adds a value that needs no splitting: each element's name, or `None` for `*`, with its label.
    #[doc(hidden)]
    pub fn with_entries(self, name: &str, entries: Vec<(Option<String>, String)>) -> Result<Self> {
        self.with_written(name, Written::Entries(entries))
    }

    fn with_written(mut self, name: &str, value: Written) -> Result<Self> {
        match self.values.insert(name.into(), value) {
            None => Ok(self),
            Some(_) => Err(Error::input(format!("{} is given two values", quoted(name)))),
        }
    }

    /// A warning for each file with nothing in it, which may be left by a program that failed.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |(given, written): (&String, &Written)| match written {
            Written::File { name, .. } if written.whole().trim_matches([',', ' ']).is_empty() => {
                Some(format!(
                    "{name} has no entries for {}; a set that is meant to be empty is written `{{}}`",
                    quoted(given)
                ))
            }
            _ => None,
        };
        self.values.iter().filter_map(warning).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Refuses a name that the problem has no use for.
    pub(crate) fn check_names(&self, problem: &Problem) -> Result<()> {
        let wanted = wanted_names(problem);
        let Some(stray) = self.values.keys().find(|name| !wanted.contains(&name.as_str())) else {
            return Ok(());
        };
        let wanted =
            if wanted.is_empty() { "none".into() } else { format!("only {}", wanted.join(", ")) };
        Err(Error::input(format!(
            "{} is given a value, but the formula takes {wanted}",
            quoted(stray)
        )))
    }

    /// The value of a number, or `None` if that depends on an input and there is none.
    pub(crate) fn number(&self, name: &str, subject: Option<&Subject>) -> Result<Option<u32>> {
        let text = match (self.values.get(name), subject) {
            (Some(written), _) => Ok(written.whole()),
            (None, Some(subject)) => subject.own_attribute(name).map(Into::into).map_err(not_given),
            (None, None) => return Ok(None),
        };
        let cause = |text: &str| format!("this has to be a natural number, not {}", quoted(text));
        let number = text.and_then(|text| natural(&text).ok_or_else(|| Error::input(cause(&text))));
        number.map(Some).map_err(|error| error.about(format_args!("given `{name}: number`")))
    }

    /// Everything but the numbers, for one input.
    pub(crate) fn on(
        &self,
        subject: &Subject,
        problem: &Problem,
    ) -> Result<mso_engine::Given<Element>> {
        let mut given = mso_engine::Given::new();
        for binder in problem.given() {
            let name = binder.name().clone();
            let supplied = match binder.kind() {
                Kind::Labelling(count) => {
                    let label = |text: &str| {
                        natural(text).filter(|&label| label < count).ok_or_else(|| {
                            Error::input(format!(
                                "{} is not a label from 0 to {}",
                                quoted(text),
                                count - 1
                            ))
                        })
                    };
                    self.column(subject, binder.sort(), &name, label)
                        .map(|x| given.labelling(name, x))
                }
                Kind::Set => self.members(subject, binder).map(|members| given.set(name, members)),
                _ => self.only_member(subject, binder).map(|element| given.element(name, element)),
            };
            given = supplied.map_err(|error| error.about(format_args!("given `{binder}`")))?;
        }
        let attributes = if problem.attribute_names().is_empty() {
            Vec::new()
        } else {
            problem.attributes(subject.vocabulary(problem)?)
        };
        for (name, sort) in &attributes {
            let is_declared = problem.declared_attributes().iter().any(|each| each.name() == name);
            let place = if is_declared {
                format!("given `{name}: {sort} -> number`")
            } else {
                format!("sum[{name}]")
            };
            let values =
                self.column(subject, *sort, name, real).map_err(|error| error.about(place))?;
            given = given.attribute(name.clone(), values);
        }
        Ok(given)
    }

    fn members(&self, subject: &Subject, binder: &Binder) -> Result<Vec<Element>> {
        match self.values.get(&**binder.name()) {
            Some(written) => {
                written.members(Domain { subject, sort: binder.sort(), name: binder.name() })
            }
            None => match (&**binder.name(), binder.sort()) {
                ("reversed", Sort::Face(_) | Sort::Simplex)
                    if let Ok(faces) = subject.faces()
                        && subject.dimension_of(binder.sort()) == faces.dimension() =>
                {
                    let simplex = |index| Element::Face(Face::new(faces.dimension(), index));
                    Ok(faces.reversed().into_iter().map(simplex).collect())
                }
                _ => subject.attribute(binder.sort(), binder.name()).map_err(not_given)?.marked(),
            },
        }
    }

    fn only_member(&self, subject: &Subject, binder: &Binder) -> Result<Element> {
        let members = self.members(subject, binder)?;
        let count = members.len();
        let cause = |_| Error::input(format!("this needs one element, not {count}"));
        members.into_iter().exactly_one().map_err(cause)
    }

    /// A value for every element of the sort.
    fn column<T: Clone>(
        &self,
        subject: &Subject,
        sort: Sort,
        name: &str,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<Vec<(Element, T)>> {
        if let Some(written) = self.values.get(name) {
            return written.column(Domain { subject, sort, name }, read);
        }
        if subject.elements(sort).next().is_none() {
            return Ok(Vec::new());
        }
        if let Some(angles) =
            subject.1.as_ref().filter(|_| name == "angles" && subject.dimension_of(sort) == 3)
        {
            let value = |(each, angle): (_, &u8)| Ok((each, read(&angle.to_string())?));
            return subject.elements(sort).zip(angles).map(value).collect();
        }
        let attribute = subject.attribute(sort, name).map_err(not_given)?;
        subject.elements(sort).map(|each| Ok((each, attribute.read(each, &read)?))).collect()
    }
}

fn not_given(error: Error) -> Error {
    Error::input(format!("no value is given, and {error}"))
}

/// The names of the given variables and numbers, and of the attributes.
pub(crate) fn wanted_names(problem: &Problem) -> Vec<&str> {
    let variables = problem.given().iter().map(Binder::name);
    let numbers = problem.numbers().iter().map(mso::Variable::name);
    let attributes = problem.attribute_names();
    variables.chain(numbers).chain(attributes).map(|name| &**name).unique().collect()
}

fn real(text: &str) -> Result<BigRational> {
    text.trim().parse::<Number>()?.real("an attribute").cloned()
}

/// Some programs write every number as a float, so `2.0` is 2.
fn natural(text: &str) -> Option<u32> {
    real(text).ok().filter(BigRational::is_integer)?.to_u32()
}
