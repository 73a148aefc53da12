//! Writing results as Parquet.

use std::io::{self, Write};

use polars_parquet_format as format;
use polars_parquet_format::thrift::protocol::TCompactOutputProtocol;
use polars_parquet_format::{CompressionCodec, Encoding, FieldRepetitionType, PageType, Type};

use super::{Cell, RowFormat, write_cell};
use crate::names::{Key, Texts};
use crate::weight::EXACT;

const MAGIC: &[u8] = b"PAR1";
/// The rows in a group, and in a page.
const GROUP_ROWS: usize = 1 << 20;
const PAGE_ROWS: usize = 1 << 15;

/// Rows that wait to be written as one Parquet file. A column's type is known only once all its cells are.
#[doc(hidden)]
#[derive(Debug)]
pub struct ParquetRows {
    columns: Vec<(String, Vec<Held>)>,
    texts: Texts,
}

#[derive(Clone, Copy, Debug)]
enum Held {
    Text(Key),
    Integer(i64),
    Number(f64),
    Flag(bool),
    Empty,
}

impl ParquetRows {
    pub fn new(columns: &[&str]) -> Self {
        Self {
            columns: columns.iter().map(|&name| (name.into(), Vec::new())).collect(),
            texts: Texts::default(),
        }
    }

    /// Cells beyond the columns are left out.
    pub fn push<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) {
        let mut cells = cells.into_iter();
        for (_, column) in &mut self.columns {
            column.push(match cells.next().unwrap_or(Cell::Empty) {
                Cell::Text(name) => Held::Text(self.texts.push(name)),
                Cell::Integer(number) => Held::Integer(number),
                Cell::Number(number) => Held::Number(number),
                Cell::Flag(flag) => Held::Flag(flag),
                Cell::Empty => Held::Empty,
            });
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let types: Vec<_> = self.columns.iter().map(|(_, cells)| type_of(cells)).collect();
        let rows = self.columns.first().map_or(0, |(_, cells)| cells.len());
        let (mut offset, mut groups) = (MAGIC.len() as i64, Vec::new());
        out.write_all(MAGIC)?;
        for start in (0..rows).step_by(GROUP_ROWS) {
            let (count, mut chunks, mut group_bytes) = (GROUP_ROWS.min(rows - start), Vec::new(), 0);
            for ((name, cells), &kind) in self.columns.iter().zip(&types) {
                let (mut plain, mut packed) = (0, 0);
                for cells in cells[start..start + count].chunks(PAGE_ROWS) {
                    let (page, saved) = self.page(cells, kind)?;
                    out.write_all(&page)?;
                    (plain, packed) = (plain + page.len() as i64 + saved, packed + page.len() as i64);
                }
                let about = format::ColumnMetaData {
                    type_: kind,
                    encodings: vec![Encoding::PLAIN, Encoding::RLE],
                    path_in_schema: vec![name.clone()],
                    codec: CompressionCodec::SNAPPY,
                    num_values: count as i64,
                    total_uncompressed_size: plain,
                    total_compressed_size: packed,
                    key_value_metadata: None,
                    data_page_offset: offset,
                    index_page_offset: None,
                    dictionary_page_offset: None,
                    statistics: None,
                    encoding_stats: None,
                    bloom_filter_offset: None,
                    bloom_filter_length: None,
                    size_statistics: None,
                };
                chunks.push(format::ColumnChunk::new(None, 0, about, None, None, None, None, None, None));
                (offset, group_bytes) = (offset + packed, group_bytes + plain);
            }
            groups.push(format::RowGroup::new(chunks, group_bytes, count as i64, None, None, None, None));
        }
        let width = self.columns.len() as i32;
        let mut schema = vec![format::SchemaElement::new(
            None,
            None,
            None,
            "schema".into(),
            width,
            None,
            None,
            None,
            None,
            None,
        )];
        schema.extend(self.columns.iter().zip(types).map(|((name, _), kind)| {
            let (text, optional) = (
                (kind == Type::BYTE_ARRAY).then_some(format::ConvertedType::UTF8),
                FieldRepetitionType::OPTIONAL,
            );
            format::SchemaElement::new(kind, None, optional, name.clone(), None, text, None, None, None, None)
        }));
        let writer = format!("fixpoint version {}", env!("CARGO_PKG_VERSION"));
        let (about, mut footer) = (
            format::FileMetaData::new(1, schema, rows as i64, groups, None, writer, None, None, None),
            Vec::new(),
        );
        about
            .write_to_out_protocol(&mut TCompactOutputProtocol::new(&mut footer))
            .map_err(io::Error::other)?;
        [&footer, &size(footer.len())?.to_le_bytes()[..], MAGIC]
            .iter()
            .try_for_each(|part| out.write_all(part))
    }

    /// A page with its header, and how many bytes its compression has saved.
    fn page(&self, cells: &[Held], kind: Type) -> io::Result<(Vec<u8>, i64)> {
        // Which cells are there is told by runs of up to 63 bytes of bits, whose count then fits in one byte.
        let present = packed(cells.iter().map(|cell| !matches!(cell, Held::Empty)));
        let runs = present
            .chunks(63)
            .flat_map(|run| [2 * run.len() as u8 + 1].into_iter().chain(run.iter().copied()));
        let levels: Vec<_> = runs.collect();
        let (mut plain, mut flags, mut text) =
            ([&size(levels.len())?.to_le_bytes()[..], &levels].concat(), Vec::new(), Vec::new());
        for &cell in cells {
            match (cell, kind) {
                (Held::Empty, _) => {}
                (Held::Flag(flag), Type::BOOLEAN) => flags.push(flag),
                (Held::Integer(number), Type::INT64) => plain.extend(number.to_le_bytes()),
                (Held::Integer(number), Type::DOUBLE) => plain.extend((number as f64).to_le_bytes()),
                (Held::Number(number), Type::DOUBLE) => plain.extend(number.to_le_bytes()),
                _ => {
                    text.clear();
                    self.spell(cell, &mut text)?;
                    plain.extend(size(text.len())?.to_le_bytes());
                    plain.extend(&text);
                }
            }
        }
        plain.extend(packed(flags.into_iter()));
        let (body, mut page) = (snap::raw::Encoder::new().compress_vec(&plain)?, Vec::new());
        let data = format::DataPageHeader::new(
            cells.len() as i32,
            Encoding::PLAIN,
            Encoding::RLE,
            Encoding::RLE,
            None,
        );
        let header = format::PageHeader::new(
            PageType::DATA_PAGE,
            size(plain.len())?,
            size(body.len())?,
            None,
            data,
            None,
            None,
            None,
        );
        header
            .write_to_out_protocol(&mut TCompactOutputProtocol::new(&mut page))
            .map_err(io::Error::other)?;
        page.extend(&body);
        Ok((page, plain.len() as i64 - body.len() as i64))
    }

    fn spell(&self, cell: Held, out: &mut Vec<u8>) -> io::Result<()> {
        let cell = match cell {
            Held::Text(key) => return write!(out, "{}", self.texts.get(key)),
            Held::Integer(number) => Cell::Integer(number),
            Held::Number(number) => Cell::Number(number),
            Held::Flag(flag) => Cell::Flag(flag),
            Held::Empty => Cell::Empty,
        };
        write_cell(out, RowFormat::Tsv, cell)
    }
}

/// The first type that holds every cell exactly.
fn type_of(cells: &[Held]) -> Type {
    let holds = |kind, cell: &Held| match *cell {
        Held::Empty => true,
        Held::Text(_) => false,
        Held::Flag(_) => kind == Type::BOOLEAN,
        Held::Integer(number) => {
            kind == Type::INT64 || kind == Type::DOUBLE && number.unsigned_abs() <= EXACT
        }
        Held::Number(_) => kind == Type::DOUBLE,
    };
    let is_filled = cells.iter().any(|cell| !matches!(cell, Held::Empty));
    let fits = |&kind: &Type| is_filled && cells.iter().all(|cell| holds(kind, cell));
    [Type::BOOLEAN, Type::INT64, Type::DOUBLE].into_iter().find(fits).unwrap_or(Type::BYTE_ARRAY)
}

/// Eight to a byte, with the lowest first.
fn packed(bits: impl Iterator<Item = bool>) -> Vec<u8> {
    let bits: Vec<_> = bits.collect();
    bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit))).collect()
}

fn size(bytes: usize) -> io::Result<i32> {
    bytes.try_into().map_err(|_| io::Error::other("a page of Parquet would be larger than 2 GiB"))
}
