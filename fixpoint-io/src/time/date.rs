//! Dates as people and programs spell them. One without a zone is in UTC.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use crate::stamp::{half, is_clock, is_weekday, month, number, zone};

/// The orders in which three numbers can be a date, by their names in `--time-format`.
pub(super) const ORDERS: [&str; 3] = ["mdy", "dmy", "ymd"];

/// The nanoseconds since 1970 under each of the [`ORDERS`].
pub(super) fn read(text: &str) -> [Option<i128>; 3] {
    match iso(text) {
        Some(time) => [Some(time); 3],
        None => spelled(text.trim_matches(['[', ']'])).unwrap_or_default(),
    }
}

/// By a pattern of `strptime`.
pub(super) fn by_pattern(pattern: &str, text: &str) -> Result<i128, jiff::Error> {
    let parts = jiff::fmt::strtime::parse(pattern, text)?;
    let instant = parts.to_timestamp().or_else(|_| Offset::UTC.to_timestamp(parts.to_datetime()?))?;
    Ok(instant.as_nanosecond())
}

fn instant(local: DateTime, offset: Offset) -> Option<i128> {
    Some(offset.to_timestamp(local).ok()?.as_nanosecond())
}

fn iso(text: &str) -> Option<i128> {
    let pieces = jiff::fmt::temporal::Pieces::parse(text).ok()?;
    // The name of a zone says nothing without a database of zones.
    if pieces.offset().is_none() && pieces.time_zone_annotation().is_some() {
        return None;
    }
    let local = DateTime::from_parts(pieces.date(), pieces.time().unwrap_or_default());
    instant(local, pieces.to_numeric_offset().unwrap_or(Offset::UTC))
}

fn spelled(text: &str) -> Option<[Option<i128>; 3]> {
    let (mut parts, mut clock, mut is_late, mut offset) = (Vec::new(), None, None, None);
    // What follows in brackets names the zone again.
    let text = Some(text.split(" (").next()?).filter(|text| text.len() < 100)?;
    for word in text.split([' ', '\u{a0}', '\u{202f}']).map(|word| word.trim_end_matches(',')) {
        // A clock may be joined to its date by `T` or, in a web server's log, by a colon.
        let joins =
            |&(at, sign): &(usize, char)| at >= 6 && "T:_".contains(sign) && is_clock(&word[at + 1..]);
        let joint = word.char_indices().find(joins).filter(|_| !is_clock(word));
        let pieces = joint.map_or([word, ""], |(at, _)| [&word[..at], &word[at + 1..]]);
        for word in pieces.into_iter().filter(|word| !matches!(*word, "" | "at" | "of") && !is_weekday(word))
        {
            let mut suffix = word;
            if is_clock(word) && clock.is_none() {
                let (own, rest) =
                    word.split_at(word.find(|it| !"0123456789:.,".contains(it)).unwrap_or(word.len()));
                (clock, suffix) = (Some(own), rest);
            }
            match (half(suffix), zone(suffix).filter(|_| clock.is_some())) {
                (Some(half), _) => is_late = Some(half),
                (_, Some(seconds)) => offset = offset.or(Some(seconds)),
                _ => parts.extend(suffix.split(['-', '/', '.', ',']).filter(|part| !part.is_empty())),
            }
        }
    }
    let time = clock.map_or(Some(Time::midnight()), |clock| time_of_day(clock, is_late))?;
    let offset = Offset::from_seconds(offset.unwrap_or(0)).ok()?;
    Some(dates(&parts)?.map(|date| instant(date?.to_datetime(time), offset)))
}

fn time_of_day(clock: &str, is_late: Option<bool>) -> Option<Time> {
    let (hour, rest) = clock.split_once(':')?;
    let hour = match (number(hour)?, is_late) {
        (hour, None) => hour,
        (hour @ 1..=12, Some(is_late)) => hour % 12 + 12 * i32::from(is_late),
        _ => return None,
    };
    format!("{hour:02}:{rest}").parse().ok()
}

/// The date under each order. Only numbers that leave the year or the month open depend on it.
fn dates(parts: &[&str]) -> Option<[Option<Date>; 3]> {
    let date = |year: &str, month_part: &str, day: &str| {
        let year = match (year.len(), number(year)?) {
            (4, year) => year,
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        let day =
            number(["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day))?;
        let month = month(month_part).or_else(|| number(month_part)?.try_into().ok())?;
        Date::new(year as i16, month, day.try_into().ok()?).ok()
    };
    Some(match *parts {
        [year, month] if year.len() == 4 && number(year).is_some() => [date(year, month, "1"); 3],
        [first, day, year] if month(first).is_some() => [date(year, first, day); 3],
        [year, month, day] if year.len() == 4 && number(year).is_some() => [date(year, month, day); 3],
        [day, name, year] if month(name).is_some() => [date(year, name, day); 3],
        [a, b, c] => [date(c, a, b), date(c, b, a), date(a, b, c)],
        _ => return None,
    })
}
