//! Times and spans. They are kept as exact decimals, so that no event falls on the wrong side of a boundary.

mod date;
mod times;

use std::str::FromStr;

pub(crate) use times::Times;

use crate::Cause;

/// The decimal places that are kept.
const PLACES: u32 = 18;
const SECOND: i128 = 10i128.pow(PLACES);
/// Every time and span is smaller. Any `u64` is, and a sum of several cannot overflow.
const LIMIT: i128 = 2 * 10i128.pow(19) * SECOND;

const UNITS: [(&str, i128); 5] = [("s", 1), ("m", 60), ("h", 3600), ("d", 86_400), ("w", 7 * 86_400)];

/// A length of time above zero.
///
/// It is parsed from a number, which may have the unit `s`, `m`, `h`, `d` or `w`. The units take times for seconds, unless
/// a [`TimeFormat`] says otherwise. A number without a unit counts what the times count.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Span {
    length: i128,
    pub(crate) has_unit: bool,
}

impl PartialEq for Span {
    fn eq(&self, other: &Self) -> bool {
        self.length == other.length
    }
}

impl Span {
    /// Its length among times that count in `unit`.
    pub(crate) fn length(self, unit: Unit) -> i128 {
        if self.has_unit { self.length } else { unit.seconds(self.length).unwrap_or(LIMIT).max(1) }
    }
}

impl FromStr for Span {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let unit = UNITS.iter().find_map(|&(unit, seconds)| Some((text.strip_suffix(unit)?, seconds)));
        let (number, seconds) = unit.unwrap_or((text, 1));
        let span = decimal(number).and_then(|number| number.checked_mul(seconds));
        span.filter(|span| (1..LIMIT).contains(span))
            .map(|length| Self { length, has_unit: unit.is_some() })
            .ok_or_else(|| {
                Cause::Refused(
                    "a span is a number from 1e-18 to below 2e19, with an optional unit s, m, h, d or w"
                        .into(),
                )
            })
    }
}

/// How a log writes its times.
///
/// It is parsed from the unit of numbers (`s`, `ms`, `us`, `ns`, or `days` as in a spreadsheet), from the order of a
/// date's three numbers (`mdy`, `dmy` or `ymd`), or from a pattern of `strptime` such as `%d.%m.%Y %H:%M`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeFormat(Notation);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Notation {
    Unit(Unit),
    /// An index into the orders of a date.
    Order(usize),
    Pattern(String),
}

/// What numbers count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    PerSecond(i128),
    Days,
}

impl Unit {
    const SECONDS: Self = Self::PerSecond(1);

    /// Days are rounded to milliseconds, since a third of one has no exact decimals.
    fn seconds(self, number: i128) -> Option<i128> {
        const MILLISECOND: i128 = SECOND / 1000;
        match self {
            Self::SECONDS => Some(number),
            Self::PerSecond(parts) => Some(number / parts),
            Self::Days => {
                let seconds = number.checked_mul(86_400).filter(|seconds| seconds.abs() < LIMIT)?;
                Some((seconds + MILLISECOND / 2).div_euclid(MILLISECOND) * MILLISECOND)
            }
        }
    }
}

impl TimeFormat {
    /// Over how many fields between blanks a time goes, if that is known.
    pub(crate) fn words(&self) -> Option<usize> {
        let Notation::Pattern(pattern) = &self.0 else { return None };
        Some(pattern.split_whitespace().count())
    }
}

impl FromStr for TimeFormat {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let part = ["s", "ms", "us", "ns"].iter().position(|unit| *unit == text);
        Ok(Self(match (part, date::ORDERS.iter().position(|order| *order == text)) {
            (Some(power), _) => Notation::Unit(Unit::PerSecond(1000i128.pow(power as u32))),
            (_, Some(order)) => Notation::Order(order),
            _ if text == "days" => Notation::Unit(Unit::Days),
            _ if text.contains('%') => Notation::Pattern(text.into()),
            _ => {
                let reason =
                    "a time format is s, ms, us, ns, days, mdy, dmy, ymd or a pattern such as %d/%m/%Y";
                return Err(Cause::Refused(reason.into()));
            }
        }))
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

#[cfg(test)]
mod tests {
    use super::*;

    fn time(text: &str) -> Option<i128> {
        Times::new(None).parse(text, 1).ok()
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
        let mut times = Times::new(None);
        assert_eq!(times.parse("0,5", 1).ok(), Some(SECOND / 2));
        assert_eq!(times.parse("1,250", 2).ok(), Some(5 * SECOND / 4));
    }

    #[test]
    fn dates_are_seconds_since_1970() {
        assert_eq!(time("1969-12-31"), time("-86400"));
        for text in [
            "2004-04-15T14:56:01Z",
            "2004-04-15 14:56:01",
            "2004-04-15T07:56:01.000-07:00",
            "2004-04-15 16:56:01 +0200",
            "2004-4-15 14:56:01 UTC",
            "2004/04/15 14:56:01,000",
            "4/15/2004 2:56:01 PM",
            "15.04.2004, 14:56:01",
            "15-Apr-04 02:56:01pm",
            "April 15th, 2004 at 2:56:01 p.m.",
            "Thu, 15 Apr 2004 07:56:01 -0700 (PDT)",
            "Thu Apr 15 10:56:01 EDT 2004",
            "Thu Apr 15 2004 20:26:01 GMT+0530 (India Standard Time)",
            "[15/Apr/2004:14:56:01 +0000]",
        ] {
            assert_eq!(time(text), time("1082040961"), "{text}");
        }
        for text in [
            "2023-02-29",
            "13/15/2004",
            "2004-04-15T25:00",
            "2004-04-15 10:00 IST",
            "4/15/2004 13:00 PM",
            "2004-04-15T10:00[Europe/Zurich]",
        ] {
            assert_eq!(time(text), None, "{text}");
        }
    }

    #[test]
    fn spans_have_units() {
        for (text, seconds) in [("7", 7), ("90s", 90), ("1.5m", 90), ("12h", 43_200), ("2w", 1_209_600)] {
            assert_eq!(text.parse::<Span>().unwrap().length, seconds * SECOND);
        }
        for text in ["0", "-1d", "d", "1y", "5ms", "1e-19", "1e19w"] {
            assert!(text.parse::<Span>().is_err(), "{text}");
        }
    }
}
