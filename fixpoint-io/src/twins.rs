//! Finding two columns whose names differ in one word only, as `from_station` and `to_station` do.

use crate::fields::Fields;
use crate::roles::Role;

/// Only so many columns are paired.
const COLUMN_LIMIT: usize = 100;

/// Words that may tell the two ends of an edge apart, but as well two of anything else.
const PAIRS: [(&str, &str); 13] = [
    ("a", "b"),
    ("0", "1"),
    ("1", "2"),
    ("u", "v"),
    ("i", "j"),
    ("l", "r"),
    ("left", "right"),
    ("first", "second"),
    ("start", "end"),
    ("parent", "child"),
    ("caller", "callee"),
    ("follower", "followee"),
    ("citing", "cited"),
];

#[derive(Clone, Copy)]
pub(crate) struct Twins {
    pub tail: usize,
    pub head: usize,
    /// Whether the words are ones such as `from` and `to`, which are seldom said of anything but an edge.
    pub is_sure: bool,
}

/// The twins in a header, the sure ones first. Times are left out.
pub(crate) fn twins(header: &Fields) -> Vec<Twins> {
    let names: Vec<_> = header.iter().take(COLUMN_LIMIT).map(words).collect();
    let mut found = Vec::new();
    for (tail, first) in names.iter().enumerate() {
        for (head, second) in names.iter().enumerate().filter(|(_, second)| second.len() == first.len()) {
            let mut unlike = first.iter().zip(second).filter(|(left, right)| left != right);
            let (Some((left, right)), None) = (unlike.next(), unlike.next()) else { continue };
            // As in `AUTHFROM` and `AUTHTO`.
            let is_glued =
                left.strip_suffix("from").is_some_and(|stem| right.strip_suffix("to") == Some(stem));
            let pair = (&**left, &**right);
            let is_paired = PAIRS.contains(&pair);
            let is_sure = is_glued
                || pair == ("subject", "object")
                || !is_paired && Role::TAIL.fits(left) && Role::HEAD.fits(right);
            if (is_sure || is_paired) && !first.iter().any(|word| Role::TIME.fits(word)) {
                found.push(Twins { tail, head, is_sure });
            }
        }
    }
    found.sort_by_key(|twins| !twins.is_sure);
    found
}

/// The words of a name, in lower case. A capital after a small letter starts one, and so does a number.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for letter in name.chars().take(100) {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == letter.is_numeric()
            && !(last.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}
