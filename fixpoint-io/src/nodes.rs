//! Files that list nodes.

use fixpoint_core::NodeId;

use crate::fields::Fields;
use crate::lines::Lines;
use crate::table::{Role, Schema, Table};
use crate::{Cause, Error, Input, Names};

/// Passes on the node of each row: in the first column, or in one that a header calls `node` or `id`.
///
/// # Errors
///
/// At the first line that is malformed or cannot be read. Lines before it may have been passed on.
pub fn read_nodes(input: Input, names: &mut Names, mut each: impl FnMut(NodeId)) -> Result<(), Error> {
    for_each_row(input, [Role::NODE], |fields, [node]| {
        names.intern(fields.require(node, "node")?).map(&mut each)
    })
}

/// Passes on the node and the label of each row: in the first two columns, or in those that a header calls so.
///
/// # Errors
///
/// As for [`read_nodes`].
pub fn read_labels(
    input: Input,
    names: &mut Names,
    mut each: impl FnMut(NodeId, &str) -> Result<(), Cause>,
) -> Result<(), Error> {
    for_each_row(input, [Role::NODE, Role::LABEL], |fields, [node, label]| {
        each(names.intern(fields.require(node, "node")?)?, fields.require(label, "label")?)
    })
}

fn for_each_row<const N: usize>(
    input: Input,
    roles: [Role; N],
    mut each: impl FnMut(&Fields, [usize; N]) -> Result<(), Cause>,
) -> Result<(), Error> {
    // The label may have any name if it is the only other column.
    let locate = |header: &Fields| {
        let mut found = roles.map(|role| role.find(header));
        if let [Some(node), label @ None] = &mut found[..] {
            *label = (header.len() == 2).then(|| 1 - *node);
        }
        found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
    };
    let mut lines = Lines::whole(input)?;
    let schema = Schema { nodes: 1, is_header: &|row| roles.iter().all(|role| role.find(row).is_some()) };
    let table = Table::open(&mut lines, &schema)?;
    let columns = table.header.as_ref().and_then(|header| locate(&header.fields));
    let (columns, shape) = (columns.unwrap_or(std::array::from_fn(|index| index)), table.shape(&schema));
    let mut read = || {
        while lines.advance()? {
            if shape.is_data(&lines.fields)? {
                each(&lines.fields, columns)?;
            }
        }
        Ok(())
    };
    read().map_err(|cause| lines.error(cause))
}
