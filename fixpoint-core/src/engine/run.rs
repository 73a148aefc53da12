//! What rules and steps work on.

use super::promise::Promise;
use super::setting::Setting;
use crate::NodeId;
use crate::model::Status;
use crate::model::field::StepOf;
use crate::model::inputs::Watches;
use crate::state::meter::Meter;
use crate::state::roll::Roll;
use crate::state::store::{Flag, Store};

/// Which of how many workers this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// This worker, counted from 0.
    pub index: u32,
    /// The number of workers.
    pub count: u32,
}

impl Share {
    /// Whether this worker evaluates the node's variables.
    #[inline]
    pub fn owns(self, node: NodeId) -> bool {
        node.0 % self.count == self.index
    }
}

/// What one part of an update leaves for the next. The lists are empty between updates.
#[derive(Default)]
pub(crate) struct Agenda {
    /// Slots for the step to evaluate over all their inputs.
    pub scope: Vec<u32>,
    /// Slots that the scope function left with a value that may offer something new.
    pub unsent: Vec<u32>,
    /// This worker's slots that the others have yet to hear of.
    pub announced: Vec<u32>,
    pub watches: Watches,
    /// The slots that the search for a detour has reached, each with the index of the one that it came from, or for a
    /// function over all inputs with its distance.
    pub trail: Vec<(u32, u32)>,
    pub roll: Roll,
}

/// One table on its way to the fixpoint.
pub(crate) struct Run<'a, A: Status<I>, const I: usize> {
    pub setting: Setting<'a, A, I>,
    pub store: &'a mut Store<A::Value>,
    pub own: &'a mut StepOf<A, I>,
    pub agenda: &'a mut Agenda,
    pub meter: Meter,
    pub promise: Promise,
    /// If other workers own some of the variables: which this one does.
    pub share: Option<Share>,
    /// The number of slots.
    pub len: usize,
}

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Whether this worker evaluates the variable, and does not just keep a copy.
    #[inline(always)]
    pub fn owns(&self, slot: usize) -> bool {
        self.share.is_none_or(|share| share.owns(self.setting.split(slot).0))
    }

    /// Has any other workers hear of a variable at the end of the round.
    #[inline]
    pub fn announce(&mut self, slot: usize) {
        if self.share.is_some() && self.store.raise(slot, Flag::Announced) {
            self.agenda.announced.push(slot as u32);
        }
    }

    /// Lists a variable among those that were taken back, and says whether it is new there.
    #[inline]
    pub fn list_as_taken_back(&mut self, slot: usize) -> bool {
        let is_new = self.store.raise(slot, Flag::TakenBack);
        if is_new {
            self.store.taken_back.push(slot as u32);
        }
        is_new
    }

    /// Notes that the scope function has changed a variable's value. If it `may_gain` from the inputs that were
    /// left out, the step evaluates it.
    #[inline]
    pub fn took_back(&mut self, slot: usize, may_gain: bool) {
        self.list_as_taken_back(slot);
        self.announce(slot);
        if may_gain && self.store.raise(slot, Flag::InScope) {
            self.agenda.scope.push(slot as u32);
        }
    }

    /// Calls `each` with every slot that reads this one, absent ones too.
    #[inline(always)]
    pub fn each_dependent(&mut self, slot: usize, mut each: impl FnMut(&mut Self, usize)) {
        let setting = self.setting;
        self.meter.edges_read += setting.dependents(slot, |slot| each(self, slot));
    }

    /// Offers a variable's value to its dependents, and passes each offer that improves one to `take`.
    #[inline(always)]
    pub fn push_from(&mut self, slot: usize, take: impl FnMut(&mut Self, usize, A::Value)) {
        self.meter.edges_read += self.setting.make_offers(self, |run| &run.store.cells.values, slot, take);
    }
}
