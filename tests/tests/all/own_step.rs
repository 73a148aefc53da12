//! Steps that a user brings.

use fixpoint_core::step::{Interrupt, Scope, Step};
use fixpoint_core::{Answer, Direction, Error, Fixpoint, Kind, NodeId, Options, Sources};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, batch, holds_on_streams, oracle};

/// Reachability from node 0, with a tree that proves it.
#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Reach {
    #[status(start = None, step = Flood)]
    link: Option<Link>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Link {
    Root,
    From(NodeId),
}

/// Crossing an edge with this data is a bug in [`Flood`].
const TRAP: u32 = 666;

#[derive(Default)]
struct Flood;

impl Step<Reach, Option<Link>> for Flood {
    fn anchor(link: &Option<Link>) -> Option<NodeId> {
        if let Some(Link::From(parent)) = *link { Some(parent) } else { None }
    }

    fn resume(&mut self, scope: &mut Scope<'_, Reach, Option<Link>>) -> Result<(), Interrupt> {
        let (graph, root) = (scope.graph(), NodeId(0));
        let mut stack: Vec<_> = scope.edges().iter().flat_map(|edit| [edit.tail, edit.head]).collect();
        for node in scope.taken_back() {
            stack.extend(graph.adjacent(node, Direction::Incoming).map(|(tail, _)| tail));
        }
        if graph.contains(root) && scope.get(root).is_none() {
            scope.set(root, Some(Link::Root));
            stack.push(root);
        }
        stack.retain(|&node| graph.contains(node) && scope.get(node).is_some());
        while let Some(node) = stack.pop() {
            scope.count(1, graph.degree(node, Direction::Outgoing) as u64)?;
            for (next, &data) in graph.adjacent(node, Direction::Outgoing) {
                assert!(data != TRAP, "stepped into the trap");
                if scope.get(next).is_none() {
                    scope.set(next, Some(Link::From(node)));
                    stack.push(next);
                }
            }
        }
        Ok(())
    }
}

impl Subject for Reach {
    type Weight = u32;

    fn weight(number: u32) -> u32 {
        number
    }

    fn params(_: &mut Stream<u32>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<u32>, _: &Sources, (): &()) {
        let expected = oracle::relax(model, |node| node.0 == 0, |&own, &other, _| own || other);
        assert_eq!(Vec::from_iter(answer.link.iter().map(|(node, link)| (node, link.is_some()))), expected);
        for (node, link) in answer.link.iter() {
            assert!(Flood::anchor(link).is_none_or(|parent| model.edge(parent.0, node.0).is_some()));
        }
    }
}

fn path() -> Trial<Reach> {
    Trial::new(Model::new(Kind::Directed, (0..9).map(|node| (node, node + 1, 1))), 0, (), Options::new())
}

#[test]
fn a_step_without_deletion_logic_holds_on_streams() {
    holds_on_streams::<Reach>(100, false);
}

#[test]
fn the_scope_function_takes_back_what_an_anchor_held() {
    let mut trial = path();
    let work = trial.step(&[Edit::Remove(6, 7)]);
    assert_eq!(Vec::from_iter(trial.answer().link.taken_back()), [7, 8, 9].map(NodeId));
    assert_eq!((work.taken_back, work.changed), (3, 3));
}

#[test]
fn a_panic_in_the_step_is_an_error_that_changes_nothing() {
    let mut trial = path();
    let before = trial.rows();
    let edits = [Edit::Remove(2, 3), Edit::Insert(0, 5, 1), Edit::Insert(8, 9, TRAP)];
    let error = trial.graph.apply_to(&batch(&edits), &mut [&mut trial.query]).unwrap_err();
    assert!(
        matches!(error, Error::Panic { field: "link", message, .. } if message == "stepped into the trap")
    );
    assert_eq!(trial.rows(), before);
    trial.step(&edits[..2]);
}
