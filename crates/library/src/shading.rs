//! Which marginals a drawing shows.

use itertools::Itertools;
use mso::{Binder, Kind};
use mso_engine::{Probabilities, Site};
use rustc_hash::FxHashMap;

use crate::error::quoted;
use crate::{Element, Error, Result};

/// A probability for some elements, and what they are the probabilities of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shading {
    pub(crate) shades: FxHashMap<Element, f64>,
    pub(crate) subject: String,
}

impl Shading {
    pub(crate) fn new(probabilities: &Probabilities<Element>, only: Option<&str>) -> Result<Self> {
        let variables = probabilities.variables();
        if variables.is_empty() {
            return Err(Error::input(
                "the formula has no free variable, so there is nothing to shade",
            ));
        }
        let only = only.map(|text| chosen(variables, text)).transpose()?;
        let (mut shades, mut shown) = (FxHashMap::default(), Vec::new());
        for (site, &probability) in probabilities.iter() {
            let (name, &element, label) = match site {
                Site::Member(name, element) => (name, element, None),
                Site::Label(name, element, label) => (name, element, Some(label)),
                _ => continue,
            };
            let is_wanted =
                only.map_or(label.is_none_or(|label| label == 1), |only| only == (name, label));
            if is_wanted && !shades.contains_key(&element) {
                shades.insert(element, probability);
                shown.push((name, label));
            }
        }
        let written = |(name, label): (&str, Option<u32>)| {
            label.map_or_else(|| name.into(), |label| format!("{name} = {label}"))
        };
        Ok(Shading { shades, subject: shown.into_iter().dedup().map(written).join(", ") })
    }
}

/// The variable and the label that `D` or `c=2` names.
fn chosen<'a>(variables: &[Binder], text: &'a str) -> Result<(&'a str, Option<u32>)> {
    let (name, label) =
        text.split_once('=').map_or((text, None), |(name, label)| (name, Some(label)));
    let binder = variables.iter().find(|binder| **binder.name() == *name).ok_or_else(|| {
        let names = variables.iter().map(Binder::name).join(", ");
        Error::input(format!(
            "{} is not a free variable of the formula, which has {names}",
            quoted(name)
        ))
    })?;
    match (binder.kind(), label.map(str::parse)) {
        (Kind::Labelling(labels), Some(Ok(label))) if label < labels => Ok((name, Some(label))),
        (Kind::Labelling(labels), _) => Err(Error::input(format!(
            "shading needs one label of `{name}`, from {name}=0 to {name}={}",
            labels - 1
        ))),
        (_, None) => Ok((name, None)),
        _ => Err(Error::input(format!("`{name}` is not a labelling, so it takes no label"))),
    }
}
