//! Counts, names, numbers and lists, as messages write them.

use fixpoint_core::NodeId;
use fixpoint_io::Names;

/// How many items a list spells out.
pub const MAX_LISTED: usize = 6;

/// Such as `1 edge` and `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A node's name in quotes, with control characters escaped.
pub fn quoted(names: &Names, node: NodeId) -> String {
    format!("{:?}", names.name(node).to_string())
}

/// A number that reads back exactly, with an exponent where it would be long without.
pub fn number(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

/// Such as `a, b, c, d, e, f and 3 more`, or `none`.
pub fn listed<T>(mut items: impl Iterator<Item = T>, show: impl Fn(T) -> String) -> String {
    let shown = items.by_ref().take(MAX_LISTED).map(show).collect::<Vec<_>>().join(", ");
    match items.count() {
        _ if shown.is_empty() => "none".into(),
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
