//! Cytoscape's SIF: a node a line, and after it a relation and the heads of its edges.

use super::receiver::Receiver;
use super::summary::Weights;
use crate::fields::Dialect;
use crate::lines::Lines;
use crate::{Cause, Error};

pub(super) fn is_likely(lines: &Lines) -> bool {
    lines.text.is_called(&["sif"])
}

/// In a file with a tab, only tabs separate.
pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    if lines.sample().contains(&b'\t') {
        lines.dialect = Dialect::separated(b'\t');
    }
    let mut read = || {
        while lines.advance()? {
            let (tail, cells) = (lines.fields.require(0, "node")?, lines.fields.iter());
            if lines.fields.len() == 2 {
                return Err(Cause::Missing("node after the relation"));
            }
            receiver.node(tail)?;
            let mut heads = cells.skip(2).filter(|head| !head.is_empty());
            heads.try_for_each(|head| receiver.named(tail.into(), head.into(), 1.0))?;
        }
        Ok(())
    };
    read().map(|()| None).map_err(|cause| lines.error(cause))
}
