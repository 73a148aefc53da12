//! A harness that holds any algorithm against a plain oracle.
//!
//! Implement [`Subject`] for the algorithm. Then call [`holds_on_streams`], or lead a [`Trial`] through
//! [`Edit`]s of your own.

mod listing;
mod model;
pub mod oracle;
pub mod paths;
mod property;
mod stream;
mod subjects;
mod trial;

pub use listing::Listing;
pub use model::{Edit, Label, Model, batch};
pub use property::holds_on_streams;
pub use stream::Stream;
pub use subjects::check_paths;
pub use trial::{Subject, Trial, effort};
