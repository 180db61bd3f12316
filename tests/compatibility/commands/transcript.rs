//! Runs the steps of a transcript.

use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;

use crate::binary::courcelle;
use crate::matching::matches;

#[derive(Debug, Default)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

#[derive(Default)]
enum Selection {
    #[default]
    AllInOrder,
    Any(usize),
    AmongOthers,
}

#[derive(Default)]
struct Expected<'a> {
    status: i32,
    has_stderr: bool,
    selection: Selection,
    lines: Vec<&'a str>,
}

pub(crate) fn replay(transcript: &str) {
    let folder = tempfile::tempdir().unwrap();
    let (folder, suite) = (folder.path(), Path::new(env!("CARGO_MANIFEST_DIR")));
    copy(&suite.join("files"), folder);
    copy(&suite.join("../data/files"), &folder.join("data"));

    let (mut failures, mut last_written) = (Vec::new(), "");
    for step in transcript.split("\n\n").filter(|step| !step.starts_with('#')) {
        let (command, body) = step.split_once('\n').unwrap_or((step, ""));
        let words = shlex::split(command).unwrap();
        let outcome = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["$", "write", file] => {
                fs::write(folder.join(file), format!("{body}\n")).unwrap();
                last_written = step;
                continue;
            }
            ["$", "cat", file] => {
                let stdout = fs::read_to_string(folder.join(file)).unwrap_or_default();
                Outcome { stdout, ..Outcome::default() }
            }
            ["$", "courcelle", ref arguments @ ..] => run(arguments, folder),
            _ => panic!("not a step: {command}"),
        };
        if !Expected::parse(body).allows(&outcome) {
            failures.push(format!("{last_written}\n…\n{step}\nbut found {outcome:#?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn copy(from: &Path, to: &Path) {
    let Ok(entries) = from.read_dir() else {
        fs::copy(from, to).unwrap();
        return;
    };
    fs::create_dir_all(to).unwrap();
    for name in entries.map(|entry| entry.unwrap().file_name()) {
        copy(&from.join(&name), &to.join(&name));
    }
}

fn run(arguments: &[&str], folder: &Path) -> Outcome {
    let mut command = courcelle();
    command.current_dir(folder).stdin(Stdio::null());
    match arguments {
        [own @ .., "<", file] => command.args(own).stdin(File::open(folder.join(file)).unwrap()),
        [own @ .., ">", file] => command.args(own).stdout(File::create(folder.join(file)).unwrap()),
        _ => command.args(arguments),
    };
    let output = command.output().unwrap();
    Outcome {
        status: output.status.code().unwrap_or(-1),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl<'a> Expected<'a> {
    fn parse(body: &'a str) -> Self {
        let (notes, lines): (Vec<_>, _) = body.lines().partition(|line| line.starts_with('['));
        let mut expected = Expected { lines, ..Expected::default() };
        for note in notes {
            match note.trim_matches(['[', ']']).split(' ').collect::<Vec<_>>()[..] {
                ["status", status] => expected.status = status.parse().unwrap(),
                ["stderr"] => expected.has_stderr = true,
                ["any", "order"] => expected.selection = Selection::Any(expected.lines.len()),
                [count, "of"] => expected.selection = Selection::Any(count.parse().unwrap()),
                ["among", "others"] => expected.selection = Selection::AmongOthers,
                _ => panic!("not a note: {note}"),
            }
        }
        expected
    }

    fn allows(mut self, outcome: &Outcome) -> bool {
        let found: Vec<&str> = outcome.stdout.lines().collect();
        let has_lines = match self.selection {
            Selection::AllInOrder => {
                found.len() == self.lines.len()
                    && self.lines.iter().zip(found).all(|(line, found)| matches(line, found))
            }
            Selection::Any(count) => {
                let uses_up_a_line = |found: &&str| {
                    let position = self.lines.iter().position(|line| matches(line, found));
                    position.map(|position| self.lines.swap_remove(position)).is_some()
                };
                found.len() == count && found.iter().all(uses_up_a_line)
            }
            Selection::AmongOthers => {
                self.lines.iter().all(|line| found.iter().any(|found| matches(line, found)))
            }
        };
        has_lines
            && outcome.status == self.status
            && !(self.has_stderr && outcome.stderr.is_empty())
    }
}
