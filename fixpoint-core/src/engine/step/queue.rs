//! The queue of the steps that settle the best value first.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::anchors::Best;
use crate::model::Status;
use crate::model::field::Field;

/// Hands out slots in *waves* of the best value. A slot whose value has moved on since it was pushed is dropped.
///
/// Values with an ordinal go through a radix heap, and others through a binary heap.
pub(crate) struct BestQueue<A: Status<I>, const I: usize> {
    /// Bucket `i` holds the priorities that first differ from `least` in bit `i - 1`. Bucket 0 holds those that are
    /// not above it: the order of the step affects its cost only.
    buckets: Vec<Vec<(u64, u32)>>,
    occupied: u128,
    least: u64,
    heap: BinaryHeap<Reverse<(Best<A, I>, u32)>>,
}

impl<A: Status<I>, const I: usize> Default for BestQueue<A, I> {
    fn default() -> Self {
        Self { buckets: vec![Vec::new(); 65], occupied: 0, least: 0, heap: BinaryHeap::new() }
    }
}

impl<A: Status<I>, const I: usize> BestQueue<A, I> {
    #[inline]
    pub fn push(&mut self, slot: usize, value: &A::Value) {
        match Field::<A, I>::priority(value) {
            Some(priority) => self.file(priority, slot as u32),
            None => self.heap.push(Reverse((Best(value.clone()), slot as u32))),
        }
    }

    #[inline]
    fn file(&mut self, priority: u64, slot: u32) {
        let bucket = 64 - (priority.max(self.least) ^ self.least).leading_zeros();
        self.buckets[bucket as usize].push((priority, slot));
        self.occupied |= 1 << bucket;
    }

    /// Replaces `wave` with the next one, and says whether there is one. `value_of` gives what a slot would be pushed
    /// with now.
    #[inline]
    pub fn next_wave<B: Borrow<A::Value>>(
        &mut self,
        value_of: impl Fn(usize) -> B,
        wave: &mut Vec<u32>,
    ) -> bool {
        wave.clear();
        while wave.is_empty() && self.occupied != 0 {
            let index = self.occupied.trailing_zeros() as usize;
            self.occupied &= self.occupied - 1;
            let mut bucket = std::mem::take(&mut self.buckets[index]);
            let mut live = 0;
            for at in 0..bucket.len() {
                let (priority, slot) = bucket[at];
                bucket[live] = (priority, slot);
                live +=
                    usize::from(Field::<A, I>::priority(value_of(slot as usize).borrow()) == Some(priority));
            }
            if index > 0 {
                self.least = bucket[..live].iter().map(|&(priority, _)| priority).min().unwrap_or(self.least);
            }
            for &(priority, slot) in &bucket[..live] {
                if priority <= self.least { wave.push(slot) } else { self.file(priority, slot) }
            }
            bucket.clear();
            self.buckets[index] = bucket;
        }
        while let Some(Reverse((Best(value), slot))) = self.heap.peek() {
            if wave.first().is_some_and(|&first| value_of(first as usize).borrow() != value) {
                break;
            }
            if value_of(*slot as usize).borrow() == value {
                wave.push(*slot);
            }
            self.heap.pop();
        }
        if wave.is_empty() {
            self.least = 0;
        }
        !wave.is_empty()
    }
}
