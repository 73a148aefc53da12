//! An update that gives up repair. The graphs of the streams are too small for that to be worth it.

use fixpoint_core::{Kind, Options, Sources};
use fixpoint_tests::{Edit, Label, Model, Stream, Subject, Trial};

use crate::world::Knobs;

/// Relabels every node and reweighs every edge, between small repairs that build on the result or on its undo.
pub fn starts_over<A: Subject<Weight = u32, Params = Knobs>>() {
    let (size, degree) = (1500, 2);
    let mut stream = Stream::new(1, size, A::weight);
    let arcs = (0..size * degree).map(|arc| (arc / degree, stream.below(size as usize) as u32, arc % 3));
    let (model, sources) = (Model::new(Kind::Directed, arcs), (0..size).step_by(5).collect::<Sources>());
    let mut trial = Trial::<A>::new(model, sources, Knobs::new(1), Options::new());
    for undoes in [true, false] {
        let labels = (0..size).map(|node| Edit::SetNode(node, 1 + (node % 2) as Label));
        let weights =
            trial.model.edges.iter().map(|(&(tail, head), weight)| Edit::Insert(tail, head, weight + 4));
        let mut edits: Vec<_> = labels.chain(weights).collect();
        edits.extend(stream.batch_of(9, &trial.model));
        let work = if undoes { trial.step_and_undo(&edits) } else { trial.step(&edits) };
        assert!(work.recomputed, "{} repaired: {work:?}", A::NAME);
        trial.step(&stream.batch_of(9, &trial.model));
    }
}
