//! Bringing a step of your own, for algorithms that are not one function per variable.
//!
//! The core still finds what an edit invalidates, keeps the undo log and the change list, and starts over when
//! that is cheaper. A depth-first search names each value's anchor and resumes its traversal; a count that reads
//! only the graph has no anchors, and adds what each edited edge contributes.

pub use crate::model::step::{Interrupt, Scope, Step};
pub use crate::timeline::Timeline;
