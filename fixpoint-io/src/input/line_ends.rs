//! Turning CRLF and CR into LF.

use std::io::{self, Read};

use super::start::Bytes;

/// A CR ends its line at once, and an LF right after it is dropped whenever it arrives.
pub(super) struct LineEnds {
    bytes: Bytes,
    after_return: bool,
}

impl LineEnds {
    pub fn new(bytes: Bytes) -> Self {
        Self { bytes, after_return: false }
    }

    /// Converts in place, and returns the new length.
    fn convert(&mut self, text: &mut [u8]) -> usize {
        let (mut read, mut written) = (0, 0);
        while read < text.len() {
            read += usize::from(self.after_return && text[read] == b'\n');
            let found = memchr::memchr(b'\r', &text[read..]);
            let end = found.map_or(text.len(), |at| read + at + 1);
            if written < read {
                text.copy_within(read..end, written);
            }
            written += end - read;
            read = end;
            self.after_return = found.is_some();
            if self.after_return {
                text[written - 1] = b'\n';
            }
        }
        written
    }
}

impl Read for LineEnds {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.bytes.read(buffer)?;
            let kept = self.convert(&mut buffer[..count]);
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
