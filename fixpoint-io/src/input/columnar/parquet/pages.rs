//! The pages of one column in one group of rows.

use std::borrow::Cow;
use std::io;

use polars_parquet_format::{CompressionCodec as Codec, Encoding, PageHeader};

use super::super::cells::{NOTHING, Values, unsigned};
use super::super::{Budget, Cells, inflate, size, split_off, unsupported};
use super::encodings::{decode, runs};
use super::schema::Leaf;
use super::thrift;
use crate::input::compression::Zstd;
use crate::input::start::invalid;

pub(super) struct Pages {
    bytes: Vec<u8>,
    /// Where the next page starts.
    offset: usize,
    codec: Codec,
    dictionary: Option<Values>,
    /// The current page, its rows, and how many of them have been taken.
    page: Cells,
    rows: usize,
    taken: usize,
}

impl Pages {
    pub fn new(bytes: Vec<u8>, codec: Codec) -> Self {
        Self { bytes, offset: 0, codec, dictionary: None, page: Cells::default(), rows: 0, taken: 0 }
    }

    /// How many rows can be taken, which is at least one. So many columns have a page `open` at once.
    pub fn ready(&mut self, leaf: &Leaf, open: usize, budget: &mut Budget) -> io::Result<usize> {
        while self.taken == self.rows {
            self.read_page(leaf, open, budget)?;
        }
        Ok(self.rows - self.taken)
    }

    pub fn take(&mut self, rows: usize) -> Cells {
        self.taken += rows;
        if rows == self.rows {
            return std::mem::take(&mut self.page);
        }
        self.page.part(self.taken - rows..self.taken)
    }

    fn read_page(&mut self, leaf: &Leaf, open: usize, budget: &mut Budget) -> io::Result<()> {
        let mut rest = &self.bytes[self.offset..];
        let header = PageHeader::read_from_in_protocol(&mut thrift(&mut rest)).map_err(invalid)?;
        let mut packed = split_off(&mut rest, size(header.compressed_page_size)?)?;
        self.offset = self.bytes.len() - rest.len();
        if header.crc.is_some_and(|sum| sum as u32 != crc32fast::hash(packed)) {
            return Err(invalid("a page's checksum is wrong"));
        }
        let len = size(header.uncompressed_page_size)?;
        budget.spend(len)?;
        let count = |values: i32| {
            let values = size(values)?;
            budget.allowance.check((values as u64).saturating_mul(8 * open as u64)).map(|()| values)
        };
        let content;
        let (rows, encoding, levels, values) = match header {
            PageHeader { dictionary_page_header: Some(page), .. } => {
                let (count, content) = (count(page.num_values)?, unpack(packed, self.codec, len)?);
                self.dictionary = Some(decode(&content, Encoding::PLAIN, count, leaf, None, budget)?);
                return Ok(());
            }
            PageHeader { data_page_header: Some(page), .. } => {
                content = unpack(packed, self.codec, len)?;
                let mut rest = &content[..];
                let levels = match page.definition_level_encoding {
                    _ if leaf.level == 0 => 0,
                    Encoding::RLE => unsigned(split_off(&mut rest, 4)?) as usize,
                    _ => return Err(unsupported("an old Parquet file with bit-packed levels")),
                };
                (count(page.num_values)?, page.encoding, split_off(&mut rest, levels)?, rest)
            }
            PageHeader { data_page_header_v2: Some(page), .. } => {
                let before = split_off(&mut packed, size(page.repetition_levels_byte_length)?)?;
                let levels = split_off(&mut packed, size(page.definition_levels_byte_length)?)?;
                let codec = if page.is_compressed == Some(false) { Codec::UNCOMPRESSED } else { self.codec };
                content = unpack(packed, codec, len.saturating_sub(before.len() + levels.len()))?;
                (count(page.num_values)?, page.encoding, levels, &content[..])
            }
            _ => return Ok(()),
        };
        let is_null = nulls(levels, rows, leaf.level)?;
        let present = rows - is_null.iter().filter(|&&is_null| is_null).count();
        let mut values = match present {
            0 => Values::Unread,
            _ => decode(values, encoding, present, leaf, self.dictionary.as_ref(), budget)?,
        };
        if present < rows {
            let mut indices = 0..;
            let index = |&is_null: &bool| if is_null { NOTHING } else { indices.next().unwrap_or(NOTHING) };
            values = values.pick(&is_null.iter().map(index).collect::<Vec<_>>(), budget)?;
        }
        (self.page, self.rows, self.taken) = (Cells { values, meaning: leaf.meaning, is_null }, rows, 0);
        Ok(())
    }
}

/// Which rows are below the `full` level. It is empty if one run says that none is.
fn nulls(levels: &[u8], rows: usize, full: u32) -> io::Result<Vec<bool>> {
    let mut rest = levels;
    if full == 0
        || super::encodings::varint(&mut rest).ok() == Some(2 * rows as u64)
            && unsigned(rest) == u64::from(full)
    {
        return Ok(Vec::new());
    }
    Ok(runs(levels, full.ilog2() + 1, rows)?.into_iter().map(|level| level != i64::from(full)).collect())
}

fn unpack(packed: &[u8], codec: Codec, len: usize) -> io::Result<Cow<'_, [u8]>> {
    let exactly = |unpack: &dyn Fn(&mut [u8]) -> io::Result<usize>| {
        let mut bytes = vec![0; len];
        if unpack(&mut bytes)? == len {
            Ok(bytes)
        } else {
            Err(invalid("a page is shorter than it should be"))
        }
    };
    Ok(Cow::Owned(match codec {
        _ if len == 0 => Vec::new(),
        Codec::UNCOMPRESSED => return Ok(packed.into()),
        Codec::SNAPPY => {
            exactly(&|bytes| snap::raw::Decoder::new().decompress(packed, bytes).map_err(invalid))?
        }
        Codec::LZ4_RAW => exactly(&|bytes| lz4_flex::block::decompress_into(packed, bytes).map_err(invalid))?,
        Codec::GZIP => inflate(flate2::bufread::MultiGzDecoder::new(packed), len)?,
        Codec::ZSTD => inflate(Zstd::new(Box::new(io::Cursor::new(packed.to_vec()))), len)?,
        _ => return Err(unsupported("Parquet with another compression than Snappy, zstd, gzip or raw LZ4")),
    }))
}
