//! The library's facts, for people and in JSON.

use courcelle::Fact;
use itertools::Itertools;
use serde_json::Value;

pub(crate) fn to_json(fact: Fact) -> Value {
    match fact {
        Fact::Flag(flag) => flag.into(),
        Fact::Count(count) => count.into(),
        Fact::Integer(number) => number.into(),
        Fact::Counts(counts) => counts.into(),
        Fact::Names(names) => names.into(),
        Fact::Time(time) => time.as_secs_f64().into(),
        Fact::Times(times) => {
            times.into_iter().map(|(name, time)| (name, time.as_secs_f64())).collect()
        }
        _ => Value::Null,
    }
}

pub(crate) fn in_words(key: &str, fact: &Fact) -> String {
    let value = match fact {
        Fact::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
        Fact::Count(count) => count.to_string(),
        Fact::Integer(number) => number.to_string(),
        Fact::Counts(counts) if !counts.is_empty() => counts.iter().join(", "),
        Fact::Names(names) if !names.is_empty() => names.join(", "),
        Fact::Time(time) => format!("{:.6}", time.as_secs_f64()),
        Fact::Times(times) => {
            times.iter().map(|(name, time)| format!("{name} {:.6}", time.as_secs_f64())).join(", ")
        }
        _ => "none".into(),
    };
    format!("{}: {value}", key.replace('_', " "))
}
