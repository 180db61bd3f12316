//! Labels for millions of nodes, without an allocation each.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Distinct strings, numbered in order of arrival.
#[derive(Clone, Debug, Default)]
pub(super) struct Interner {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
    /// Whether `é` is the same as `e` with a combining accent. The first spelling is kept.
    composes: bool,
}

/// What is compared and hashed.
fn key(name: &str, composes: bool) -> Cow<'_, str> {
    if !composes || name.is_ascii() || is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}

fn slice<'a>(text: &'a str, ends: &[usize], index: usize) -> &'a str {
    &text[index.checked_sub(1).map_or(0, |previous| ends[previous])..ends[index]]
}

impl Interner {
    /// For names that people type, which are the same if Unicode holds them equivalent.
    pub(super) fn composing() -> Self {
        Interner { composes: true, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, index: usize) -> &str {
        slice(&self.text, &self.ends, index)
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let wanted = key(name, self.composes);
        let is_wanted = |&index: &u32| key(self.get(index as usize), self.composes) == wanted;
        self.table.find(FxBuildHasher.hash_one(&wanted), is_wanted).map(|&index| index as usize)
    }

    pub(super) fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            let Interner { text, ends, table, composes } = self;
            let index = ends.len();
            text.push_str(name);
            ends.push(text.len());
            let hash = |&index: &u32| {
                FxBuildHasher.hash_one(key(slice(text, ends, index as usize), *composes))
            };
            table.insert_unique(hash(&(index as u32)), index as u32, hash);
            index
        })
    }
}

#[derive(Clone, Debug)]
pub(super) enum Labels {
    /// Consecutive numbers.
    Numbered {
        first: usize,
        count: usize,
    },
    Named(Box<Interner>),
}

impl Labels {
    pub(super) fn len(&self) -> usize {
        match self {
            Labels::Numbered { count, .. } => *count,
            Labels::Named(names) => names.len(),
        }
    }

    pub(super) fn get(&self, node: usize) -> Cow<'_, str> {
        assert!(node < self.len(), "the node is out of range");
        match self {
            Labels::Numbered { first, .. } => (first + node).to_string().into(),
            Labels::Named(names) => names.get(node).into(),
        }
    }

    pub(super) fn find(&self, label: &str) -> Option<usize> {
        match self {
            Labels::Numbered { first, count } => {
                label.parse::<usize>().ok()?.checked_sub(*first).filter(|node| node < count)
            }
            Labels::Named(names) => names.find(label),
        }
    }
}
