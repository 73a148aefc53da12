//! Counts, names, numbers, sizes and lists, as messages write them.

use fixpoint_core::{NodeId, Place};
use fixpoint_io::Names;

/// How many items a list spells out.
pub const MAX_LISTED: usize = 6;

/// How many nodes of a cycle are spelled out.
const MAX_ROUND: usize = 20;

/// Such as `1 edge` and `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A node's name in quotes, with control characters escaped.
pub fn quoted(names: &Names, node: NodeId) -> String {
    format!("{:?}", names.name(node).to_string())
}

/// Such as `node "b"` or `node "b" from "a"`.
pub fn place(names: &Names, place: Place) -> String {
    match place {
        Place::Node(node) | Place::Key(node, _) => format!("node {}", quoted(names, node)),
        Place::Pair(source, node) => format!("node {} from {}", quoted(names, node), quoted(names, source)),
        Place::Edge(tail, head) => format!("edge {} -> {}", quoted(names, tail), quoted(names, head)),
        _ => place.to_string(),
    }
}

/// Such as `"a" -> "b" -> "a"`, without the end of a long cycle.
pub fn round(names: &Names, cycle: &[NodeId]) -> String {
    let name = |&node: &NodeId| quoted(names, node);
    let more = (cycle.len() > MAX_ROUND).then(|| format!("({} more)", cycle.len() - MAX_ROUND));
    let stops = cycle.iter().take(MAX_ROUND).map(name).chain(more).chain(cycle.first().map(name));
    stops.collect::<Vec<_>>().join(" -> ")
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

/// A size rounded up to a tenth of its unit, such as `1.5G`. As a limit, it always admits `bytes`.
pub fn size(bytes: u64) -> String {
    let power = bytes.max(1).ilog(1024);
    let Some(unit) = power.checked_sub(1).map(|index| ['K', 'M', 'G', 'T', 'P', 'E'][index as usize]) else {
        return format!("{bytes}B");
    };
    let tenths = (10 * u128::from(bytes)).div_ceil(1024u128.pow(power));
    format!("{}{unit}", tenths as f64 / 10.0)
}
