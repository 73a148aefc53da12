//! Circuits against evaluating everything, with a record of the gates that were evaluated.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use fixpoint_algorithms::{Circuit, Gate};
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId};
use fixpoint_tests::Stream;

use crate::links;

thread_local!(static EVALUATED: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) });

/// It has few outputs, so that changes often stop, and it tells its operands apart.
#[derive(Clone, Debug, Default, PartialEq)]
struct Mixer {
    node: u32,
    constant: u32,
    operands: Vec<u32>,
}

impl Mixer {
    fn mix(&self, operands: impl Iterator<Item = Option<u32>>) -> u32 {
        operands.fold(self.constant, |mix, operand| 3 * mix + operand.unwrap_or(5)) / 2 % 4
    }
}

impl Gate for Mixer {
    type Output = u32;

    fn operands(&self) -> Vec<NodeId> {
        self.operands.iter().copied().map(NodeId).collect()
    }

    fn evaluate(&self, operands: &[Option<&u32>]) -> u32 {
        EVALUATED.with_borrow_mut(|nodes| nodes.push(self.node));
        self.mix(operands.iter().map(|operand| operand.copied()))
    }
}

/// Every output, or `None` if some gate waits for ever.
fn outputs(gates: &BTreeMap<u32, Mixer>) -> Option<BTreeMap<u32, u32>> {
    let mut known = BTreeMap::new();
    while known.len() < gates.len() {
        let is_ready = |node: &u32| known.contains_key(node) || !gates.contains_key(node);
        let gate = gates.values().find(|gate| !is_ready(&gate.node) && gate.operands.iter().all(is_ready))?;
        known.insert(gate.node, gate.mix(gate.operands.iter().map(|node| known.get(node).copied())));
    }
    Some(known)
}

#[test]
fn gates_are_evaluated_once_and_only_where_something_changed() {
    let (mut refused, mut stopped) = (0, 0);
    for seed in 0..150 {
        let mut stream = Stream::new(seed, 4 + seed as u32 % 30, u32::from);
        let (mut graph, mut gates) = (Graph::<Mixer>::new(Kind::Directed), BTreeMap::new());
        let (mut query, mut before) = (Circuit::<Mixer>::run(&graph).unwrap(), BTreeMap::new());
        for _ in 0..100 {
            let (mut batch, mut next, mut set) = (Batch::new(), gates.clone(), BTreeSet::new());
            for _ in 0..[1, 1, 2, 3, 8][stream.below(5)] {
                let node = stream.node();
                if stream.once_in(6) {
                    batch.remove_node(node);
                    next.remove(&node);
                } else {
                    let operands = (0..stream.below(4)).map(|_| stream.node()).collect();
                    let gate = Mixer { node, constant: stream.below(8) as u32, operands };
                    batch.set_node(node, gate.clone());
                    next.insert(node, gate);
                    set.insert(node);
                }
            }
            EVALUATED.take();
            let outcome = graph.apply_to(&batch, &mut [&mut query]);
            let (evaluated, answer) = (EVALUATED.take(), query.answer(&graph).unwrap());
            if let Some(after) = outputs(&next) {
                outcome.unwrap();
                let both = BTreeSet::from_iter(before.keys().chain(after.keys()).copied());
                let differs = |node: &u32| before.get(node) != after.get(node);
                let expected =
                    both.into_iter().filter(differs).map(|it| (it, before.get(&it), after.get(&it)));
                let mut found =
                    Vec::from_iter(answer.output.changes().map(|it| (it.variable.0, it.old, it.new)));
                found.sort();
                assert_eq!(found, Vec::from_iter(expected), "seed {seed}");

                assert_eq!(BTreeSet::from_iter(&evaluated).len(), evaluated.len(), "seed {seed}");
                for node in &evaluated {
                    // A gate that equals the old one may still compute something else.
                    let is_edited = |node: &u32| set.contains(node) || gates.get(node) != next.get(node);
                    let is_due =
                        is_edited(node) || next[node].operands.iter().any(|it| is_edited(it) || differs(it));
                    assert!(is_due, "seed {seed}: gate {node} was evaluated for nothing");
                    stopped += u32::from(!differs(node));
                }
                (gates, before) = (next, after);
            } else {
                let mut whole = Graph::<Mixer>::new(Kind::Directed);
                let all = next.values().fold(Batch::new(), |mut all, gate| {
                    all.set_node(gate.node, gate.clone());
                    all
                });
                whole.apply(&all).unwrap();
                for error in [outcome.unwrap_err(), Circuit::<Mixer>::run(&whole).unwrap_err()] {
                    let Error::Cycle { cycle, .. } = &error else { panic!("seed {seed}: {error}") };
                    assert!(links(cycle).all(|(from, to)| next[&to].operands.contains(&from)), "seed {seed}");
                }
                refused += 1;
            }
            let view = graph.view();
            assert!(view.nodes().map(|node| view.node(node)).eq(gates.values().map(Some)), "seed {seed}");
            assert_eq!(BTreeMap::from_iter(answer.output.iter().map(|(node, &it)| (node.0, it))), before);
        }
    }
    assert!((1000..10_000).contains(&refused) && stopped > 1000, "{refused} refusals, {stopped} stops");
}
