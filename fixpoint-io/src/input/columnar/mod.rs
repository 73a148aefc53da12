//! Tables that are stored by column. They are read as CSV like any other table, or else in batches of typed cells.

mod arrow;
mod cells;
mod parquet;

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

pub(crate) use cells::Cells;

use super::expansion::Allowance;
use super::start::{Stored, invalid};
use crate::Format;

/// What a row counts for against the limit on unpacking, however well it is packed: the shortest line of an edge list.
const ROW_BYTES: u64 = 4;

/// Some rows of a table.
pub(crate) struct Batch {
    pub rows: usize,
    pub columns: Vec<Cells>,
}

trait Decoder: Send {
    fn names(&self) -> Vec<String>;
    fn rewind(&mut self);
    /// The rows that the file declares, if it does so in advance.
    fn declared_rows(&self) -> usize {
        0
    }
    /// The next rows, in which only the `wanted` columns have values.
    fn next(&mut self, wanted: &[bool], budget: &mut Budget) -> io::Result<Option<Batch>>;
}

/// What has been unpacked, against what may be.
struct Budget {
    allowance: Allowance,
    spent: u64,
}

impl Budget {
    /// Comes before so many bytes are unpacked.
    fn spend(&mut self, bytes: usize) -> io::Result<()> {
        self.spent = self.spent.saturating_add(bytes as u64);
        self.allowance.check(self.spent)
    }
}

/// A Parquet or Arrow file. Reading it gives its rows as CSV, without a header.
pub(crate) struct Columnar {
    format: Format,
    decoder: Box<dyn Decoder>,
    /// Whether the last column is pandas' index. It is moved to the front and loses its name, as in pandas' CSV.
    has_index: bool,
    /// The size of the file.
    bytes: usize,
    budget: Budget,
    wanted: Vec<bool>,
    /// For each column, whether it has been seen to hold strings.
    is_text: Vec<bool>,
    /// The batch that is being written, and how many of its rows have been.
    batch: Batch,
    written: usize,
    ready: Cursor<Vec<u8>>,
    /// After an error, the decoder is in no state to go on.
    has_failed: bool,
}

impl Columnar {
    pub(super) fn open(format: Format, mut file: Box<dyn Stored>, allowance: Allowance) -> io::Result<Self> {
        let bytes = size(file.seek(SeekFrom::End(0))?)?;
        file.rewind()?;
        let decoder: io::Result<Box<dyn Decoder>> = match format {
            Format::Parquet => parquet::Parquet::open(file).map(|it| Box::new(it) as _),
            _ => arrow::Arrow::open(file).map(|it| Box::new(it) as _),
        };
        let (decoder, budget) =
            (decoder.map_err(|error| blame(format, error))?, Budget { allowance, spent: 0 });
        budget.allowance.check((decoder.declared_rows() as u64).saturating_mul(ROW_BYTES))?;
        let has_index = decoder.names().last().is_some_and(|name| name == "__index_level_0__");
        let (wanted, batch) = (vec![true; decoder.names().len()], Batch { rows: 0, columns: Vec::new() });
        Ok(Self {
            format,
            decoder,
            has_index,
            bytes,
            budget,
            is_text: vec![false; wanted.len()],
            wanted,
            batch,
            written: 0,
            ready: Cursor::default(),
            has_failed: false,
        })
    }

    pub fn names(&self) -> Vec<String> {
        let mut names = self.decoder.names();
        if self.has_index {
            names.pop();
            names.insert(0, String::new());
        }
        names
    }

    /// Roughly how many rows there are. It is no more than the file has bytes, whatever that declares.
    pub fn estimate(&self) -> usize {
        self.decoder.declared_rows().min(self.bytes)
    }

    /// From now on decodes these columns only.
    pub fn narrow(&mut self, wanted: &[usize]) {
        self.wanted = (0..self.wanted.len()).map(|index| wanted.contains(&index)).collect();
        self.wanted.rotate_left(self.has_index.into());
    }

    pub fn restart(&mut self) {
        (self.batch, self.budget.spent) = (Batch { rows: 0, columns: Vec::new() }, 0);
        self.has_failed = false;
        self.decoder.rewind();
    }

    pub fn next_batch(&mut self) -> io::Result<Option<Batch>> {
        if self.has_failed {
            return Ok(None);
        }
        let mut batch = self.decoder.next(&self.wanted, &mut self.budget);
        self.has_failed = batch.is_err();
        batch.iter_mut().flatten().for_each(|batch| batch.columns.rotate_right(self.has_index.into()));
        let columns = batch.iter().flatten().flat_map(|batch| &batch.columns);
        self.is_text.iter_mut().zip(columns).for_each(|(is_text, cells)| *is_text |= cells.are_text());
        batch.map_err(|error| blame(self.format, error))
    }

    /// Whether a column that has been read holds strings, whatever they spell.
    pub fn is_text(&self, column: usize) -> bool {
        self.is_text.get(column) == Some(&true)
    }
}

impl Read for Columnar {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            while self.written >= self.batch.rows {
                let Some(batch) = self.next_batch()? else { return Ok(0) };
                (self.batch, self.written) = (batch, 0);
            }
            self.ready.set_position(0);
            let out = self.ready.get_mut();
            out.clear();
            while self.written < self.batch.rows && out.len() < 1 << 14 {
                self.batch.write_row(self.written, out);
                self.written += 1;
            }
        }
        self.ready.read(buffer)
    }
}

impl Batch {
    /// Adds a line of CSV.
    pub fn write_row(&self, row: usize, out: &mut Vec<u8>) {
        for (index, cells) in self.columns.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            cells.write(row, out);
        }
        out.push(b'\n');
    }
}

fn blame(format: Format, error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::FileTooLarge | io::ErrorKind::Unsupported => error,
        _ => invalid(format_args!("the {format} file is cut short or damaged: {error}")),
    }
}

fn unsupported(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, format!("{what} is not supported"))
}

/// A size or an offset that a file states.
fn size(number: impl TryInto<usize>) -> io::Result<usize> {
    number.try_into().map_err(|_| invalid("a size is negative"))
}

/// So many bytes from an offset on. Memory is taken only as they arrive.
fn read_at(file: &mut Box<dyn Stored>, offset: usize, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(1 << 24));
    file.seek(SeekFrom::Start(offset as u64))?;
    file.take(len as u64).read_to_end(&mut bytes)?;
    if bytes.len() == len { Ok(bytes) } else { Err(invalid("a part lies beyond its end")) }
}

/// Takes the first bytes off `bytes`.
fn split_off<'a>(bytes: &mut &'a [u8], len: usize) -> io::Result<&'a [u8]> {
    bytes.split_off(..len).ok_or_else(|| invalid("a part is shorter than it should be"))
}

/// The footer of a file that ends with its footer, that one's length and `magic`.
fn footer(file: &mut Box<dyn Stored>, magic: &[u8]) -> io::Result<Vec<u8>> {
    let end = size(file.seek(SeekFrom::End(0))?)?.saturating_sub(magic.len() + 4);
    let tail = read_at(file, end, magic.len() + 4)?;
    let len = cells::unsigned(&tail[..4]) as usize;
    let start = end.checked_sub(len).filter(|_| tail.ends_with(magic));
    read_at(file, start.ok_or_else(|| invalid("its footer is missing"))?, len)
}

/// Exactly `len` bytes from a decompressor.
fn inflate(source: impl Read, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(1 << 24));
    source.take(len as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() == len { Ok(bytes) } else { Err(invalid("a part unpacks to another size than it should")) }
}
