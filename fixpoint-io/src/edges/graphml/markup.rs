//! The text of an XML document, as its parser wants it.

use std::io::{self, BufRead, Read};

use crate::Cause;
use crate::input::LINE_LIMIT;
use crate::lines::{Lines, count_lines};

/// Counts the lines that the parser consumes, and bounds what it can gather for one event.
pub(super) struct Markup<'a> {
    lines: &'a mut Lines,
    run: Vec<u8>,
    taken: usize,
    /// The line of the next byte.
    pub line: u64,
    /// The bytes consumed since the caller last reset this.
    pub gathered: usize,
    /// Why reading failed.
    pub failure: Option<Cause>,
}

impl<'a> Markup<'a> {
    pub fn new(lines: &'a mut Lines) -> Self {
        lines.text.is_xml = true;
        Self { lines, run: Vec::new(), taken: 0, line: 1, gathered: 0, failure: None }
    }
}

impl Read for Markup<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Markup<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.gathered > LINE_LIMIT {
            self.failure = Some(Cause::LineTooLong(LINE_LIMIT));
        } else if self.taken == self.run.len() && self.failure.is_none() {
            self.taken = 0;
            self.failure = self.lines.read_run(&mut self.run).err();
        }
        if self.failure.is_some() {
            Err(io::ErrorKind::InvalidData.into())
        } else {
            Ok(&self.run[self.taken..])
        }
    }

    fn consume(&mut self, count: usize) {
        self.line += count_lines(&self.run[self.taken..self.taken + count]);
        self.taken += count;
        self.gathered += count;
    }
}
