//! Reading text in whole lines, and counting them.

use std::io::{BufRead, Read};

use crate::fields::Fields;
use crate::input::Text;
use crate::{Cause, Error, Input};

/// No line is longer, so that a file without line ends cannot exhaust the memory.
const LINE_LIMIT: usize = 64 << 20;

pub(crate) struct Lines {
    text: Text,
    /// The input has ended or failed, and is not read again: a terminal would wait for more.
    finished: bool,
    buffer: Vec<u8>,
    /// The number of the last line that [`advance`](Self::advance) read.
    pub number: u64,
    /// The fields of that line.
    pub fields: Fields,
}

impl Lines {
    pub fn new(input: Input) -> Result<Self, Error> {
        let text = input.into_text()?;
        Ok(Self { text, finished: false, buffer: Vec::new(), number: 0, fields: Fields::default() })
    }

    pub fn name(&self) -> &str {
        &self.text.name
    }

    pub fn size(&self) -> Option<u64> {
        self.text.size
    }

    /// An error at the current line.
    pub fn error(&self, cause: Cause) -> Error {
        Error::new(self.name(), Some(self.number), cause)
    }

    /// Moves to the next line that has fields, if there is one. Reading can go on after a malformed line.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        loop {
            let mut line = std::mem::take(&mut self.buffer);
            self.number += 1;
            self.read_lines(&mut line, 0)?;
            if line.is_empty() {
                return Ok(false);
            }
            self.buffer = line;
            self.fields.split(&self.buffer)?;
            if !self.fields.is_empty() {
                return Ok(true);
            }
        }
    }

    /// Replaces `lines` with the next `bytes` bytes and the rest of the line after them. It is left empty at
    /// the end of the input. After an error, it holds the whole lines that came before.
    pub fn read_lines(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<(), Cause> {
        lines.clear();
        if self.finished {
            return Ok(());
        }
        let outcome = self.append(lines, bytes);
        self.finished = !matches!(outcome, Ok(true));
        if outcome.is_err() {
            lines.truncate(lines.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        }
        outcome.map(drop)
    }

    /// Returns whether more may follow.
    fn append(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<bool, Cause> {
        let reader = &mut self.text.reader;
        if bytes > 0 && reader.take(bytes as u64).read_to_end(lines)? < bytes {
            return Ok(false);
        }
        let rest = reader.take(LINE_LIMIT as u64).read_until(b'\n', lines)?;
        match lines.last() {
            Some(b'\n') => Ok(rest > 0),
            _ if rest == LINE_LIMIT => Err(Cause::LineTooLong(LINE_LIMIT)),
            _ => Ok(false),
        }
    }
}
