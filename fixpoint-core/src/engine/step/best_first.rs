//! The best-first step for a function along edges: Dijkstra's algorithm, a wave of equal values at a time.

use super::cycle::CycleWatch;
use super::offers;
use super::queue::BestQueue;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::givers::Givers;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::engine::setting::{AHEAD, Setting};
use crate::memory::prefetch;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::NONE;
use crate::state::meter::Stop;
use crate::state::store::Flag;

/// A large wave is cut into pieces of about this cost, and [`PIECES`] of them are read at a time, on any threads.
const PIECE: usize = 1 << 13;
const PIECES: usize = 64;
/// A wave of fewer variables is not worth measuring.
const SMALL_WAVE: usize = 32;

/// A stretch of a wave, and the offers from it that may improve something: to, from, value.
struct Piece<V> {
    range: std::ops::Range<usize>,
    offers: Vec<(u32, u32, V)>,
    edges_read: u64,
}

pub(super) struct BestFirst<A: Status<I>, const I: usize> {
    queue: BestQueue<A, I>,
    wave: Vec<u32>,
    pieces: Vec<Piece<A::Value>>,
    /// In an `unbounded` field: slots that got a value better than their input's, and wait for the next pass.
    inverted: Vec<u32>,
    cycles: CycleWatch,
}

impl<A: Status<I>, const I: usize> Default for BestFirst<A, I> {
    fn default() -> Self {
        let (queue, wave, pieces, inverted, cycles) = Default::default();
        Self { queue, wave, pieces, inverted, cycles }
    }
}

impl<A: Status<I>, const I: usize> Resume<A, I> for BestFirst<A, I> {
    const REOPENS: bool = true;

    #[inline(never)]
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        // A pass settles each variable once.
        run.meter.go_through();
        self.cycles.restart();
        offers::first_offers(run, edits, &mut |run, slot, givers, offer| {
            self.improve(run, rule, slot, givers.witness, offer)
        })?;
        run.agenda.scope.clear();
        Ok(())
    }

    /// The promise says that the start value offers nothing, and that too is checked, not believed.
    #[inline(never)]
    fn reopen<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop> {
        for slot in 0..run.len {
            if run.store.cells.get(slot).is_some_and(|value| *value == A::start()) {
                self.push_from(run, rule, slot);
            }
        }
        Ok(())
    }

    /// An `unbounded` field goes on best-first from the variables that got a value better than their input's, until
    /// there are none. There are about as many passes as a best path has such edges (Dinitz and Itzhak 2017).
    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop> {
        self.pass(run, rule)?;
        if !A::UNBOUNDED {
            return if run.promise.broken { Err(Stop::Broken) } else { Ok(()) };
        }
        while !self.inverted.is_empty() && !run.meter.is_paused() {
            for slot in self.inverted.drain(..) {
                run.store.lower(slot as usize, Flag::Queued);
                self.queue.push(slot as usize, &run.store.cells.values[slot as usize]);
            }
            self.pass(run, rule)?;
        }
        Ok(self.cycles.conclude(run)?)
    }

    fn hear<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        self.queue.push(slot, &run.store.cells.values[slot]);
    }
}

impl<A: Status<I>, const I: usize> BestFirst<A, I> {
    #[inline(never)]
    fn pass(&mut self, run: &mut Run<'_, A, I>, rule: &mut impl Anchors<A, I>) -> Result<(), Stop> {
        let mut wave = std::mem::take(&mut self.wave);
        while (A::UNBOUNDED || !run.promise.broken)
            && !run.meter.is_paused()
            && self.queue.next_wave(|slot| &run.store.cells.values[slot], &mut wave)
        {
            let mut rest = &wave[..];
            while rest.len() >= SMALL_WAVE && !run.promise.broken {
                match self.push_pieces(run, rule, rest)? {
                    0 => break,
                    done => rest = &rest[done..],
                }
            }
            run.setting.prefetch_first(Setting::<A, I>::DOWNSTREAM, rest);
            for (index, &slot) in rest.iter().enumerate() {
                run.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, |distance| {
                    rest.get(index + distance).copied()
                });
                run.meter.tick(slot as usize)?;
                self.push_from(run, rule, slot as usize);
                if A::UNBOUNDED && run.promise.broken {
                    self.cycles.watch(run, slot as usize, &self.inverted)?;
                }
            }
        }
        self.wave = wave;
        Ok(())
    }

    #[inline(always)]
    fn push_from(&mut self, run: &mut Run<'_, A, I>, rule: &mut impl Anchors<A, I>, slot: usize) {
        run.push_from(slot, |run, dependent, offer| self.improve(run, rule, dependent, slot as u32, offer));
    }

    /// Makes the offers of the first variables of a wave, and returns how many; none, if there is too little to share.
    ///
    /// Threads only read. The offers are then taken in order, so nothing depends on the number of threads.
    #[inline(never)]
    fn push_pieces(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut impl Anchors<A, I>,
        wave: &[u32],
    ) -> Result<usize, Stop> {
        let (setting, direction) = (run.setting, Setting::<A, I>::DOWNSTREAM);
        let mut pieces = std::mem::take(&mut self.pieces);
        pieces.resize_with(PIECES, || Piece { range: 0..0, offers: Vec::new(), edges_read: 0 });
        let mut end = 0;
        for piece in &mut pieces {
            let (start, mut cost) = (end, 0);
            while cost < PIECE && end < wave.len() {
                cost += 32 + setting.context.graph.degree(setting.split(wave[end] as usize).0, direction);
                end += 1;
            }
            piece.range = start..end;
        }
        if pieces[2].range.is_empty() {
            self.pieces = pieces;
            return Ok(0);
        }

        let values = &run.store.cells.values[..];
        crate::threads::each(pieces.iter_mut(), |piece| {
            let (slots, mut offers, mut read) =
                (&wave[piece.range.clone()], std::mem::take(&mut piece.offers), 0);
            setting.prefetch_first(direction, slots);
            for (index, &slot) in slots.iter().enumerate() {
                setting.prefetch_ahead(direction, |distance| slots.get(index + distance).copied());
                let keep = |_: &mut _, dependent: usize, offer| offers.push((dependent as u32, slot, offer));
                read += setting.make_offers(&mut { values }, |values| values, slot as usize, keep);
            }
            (piece.offers, piece.edges_read) = (offers, read);
        });

        let began = run.store.clock;
        for piece in &mut pieces {
            let mut offers = piece.offers.drain(..);
            while let Some((slot, input, offer)) = offers.next() {
                let cells = &run.store.cells;
                if let Some(&(ahead, ..)) = offers.as_slice().get(AHEAD) {
                    prefetch(&cells.values, ahead as usize);
                    prefetch(&cells.marks, ahead as usize);
                }
                // Only a broken promise can have improved an input meanwhile. It will then make its offers again.
                let is_outdated = run.promise.broken && cells.marks[input as usize].stamp > began;
                if !Field::<A, I>::covers(&cells.values[slot as usize], &offer) && !is_outdated {
                    self.improve(run, rule, slot as usize, input, offer);
                }
            }
            run.meter.edges_read += piece.edges_read;
        }
        self.pieces = pieces;
        run.meter.evaluated += end as u64;
        run.meter.check(wave[0] as usize).map(|()| end)
    }

    /// Takes an improving offer.
    #[inline(always)]
    fn improve(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut impl Anchors<A, I>,
        slot: usize,
        input: u32,
        offer: A::Value,
    ) {
        if !run.owns(slot) {
            return;
        }
        if input != NONE && !Field::<A, I>::covers(&run.store.cells.values[input as usize], &offer) {
            self.invert(run, slot, input);
        } else {
            self.queue.push(slot, &offer);
        }
        rule.absorb(run, slot, Givers::one(input), offer);
        rule.seal(run, slot);
    }

    /// Notes that `input` has yielded a value better than itself. Ranks then mean nothing, but if every improving
    /// cycle is refused, the witnesses still form a tree.
    #[cold]
    fn invert(&mut self, run: &mut Run<'_, A, I>, slot: usize, input: u32) {
        run.promise.breach(input, slot);
        if A::UNBOUNDED && run.store.raise(slot, Flag::Queued) {
            self.inverted.push(slot as u32);
        }
    }
}
