//! The typed cells of one column.

use std::io::{self, Write};
use std::ops::Range;

use super::Budget;
use crate::input::csv;
use crate::input::start::invalid;

pub(super) const DAY: i64 = 86_400 * SECOND;
pub(super) const SECOND: i64 = 1_000_000_000;

/// What stored values stand for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Meaning {
    /// Integers with a sign, floats or text.
    #[default]
    Plain,
    Unsigned,
    Flag,
    /// So many decimal places. Bytes have the most significant first.
    Decimal(i32),
    /// Since 1970, in units of so many nanoseconds.
    Time(i64),
    Uuid,
}

#[derive(Default)]
pub(super) enum Values {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Strings(Strings),
    /// Those of a column that is not wanted, or whose type holds no name and no number. They read as empty.
    #[default]
    Unread,
}

#[derive(Default)]
pub(super) struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        self.ends.push(self.bytes.len());
    }

    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        Some(&self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}

impl<'a> FromIterator<&'a [u8]> for Strings {
    fn from_iter<I: IntoIterator<Item = &'a [u8]>>(items: I) -> Self {
        let mut strings = Self::default();
        items.into_iter().for_each(|item| strings.push(item));
        strings
    }
}

/// An index that [`Values::pick`] gives a filler for.
pub(super) const NOTHING: i64 = i64::MIN;

impl Values {
    /// Integers of `width` bytes each, with the least significant first.
    pub fn integers(bytes: &[u8], width: usize, is_signed: bool) -> Self {
        let spare = 64 - 8 * width as u32;
        Self::Integers(match width {
            8 => bytes.as_chunks().0.iter().map(|&bytes| i64::from_le_bytes(bytes)).collect(),
            _ if is_signed => {
                bytes.chunks_exact(width).map(|it| (unsigned(it) << spare) as i64 >> spare).collect()
            }
            _ => bytes.chunks_exact(width).map(|bytes| unsigned(bytes) as i64).collect(),
        })
    }

    /// Floats of 4 or 8 bytes each.
    pub fn floats(bytes: &[u8], width: usize) -> Self {
        Self::Floats(match width {
            8 => bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect(),
            _ => bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect(),
        })
    }

    /// The values at `indices`.
    pub fn pick(&self, indices: &[i64], budget: &mut Budget) -> io::Result<Self> {
        fn numbers<T: Copy + Default>(values: &[T], indices: &[i64], is_sound: &mut bool) -> Vec<T> {
            let pick = |&index: &i64| {
                values.get(index as usize).copied().unwrap_or_else(|| {
                    *is_sound &= index == NOTHING;
                    T::default()
                })
            };
            indices.iter().map(pick).collect()
        }
        let mut is_sound = true;
        let picked = match self {
            Self::Integers(values) => Self::Integers(numbers(values, indices, &mut is_sound)),
            Self::Floats(values) => Self::Floats(numbers(values, indices, &mut is_sound)),
            Self::Strings(values) => {
                numbers(&values.ends, indices, &mut is_sound);
                let picked = indices.iter().map(|&index| values.get(index as usize).unwrap_or_default());
                budget.spend(picked.clone().map(<[u8]>::len).sum())?;
                Self::Strings(picked.collect())
            }
            Self::Unread => Self::Unread,
        };
        if is_sound { Ok(picked) } else { Err(invalid("an index is beyond its dictionary")) }
    }

    /// Adds more values of the same type.
    pub fn append(&mut self, more: Self) {
        match (self, more) {
            (Self::Integers(values), Self::Integers(more)) => values.extend(more),
            (Self::Floats(values), Self::Floats(more)) => values.extend(more),
            (Self::Strings(values), Self::Strings(more)) => {
                (0..).map_while(|index| more.get(index)).for_each(|bytes| values.push(bytes));
            }
            (values, more) => *values = more,
        }
    }
}

/// A value for each row, which is a filler where the row has none.
#[derive(Default)]
pub(crate) struct Cells {
    pub(super) values: Values,
    pub(super) meaning: Meaning,
    /// It may be shorter than the values.
    pub(super) is_null: Vec<bool>,
}

impl Cells {
    /// The cells, if each is a plain integer.
    pub fn integers(&self) -> Option<&[i64]> {
        let is_plain = |values: &[i64]| match self.meaning {
            Meaning::Unsigned => values.iter().all(|&value| value >= 0),
            meaning => meaning == Meaning::Plain,
        };
        match &self.values {
            Values::Integers(values) if is_plain(values) && !self.is_null.contains(&true) => Some(values),
            _ => None,
        }
    }

    pub(super) fn are_text(&self) -> bool {
        matches!(self.values, Values::Strings(_)) && !matches!(self.meaning, Meaning::Decimal(_))
    }

    /// The cells, if each is a float.
    pub fn floats(&self) -> Option<&[f64]> {
        match &self.values {
            Values::Floats(values) if !self.is_null.contains(&true) => Some(values),
            _ => None,
        }
    }

    pub(super) fn part(&self, rows: Range<usize>) -> Self {
        let values = match &self.values {
            Values::Integers(values) => Values::Integers(values[rows.clone()].to_vec()),
            Values::Floats(values) => Values::Floats(values[rows.clone()].to_vec()),
            Values::Strings(values) => {
                Values::Strings(rows.clone().filter_map(|row| values.get(row)).collect())
            }
            Values::Unread => Values::Unread,
        };
        Self { values, meaning: self.meaning, is_null: self.is_null.get(rows).unwrap_or_default().to_vec() }
    }

    /// Adds a cell of CSV.
    pub(super) fn write(&self, row: usize, out: &mut Vec<u8>) {
        match &self.values {
            _ if self.is_null.get(row) == Some(&true) => {}
            Values::Integers(values) => write_integer(values[row], self.meaning, out),
            Values::Floats(values) => csv::float(out, values[row]),
            Values::Strings(values) => write_bytes(values.get(row).unwrap_or_default(), self.meaning, out),
            Values::Unread => {}
        }
    }
}

fn write_integer(value: i64, meaning: Meaning, out: &mut Vec<u8>) {
    match meaning {
        Meaning::Unsigned => out.extend(itoa::Buffer::new().format(value as u64).bytes()),
        Meaning::Flag => out.extend(if value == 0 { "false" } else { "true" }.bytes()),
        Meaning::Decimal(places) => write_decimal(value.into(), places, out),
        Meaning::Time(unit) => {
            let nanoseconds = i128::from(value) * i128::from(unit);
            let [seconds, rest] =
                [i128::div_euclid, i128::rem_euclid].map(|part| part(nanoseconds, SECOND.into()));
            let time = i64::try_from(seconds)
                .ok()
                .and_then(|seconds| jiff::Timestamp::new(seconds, rest as i32).ok());
            time.into_iter().for_each(|time| _ = write!(out, "{time}"));
        }
        Meaning::Plain | Meaning::Uuid => out.extend(itoa::Buffer::new().format(value).bytes()),
    }
}

fn write_bytes(bytes: &[u8], meaning: Meaning, out: &mut Vec<u8>) {
    match meaning {
        Meaning::Decimal(places) => {
            let sign = -i128::from(bytes.first().is_some_and(|&first| first >= 0x80));
            let value =
                bytes.iter().try_fold(sign, |value, &byte| Some(value.checked_mul(256)? + i128::from(byte)));
            value.into_iter().for_each(|value| write_decimal(value, places, out));
        }
        // What is no text shows as hexadecimal digits, so that a column which is not read cannot spoil its row.
        _ if meaning == Meaning::Uuid || bytes.contains(&0) || str::from_utf8(bytes).is_err() => {
            for (index, byte) in bytes.iter().enumerate() {
                let dash = if meaning == Meaning::Uuid && matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" };
                _ = write!(out, "{dash}{byte:02x}");
            }
        }
        _ => csv::text(out, bytes),
    }
}

fn write_decimal(value: i128, places: i32, out: &mut Vec<u8>) {
    _ = match u32::try_from(places).ok().and_then(|places| 10u128.checked_pow(places)) {
        Some(1) => write!(out, "{value}"),
        Some(unit) => {
            let (sign, size, places) =
                (if value < 0 { "-" } else { "" }, value.unsigned_abs(), places as usize);
            write!(out, "{sign}{}.{:0places$}", size / unit, size % unit)
        }
        None => write!(out, "{value}e{}", -i64::from(places)),
    };
}

/// Up to eight bytes, with the least significant first.
#[inline]
pub(super) fn unsigned(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// The first `count` bits, with the lowest of each byte first.
pub(super) fn bits(bytes: &[u8], count: usize) -> io::Result<impl Iterator<Item = bool>> {
    let bytes = super::split_off(&mut { bytes }, count.div_ceil(8))?;
    Ok((0..count).map(move |index| bytes[index / 8] >> (index % 8) & 1 == 1))
}
