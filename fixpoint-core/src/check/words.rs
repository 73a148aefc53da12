//! How to speak of a direction.

use std::any::TypeId;

use crate::model::field::OrderOf;
use crate::model::{Rises, Status};

pub(super) struct Words {
    pub moves: &'static str,
    pub better: &'static str,
    pub worse: &'static str,
    pub merge: &'static str,
    pub covers: &'static str,
    pub is_final: &'static str,
}

pub(super) fn words<A: Status<I>, const I: usize>() -> Words {
    let [moves, better, worse, merge, covers, is_final] =
        if TypeId::of::<OrderOf<A, I>>() == TypeId::of::<Rises>() {
            ["rises", "higher", "lower", "join", "is_at_least", "is_top"]
        } else {
            ["falls", "lower", "higher", "meet", "is_at_most", "is_bottom"]
        };
    Words { moves, better, worse, merge, covers, is_final }
}
