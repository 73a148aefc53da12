//! Decompressing gzip, zstd, bzip2 and xz.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::write::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::start::{Bytes, invalid};

#[cfg(feature = "archives")]
pub(super) fn bzip2(source: Bytes) -> Bytes {
    Box::new(bzip2::bufread::MultiBzDecoder::new(BufReader::new(source)))
}

/// Its dictionary may have 128 MiB, as zstd's window may.
#[cfg(feature = "archives")]
pub(super) fn xz(source: Bytes) -> Bytes {
    Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(source), true, 129 << 10))
}

/// Any number of gzip members. It gives out all that it has decoded before it waits for more, which flate2's own reader
/// does not, so that a writer who flushes gets an answer.
pub(super) struct Gzip {
    source: BufReader<Bytes>,
    decoder: MultiGzDecoder<Vec<u8>>,
    /// How many of the decoder's bytes have been given out, and how the stream ends after them, once that is known.
    taken: usize,
    end: Option<io::Result<()>>,
}

impl Gzip {
    pub fn new(source: Bytes) -> Self {
        Self {
            source: BufReader::with_capacity(1 << 15, source),
            decoder: MultiGzDecoder::new(Vec::new()),
            taken: 0,
            end: None,
        }
    }

    /// Decodes what has come, and returns whether more may follow.
    fn decode(&mut self) -> io::Result<bool> {
        let bytes = self.source.fill_buf()?;
        if bytes.is_empty() {
            return self.decoder.try_finish().map(|()| false);
        }
        let count = self.decoder.write(bytes)?;
        self.source.consume(count);
        self.decoder.flush().map(|()| true)
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.decoder.get_ref().len() {
            if let Some(end) = &mut self.end {
                return std::mem::replace(end, Ok(())).map(|()| 0);
            }
            self.decoder.get_mut().clear();
            self.taken = 0;
            self.end = self.decode().map(|more| (!more).then_some(())).transpose();
        }
        (&self.decoder.get_ref()[self.taken..]).read(buffer).inspect(|count| self.taken += count)
    }
}

/// Any number of zstd frames, each checked against its checksum.
pub(super) struct Zstd {
    source: BufReader<Bytes>,
    frame: Option<FrameDecoder>,
}

impl Zstd {
    pub fn new(source: Bytes) -> Self {
        Self { source: BufReader::new(source), frame: None }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        match frame.init(&mut self.source) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                if io::copy(&mut (&mut self.source).take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(invalid(error)),
        }
        Ok(())
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                let count = frame.read(buffer)?;
                // The last bytes of a frame are withheld if they complete a wrong checksum.
                let sums = frame.get_checksum_from_data().zip(frame.get_calculated_checksum());
                if frame.can_collect() == 0 && sums.is_some_and(|(stated, found)| stated != found) {
                    return Err(invalid("its checksum is wrong"));
                }
                return Ok(count);
            } else if frame.is_finished() {
                self.frame = None;
            } else {
                frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(invalid)?;
            }
        }
    }
}
