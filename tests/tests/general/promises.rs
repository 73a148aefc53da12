//! A false best-first promise costs speed, never correctness.

use fixpoint_core::{Kind, Options, Sources};
use fixpoint_tests::{Edit, Model, Subject, Trial};

use crate::flows::Flow;
use crate::world::{Knobs, Link, Site};

const FAR: u32 = 30;

/// A cost between 0 and `FAR`. In some variants a few edges give a rebate, and in some even `FAR` offers something.
pub enum Rebates {}

impl Flow for Rebates {
    type Value = u32;

    fn start() -> u32 {
        FAR
    }

    fn seed(site: Site) -> u32 {
        if site.is_source { 10 } else { FAR }
    }

    fn offer(&cost: &u32, Link { from, to, weight }: Link) -> u32 {
        let is_special = match to.variant % 3 {
            0 => weight == 3,
            1 => weight == 1 && (from.id + to.id) % 7 == 0,
            _ => from.label == 1 && to.label == 0 && from.id % 4 == 0,
        };
        match to.variant / 3 {
            _ if !is_special => FAR.min(cost + weight),
            0 if cost == FAR => FAR,
            0 | 1 => cost.saturating_sub(3),
            2 => cost.min(12),
            _ => cost / 2 + 7,
        }
    }

    fn merge(cost: u32, other: u32) -> u32 {
        cost.min(other)
    }
}

flow!(Pushed: Rebates, along, per node, Enough, [falls, step = best_first] {
    const MAY_START_OVER: bool = true;
});
flow!(Pulled: Rebates, update, per node, Enough, [falls, step = best_first] {
    const MAY_START_OVER: bool = true;
});

/// Lengths that are often negative, on no negative cycle: the labels are potentials.
pub enum Slopes {}

impl Flow for Slopes {
    type Value = i64;

    fn start() -> i64 {
        i64::MAX
    }

    fn seed(site: Site) -> i64 {
        if site.is_source { 0 } else { i64::MAX }
    }

    fn offer(&length: &i64, Link { from, to, weight }: Link) -> i64 {
        let slope = i64::from(to.label) - i64::from(from.label);
        if length == i64::MAX { length } else { length + i64::from(weight) + slope }
    }

    fn merge(length: i64, other: i64) -> i64 {
        length.min(other)
    }
}

flow!(Sloped: Slopes, along, per node, Founded, [falls, step = best_first, unbounded] {
    const MAY_START_OVER: bool = true;
});

streams_and_failures!(pushed: Pushed, pulled: Pulled, sloped: Sloped);

/// Returns how often it started over while a rebate came and went, with long stretches of other edits between.
fn comes_and_goes<A: Subject<Weight = u32, Params = Knobs>>() -> usize {
    let ring = Model::new(Kind::Directed, (0..20).map(|node| (node, (node + 1) % 20, 1)));
    let mut trial = Trial::<A>::new(ring, Sources::from(0), Knobs::new(0), Options::new());
    let mut restarts = 0;
    for weight in [3, 1].repeat(3) {
        restarts += usize::from(trial.step_and_undo(&[Edit::Insert(5, 6, weight)]).recomputed);
        restarts += usize::from(trial.step(&[Edit::Insert(5, 6, weight)]).recomputed);
        for first in [2, 1].repeat(5) {
            trial.step_and_undo(&[Edit::Remove(2, 3)]);
            restarts += usize::from(trial.step(&[Edit::Insert(0, 1, first)]).recomputed);
        }
    }
    restarts
}

#[test]
fn a_promise_is_broken_and_kept_by_turns() {
    for restarts in [comes_and_goes::<Pushed>(), comes_and_goes::<Pulled>()] {
        assert!((7..=12).contains(&restarts), "ranks return once the rebate is gone: {restarts}");
    }
}
