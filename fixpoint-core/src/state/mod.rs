//! A field's variables as plain data, which knows nothing of the algorithm or of how it is computed.
//!
//! A field has one *table* of variables, or one for each source. A variable is known by its *slot*, its index in
//! the table.

pub(crate) mod books;
pub(crate) mod cells;
pub(crate) mod edge_slots;
pub(crate) mod input_slots;
pub(crate) mod layout;
pub(crate) mod meter;
pub(crate) mod roll;
pub(crate) mod store;
pub(crate) mod tables;
pub(crate) mod tallies;
pub(crate) mod triangles;
pub(crate) mod web;
