//! JSON Lines: an object a line, whose keys are the columns of a table.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::start::{Bytes, Start, invalid};
use super::{LINE_LIMIT, csv};
use crate::Cause;
use crate::error::excerpt;
use crate::literal::Literal;
use crate::roles::Role;
use crate::scanner::Scanner;

/// The columns are the keys in so many lines, or in as many as start within so many bytes.
const SAMPLE: (usize, usize) = (1000, 1 << 20);
const COLUMN_LIMIT: usize = 1000;

/// Whether the first line is a whole object that is no whole graph.
pub(super) fn is_likely(start: &mut Start) -> io::Result<bool> {
    if !start.is(b"{")? {
        return Ok(false);
    }
    let holds_graph = |(key, value): &(String, Literal)| {
        matches!(&**key, "nodes" | "links" | "edges" | "elements" | "graph") && value.is_container()
    };
    let line = start.first_line(1 << 16)?;
    Ok(line.get(1) != Some(&b'}') && object(line).is_ok_and(|pairs| !pairs.iter().any(holds_graph)))
}

/// The rows as CSV, a line for each line.
pub(super) struct JsonLines {
    source: BufReader<Bytes>,
    pub columns: Vec<String>,
    ready: Cursor<Vec<u8>>,
    /// What is wrong with the line after those that are ready.
    failure: Option<io::Error>,
}

impl JsonLines {
    /// A live stream has only its first line for a sample.
    pub fn new(bytes: Bytes, is_live: bool) -> Self {
        let mut this = Self {
            source: BufReader::new(bytes),
            columns: Vec::new(),
            ready: Cursor::default(),
            failure: None,
        };
        for _ in 0..if is_live { 1 } else { SAMPLE.0 } {
            if !this.convert(true) || this.ready.get_ref().len() > SAMPLE.1 {
                break;
            }
        }
        this
    }

    /// Makes one more line ready, and says whether there was one.
    fn convert(&mut self, may_add: bool) -> bool {
        let mut line = Vec::new();
        let outcome = match (&mut self.source).take(LINE_LIMIT as u64).read_until(b'\n', &mut line) {
            Ok(0) => return false,
            Ok(LINE_LIMIT) => Err(invalid(Cause::LineTooLong(LINE_LIMIT))),
            Ok(_) => self.write(&line, may_add).map_err(invalid),
            Err(error) => Err(error),
        };
        self.failure = outcome.err();
        self.failure.is_none()
    }

    fn write(&mut self, line: &[u8], may_add: bool) -> Result<(), Cause> {
        let mut cells = Vec::new();
        let pairs = if line.trim_ascii().is_empty() { Vec::new() } else { object(line)? };
        let is_end = |key: &str| Role::TAIL.fits(key) || Role::HEAD.fits(key);
        let mut nested = pairs.iter().filter(|(_, value)| value.is_container());
        if !pairs.is_empty() && nested.clone().count() == pairs.len() || nested.any(|(key, _)| is_end(key)) {
            let reason = "the line has lists or objects in place of an edge's ends; write one flat object for each edge";
            return Err(Cause::Malformed(reason.into()));
        }
        for (key, value) in pairs {
            let index = match self.columns.iter().position(|column| *column == key) {
                Some(index) => index,
                None if may_add && self.columns.len() < COLUMN_LIMIT => {
                    self.columns.push(key);
                    self.columns.len() - 1
                }
                None if [Role::WEIGHT, Role::OPERATION, Role::DIRECTED]
                    .iter()
                    .any(|role| role.fits(&key)) =>
                {
                    let key = excerpt(&key);
                    return Err(Cause::Malformed(format!(
                        "the key {key:?} comes too late: put it in the first line"
                    )));
                }
                None => continue,
            };
            cells.resize(cells.len().max(index + 1), None);
            cells[index] = value.text().filter(|_| !value.is_container()).map(String::from);
        }
        let out = self.ready.get_mut();
        for (index, cell) in cells.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            cell.iter().for_each(|text| csv::text(out, text.as_bytes()));
        }
        out.push(b'\n');
        Ok(())
    }
}

impl Read for JsonLines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            self.ready = Cursor::default();
            if self.failure.is_some() || !self.convert(false) {
                return self.failure.take().map_or(Ok(0), Err);
            }
        }
        self.ready.read(buffer)
    }
}

fn object(line: &[u8]) -> Result<Vec<(String, Literal)>, Cause> {
    let mut scanner = Scanner::of(line);
    let literal = Literal::read(&mut scanner)?;
    scanner.end()?;
    literal.into_pairs().ok_or_else(|| Cause::Malformed("each line must hold a JSON object".into()))
}
