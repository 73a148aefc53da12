//! Splitting the lines of updates, each by itself, since a pipe gives no sample to go by.

use crate::assumption::{Doubt, word};
use crate::error::excerpt;
use crate::fields::{Dialect, Fields};
use crate::input::About;
use crate::lines::{Lines, split_lines};
use crate::operation::Operation;
use crate::roles::Role;
use crate::stamp::{is_date, is_epoch};
use crate::table::is_number;
use crate::weight::{Decimals, decimal_mark, is_absent};
use crate::{Cause, Error, Input};

/// How many lines of a file may stand above a header, and how long a header may be.
const TITLE_LINES: usize = 30;
const HEADER_BYTES: usize = 1 << 16;

/// The separators that may follow the first word of a line.
const SEPARATORS: [u8; 4] = *b",;|\t";

/// A row that names the columns of the updates below it.
struct Header {
    dialect: Dialect,
    fields: Fields,
    /// The columns of operation, tail, head and weight.
    columns: Vec<usize>,
    /// Without a column of weights: those that could be that.
    unread: Vec<usize>,
    /// Why the column of weights that was asked for is not there.
    fault: Option<String>,
}

/// The doubts that a stream may raise, each once.
#[derive(Clone, Copy)]
enum Once {
    UnreadWeight,
    NoWeight,
    Words,
    Absent,
    Weight,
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
    /// The first column that is not read, but has a number in the current line.
    unread: Option<usize>,
    has_told: [bool; 5],
    is_live: bool,
    /// The checksum of the lines so far.
    pub sum: crc32fast::Hasher,
}

impl UpdateRows {
    pub fn new(mut input: Input) -> Result<Self, Error> {
        let is_live = input.is_live();
        input.about.is_streamed = true;
        let mut lines = if is_live { Lines::new(input) } else { Lines::sampled(input) }?;
        if is_live && lines.text.layers.iter().any(|layer| layer == "zstd") {
            lines
                .text
                .about
                .assume(None, "a batch in a zstd stream is answered only once its frame has ended");
        }
        let about = &lines.text.about;
        let header = lines.text.header.as_ref().map(|names| {
            let header =
                Header::new(names.iter().map(String::as_str).collect(), Dialect::separated(b','), about);
            header.ok_or_else(|| lines.error(Cause::Missing("column of the operation, the tail or the head")))
        });
        let header = header.transpose()?;
        let top = split_lines(lines.sample()).take(TITLE_LINES).take_while(|line| !starts_an_update(line));
        let above = top
            .clone()
            .position(|line| header.is_none() && Header::parse(line, about).is_some())
            .unwrap_or(0);
        let is_title = |line| !<[u8]>::trim_ascii(line).is_empty() && !Dialect::PLAIN.is_comment(line);
        if top.take(above).any(is_title) {
            lines.assume(above as u64 + 1, "the lines above this header are skipped as a title");
        }
        lines.skip_to(above as u64).map_err(|cause| lines.error(cause))?;
        let (mark, unread, has_told, sum) = Default::default();
        let has_started = header.is_some();
        Ok(Self { lines, header, dialect: Dialect::PLAIN, has_started, mark, unread, has_told, is_live, sum })
    }

    /// Moves to the next update, if there is one. The fields of `lines` are then its word and its arguments.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        while self.lines.next_line()? {
            if self.is_live && !self.lines.line.ends_with(b"\n") {
                let text = "the last line has no line end, so its writer may have died in it; it is read as it stands";
                self.lines.assume(self.lines.number, format!("{text}, which --resume would not do"));
            }
            self.sum.update(&self.lines.line);
            let Lines { line, fields, text, .. } = &mut self.lines;
            if !self.has_started
                && let Some(header) = Header::parse(line, &text.about)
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
                Some(header) if fields.len() > 1 => {
                    self.unread =
                        header.unread.iter().copied().find(|&index| fields.get(index).is_some_and(is_number));
                    *fields = fields.pick(&header.columns);
                }
                _ => {}
            }
            self.mark = fields.get(3).and_then(decimal_mark).or(self.mark);
            return Ok(true);
        }
        Ok(false)
    }

    /// What the current line asks for.
    pub fn operation(&self) -> Option<Operation> {
        let word = self.lines.fields.get(0)?;
        if self.header.is_some() { Operation::in_column(word) } else { Operation::spelled(word) }
    }

    /// The weight of the edge that the current line inserts.
    pub fn weight(&mut self) -> Result<f64, Cause> {
        let rounds = self.lines.text.about.rounds_weights;
        let Some(header) = self.header.as_ref().filter(|_| self.lines.fields.len() == 3) else {
            let Some(text) = self.lines.fields.get(3) else { return Ok(self.missing_weight()) };
            return crate::weight::parse(text, Decimals::so_far(self.mark, self.dialect).rounding(rounds));
        };
        if let Some(fault) = &header.fault {
            return Err(Cause::Refused(fault.clone()));
        }
        let cells = |sign| self.lines.line.split(|&byte| byte == sign).count();
        match (header.columns.get(3), self.dialect.separator, self.unread) {
            (Some(&column), Some(sign), _) if cells(sign) > column => return Err(Cause::Missing("weight")),
            (Some(_), ..) => self.tell(Once::NoWeight, &|_| no_weight()),
            (None, _, Some(index)) => {
                let name = excerpt(header.fields.get(index).unwrap_or_default());
                self.tell(Once::UnreadWeight, &|_| {
                    let doubt =
                        Doubt::new(None, format!("the column {name:?} is not read as weights, so each is 1"));
                    doubt
                        .or(format!("--update-weights {}", word(&name)), "reads it")
                        .or("--update-weights none", "confirms it")
                });
            }
            (None, _, None) => {}
        }
        Ok(1.0)
    }

    /// Without a header, an empty cell may be a spreadsheet's padding.
    fn missing_weight(&mut self) -> f64 {
        if self.dialect.separator.is_some_and(|sign| self.lines.line.trim_ascii_end().ends_with(&[sign])) {
            self.tell(Once::NoWeight, &|_| no_weight());
        }
        1.0
    }

    /// Reports a word after the first `used` fields, which may be the rest of a name with blanks.
    pub fn doubt_rest(&mut self, used: usize) {
        if self.lines.fields.len() > used && self.header.is_none() && self.dialect.separator.is_none() {
            let is_word = |cell: &str| !is_number(cell) && !is_date(cell);
            if self.lines.fields.get(used).is_some_and(is_word) {
                self.tell(Once::Words, &|fields| {
                    let rest = excerpt(fields.get(used).unwrap_or_default());
                    Doubt::new(None, format!("the line is not read from {rest:?} on"))
                        .or("double quotes", "keep a name with blanks whole")
                });
            }
        }
    }

    /// Reports a name such as `NA`, and a second number after a weight, which may be its decimals or the weight itself.
    pub fn doubt_cells(&mut self, is_weighed: bool) {
        let absent = |fields: &Fields| (1..3).find(|&index| fields.filled(index).is_some_and(is_absent));
        if absent(&self.lines.fields).is_some() && self.operation() == Some(Operation::Insert) {
            self.tell(Once::Absent, &|fields| {
                let name = absent(fields).and_then(|index| fields.get(index)).unwrap_or_default();
                Doubt::new(None, format!("{name:?} is read as the name of a node"))
            });
        }
        let next = self.lines.fields.get(4).filter(|_| is_weighed && self.header.is_none());
        if next.is_some_and(|next| is_number(next) && !is_epoch(next)) {
            self.tell(Once::Weight, &|_| {
                Doubt::new(None, "the number after the weight is not read")
                    .or("a header", "says which column has the weights")
            });
        }
    }

    #[cold]
    fn tell(&mut self, kind: Once, doubt: &dyn Fn(&Fields) -> Doubt) {
        if !std::mem::replace(&mut self.has_told[kind as usize], true) {
            let mut doubt = doubt(&self.lines.fields);
            doubt.line = Some(self.lines.number);
            self.lines.tell(doubt);
        }
    }
}

fn no_weight() -> Doubt {
    Doubt::new(None, "this edge has no weight, so it and any later such edge weigh 1")
        .or("a weight of 1", "confirms it")
}

impl Header {
    fn parse(line: &[u8], about: &About) -> Option<Self> {
        if line.len() > HEADER_BYTES || starts_an_update(line) {
            return None;
        }
        SEPARATORS.map(Dialect::separated).into_iter().chain([Dialect::PLAIN]).find_map(|dialect| {
            let mut fields = Fields::default();
            fields.split(line, dialect).ok()?;
            Self::new(fields, dialect, about)
        })
    }

    /// A name that the graph's columns were picked by comes before the usual ones.
    fn new(fields: Fields, dialect: Dialect, about: &About) -> Option<Self> {
        let picked = |index: usize| {
            about.graph_columns.0.get(index).filter(|it| it.name().is_some())?.locate(&fields).ok()
        };
        let ends = picked(0).zip(picked(1)).or(Role::TAIL.find(&fields).zip(Role::HEAD.find(&fields)))?;
        let mut columns = vec![Role::OPERATION.find(&fields).or(Role::EVENT.find(&fields))?, ends.0, ends.1];
        let mut fault = None;
        let weight = match &about.update_weights {
            Some(None) => return Some(Self { dialect, fields, columns, unread: Vec::new(), fault: None }),
            Some(Some(column)) => {
                column.locate(&fields).inspect_err(|cause| fault = Some(cause.to_string())).ok()
            }
            None => picked(2).or(Role::WEIGHT.find(&fields)),
        };
        let is_free =
            |index: &usize| !columns.contains(index) && fields.get(*index).is_some_and(Role::may_weigh);
        let unread = (0..fields.len()).filter(|_| weight.is_none()).filter(is_free).collect();
        columns.extend(weight);
        Some(Self { dialect, fields, columns, unread, fault })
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
