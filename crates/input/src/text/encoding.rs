//! Tells compression and encoding by the first bytes, and yields UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::compression::decompressed;
use crate::Error;
use crate::error::{Result, bail};

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(super) fn to_utf8(stream: Stream<'_>) -> Result<Stream<'_>> {
    let (mut start, mut stream) = peek(stream)?;
    // A `.rga` file is gzipped already, and is sometimes compressed again.
    for _ in 0..2 {
        let was_compressed;
        (stream, was_compressed) = decompressed(&start, stream);
        if was_compressed {
            (start, stream) = peek(stream)?;
        }
    }
    if start == b"PK\x03\x04" {
        bail!("this is a zip archive or a spreadsheet; save it as text, plain or gzipped");
    }
    let (width, is_big_endian) = match start[..] {
        [0xff, 0xfe, 0, 0] | [1..=255, 0, 0, 0] => (4, false),
        [0, 0, 0xfe, 0xff] | [0, 0, 0, 1..=255] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => return Ok(stream),
    };
    Ok(Box::new(Wide { bytes: BufReader::new(stream), width, is_big_endian }))
}

/// Up to four bytes from the start, and the whole stream again. It does not wait
/// for more after a line of plain text.
fn peek(mut stream: Stream<'_>) -> Result<(Vec<u8>, Stream<'_>)> {
    let mut start = Vec::new();
    while start.len() < 4 && !matches!(start[..], [1..=255, b'\n'] | [1..=255, 1..=255, b'\n']) {
        if stream.by_ref().take(1).read_to_end(&mut start).map_err(Error::from_io)? == 0 {
            // Reading on would wait at a terminal for a second end of input.
            return Ok((start.clone(), Box::new(Cursor::new(start))));
        }
    }
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

/// UTF-16 or UTF-32 as UTF-8.
struct Wide<'a> {
    bytes: BufReader<Stream<'a>>,
    width: usize,
    is_big_endian: bool,
}

impl Wide<'_> {
    fn malformed(&self) -> io::Error {
        io::Error::other(Error::new(format!(
            "this is binary data, or damaged UTF-{} text",
            8 * self.width
        )))
    }

    fn unit(&mut self) -> io::Result<u32> {
        let bytes = &mut [0; 4][..self.width];
        self.bytes.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.malformed(),
            _ => error,
        })?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |unit, &byte| unit << 8 | u32::from(byte)))
    }

    fn character(&mut self) -> io::Result<char> {
        let first = self.unit()?;
        let decoded = match char::from_u32(first) {
            None if self.width == 2 => {
                char::decode_utf16([first as u16, self.unit()? as u16]).next().and_then(|c| c.ok())
            }
            other => other,
        };
        decoded.ok_or_else(|| self.malformed())
    }
}

impl Read for Wide<'_> {
    /// Needs room for one character, as the `BufReader` above it always has.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        self.bytes.fill_buf()?;
        while buffer.len() - filled >= 4 && !self.bytes.buffer().is_empty() {
            filled += self.character()?.encode_utf8(&mut buffer[filled..]).len();
        }
        Ok(filled)
    }
}
