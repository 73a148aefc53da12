//! Reading text a line or a row at a time, and counting the lines.

use crate::assumption::Doubt;
use crate::fields::{Dialect, Fields, first_line};
use crate::input::Text;
use crate::scanner::LINE_LIMIT;
use crate::{Cause, Error, Input};

/// How much text is read at once. A run of this size and its edges stay in the cache.
const RUN_BYTES: usize = 1 << 18;

pub(crate) struct Lines {
    pub text: Text,
    pub dialect: Dialect,
    /// The number of the last line that was read. For a row of several lines, that of its first.
    pub number: u64,
    /// That line or row.
    pub line: Vec<u8>,
    /// The fields of the last row that [`advance`](Self::advance) read.
    pub fields: Fields,
    /// The lines of the last row after its first.
    continued: u64,
    /// Lines that were read ahead, how many of their bytes have been given out, and the failure after them.
    ahead: Vec<u8>,
    taken: usize,
    failure: Option<Cause>,
}

impl Lines {
    pub fn new(input: Input) -> Result<Self, Error> {
        Ok(Self {
            text: Text::new(input)?,
            dialect: Dialect::PLAIN,
            number: 0,
            line: Vec::new(),
            fields: Fields::default(),
            continued: 0,
            ahead: Vec::new(),
            taken: 0,
            failure: None,
        })
    }

    /// Starts with a [`sample`](Self::sample), which waits for much input and so is not for live streams.
    pub fn sampled(input: Input) -> Result<Self, Error> {
        let mut lines = Self::new(input)?;
        lines.failure = lines.text.read(&mut lines.ahead, RUN_BYTES).err();
        Ok(lines)
    }

    /// As [`sampled`](Self::sampled), but a sample that could not be read is refused before anything is
    /// concluded from it.
    pub fn whole(input: Input) -> Result<Self, Error> {
        let mut lines = Self::sampled(input)?;
        let Some(cause) = lines.failure.take() else { return Ok(lines) };
        lines.number = count_lines(&lines.ahead) + 1;
        Err(lines.error(cause))
    }

    /// The first lines of the text.
    pub fn sample(&self) -> &[u8] {
        &self.ahead
    }

    pub fn name(&self) -> &str {
        &self.text.about.voice.file
    }

    /// An error at the current line.
    pub fn error(&self, cause: Cause) -> Error {
        self.error_at(self.number, cause)
    }

    pub fn error_at(&self, line: u64, cause: Cause) -> Error {
        Error::new(self.name(), (line > 0).then_some(line), cause)
    }

    pub fn tell(&self, doubt: Doubt) {
        self.text.about.voice.tell(doubt);
    }

    pub fn assume(&self, line: u64, text: impl Into<String>) {
        self.text.about.assume(Some(line), text);
    }

    /// Moves to the next line, if there is one.
    pub fn next_line(&mut self) -> Result<bool, Cause> {
        self.number += 1 + std::mem::take(&mut self.continued);
        let mut line = std::mem::take(&mut self.line);
        let outcome = self.read(&mut line, 0);
        self.line = line;
        outcome.map(|()| !self.line.is_empty())
    }

    /// Drops the lines up to and including this one.
    pub fn skip_to(&mut self, line: u64) -> Result<(), Cause> {
        while self.number < line && self.next_line()? {}
        Ok(())
    }

    /// Moves to the next row that has fields, if there is one. Reading can go on after a malformed row.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        self.advance_with(&mut |_, _| {})
    }

    /// The same, and passes on each line without fields that comes before, with its number.
    pub fn advance_with(&mut self, passed: &mut dyn FnMut(&[u8], u64)) -> Result<bool, Cause> {
        while self.next_line()? {
            let mut row = std::mem::take(&mut self.line);
            self.continued = self.close_quote(&mut row)?;
            self.line = row;
            self.fields.split(&self.line, self.dialect)?;
            if !self.fields.is_empty() {
                return Ok(true);
            }
            passed(&self.line, self.number);
        }
        Ok(false)
    }

    /// Replaces `rows` with a run of whole rows, which the caller counts. It is left empty at the end of the
    /// input. After an error, it holds the whole lines that came before.
    pub fn read_run(&mut self, rows: &mut Vec<u8>) -> Result<(), Cause> {
        self.read(rows, RUN_BYTES)?;
        self.close_quote(rows).map(drop)
    }

    fn read(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<(), Cause> {
        let ahead = &self.ahead[self.taken..];
        lines.clear();
        if ahead.is_empty() {
            return self.failure.take().map_or_else(|| self.text.read(lines, bytes), Err);
        }
        lines.extend(if bytes == 0 { first_line(ahead) } else { ahead });
        self.taken += lines.len();
        Ok(())
    }

    /// Adds lines to `rows` while a quoted field is open, and counts them. A quote that stays open is left for
    /// [`Fields::split`] to refuse.
    fn close_quote(&mut self, rows: &mut Vec<u8>) -> Result<u64, Cause> {
        let dialect = self.dialect;
        if !dialect.multiline || memchr::memchr(b'"', rows).is_none() {
            return Ok(0);
        }
        let mut open = split_lines(rows).fold(false, |open, line| dialect.ends_quoted(line, open));
        let (limit, mut line, mut added) = (rows.len() + LINE_LIMIT, Vec::new(), 0);
        while open && rows.len() < limit {
            self.read(&mut line, 0)?;
            open = !line.is_empty() && dialect.ends_quoted(&line, true);
            rows.extend(&line);
            added += u64::from(!line.is_empty());
        }
        Ok(added)
    }
}

/// The lines of `text`, with their ends.
pub(crate) fn split_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split_inclusive(|&byte| byte == b'\n')
}

pub(crate) fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}
