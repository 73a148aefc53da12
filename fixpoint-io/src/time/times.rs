//! The times of one log, which are either all numbers or all dates.

use super::date::{self, ORDERS};
use super::{Notation, SECOND, TimeFormat, decimal};
use crate::Cause;
use crate::assumption::Doubt;
use crate::error::{excerpt, quoted_reason};

const NANOSECOND: i128 = SECOND / 1_000_000_000;

pub(crate) struct Times {
    format: Option<Notation>,
    are_dates: Option<bool>,
    /// Whether a time has had a comma that can only be a decimal mark.
    has_decimal_commas: bool,
    /// Which of the [`ORDERS`] fit all dates so far.
    orders: [bool; 3],
    /// The times that depend on the order, each after its index, and the first with its line.
    open: Vec<(usize, [i128; 3])>,
    example: (u64, String),
    count: usize,
}

impl Times {
    pub fn new(format: Option<TimeFormat>) -> Self {
        let format = format.map(|format| format.0);
        let orders = [0, 1, 2].map(|order| !matches!(format, Some(Notation::Order(given)) if given != order));
        let (are_dates, has_decimal_commas, open, example, count) = Default::default();
        Self { format, are_dates, has_decimal_commas, orders, open, example, count }
    }

    /// The next time. It may be [corrected](Self::finish) once later ones have shown which number is the month.
    pub fn parse(&mut self, text: &str, line: u64) -> Result<i128, Cause> {
        let refuse = |fault: &str| Cause::Refused(format!("the time {:?} {fault}", excerpt(text)));
        self.count += 1;
        if let Some(Notation::Pattern(pattern)) = &self.format {
            let time = date::by_pattern(pattern, text).map(|time| time * NANOSECOND);
            return time
                .map_err(|error| refuse(&format!("does not fit --time-format: {}", quoted_reason(error))));
        }
        let number = self.number(text).map_err(refuse)?;
        let time = number.map_or_else(|| self.date(text, line), Ok).map_err(refuse)?;
        match (*self.are_dates.get_or_insert(number.is_none()), number.is_none()) {
            (true, false) => Err(refuse("is a number, but the times before it are dates")),
            (false, true) => Err(refuse("is a date, but the times before it are numbers")),
            _ => Ok(time),
        }
    }

    fn number(&mut self, text: &str) -> Result<Option<i128>, &'static str> {
        let number = match text.split_once(',') {
            None => decimal(text),
            Some((whole, fraction)) => {
                let (number, digits) =
                    (decimal(&format!("{whole}.{fraction}")), whole.trim_start_matches(['+', '-']));
                let may_group =
                    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && fraction.len() == 3;
                self.has_decimal_commas |= !may_group;
                if number.is_some() && !self.has_decimal_commas {
                    return Err("has a comma that may group thousands: use a decimal point, and no groups");
                }
                number
            }
        };
        number.map(|number| self.unit().seconds(number).ok_or("is too many days")).transpose()
    }

    fn date(&mut self, text: &str, line: u64) -> Result<i128, &'static str> {
        let all = date::read(text);
        let fitting =
            [0, 1, 2].map(|order| all[order].filter(|_| self.orders[order]).map(|time| time * NANOSECOND));
        let Some(&first) = fitting.iter().flatten().next() else {
            return Err(match all {
                [None, None, None] => {
                    "is neither a number between -2e19 and 2e19 nor a date such as 2024-05-31T14:30:00Z; \
                     --time-format gives another spelling, such as '%d.%m.%Y %Hh%M'"
                }
                _ => {
                    "has its day and month in another order than the times before it, or than --time-format says"
                }
            });
        };
        self.orders = fitting.map(|time| time.is_some());
        if fitting.iter().flatten().any(|&time| time != first) {
            if self.open.is_empty() {
                self.example = (line, excerpt(text));
            }
            self.open.push((self.count - 1, fitting.map(|time| time.unwrap_or(first))));
        }
        Ok(first)
    }

    /// The right times for those that depended on later ones, each after its index. Fails with a line if any still does.
    pub fn finish(&self) -> Result<impl Iterator<Item = (usize, i128)>, (u64, Cause)> {
        let orders = || (0..3).filter(|&order| self.orders[order]);
        let first = orders().next().unwrap_or(0);
        if self.open.iter().any(|(_, times)| orders().any(|order| times[order] != times[first])) {
            let options: Vec<_> = orders().map(|order| format!("--time-format {}", ORDERS[order])).collect();
            let (line, example) = &self.example;
            let reason = format!(
                "no time shows which number in {example:?} is the day; pass {}",
                options.join(" or ")
            );
            return Err((*line, Cause::Refused(reason)));
        }
        Ok(self.open.iter().map(move |(index, times)| (*index, times[first])))
    }

    /// Whether the times are known to come out as seconds since 1970. A spreadsheet's days begin earlier.
    pub fn are_since_1970(&self) -> bool {
        self.are_dates == Some(true)
            || matches!(self.format, Some(Notation::Pattern(_) | Notation::Unit(super::Unit::PerSecond(_))))
    }

    /// What a number counts.
    pub fn unit(&self) -> super::Unit {
        match self.format {
            Some(Notation::Unit(unit)) if self.are_dates != Some(true) => unit,
            _ => super::Unit::SECONDS,
        }
    }

    /// What to say if all these times are numbers that look like no seconds, and whether that matters only to a span
    /// with a unit.
    pub fn doubt(&self, mut times: impl Iterator<Item = i128> + Clone) -> Option<(Doubt, bool)> {
        times.clone().next().filter(|_| self.format.is_none() && self.are_dates == Some(false))?;
        let within =
            |range: std::ops::Range<i128>| times.clone().all(|time| range.contains(&(time / SECOND)));
        // From 1980 to 2100.
        let epoch = |scale: i128| within(315_532_800 * scale..4_102_444_800 * scale);
        let spells = |pattern, scale: i128| {
            let is_date = |time: i128| {
                time % SECOND == 0 && date::by_pattern(pattern, &(time / SECOND).to_string()).is_ok()
            };
            within(19_000_000 * scale..21_000_000 * scale) && times.clone().all(is_date)
        };
        let patterns = [("%Y%m%d", 1), ("%Y%m%d%H%M", 10_000), ("%Y%m%d%H%M%S", 1_000_000)];
        let pattern =
            patterns.into_iter().find(|&(pattern, scale)| spells(pattern, scale)).map(|it| ("dates", it.0));
        let units = [
            ("milliseconds", "ms", 1000),
            ("microseconds", "us", 1_000_000),
            ("nanoseconds", "ns", 1_000_000_000),
        ];
        let unit = units.into_iter().find(|&(.., scale)| epoch(scale)).map(|(what, name, _)| (what, name));
        let days = times
            .all(|time| (29_221..55_000).contains(&(time / SECOND)))
            .then_some(("a spreadsheet's days", "days"));
        let (what, format) = pattern.or(unit).or(days)?;
        let doubt = Doubt::new(None, format!("the times look like {what}, but are read as seconds"));
        let doubt =
            doubt.or(format!("--time-format {format}"), "reads them so").or("--time-format s", "confirms it");
        Some((doubt, pattern.is_none()))
    }
}
