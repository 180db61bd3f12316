//! The file of `--resume`, which a run adds to and a later run takes up.
//!
//! The file is all that is kept. A row is known by its input, its name and the columns that say what
//! was asked. So a row that is deleted is computed again, and one that a kill cut short is too.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde_json::value::RawValue;

/// What an earlier run wrote for a question.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Row {
    Answer,
    Error,
}

/// The cause of an error that says nothing of its input.
pub(super) const INTERRUPTED: &str = "interrupted";

pub(super) struct ResultsFile {
    pub(super) name: String,
    file: File,
    is_json: bool,
    /// All the columns that this run gives, of which the first `key_length` identify a row.
    columns: Vec<&'static str>,
    key_length: usize,
    /// The rows of earlier runs that this one has not met yet.
    earlier: HashMap<Vec<String>, Vec<Row>>,
}

type Cells = HashMap<String, String>;

impl ResultsFile {
    /// It holds a lock on the file until the process ends.
    pub(super) fn open(
        path: &Path,
        is_json: bool,
        (columns, asking): (&[&'static str], usize),
    ) -> io::Result<Self> {
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let file = File::options().read(true).append(true).create(true).open(path)?;
        if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another run is writing to it"));
        }
        let (columns, key_length) =
            ([&["input", "name"], columns, &["error"]].concat(), 2 + asking);
        let name = path.display().to_string();
        Ok(ResultsFile { name, file, is_json, columns, key_length, earlier: HashMap::new() })
    }

    /// Reads the rows, drops one that is cut short, and says how many are answers and how many errors.
    /// A CSV file has this run's `heading`, or gets it.
    pub(super) fn take_up(&mut self, heading: Option<&str>) -> io::Result<[usize; 2]> {
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes)?;
        let (mut is_quoted, is_csv) = (false, !self.is_json);
        let ends_row = |&byte: &u8| {
            is_quoted ^= is_csv && byte == b'"';
            byte == b'\n' && !is_quoted
        };
        let rows: Vec<&[u8]> = bytes.split_inclusive(ends_row).collect();
        let cut = rows
            .last()
            .filter(|last| is_quoted || !last.ends_with(b"\n"))
            .map_or(&[][..], |last| last);
        let whole = &rows[..rows.len() - usize::from(!cut.is_empty())];
        let foreign = |line: usize| {
            io::Error::other(format!(
                "its row {line} is not one that this command writes with these options"
            ))
        };
        let text =
            |row: &[u8]| String::from_utf8_lossy(row).trim_start_matches('\u{feff}').to_owned();
        let is_own = match (heading, whole.first()) {
            (Some(heading), Some(first)) => csv_cells(&text(first)) == csv_cells(heading),
            (Some(heading), None) => heading.as_bytes().starts_with(cut),
            (None, _) => cut.iter().zip(b"{\"input\"").all(|(own, wanted)| own == wanted),
        };
        if !is_own || is_quoted && cut.len() > 1 << 16 {
            return Err(foreign(if is_own || self.is_json { rows.len() } else { 1 }));
        }
        let mut counts = [0; 2];
        for (at, row) in whole
            .iter()
            .enumerate()
            .skip(is_csv.into())
            .filter(|row| !row.1.trim_ascii().is_empty())
        {
            let cells = self
                .cells(&text(row))
                .filter(|cells| cells.contains_key("input"))
                .ok_or_else(|| foreign(at + 1))?;
            let is_error = cells.get("error").is_some_and(|own| !own.is_empty());
            let results = &self.columns[2..self.columns.len() - 1];
            if !is_error && !results.iter().all(|column| cells.contains_key(*column)) {
                return Err(foreign(at + 1));
            }
            counts[usize::from(is_error)] += 1;
            self.earlier.entry(self.key(&cells)).or_default().push(if is_error {
                Row::Error
            } else {
                Row::Answer
            });
        }
        self.file.set_len((bytes.len() - cut.len()) as u64)?;
        heading
            .filter(|_| whole.is_empty())
            .map_or(Ok(()), |own| self.file.write_all(own.as_bytes()))?;
        Ok(counts)
    }

    /// The earlier row for the question of this one, which then counts as met. An error that names
    /// no question stands for all questions about its input.
    pub(super) fn earlier_row(&mut self, row: &str) -> Option<Row> {
        if self.earlier.is_empty() {
            return None;
        }
        let mut key = self.key(&self.cells(row)?);
        self.earlier.get_mut(&key).and_then(Vec::pop).or_else(|| {
            key[2..].fill(String::new());
            self.earlier.get(&key)?.last().copied()
        })
    }

    /// Adds a row in one write, unless it is an error that is there already or that a later run should not see.
    pub(super) fn add(&mut self, row: &str) -> io::Result<()> {
        let error = self
            .cells(row)
            .and_then(|mut cells| cells.remove("error"))
            .filter(|own| !own.is_empty());
        match error {
            Some(cause)
                if cause.trim_matches('"') == INTERRUPTED || self.earlier_row(row).is_some() =>
            {
                Ok(())
            }
            _ => self.file.write_all(row.as_bytes()),
        }
    }

    fn cells(&self, row: &str) -> Option<Cells> {
        if self.is_json {
            let fields: HashMap<String, &RawValue> = serde_json::from_str(row).ok()?;
            return Some(
                fields.into_iter().map(|(key, value)| (key, value.get().into())).collect(),
            );
        }
        let cells = csv_cells(row);
        (cells.len() >= self.columns.len())
            .then(|| self.columns.iter().map(ToString::to_string).zip(cells).collect())
    }

    fn key(&self, cells: &Cells) -> Vec<String> {
        // A spreadsheet saves `false` as `FALSE`.
        let cell = |column: &&str| match cells.get(*column).map_or("", |own| own) {
            own @ ("TRUE" | "FALSE" | "True" | "False") => own.to_lowercase(),
            own => own.into(),
        };
        self.columns[..self.key_length].iter().map(cell).collect()
    }
}

fn csv_cells(row: &str) -> Vec<String> {
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    let unquoted = |cell: &str| match cell.strip_prefix('"').and_then(|own| own.strip_suffix('"')) {
        Some(inside) => inside.replace("\"\"", "\""),
        None => cell.into(),
    };
    row.trim_end_matches(['\r', '\n']).split(ends_cell).map(unquoted).collect()
}
