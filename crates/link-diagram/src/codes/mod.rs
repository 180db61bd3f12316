//! The text of a code, in its usual spellings.

mod brackets;
mod letters;

use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::gauss::{from_flipped_dt, from_gauss, passes_of_dt};
use crate::{Error, Link};
use brackets::{Item, numbers};

/// A way to write a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Code {
    /// `PD[X[1,5,2,4],…]` or `[[1,5,2,4],…]`, as for [`Link::from_pd`]. `Xp` and `Xm` state a sign, and `Loop[7]` has no crossings.
    Pd,
    /// `BR[3,{1,-2,1,-2}]`, `{3,{1,-2,1,-2}}` or the word alone, as for [`Link::from_braid`].
    Braid,
    /// `GaussCode[1,-2,3,-1,2,-3]` with a list for each component, or with signs, as in `O1+U2+O3+U1+O2+U3+`.
    Gauss,
    /// Dowker and Thistlethwaite's `DT[4,6,2]`, with a list for each component, or in letters. SnapPy's flips may follow.
    Dt,
}

impl Code {
    /// The code that opens with this word, such as `PD`, in either case.
    fn of_word(word: &str) -> Option<Self> {
        Some(match &*word.to_ascii_lowercase() {
            "pd" | "pdcode" => Code::Pd,
            "br" | "braid" => Code::Braid,
            "gauss" | "gausscode" => Code::Gauss,
            "dt" | "dtcode" => Code::Dt,
            _ => return None,
        })
    }

    /// The code that the start of the text declares, as `PD[`, `X[` or `O1+` does.
    pub fn declared_by(text: &str) -> Option<Self> {
        let (word, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let opens = rest.trim_start_matches([' ', '_']).starts_with(['[', '(', '{']);
        match Code::of_word(word) {
            Some(code) if opens || rest.starts_with(':') => Some(code),
            _ if opens && (word == "Loop" || is_crossing_word(word)) => Some(Code::Pd),
            _ => letters::is_signed_gauss(text).then_some(Code::Gauss),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Code::Pd => "PD code",
            Code::Braid => "braid word",
            Code::Gauss => "Gauss code",
            Code::Dt => "DT code",
        }
    }
}

fn is_crossing_word(word: &str) -> bool {
    ["X", "Xp", "Xm"].contains(&word)
}

/// A link as it was read.
#[derive(Clone, Debug)]
pub struct Reading {
    link: Link,
    doubt: Option<String>,
}

impl Reading {
    /// What else the code could stand for. DT codes, and Gauss codes without signs, leave out the handedness.
    pub fn doubt(&self) -> Option<&str> {
        self.doubt.as_deref()
    }

    /// The diagram.
    pub fn into_link(self) -> Link {
        self.link
    }
}

impl From<Link> for Reading {
    fn from(link: Link) -> Self {
        Reading { link, doubt: None }
    }
}

/// Reads one code or a list of them, and gives at least one result. Each link succeeds or fails alone.
///
/// Numbers that do not declare their code are in `code`. Without that, their shape has to show it, and so a
/// braid word needs its number of strands.
pub fn read(text: &str, code: Option<Code>) -> Vec<Result<Reading>> {
    let text = text.trim().trim_matches(['"', '\'']);
    if letters::is_signed_gauss(text) {
        return vec![letters::signed_gauss(text).map(Reading::from)];
    }
    let word = ["DT:", "DT["].iter().find_map(|start| text.strip_prefix(start));
    let word = word.map(|rest| rest.trim_end_matches(']').trim());
    if let Some(word) = word.or((code == Some(Code::Dt)).then_some(text)) {
        let (letters, bits) =
            word.split_once('.').map_or((word, None), |(own, bits)| (own, Some(bits)));
        let flips =
            bits.map(|bits| bits.bytes().map(|bit| i64::from(bit) - i64::from(b'0')).collect_vec());
        match (letters::alphabetical_dt(letters), flips) {
            (Some(lists), Some(flips)) => {
                return vec![from_flipped_dt(&lists, &flips).map(Reading::from)];
            }
            (Some(lists), None) => return vec![without_signs(Code::Dt, &lists)],
            (None, _) => {}
        }
    }
    match brackets::parse(text) {
        Ok(items) if items.is_empty() => vec![Err(Error::new("there is no code"))],
        Ok(items) => {
            let mut all = Vec::new();
            gather(&items, code, &mut all);
            all
        }
        Err(error) => vec![Err(error)],
    }
}

impl FromStr for Link {
    type Err = Error;

    /// As [`read`], for one link.
    fn from_str(text: &str) -> Result<Self> {
        match read(text, None).into_iter().exactly_one() {
            Ok(only) => only.map(Reading::into_link),
            Err(all) => bail!("this is a list of {} links, and not one", all.count()),
        }
    }
}

/// Whether this is a link, rather than a crossing or a component of one.
fn is_whole(item: &Item) -> bool {
    matches!(item, Item::List(word, _) if Code::of_word(word).is_some() || word.is_empty() && item.flat().is_none())
}

fn gather(items: &[Item], code: Option<Code>, all: &mut Vec<Result<Reading>>) {
    match items {
        [Item::List(word, inner)] if let Some(own) = Code::of_word(word) => {
            all.push(decode(inner, Some(own)))
        }
        [Item::List("" | "Link" | "array", inner)] => gather(inner, code, all),
        _ if code == Some(Code::Dt) && flipped_dt(items).is_some() => all.push(decode(items, code)),
        [_, _, ..]
            if (code == Some(Code::Braid) || items.iter().any(is_whole))
                && items.iter().all(|item| item.number().is_none()) =>
        {
            items.chunks(1).for_each(|one| gather(one, code, all));
        }
        _ => all.push(decode(items, code)),
    }
}

/// The components and the flips of SnapPy's `[(4,6,2)], [1,1,0]`.
fn flipped_dt(items: &[Item]) -> Option<(Vec<Vec<i64>>, Vec<i64>)> {
    let [Item::List("", components), Item::List("", flips)] = items else { return None };
    let components = components.iter().map(|own| Some(own.flat()?.1)).collect::<Option<_>>()?;
    Some((
        components,
        numbers(flips).filter(|flips| flips.iter().all(|flip| (0..2).contains(flip)))?,
    ))
}

fn decode(items: &[Item], code: Option<Code>) -> Result<Reading> {
    let lists: Option<Vec<_>> = items.iter().map(Item::flat).collect();
    let (code, lists) = match (items, code) {
        ([Item::List("", inner)], _) => return decode(inner, code),
        (_, Some(Code::Dt)) if let Some((lists, flips)) = flipped_dt(items) => {
            return from_flipped_dt(&lists, &flips).map(Reading::from);
        }
        ([Item::Number(strands), word], None | Some(Code::Braid))
            if let Some(("", word)) = word.flat() =>
        {
            return Link::from_braid(usize::try_from(*strands).unwrap_or(0), &word)
                .map(Reading::from);
        }
        _ if let Some(lists) = lists => (code, lists),
        _ if let Some(list) = numbers(items) => (code, vec![("", list)]),
        _ => bail!(
            "this is no {}: it mixes numbers and lists",
            code.map_or("code of a link", Code::name)
        ),
    };
    let code = code.map_or_else(|| by_shape(&lists), Ok)?;
    if code == Code::Pd {
        return pd(&lists).map(Reading::from);
    }
    if let Some((word, _)) = lists.iter().find(|list| !list.0.is_empty()) {
        bail!("a {} has no `{word}`", code.name());
    }
    match (code, &lists.into_iter().map(|list| list.1).collect_vec()[..]) {
        (Code::Braid, [_, _, ..]) => {
            bail!("a braid word is one list, which may follow its number of strands")
        }
        (Code::Braid, lists) => {
            let word = lists.concat();
            let highest = word.iter().map(|letter| letter.unsigned_abs()).max().unwrap_or(0);
            Link::from_braid(usize::try_from(highest + 1).unwrap_or(usize::MAX), &word)
                .map(Reading::from)
        }
        (_, lists) => without_signs(code, lists),
    }
}

/// Any list of numbers is a braid word, so a slip in another code must not make it one.
fn by_shape(lists: &[(&str, Vec<i64>)]) -> Result<Code> {
    let all = || lists.iter().flat_map(|list| &list.1);
    let sizes = all().map(|number| number.unsigned_abs()).sorted_unstable().collect_vec();
    let has_fours = 2 * lists.iter().filter(|list| list.1.len() == 4).count() >= lists.len();
    Ok(match lists {
        _ if lists.iter().any(|list| !list.0.is_empty()) || lists.is_empty() => Code::Pd,
        _ if sizes.iter().copied().eq((2..).step_by(2).take(sizes.len())) => Code::Dt,
        _ if has_fours
            && all().all(|&number| number >= 0)
            && (lists.len() > 1
                || sizes[0] == sizes[1] && sizes[1] != sizes[2] && sizes[2] == sizes[3]) =>
        {
            Code::Pd
        }
        _ if all().all_unique()
            && sizes.chunks(2).zip(1..).all(|(pair, number)| pair == [number; 2]) =>
        {
            Code::Gauss
        }
        [_] => bail!(
            "these numbers are no DT or Gauss code; for a braid, write BR[strands,{{…}}] or give the format `braid`"
        ),
        _ => bail!(
            "these lists are no PD, DT or Gauss code; with the format `pd`, `dt` or `gauss`, the message names the fault"
        ),
    })
}

fn pd(lists: &[(&str, Vec<i64>)]) -> Result<Link> {
    let (mut crossings, mut signs, mut loops) = (Vec::new(), Vec::new(), Vec::new());
    for (word, labels) in lists {
        let number = crossings.len() + 1;
        signs.extend(
            ["Xm", "Xp"].iter().position(|own| own == word).map(|sign| (number - 1, sign == 1)),
        );
        match (*word, labels.as_chunks::<4>()) {
            ("Loop", ([], &[label])) => loops.push(label),
            ("", (all, [])) if lists.len() == 1 => crossings.extend(all),
            (word, (&[one], [])) if word.is_empty() || is_crossing_word(word) => {
                crossings.push(one)
            }
            (word, _) if word.is_empty() || is_crossing_word(word) => {
                bail!("crossing {number}: it has {} strands, and not four", labels.len())
            }
            _ => bail!(
                "crossing {number}: expected `X` with four strands or `Loop` with one, but found `{word}`"
            ),
        }
    }
    Link::from_marked_pd(&crossings, &signs, &loops, loops.len())
}

fn without_signs(code: Code, lists: &[Vec<i64>]) -> Result<Reading> {
    let (link, factors) =
        if code == Code::Dt { from_gauss(&passes_of_dt(lists)?) } else { from_gauss(lists) }?;
    let doubt = match factors {
        0 => None,
        1 => Some("does not tell a link from its mirror image"),
        _ => Some(
            "does not tell each summand of a composite link from its mirror image, so this may be another link than the one meant",
        ),
    };
    Ok(Reading { link, doubt: doubt.map(|doubt| format!("a {} {doubt}", code.name())) })
}
