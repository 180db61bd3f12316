//! Runs every `console` block of `README.md` and `docs/*.md`.
//!
//! - A line that starts with `$ ` is a command for `sh`. The lines up to the next are its standard
//!   output and standard error together, compared word by word.
//! - A line `...` stands for any number of lines, and a line that ends in `...` for any that starts so.
//! - `$ cat FILE` of a file that does not exist yet creates it with the lines shown.
//! - `$?` is the status of the last command. A command has to succeed unless `echo $?` follows.
//! - `cargo run --release --` is read as `courcelle`. Other commands that build, install or measure
//!   (see [`SKIPPED`]) are not run.
//! - Each page has a directory of its own, in which `tests` and `crates` lead to the repository's.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;

use crate::support::{Folder, repository};

const SKIPPED: &[&str] =
    &["cargo", "git", "cd", "pip", "python", "python3", "pytest", "hyperfine", ".ci/run"];

/// Each command with the lines shown after it.
fn steps(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut steps, mut is_console) = (Vec::new(), false);
    for line in page.lines() {
        match line.strip_prefix("$ ") {
            _ if line.starts_with("```") => is_console = line == "```console",
            Some(command) if is_console => steps.push((command, Vec::new())),
            None if is_console => steps.last_mut().expect("a block starts with `$ `").1.push(line),
            _ => {}
        }
    }
    steps
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    let words = |line: &str| line.split_whitespace().join(" ");
    match (shown, printed) {
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        ([line, shown @ ..], [found, printed @ ..]) => {
            let starts_so = line
                .strip_suffix("...")
                .is_some_and(|start| words(found).starts_with(&words(start)));
            (starts_so || words(line) == words(found)) && fits(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

/// How many commands were run.
fn run_page(page: &Path) -> usize {
    let folder = Folder::with(&[]);
    for name in ["tests", "crates"] {
        std::os::unix::fs::symlink(repository().join(name), folder.path().join(name)).unwrap();
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_courcelle")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let text = std::fs::read_to_string(page).unwrap();
    let steps = steps(&text);
    let (mut status, mut count) = (0, 0);
    for (at, (command, shown)) in steps.iter().enumerate() {
        let command = command.replace("cargo run --release --", "courcelle");
        if SKIPPED.iter().any(|&program| command.split(' ').next() == Some(program)) {
            continue;
        }
        if let Some(file) = command.strip_prefix("cat ").filter(|file| !file.contains(' '))
            && !folder.path().join(file).exists()
        {
            folder.write(file, shown.join("\n") + "\n");
        }
        let script = format!("exec 2>&1; (exit {status}); {command}");
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &script])
            .env("PATH", &path)
            .current_dir(folder.path())
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        status = output.status.code().unwrap();
        let may_fail = steps.get(at + 1).is_some_and(|next| next.0 == "echo $?");
        assert!(
            fits(shown, &printed.lines().collect_vec()) && (status == 0 || may_fail),
            "{}: `{command}` gave status {status} and\n{printed}",
            page.display()
        );
        count += 1;
    }
    count
}

#[test]
fn the_manual_shows_what_commands_print() {
    let docs =
        std::fs::read_dir(repository().join("docs")).unwrap().map(|file| file.unwrap().path());
    let pages = docs.chain([repository().join("README.md")]);
    let pages = pages.filter(|page| page.is_file() && page.extension() == Some("md".as_ref()));
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() > 30);
}
