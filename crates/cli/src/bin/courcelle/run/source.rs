//! The entries of all the inputs, and whether there is just one.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use courcelle::Usage;
use courcelle_input::{Entry, Kind, Options, Reader};

use crate::args::Inputs;

/// A pipe that stays open this long after its first entry is taken to have more. Its writer may be
/// waiting for the first answer.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) type Entries = Box<dyn Iterator<Item = Entry> + Send>;

pub(super) fn has_pipe(inputs: &Inputs) -> bool {
    let is_pipe =
        |path: &Path| path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
    inputs.sources.iter().any(|source| source == Path::new("-") || is_pipe(source))
}

/// The entries, and whether there is just one.
pub(super) fn open(
    inputs: &Inputs,
    kind: Option<Kind>,
    usage: &Usage,
    has_pipe: bool,
) -> (Entries, bool) {
    let options = Options::new().format(inputs.format).dimension(inputs.dim).expecting(kind);
    let mut reader = Reader::new(options.directed(usage.is_directed()));
    if let Some([first, second]) = &inputs.ends {
        reader = reader.ends(first, second);
    }
    if let Some(path) = &inputs.nodes {
        reader = reader.nodes(path);
    }
    let mut entries =
        inputs.sources.clone().into_iter().flat_map(move |source| reader.open(source)).peekable();
    let first = entries.next().into_iter();
    if inputs.sources.len() > 1 || !has_pipe {
        let is_lone = inputs.sources.len() == 1 && entries.peek().is_none();
        return (Box::new(first.chain(entries)), is_lone);
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let has_ended = entries.peek().is_none();
        _ = sender.send((entries, has_ended));
    });
    match receiver.recv_timeout(PATIENCE) {
        Ok((rest, has_ended)) => (Box::new(first.chain(rest)), has_ended),
        Err(_) => (Box::new(first.chain(receiver.into_iter().flat_map(|sent| sent.0))), false),
    }
}
