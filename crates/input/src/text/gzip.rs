//! Decompression within limits.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::limits::{FREE_DECOMPRESSED_BYTES, MAX_DECOMPRESSED_BYTES, MAX_EXPANSION};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

pub(super) struct Gunzip<R> {
    /// `Take` counts the compressed bytes, downwards.
    decoder: MultiGzDecoder<io::Take<R>>,
    produced: u64,
}

impl<R: Read> Gunzip<R> {
    pub(super) fn new(compressed: R) -> Self {
        Gunzip { decoder: MultiGzDecoder::new(compressed.take(u64::MAX)), produced: 0 }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(Error::new(format!(
                "the gzip data is damaged or cut short: {error}"
            ))),
        })?;
        self.produced += count as u64;
        let consumed = u64::MAX - self.decoder.get_ref().limit();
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
