//! A sheet of an xlsx workbook, as CSV with a line for each of its rows.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Cell, DataRef, Reader, SheetType, Xlsx};

use super::About;
use super::csv;
use super::expansion::Allowance;
use super::start::{Bytes, Stored, invalid};
use crate::Cause;
use crate::assumption::{Doubt, word};
use crate::error::excerpt;

/// The rows and columns of a sheet.
const SIZE_LIMIT: (u32, u32) = (1 << 20, 1 << 14);

type Workbook = Xlsx<Box<dyn Stored>>;

/// The text, and the name of its sheet.
pub(super) fn open(
    file: Box<dyn Stored>,
    about: &mut About,
    allowance: &Allowance,
) -> Result<(Bytes, String), Cause> {
    // The parser is not known to refuse all damage without a panic.
    let read = AssertUnwindSafe(|| {
        let mut book = Xlsx::new(file).map_err(damaged)?;
        let sheet = choose(&mut book, about)?;
        Ok((Box::new(Cursor::new(render(&mut book, &sheet, allowance)?)) as Bytes, sheet))
    });
    catch_unwind(read).unwrap_or_else(|_| Err(damaged("it cannot be parsed").into()))
}

/// The sheet that was asked for, or the first that is named after what is read, or the first with two columns.
fn choose(book: &mut Workbook, about: &mut About) -> Result<String, Cause> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = about.member.take() {
        let listed = sheets.iter().take(8).map(|name| word(name)).collect::<Vec<_>>().join(", ");
        let reason =
            format!("the workbook has no sheet {:?}; --member NAME picks one of {listed}", excerpt(&wanted));
        return sheets.into_iter().find(|name| *name == wanted).ok_or(Cause::Refused(reason));
    }
    let first = sheets.first().cloned().ok_or(Cause::Missing("workbook's first sheet"))?;
    sheets.retain(|name| is_filled(book, name, 0));
    let words: &[_] =
        if about.voice.is_graph { &["edge", "link", "connection"] } else { &["node", "vertices", "label"] };
    let named = sheets.iter().find(|name| words.iter().any(|word| name.to_lowercase().contains(word)));
    let wide = || sheets.iter().find(|name| about.voice.is_graph && is_filled(book, name, 1));
    let chosen = named.or_else(wide).or(sheets.first()).cloned().unwrap_or(first);
    if sheets.len() > 1 {
        let doubt =
            Doubt::new(None, format!("of {} sheets, only {:?} is read", sheets.len(), excerpt(&chosen)));
        let others = sheets.iter().filter(|name| **name != chosen).take(4);
        let doubt =
            others.fold(doubt, |doubt, name| doubt.or(format!("--member {}", word(name)), "reads that one"));
        about.voice.tell(doubt.elsewhere("save another by itself to read it"));
    }
    Ok(chosen)
}

/// Whether a sheet has a value from this column on, or is damaged.
fn is_filled(book: &mut Workbook, sheet: &str, column: u32) -> bool {
    let Ok(mut cells) = book.worksheet_cells_reader(sheet) else { return true };
    let is_void =
        |cell: Cell<DataRef<'_>>| *cell.get_value() == DataRef::Empty || cell.get_position().1 < column;
    !std::iter::from_fn(|| cells.next_cell().transpose()).all(|cell| cell.is_ok_and(is_void))
}

/// A cell that is merged with those below it gives them its value.
fn render(book: &mut Workbook, sheet: &str, allowance: &Allowance) -> io::Result<Vec<u8>> {
    let merged = book.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
    let last_rows: BTreeMap<_, _> = merged.into_iter().map(|area| (area.start, area.end.0)).collect();
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut text, mut next, mut repeated) = (Vec::new(), (0, 0), BTreeMap::<u32, (u32, Vec<u8>)>::new());
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if (row, column) < next || row >= SIZE_LIMIT.0 || column >= SIZE_LIMIT.1 {
            return Err(damaged(format_args!("a cell of row {} is out of place", u64::from(row) + 1)));
        }
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if row > next.0 {
            text.extend(std::iter::repeat_n(b'\n', (row - next.0) as usize));
            repeated.retain(|_, (last, _)| row <= *last);
            next = (row, 0);
        }
        let mut value = Vec::new();
        write_cell(&mut value, cell.get_value())?;
        let before = repeated.range(next.1..column).map(|(&column, (_, value))| (column, value));
        for (column, value) in before.chain([(column, &value)]) {
            text.extend(std::iter::repeat_n(b',', (column - next.1.saturating_sub(1)) as usize));
            text.extend(value);
            allowance.check(text.len() as u64)?;
            next.1 = column + 1;
        }
        repeated.extend(last_rows.get(&(row, column)).map(|&last| (column, (last, value))));
    }
    text.push(b'\n');
    Ok(text)
}

fn write_cell(out: &mut Vec<u8>, cell: &DataRef<'_>) -> io::Result<()> {
    match cell {
        DataRef::Empty => {}
        DataRef::Int(number) => write!(out, "{number}")?,
        DataRef::Float(number) => csv::float(out, *number),
        DataRef::Bool(flag) => write!(out, "{flag}")?,
        DataRef::SharedString(text) => csv::text(out, text.trim().as_bytes()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            csv::text(out, text.trim().as_bytes());
        }
        // Up to the year 9999. A number below 1 is a time of no day.
        DataRef::DateTime(time) if time.is_datetime() && (1.0..2_958_466.0).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            write!(out, "{year:04}-{month:02}-{day:02}")?;
            if time.as_f64().fract() != 0.0 {
                write!(out, "T{hour:02}:{minute:02}:{second:02}.{milli:03}")?;
            }
        }
        DataRef::DateTime(span) => csv::float(out, span.as_f64()),
        DataRef::Error(_) => out.extend(b"\"#N/A\""),
    }
    Ok(())
}

fn damaged(reason: impl std::fmt::Display) -> io::Error {
    invalid(format_args!("the workbook is damaged: {reason}"))
}
