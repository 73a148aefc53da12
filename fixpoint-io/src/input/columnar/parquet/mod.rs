//! Parquet. A field of a struct is a column too, and a list reads as empty.

mod encodings;
mod pages;
mod schema;

use std::io;

use pages::Pages;
use polars_parquet_format::thrift::protocol::TCompactInputProtocol;
use polars_parquet_format::{FileMetaData, RowGroup};
use schema::Leaf;

use super::{Batch, Budget, Cells, Decoder, ROW_BYTES, footer, read_at, size, unsupported};
use crate::input::start::{Stored, invalid};

/// The most rows in a batch, which then stays in the cache.
const BATCH_ROWS: usize = 1 << 15;

pub(super) struct Parquet {
    file: Box<dyn Stored>,
    leaves: Vec<Leaf>,
    groups: Vec<RowGroup>,
    /// How many groups have been opened, the rows that the last has left, and its columns that are read.
    opened: usize,
    rows: usize,
    columns: Vec<Option<Pages>>,
}

impl Parquet {
    pub fn open(mut file: Box<dyn Stored>) -> io::Result<Self> {
        let footer = footer(&mut file, b"PAR1")?;
        let metadata = FileMetaData::read_from_in_protocol(&mut thrift(&mut &footer[..])).map_err(invalid)?;
        if metadata.encryption_algorithm.is_some() {
            return Err(unsupported("an encrypted Parquet file"));
        }
        let (leaves, groups) = (schema::leaves(&metadata.schema)?, metadata.row_groups);
        if groups.iter().any(|group| group.columns.len() != leaves.len()) {
            return Err(invalid("a group of rows has other columns than the file"));
        }
        Ok(Self { file, leaves, groups, opened: 0, rows: 0, columns: Vec::new() })
    }

    fn open_group(&mut self, wanted: &[bool], budget: &mut Budget) -> io::Result<()> {
        let group = &self.groups[self.opened];
        (self.opened, self.rows) = (self.opened + 1, size(group.num_rows)?);
        budget.spend(self.rows.saturating_mul(ROW_BYTES as usize))?;
        self.columns.clear();
        for ((chunk, leaf), &is_wanted) in group.columns.iter().zip(&self.leaves).zip(wanted) {
            if !is_wanted || leaf.is_unread || self.rows == 0 {
                self.columns.push(None);
                continue;
            }
            let about = chunk.meta_data.as_ref().filter(|_| chunk.file_path.is_none());
            let about = about.ok_or_else(|| unsupported("a Parquet column in another file"))?;
            let start =
                about.dictionary_page_offset.filter(|&start| (4..about.data_page_offset).contains(&start));
            let (start, len) =
                (size(start.unwrap_or(about.data_page_offset))?, size(about.total_compressed_size)?);
            budget.spend(len)?;
            self.columns.push(Some(Pages::new(read_at(&mut self.file, start, len)?, about.codec)));
        }
        Ok(())
    }
}

impl Decoder for Parquet {
    fn names(&self) -> Vec<String> {
        self.leaves.iter().map(|leaf| leaf.name.clone()).collect()
    }

    fn declared_rows(&self) -> usize {
        self.groups.iter().filter_map(|group| size(group.num_rows).ok()).fold(0, usize::saturating_add)
    }

    fn rewind(&mut self) {
        (self.opened, self.rows) = (0, 0);
    }

    fn next(&mut self, wanted: &[bool], budget: &mut Budget) -> io::Result<Option<Batch>> {
        while self.rows == 0 {
            if self.opened == self.groups.len() {
                return Ok(None);
            }
            self.open_group(wanted, budget)?;
        }
        let (mut rows, open) = (self.rows.min(BATCH_ROWS), self.columns.iter().flatten().count());
        for (pages, leaf) in self.columns.iter_mut().zip(&self.leaves) {
            rows = pages.as_mut().map_or(Ok(rows), |pages| pages.ready(leaf, open, budget))?.min(rows);
        }
        self.rows -= rows;
        let take =
            |pages: &mut Option<Pages>| pages.as_mut().map_or_else(Cells::default, |pages| pages.take(rows));
        Ok(Some(Batch { rows, columns: self.columns.iter_mut().map(take).collect() }))
    }
}

/// Parses the start of `bytes`, and takes memory in proportion to them.
fn thrift<'a, 'b>(bytes: &'a mut &'b [u8]) -> TCompactInputProtocol<&'a mut &'b [u8]> {
    let limit = 8 * bytes.len() + 1024;
    TCompactInputProtocol::new(bytes, limit)
}
