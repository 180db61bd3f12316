use serde_json::json;

use crate::support::*;

#[test]
fn a_timeout_stops_one_input_and_the_worst_status_wins() {
    let folder = Folder::with(&[("endless", &grid(3, 100)), ("bad", "1 1\n"), ("small", PENTAGON)]);
    folder.write("f", "free S: set node; exists v: node. v in S");
    let outcome = folder.run("check f bad endless small --list --timeout 0.3 --json");
    assert_eq!(outcome.status, Some(3));
    assert!(outcome.stderr.contains("endless: timed out after 300ms"), "{}", outcome.stderr);
    assert_eq!(outcome.stdout.lines().filter(|line| line.contains("\"small\"")).count(), 31);
}

#[test]
fn a_timeout_reaches_into_the_engine() {
    let command = format!("turaev-viro {WEBER_SEIFERT} -r 3..99 --plain --timeout 0.5 --json");
    let outcome = Folder::with(&[]).run(&command);
    assert_eq!(outcome.status, Some(3));
    assert!(outcome.objects().last().unwrap()["error"].is_string());
}

#[test]
fn a_stopped_morse_search_gives_its_bounds() {
    let outcome =
        Folder::with(&[]).run(&format!("morse {WEBER_SEIFERT} --plain --timeout 0.2 --json"));
    let found = &outcome.objects()[0];
    assert_eq!((outcome.status, &found["optimal"]), (Some(3), &json!(false)));
    assert!(found["lower_bound"].as_u64() <= Some(8) && found["upper_bound"].as_u64() >= Some(8));
    assert!(found["witness"]["matching"].is_array() && found["stopped_by"].is_string());
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_holds_outside_the_engine() {
    let folder = Folder::with(&[]);
    folder.refuses("generate loop 4000000 --memory 30M", 3, "does not fit in 30.0 MiB");
    let outcome = folder.run("info cPcbbbiht --memory 100K --json");
    assert_eq!(outcome.status, Some(3));
    assert!(outcome.objects()[0]["error"].is_string());
    assert_eq!(folder.answer("taut cPcbbbiht --count --memory 1.5GiB"), "3");
    folder.refuses("info cPcbbbiht --memory lots", 2, "500M");
    folder.refuses("info cPcbbbiht --threads 0", 2, "--threads");
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_whole_lines() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::with(&[("g", &grid(3, 100))]);
    let mut child = folder.start("count independent-set g --list --timeout 1h");
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.next();
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert!(lines.all(|line| line.starts_with("I = {") && line.ends_with('}')));
    assert_eq!(Outcome::of(child).status, Some(130));
}

#[cfg(target_os = "linux")]
#[test]
fn a_ulimit_is_a_limit_like_any_other() {
    let folder = Folder::with(&[("g", &grid(20, 40))]);
    let confined = |limit: &str, command: &str| {
        let script = format!("ulimit {limit} && exec \"$0\" {command}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_courcelle")]).current_dir(folder.path());
        let output = shell.output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    for limit in ["-v 200000", "-d 60000"] {
        assert_eq!(confined(limit, "count orientable cPcbbbiht").0, Some(0));
        let (status, message) = confined(limit, "sample independent-set g --threads 2");
        assert!(status == Some(3) && message.starts_with("courcelle: g: "), "{message}");
    }
    assert_eq!(confined("-d 40000", "generate loop 4000000").0, Some(3));
}
