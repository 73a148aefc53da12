//! Reading weights.

use crate::Cause;
use crate::error::excerpt;
use crate::fields::Dialect;

/// Every whole number up to this one is exact in an `f64`.
pub(crate) const EXACT: u64 = 1 << 53;

/// What is kept of an edge's weight: `f64`, or `()` to leave the column unread.
///
/// A missing weight is 1. NaN, infinities and whole numbers that would be rounded are refused.
pub trait Weight: sealed::Sealed + fixpoint_core::Data + Copy {
    /// The weight, if it was read.
    fn number(self) -> Option<f64>;
}

pub(crate) mod sealed {
    pub trait Sealed {
        const READ: bool;
        fn new(number: f64) -> Self;
    }
}

impl sealed::Sealed for f64 {
    const READ: bool = true;

    fn new(number: f64) -> Self {
        number
    }
}

impl Weight for f64 {
    fn number(self) -> Option<f64> {
        Some(self)
    }
}

impl sealed::Sealed for () {
    const READ: bool = false;

    fn new(_: f64) {}
}

impl Weight for () {
    fn number(self) -> Option<f64> {
        None
    }
}

/// For the command: a whole weight up to 65,535. It is saved as an `f64`, and is not for the readers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(into = "f64", try_from = "f64")]
pub struct Narrow(u16);

impl From<Narrow> for f64 {
    #[inline]
    fn from(weight: Narrow) -> Self {
        weight.0.into()
    }
}

impl TryFrom<f64> for Narrow {
    type Error = &'static str;

    #[inline]
    fn try_from(number: f64) -> Result<Self, Self::Error> {
        let weight = Self(number as u16);
        if f64::from(weight).to_bits() == number.to_bits() {
            Ok(weight)
        } else {
            Err("the weight is not narrow")
        }
    }
}

impl sealed::Sealed for Narrow {
    const READ: bool = true;

    fn new(number: f64) -> Self {
        number.try_into().expect("weights are read as `f64`, and narrowed afterwards")
    }
}

impl Weight for Narrow {
    fn number(self) -> Option<f64> {
        Some(self.into())
    }
}

/// Which marks set off decimals even in a number such as `1,234`, where they might set off thousands.
#[derive(Clone, Copy)]
pub(crate) struct Decimals {
    point: bool,
    comma: bool,
    /// Whether a whole number may be rounded.
    pub rounds: bool,
}

impl Decimals {
    /// For a stream, whose later weights cannot be seen. `mark` is that of the last weight to have shown one.
    pub fn so_far(mark: Option<char>, dialect: Dialect) -> Self {
        let comma = mark.map_or(dialect.separator == Some(b';'), |mark| mark == ',');
        Self { point: !comma, comma, rounds: false }
    }

    pub const POINT: Self = Self { point: true, comma: false, rounds: false };

    pub fn rounding(self, rounds: bool) -> Self {
        Self { rounds, ..self }
    }

    /// Goes by a table's first weights. Semicolons between the fields speak for decimal commas.
    pub fn judge<'a>(weights: impl Iterator<Item = &'a str> + Clone, dialect: Dialect) -> Self {
        let shows = |mark| weights.clone().any(|text| decimal_mark(text) == Some(mark));
        let suggests_comma = dialect.separator == Some(b';') && !shows('.');
        let comma = shows(',') || suggests_comma;
        Self { point: !comma || !weights.clone().any(|text| text.contains(',')), comma, rounds: false }
    }
}

/// The mark in `text` that can only set off decimals.
pub(crate) fn decimal_mark(text: &str) -> Option<char> {
    ['.', ','].into_iter().find(|&mark| text.contains(mark) && !is_grouped(text, mark))
}

/// Whether `mark` stands where it would between thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    text.trim_start_matches(['+', '-']).split_once(mark).is_some_and(|(before, after)| {
        let digits = before.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit());
        digits && (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
    })
}

/// Whether a cell is how R, pandas, SQL or a spreadsheet writes that it has no value.
pub(crate) fn is_absent(cell: &str) -> bool {
    matches!(
        cell,
        "" | "NA"
            | "N/A"
            | "n/a"
            | "#N/A"
            | "<NA>"
            | "NaN"
            | "nan"
            | "NaT"
            | "NULL"
            | "null"
            | "None"
            | "\\N"
    )
}

pub(crate) fn parse(text: &str, decimals: Decimals) -> Result<f64, Cause> {
    let number = match text.parse::<f64>() {
        Ok(number) if decimals.point || !is_grouped(text, '.') => Some(number),
        Err(_) if decimals.comma || !is_grouped(text, ',') => text.replacen(',', ".", 1).parse().ok(),
        _ => return Err(Cause::Ambiguous(excerpt(text))),
    };
    let number = number.filter(|number| number.is_finite());
    let number = number.ok_or_else(|| Cause::NotFinite(excerpt(text)))?;
    if number.abs() >= EXACT as f64 && !decimals.rounds {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let digits = whole.trim_start_matches(['+', '-', '0']);
        let is_whole =
            digits.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0');
        if is_whole && digits != format!("{:.0}", number.abs()) {
            return Err(Cause::Inexact(excerpt(text)));
        }
    }
    // Adding zero turns -0 into 0.
    Ok(number + 0.0)
}
