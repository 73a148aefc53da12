//! Depth-first search on graphs that are dense and large enough to have a spine.

use fixpoint_algorithms::Dfs;
use fixpoint_core::{Kind, NodeId, Options};
use fixpoint_tests::{Edit, Model, Stream, Trial, effort};

/// `degree` random edges out of each node from `first` on. Earlier nodes have none, so the first root is elsewhere.
fn trial(
    stream: &mut Stream<u32>,
    kind: Kind,
    (first, size, degree): (u32, u32, u32),
    options: Options,
) -> Trial<Dfs> {
    let mut node = || first + stream.below((size - first) as usize) as u32;
    let mut model = Model::new(kind, (first * degree..size * degree).map(|arc| (arc / degree, node(), 1)));
    (0..first).for_each(|node| model.edit(Edit::InsertNode(node)));
    Trial::new(model, [0u32; 0], (), options)
}

/// The edges of the path from a root to the deepest node.
fn trunk(trial: &Trial<Dfs>) -> Vec<(u32, u32)> {
    let parent = &trial.answer().fields().parent;
    let (mut order, mut depths) = (Vec::from_iter(parent.step().intervals()), vec![0; trial.model.bound()]);
    order.sort_by_key(|(_, interval)| interval.first);
    order
        .iter()
        .for_each(|&(node, _)| depths[node.index()] = parent[node].map_or(0, |up| depths[up.index()] + 1));
    let deepest = order.iter().map(|&(node, _)| node).max_by_key(|node| depths[node.index()]);
    let path: Vec<NodeId> = std::iter::successors(deepest, |&node| parent[node]).collect();
    path.windows(2).rev().map(|pair| (pair[1].0, pair[0].0)).collect()
}

#[test]
fn the_forest_stays_a_depth_first_one_as_its_trunk_is_cut() {
    for seed in 0..12 {
        let (size, kind) = ([120, 400, 1500][seed % 3], [Kind::Directed, Kind::Undirected][seed % 2]);
        let mut stream = Stream::new(seed as u64, size, u32::from);
        let shape = (seed as u32 % 4 * 5, size, 4 + seed as u32 / 4 * 2);
        let mut trial = trial(&mut stream, kind, shape, Options::new().recompute(seed % 5 == 0));
        for _ in 0..100 {
            let (trunk, lines) = (trunk(&trial), [0, 1, 6][stream.below(3)]);
            let mut edits = stream.batch_of(lines, &trial.model);
            // Cuts at the very ends, side by side, and anywhere.
            let mut at =
                [0, trunk.len().saturating_sub(1), stream.below(trunk.len() + 1)][stream.below(8).min(2)];
            for _ in 0..[0, 1, 1, 2, 6][stream.below(5)] {
                let Some(&(tail, head)) = trunk.get(at) else { break };
                edits.push(if stream.once_in(8) { Edit::RemoveNode(tail) } else { Edit::Remove(tail, head) });
                edits.push(Edit::Insert(
                    stream.below(size as usize) as u32,
                    stream.below(size as usize) as u32,
                    1,
                ));
                at = if stream.once_in(2) { at + 1 + stream.below(3) } else { stream.below(trunk.len()) };
            }
            if stream.once_in(5) {
                trial.step_and_undo(&edits)
            } else {
                trial.step(&edits)
            };
        }
    }
}

#[test]
fn a_cut_in_the_trunk_costs_a_small_share_of_a_run() {
    for kind in [Kind::Directed, Kind::Undirected] {
        let mut stream = Stream::new(1, 1, u32::from);
        let mut trial = trial(&mut stream, kind, (3, 20_000, 10), Options::new());
        let (run, mut total) = (effort(trial.answer().work()), 0);
        for _ in 0..40 {
            let trunk = trunk(&trial);
            let (tail, head) = trunk[stream.below(trunk.len())];
            trial.apply(&[Edit::Remove(tail, head)]);
            assert!(!trial.answer().work().recomputed);
            total += effort(trial.answer().work());
        }
        trial.check();
        assert!(total < 6 * run, "{kind:?}: 40 cuts took {total}, and a run {run}");
    }
}
