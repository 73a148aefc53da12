//! The edges that are left after a table's rows have added and deleted them.

use fixpoint_core::Kind;
use hashbrown::HashSet;

use crate::Cause;
use crate::edges::receiver::Receiver;
use crate::edges::sink::Edge;

/// Each edge with its line, in the order of the rows. A deleted one has NaN for its weight.
#[derive(Default)]
pub(super) struct History(pub Vec<(Edge<f64>, u64)>);

impl History {
    /// Passes on the edges that no later row deletes, and the ends of the others. An error has the line.
    pub fn settle(self, receiver: &mut Receiver<'_>) -> Result<(), (u64, Cause)> {
        let is_undirected = receiver.kind == Kind::Undirected || receiver.outlet.is_undirected();
        let (mut deleted, mut rows) = (HashSet::new(), self.0);
        for (Edge { tail, head, weight }, _) in rows.iter_mut().rev() {
            let ends = if is_undirected && head < tail { (*head, *tail) } else { (*tail, *head) };
            if weight.is_nan() {
                deleted.insert(ends);
            } else if deleted.contains(&ends) {
                *weight = f64::NAN;
            }
        }
        for (edge, line) in rows {
            if edge.weight.is_nan() {
                [edge.tail, edge.head].into_iter().for_each(|node| receiver.outlet.node(node));
            } else {
                receiver.push(edge).map_err(|cause| (line, cause))?;
            }
        }
        Ok(())
    }
}
