//! Splitting the lines of updates, each by itself, since a pipe gives no sample to go by.

use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, split_lines};
use crate::table::Role;
use crate::weight::{Decimals, decimal_mark};
use crate::{Cause, Error, Input};

/// How many lines of a file may stand above a header.
const TITLE_LINES: usize = 30;

/// The separators that may follow the first word of a line.
const SEPARATORS: [u8; 4] = *b",;|\t";

/// A row that names the columns of the updates below it.
struct Header {
    dialect: Dialect,
    fields: Fields,
    /// The columns of operation, tail, head and weight.
    columns: Vec<usize>,
}

pub(crate) struct UpdateRows {
    pub lines: Lines,
    header: Option<Header>,
    /// The dialect of the current line.
    dialect: Dialect,
    /// Whether an update has been read, after which no line is a header.
    has_started: bool,
    /// The decimal mark of the last weight that showed one.
    mark: Option<char>,
    is_live: bool,
    /// The checksum of the lines so far.
    pub sum: crc32fast::Hasher,
}

impl UpdateRows {
    pub fn new(input: Input) -> Result<Self, Error> {
        let is_live = input.is_live();
        let mut lines = if is_live { Lines::new(input) } else { Lines::sampled(input) }?;
        if is_live && lines.text.compression == Some("zstd") {
            lines
                .text
                .about
                .assume(None, "a batch in a zstd stream is answered only once its frame has ended");
        }
        let top = split_lines(lines.sample()).take(TITLE_LINES).take_while(|line| !starts_an_update(line));
        let above = top.clone().position(|line| Header::parse(line).is_some()).unwrap_or(0);
        let is_title = |line| !<[u8]>::trim_ascii(line).is_empty() && !Dialect::PLAIN.is_comment(line);
        if top.take(above).any(is_title) {
            lines.assume(above as u64 + 1, "the lines above this header are skipped as a title");
        }
        lines.skip_to(above as u64).map_err(|cause| lines.error(cause))?;
        Ok(Self {
            lines,
            header: None,
            dialect: Dialect::PLAIN,
            has_started: false,
            mark: None,
            is_live,
            sum: crc32fast::Hasher::new(),
        })
    }

    /// Moves to the next update, if there is one. The fields of `lines` are then its word and its arguments.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        while self.lines.next_line()? {
            if self.is_live && !self.lines.line.ends_with(b"\n") {
                let text = "the last line has no line end, so its writer may have died in it; it is read as it stands";
                self.lines.assume(self.lines.number, format!("{text}, which --resume would not do"));
            }
            self.sum.update(&self.lines.line);
            let Lines { line, fields, .. } = &mut self.lines;
            if !self.has_started
                && let Some(header) = Header::parse(line)
            {
                self.header = Some(header);
                continue;
            }
            self.dialect = self.header.as_ref().map_or_else(|| dialect_of(line), |header| header.dialect);
            fields.split(line, self.dialect)?;
            if fields.is_empty() || self.header.as_ref().is_some_and(|header| header.fields == *fields) {
                continue;
            }
            self.has_started = true;
            match &self.header {
                Some(header) if fields.len() > header.fields.len() => {
                    return Err(Cause::TooManyFields { found: fields.len(), named: header.fields.len() });
                }
                Some(header) if fields.len() > 1 => *fields = fields.pick(&header.columns),
                _ => {}
            }
            self.mark = fields.get(3).and_then(decimal_mark).or(self.mark);
            return Ok(true);
        }
        Ok(false)
    }

    /// How the current line writes its weight.
    pub fn decimals(&self) -> Decimals {
        Decimals::so_far(self.mark, self.dialect)
    }
}

impl Header {
    fn parse(line: &[u8]) -> Option<Self> {
        SEPARATORS.map(Dialect::separated).into_iter().chain([Dialect::PLAIN]).find_map(|dialect| {
            let mut fields = Fields::default();
            fields.split(line, dialect).ok().filter(|()| !starts_an_update(line))?;
            let needed = [Role::OPERATION, Role::TAIL, Role::HEAD].map(|role| role.find(&fields));
            let mut columns = needed.into_iter().collect::<Option<Vec<_>>>()?;
            columns.extend(Role::WEIGHT.find(&fields));
            Some(Self { dialect, fields, columns })
        })
    }
}

/// The sign after the first word separates the fields. A tab does so alone only if there is another.
fn dialect_of(line: &[u8]) -> Dialect {
    let line = line.trim_ascii_start();
    let word = line.iter().take_while(|&byte| *byte != b' ' && !SEPARATORS.contains(byte)).count();
    let is_tabbed = || {
        let mut cells = line.trim_ascii_end().split(|&byte| byte == b'\t');
        line[word + 1..].contains(&b'\t') && cells.all(|cell| !cell.is_empty() && !cell.starts_with(b"# "))
    };
    match line.get(word) {
        Some(b'\t') if !is_tabbed() => Dialect::PLAIN,
        Some(&separator) if separator != b' ' => Dialect::separated(separator),
        _ => Dialect::PLAIN,
    }
}

fn starts_an_update(line: &[u8]) -> bool {
    let mut fields = Fields::default();
    fields.split(line, dialect_of(line)).is_ok() && fields.get(0).and_then(Operation::named).is_some()
}

/// What the first word of a line asks for.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Insert,
    Remove,
    Label,
    Commit,
}

impl Operation {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "+" | "a" | "add" | "u" | "set" => Some(Self::Insert),
            "-" | "d" | "del" | "delete" => Some(Self::Remove),
            "label" => Some(Self::Label),
            "commit" => Some(Self::Commit),
            _ => None,
        }
    }
}
