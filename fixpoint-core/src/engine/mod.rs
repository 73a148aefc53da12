//! The engine: it brings a field's variables to their fixpoint, from scratch or after edits.
//!
//! An update of one [`table`] has three parts, as in Fan et al. (2021):
//!
//! 1. [`touch`] finds the variables whose functions the edits changed;
//! 2. [`scope`], the scope function h, takes back the values that lost their justification, by a [`rule`];
//! 3. a [`step`] resumes.
//!
//! A run from scratch is the same step, with every variable in its scope. Rules implement [`anchors::Anchors`] and
//! steps implement [`resume::Resume`]; both work on a [`run::Run`], which knows neither.
//!
//! All that is generic here is compiled again for each field of each algorithm. So the large functions are
//! `#[inline(never)]`, which has them optimised once and not again in each caller, and what needs no type of the
//! algorithm's lives in functions that have none.

mod anchors;
pub(crate) mod budget;
pub(crate) mod cluster;
pub(crate) mod edits;
pub(crate) mod field;
mod givers;
pub(crate) mod lay_out;
pub(crate) mod ledger;
pub(crate) mod links;
pub(crate) mod promise;
mod resume;
pub(crate) mod rule;
pub(crate) mod run;
mod scope;
pub(crate) mod setting;
mod sources;
mod step;
mod table;
mod tally;
pub(crate) mod team;
mod touch;
