//! JSON objects that hold links: records with a field for the code, or codes by their names.

use link_diagram::Code;
use serde_json::Value;

use super::columns::{code_under, name_among};
use super::parts;
use crate::Error;
use crate::document::Part;

pub(super) fn opens_object(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    rest.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

pub(super) fn read(text: &str, code: Option<Code>) -> Vec<(Part, Option<String>)> {
    let mut all = Vec::new();
    match serde_json::from_str(text) {
        Ok(value) => gather(None, &value, code, &mut all),
        Err(error) => all.push((
            Part::new(None, Err(Error::new(format!("this JSON is faulty: {error}")))),
            None,
        )),
    }
    all
}

/// The parser limits the depth.
fn gather(
    name: Option<&str>,
    value: &Value,
    wanted: Option<Code>,
    all: &mut Vec<(Part, Option<String>)>,
) {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    match value {
        Value::Array(items) if items.iter().any(Value::is_object) => {
            items.iter().for_each(|item| gather(None, item, wanted, all));
        }
        Value::Object(fields) => {
            let codes = fields.iter().filter_map(|(key, value)| Some((code_under(key)?, value)));
            match codes
                .filter(|own| wanted.is_none_or(|wanted| wanted == own.0))
                .min_by_key(|own| own.0)
            {
                Some((code, value)) => {
                    let own = name_among(fields.keys().map(String::as_str))
                        .and_then(|place| fields.values().nth(place));
                    all.extend(parts(
                        own.filter(|own| !own.is_null()).map(text).as_deref().or(name),
                        &text(value),
                        Some(code),
                    ));
                }
                None => {
                    fields.iter().for_each(|(key, value)| gather(Some(key), value, wanted, all))
                }
            }
        }
        _ => all.extend(parts(name, &text(value), wanted)),
    }
}
