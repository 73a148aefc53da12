//! What a batch did to the rows.

use fixpoint_core::Change;

/// The rows that left and arrived in a batch.
pub struct Changes<R> {
    left: Vec<R>,
    arrived: Vec<R>,
}

impl<R> Default for Changes<R> {
    fn default() -> Self {
        Self { left: Vec::new(), arrived: Vec::new() }
    }
}

impl<R: PartialEq> Changes<R> {
    /// Records one variable's row before and after the batch, unless they are the same.
    pub fn record(&mut self, old: Option<R>, new: Option<R>) {
        if old != new {
            self.left.extend(old);
            self.arrived.extend(new);
        }
    }

    /// Records a column's changes. `row` gives the row of a variable with a value, if it has one.
    pub fn extend<'a, K: Copy, V: 'a>(
        &mut self,
        changes: impl Iterator<Item = Change<'a, K, V>>,
        row: impl Fn(K, &V) -> Option<R>,
    ) {
        for change in changes {
            let [old, new] = [change.old, change.new].map(|value| row(change.variable, value?));
            self.record(old, new);
        }
    }

    pub fn clear(&mut self) {
        self.left.clear();
        self.arrived.clear();
    }

    pub fn len(&self) -> usize {
        self.left.len() + self.arrived.len()
    }

    pub fn left(&self) -> &[R] {
        &self.left
    }

    pub fn arrived(&self) -> &[R] {
        &self.arrived
    }
}
