//! The decoded text of an input, in runs of whole lines.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use super::compression::decompress;
use super::encoding::{Guess, decode};
use super::line_ends::LineEnds;
use super::{About, Bytes, Input, Source, Start};
use crate::{Cause, Error};

/// No line is longer, so that a file without line ends cannot exhaust the memory.
pub(crate) const LINE_LIMIT: usize = 64 << 20;

pub(crate) struct Text {
    pub about: About,
    /// The size in bytes, if it is known in advance.
    pub size: Option<u64>,
    pub compression: Option<&'static str>,
    /// Whether it starts as XML does. Its "lines" then end at each `>`, since a whole document may be on one.
    pub is_xml: bool,
    /// The input has ended or failed, and is not read again: a terminal would wait for more.
    pub finished: bool,
    /// Whether the rest of a line that was too long is still to be passed over.
    is_in_long_line: bool,
    encoding: Option<&'static str>,
    guess: Guess,
    reader: BufReader<LineEnds>,
}

impl Text {
    /// Waits for the first bytes, and decodes according to them.
    pub fn new(input: Input) -> Result<Self, Error> {
        let name = input.name().to_owned();
        Self::open(input).map_err(|cause| Error::new(name, None, cause))
    }

    fn open(Input { source, about }: Input) -> Result<Self, Cause> {
        let (bytes, size): (Bytes, _) = match source {
            Source::File(file, size) => (Box::new(file), Some(size)),
            Source::Special(path) => (Box::new(File::open(path)?), None),
            Source::Stream(bytes) => (bytes, None),
        };
        let (bytes, compression) = decompress(bytes)?;
        let (bytes, guess, encoding) = decode(bytes, about.encoding)?;
        let mut start = Start::new(bytes);
        let is_xml = start.is(b"<?xml")? || start.is(b"<graphml")?;
        let reader = BufReader::with_capacity(1 << 16, LineEnds::new(start.rewind()));
        let size = size.filter(|_| compression.is_none() && encoding.is_none());
        Ok(Self {
            about,
            size,
            compression,
            is_xml,
            finished: false,
            is_in_long_line: false,
            encoding,
            guess,
            reader,
        })
    }

    /// The encoding of the text so far, unless it is UTF-8.
    pub fn encoding(&self) -> Option<&'static str> {
        self.encoding.or((self.guess == Guess::Windows1252).then_some("windows-1252"))
    }

    /// Replaces `lines` with the next `bytes` bytes and the rest of the line after them. It is left empty at
    /// the end of the input. After an error, it holds the whole lines that came before. Reading can go on
    /// after a line that is too long.
    pub fn read(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<(), Cause> {
        lines.clear();
        if self.finished {
            return Ok(());
        }
        let end = if self.is_xml { b'>' } else { b'\n' };
        let outcome = self.append(lines, bytes, end);
        self.is_in_long_line = matches!(outcome, Err(Cause::LineTooLong(_)));
        self.finished = !matches!(outcome, Ok(true)) && !self.is_in_long_line;
        let is_open = outcome.is_ok() && !self.is_xml && lines.last().is_some_and(|&last| last != end);
        if is_open && self.about.may_grow {
            self.about.assume(None, "the last line has no line end, so it is left for the next run");
        }
        if outcome.is_err() || is_open && self.about.may_grow {
            lines.truncate(memchr::memrchr(end, lines).map_or(0, |end| end + 1));
        }
        self.guess.decode(lines, &self.about);
        outcome.map(drop)
    }

    /// Returns whether more may follow.
    fn append(&mut self, lines: &mut Vec<u8>, bytes: usize, end: u8) -> Result<bool, Cause> {
        let reader = &mut self.reader;
        if self.is_in_long_line {
            reader.skip_until(end)?;
        }
        if bytes > 0 && reader.take(bytes as u64).read_to_end(lines)? < bytes {
            return Ok(false);
        }
        let rest = reader.take(LINE_LIMIT as u64).read_until(end, lines)?;
        match lines.last() {
            Some(&last) if last == end => Ok(rest > 0),
            _ if rest == LINE_LIMIT => Err(Cause::LineTooLong(LINE_LIMIT)),
            _ => Ok(false),
        }
    }
}
