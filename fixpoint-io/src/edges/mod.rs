//! Reading graph files.

mod chunk;
mod columns;
mod detect;
mod dimacs;
mod graphml;
mod layout;
mod list;
mod matrix_market;
mod metis;
mod numbered;
mod preamble;
mod sink;
mod summary;
mod timed;

pub use columns::{Column, Columns};
use sink::Receiver;
pub use sink::{Edge, Sink};
pub use summary::Summary;
pub use timed::read_timed_edges;

use crate::lines::Lines;
use crate::{Cause, Error, Format, Input, Names, Weight};

/// Reads a graph file of any [`Format`] into `sink`, and says what it was.
///
/// A table of edges is never held whole. It is parsed in chunks on rayon's current pool, while the calling thread
/// numbers the names and feeds the sink, so the outcome does not depend on the number of threads.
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
    let mut lines = Lines::whole(input)?;
    let format = detect::format(&lines, columns)?;
    let mut receiver = Receiver::new(names, sink);
    let (format, weights) = match format {
        Some(Format::GraphMl) => (Format::GraphMl, graphml::read(&mut lines, columns, &mut receiver)?),
        Some(format) if !format.is_table() && !columns.0.is_empty() => {
            let cause = Cause::Unsupported(format!("picking columns in a {format} file"));
            return Err(Error::new(lines.name(), None, cause));
        }
        Some(Format::MatrixMarket) => (Format::MatrixMarket, matrix_market::read(&mut lines, &mut receiver)?),
        Some(Format::Metis) => (Format::Metis, metis::read(&mut lines, &mut receiver)?),
        Some(Format::Dimacs) => (Format::Dimacs, dimacs::read(&mut lines, &mut receiver)?),
        _ => list::read(&mut lines, columns, &mut receiver)?,
    };
    Ok(Summary::new::<W>(&lines, format, receiver.kind, weights))
}
