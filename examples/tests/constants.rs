mod harness;

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::lattice::Flat;
use fixpoint_core::{Answer, NodeId};
use harness::{Example, Plain, SOURCE};

use super::{Constants, Instruction};

harness::tests!(Constants, nodes = (0..81).map(Constants::node));

/// Some numbers that a register may hold. Two are enough to show that it is no constant.
type Seen = BTreeSet<i64>;

fn add(seen: &mut Seen, numbers: impl IntoIterator<Item = i64>) -> bool {
    let before = seen.len();
    for number in numbers {
        if seen.len() < 2 {
            seen.insert(number);
        }
    }
    seen.len() > before
}

impl Example for Constants {
    type NodeData = Instruction;
    type EdgeData = ();

    fn node(number: u8) -> Instruction {
        let [kind, target, left, right] = [1, 3, 9, 27].map(|unit| usize::from(number / unit % 3));
        [Instruction::Jump, Instruction::Set(target, left as i64), Instruction::Add(target, left, right)]
            [kind]
    }

    fn edge(_: u32) {}

    /// Runs the program on sets of numbers until none grows.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let mut before: BTreeMap<_, [Seen; 3]> =
            graph.nodes.keys().map(|&line| (line, Default::default())).collect();
        before.entry(NodeId(SOURCE)).and_modify(|registers| registers.fill([0, 1].into()));
        let after = |line, before: &BTreeMap<NodeId, [Seen; 3]>| {
            let mut registers = before[&line].clone();
            match graph.nodes[&line] {
                Instruction::Jump => {}
                Instruction::Set(target, number) => registers[target] = [number].into(),
                Instruction::Add(target, left, right) => {
                    let sums = |a: i64| registers[right].iter().map(move |b| a.wrapping_add(*b));
                    registers[target] = registers[left].iter().copied().flat_map(sums).collect();
                }
            }
            registers
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(line, next, ()) in &graph.arcs {
                for (register, numbers) in after(line, &before).into_iter().enumerate() {
                    grew |= add(&mut before.get_mut(&next).unwrap()[register], numbers);
                }
            }
        }

        let mut expected = Vec::new();
        for &line in graph.nodes.keys() {
            for (register, numbers) in after(line, &before).into_iter().enumerate() {
                let value = match Vec::from_iter(numbers)[..] {
                    [] => Flat::Unknown,
                    [number] => Flat::Exactly(number),
                    _ => Flat::Any,
                };
                expected.push(((line, register), value));
            }
        }
        assert_eq!(Vec::from_iter(answer.after.iter().map(|(place, &value)| (place, value))), expected);
    }
}
