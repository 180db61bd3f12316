//! The weights of a file.

use mso::Problem;

use super::line::{Line, Weight};
use super::read;
use crate::{Formula, Result};

/// The weights in a file, for one formula and any input.
///
/// A line is `VARIABLE ELEMENT WEIGHT` for a free set or element, `c=2 ELEMENT WEIGHT` for a label
/// of a free labelling, `TABLE 0,1 WEIGHT` for a weighed table, or `q * WEIGHT` for what a `weigh` item counts.
/// `*` in the middle sets a default. A weight is an expression in numbers, an element's attributes such as `[p]`,
/// and [variables](crate::Variables).
/// Each question takes a solver for the same formula on the same subject.
#[derive(Clone, Debug)]
pub struct Weights {
    pub(super) problem: Problem,
    pub(super) lines: Vec<Line>,
}

impl Weights {
    /// Reads the text of a file called `file`, in linear time.
    ///
    /// # Errors
    /// Names the first line that is malformed, or that speaks of something the formula lacks.
    /// Elements are checked by each question.
    pub fn parse(text: &str, file: &str, formula: &Formula) -> Result<Self> {
        let problem = formula.problem().clone();
        Ok(Weights { lines: read::lines(text, file, &problem)?, problem })
    }

    /// Takes the fields of each line as they are, with `None` in place of `*`.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn from_fields<'a>(
        lines: impl IntoIterator<Item = (&'a str, Option<&'a str>, &'a str)>,
        formula: &Formula,
    ) -> Result<Self> {
        let problem = formula.problem().clone();
        let line = |(fields, number)| read::from_fields((None, number), fields, &problem);
        let lines = lines.into_iter().zip(1..).map(line).collect::<Result<_>>()?;
        Ok(Weights { lines, problem })
    }

    /// Adds the lines of `other`, which is for the same formula.
    #[must_use]
    pub fn and(mut self, other: Weights) -> Self {
        self.lines.extend(other.lines);
        self
    }

    /// The attributes that weights may be taken from. Their variables are among these.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().flat_map(|line| line.weight.names())
    }

    /// The same for one weight as it is written. There are none if it is malformed.
    #[doc(hidden)]
    pub fn attributes_in(weight: &str) -> Vec<String> {
        Weight::parse(weight).iter().flat_map(Weight::names).map(Into::into).collect()
    }

    /// Whether the file gives no weight at all, which may be a mistake.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }
}
