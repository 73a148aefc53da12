//! Files that list nodes.

use fixpoint_core::NodeId;

use crate::fields::Fields;
use crate::lines::Lines;
use crate::{Cause, Error, Input, Names};

/// Passes on the node in the first column of each line.
///
/// # Errors
///
/// At the first line that is malformed or cannot be read. The lines before it have been passed on.
pub fn read_nodes(input: Input, names: &mut Names, mut each: impl FnMut(NodeId)) -> Result<(), Error> {
    for_each_line(input, |fields| names.intern(fields.require(0, "node")?).map(&mut each))
}

/// Passes on the node and the label in the first two columns of each line.
///
/// # Errors
///
/// As for [`read_nodes`].
pub fn read_labels(
    input: Input,
    names: &mut Names,
    mut each: impl FnMut(NodeId, &str) -> Result<(), Cause>,
) -> Result<(), Error> {
    for_each_line(input, |fields| {
        each(names.intern(fields.require(0, "node")?)?, fields.require(1, "label")?)
    })
}

fn for_each_line(input: Input, mut each: impl FnMut(&Fields) -> Result<(), Cause>) -> Result<(), Error> {
    let mut lines = Lines::new(input)?;
    while lines.advance().map_err(|cause| lines.error(cause))? {
        each(&lines.fields).map_err(|cause| lines.error(cause))?;
    }
    Ok(())
}
