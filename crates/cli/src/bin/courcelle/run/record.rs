//! One answer, and how it looks in plain text, JSON and CSV.

use std::borrow::Cow;
use std::fmt::Display;

use itertools::Itertools;
use serde::ser::{Error, Serialize, Serializer};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::args::Output;

/// Which input an answer is for.
#[derive(Clone, Default)]
pub(crate) struct Label {
    pub(crate) input: String,
    pub(crate) name: Option<String>,
    /// The other cells of its row, with their headings, if they are to be kept.
    pub(crate) columns: Vec<(String, String)>,
}

impl Label {
    /// The name, or else the input, cut to fit in a message or a heading.
    pub(crate) fn brief(&self) -> String {
        const MAX_CHARS: usize = 120;
        let text = printable(self.name.as_deref().unwrap_or(&self.input));
        match text.char_indices().nth(MAX_CHARS) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text.into(),
        }
    }
}

enum Field {
    Value(Value),
    /// An exact number, which JSON gives as a string.
    Exact(String),
    /// The text of a JSON number, which may be past the range of floats.
    Float(String),
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Field::Value(value) => value.serialize(serializer),
            Field::Exact(number) => number.serialize(serializer),
            Field::Float(number) => serde_json::from_str::<&RawValue>(number)
                .map_err(S::Error::custom)?
                .serialize(serializer),
        }
    }
}

/// An answer: lines for people, and fields for programs.
#[derive(Default)]
pub(crate) struct Record {
    lines: Vec<Vec<String>>,
    document: Option<String>,
    fields: Vec<(&'static str, Field)>,
}

impl Record {
    /// An exact number, and nothing else so far.
    pub(crate) fn number(number: impl Display) -> Self {
        let text = number.to_string();
        Record::default().line(&text).exact("result", text)
    }

    /// Text that plain output gives as it is, with no label.
    pub(crate) fn document(text: String) -> Self {
        Record { document: Some(text), ..Record::default() }
    }

    pub(crate) fn line(self, text: impl Display) -> Self {
        self.cells(vec![text.to_string()])
    }

    pub(crate) fn cells(mut self, cells: Vec<String>) -> Self {
        self.lines.push(cells);
        self
    }

    pub(crate) fn field(self, key: &'static str, value: impl Into<Value>) -> Self {
        self.with(key, Field::Value(value.into()))
    }

    pub(crate) fn exact(self, key: &'static str, number: impl Display) -> Self {
        self.with(key, Field::Exact(number.to_string()))
    }

    pub(crate) fn float(self, key: &'static str, json: String) -> Self {
        self.with(key, Field::Float(json))
    }

    /// Adds those of these keys that it lacks, as null.
    pub(super) fn or_null(self, keys: &[&'static str]) -> Self {
        keys.iter().fold(self, |record, &key| {
            match record.fields.iter().any(|field| field.0 == key) {
                true => record,
                false => record.field(key, Value::Null),
            }
        })
    }

    fn with(mut self, key: &'static str, field: Field) -> Self {
        self.fields.push((key, field));
        self
    }
}

/// How the records of a run are written.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) output: Output,
    /// The fields that CSV gives, between `name` and `error`.
    pub(crate) columns: Vec<&'static str>,
    /// The headings of the input's columns that CSV gives after those.
    pub(crate) kept: Vec<String>,
    /// Whether there is just one input, which plain output then need not name.
    pub(crate) is_lone: bool,
}

impl Layout {
    pub(crate) fn is_plain(&self) -> bool {
        !self.output.json && !self.output.csv
    }

    pub(crate) fn heading(&self) -> Option<String> {
        let own = [&["input", "name"], &self.columns[..], &["error"]].concat();
        let kept = self.kept.iter().map(|heading| match own.contains(&&**heading) {
            true => format!("input_{heading}"),
            false => text_cell(heading),
        });
        self.output.csv.then(|| own.iter().map(ToString::to_string).chain(kept).join(",") + "\n")
    }

    pub(crate) fn render(&self, label: &Label, record: Record) -> String {
        if self.output.json {
            json(label, &record)
        } else if self.output.csv {
            self.csv(label, &record)
        } else {
            self.plain(label, record)
        }
    }

    fn plain(&self, label: &Label, record: Record) -> String {
        if record.lines.is_empty() {
            return record.document.unwrap_or_default();
        }
        let row = |cells: &Vec<String>| cells.iter().map(|cell| printable(cell)).join("\t");
        let mut rows = record.lines.iter().map(row);
        if self.is_lone {
            return rows.join("\n") + "\n";
        }
        let kept = label.columns.iter().map(|own| printable(&own.1).into());
        let label =
            [&label.input].into_iter().chain(&label.name).map(|text| printable(text).into());
        label.chain(rows).chain(kept).join("\t") + "\n"
    }

    fn csv(&self, label: &Label, record: &Record) -> String {
        let cell = |column: &&str| match record.fields.iter().find(|field| field.0 == *column) {
            None | Some((_, Field::Value(Value::Null))) => String::new(),
            Some((_, Field::Exact(number) | Field::Float(number))) => number.clone(),
            Some((_, Field::Value(Value::String(text)))) => text_cell(text),
            Some((_, Field::Value(value))) => quoted_cell(value.to_string()),
        };
        let kept = self.kept.iter().map(|heading| {
            match label.columns.iter().find(|own| own.0 == *heading) {
                Some((_, text)) if text.parse::<f64>().is_ok() => text.clone(),
                own => own.map(|own| text_cell(&own.1)).unwrap_or_default(),
            }
        });
        let label = [&label.input, label.name.as_deref().unwrap_or("")].map(text_cell);
        label
            .into_iter()
            .chain(self.columns.iter().chain(&["error"]).map(cell))
            .chain(kept)
            .join(",")
            + "\n"
    }
}

fn json(label: &Label, record: &Record) -> String {
    let kept = (!label.columns.is_empty())
        .then(|| ("columns", Field::Value(label.columns.iter().cloned().collect())));
    let label = [("input", Some(&label.input)), ("name", label.name.as_ref())];
    let label = label.map(|(key, text)| Some((key, Field::Value(text?.as_str().into()))));
    let fields =
        label.iter().flatten().chain(&record.fields).chain(&kept).map(|(key, field)| (key, field));
    let mut line = Vec::new();
    serde_json::Serializer::new(&mut line).collect_map(fields).expect("floats are JSON numbers");
    String::from_utf8(line).expect("JSON is UTF-8") + "\n"
}

/// An apostrophe keeps a spreadsheet from running text as a formula.
fn text_cell(text: &str) -> String {
    let is_live = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    quoted_cell([if is_live { "'" } else { "" }, text].concat())
}

fn quoted_cell(text: String) -> String {
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// Spells out control characters, which would break a row or drive the terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spelt = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(spelt).collect::<String>().into()
}
