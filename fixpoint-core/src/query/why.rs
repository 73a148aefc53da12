//! Explaining a value by its anchors.

use super::Answer;
use crate::engine::links;
use crate::engine::setting::Setting;
use crate::guard::guard;
use crate::model::context::Context;
use crate::model::field::Field;
use crate::model::sight::Observer;
use crate::model::step::Step;
use crate::model::{Shape, Status};
use crate::state::tables::Table;
use crate::{Column, Error, Fixpoint, NodeId, Variable};

impl<A: Fixpoint> Answer<'_, A> {
    /// The anchors behind a value, in ascending order: `answer.why(|fields| &fields.distance, node)`.
    ///
    /// These are inputs that were settled before the variable and suffice for its value, with none to spare. A start
    /// value, a seed and an absent variable have none. In a field without a direction, every input is an anchor.
    /// Asking again of each anchor leads to seeds, except where a value was built up by going round a cycle.
    /// With `links`, they are inputs, tails and makers of links that suffice, but need not be earlier or fewest.
    ///
    /// It evaluates the variable's function a logarithmic number of times for each anchor.
    ///
    /// # Errors
    ///
    /// [`Error::Panic`] if that function panics.
    pub fn why<const I: usize>(
        self,
        field: impl FnOnce(&A::Fields) -> &Column<A, I>,
        variable: impl Into<Variable<A, I>>,
    ) -> Result<Vec<Variable<A, I>>, Error>
    where
        A: Status<I>,
    {
        let (query, column) = (self.query, field(self.fields()));
        let Some((table, slot, _)) = column.find(A::Shape::place(variable.into())) else {
            return Ok(Vec::new());
        };
        let source = [NodeId(table as u32)];
        let sources = if Field::<A, I>::PER_SOURCE { &source } else { query.sources.as_slice() };
        let (params, fields, observer) = (&query.params, &query.fields, &Observer::default());
        let context = Context { graph: self.graph, params, sources, fields, field: I, observer };
        let setting = Setting::<A, I> { context: &context, layout: &column.tables().layout };
        let rule = &query.engines.get::<A, I>().ledgers[table].rule;
        let Table { store, own } = &column.tables().tables[table];
        let slots = guard(A::FIELD, || {
            if Field::<A, I>::LINKED {
                return Ok(links::why(setting, links::web::<A, I>(own), &store.cells, slot));
            }
            let reasons = own.reasons(NodeId(slot as u32)).into_iter().map(NodeId::index);
            Ok(Vec::from_iter(reasons.chain(rule.why(setting, &store.cells, slot))))
        })?;
        let mut anchors: Vec<_> = slots.into_iter().map(|slot| column.variable(table, slot)).collect();
        anchors.sort_unstable();
        anchors.dedup();
        Ok(anchors)
    }
}
