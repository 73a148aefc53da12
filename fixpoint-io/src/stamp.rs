//! Recognising the words of a date, which between blanks are spread over several fields.

use crate::fields::Fields;

const MONTHS: &str = "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// The zones whose names mean one thing only, with their hours ahead of UTC.
const ZONES: [(&str, i32); 12] = [
    ("Z", 0),
    ("UT", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("CET", 1),
    ("CEST", 2),
    ("EST", -5),
    ("EDT", -4),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

/// The number from 1 of a name that may be cut to three letters or more.
fn among(names: &str, word: &str) -> Option<i8> {
    let word = word.trim_end_matches(['.', ',']);
    let fits = |name: &str| {
        word.len() >= 3 && name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    word.starts_with(char::is_alphabetic)
        .then(|| names.split(' ').position(fits))
        .flatten()
        .map(|index| index as i8 + 1)
}

pub(crate) fn month(word: &str) -> Option<i8> {
    among(MONTHS, word)
}

pub(crate) fn is_weekday(word: &str) -> bool {
    among(WEEKDAYS, word).is_some()
}

/// Whether it is after noon, for `AM` and `PM`.
pub(crate) fn half(word: &str) -> Option<bool> {
    let is = |words: [&str; 2]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    is(["pm", "p.m."]).then_some(true).or(is(["am", "a.m."]).then_some(false))
}

/// The seconds ahead of UTC, for a word such as `GMT`, `+0200` or `UTC-05:00`.
pub(crate) fn zone(word: &str) -> Option<i32> {
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == word) {
        return Some(hours * 3600);
    }
    let word = word.strip_prefix("GMT").or(word.strip_prefix("UTC")).unwrap_or(word);
    let digits = word.strip_prefix(['+', '-'])?.replacen(':', "", 1);
    let (hours, minutes) =
        digits.split_at_checked(if digits.len() > 2 { digits.len() - 2 } else { digits.len() })?;
    let (hours, minutes) = (number(hours)?, if minutes.is_empty() { 0 } else { number(minutes)? });
    (hours <= 14 && minutes < 60)
        .then(|| (hours * 3600 + minutes * 60) * if word.starts_with('-') { -1 } else { 1 })
}

/// Up to four digits.
pub(crate) fn number(word: &str) -> Option<i32> {
    (word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_digit())).then(|| word.parse().ok()).flatten()
}

pub(crate) fn is_clock(word: &str) -> bool {
    matches!(
        word.as_bytes(),
        [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', ..]
            | [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', ..]
    )
}

/// Whether a cell starts with a day, a month and a year in one word.
pub(crate) fn is_date(cell: &str) -> bool {
    let word = cell.trim_start_matches('[').split([' ', 'T', ':', ',']).next().unwrap_or_default();
    let mut parts = word.split(['-', '/', '.']);
    let is_part = |part: &str| number(part).is_some() || month(part).is_some();
    parts.clone().count() == 3 && word.len() >= 6 && parts.all(is_part)
}

/// Whether a cell has the seconds or the milliseconds of a moment from 1980 to 2100.
pub(crate) fn is_epoch(cell: &str) -> bool {
    matches!(cell.parse::<u64>(), Ok(315_532_800..4_102_444_800 | 315_532_800_000..4_102_444_800_000))
}

/// Over how many fields the time goes that starts in this one.
pub(crate) fn width(row: &Fields, start: usize) -> usize {
    let word = |index| row.get(start + index).unwrap_or_default().trim_end_matches([',', ']']);
    let is_year =
        |word: &str| word.len() == 4 && number(word).is_some_and(|year| (1000..3000).contains(&year));
    let is_day = |word: &str| {
        number(word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h', '.'])).is_some_and(|day| day <= 31)
    };
    let mut width = usize::from(is_weekday(word(0)));
    let mut lacks_year = false;
    if is_date(word(width)) {
        width += 1;
    } else if month(word(width)).is_some() && is_day(word(width + 1))
        || is_day(word(width)) && month(word(width + 1)).is_some()
    {
        lacks_year = !is_year(word(width + 2));
        width += 3 - usize::from(lacks_year);
    } else {
        return 1;
    }
    width += usize::from(is_clock(word(width)));
    if word(width - 1).contains(':') {
        width += usize::from(half(word(width)).is_some());
        width += usize::from(is_zone(word(width)));
    }
    match lacks_year {
        true if is_year(word(width)) => width + 1 + usize::from(is_zone(word(width + 1))),
        true => 1,
        false => width,
    }
}

/// Whether a word after a time is its zone. A number such as `-5` or `-100` is likelier a weight.
fn is_zone(word: &str) -> bool {
    let is_named = matches!(word.as_bytes(), [_, _, b'T'] | [_, _, _, b'T'])
        && word.bytes().all(|it| it.is_ascii_uppercase());
    let is_weight = word.len() < 5 && word.parse::<i32>().is_ok_and(|it| it.to_string() == word);
    is_named || zone(word).is_some() && word.len() >= 3 && !is_weight
}
