//! Named values of a graph, its nodes and its arcs.

use super::labels::Interner;
use crate::error::{Error, Result};
use crate::fields::position_of;
use crate::limits::{MAX_ATTRIBUTE_VALUES, MAX_ATTRIBUTES};

/// What an [`Attribute`] describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// The graph as a whole, which has index 0.
    Graph,
    /// The nodes.
    Node,
    /// The arcs.
    Arc,
}

/// The values under one name, as the input wrote them.
#[derive(Clone, Debug, Default)]
pub struct Attribute {
    texts: Interner,
    /// Elements with their places in `texts`. Ascending once the graph is built.
    entries: Vec<(u32, u32)>,
    default: Option<u32>,
    /// An element that was given two values.
    conflict: Option<(u32, [Option<u32>; 2])>,
    /// Whether opposite arcs that are one had values that differ by rounding.
    pub(super) is_rounded: bool,
}

impl Attribute {
    /// The value for a node or an arc, or the default if the input has one. An empty value is
    /// none. Time is constant if every element has a value, and otherwise logarithmic.
    pub fn get(&self, index: usize) -> Option<&str> {
        self.text(self.place(u32::try_from(index).ok()?))
    }

    fn text(&self, place: Option<u32>) -> Option<&str> {
        place.map(|place| self.texts.get(place as usize)).filter(|text| !text.is_empty())
    }

    fn place(&self, element: u32) -> Option<u32> {
        let entry = match self.entries.get(element as usize) {
            Some(entry) if entry.0 == element => Ok(element as usize),
            _ => self.entries.binary_search_by_key(&element, |entry| entry.0),
        };
        entry.map_or(self.default, |entry| Some(self.entries[entry].1))
    }

    /// Each value that occurs, once.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.texts.len()).map(|place| self.texts.get(place)).filter(|text| !text.is_empty())
    }

    /// The `number` of each element's value, or `none`. It is asked once for each distinct value.
    pub(super) fn numbered(
        &self,
        count: usize,
        none: u32,
        mut number: impl FnMut(&str) -> Result<u32>,
    ) -> Result<Vec<u32>> {
        let mut known = vec![None; self.texts.len()];
        let numbers = (0..count as u32).map(|element| {
            let place = self.place(element);
            let (Some(place), Some(text)) = (place, self.text(place)) else { return Ok(none) };
            let known = &mut known[place as usize];
            Ok(*known.insert(known.map_or_else(|| number(text), Ok)?))
        });
        numbers.collect()
    }

    pub(super) fn conflict(&self) -> Option<(usize, [Option<&str>; 2])> {
        let (element, places) = self.conflict?;
        Some((element as usize, places.map(|place| self.text(place))))
    }

    fn settle(&mut self, last_wins: bool) {
        self.entries.sort_by_key(|entry| entry.0);
        self.entries.dedup_by(|later, earlier| {
            let is_repeat = later.0 == earlier.0;
            if is_repeat && later.1 != earlier.1 {
                if !last_wins {
                    self.conflict.get_or_insert((later.0, [Some(earlier.1), Some(later.1)]));
                }
                earlier.1 = later.1;
            }
            is_repeat
        });
    }

    fn merge(&mut self, partners: &[u32], places: &[u32]) {
        let mut disagreement = None;
        for entry in 0..self.entries.len() {
            let (arc, place) = self.entries[entry];
            let values = [Some(place), self.place(partners[arc as usize])];
            match values.map(|value| self.text(value)) {
                [one, other] if one == other => {}
                [Some(one), Some(other)] if let Some(is_exact) = same_number(one, other) => {
                    // The shorter is what was rounded to, whichever is listed first.
                    let is_other = (other.len(), other) < (one.len(), one);
                    self.entries[entry].1 = values[usize::from(is_other)].unwrap_or(place);
                    self.is_rounded |= !is_exact;
                }
                _ => disagreement = disagreement.or(Some((arc, values))),
            }
        }
        self.conflict =
            self.conflict.or(disagreement).map(|(arc, values)| (places[arc as usize], values));
        self.entries.retain(|&(arc, _)| arc <= partners[arc as usize]);
        self.entries.iter_mut().for_each(|(arc, _)| *arc = places[*arc as usize]);
    }
}

/// Whether two texts are exactly one number, as `2` and `2.0` are, or `None` unless they are at
/// least within the rounding of floats, as a street's length may be when summed from either end.
fn same_number(one: &str, other: &str) -> Option<bool> {
    const TOLERANCE: f64 = 1e-14;
    let digits = |text| match text {
        text if str::contains(text, '.') && !text.contains(['e', 'E']) => {
            text.trim_end_matches('0').trim_end_matches('.')
        }
        text => text,
    };
    let (x, y) = (one.parse::<f64>().ok()?, other.parse::<f64>().ok()?);
    if digits(one) == digits(other) {
        return Some(true);
    }
    let has_fraction = digits(one).contains('.') || digits(other).contains('.');
    (has_fraction && x.is_normal() && (x - y).abs() <= TOLERANCE * x.abs()).then_some(false)
}

/// An attribute with a value, which any number of elements can be given in constant time each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub(super) attribute: u32,
    place: u32,
}

/// The attributes of one [`Scope`]. Memory follows the number of values given.
#[derive(Clone, Debug)]
pub(super) struct Attributes {
    names: Interner,
    attributes: Vec<Attribute>,
    value_count: usize,
}

impl Default for Attributes {
    fn default() -> Self {
        Attributes { names: Interner::composing(), attributes: Vec::new(), value_count: 0 }
    }
}

impl Attributes {
    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Attribute)> {
        self.attributes.iter().enumerate().map(|(index, each)| (self.names.get(index), each))
    }

    pub(super) fn find(&self, name: &str) -> Option<&Attribute> {
        let names = (0..self.names.len()).map(|index| self.names.get(index));
        let index = self.names.find(name).or_else(|| position_of(name, names))?;
        Some(&self.attributes[index])
    }

    pub(super) fn setting(&mut self, name: &str, value: &str) -> Result<Setting> {
        let index = self.names.intern(name);
        if index >= MAX_ATTRIBUTES {
            return Err(Error::limit("the graph", MAX_ATTRIBUTES, "attributes"));
        }
        if index == self.attributes.len() {
            self.attributes.push(Attribute::default());
        }
        let place = self.attributes[index].texts.intern(value) as u32;
        Ok(Setting { attribute: index as u32, place })
    }

    pub(super) fn assign(&mut self, element: usize, setting: Setting) -> Result<()> {
        if self.value_count == MAX_ATTRIBUTE_VALUES {
            return Err(Error::limit("the graph", MAX_ATTRIBUTE_VALUES, "values of attributes"));
        }
        self.value_count += 1;
        self.attributes[setting.attribute as usize].entries.push((element as u32, setting.place));
        Ok(())
    }

    pub(super) fn set(&mut self, element: usize, name: &str, value: &str) -> Result<()> {
        let setting = self.setting(name, value)?;
        self.assign(element, setting)
    }

    /// The first default stands.
    pub(super) fn set_default(&mut self, name: &str, value: &str) -> Result<()> {
        let Setting { attribute, place } = self.setting(name, value)?;
        self.attributes[attribute as usize].default.get_or_insert(place);
        Ok(())
    }

    /// Moves each element's values to its entry in `places`.
    pub(super) fn renumber(&mut self, places: &[usize]) {
        let entries = self.attributes.iter_mut().flat_map(|attribute| &mut attribute.entries);
        entries.for_each(|(element, _)| *element = places[*element as usize] as u32);
    }

    /// Leaves each element one value. Two that differ are a conflict, unless the last wins.
    pub(super) fn settle(&mut self, last_wins: bool) {
        self.attributes.iter_mut().for_each(|attribute| attribute.settle(last_wins));
    }

    /// Makes each arc one with its partner, at its entry in `places`.
    pub(super) fn merge(&mut self, partners: &[u32], places: &[u32]) {
        self.attributes.iter_mut().for_each(|attribute| attribute.merge(partners, places));
    }
}
