use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const FIGURE_EIGHT: &str = "cPcbbbiht";
pub(crate) const WEBER_SEIFERT: &str =
    "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk";
pub(crate) const PENTAGON: &str = "1 2\n2 3\n3 4\n4 5\n5 1\n";

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The rows of a reference table, without its header.
pub(crate) fn reference(name: &str) -> Vec<Vec<String>> {
    let path = repository().join("tests/data/reference").join(name);
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|row| row.split('\t').map(String::from).collect()).collect()
}

/// The edge list of a grid.
pub(crate) fn grid(width: usize, height: usize) -> String {
    let arcs = (0..width * height).flat_map(|v| [(v, v + 1), (v, v + width)]);
    arcs.filter(|&(v, w)| w < width * height && (w == v + width || w % width > 0))
        .map(|(v, w)| format!("{} {}\n", v + 1, w + 1))
        .collect()
}

/// A directory to run commands in. A command is split at its blanks.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    pub(crate) fn start(&self, command: &str) -> Child {
        Command::new(env!("CARGO_BIN_EXE_courcelle"))
            .args(command.split_whitespace())
            .current_dir(self.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub(crate) fn run(&self, command: &str) -> Outcome {
        Outcome::of(self.start(command))
    }

    /// For an input small enough to fit in a pipe.
    pub(crate) fn feed(&self, command: &str, input: &str) -> Outcome {
        let mut child = self.start(command);
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        Outcome::of(child)
    }

    /// The output of a command that has to succeed, without its last line end.
    #[track_caller]
    pub(crate) fn answer(&self, command: &str) -> String {
        let outcome = self.run(command);
        assert_eq!(outcome.status, Some(0), "{command}: {}", outcome.stderr);
        outcome.stdout.trim_end().into()
    }

    #[track_caller]
    pub(crate) fn json(&self, command: &str) -> Value {
        serde_json::from_str(&self.answer(&format!("{command} --json"))).unwrap()
    }

    #[track_caller]
    pub(crate) fn refuses(&self, command: &str, status: i32, cause: &str) {
        let outcome = self.run(command);
        assert_eq!(
            (outcome.status, &*outcome.stdout),
            (Some(status), ""),
            "{command}: {outcome:?}"
        );
        assert!(outcome.stderr.contains(cause), "{command}: {}", outcome.stderr);
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }

    pub(crate) fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[track_caller]
pub(crate) fn assert_close(found: &Value, expected: f64) {
    let found = found.as_f64().unwrap();
    assert!(
        (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}
