//! Reading weights.

use crate::Cause;
use crate::error::excerpt;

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

pub(crate) fn parse<W: Weight>(field: Option<&str>) -> Result<W, Cause> {
    let Some(text) = field.filter(|_| W::READ) else { return Ok(W::new(1.0)) };
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    let number = number.ok_or_else(|| Cause::NotFinite(excerpt(text)))?;
    if number.abs() >= EXACT as f64 {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = whole.trim_start_matches(['+', '-', '0']);
        let is_whole =
            digits.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0');
        if is_whole && digits != format!("{:.0}", number.abs()) {
            return Err(Cause::Inexact(excerpt(text)));
        }
    }
    // Adding zero turns -0 into 0.
    Ok(W::new(number + 0.0))
}
