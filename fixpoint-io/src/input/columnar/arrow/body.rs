//! The buffers of one batch of Arrow.

use std::borrow::Cow;
use std::io;

use polars_arrow_format::ipc::{CompressionType, RecordBatchRef};

use super::super::cells::{Meaning, Strings, Values, bits, unsigned};
use super::super::{Budget, Cells, inflate, size, split_off};
use super::schema::{Layout, Parts};
use crate::input::compression::Zstd;
use crate::input::start::invalid;

pub(super) struct Body<'a> {
    pub rows: usize,
    pub budget: &'a mut Budget,
    codec: Option<CompressionType>,
    buffers: Vec<&'a [u8]>,
    /// How many more buffers each column of views has.
    extras: Vec<usize>,
    /// How many of both belong to the columns before the current one.
    passed: Parts,
}

impl<'a> Body<'a> {
    pub fn new(batch: RecordBatchRef<'_>, content: &'a [u8], budget: &'a mut Budget) -> io::Result<Self> {
        let rows = size(batch.length().map_err(invalid)?)?;
        budget.spend(rows.saturating_mul(4))?;
        let codec =
            batch.compression().and_then(|it| it.map(|it| it.codec()).transpose()).map_err(invalid)?;
        let buffers = batch.buffers().map_err(invalid)?.into_iter().flatten();
        let buffers = buffers.map(|buffer| part(content, size(buffer.offset())?, size(buffer.length())?));
        let extras = batch.variadic_buffer_counts().map_err(invalid)?.into_iter().flatten().map(size);
        let (buffers, extras) = (buffers.collect::<io::Result<_>>()?, extras.collect::<io::Result<_>>()?);
        Ok(Self { rows, budget, codec, buffers, extras, passed: Parts::default() })
    }

    /// Moves on from a column with these parts.
    pub fn pass(&mut self, parts: Parts) -> io::Result<()> {
        let extras = self.extras(parts.views)?;
        self.passed.buffers += parts.buffers + extras;
        self.passed.views += parts.views;
        Ok(())
    }

    /// The further buffers of the next columns of views.
    fn extras(&self, views: usize) -> io::Result<usize> {
        let counts = self.extras.get(self.passed.views..self.passed.views + views);
        let sum = counts.map(|counts| counts.iter().fold(0, |sum: usize, &count| sum.saturating_add(count)));
        sum.filter(|&sum| sum <= self.buffers.len()).ok_or_else(|| invalid("a buffer is missing"))
    }

    /// The current column, with a value for each row.
    pub fn cells(&mut self, layout: Layout, meaning: Meaning) -> io::Result<Cells> {
        if layout == Layout::Unread || self.rows == 0 {
            let values = if matches!(layout, Layout::Integers(..)) {
                Values::Integers(Vec::new())
            } else {
                Values::Unread
            };
            return Ok(Cells { values, meaning, is_null: Vec::new() });
        }
        let (rows, valid, first) = (self.rows, self.buffer(0)?, self.buffer(1)?);
        self.budget.spend(rows)?;
        let is_null: Vec<_> =
            if valid.is_empty() { Vec::new() } else { bits(&valid, rows)?.map(|bit| !bit).collect() };
        let items = |width: usize| part(&first, 0, rows.saturating_mul(width));
        let values = match layout {
            Layout::Bits => Values::Integers(bits(&first, rows)?.map(i64::from).collect()),
            Layout::Integers(width, is_signed) => Values::integers(items(width)?, width, is_signed),
            Layout::Floats(width) => Values::floats(items(width)?, width),
            Layout::Fixed(width) if matches!(meaning, Meaning::Decimal(_)) => {
                let turned: Vec<_> = items(width)?.iter().rev().copied().collect();
                Values::Strings(turned.rchunks(width).collect())
            }
            Layout::Fixed(width) => Values::Strings(items(width)?.chunks(width).collect()),
            Layout::Offsets(width) => {
                let (offsets, text) = (part(&first, 0, (rows + 1) * width)?, self.buffer(2)?);
                let offsets = offsets.chunks(width).map(|offset| unsigned(offset) as usize);
                let between =
                    |(start, end)| text.get(start..end).ok_or_else(|| invalid("a string is out of place"));
                Values::Strings(offsets.clone().zip(offsets.skip(1)).map(between).collect::<io::Result<_>>()?)
            }
            Layout::Views | Layout::Unread => Values::Strings(self.views(items(16)?, &is_null)?),
        };
        Ok(Cells { values, meaning, is_null })
    }

    /// Each view has a length, and then a short string itself, or where a long one is.
    fn views(&mut self, views: &[u8], is_null: &[bool]) -> io::Result<Strings> {
        let texts =
            (0..self.extras(1)?).map(|index| self.buffer(2 + index)).collect::<io::Result<Vec<_>>>()?;
        let strings = views.chunks(16).enumerate().map(|(row, view)| {
            let number = |at: usize| unsigned(&view[at..at + 4]) as usize;
            let len = if is_null.get(row) == Some(&true) { 0 } else { number(0) };
            self.budget.spend(len)?;
            match texts.get(number(8)) {
                Some(text) if len > 12 => part(text, number(12), len),
                _ => part(view, 4, len),
            }
        });
        strings.collect()
    }

    /// One of the current column's buffers.
    fn buffer(&mut self, index: usize) -> io::Result<Cow<'a, [u8]>> {
        let mut bytes =
            *self.buffers.get(self.passed.buffers + index).ok_or_else(|| invalid("a buffer is missing"))?;
        // Buffers may overlap.
        self.budget.spend(bytes.len())?;
        let Some(codec) = self.codec.filter(|_| !bytes.is_empty()) else { return Ok(bytes.into()) };
        let len = match unsigned(split_off(&mut bytes, 8)?) {
            u64::MAX => return Ok(bytes.into()),
            len => size(len)?,
        };
        self.budget.spend(len)?;
        Ok(Cow::Owned(match codec {
            CompressionType::Lz4Frame => inflate(lz4_flex::frame::FrameDecoder::new(bytes), len)?,
            CompressionType::Zstd => inflate(Zstd::new(Box::new(io::Cursor::new(bytes.to_vec()))), len)?,
        }))
    }
}

fn part(mut bytes: &[u8], offset: usize, len: usize) -> io::Result<&[u8]> {
    split_off(&mut bytes, offset).and_then(|_| split_off(&mut bytes, len))
}
