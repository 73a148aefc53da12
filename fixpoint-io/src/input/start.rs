//! Looking at the first bytes of a stream.

use std::io::{self, Read, Seek};

pub(super) type Bytes = Box<dyn Read + Send>;

/// Bytes that can be read in any order.
pub(super) trait Stored: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stored for T {}

/// A stream whose first bytes can be looked at and then still be read.
pub(super) struct Start {
    pub seen: Vec<u8>,
    rest: Bytes,
    /// The stream is not asked again after its end: a terminal would wait for more.
    ended: bool,
}

impl Start {
    pub fn new(rest: Bytes) -> Self {
        Self { seen: Vec::new(), rest, ended: false }
    }

    /// Looks at one more byte, if there is one.
    pub fn grow(&mut self) -> io::Result<bool> {
        self.ended = self.ended || (&mut self.rest).take(1).read_to_end(&mut self.seen)? == 0;
        Ok(!self.ended)
    }

    /// Looks at bytes only while they match `magic`.
    pub fn is(&mut self, magic: &[u8]) -> io::Result<bool> {
        while self.seen.len() < magic.len() && magic.starts_with(&self.seen) && self.grow()? {}
        Ok(self.seen.starts_with(magic))
    }

    /// Looks up to the end of the first line, but at no more than `limit` bytes.
    pub fn first_line(&mut self, limit: usize) -> io::Result<&[u8]> {
        let ends = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let mut has_ended = self.seen.iter().any(ends);
        while !has_ended && self.seen.len() < limit && self.grow()? {
            has_ended = self.seen.last().is_some_and(ends);
        }
        Ok(&self.seen)
    }

    pub fn rewind(self) -> Bytes {
        let seen = io::Cursor::new(self.seen);
        if self.ended { Box::new(seen) } else { Box::new(seen.chain(self.rest)) }
    }
}

/// An error for bytes that break the rules of their format.
pub(super) fn invalid(reason: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, crate::error::quoted_reason(reason))
}
