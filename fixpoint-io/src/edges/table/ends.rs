//! Choosing the columns of tail and head.

use hashbrown::HashSet;

use super::flag;
use crate::Cause;
use crate::assumption::Doubt;
use crate::fields::Fields;
use crate::roles::Role;
use crate::stamp;
use crate::table::{Table, is_number};
use crate::twins::{Twins, twins};

/// Only so many columns are compared by their cells.
const COLUMN_LIMIT: usize = 12;

pub(super) struct Ends {
    pub tail: usize,
    pub head: usize,
    /// Whether they were taken for being the first columns, so that the next may have the weights.
    pub by_place: bool,
    /// Why that was, and two other columns that they could be.
    rival: Option<(&'static str, usize, usize)>,
}

impl Ends {
    pub fn new(tail: usize, head: usize) -> Self {
        Self { tail, head, by_place: false, rival: None }
    }

    /// By their `names`, or else by their places. Those columns that are `taken` have another role.
    pub fn choose(table: &Table, names: &Fields, taken: &[usize]) -> Result<Self, Cause> {
        let is_time = |index| table.is_all(index, stamp::is_date);
        let is_measure = |index| table.column(index).any(|cell| is_number(cell) && cell.contains('.'));
        let is_free = |index| !taken.contains(&index) && !is_time(index);
        let mut twins = twins(names);
        twins.retain(|it| [it.tail, it.head].into_iter().all(|index| is_free(index) && !is_measure(index)));
        let free =
            names.iter().enumerate().map(|(index, name)| if is_free(index) { name } else { "" }).collect();
        let has_sure_twins = twins.first().is_some_and(|twins| twins.is_sure);
        if let Some(ends) = named(&free, &twins).or_else(|| named(names, &[]).filter(|_| !has_sure_twins)) {
            return Ok(ends);
        }
        let placed = placed(table, names, taken);
        let pair = (placed.tail, placed.head);
        let are_alike = shared(table, pair) > 0 || twins.iter().any(|it| (it.tail, it.head) == pair);
        let is_placed = |twins: &Twins| (twins.tail, twins.head) == pair;
        match twins.first() {
            Some(first) if is_placed(first) => Ok(placed),
            Some(first) if first.is_sure && (!are_alike || pair == (first.head, first.tail)) => {
                Ok(Self { rival: Some(("", pair.0, pair.1)), ..Self::new(first.tail, first.head) })
            }
            _ if Role::TAIL.find(names).is_some_and(|tail| tail != placed.tail) => Err(lacks("head")),
            _ if Role::HEAD.find(names).is_some_and(|head| head != placed.head) => Err(lacks("tail")),
            _ if Role::WEIGHT.find(names).is_some_and(|weight| weight <= placed.head) => Err(lacks("head")),
            Some(first) if first.is_sure || !are_alike => {
                Ok(Self { rival: Some(("", first.tail, first.head)), ..placed })
            }
            Some(_) => Ok(placed),
            None => {
                Ok(Self { rival: placed.rival.or_else(|| likelier(table, names, pair, taken)), ..placed })
            }
        }
    }

    /// What to say if they may be other columns. `weight` gives the weights' column beside those.
    pub fn doubt(&self, table: &Table, weight: impl Fn(&Self) -> Option<usize>) -> Option<Doubt> {
        let (reason, tail, head) = self.rival?;
        let (from, to) = (table.describe(self.tail), table.describe(self.head));
        let other = Self { by_place: table.names.is_empty(), ..Self::new(tail, head) };
        let effect = format!("leads them from {} to {}", table.describe(tail), table.describe(head));
        let doubt = Doubt::new(table.line(), format!("{reason}edges lead from {from} to {to}"));
        Some(doubt.or(flag(tail, head, weight(&other)), effect))
    }
}

fn lacks(role: &str) -> Cause {
    Cause::Malformed(format!("no column of the header is known to be the {role}: pass --columns"))
}

fn named(names: &Fields, twins: &[Twins]) -> Option<Ends> {
    let (tail, head) = (Role::TAIL.find(names)?, Role::HEAD.find(names)?);
    let is = |index, words| names.get(index).is_some_and(|name| Role::called(words).fits(name));
    // Knowledge graphs call the start of an edge its head.
    if is(tail, "tail") && is(head, "head") && head < tail {
        let (tail, head) = if Role::RELATION.find(names).is_some() { (head, tail) } else { (tail, head) };
        return Some(Ends { rival: Some(("", head, tail)), ..Ends::new(tail, head) });
    }
    let surer = twins.iter().find(|twins| twins.is_sure && is(tail, "start") && twins.tail != tail);
    Some(Ends { rival: surer.map(|twins| ("", twins.tail, twins.head)), ..Ends::new(tail, head) })
}

/// The first two columns that are free, and neither number the rows nor name a relation.
fn placed(table: &Table, names: &Fields, taken: &[usize]) -> Ends {
    let mut free: Vec<_> = (0..).filter(|index| !taken.contains(index)).take(4).collect();
    let (first, second) = (free[0], free[1]);
    let is = |index, role: Role| names.get(index).is_some_and(|name| role.fits(name));
    let is_spare =
        |index| table.column(index).next().is_some() && !is(index, Role::WEIGHT) && !is(index, Role::TIME);
    let is_unique = values(table, first).len() == table.column(first).count();
    let mut rival = None;
    if (names.get(first) == Some("") || is(first, Role::INDEX)) && is_unique && is_spare(free[2]) {
        let is_sure = table.counts_up(first) || table.column(first).next().is_none();
        rival = (!is_sure).then_some(("the first column is taken for an index, and ", first, second));
        free.remove(0);
    }
    if is(free[1], Role::RELATION) && is_spare(free[2]) && shared(table, (free[0], free[1])) == 0 {
        free.remove(1);
    }
    Ends { tail: free[0], head: free[1], by_place: true, rival }
}

/// Two columns whose cells are more like the ends of edges than those of the `pair`.
fn likelier(
    table: &Table,
    names: &Fields,
    pair: (usize, usize),
    taken: &[usize],
) -> Option<(&'static str, usize, usize)> {
    let free: Vec<_> = (0..table.width().min(COLUMN_LIMIT)).filter(|index| !taken.contains(index)).collect();
    let is_time = |index| table.is_all(index, |cell| stamp::is_date(cell) || stamp::is_clock(cell));
    if is_time(pair.0) != is_time(pair.1) || table.is_all(pair.1, stamp::is_clock) {
        let mut others = free.iter().copied().filter(|&index| !is_time(index));
        return Some(("an end looks like a time, but ", others.next()?, others.next()?));
    }
    let (own, third) = (shared(table, pair), *free.iter().find(|&&index| index > pair.1)?);
    let is_id = names.get(pair.0).is_some_and(|name| name.eq_ignore_ascii_case("id"));
    let is_weight = names.get(third).is_some_and(|name| Role::WEIGHT.fits(name) || Role::TIME.fits(name));
    let are_words = !table.is_numeric(pair.1) && !table.is_numeric(third) && !is_time(third);
    if table.counts_up(pair.0)
        && !is_weight
        && (are_words || shared(table, (pair.1, third)) > if is_id { 0 } else { 2 * own + 1 })
    {
        return Some(("the first column may number the rows, but ", pair.1, third));
    }
    let is_even = table.rows.iter().all(|row| row.fields.len() == table.width()) || !names.is_empty();
    if own > 0 || !is_even {
        return None;
    }
    let is_key = |&index: &usize| names.get(index).is_some_and(Role::is_key);
    let keys = free.iter().copied().filter(is_key).collect::<Vec<_>>();
    let wordy: Vec<_> =
        free.into_iter().filter(|&index| !table.is_numeric(index) && !is_time(index)).collect();
    let pairs = wordy
        .iter()
        .flat_map(|&tail| wordy.iter().filter(move |&&head| head > tail).map(move |&head| (tail, head)));
    let most = pairs.rev().max_by_key(|&pair| shared(table, pair)).filter(|&pair| shared(table, pair) > 1);
    // A few relations stand between many names.
    let count = |index| values(table, index).len();
    let is_triple = table.width() == 3 && wordy.contains(&1) && 2 * count(1) <= count(0).min(count(2));
    let triple = (is_triple && table.is_numeric(0) == table.is_numeric(2)).then_some((0, 2));
    // Names that say nothing, above columns that have nothing in common, leave any other column of names possible.
    let named = match keys[..] {
        [.., tail, head] => Some((tail, head)),
        _ => (!names.is_empty() && wordy.contains(&third) && !is_weight).then_some((pair.0, third)),
    };
    most.or(triple).or(named).filter(|&other| other != pair).map(|(tail, head)| ("", tail, head))
}

pub(super) fn values(table: &Table, index: usize) -> HashSet<&str> {
    table.column(index).collect()
}

/// How many names are in both columns.
fn shared(table: &Table, (first, second): (usize, usize)) -> usize {
    values(table, first).intersection(&values(table, second)).count()
}
