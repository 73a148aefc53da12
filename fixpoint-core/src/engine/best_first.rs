//! The best-first step for a function along edges: Dijkstra's algorithm, a wave of equal values at a time.

use super::Run;
use super::evaluate::Setting;
use super::meter::Stop;
use super::store::{Flag, NONE, Rule};
use super::touch::AHEAD;
use crate::memory::prefetch;
use crate::model::Status;
use crate::model::method::Field;

/// A large wave is cut into pieces of about this cost, and [`PIECES`] of them are read at a time, on any threads.
const PIECE: usize = 1 << 13;
const PIECES: usize = 64;
/// A wave of fewer variables is not worth measuring.
const SMALL_WAVE: usize = 32;

/// A stretch of a wave, and the offers from it that may improve something: to, from, value.
pub(super) struct Piece<V> {
    range: std::ops::Range<usize>,
    offers: Vec<(u32, u32, V)>,
    edges_read: u64,
}

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    pub(super) fn push_best_first(&mut self) -> Result<(), Stop> {
        let mut wave = std::mem::take(&mut self.scratch.wave);
        while self.broken.is_none()
            && !self.meter.is_paused()
            && self.scratch.best.next_wave(&self.table.store.cells.values, &mut wave)
        {
            let mut rest = &wave[..];
            while rest.len() >= SMALL_WAVE
                && self.table.store.cells.rule == Rule::Rank
                && self.broken.is_none()
            {
                match self.push_pieces(rest)? {
                    0 => break,
                    done => rest = &rest[done..],
                }
            }
            self.setting.prefetch_first(Setting::<A, I>::DOWNSTREAM, rest);
            for (index, &slot) in rest.iter().enumerate() {
                self.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, |distance| {
                    rest.get(index + distance).copied()
                });
                self.meter.tick(slot as usize)?;
                self.push_from(slot as usize, Self::improve);
                if A::UNBOUNDED && self.table.store.cells.rule == Rule::Tree {
                    self.watch_for_cycle(slot as usize)?;
                }
            }
        }
        self.scratch.wave = wave;
        Ok(())
    }

    /// Makes the offers of the first variables of a wave, and returns how many; none, if there is too little to share.
    ///
    /// Threads only read. The offers are then taken in order, so nothing depends on the number of threads.
    #[inline(never)]
    fn push_pieces(&mut self, wave: &[u32]) -> Result<usize, Stop> {
        let (setting, direction) = (self.setting, Setting::<A, I>::DOWNSTREAM);
        let mut pieces = std::mem::take(&mut self.scratch.pieces);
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
            self.scratch.pieces = pieces;
            return Ok(0);
        }

        let values = &self.table.store.cells.values[..];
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

        let began = self.table.store.clock;
        for piece in &mut pieces {
            let mut offers = piece.offers.drain(..);
            while let Some((slot, input, offer)) = offers.next() {
                let cells = &self.table.store.cells;
                if let Some(&(ahead, ..)) = offers.as_slice().get(AHEAD) {
                    prefetch(&cells.values, ahead as usize);
                    prefetch(&cells.marks, ahead as usize);
                }
                // Only a broken promise can have improved an input meanwhile. It will then make its offers again.
                let is_outdated = cells.rule == Rule::Tree && cells.marks[input as usize].stamp > began;
                if !Field::<A, I>::covers(&cells.values[slot as usize], &offer) && !is_outdated {
                    self.improve(slot as usize, input, offer);
                }
            }
            self.meter.edges_read += piece.edges_read;
        }
        self.scratch.pieces = pieces;
        self.meter.evaluated += end as u64;
        self.meter.check(wave[0] as usize).map(|()| end)
    }

    /// Takes an improving offer in the best-first step.
    #[inline(always)]
    pub(super) fn improve(&mut self, slot: usize, input: u32, offer: A::Value) {
        if self.share.is_some() {
            if !self.owns(slot) {
                return;
            }
            self.announce(slot);
        }
        let store = &mut self.table.store;
        let inverted = input != NONE && !Field::<A, I>::covers(&store.cells.values[input as usize], &offer);
        store.save(slot);
        store.clock += 1;
        let mark = &mut store.cells.marks[slot];
        (mark.stamp, mark.witness) = (store.clock, input);
        if inverted {
            self.break_promise(slot, input);
        } else {
            self.scratch.best.push(slot, &offer);
        }
        self.table.store.cells.values[slot] = offer;
    }

    /// Notes that `input` has yielded a value better than itself. Ranks then mean nothing, but if every improving
    /// cycle is refused, the witnesses still form a tree.
    #[cold]
    fn break_promise(&mut self, slot: usize, input: u32) {
        let (store, link) = (&mut self.table.store, (input, slot as u32));
        if !A::UNBOUNDED {
            self.broken = Some(link);
            return;
        }
        store.cells.rule = Rule::Tree;
        store.cells.broken.get_or_insert((link, 0));
        if store.raise(slot, Flag::Queued) {
            self.scratch.inverted.push(slot as u32);
        }
    }

    /// Goes on best-first from the variables that got a value better than their input's, until there are none. A pass
    /// settles each variable once, and there are about as many as a best path has such edges (Dinitz and Itzhak 2017).
    pub(super) fn push_in_passes(&mut self) -> Result<(), Stop> {
        while !self.scratch.inverted.is_empty() && !self.meter.is_paused() {
            for slot in self.scratch.inverted.drain(..) {
                self.table.store.lower(slot as usize, Flag::Queued);
                self.scratch.best.push(slot as usize, &self.table.store.cells.values[slot as usize]);
            }
            self.push_best_first()?;
        }
        Ok(self.refuse_faded_cycle()?)
    }
}
