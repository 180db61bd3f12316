//! Steiner trees of PACE 2018's track for low treewidth, against their published optima.
//!
//! The instances are read here too, so that the check of a witness shares no code with the binary.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::io::Read;
use std::path::Path;

use itertools::Itertools;
use serde_json::Value;

use super::Bench;
use super::report::{agree, cost, duration};
use crate::Result;

/// A row of the folder's `steiner.tsv`.
struct Listed {
    width: usize,
    file: String,
    optimum: u64,
}

fn listed(folder: &Path) -> Result<Vec<Listed>> {
    let path = folder.join("steiner.tsv");
    let table = fs::read_to_string(&path).map_err(|error| format!("{path:?}: {error}"))?;
    let mut rows = table.lines().map(|line| line.split('\t').collect_vec());
    let header = rows.next().unwrap_or_default();
    rows.map(|row| {
        let cell = |name| {
            let found = header.iter().zip(&row).find(|(column, _)| **column == name);
            found.map(|(_, cell)| *cell).ok_or_else(|| format!("{path:?}: a row has no `{name}`"))
        };
        let (width, optimum) = (cell("width")?.parse()?, cell("optimum")?.parse()?);
        Ok(Listed { width, file: cell("file")?.into(), optimum })
    })
    .collect()
}

pub(super) fn compare(bench: &Bench, folder: &Path) -> Result<()> {
    let arguments = bench.arguments;
    let mut instances = listed(folder)?;
    instances.retain(|each| each.width <= arguments.width && each.file.contains(&arguments.figure));
    instances.sort_by_key(|each| each.width);
    // For each width, the time of each instance that was solved.
    let mut times = BTreeMap::<usize, Vec<Option<f64>>>::new();
    for Listed { width, file, optimum } in instances {
        let (path, limit) = (folder.join(&file), arguments.limit.to_string());
        let command = ["optimise", "weighted-steiner-tree", &path.to_string_lossy()];
        let limits = ["--threads", "2", "--memory", "8G", "--timeout", &limit];
        let profile = bench.ours.profile(&[&command[..], &limits].concat(), &bench.scratch);
        let Some(profile) = super::binary::unless_stopped(profile)? else {
            println!("{file}, width {width:>2}: stopped by a limit");
            times.entry(width).or_default().push(None);
            continue;
        };
        let check = || {
            agree(&profile.run.results()[0], &optimum.to_string().into())?;
            check_witness(&read(&path)?, &profile.run.answer[0]["witness"]["T"], optimum)
        };
        check().map_err(|error| format!("{file}: {error}"))?;
        println!("{file}, width {width:>2}:{}", cost(&profile));
        times.entry(width).or_default().push(Some(profile.run.seconds));
    }
    for (width, times) in times {
        let solved = times.iter().flatten().copied().collect_vec();
        let slowest = solved.iter().copied().reduce(f64::max);
        let slowest = slowest.map(|seconds| format!(", the slowest in {}", duration(seconds)));
        let (solved, all) = (solved.len(), times.len());
        println!("width {width}: {solved} of {all} solved{}", slowest.unwrap_or_default());
    }
    Ok(())
}

fn read(path: &Path) -> Result<String> {
    if path.extension().is_none_or(|extension| extension != "gz") {
        return Ok(fs::read_to_string(path)?);
    }
    let mut text = String::new();
    flate2::read::GzDecoder::new(fs::File::open(path)?).read_to_string(&mut text)?;
    Ok(text)
}

/// Fails unless the named arcs are the instance's, weigh `optimum` and connect its terminals.
fn check_witness(instance: &str, arcs: &Value, optimum: u64) -> Result<()> {
    let (mut weights, mut terminals) = (HashMap::<_, Vec<u64>>::new(), Vec::new());
    for line in instance.lines() {
        match line.split_whitespace().collect_vec()[..] {
            ["E", v, w, weight] => {
                weights.entry([v.min(w), v.max(w)]).or_default().push(weight.parse()?)
            }
            ["T", terminal] => terminals.push(terminal),
            _ => {}
        }
    }
    let (mut total, mut neighbours) = (0, HashMap::<_, Vec<_>>::new());
    for arc in arcs.as_array().ok_or("there is no witness")? {
        let name = arc.as_str().ok_or("an arc has no name")?;
        let (ends, copy) = name.split_once('#').unwrap_or((name, "1"));
        let ((v, w), copy) = (ends.split_once('-').unwrap_or_default(), copy.parse::<usize>()?);
        let weight = weights.get(&[v.min(w), v.max(w)]).and_then(|copies| copies.get(copy - 1));
        total += weight.ok_or_else(|| format!("the instance has no arc {name}"))?;
        [(v, w), (w, v)].into_iter().for_each(|(v, w)| neighbours.entry(v).or_default().push(w));
    }
    if total != optimum {
        return Err(format!("the witness weighs {total}, not {optimum}").into());
    }
    let (mut reached, mut waiting) = (HashSet::new(), Vec::from_iter(terminals.first().copied()));
    while let Some(node) = waiting.pop() {
        if reached.insert(node) {
            waiting.extend(neighbours.get(node).into_iter().flatten());
        }
    }
    match terminals.iter().find(|terminal| !reached.contains(*terminal)) {
        Some(terminal) => Err(format!("the witness does not reach the terminal {terminal}").into()),
        None => Ok(()),
    }
}

#[test]
fn a_wrong_witness_fails() {
    use serde_json::json;
    let instance = "E 1 2 3\nE 2 3 4\nE 3 4 7\nE 2 1 9\nT 1\nT 3";
    assert!(check_witness(instance, &json!(["2-1", "2-3"]), 7).is_ok());
    for arcs in [json!(["3-4"]), json!(["1-2#2", "2-3"]), json!(["1-3"]), json!(null)] {
        assert!(check_witness(instance, &arcs, 7).is_err(), "{arcs}");
    }
}
