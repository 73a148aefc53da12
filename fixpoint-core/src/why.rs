//! Explaining a value by its anchors.

use hashbrown::HashSet;

use crate::engine::evaluate::Setting;
use crate::engine::store::{Cells, NONE, Rule};
use crate::model::context::Context;
use crate::model::inputs::Watches;
use crate::model::method::{Field, StepOf};
use crate::model::{Shape, Status};
use crate::step::Step;
use crate::{Answer, Column, Error, Fixpoint, NodeId, Variable};

impl<A: Fixpoint> Answer<'_, A> {
    /// The anchors behind a value, in ascending order: `answer.why(|fields| &fields.distance, node)`.
    ///
    /// These are inputs that were settled before the variable and suffice for its value, with none to spare. A start
    /// value, a seed and an absent variable have none. In a field without a direction, every input is an anchor.
    /// Asking again of each anchor leads to seeds, except where a value was built up by going round a cycle.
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
        let context =
            Context { graph: self.graph, params: &query.params, sources, fields: &query.fields, field: I };
        let setting = Setting::<A, I> { context: &context, layout: &column.tables().layout };
        let slots = crate::settling::guard(A::FIELD, || {
            Ok(anchors(setting, &column.tables().tables[table].store.cells, slot))
        })?;
        let mut anchors: Vec<_> = slots.into_iter().map(|slot| column.variable(table, slot)).collect();
        anchors.sort_unstable();
        Ok(anchors)
    }
}

fn anchors<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
) -> Vec<usize> {
    let (value, mark) = (&cells.values[slot], cells.marks[slot]);
    if Field::<A, I>::OWN {
        return StepOf::<A, I>::anchor(value).map(NodeId::index).into_iter().collect();
    }
    if Field::<A, I>::ALONG && (cells.rule == Rule::Rank || A::UNBOUNDED) {
        // The witness can be spared if start values offer as much.
        let alone = || setting.evaluate(cells, &mut Watches::new(), slot, Some(|_| false), Some(value)).value;
        let is_needed = mark.witness != NONE && !Field::<A, I>::covers(&alone(), value);
        return is_needed.then_some(mark.witness as usize).into_iter().collect();
    }
    let is_earlier = |input: usize| match cells.rule {
        Rule::Rank => {
            !Field::<A, I>::covers(value, &cells.values[input])
                || (cells.values[input] == *value && cells.marks[input].stamp < mark.stamp)
        }
        Rule::Span => cells.firsts[input] < mark.stamp,
        Rule::Tree | Rule::Plain => true,
    };
    let mut inputs = Vec::new();
    setting.layout.inputs(setting.context.graph.bare(), slot, |input| {
        if cells.present.get(input) && is_earlier(input) {
            inputs.push(input);
        }
    });
    inputs.sort_unstable_by_key(|&input| (cells.marks[input].stamp, input));
    inputs.dedup();
    if !Field::<A, I>::ORDERED {
        return inputs;
    }

    // Drop whole stretches of inputs while the rest suffice, the latest first, and halve those that are needed.
    let (mut kept, mut watches): (HashSet<_>, _) = (inputs.iter().copied().collect(), Watches::new());
    let mut stretches = vec![&inputs[..]];
    while let Some(stretch) = stretches.pop() {
        stretch.iter().for_each(|input| _ = kept.remove(input));
        let rest =
            setting.evaluate(cells, &mut watches, slot, Some(|input| kept.contains(&input)), Some(value));
        if !Field::<A, I>::covers(&rest.value, value) {
            kept.extend(stretch);
            if stretch.len() > 1 {
                stretches.extend(<[_; 2]>::from(stretch.split_at(stretch.len() / 2)));
            }
        }
    }
    kept.into_iter().collect()
}
