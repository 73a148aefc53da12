//! The anchor rules, and which of them a table is under.

mod count;
mod detour;
mod explain;
mod history;
mod named;
mod plain;
mod promotion;
mod rank;
mod tree;

use history::{Histories, SavedHistories};
use serde::{Deserialize, Serialize};

use super::anchors::Anchors;
use super::setting::Setting;
use crate::model::field::Field;
use crate::model::{Links, Status};
use crate::state::cells::Cells;
use crate::state::store::Store;
use crate::state::tallies::{Tallies, Tally};

/// A table's rule, with its marks.
pub(crate) enum Rule<A: Status<I>, const I: usize> {
    Named(named::Named),
    Plain(plain::Plain),
    Rank(rank::Ranks),
    Count(count::Counts),
    Tree(tree::Witnesses),
    History(Box<Histories<A, I>>),
}

impl<A: Status<I>, const I: usize> Clone for Rule<A, I> {
    fn clone(&self) -> Self {
        match self {
            Self::Named(_) => Self::Named(named::Named),
            Self::Plain(_) => Self::Plain(plain::Plain),
            Self::Rank(_) => Self::Rank(rank::Ranks),
            Self::Count(_) => Self::Count(count::Counts::default()),
            Self::Tree(_) => Self::Tree(tree::Witnesses),
            Self::History(histories) => Self::History(histories.clone()),
        }
    }
}

/// Evaluates `$body` with `$bound` as the rule inside a reference to a [`Rule`] of the field `A`, `I`. Only the rules
/// that the field can be under are compiled.
macro_rules! with_rule {
    ($rule:expr, |$bound:ident| $body:expr) => {{
        use $crate::engine::rule::Rule;
        use $crate::model::field::Field;
        match $rule {
            Rule::Named($bound) if Field::<A, I>::OWN => $body,
            Rule::Plain($bound) if Rule::<A, I>::PLAIN => $body,
            Rule::Rank($bound) if Rule::<A, I>::RANK => $body,
            Rule::Count($bound) if Field::<A, I>::COUNTS => $body,
            Rule::Tree($bound) if A::UNBOUNDED => $body,
            Rule::History($bound) if Rule::<A, I>::HISTORY => $body,
            _ => unreachable!("`Rule::choose` gives no other"),
        }
    }};
}

pub(super) use with_rule;

impl<A: Status<I>, const I: usize> Rule<A, I> {
    pub(super) const PLAIN: bool = A::UNIQUE
        || Field::<A, I>::TOPOLOGICAL
        || !Field::<A, I>::ORDERED && matches!(A::FROM, Links::Nothing);
    pub(super) const RANK: bool = Field::<A, I>::BEST_FIRST && !Field::<A, I>::COUNTS;
    pub(super) const HISTORY: bool = !Field::<A, I>::OWN && !Self::PLAIN && !A::UNBOUNDED;

    /// The rule for a field, given whether it has broken a best-first promise.
    pub fn choose(broken: bool) -> Self {
        if Field::<A, I>::OWN {
            Self::Named(named::Named)
        } else if Self::PLAIN {
            Self::Plain(plain::Plain)
        } else if Self::RANK && !broken {
            Self::Rank(rank::Ranks)
        } else if Field::<A, I>::COUNTS && !broken {
            Self::Count(count::Counts::default())
        } else if A::UNBOUNDED {
            Self::Tree(tree::Witnesses)
        } else {
            Self::History(Box::default())
        }
    }

    /// Changes the rule to suit the promise, where that needs no new marks.
    #[inline]
    pub fn follow_promise(&mut self, broken: bool) {
        if A::UNBOUNDED {
            *self = Self::choose(broken);
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        if let Self::History(histories) = self {
            histories.commit();
        }
    }

    pub fn undo(&mut self) {
        if let Self::History(histories) = self {
            histories.undo();
        }
    }

    /// Whether restored marks allow repair.
    pub fn is_sound(&self, cells: &Cells<A::Value>) -> bool {
        !matches!(self, Self::Tree(_)) || tree::Witnesses::are_sound(cells)
    }

    /// The anchors of a settled variable.
    pub fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        with_rule!(self, |rule| rule.why(setting, cells, slot))
    }

    /// When a variable's last change began, or 0 if the rule does not keep that.
    pub fn first(&self, slot: usize) -> u64 {
        with_rule!(self, |rule| Anchors::<A, I>::first(rule, slot))
    }

    /// The saved form for a table, apart from the stamps, the witnesses and [`first`](Self::first).
    pub fn save(&self, store: &Store<A::Value>) -> SavedRule<impl Serialize>
    where
        A::Value: Serialize,
    {
        let len = store.cells.values.len();
        match self {
            Self::Named(_) | Self::Plain(_) => SavedRule::Plain,
            Self::Rank(_) => SavedRule::Rank,
            Self::Count(_) => SavedRule::Count(store.tallies.save(len)),
            Self::Tree(_) => SavedRule::Tree,
            Self::History(histories) => histories.save(len).map_or(SavedRule::Span, SavedRule::History),
        }
    }

    /// The rule that was saved, and whether the best-first promise is broken; or what is wrong with it. `firsts` may
    /// end early.
    pub fn restore(
        saved: OwnedRule<A::Value>,
        firsts: Vec<u64>,
        store: &mut Store<A::Value>,
    ) -> Result<(Self, bool), &'static str> {
        let broken = Field::<A, I>::BEST_FIRST
            && !matches!(saved, SavedRule::Rank | SavedRule::Count(_) | SavedRule::Plain);
        let mut rule = Self::choose(broken);
        let is_unmarked = firsts.is_empty();
        match (&mut rule, saved) {
            (Self::History(histories), SavedRule::History(saved)) => {
                histories.restore(firsts, Some(saved), store)?
            }
            (Self::History(histories), SavedRule::Span) => histories.restore(firsts, None, store)?,
            (Self::Count(_), SavedRule::Count(saved)) if is_unmarked => {
                store.tallies =
                    Tallies::restore(saved, store.cells.values.len()).ok_or("a count is out of range")?
            }
            // Version 1 had no rule for a field without a direction. Each stamp ends a span that begins at 0.
            (Self::History(histories), SavedRule::Plain) if is_unmarked && !Field::<A, I>::ORDERED => {
                histories.restore(firsts, None, store)?
            }
            // Nor had it one for the table of an absent source.
            (_, SavedRule::Plain) if Field::<A, I>::PER_SOURCE && store.cells.values.is_empty() => {}
            (Self::Named(_) | Self::Plain(_), SavedRule::Plain)
            | (Self::Rank(_) | Self::Count(_), SavedRule::Rank)
            | (Self::Tree(_), SavedRule::Tree)
                if is_unmarked => {}
            _ => return Err("the stamps are not those of the field's step"),
        }
        Ok((rule, broken))
    }
}

/// A [`Rule`] in a checkpoint. Variants keep their places, and a new rule adds one at the end.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Rule")]
pub(crate) enum SavedRule<H> {
    Rank,
    Tree,
    /// Histories of one span each.
    Span,
    Plain,
    History(H),
    Count(Vec<Option<Tally>>),
}

pub(crate) type OwnedRule<V> = SavedRule<SavedHistories<Vec<history::OwnedPast<V>>>>;
