//! Compares answers, and prints times.

use serde_json::Value;

use super::binary::Profile;
use crate::Result;

/// Numbers agree within the tolerance of the command line, lists item by item, and all else exactly.
pub(super) fn agree(ours: &Value, theirs: &Value) -> Result<()> {
    if let Some((ours, theirs)) = ours.as_array().zip(theirs.as_array()) {
        if ours.len() != theirs.len() {
            return Err(
                format!("we give {} values, and the peer {}", ours.len(), theirs.len()).into()
            );
        }
        return ours.iter().zip(theirs).zip(1..).try_for_each(|((ours, theirs), number)| {
            agree(ours, theirs).map_err(|error| format!("value {number}: {error}").into())
        });
    }
    let close =
        ours.as_f64().zip(theirs.as_f64()).map(|(a, b)| (a - b).abs() <= 1e-9 * b.abs().max(1.0));
    if close.unwrap_or(ours == theirs && !ours.is_null()) {
        Ok(())
    } else {
        Err(format!("we say {ours}, and the peer says {theirs}").into())
    }
}

pub(super) fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.2} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}

pub(super) fn beside_peer(case: &str, peer: &str, theirs: f64, ours: f64) {
    let ratio = theirs / ours;
    println!("{case}: {peer} {}, courcelle {}, ratio {ratio:.2}", duration(theirs), duration(ours));
}

pub(super) fn cost(profile: &Profile) -> String {
    format!("{:>10}{:>8.1} MB", duration(profile.run.seconds), profile.megabytes)
}

pub(super) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Prints how many of the cases hold, unless there are none.
pub(super) fn share(what: &str, cases: impl IntoIterator<Item = bool>) {
    let cases = Vec::from_iter(cases);
    let (held, all) = (cases.iter().filter(|holds| **holds).count(), cases.len());
    if let Some(percent) = (100 * held).checked_div(all) {
        println!("{what}: {held} of {all} ({percent}%)");
    }
}

#[test]
fn a_different_or_missing_answer_fails() {
    use serde_json::json;
    assert!(agree(&json!(["3", 0.25]), &json!(["3", 0.250_000_000_1])).is_ok());
    for ours in [json!(["4", 0.25]), json!(["3", 0.250_000_01]), json!(["3"]), json!(["3", null])] {
        assert!(agree(&ours, &json!(["3", 0.25])).is_err(), "{ours}");
    }
    assert!(agree(&Value::Null, &Value::Null).is_err());
}
