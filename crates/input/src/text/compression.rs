//! Decompression within limits.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::encoding::Stream;
use crate::Error;
use crate::limits::{
    FREE_DECOMPRESSED_BYTES, MAX_DECOMPRESSED_BYTES, MAX_EXPANSION, MAX_WINDOW_BYTES,
};

/// The stream decompressed, or else as it is, and whether its first four bytes asked for that.
pub(super) fn decompressed<'a>(start: &[u8], stream: Stream<'a>) -> (Stream<'a>, bool) {
    let consumed = Arc::new(AtomicU64::new(0));
    let counted = |stream| BufReader::new(Counted { stream, count: consumed.clone() });
    let (name, decoder): (_, Stream) = match start {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(Gzip(Some(GzDecoder::new(counted(stream)))))),
        [b'B', b'Z', b'h', b'1'..=b'9'] => {
            ("bzip2", Box::new(MultiBzDecoder::new(counted(stream))))
        }
        b"\xfd7zX" => {
            // The decoder's own state takes less than a MiB.
            let kibibytes = (MAX_WINDOW_BYTES >> 10) as u32 + 1024;
            ("xz", Box::new(XzReader::new_mem_limit(counted(stream), true, kibibytes)))
        }
        b"\x28\xb5\x2f\xfd" | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            ("zstd", Box::new(Zstd { bytes: counted(stream), frame: None }))
        }
        _ => return (stream, false),
    };
    (Box::new(Bounded { name, decoder, consumed, produced: 0 }), true)
}

struct Counted<'a> {
    stream: Stream<'a>,
    count: Arc<AtomicU64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.count.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

struct Bounded<'a> {
    name: &'static str,
    decoder: Stream<'a>,
    consumed: Arc<AtomicU64>,
    produced: u64,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            io::ErrorKind::OutOfMemory => io::Error::other(Error::limit(
                format_args!("the window of the {name} data"),
                MAX_WINDOW_BYTES,
                "bytes",
            )),
            _ => io::Error::other(error.downcast().unwrap_or_else(|error| {
                Error::new(format!("the {name} data is damaged or cut short: {error}"))
            })),
        })?;
        self.produced += count as u64;
        let consumed = self.consumed.load(Ordering::Relaxed);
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

/// The member being read, until the last has ended.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    /// Reads members joined end to end, past the zeros with which tapes and archives pad them.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.0.take().filter(|_| has_more);
            self.0 = ended.map(|ended| GzDecoder::new(ended.into_inner()));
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

/// `ruzstd`'s own reader stops after one frame, and does not compare checksums.
struct Zstd<R> {
    bytes: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> Zstd<R> {
    /// Opens the next frame, or passes over one that holds no data.
    fn open_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_WINDOW_BYTES);
        match frame.init(&mut self.bytes) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped =
                    io::copy(&mut (&mut self.bytes).take(length.into()), &mut io::sink())?;
                if skipped < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                None if self.bytes.fill_buf()?.is_empty() => return Ok(0),
                None => self.open_frame()?,
                Some(frame) if frame.can_collect() > 0 => return frame.read(buffer),
                Some(frame) if !frame.is_finished() => {
                    let one = BlockDecodingStrategy::UptoBlocks(1);
                    frame.decode_blocks(&mut self.bytes, one).map_err(io::Error::other)?;
                }
                Some(frame) => {
                    let stated = frame.get_checksum_from_data();
                    if stated.is_some() && stated != frame.get_calculated_checksum() {
                        return Err(io::Error::other("the checksum does not match"));
                    }
                    self.frame = None;
                }
            }
        }
    }
}
