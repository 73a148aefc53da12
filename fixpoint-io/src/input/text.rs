//! The decoded text of an input, in runs of whole lines.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

#[cfg(feature = "columnar")]
use super::columnar::Columnar;
use super::encoding::{Guess, decode};
use super::expansion::Allowance;
use super::json_lines::{self, JsonLines};
use super::line_ends::LineEnds;
use super::start::{Bytes, Start, Stored};
use super::unpack::{Core, Unpacker};
use super::{About, Input, LINE_LIMIT, Source};
use crate::error::excerpt;
use crate::{Cause, Error, Format};

pub(crate) struct Text {
    pub about: About,
    /// The size in bytes, if it is known in advance.
    pub size: Option<u64>,
    /// What was unpacked, from the outermost layer on.
    pub layers: Vec<String>,
    /// The name of the file, or of the one that was taken from an archive.
    pub name: String,
    /// The format of a table that is not CSV, but reads as that here.
    pub table: Option<Format>,
    /// The names of that table's columns, if it has them apart from its rows.
    pub header: Option<Vec<String>>,
    /// Where a "line" ends. A whole document of XML or JSON may be on one, so there it is at each `>` or comma.
    pub end: u8,
    /// The input has ended or failed, and is not read again: a terminal would wait for more.
    pub finished: bool,
    /// Whether the rest of a line that was too long is still to be passed over.
    is_in_long_line: bool,
    has_started: bool,
    encoding: Option<&'static str>,
    guess: Guess,
    reader: Reader,
}

enum Reader {
    Plain(BufReader<Bytes>),
    #[cfg(feature = "columnar")]
    Columnar(Box<BufReader<Columnar>>),
}

impl Reader {
    fn plain(bytes: impl Read + Send + 'static) -> Self {
        Self::Plain(BufReader::with_capacity(1 << 16, Box::new(bytes)))
    }
}

impl Text {
    /// Waits for the first line, and decodes according to it.
    pub fn new(input: Input) -> Result<Self, Error> {
        let name = input.name().to_owned();
        Self::open(input).map_err(|cause| Error::new(name, None, cause))
    }

    fn open(input: Input) -> Result<Self, Cause> {
        let (is_live, Input { source, mut about }) = (input.is_live(), input);
        let (bytes, file): (Bytes, _) = match source {
            Source::File(file, size) => (Box::new(file.try_clone()?), Some((file, size))),
            Source::Special(path) => (Box::new(File::open(path)?), None),
            Source::Stream(bytes) => (bytes, None),
        };
        let allowance = if about.is_streamed { Allowance::unlimited() } else { Allowance::default() };
        let mut unpacker = Unpacker { layers: Vec::new(), member: None, allowance, file };
        let core = unpacker.unpack(bytes, &mut about)?;
        let Unpacker { layers, member, allowance, file } = unpacker;
        let mut text = Self {
            name: member.unwrap_or_else(|| about.voice.file.clone()),
            about,
            size: file.map(|(_, size)| size),
            layers,
            table: None,
            header: None,
            end: b'\n',
            finished: false,
            is_in_long_line: false,
            has_started: false,
            encoding: None,
            guess: Guess::Utf8,
            reader: Reader::plain(std::io::empty()),
        };
        match core {
            Core::Text(bytes) => text.start_text(bytes, is_live)?,
            Core::Table(format, file) => text.start_table(format, file, allowance)?,
        }
        match &text.about.member {
            Some(member) => Err(Cause::Refused(format!(
                "there is no member {:?}: the file is no archive",
                excerpt(member)
            ))),
            None => Ok(text),
        }
    }

    fn start_text(&mut self, bytes: Bytes, is_live: bool) -> Result<(), Cause> {
        let bytes = {
            let decoded;
            (decoded, self.guess, self.encoding) = decode(bytes, self.about.encoding)?;
            Box::new(LineEnds::new(decoded))
        };
        self.size = self.size.filter(|_| self.encoding.is_none());
        let mut start = Start::new(bytes);
        if self
            .about
            .format
            .map_or_else(|| json_lines::is_likely(&mut start), |it| Ok(it == Format::JsonLines))?
        {
            let rows = JsonLines::new(start.rewind(), is_live && self.about.is_streamed);
            (self.table, self.header, self.size) =
                (Some(Format::JsonLines), Some(rows.columns.clone()), None);
            self.reader = Reader::plain(rows);
            return Ok(());
        }
        if start.is(b"<?xml")? || start.is(b"<graphml")? {
            self.end = b'>';
        }
        self.reader = Reader::plain(start.rewind());
        Ok(())
    }

    #[cfg_attr(not(all(feature = "columnar", feature = "xlsx")), allow(unused_variables, unreachable_code))]
    fn start_table(
        &mut self,
        format: Format,
        file: Box<dyn Stored>,
        allowance: Allowance,
    ) -> Result<(), Cause> {
        self.table = Some(format);
        self.reader = match format {
            #[cfg(feature = "xlsx")]
            Format::Xlsx => {
                let (rows, sheet) = super::workbook::open(file, &mut self.about, &allowance)?;
                self.layers.push(format!("sheet {:?}", excerpt(&sheet)));
                Reader::plain(rows)
            }
            #[cfg(feature = "columnar")]
            Format::Parquet | Format::Arrow => {
                let rows = Columnar::open(format, file, allowance)?;
                self.header = Some(rows.names());
                Reader::Columnar(Box::new(BufReader::new(rows)))
            }
            _ => {
                let feature = if format == Format::Xlsx { "xlsx" } else { "columnar" };
                return Err(super::unpack::lacking(&format.to_string(), feature));
            }
        };
        Ok(())
    }

    /// The table behind the text, if it is stored by column. The text cannot be read on after that has been.
    #[cfg(feature = "columnar")]
    pub fn columnar(&mut self) -> Option<&mut Columnar> {
        match &mut self.reader {
            Reader::Columnar(rows) => Some(rows.get_mut()),
            Reader::Plain(_) => None,
        }
    }

    /// The encoding of the text so far, unless it is UTF-8.
    pub fn encoding(&self) -> Option<&'static str> {
        self.encoding.or((self.guess == Guess::Windows1252).then_some("windows-1252"))
    }

    /// Whether the file's name has one of these endings, perhaps before that of a compression.
    pub fn is_called(&self, endings: &[&str]) -> bool {
        let name = self.name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        name.split('.').skip(1).any(|ending| endings.contains(&ending))
    }

    /// Replaces `lines` with the next `bytes` bytes and the rest of the line after them. It is left empty at
    /// the end of the input. After an error, it holds the whole lines that came before. Reading can go on
    /// after a line that is too long.
    pub fn read(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<(), Cause> {
        lines.clear();
        if self.finished {
            return Ok(());
        }
        let outcome = self.append(lines, bytes);
        self.is_in_long_line = matches!(outcome, Err(Cause::LineTooLong(_)));
        self.finished = !matches!(outcome, Ok(true)) && !self.is_in_long_line;
        let is_open = outcome.is_ok() && self.end == b'\n' && lines.last().is_some_and(|&last| last != b'\n');
        if is_open && self.about.may_grow {
            self.about.assume(None, "the last line has no line end, so it is left for the next run");
        }
        if outcome.is_err() || is_open && self.about.may_grow {
            lines.truncate(memchr::memrchr(self.end, lines).map_or(0, |end| end + 1));
        }
        self.guess.decode(lines, &self.about);
        outcome.map(drop)
    }

    /// Returns whether more may follow.
    fn append(&mut self, lines: &mut Vec<u8>, bytes: usize) -> Result<bool, Cause> {
        #[cfg_attr(not(feature = "columnar"), allow(clippy::infallible_destructuring_match))]
        let reader: &mut dyn BufRead = match &mut self.reader {
            Reader::Plain(reader) => reader,
            #[cfg(feature = "columnar")]
            Reader::Columnar(reader) => reader,
        };
        if self.is_in_long_line {
            reader.skip_until(self.end)?;
        }
        if bytes > 0 && reader.take(bytes as u64).read_to_end(lines)? < bytes {
            return Ok(false);
        }
        if !std::mem::replace(&mut self.has_started, true)
            && self.about.voice.is_graph
            && !lines.contains(&b'\n')
        {
            self.end = match lines.first() {
                Some(b'{' | b'[') => b',',
                Some(b'<') => b'>',
                _ => self.end,
            };
        }
        let rest = reader.take(LINE_LIMIT as u64).read_until(self.end, lines)?;
        match lines.last() {
            Some(&last) if last == self.end => Ok(rest > 0),
            _ if rest == LINE_LIMIT => Err(Cause::LineTooLong(LINE_LIMIT)),
            _ => Ok(false),
        }
    }
}
