//! Which columns of a table are the ends of the arcs, and what the others are.

use rustc_hash::FxHashSet;

use crate::error::{Result, bail, quoted};
use crate::fields::{is_natural, mentions, plain_heading};
use crate::table::{Row, Standing, Table};

/// What tells the first end from the second in their headings. Earlier pairs are preferred.
const SIDES: [[&str; 2]; 14] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "sink"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["tail", "head"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["parent", "child"],
    ["subject", "object"],
];

/// These also name times, coordinates or nodes, so they need one of the [`NOUNS`].
const WEAK_SIDES: [[&str; 2]; 6] =
    [["start", "end"], ["1", "2"], ["a", "b"], ["u", "v"], ["f", "t"], ["i", "j"]];

/// These name the ends in a row that is known to be the header, and elsewhere may be nodes.
const LETTERS: [[&str; 2]; 2] = [["u", "v"], ["i", "j"]];

const NOUNS: [&str; 7] = ["node", "id", "nodeid", "vertex", "vertexid", "bus", "name"];

/// Headings of columns that are surely no ends.
const VALUES: [&str; 9] =
    ["weight", "cost", "length", "distance", "capacity", "colour", "color", "value", "count"];

/// The ends that the user has named, each by its heading or its number from 1.
pub(crate) type Chosen<'a> = Option<&'a [String; 2]>;

/// The columns whose headings, without any other sign, are those of the two ends.
pub fn named_ends<'a>(headings: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let plain: Vec<String> = headings.map(plain_heading).collect();
    let column = |side: &str, noun: &str| {
        plain.iter().position(|heading| {
            heading.strip_prefix(side) == Some(noun) || heading.strip_suffix(side) == Some(noun)
        })
    };
    let bare = SIDES.iter().map(|sides| (sides, ""));
    let with_noun =
        NOUNS.iter().flat_map(|&noun| SIDES.iter().chain(&WEAK_SIDES).map(move |x| (x, noun)));
    bare.chain(with_noun).find_map(|([u, v], noun)| Some([column(u, noun)?, column(v, noun)?]))
}

pub(super) fn is_header(row: &Row, standing: Standing, chosen: Chosen) -> bool {
    let has = |name: &String| row.cells().any(|cell| cell.to_lowercase() == name.to_lowercase());
    if let Some(names) = chosen.filter(|names| !names.iter().all(|name| is_natural(name))) {
        return names.iter().all(|name| is_natural(name) || has(name));
    }
    match standing {
        Standing::Distinct => true,
        // Three columns with the ends first are read well enough without their comment.
        Standing::Comment => {
            named_ends(row.cells()).is_some_and(|[u, v]| row.len() > 3 || u + v > 1)
        }
        _ => named_ends(row.cells()).is_some(),
    }
}

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    /// Whether the user or the headings say so, rather than their places.
    pub(super) are_ends_named: bool,
    pub(super) colour: Option<usize>,
    /// Whether a heading says `colour`, rather than the third column being taken for it.
    pub(super) names_colour: bool,
}

impl Columns {
    pub(super) fn of(table: &Table, chosen: Chosen) -> Result<Self> {
        let headings = table.headings().unwrap_or_default();
        let named = match chosen {
            Some([u, v]) => Some([chosen_column(table, u)?, chosen_column(table, v)?]),
            None => named_ends(headings.iter().map(String::as_str)).or_else(|| {
                LETTERS.iter().find_map(|[u, v]| Some([table.column(u)?, table.column(v)?]))
            }),
        };
        let ends = named.map_or_else(|| first_columns(table), Ok)?;
        if ends[0] == ends[1] {
            bail!("the two ends are both column {}", ends[0] + 1);
        }
        let is_colour = |&column: &usize| {
            !ends.contains(&column) && mentions(&headings[column], &["colour", "color"])
        };
        let named_colour = (0..headings.len()).find(is_colour);
        let has_third = ends == [0, 1]
            && headings.len() <= 3
            && !headings.get(2).is_some_and(|third| mentions(third, &["weight"]));
        Ok(Columns {
            ends,
            are_ends_named: named.is_some(),
            colour: named_colour.or(has_third.then_some(2)),
            names_colour: named_colour.is_some(),
        })
    }
}

fn chosen_column(table: &Table, name: &str) -> Result<usize> {
    match (table.column(name), name.parse::<usize>()) {
        (Some(column), _) => Ok(column),
        (None, Ok(number @ 1..)) if table.rows().any(|row| row.len() >= number) => Ok(number - 1),
        _ => {
            let first =
                table.rows().next().map(|row| format!("; the first row is {}", row.place()));
            let known = table.headings().map(|all| format!("; the headings are {}", listed(all)));
            bail!(
                "no column has the heading or the number {}{}",
                quoted(name),
                known.or(first).unwrap_or_default()
            )
        }
    }
}

fn listed(headings: &[String]) -> String {
    headings.iter().take(20).map(|heading| quoted(heading)).collect::<Vec<_>>().join(", ")
}

/// The first two after any index, unless the table gives reason to doubt them.
fn first_columns(table: &Table) -> Result<[usize; 2]> {
    let Some(headings) = table.headings() else { return Ok([0, 1]) };
    let is_index = |heading: &&String| heading.is_empty() || heading.starts_with("Unnamed: ");
    let first = headings.iter().take_while(is_index).count().min(headings.len().saturating_sub(2));
    let others = headings.get(first + 2..).unwrap_or_default();
    let counts_rows = || {
        let mut numbers = table.rows().map(|row| row.cell(first).parse::<u64>().ok());
        let start = numbers.next().flatten().filter(|&start| start <= 1);
        start.is_some_and(|start| numbers.zip(start + 1..).all(|(x, next)| x == Some(next)))
    };
    // Were the first column an index, the next two would be alike.
    let may_be_index = || {
        let are_alike =
            |row: Row| is_natural(row.cell(first + 1)) == is_natural(row.cell(first + 2));
        (counts_rows()
            || ["id", "index", "edge", "edgeid"].contains(&&*plain_heading(&headings[first])))
            && (others.len() > 1 || table.rows().all(are_alike))
    };
    let share_nodes = || {
        let firsts: FxHashSet<_> = table.rows().map(|row| row.cell(first).to_owned()).collect();
        table.rows().any(|row| firsts.contains(row.cell(first + 1)))
    };
    if !others.iter().all(|heading| mentions(heading, &VALUES))
        && (may_be_index() || others.len() > 1 && !share_nodes())
    {
        bail!(
            "line {}: the headings {} do not say which columns are the ends of the arcs; name \
             them with --ends",
            table.header_line(),
            listed(headings)
        );
    }
    Ok([first, first + 1])
}
