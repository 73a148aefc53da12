//! Files that list nodes.

use fixpoint_core::NodeId;

use crate::assumption::Doubt;
use crate::fields::Fields;
use crate::lines::Lines;
use crate::roles::Role;
use crate::table::{Row, Schema, Table, is_number};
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
    let table = Table::judge(&lines, &schema);
    table.start(&mut lines)?;
    let (columns, shape) = (locate(&table.names), table.shape(&schema));
    // pandas and R number the rows in a first column without a name.
    let has_index =
        table.names.get(0) == Some("") && table.width() > N && table.counts_up(0) && !table.is_numeric(1);
    let start = usize::from(has_index);
    if columns.is_none() && !has_index {
        doubt_blanks(&table, N).into_iter().for_each(|doubt| lines.tell(doubt));
    }
    let (columns, mut tagged) = (columns.unwrap_or(std::array::from_fn(|index| start + index)), None);
    let (dialect, first) = (table.dialect, table.rows.first());
    // A comment among the rows that has their shape may be one of them.
    let mut passed = |comment: &[u8], line| {
        if first.is_some_and(|row| row.line < line && dialect.tagged_width(comment) == Some(row.fields.len()))
        {
            tagged.get_or_insert(line);
        }
    };
    let mut read = || {
        while lines.advance_with(&mut passed)? {
            if shape.is_data(&lines.fields)? {
                each(&lines.fields, columns)?;
            }
        }
        Ok(())
    };
    read().map_err(|cause| lines.error(cause))?;
    if let Some(line) = tagged {
        lines.assume(
            line,
            "the line is skipped as a comment; if it starts with a name, put that in double quotes",
        );
    }
    Ok(())
}

/// Reports a row with more words than others have, and than the `width` that is read, or with words after its label.
fn doubt_blanks(table: &Table, width: usize) -> Option<Doubt> {
    let least = table.rows.iter().map(|row| row.fields.len()).min()?.max(width);
    let is_label_cut = |row: &Row| {
        width == 2 && table.names.is_empty() && row.fields.get(2).is_some_and(|it| !is_number(it))
    };
    let row = table
        .rows
        .iter()
        .find(|row| (row.fields.len() > least || is_label_cut(row)) && table.dialect.separator.is_none())?;
    let read = ["word is", "two words are"][width - 1];
    let text =
        format!("of {}, only the first {read} read; put text with blanks in double quotes", row.shown());
    Some(Doubt::new(row.line, text))
}
