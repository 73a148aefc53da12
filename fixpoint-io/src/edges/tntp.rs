//! The road networks of TNTP: lines such as `<NUMBER OF LINKS> 76`, and then a link a line.

use super::numbered::{Tally, count, next_entry};
use super::receiver::Receiver;
use super::summary::Weights;
use crate::assumption::Doubt;
use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error};

/// The columns, whatever the comment above them calls them.
const COLUMNS: &str = "init_node term_node capacity length free_flow_time b power speed toll link_type";
const LENGTH: usize = 3;

pub(super) fn is_likely(lines: &Lines) -> bool {
    let mut top = split_lines(lines.sample()).map(<[u8]>::trim_ascii);
    top.find(|line| !matches!(line, [] | [b'~', ..])).is_some_and(|line| line.starts_with(b"<NUMBER OF "))
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let header = Fields::from_iter(COLUMNS.split(' '));
    let picked = receiver.columns.locate(&header).map_err(|cause| {
        Error::new(lines.name(), None, cause)
            .advising(Some(format!("TNTP's columns are {}", COLUMNS.replace(' ', ","))))
    })?;
    let (tail, head, weight) = match picked[..] {
        [tail, head, ..] => (tail, head, picked.get(2).copied()),
        _ => (0, 1, Some(LENGTH)),
    };
    if picked.is_empty() && receiver.decimals.is_some() {
        let doubt = Doubt::new(None, "the links' lengths are read as weights");
        let doubt = doubt.or("--columns 1,2,5", "reads their free-flow times");
        lines.tell(doubt.or("--columns 1,2,3", "their capacities").or("--columns 1,2,4", "their lengths"));
    }
    let (mut links, mut fields) = (None, Fields::default());
    while next_entry(lines, b'~', false)? {
        let mut entry = || {
            let line = lines.line.trim_ascii();
            if let Some(number) = line.strip_prefix(b"<NUMBER OF LINKS>") {
                links =
                    Some(Tally::new("links", count(Some(number.trim_ascii()), "number of links")?, lines));
            }
            if line.starts_with(b"<") {
                return Ok(());
            }
            links.as_mut().ok_or(Cause::Missing("line <NUMBER OF LINKS>"))?.add()?;
            fields.split(line.strip_suffix(b";").unwrap_or(line), Dialect::PLAIN)?;
            let weight = weight.filter(|_| receiver.decimals.is_some());
            let weight = weight.map_or(Ok(1.0), |index| receiver.weight(fields.require(index, "weight")?))?;
            receiver.named(fields.require(tail, "tail")?.into(), fields.require(head, "head")?.into(), weight)
        };
        entry().map_err(|cause| lines.error(cause))?;
    }
    links.ok_or_else(|| lines.error(Cause::Missing("line <NUMBER OF LINKS>")))?.finish(lines)?;
    Ok(weight.map(|index| format!("column {} ({:?})", index + 1, header.get(index).unwrap_or_default())))
}
