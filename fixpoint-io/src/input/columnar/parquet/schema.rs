//! The columns of a Parquet file.

use std::io;

use polars_parquet_format::{ConvertedType, FieldRepetitionType, LogicalType, SchemaElement, TimeUnit, Type};

use super::super::cells::{DAY, Meaning};
use super::super::size;
use crate::error::excerpt;
use crate::input::start::invalid;

/// A column that holds values, and not other columns.
pub(super) struct Leaf {
    pub name: String,
    pub stored: Type,
    /// The bytes of a value, if all have as many.
    pub width: usize,
    pub meaning: Meaning,
    /// The level of definition at which a row has a value.
    pub level: u32,
    /// Whether it is in a list, or has floats of 16 bits.
    pub is_unread: bool,
}

/// The leaves of a tree whose elements come before their children.
pub(super) fn leaves(schema: &[SchemaElement]) -> io::Result<Vec<Leaf>> {
    // Each open group has the children that are still to come, its level, and whether it is repeated.
    let (mut leaves, mut open, mut outermost) = (Vec::new(), Vec::<(usize, u32, bool)>::new(), "");
    for element in schema.iter().skip(1) {
        let (level, is_repeated) = open.last_mut().map_or((0, false), |(left, level, is_repeated)| {
            *left -= 1;
            (*level, *is_repeated)
        });
        let repetition = element.repetition_type.unwrap_or(FieldRepetitionType::REQUIRED);
        let level = level + u32::from(repetition != FieldRepetitionType::REQUIRED);
        let is_repeated = is_repeated || repetition == FieldRepetitionType::REPEATED;
        outermost = if open.is_empty() { &element.name } else { outermost };
        match (size(element.num_children.unwrap_or(0))?, element.type_) {
            (0, None) => {}
            (0, Some(stored)) => {
                let inner = || format!("{}.{}", excerpt(outermost), element.name);
                let name = if open.is_empty() { element.name.clone() } else { inner() };
                let (width, meaning) = (width(element, stored)?, meaning(element, stored));
                let is_half = matches!(element.logical_type, Some(LogicalType::FLOAT16(_)));
                leaves.push(Leaf { name, stored, width, meaning, level, is_unread: is_repeated || is_half });
            }
            (children, _) => open.push((children, level, is_repeated)),
        }
        while open.pop_if(|(left, ..)| *left == 0).is_some() {}
    }
    Ok(leaves)
}

fn width(element: &SchemaElement, stored: Type) -> io::Result<usize> {
    match stored {
        Type::BOOLEAN | Type::BYTE_ARRAY => Ok(0),
        Type::INT32 | Type::FLOAT => Ok(4),
        Type::INT64 | Type::DOUBLE => Ok(8),
        Type::INT96 => Ok(12),
        Type::FIXED_LEN_BYTE_ARRAY if element.type_length > Some(0) => size(element.type_length.unwrap_or(0)),
        _ => Err(invalid("a column has no known type")),
    }
}

/// Older writers give a converted type in place of the logical one.
fn meaning(element: &SchemaElement, stored: Type) -> Meaning {
    use ConvertedType as Old;
    match (&element.logical_type, element.converted_type) {
        _ if stored == Type::BOOLEAN => Meaning::Flag,
        _ if stored == Type::INT96 => Meaning::Time(1000),
        (Some(LogicalType::DECIMAL(decimal)), _) => Meaning::Decimal(decimal.scale),
        (_, Some(Old::DECIMAL)) => Meaning::Decimal(element.scale.unwrap_or(0)),
        (Some(LogicalType::DATE(_)), _) | (_, Some(Old::DATE)) => Meaning::Time(DAY),
        (Some(LogicalType::TIMESTAMP(time)), _) => Meaning::Time(match time.unit {
            TimeUnit::MILLIS(_) => 1_000_000,
            TimeUnit::MICROS(_) => 1000,
            TimeUnit::NANOS(_) => 1,
        }),
        (_, Some(Old::TIMESTAMP_MILLIS)) => Meaning::Time(1_000_000),
        (_, Some(Old::TIMESTAMP_MICROS)) => Meaning::Time(1000),
        (Some(LogicalType::INTEGER(integer)), _) if !integer.is_signed => Meaning::Unsigned,
        (_, Some(Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64)) => Meaning::Unsigned,
        (Some(LogicalType::UUID(_)), _) => Meaning::Uuid,
        _ => Meaning::Plain,
    }
}
