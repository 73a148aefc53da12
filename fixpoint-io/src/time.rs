//! Times and spans. They are kept as exact decimals, so that no event falls on the wrong side of a boundary.

use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::Cause;
use crate::error::excerpt;

/// The decimal places that are kept.
const PLACES: u32 = 18;
const SECOND: i128 = 10i128.pow(PLACES);
/// Every time and span is smaller. Any `u64` is, and a sum of several cannot overflow.
const LIMIT: i128 = 2 * 10i128.pow(19) * SECOND;

const UNITS: [(&str, i128); 5] = [("s", 1), ("m", 60), ("h", 3600), ("d", 86_400), ("w", 7 * 86_400)];

/// A length of time above zero.
///
/// It is parsed from a number, which may have the unit `s`, `m`, `h`, `d` or `w`. The units take times for seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span(pub(crate) i128);

impl FromStr for Span {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let unit = UNITS.iter().find_map(|&(unit, seconds)| Some((text.strip_suffix(unit)?, seconds)));
        let (number, seconds) = unit.unwrap_or((text, 1));
        let span = decimal(number).and_then(|number| number.checked_mul(seconds));
        span.filter(|span| (1..LIMIT).contains(span)).map(Self).ok_or_else(|| {
            Cause::Refused(
                "a span is a number from 1e-18 to below 2e19, with an optional unit s, m, h, d or w".into(),
            )
        })
    }
}

/// Reads the times of one log, which are either all numbers or all dates.
#[derive(Default)]
pub(crate) struct Times {
    are_dates: Option<bool>,
    /// Whether a time has had a comma that can only be a decimal mark.
    has_decimal_commas: bool,
}

impl Times {
    pub fn parse(&mut self, text: &str) -> Result<i128, Cause> {
        let refuse = |fault| Cause::Refused(format!("the time {:?} {fault}", excerpt(text)));
        let number = match text.split_once(',') {
            None => decimal(text),
            Some((whole, fraction)) => {
                let (number, digits) =
                    (decimal(&format!("{whole}.{fraction}")), whole.trim_start_matches(['+', '-']));
                let may_group =
                    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && fraction.len() == 3;
                self.has_decimal_commas |= !may_group;
                if number.is_some() && !self.has_decimal_commas {
                    return Err(refuse(
                        "has a comma that may group thousands: use a decimal point, and no groups",
                    ));
                }
                number
            }
        };
        let time = number.map(|time| (time, false)).or_else(|| Some((date(text)?, true)));
        let (time, is_date) = time.ok_or_else(|| {
            refuse("is neither a number between -2e19 and 2e19 nor an ISO date such as 2024-05-31T14:30:00Z")
        })?;
        match (*self.are_dates.get_or_insert(is_date), is_date) {
            (true, false) => Err(refuse("is a number, but the times before it are dates")),
            (false, true) => Err(refuse("is a date, but the times before it are numbers")),
            _ => Ok(time),
        }
    }
}

/// A number such as `-12.5` or `1.7e9`, without the places beyond those that are kept.
fn decimal(text: &str) -> Option<i128> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    if whole.len() + fraction.len() == 0 || !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let kept = whole.len() as i64 + i64::from(exponent.parse::<i16>().ok()?) + i64::from(PLACES);
    let mut digits = digits.chain(std::iter::repeat(b'0')).take(kept.max(0) as usize);
    let size = digits
        .try_fold(0, |size: i128, digit| (size < LIMIT / 10).then(|| 10 * size + i128::from(digit - b'0')))?;
    Some(if mantissa.starts_with('-') { -size } else { size })
}

/// An ISO 8601 date as the time since 1970. One without an offset is in UTC.
fn date(text: &str) -> Option<i128> {
    let pieces = jiff::fmt::temporal::Pieces::parse(text).ok()?;
    // The name of a zone says nothing without a database of zones.
    if pieces.offset().is_none() && pieces.time_zone_annotation().is_some() {
        return None;
    }
    let local = DateTime::from_parts(pieces.date(), pieces.time().unwrap_or_default());
    let instant: Timestamp = pieces.to_numeric_offset().unwrap_or(Offset::UTC).to_timestamp(local).ok()?;
    Some(instant.as_nanosecond() * (SECOND / 1_000_000_000))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn time(text: &str) -> Option<i128> {
        Times::default().parse(text).ok()
    }

    #[test]
    fn numbers_are_exact() {
        assert_eq!(time("0.1").map(|tenth| 3 * tenth), time(".3"));
        assert_eq!(time("18446744073709551615"), Some(i128::from(u64::MAX) * SECOND));
        assert_eq!(time("-1.25E+3"), Some(-1250 * SECOND));
        assert_eq!(time("19e-19"), Some(1));
        for text in ["", "-", ".", "1e", "e1", "--1", "1.2.3", "NaN", "inf", "2e19", "1e99999", "0x10"] {
            assert_eq!(time(text), None, "{text}");
        }
    }

    #[test]
    fn a_comma_is_a_decimal_mark_unless_it_may_group_thousands() {
        assert_eq!((time("1,250"), time("1,250,000"), time("1,250.5")), (None, None, None));
        let mut times = Times::default();
        assert_eq!(times.parse("0,5").ok(), Some(SECOND / 2));
        assert_eq!(times.parse("1,250").ok(), Some(5 * SECOND / 4));
    }

    #[test]
    fn dates_are_seconds_since_1970() {
        assert_eq!(time("1969-12-31"), time("-86400"));
        for text in ["2004-04-15T14:56:01Z", "2004-04-15 14:56:01", "2004-04-15T07:56:01.000-07:00"] {
            assert_eq!(time(text), time("1082040961"), "{text}");
        }
        for text in ["2023-02-29", "04/15/2004", "2004-04-15T25:00", "2004-04-15T10:00[Europe/Zurich]"] {
            assert_eq!(time(text), None, "{text}");
        }
    }

    #[test]
    fn spans_have_units() {
        for (text, seconds) in [("7", 7), ("90s", 90), ("1.5m", 90), ("12h", 43_200), ("2w", 1_209_600)] {
            assert_eq!(text.parse::<Span>().unwrap(), Span(seconds * SECOND));
        }
        for text in ["0", "-1d", "d", "1y", "5ms", "1e-19", "1e19w"] {
            assert!(text.parse::<Span>().is_err(), "{text}");
        }
    }
}
