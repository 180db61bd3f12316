//! Whether a line of output is what was recorded, as far as that is promised.

use serde_json::Value;

const ANYTHING: &str = "…";
/// Both the recorded value and the new one may be off by 10⁻⁹.
const JSON_TOLERANCE: f64 = 2e-9;
/// Plain output rounds growth rates to six places.
const TEXT_TOLERANCE: f64 = 1e-6;

pub(crate) fn matches(recorded: &str, found: &str) -> bool {
    if let Ok(Value::Object(recorded)) = serde_json::from_str(recorded) {
        let Ok(Value::Object(found)) = serde_json::from_str(found) else { return false };
        let is_kept = |(key, value)| found.get(key).is_some_and(|other| same_value(value, other));
        found.contains_key("error") == recorded.contains_key("error")
            && recorded.iter().all(is_kept)
    } else if recorded.contains(ANYTHING) {
        fits_pattern(recorded, found)
    } else {
        same_fields(recorded, found)
    }
}

fn is_close(recorded: f64, found: f64, tolerance: f64) -> bool {
    (recorded - found).abs() <= tolerance * recorded.abs().max(1.0)
}

fn same_value(recorded: &Value, found: &Value) -> bool {
    match (recorded.as_f64().zip(found.as_f64()), recorded.as_str()) {
        (Some((a, b)), _) if recorded.is_f64() => is_close(a, b, JSON_TOLERANCE),
        (_, Some(ANYTHING)) => !found.is_null(),
        _ => recorded == found,
    }
}

fn fits_pattern(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(ANYTHING) else { return pattern == text };
    let Some(text) = text.strip_prefix(start) else { return false };
    (0..=text.len()).filter_map(|skipped| text.get(skipped..)).any(|tail| fits_pattern(rest, tail))
}

fn same_fields(recorded: &str, found: &str) -> bool {
    const SEPARATORS: [char; 2] = ['\t', ','];
    let same = |(recorded, found): (&str, &str)| match (recorded.parse(), found.parse()) {
        (Ok(a), Ok(b)) if recorded.contains('.') => is_close(a, b, TEXT_TOLERANCE),
        _ => recorded == found,
    };
    recorded.matches(SEPARATORS).eq(found.matches(SEPARATORS))
        && recorded.split(SEPARATORS).zip(found.split(SEPARATORS)).all(same)
}

#[test]
fn only_what_is_not_promised_may_differ() {
    for (recorded, allowed, wrong) in [
        (r#"{"result":"3"}"#, r#"{"more":1,"result":"3"}"#, r#"{"result":3}"#),
        (r#"{"input":"a"}"#, r#"{"input":"a"}"#, r#"{"input":"a","error":"no"}"#),
        (r#"{"growth":null}"#, r#"{"growth":null}"#, "{}"),
        (r#"{"result":0.25}"#, r#"{"result":0.2499999999999}"#, r#"{"result":0.2500001}"#),
        (r#"{"witness":"…"}"#, r#"{"witness":{}}"#, r#"{"witness":null}"#),
        ("a,1.0", "a,0.9999999999", "a\t1.0"),
        ("1000000000000", "1000000000000", "1000000000001"),
        ("D = {…}", "D = {1, 2}", "D = {1, 2} and more"),
    ] {
        assert!(matches(recorded, allowed) && !matches(recorded, wrong), "{recorded}");
    }
}
