//! From bytes to lines of text: compression, encodings and line ends.

mod compression;
mod encoding;
mod lines;

use std::fs::File;
use std::io;
use std::path::Path;

use crate::Error;
pub(crate) use lines::{Line, Lines, is_significant};

/// Reads a whole text file, or standard input for `-`, as every other input is
/// read: decompressed, decoded, without byte-order marks, and with `\n` ending each
/// line. Bytes that are not UTF-8 become U+FFFD, so they are harmless in comments.
///
/// # Errors
/// If the file is unreadable, binary or beyond the [limits](crate::limits). The
/// message starts with its name.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let path = path.as_ref();
    let lines = if path == Path::new("-") {
        Lines::new(io::stdin())
    } else {
        File::open(path).map_err(Error::from_io).and_then(Lines::new)
    };
    lines
        .and_then(Lines::into_text)
        .map_err(|error| error.prefixed(format_args!("{}: ", path.display())))
}

/// The line of an offset into `text`, from 1.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
