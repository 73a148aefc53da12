//! The columns of an Arrow file.

use std::io;

use polars_arrow_format::ipc::{
    DateUnit, Endianness, FieldRef, IntRef, Precision, SchemaRef, TimeUnit, TypeRef, UnionMode, planus,
};

use super::super::cells::{DAY, Meaning, SECOND};
use super::super::unsupported;
use crate::error::excerpt;
use crate::input::start::invalid;

/// The most fields in a file, nested ones included.
const FIELD_LIMIT: usize = 100_000;

/// How a column's buffers hold its values. Sizes are in bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Bits,
    Integers(usize, bool),
    Floats(usize),
    Fixed(usize),
    /// Strings between offsets of this size.
    Offsets(usize),
    Views,
    Unread,
}

/// What a column has in each batch, with all that is nested in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Parts {
    pub buffers: usize,
    /// Columns of views, each of which has as many more buffers as the batch says.
    pub views: usize,
}

pub(super) struct Field {
    pub name: String,
    pub layout: Layout,
    pub meaning: Meaning,
    /// The number of its dictionary, and the layout of the indices.
    pub dictionary: Option<(i64, Layout)>,
    pub parts: Parts,
}

pub(super) fn fields(schema: SchemaRef<'_>) -> io::Result<Vec<Field>> {
    if schema.endianness().map_err(invalid)? == Endianness::Big {
        return Err(unsupported("a big-endian Arrow file"));
    }
    let mut room = FIELD_LIMIT;
    let fields = schema.fields().map_err(invalid)?.into_iter().flatten();
    fields.map(|it| it.and_then(|it| field(it, &mut room)).map_err(invalid)?.ok_or_else(too_many)).collect()
}

fn too_many() -> io::Error {
    unsupported(&format!("an Arrow file with more than {FIELD_LIMIT} fields"))
}

fn field(field: FieldRef<'_>, room: &mut usize) -> planus::Result<Option<Field>> {
    let Some(parts) = parts(field, room)? else { return Ok(None) };
    let (layout, meaning) = field.type_()?.map_or(Ok((Layout::Unread, Meaning::Plain)), layout)?;
    let mut dictionary = None;
    if let Some(encoding) = field.dictionary()? {
        dictionary =
            Some((encoding.id()?, encoding.index_type()?.map_or(Ok(Layout::Integers(4, true)), integers)?));
    }
    // Fields can share one long name.
    let name = field.name()?.unwrap_or_default();
    let name = if name.len() > 1000 { excerpt(name) } else { name.into() };
    Ok(Some(Field { name, layout, meaning, dictionary, parts }))
}

fn layout(kind: TypeRef<'_>) -> planus::Result<(Layout, Meaning)> {
    let plain = |layout| (layout, Meaning::Plain);
    Ok(match kind {
        TypeRef::Bool(_) => (Layout::Bits, Meaning::Flag),
        TypeRef::Int(int) => {
            (integers(int)?, if int.is_signed()? { Meaning::Plain } else { Meaning::Unsigned })
        }
        TypeRef::FloatingPoint(float) => plain(match float.precision()? {
            Precision::Half => Layout::Unread,
            Precision::Single => Layout::Floats(4),
            Precision::Double => Layout::Floats(8),
        }),
        TypeRef::Utf8(_) | TypeRef::Binary(_) => plain(Layout::Offsets(4)),
        TypeRef::LargeUtf8(_) | TypeRef::LargeBinary(_) => plain(Layout::Offsets(8)),
        TypeRef::Utf8View(_) | TypeRef::BinaryView(_) => plain(Layout::Views),
        TypeRef::FixedSizeBinary(fixed) if fixed.byte_width()? > 0 => {
            plain(Layout::Fixed(fixed.byte_width()? as usize))
        }
        TypeRef::Decimal(decimal) if decimal.bit_width()? >= 8 => {
            (Layout::Fixed(decimal.bit_width()? as usize / 8), Meaning::Decimal(decimal.scale()?))
        }
        TypeRef::Date(date) if date.unit()? == DateUnit::Day => {
            (Layout::Integers(4, true), Meaning::Time(DAY))
        }
        TypeRef::Date(_) => (Layout::Integers(8, true), Meaning::Time(SECOND / 1000)),
        TypeRef::Timestamp(time) => {
            let unit = match time.unit()? {
                TimeUnit::Second => SECOND,
                TimeUnit::Millisecond => SECOND / 1000,
                TimeUnit::Microsecond => 1000,
                TimeUnit::Nanosecond => 1,
            };
            (Layout::Integers(8, true), Meaning::Time(unit))
        }
        TypeRef::Duration(_) => plain(Layout::Integers(8, true)),
        _ => plain(Layout::Unread),
    })
}

fn integers(int: IntRef<'_>) -> planus::Result<Layout> {
    Ok(match int.bit_width()? {
        bits @ (8 | 16 | 32 | 64) => Layout::Integers(bits as usize / 8, int.is_signed()?),
        _ => Layout::Unread,
    })
}

/// `None` if there are more fields than there is `room` for.
fn parts(field: FieldRef<'_>, room: &mut usize) -> planus::Result<Option<Parts>> {
    let (mut parts, mut pending) = (Parts::default(), vec![field]);
    while let Some(field) = pending.pop() {
        let (kind, children) = match field.dictionary()? {
            Some(_) => (None, None),
            None => (field.type_()?, field.children()?),
        };
        let Some(left) = room.checked_sub(1 + children.map_or(0, |children| children.len())) else {
            return Ok(None);
        };
        *room = left;
        parts.views += usize::from(matches!(kind, Some(TypeRef::Utf8View(_) | TypeRef::BinaryView(_))));
        parts.buffers += match kind {
            Some(TypeRef::Null(_) | TypeRef::RunEndEncoded(_)) => 0,
            Some(TypeRef::Struct(_) | TypeRef::FixedSizeList(_)) => 1,
            Some(TypeRef::Union(union)) if union.mode()? == UnionMode::Sparse => 1,
            Some(TypeRef::Utf8(_) | TypeRef::Binary(_) | TypeRef::LargeUtf8(_) | TypeRef::LargeBinary(_)) => {
                3
            }
            Some(TypeRef::ListView(_) | TypeRef::LargeListView(_)) => 3,
            _ => 2,
        };
        for child in children.into_iter().flatten() {
            pending.push(child?);
        }
    }
    Ok(Some(parts))
}
