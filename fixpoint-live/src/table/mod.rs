//! A query's answer by name.

mod area;
mod changes;
mod excerpt;
mod picture;
mod rows;
mod sketch;
mod why;

pub use area::Area;
pub(crate) use rows::Setting;
pub use rows::Table;
pub use sketch::{Reading, Sketch, Spot, Stroke};
