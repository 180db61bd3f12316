//! Standard output and standard error, written in the order of the inputs.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};

use super::results_file::ResultsFile;

/// The exit statuses, from best to worst. The argument parser gives 2 for bad usage.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    #[default]
    Answered = 0,
    BadInput = 1,
    Limit = 3,
    Fault = 101,
    Interrupted = 130,
}

impl Status {
    pub(super) fn of(error: &courcelle::Error) -> Self {
        if error.is_resource_limit() { Status::Limit } else { Status::BadInput }
    }
}

/// Something to write. Each text ends its last line.
pub(super) enum Message {
    Result(String),
    Note(String),
    /// Left out if it repeats the last formula.
    Formula {
        text: String,
        is_result: bool,
    },
}

#[derive(Default)]
pub(super) struct Console {
    pub(super) status: Status,
    /// The input whose messages are due. Later ones are held back.
    turn: usize,
    /// For later inputs, their messages so far and whether those are all.
    held: BTreeMap<usize, (Vec<Message>, bool)>,
    last_formula: String,
    shows_progress: bool,
    /// Where the results go, if not to standard output.
    pub(super) file: Option<ResultsFile>,
    has_started: bool,
}

impl Console {
    pub(super) fn turn(&self) -> usize {
        self.turn
    }

    pub(super) fn post(&mut self, index: usize, message: Message) {
        if index == self.turn {
            self.write(message);
        } else {
            self.held.entry(index).or_default().0.push(message);
        }
    }

    /// Records that an input has no more messages.
    pub(super) fn finish(&mut self, index: usize) {
        if index != self.turn {
            self.held.entry(index).or_default().1 = true;
            return;
        }
        loop {
            self.turn += 1;
            let (messages, is_finished) = self.held.remove(&self.turn).unwrap_or_default();
            messages.into_iter().for_each(|message| self.write(message));
            if !is_finished {
                return;
            }
        }
    }

    pub(super) fn write(&mut self, message: Message) {
        self.show_progress(None);
        match message {
            Message::Result(text) => self.write_result(&text),
            Message::Note(text) => write_note(&text),
            Message::Formula { text, .. } if text == self.last_formula => {}
            Message::Formula { text, is_result } => {
                if is_result {
                    self.write_result(&text)
                } else {
                    write_note(&text)
                }
                self.last_formula = text;
            }
        }
    }

    /// Begins the results, with a heading if they have one. Only the first call counts.
    pub(super) fn start(&mut self, heading: Option<String>) {
        if std::mem::replace(&mut self.has_started, true) {
            return;
        }
        let Some(file) = &mut self.file else {
            return heading.iter().for_each(|text| self.write_result(text));
        };
        let (rows, name) = (file.take_up(heading.as_deref()), &file.name);
        match rows {
            Ok([0, 0]) => {}
            Ok([answers, 0]) => {
                write_note(&format!("courcelle: {name} has {answers} results already\n"))
            }
            Ok([answers, errors]) => write_note(&format!(
                "courcelle: {name} has {answers} results and {errors} errors already; delete a row to have it tried again\n"
            )),
            Err(error) => {
                write_note(&format!("courcelle: cannot resume {name}: {error}\n"));
                self.status = Status::BadInput;
                self.exit();
            }
        }
    }

    fn write_result(&mut self, text: &str) {
        let mut stdout = io::stdout().lock();
        let written = match &mut self.file {
            Some(file) if self.has_started => file.add(text),
            Some(_) => Ok(()),
            None => stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()),
        };
        if let Err(error) = written {
            if error.kind() != ErrorKind::BrokenPipe {
                write_note(&format!("courcelle: cannot write the results: {error}\n"));
                self.status = self.status.max(Status::BadInput);
            }
            self.exit();
        }
    }

    /// Replaces or removes the line that shows progress.
    pub(super) fn show_progress(&mut self, line: Option<&str>) {
        if std::mem::replace(&mut self.shows_progress, line.is_some()) || line.is_some() {
            write_note(&format!("\r{}\x1b[K", line.unwrap_or("")));
        }
    }

    pub(super) fn exit(&mut self) -> ! {
        self.show_progress(None);
        std::process::exit(self.status as i32)
    }
}

/// There is nowhere to report a failure of this.
fn write_note(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}
