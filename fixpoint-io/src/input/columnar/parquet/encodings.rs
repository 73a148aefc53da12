//! The ways in which a page of Parquet holds its values.

use std::io;

use polars_parquet_format::{Encoding, Type};

use super::super::cells::{Meaning, Strings, Values, bits, unsigned};
use super::super::{Budget, size, split_off, unsupported};
use super::schema::Leaf;
use crate::input::start::invalid;

/// Exactly `count` values.
pub(super) fn decode(
    mut bytes: &[u8],
    encoding: Encoding,
    count: usize,
    leaf: &Leaf,
    dictionary: Option<&Values>,
    budget: &mut Budget,
) -> io::Result<Values> {
    let bytes = &mut bytes;
    match (encoding, leaf.stored) {
        (Encoding::PLAIN, _) => plain(bytes, count, leaf),
        (Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY, _) => {
            let width = split_off(bytes, 1)?[0];
            let dictionary = dictionary.ok_or_else(|| invalid("a dictionary is missing"))?;
            dictionary.pick(&runs(bytes, width.into(), count)?, budget)
        }
        (Encoding::RLE, Type::BOOLEAN) => {
            split_off(bytes, 4).and_then(|_| runs(bytes, 1, count)).map(Values::Integers)
        }
        (Encoding::DELTA_BINARY_PACKED, Type::INT64) => deltas(bytes, count).map(Values::Integers),
        (Encoding::DELTA_BINARY_PACKED, Type::INT32) => {
            let narrow = |value| {
                if leaf.meaning == Meaning::Unsigned { value & 0xffff_ffff } else { value << 32 >> 32 }
            };
            Ok(Values::Integers(deltas(bytes, count)?.into_iter().map(narrow).collect()))
        }
        (Encoding::DELTA_LENGTH_BYTE_ARRAY, Type::BYTE_ARRAY) => measured(bytes, count).map(Values::Strings),
        (Encoding::DELTA_BYTE_ARRAY, Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => {
            let (shared, ends) = (deltas(bytes, count)?, measured(bytes, count)?);
            let (mut strings, mut last) = (Strings::default(), Vec::new());
            for (index, shared) in shared.into_iter().enumerate() {
                last.truncate(size(shared as i32)?);
                last.extend(ends.get(index).unwrap_or_default());
                budget.spend(last.len())?;
                strings.push(&last);
            }
            Ok(Values::Strings(strings))
        }
        (Encoding::BYTE_STREAM_SPLIT, _) if leaf.width > 0 => {
            let split = split_off(bytes, count.saturating_mul(leaf.width))?;
            let joined: Vec<_> =
                (0..split.len()).map(|at| split[at % leaf.width * count + at / leaf.width]).collect();
            plain(&mut &joined[..], count, leaf)
        }
        _ => Err(unsupported(&format!("the Parquet encoding {}", encoding.0))),
    }
}

fn plain(bytes: &mut &[u8], count: usize, leaf: &Leaf) -> io::Result<Values> {
    let fixed = split_off(bytes, count.saturating_mul(leaf.width))?;
    Ok(match leaf.stored {
        Type::BOOLEAN => Values::Integers(bits(bytes, count)?.map(i64::from).collect()),
        Type::INT32 | Type::INT64 => Values::integers(fixed, leaf.width, leaf.meaning != Meaning::Unsigned),
        Type::FLOAT | Type::DOUBLE => Values::floats(fixed, leaf.width),
        Type::INT96 => Values::Integers(fixed.chunks(12).map(microseconds).collect()),
        Type::BYTE_ARRAY => {
            let next = |_| split_off(bytes, 4).and_then(|len| split_off(bytes, unsigned(len) as usize));
            Values::Strings((0..count).map(next).collect::<io::Result<_>>()?)
        }
        _ => Values::Strings(fixed.chunks(leaf.width).collect()),
    })
}

/// Spark's time: the nanoseconds of a day, and its Julian number.
fn microseconds(time: &[u8]) -> i64 {
    let days = unsigned(&time[8..]) as i64 - 2_440_588;
    days.saturating_mul(86_400_000_000).saturating_add((unsigned(&time[..8]) / 1000) as i64)
}

/// Strings after all their lengths.
fn measured(bytes: &mut &[u8], count: usize) -> io::Result<Strings> {
    deltas(bytes, count)?.into_iter().map(|len| split_off(bytes, size(len as i32)?)).collect()
}

/// Numbers of `width` bits, in runs that repeat one or pack several.
pub(super) fn runs(mut bytes: &[u8], width: u32, count: usize) -> io::Result<Vec<i64>> {
    if width > 32 {
        return Err(invalid("an index has more than 32 bits"));
    }
    let mut values = Vec::with_capacity(count);
    while values.len() < count {
        let (header, left) = (varint(&mut bytes)?, count - values.len());
        let len = usize::try_from(header >> 1).unwrap_or(usize::MAX);
        if header & 1 == 1 {
            let len = len.saturating_mul(8).min(left);
            unpack(bytes, width, len, &mut values)?;
            split_off(&mut bytes, (len * width as usize).div_ceil(8))?;
        } else {
            let value = unsigned(split_off(&mut bytes, width.div_ceil(8) as usize)?);
            values.resize(values.len() + len.min(left), value as i64);
        }
    }
    Ok(values)
}

/// Numbers as the differences between them, in blocks whose parts each have their own width.
fn deltas(bytes: &mut &[u8], count: usize) -> io::Result<Vec<i64>> {
    let (block, parts, total) = (size(varint(bytes)?)?, size(varint(bytes)?)?, size(varint(bytes)?)?);
    let part = block.checked_div(parts).filter(|&part| part > 0 && part % 8 == 0 && total == count);
    let part = part.ok_or_else(|| invalid("a block of differences has an impossible size"))?;
    let mut values = vec![zigzag(bytes)?];
    while values.len() < count {
        let (least, start) = (zigzag(bytes)?, values.len());
        for &width in split_off(bytes, parts)? {
            if values.len() < count {
                unpack(bytes, width.into(), part.min(count - values.len()), &mut values)?;
                *bytes = bytes.get((part / 8).saturating_mul(width.into())..).unwrap_or_default();
            }
        }
        for index in start..values.len() {
            values[index] = values[index].wrapping_add(least).wrapping_add(values[index - 1]);
        }
    }
    Ok(values)
}

/// Adds the first `count` numbers of `width` bits, with the lowest bit first.
fn unpack(bytes: &[u8], width: u32, count: usize, values: &mut Vec<i64>) -> io::Result<()> {
    if width > 64 || count.saturating_mul(width as usize).div_ceil(8) > bytes.len() {
        return Err(invalid("packed numbers are cut short"));
    }
    let mask = (1u128 << width) - 1;
    // Most numbers lie within one word that can be loaded whole.
    let quick = if (1..=56).contains(&width) {
        count.min(8 * bytes.len().saturating_sub(8) / width as usize)
    } else {
        0
    };
    values.extend((0..quick).map(|index| {
        let bit = index * width as usize;
        let word = bytes[bit / 8..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        (word >> (bit % 8) & mask as u64) as i64
    }));
    values.extend((quick..count).map(|index| {
        let bit = index * width as usize;
        let rest = &bytes[bit / 8..];
        let short = || rest.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte));
        (rest.first_chunk().map_or_else(short, |&word| u128::from_le_bytes(word)) >> (bit % 8) & mask) as i64
    }));
    Ok(())
}

pub(super) fn varint(bytes: &mut &[u8]) -> io::Result<u64> {
    let len =
        bytes.iter().take(10).position(|&byte| byte < 0x80).ok_or_else(|| invalid("a number has no end"))?;
    Ok(split_off(bytes, len + 1)?.iter().rfold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
}

fn zigzag(bytes: &mut &[u8]) -> io::Result<i64> {
    varint(bytes).map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
}
