//! Matrix Market: a square matrix, whose entry in row i and column j is an arc from i to j.

use super::builder::{Builder, WEIGHT, announced_arcs, count};
use super::{Graph, Scope};
use crate::error::{Result, bail, quoted};
use crate::fields::{is_number, plain_words};
use crate::text::{Line, Lines};

/// The banner looks like a comment. Some collections write it with one `%`.
pub(crate) fn is_matrix_market(line: &str) -> bool {
    let first = line
        .trim_start()
        .strip_prefix('%')
        .and_then(|rest| rest.trim_start_matches('%').split(|c: char| !c.is_alphanumeric()).next());
    first.is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

struct Banner {
    is_dense: bool,
    /// How many numbers make a value.
    width: usize,
    /// If half the matrix is stored, how far below the diagonal that starts.
    half: Option<usize>,
}

fn banner(text: &str) -> Result<Banner> {
    let text = text.to_ascii_lowercase();
    let [_, "matrix", layout, field, symmetry] = plain_words(&text)[..] else {
        bail!("expected a banner such as `%%MatrixMarket matrix coordinate real general`")
    };
    let is_dense = match layout {
        "coordinate" => false,
        "array" => true,
        _ => bail!("expected `coordinate` or `array`, found {}", quoted(layout)),
    };
    let width = match field {
        "pattern" if !is_dense => 0,
        "real" | "double" | "integer" | "unsigned-integer" => 1,
        "complex" => 2,
        _ => bail!("{} is not a kind of value for {}", quoted(field), quoted(layout)),
    };
    let half = match symmetry {
        "general" => None,
        "symmetric" | "hermitian" => Some(0),
        "skew-symmetric" => Some(1),
        _ => bail!("{} is not a kind of symmetry", quoted(symmetry)),
    };
    Ok(Banner { is_dense, width, half })
}

pub(crate) fn read_matrix_market(
    lines: &mut Lines,
    is_recognised: bool,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let mut line = Line::default();
    while !is_matrix_market(&line.text) {
        if !lines.read(&mut line)? || line.is_significant() {
            bail!("it does not start with a `%%MatrixMarket` line");
        }
    }
    let banner = banner(&line.text).map_err(|error| error.at_line(line.number))?;
    if !lines.read_significant(&mut line)? {
        bail!("the size of the matrix is missing");
    }
    let mut matrix =
        Matrix::sized(banner, &line.text).map_err(|error| error.at_line(line.number))?;
    while lines.read_significant(&mut line)? {
        matrix.add(&line.text).map_err(|error| error.at_line(line.number))?;
    }
    let Matrix { banner, builder, announced, listed, .. } = matrix;
    if listed < announced {
        bail!("the header announces {announced} entries, but the file lists {listed}");
    }
    let mut graph = builder.finish();
    graph.ignored.has_whole_edges = banner.half.is_some();
    graph.ignored.has_direction = banner.half.is_none();
    if is_recognised && graph.arcs().iter().any(|(u, v)| u == v) {
        let doubt = "entries on the diagonal are read as loops; --format mtx confirms this reading";
        warnings.push(doubt.into());
    }
    Ok(graph)
}

struct Matrix {
    banner: Banner,
    builder: Builder,
    announced: u64,
    listed: u64,
    /// The row and column of the next entry of a dense matrix, which goes down the columns.
    next: [usize; 2],
}

impl Matrix {
    fn sized(banner: Banner, text: &str) -> Result<Self> {
        let (rows, columns, entries) = match (&plain_words(text)[..], banner.is_dense) {
            ([rows, columns], true) => (count(rows)?, count(columns)?, None),
            ([rows, columns, entries], false) => {
                (count(rows)?, count(columns)?, Some(announced_arcs(entries)?))
            }
            (_, true) => bail!("expected `ROWS COLUMNS`, found {}", quoted(text)),
            (_, false) => bail!("expected `ROWS COLUMNS ENTRIES`, found {}", quoted(text)),
        };
        if rows != columns {
            bail!("the matrix is {rows} by {columns}, but that of a graph is square");
        }
        let builder = Builder::numbered(1, rows)?;
        let announced = entries.unwrap_or(match banner.half {
            None => rows * rows,
            Some(below) => rows * (rows + 1) / 2 - below as u64 * rows,
        });
        Ok(Matrix { next: [banner.half.unwrap_or(0), 0], banner, builder, announced, listed: 0 })
    }

    fn add(&mut self, text: &str) -> Result<()> {
        if self.listed == self.announced {
            bail!("there are more than the {} entries that the header announces", self.announced);
        }
        self.listed += 1;
        let (words, indices) = (plain_words(text), if self.banner.is_dense { 0 } else { 2 });
        let wanted = indices + self.banner.width;
        if words.len() != wanted || !words.iter().all(|word| is_number(word) || is_not_finite(word))
        {
            bail!("expected an entry of {wanted} numbers, found {}", quoted(text));
        }
        let value = &words[indices..];
        let [u, v] = if self.banner.is_dense {
            let place = self.advance();
            if value.iter().all(|part| is_zero(part)) {
                return Ok(());
            }
            place
        } else {
            [self.builder.node(words[0])?, self.builder.node(words[1])?]
        };
        let arc = self.builder.arc(u, v, None)?;
        let attributes = self.builder.attributes(Scope::Arc);
        match value {
            [] => Ok(()),
            [real] => attributes.set(arc, WEIGHT, real),
            _ => attributes.set(arc, WEIGHT, &format!("({})", value.join(", "))),
        }
    }

    fn advance(&mut self) -> [usize; 2] {
        let [row, column] = self.next;
        self.next = if row + 1 < self.builder.so_far().node_count() {
            [row + 1, column]
        } else {
            [self.banner.half.map_or(0, |below| column + 1 + below), column + 1]
        };
        [row, column]
    }
}

/// `inf` and `nan`, which matter only to a formula that names the weights.
fn is_not_finite(word: &str) -> bool {
    word.parse::<f64>().is_ok_and(|value| !value.is_finite())
}

/// By the digits, since a small enough number would round to zero.
fn is_zero(number: &str) -> bool {
    is_number(number)
        && !number
            .bytes()
            .take_while(|byte| !b"eE".contains(byte))
            .any(|byte| matches!(byte, b'1'..=b'9'))
}
