//! Reading graph files.

mod adjacency;
mod dimacs;
mod document;
mod formats;
mod matrix;
mod matrix_market;
mod metis;
mod numbered;
mod receiver;
mod sif;
mod sink;
mod summary;
mod table;
mod timed;
mod tntp;

use receiver::{Outlet, Receiver, Typed};
pub use sink::{Edge, Sink};
pub use summary::Summary;
#[cfg(feature = "window")]
pub(crate) use timed::read_events;
pub use timed::read_timed_edges;

use crate::{Columns, Error, Input, Names, Weight};

/// Reads a graph file of any [`Format`](crate::Format) into `sink`, and says what it was.
///
/// A table of edges is not held whole, unless it has a column that may delete edges. It is parsed in chunks on rayon's
/// current pool, while the calling thread numbers the names and feeds the sink, so the outcome does not depend on the
/// number of threads.
///
/// # Errors
///
/// At the first line that is malformed, cannot be read or is refused by the sink, and if the file has less than it
/// declares. The sink may then have a part of the graph.
pub fn read_edges<W: Weight>(
    input: Input,
    columns: &Columns,
    names: &mut Names,
    sink: &mut impl Sink<W>,
) -> Result<Summary, Error> {
    read(input, columns, names, &mut Typed::new(sink), W::READ)
}

fn read(
    input: Input,
    columns: &Columns,
    names: &mut Names,
    outlet: &mut dyn Outlet,
    has_weights: bool,
) -> Result<Summary, Error> {
    let (mut lines, entry) = formats::open(input, columns)?;
    let mut receiver = Receiver::new(names, outlet, columns, has_weights, &lines);
    let (format, weights) = match entry {
        Some((format, read)) => {
            let advice = formats::other_reading(format, &lines);
            (format, read(&mut lines, &mut receiver).map_err(|error| error.advising(advice))?)
        }
        None => table::read(&mut lines, &mut receiver)?,
    };
    Ok(Summary::new(&lines, format, receiver.kind, has_weights.then_some(weights), receiver.deletions))
}
