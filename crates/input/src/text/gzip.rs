//! Decompression within limits.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::Error;
use crate::limits::{FREE_DECOMPRESSED_BYTES, MAX_DECOMPRESSED_BYTES, MAX_EXPANSION};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

pub(super) struct Gunzip<R> {
    /// The member being read, until the last has ended. `Take` counts the compressed bytes, downwards.
    member: Option<GzDecoder<BufReader<io::Take<R>>>>,
    produced: u64,
}

impl<R: Read> Gunzip<R> {
    pub(super) fn new(compressed: R) -> Self {
        let compressed = BufReader::new(compressed.take(u64::MAX));
        Gunzip { member: Some(GzDecoder::new(compressed)), produced: 0 }
    }

    /// Reads members joined end to end, past the zeros with which tapes and archives pad them.
    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.member.take().filter(|_| has_more);
            self.member = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let available = bytes.fill_buf()?;
        match available.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!available.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inflate(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(Error::new(format!(
                "the gzip data is damaged or cut short: {error}"
            ))),
        })?;
        self.produced += count as u64;
        let Some(member) = &self.member else { return Ok(count) };
        let consumed = u64::MAX - member.get_ref().get_ref().limit();
        let error = if self.produced > MAX_DECOMPRESSED_BYTES {
            Error::limit("the decompressed size", MAX_DECOMPRESSED_BYTES, "bytes")
        } else if self.produced.saturating_sub(FREE_DECOMPRESSED_BYTES) / MAX_EXPANSION > consumed {
            Error::limit("the decompressed size", MAX_EXPANSION, "times the compressed size")
        } else {
            return Ok(count);
        };
        Err(io::Error::other(error))
    }
}
