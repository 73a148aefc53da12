//! The step for a sum: each variable passes on its residual, until none is over its limit.
//!
//! A variable's residual is its seed and what its inputs have sent, less what it holds. An edit only adds that up again
//! at the edge's ends. In a random walk the tail keeps sending the same for each unit of weight, so its other edges
//! hear nothing until its own residual is over the limit.

mod precision;
mod settle;
mod show;
mod summing;

use std::any::Any;

use precision::Precision;
use summing::Summing;

use crate::NodeId;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::books::Books;
use crate::state::meter::Stop;

pub(super) struct Sum;

impl<A: Status<I>, const I: usize> Resume<A, I> for Sum {
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        _: &mut R,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        // The old values are a better start than none.
        run.meter.go_through();
        let (setting, terms, params) = (run.setting, Field::<A, I>::terms(), run.setting.context.params);
        let precision = Precision::new(A::FIELD, (terms.tolerance)(params), (terms.damping)(params))?;
        let is_fresh = run.store.is_fresh();
        let (books, store): (&mut dyn Any, &mut dyn Any) = (run.own, run.store);
        let (books, store) = books.downcast_mut().zip(store.downcast_mut()).expect("the method is `BySum`");
        Books::resize(books, run.len);

        let [tails, heads] = disturbed(setting, edits, is_fresh);
        let mut summing = Summing { setting, precision, books, meter: &mut run.meter };
        tails.into_iter().try_for_each(|tail| summing.weigh(tail))?;
        for head in heads {
            summing.add_up(head)?;
            if summing.books.is_over(head.index()) {
                summing.books.waiting.push(head.0);
            }
        }
        summing.settle(is_fresh)?;
        show::show(books, store, &mut run.meter, precision)
    }

    fn advance<R: Anchors<A, I>>(&mut self, _: &mut Run<'_, A, I>, _: &mut R) -> Result<(), Stop> {
        Ok(())
    }
}

/// The nodes whose edges may weigh differently, and those whose residual must be added up again.
fn disturbed<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    edits: Edits<'_, A::Edge>,
    is_fresh: bool,
) -> [Vec<NodeId>; 2] {
    let graph = setting.graph();
    if is_fresh {
        return [graph.nodes().collect(), graph.nodes().collect()];
    }
    let (mut tails, mut heads) = ([edits.nodes, edits.inputs].concat(), Vec::new());
    setting.edited_flows(edits, |from, to| {
        tails.push(from);
        heads.push(to);
    });
    heads.extend(&tails);
    [tails, heads].map(|mut nodes| {
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    })
}
