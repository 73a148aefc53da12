//! Plain answers that share no logic with the engine.
//!
//! Most sweep over the graph until nothing changes. A sweep goes forth and back, so a long path takes few.

use fixpoint_algorithms::{Interval, Pattern, Weight};
use fixpoint_core::{Data, Kind, NodeId, Sources};

use crate::{Label, Model};

/// Each node with the fixpoint of `value[head] = improve(value[head], value[tail], data)` over every arc.
pub fn relax<E: Data + Copy, V: Clone + PartialEq>(
    model: &Model<E>,
    seed: impl Fn(NodeId) -> V,
    improve: impl Fn(&V, &V, E) -> V,
) -> Vec<(NodeId, V)> {
    let (arcs, mut changed) = (model.arcs(), true);
    let mut values: Vec<_> = (0..model.bound() as u32).map(NodeId).map(seed).collect();
    while std::mem::take(&mut changed) {
        for &(tail, head, data) in arcs.iter().chain(arcs.iter().rev()) {
            let value = improve(&values[head], &values[tail], data);
            changed |= value != values[head];
            values[head] = value;
        }
    }
    per_node(model, &values)
}

/// Each node with its distance from the nearest source. No source may reach a negative cycle.
pub fn distances<W: Weight>(model: &Model<W>, sources: &Sources, add: fn(W, W) -> W) -> Vec<(NodeId, W)> {
    let seed = |node| if sources.as_slice().binary_search(&node).is_ok() { W::ZERO } else { W::INFINITY };
    relax(model, seed, |&own, &other, weight| {
        if other != W::INFINITY && add(other, weight) < own { add(other, weight) } else { own }
    })
}

/// Each node with the least node of its component.
pub fn components<E: Data + Copy>(model: &Model<E>) -> Vec<(NodeId, NodeId)> {
    relax(&Model { kind: Kind::Undirected, ..model.clone() }, |node| node, |own, other, _| *own.min(other))
}

/// Each pair of a node and a pattern node with equal labels, and whether they match.
pub fn simulation<E: Data + Copy>(
    model: &Model<E>,
    pattern: &Pattern<Label>,
) -> Vec<((NodeId, usize), bool)> {
    let (arcs, labels) = (model.arcs(), pattern.labels());
    let starts = starts(model.bound(), arcs.iter().map(|arc| arc.0));
    let keys = |(&node, &label): (&u32, &Label)| {
        (0..labels.len()).filter(move |&key| labels[key] == label).map(move |key| (node as usize, key))
    };
    let pairs: Vec<_> = model.nodes.iter().flat_map(keys).collect();
    let (mut matches, mut changed) = (vec![vec![false; model.bound()]; labels.len()], true);
    pairs.iter().for_each(|&(node, key)| matches[key][node] = true);
    let demands: Vec<_> = pattern.edges().collect();
    while std::mem::take(&mut changed) {
        for &(node, key) in pairs.iter().chain(pairs.iter().rev()) {
            let is_met =
                |next: usize| arcs[starts[node]..starts[node + 1]].iter().any(|arc| matches[next][arc.1]);
            if matches[key][node] && demands.iter().any(|&(from, next)| from == key && !is_met(next)) {
                (matches[key][node], changed) = (false, true);
            }
        }
    }
    pairs.into_iter().map(|(node, key)| ((NodeId(node as u32), key), matches[key][node])).collect()
}

/// Each node with its degree and its triangles, ignoring directions and self-loops.
pub fn triangles<E: Data + Copy>(model: &Model<E>) -> Vec<(NodeId, (u32, u64))> {
    let links = simple_links(model);
    let starts = starts(model.bound(), links.iter().map(|link| link.0));
    let at = |node: usize| &links[starts[node]..starts[node + 1]];
    let mut counts = vec![(0, 0); model.bound()];
    for &(a, b) in &links {
        counts[a].0 += 1;
        // Each triangle is counted for the corner opposite this side, which is taken from its poorer end.
        if (at(a).len(), a) < (at(b).len(), b) {
            for &(_, corner) in at(a) {
                counts[corner].1 += u64::from(at(corner).binary_search(&(corner, b)).is_ok());
            }
        }
    }
    per_node(model, &counts)
}

/// Each node with its core number, by peeling: what goes when no node of degree `k` may stay has the number `k`.
pub fn cores<E: Data + Copy>(model: &Model<E>) -> Vec<(NodeId, u32)> {
    let links = simple_links(model);
    let starts = starts(model.bound(), links.iter().map(|link| link.0));
    let mut degrees: Vec<_> = starts.windows(2).map(|ends| (ends[1] - ends[0]) as u32).collect();
    let (mut left, mut k): (Vec<_>, _) = ((0..model.bound()).collect(), 0);
    while !left.is_empty() {
        let mut going: Vec<_> = left.iter().copied().filter(|&node| degrees[node] == k).collect();
        while let Some(node) = going.pop() {
            for &(_, other) in &links[starts[node]..starts[node + 1]] {
                if degrees[other] > k {
                    degrees[other] -= 1;
                    going.extend((degrees[other] == k).then_some(other));
                }
            }
        }
        left.retain(|&node| degrees[node] > k);
        k += 1;
    }
    per_node(model, &degrees)
}

/// Panics unless some depth-first search of the model gives these parents and intervals, both ascending by node.
pub fn certify_forest<E: Data + Copy>(
    model: &Model<E>,
    parents: &[(NodeId, Option<NodeId>)],
    intervals: &[(NodeId, Interval)],
) {
    assert!(parents.iter().map(|(node, _)| &node.0).eq(model.nodes.keys()), "not one parent per node");
    assert!(intervals.iter().map(|(node, _)| &node.0).eq(model.nodes.keys()), "not one interval per node");
    let (mut events, mut spans) = (vec![None; 2 * parents.len()], vec![Interval::default(); model.bound()]);
    for (&(node, parent), &(_, interval)) in parents.iter().zip(intervals) {
        assert!(interval.first < interval.last, "{node} is left before it is entered");
        (events[interval.first], events[interval.last]) = (Some((node, parent)), Some((node, parent)));
        spans[node.index()] = interval;
    }
    let mut stack = Vec::new();
    for (time, event) in events.into_iter().enumerate() {
        let (node, parent) = event.unwrap_or_else(|| panic!("nothing happens at time {time}"));
        if spans[node.index()].first == time {
            assert_eq!(stack.last().copied(), parent, "the parent of {node}");
            stack.push(node);
        } else {
            assert_eq!(stack.pop(), Some(node), "intervals overlap");
        }
    }
    let mut parent_of = vec![None; model.bound()];
    parents.iter().for_each(|&(node, parent)| parent_of[node.index()] = parent.map(NodeId::index));
    for (tail, head, _) in model.arcs() {
        assert!(spans[head].first < spans[tail].last, "the search missed the edge {tail} -> {head}");
        parent_of[head].take_if(|parent| *parent == tail);
    }
    assert_eq!(parent_of.iter().position(Option::is_some), None, "a node has no edge from its parent");
}

/// Each pair of different nodes that share an edge, both ways round, ascending.
fn simple_links<E>(model: &Model<E>) -> Vec<(usize, usize)> {
    let edges = model.edges.keys().map(|&(a, b)| (a as usize, b as usize)).filter(|(a, b)| a != b);
    let mut links: Vec<_> = edges.clone().chain(edges.map(|(a, b)| (b, a))).collect();
    links.sort();
    links.dedup();
    links
}

fn per_node<E, V: Clone>(model: &Model<E>, values: &[V]) -> Vec<(NodeId, V)> {
    model.nodes.keys().map(|&node| (NodeId(node), values[node as usize].clone())).collect()
}

/// Where each node's arcs begin in a list with these ascending tails, and where the last ones end.
fn starts(bound: usize, tails: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0; bound + 1];
    tails.for_each(|tail| starts[tail + 1] += 1);
    (0..bound).for_each(|node| starts[node + 1] += starts[node]);
    starts
}
