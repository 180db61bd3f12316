//! Statistics, the log, and turning optimisations off.

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use courcelle::{Answer, Formula, Method, Question, Subject, Topic, Weights};
use serde_json::Value;

use crate::support::*;

fn with_variable(name: &str, value: &str, folder: &Folder, command: &str) -> Outcome {
    let mut binary = Command::new(env!("CARGO_BIN_EXE_courcelle"));
    binary.args(command.split(' ')).env(name, value).current_dir(folder.path());
    let pipe = std::process::Stdio::piped;
    Outcome::of(binary.stdout(pipe()).stderr(pipe()).spawn().unwrap())
}

#[test]
fn every_solving_command_has_statistics() {
    let folder = Folder::with(&[("g", &grid(4, 6))]);
    for command in [
        "check perfect-matching g --limit 2",
        "count independent-set g",
        "optimise dominating-set g --count",
        "evaluate independent-set g --weight I:2 --mode product --modulus 101",
        "sample independent-set g -n 2",
        "marginals independent-set g",
        "taut cPcbbbiht",
        "morse cPcbbbiht --plain",
        "turaev-viro cPcbbbiht -r 4..6",
    ] {
        let answers = folder.run(&format!("{command} --json --stats")).objects();
        assert!(!answers.is_empty());
        for stats in answers.iter().map(|answer| &answer["stats"]) {
            let seconds = stats["seconds"].as_object().unwrap().values().filter_map(Value::as_f64);
            assert!(
                seconds.sum::<f64>() > 0.0 && stats["largest_table"].as_u64() > Some(0),
                "{command}"
            );
            assert!(stats["width"].is_u64() && stats["techniques"].is_array(), "{command}");
        }
        let [with, without] = [" --stats", ""].map(|flag| folder.run(&format!("{command}{flag}")));
        assert!(
            with.stdout == without.stdout && with.stderr.contains("largest table: "),
            "{command}"
        );
    }
    assert!(folder.json("count independent-set g").get("stats").is_none());
    let both = folder.run("count independent-set g g --json --stats --threads 1").objects();
    assert_eq!(both[0]["stats"]["largest_table"], both[1]["stats"]["largest_table"]);
}

#[test]
fn the_environment_turns_optimisations_off_and_the_log_on() {
    let (folder, command) =
        (Folder::with(&[("g", &grid(4, 6))]), "count spanning-trees g --json --stats");
    let usual = folder.run(command);
    let answer = usual.objects().remove(0);
    let name = answer["stats"]["techniques"][0].as_str().unwrap();
    let without = with_variable("COURCELLE_WITHOUT", name, &folder, command).objects().remove(0);
    assert_eq!(without["result"], answer["result"]);
    assert!(!without["stats"]["techniques"].as_array().unwrap().contains(&name.into()));

    let typo = with_variable("COURCELLE_WITHOUT", &format!("{name},magic"), &folder, command);
    assert!(
        typo.status == Some(1) && typo.stderr.starts_with("courcelle: COURCELLE_WITHOUT: `magic`"),
        "{typo:?}"
    );
    let logged = with_variable("COURCELLE_LOG", "debug", &folder, command);
    assert!(usual.stderr.is_empty() && logged.stderr.contains("DEBUG"), "{logged:?}");
}

#[test]
fn a_stopped_optimum_is_never_a_result() {
    let folder = Folder::with(&[("g", &grid(40, 40))]);
    for limit in ["--memory 100K", "--timeout 0.2", "--count --timeout 0.2"] {
        let outcome = folder.run(&format!("optimise dominating-set g --json {limit}"));
        let answer = outcome.objects().remove(0);
        assert!(
            outcome.status == Some(3)
                && answer["error"].is_string()
                && answer.get("result").is_none()
        );
        assert!(
            ["incumbent", "witness", "bound"].iter().all(|key| answer.get(key).is_some()),
            "{answer}"
        );
    }
}

#[test]
fn what_a_stopped_search_found_lies_on_each_side_of_the_optimum() {
    let grids = [(2, 4), (2, 7), (3, 3), (3, 4), (3, 6), (4, 4), (4, 5)];
    let found = grids.map(|(width, height)| found_when_stopped(&grid(width, height)));
    assert!(
        found.iter().any(|each| each.0 > 0) && found.iter().any(|each| each.1 > 0),
        "{found:?}"
    );
}

/// Stops the search at many points, and counts those with an incumbent and those with a bound.
fn found_when_stopped(graph: &str) -> (usize, usize) {
    let entry = courcelle_input::Options::new().read_str(graph).next().unwrap();
    let subject = Subject::new(entry.content.unwrap()).unwrap();
    // The answer, and how often the engine asked whether to stop.
    let stopped_after = |limit: usize| {
        let text = "free D: set arc; minimise |D|;
            connected[x, y: node. exists e in D. inc(e, x) and inc(e, y)]";
        let formula = &Formula::parse(text, "spanning").unwrap();
        let weights = &Weights::parse("D * 5/2", "prices", formula).unwrap();
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = calls.clone();
        let options = mso_engine::Options::default().threads(1).eager();
        let options = options.cancel_when(move || counter.fetch_add(1, Relaxed) >= limit);
        let topic = Topic::Formula { formula, weights, decomposition: None };
        let posed = subject.pose(topic, &Method::new(options, None).unwrap()).unwrap();
        (posed.answer(&Question::Optimise).unwrap(), calls.load(Relaxed))
    };
    let (Answer::Optimum(Some(best)), calls) = stopped_after(usize::MAX) else { panic!() };
    let (mut incumbents, mut bounds) = (0, 0);
    for tenths in 0..10 {
        let (Answer::Stopped(stopped), _) = stopped_after(calls * tenths / 10) else { continue };
        assert!(stopped.bound().is_none_or(|bound| bound <= best.value()));
        bounds += usize::from(stopped.bound().is_some());
        let Some(found) = stopped.incumbent() else { continue };
        let [mso::Value::Set(members)] = found.witness().values() else { panic!() };
        assert_eq!(
            *found.value(),
            mso_engine::BigRational::new((5 * members.len()).into(), 2.into())
        );
        assert!(found.value() >= best.value());
        incumbents += 1;
    }
    (incumbents, bounds)
}
