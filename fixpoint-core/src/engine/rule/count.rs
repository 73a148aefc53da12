//! The count rule: the rank rule for a field that counts supporters, in constant time for each check.
//!
//! A suspect with too many later supporters first tries to keep its value, by ranking after some of its equals. Each
//! further time in one update it passes twice as many, and gives up its value when they run out. For core numbers this
//! is close to the order-based maintenance of Zhang, Yu, Zhang and Qin (2017).

use std::ops::Range;

use hashbrown::HashMap;

use super::rank::{Ranks, SPACING, precedes};
use crate::engine::anchors::{Anchors, Best, Suspects};
use crate::engine::edits::Edits;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::engine::tally;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::Cells;
use crate::state::meter::Stop;
use crate::state::tallies::Tally;

/// A value is justified if the supporters that do not rank earlier are too few to hold it further back. A worker
/// of a cluster hears of others' variables too late to count them, and goes by [`Ranks`] alone.
#[derive(Default)]
pub(crate) struct Counts(Box<Moves>);

/// The suspects that have moved among their equals in this update.
#[derive(Default)]
struct Moves {
    /// How often each has, and where its supporters are listed. It can gain none, since all that rank earlier are final.
    of: HashMap<u32, (u32, Range<usize>)>,
    supporters: Vec<u32>,
    /// The stamps of one suspect's later equals.
    stamps: Vec<u64>,
}

/// Whether a value is justified, if so many of the tally's inputs are later supporters.
#[inline(always)]
fn is_justified<A: Status<I>, const I: usize>(
    run: &Run<'_, A, I>,
    slot: usize,
    later: u32,
    tally: Tally,
) -> bool {
    Field::<A, I>::covers(&tally::level(run.setting, slot, later, tally), &run.store.cells.values[slot])
}

impl Moves {
    /// Puts a suspect's supporters on the roll, and returns how often it has moved before.
    fn begin<A: Status<I>, const I: usize>(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        value: &A::Value,
    ) -> u32 {
        if let Some((moves, range)) = self.of.get_mut(&(slot as u32)) {
            run.agenda.roll.replace(&self.supporters[range.clone()]);
            run.meter.edges_read += range.len() as u64;
            *moves += 1;
            return *moves - 1;
        }
        tally::list_supporters(run, slot, value);
        let start = self.supporters.len();
        self.supporters.extend(run.agenda.roll.slots());
        self.of.insert(slot as u32, (1, start..self.supporters.len()));
        0
    }

    /// A stamp after enough of the equals on the roll to justify the suspect, and after `extra` more if there are any.
    fn later_stamp<A: Status<I>, const I: usize>(
        &mut self,
        run: &Run<'_, A, I>,
        slot: usize,
        tally: Tally,
        extra: usize,
    ) -> Option<u64> {
        let (cells, inputs) =
            (&run.store.cells, run.agenda.roll.slots().chunks_exact(Field::<A, I>::INPUT_WIDTH));
        let own = cells.ranked(slot);
        self.stamps.clear();
        for input in inputs.filter(|input| input[0] as usize != slot) {
            let [one, other] = [0, input.len() - 1].map(|index| cells.ranked(input[index] as usize));
            let (value, &stamp) = if input.len() == 2 && precedes::<A, I>(other, one) { other } else { one };
            if (value == own.0) & (stamp >= *own.1) {
                self.stamps.push(stamp);
            }
        }
        let count = self.stamps.len();
        let fewest =
            (1..=count).find(|&passed| is_justified(run, slot, tally.later - passed as u32, tally))?;
        let (_, &mut last, rest) = self.stamps.select_nth_unstable(count.min(fewest + extra) - 1);
        Some(rest.iter().min().map_or(last + SPACING, |&next| next.midpoint(last).max(last + 1)))
    }
}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Counts {
    type Rank = (Best<A, I>, u64);

    const BEST_FIRST: bool = true;
    const COUNTS: bool = true;

    /// Most of what the scope function moves needs no step.
    const BUDGET: u64 = 30;

    #[inline]
    fn rank(&self, run: &Run<'_, A, I>, slot: usize) -> Self::Rank {
        Ranks.rank(run, slot)
    }

    #[inline(always)]
    fn may_rest_on(&self, _: &Cells<A::Value>, _: usize, _: usize) -> bool {
        true
    }

    /// A tally that shows the value to hold spares the queue. No function is asked about a node that is gone.
    #[inline]
    fn suspect(&self, run: &mut Run<'_, A, I>, slot: usize, suspects: &mut Suspects<Self::Rank>) {
        let is_there = Field::<A, I>::PER_EDGE || run.setting.graph().contains(slot as u32);
        let holds = |tally: Tally| !is_there || is_justified(run, slot, tally.later, tally);
        if !run.store.tallies.get(slot).is_some_and(holds) {
            Ranks.suspect(run, slot, suspects);
        }
    }

    #[inline(always)]
    fn suspect_dependent(
        &self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        input: usize,
        lost: Option<&Self::Rank>,
        suspects: &mut Suspects<Self::Rank>,
    ) {
        Ranks.suspect_dependent(run, slot, input, lost, suspects);
    }

    #[inline]
    fn weaken(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        rank: &Self::Rank,
        suspects: &mut Suspects<Self::Rank>,
    ) -> bool {
        if run.share.is_some() {
            return Ranks.weaken(run, slot, rank, suspects);
        }
        let (tally, (Best(value), stamp)) = (tally::of(run, slot), rank);
        if is_justified(run, slot, tally.later, tally) {
            return false;
        }
        let extra = (1u64 << self.0.begin(run, slot, value)) - 1;
        let may_stay = extra <= 2 * u64::from(tally.later);
        if let Some(stamp) = may_stay.then(|| self.0.later_stamp(run, slot, tally, extra as usize)).flatten()
        {
            run.store.save(slot);
            (run.store.cells.marks[slot].stamp, run.store.clock) = (stamp, run.store.clock.max(stamp));
        } else {
            // Without a stamp it comes first among its new equals, so it passes as few variables as it can.
            run.store.reset(slot, tally::level(run.setting, slot, tally.later, tally));
            run.took_back(slot, true);
            self.0.of.remove(&(slot as u32));
        }
        tally::publish(run, slot, (value, stamp), value);
        for index in 0..run.agenda.roll.slots().len() {
            let dependent = run.agenda.roll.slots()[index] as usize;
            self.suspect(run, dependent, suspects);
        }
        false
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        Ranks.why(setting, cells, slot)
    }

    #[inline]
    fn prepare(&mut self, run: &mut Run<'_, A, I>, _: usize) {
        run.store.tallies.grow(run.len);
    }

    #[inline]
    fn notice(&mut self, run: &mut Run<'_, A, I>, edits: Edits<'_, A::Edge>) {
        if self.0.supporters.capacity() > 0 || !self.0.of.is_empty() {
            *self.0 = Moves::default();
        }
        if run.share.is_none() {
            tally::edit(run, edits);
        }
    }

    #[inline]
    fn reset(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        run.store.reset(slot, A::start());
        run.store.tallies.forget(slot);
    }

    #[inline]
    fn admit(&self, run: &mut Run<'_, A, I>, slot: usize, value: &A::Value) -> Result<(), Stop> {
        Ranks.admit(run, slot, value)
    }

    #[inline(always)]
    fn seal(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        Ranks.seal(run, slot);
    }
}
