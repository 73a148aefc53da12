//! The history rule on every kind of value, and the rank rule on values without an ordinal.

use std::collections::BTreeSet;

use fixpoint_core::lattice::{BitSet, Flat, Max, Min};

use crate::flows::Flow;
use crate::world::{Link, Site};

/// The origins that reach a node over edges that let them through.
pub enum Origins {}

impl Flow for Origins {
    type Value = BTreeSet<u32>;

    fn start() -> Self::Value {
        BTreeSet::new()
    }

    fn seed(site: Site) -> Self::Value {
        (site.is_source || site.label == 1).then_some(site.id % 7).into_iter().collect()
    }

    /// Some variants rename what passes, so a set grows by going round a cycle.
    fn offer(set: &Self::Value, link: Link) -> Self::Value {
        let passing = set.iter().filter(|&&origin| origin != link.weight + u32::from(link.to.label));
        passing.map(|origin| (origin + link.to.variant % 2 * link.weight) % 7).collect()
    }

    fn merge(set: Self::Value, other: Self::Value) -> Self::Value {
        set.into_iter().chain(other).collect()
    }
}

flow!(OriginsPushed: Origins, along, per node, Enough, [rises]);
flow!(OriginsPulled: Origins, update, per node, Enough, [rises]);

/// Gen and kill: even the empty set offers something.
pub enum Live {}

impl Flow for Live {
    type Value = BitSet;

    fn start() -> BitSet {
        BitSet::new()
    }

    fn seed(site: Site) -> BitSet {
        site.is_source.then_some(70 + site.key).into_iter().collect()
    }

    fn offer(set: &BitSet, Link { from, to, weight }: Link) -> BitSet {
        let generated = (weight % 4 == 1 || from.label == 2).then_some((from.id as usize + from.key) % 5);
        let killed = (to.id + u32::from(to.label) + weight) as usize % 9;
        set.iter().filter(|&number| number != killed).chain(generated).collect()
    }

    fn merge(set: BitSet, other: BitSet) -> BitSet {
        set.iter().chain(other.iter()).collect()
    }
}

flow!(LivePushed: Live, along, per node, Enough, [rises, from = outgoing]);
flow!(LivePulled: Live, update, per node, Enough, [rises, from = outgoing]);

/// What holds on every path: a falling set, of which even the full one loses something.
pub enum Available {}

impl Flow for Available {
    type Value = BitSet;

    fn start() -> BitSet {
        (0..6).collect()
    }

    fn seed(site: Site) -> BitSet {
        (0..6).filter(|number| !site.is_source || number % 2 == usize::from(site.label)).collect()
    }

    fn offer(set: &BitSet, Link { from, to, weight }: Link) -> BitSet {
        let killed = (weight == 1 && from.label == 0).then_some(from.id as usize % 6);
        set.iter().filter(|&number| Some(number) != killed).chain([(to.id + weight) as usize % 6]).collect()
    }

    fn merge(set: BitSet, other: BitSet) -> BitSet {
        set.iter().filter(|&number| other.contains(number)).collect()
    }
}

flow!(AvailablePushed: Available, along, per node, Enough, [falls, from = all]);
flow!(AvailablePulled: Available, update, per node, Enough, [falls]);

/// Constant propagation.
pub enum Constants {}

impl Flow for Constants {
    type Value = Flat<u32>;

    fn start() -> Flat<u32> {
        Flat::Unknown
    }

    fn seed(site: Site) -> Flat<u32> {
        if site.is_source { Flat::Exactly(site.label.into()) } else { Flat::Unknown }
    }

    fn offer(value: &Flat<u32>, link: Link) -> Flat<u32> {
        match *value {
            _ if link.weight == 3 => Flat::Exactly(link.from.label.into()),
            Flat::Exactly(number) => Flat::Exactly((number + link.weight / (1 + link.to.variant % 3)) % 2),
            other => other,
        }
    }

    fn merge(value: Flat<u32>, other: Flat<u32>) -> Flat<u32> {
        match (value, other) {
            (Flat::Unknown, _) => other,
            _ if other == Flat::Unknown || other == value => value,
            _ => Flat::Any,
        }
    }
}

flow!(ConstantsPushed: Constants, along, per node, Enough, [rises]);
flow!(ConstantsPulled: Constants, update, per node, Enough, [rises]);

/// An interval whose ends move apart on each trip round a cycle, until they saturate.
pub enum Range {}

impl Flow for Range {
    type Value = Option<(Min<i32>, Max<i32>)>;

    fn start() -> Self::Value {
        None
    }

    fn seed(site: Site) -> Self::Value {
        site.is_source.then_some((Min(site.label.into()), Max(site.label.into())))
    }

    fn offer(range: &Self::Value, link: Link) -> Self::Value {
        let shift = |end: i32| (end + [0, 1, -1, 2][link.weight as usize % 4]).clamp(-6, 6);
        range.map(|(Min(low), Max(high))| (Min(shift(low)), Max(shift(high))))
    }

    fn merge(range: Self::Value, other: Self::Value) -> Self::Value {
        let both = range.zip(other).map(|(a, b)| (Min(a.0.0.min(b.0.0)), Max(a.1.0.max(b.1.0))));
        both.or(range).or(other)
    }
}

flow!(RangePushed: Range, along, per node, Enough, [rises, heap_bytes = |_| 1]);
flow!(RangePulled: Range, update, per node, Enough, [rises]);

/// The distance to the nearest origin, and its name.
pub enum Nearest {}

impl Flow for Nearest {
    type Value = Option<Min<(u32, String)>>;

    fn start() -> Self::Value {
        None
    }

    fn seed(site: Site) -> Self::Value {
        (site.is_source || site.label == 2).then(|| Min((site.label.into(), (site.id % 3).to_string())))
    }

    fn offer(nearest: &Self::Value, link: Link) -> Self::Value {
        let Min((distance, name)) = nearest.clone().filter(|_| link.from.label <= link.to.label + 1)?;
        Some(Min((distance + link.weight, name)))
    }

    fn merge(nearest: Self::Value, other: Self::Value) -> Self::Value {
        nearest.into_iter().chain(other).map(|Min(pair)| pair).min().map(Min)
    }
}

flow!(NearestPushed: Nearest, along, per node, Founded, [rises, step = best_first, from = all]);
flow!(NearestPulled: Nearest, update, per node, Founded, [rises, step = best_first]);

/// The least of the greatest pairs on paths: many ties, and anchors that improve while their dependents stay.
pub enum Minimax {}

impl Flow for Minimax {
    type Value = Max<(u32, u8)>;

    fn start() -> Self::Value {
        Max((u32::MAX, u8::MAX))
    }

    fn seed(site: Site) -> Self::Value {
        if site.is_source || site.id as usize == site.key + 1 { Max((0, site.label)) } else { Self::start() }
    }

    fn offer(worst: &Self::Value, link: Link) -> Self::Value {
        Max(worst.0.max((link.weight.abs_diff(link.to.key as u32), link.from.label ^ link.to.label)))
    }

    fn merge(worst: Self::Value, other: Self::Value) -> Self::Value {
        Max(worst.0.min(other.0))
    }
}

flow!(MinimaxPushed: Minimax, along, per node, Founded, [falls, step = best_first, from = outgoing]);

streams_and_failures! {
    origins_pushed: OriginsPushed, origins_pulled: OriginsPulled,
    live_pushed: LivePushed, live_pulled: LivePulled,
    available_pushed: AvailablePushed, available_pulled: AvailablePulled,
    constants_pushed: ConstantsPushed, constants_pulled: ConstantsPulled,
    range_pushed: RangePushed, range_pulled: RangePulled,
    nearest_pushed: NearestPushed, nearest_pulled: NearestPulled,
    minimax_pushed: MinimaxPushed,
}

#[test]
fn histories_that_are_short_of_memory_merge_into_spans() {
    crate::spans::holds_when_short_of_memory::<RangePushed>();
}

#[test]
fn starting_over_gives_exact_changes() {
    crate::restarts::starts_over::<OriginsPushed>();
    crate::restarts::starts_over::<LivePulled>();
    crate::restarts::starts_over::<NearestPushed>();
    crate::restarts::starts_over::<NearestPulled>();
}
