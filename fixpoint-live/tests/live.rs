//! A live graph against a plain model by names, while far more names pass through than it remembers.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use fixpoint_algorithms::{Apsp, Bfs, KCore, PageRank, Sssp, Walk};
use fixpoint_core::{Kind, Options};
use fixpoint_io::Input;
use fixpoint_live::{GraphFiles, LiveGraph, NamedBatch, QueryId};

#[derive(Clone, Default)]
struct Model {
    nodes: BTreeSet<String>,
    edges: BTreeMap<(String, String), u32>,
}

impl Model {
    /// Edits itself among a dozen names, of which there are two new ones at each step.
    fn batch(&mut self, step: u32, rng: &mut Rng) -> NamedBatch {
        let spell =
            |number: u32| if number.is_multiple_of(2) { format!("n{number}") } else { number.to_string() };
        let mut name = || match rng.u32(..30) {
            0..3 => "root".to_owned(),
            3 => spell(rng.u32(..=2 * step)),
            _ => spell(2 * step + rng.u32(..12)),
        };
        let mut batch = NamedBatch::new();
        for weight in 0..4 {
            let (tail, head) = (name(), name());
            batch.insert_edge(&*tail, &*head, weight.into());
            self.nodes.extend([tail.clone(), head.clone()]);
            self.edges.insert((tail, head), weight);
        }
        let is_old =
            |node: &&String| node.trim_start_matches('n').parse().is_ok_and(|number: u32| number < 2 * step);
        for gone in Vec::from_iter(self.nodes.iter().filter(is_old).cloned().chain([name()])) {
            batch.remove_node(&*gone);
            self.nodes.remove(&gone);
            self.edges.retain(|(tail, head), _| *tail != gone && *head != gone);
        }
        batch
    }

    fn distances(&self, source: &str) -> BTreeMap<&str, u32> {
        let mut found = BTreeMap::from_iter(self.nodes.get(source).map(|source| (source.as_str(), 0)));
        for ((tail, head), weight) in self.nodes.iter().flat_map(|_| &self.edges) {
            if let Some(far) = found.get(&**tail).map(|far| far + weight) {
                found.entry(head).and_modify(|old| *old = far.min(*old)).or_insert(far);
            }
        }
        found
    }

    /// The rows of `Sssp` and of `Apsp`.
    fn rows(&self) -> [BTreeSet<String>; 2] {
        let from_root = self.distances("root");
        let far = |node: &str| from_root.get(node).map_or("inf".into(), u32::to_string);
        let pairs = self.nodes.iter().flat_map(|source| {
            self.distances(source).into_iter().map(move |(target, far)| format!("{source}\t{target}\t{far}"))
        });
        [self.nodes.iter().map(|node| format!("{node}\t{}", far(node))).collect(), pairs.collect()]
    }
}

fn keep(graph: &mut LiveGraph) -> [QueryId; 2] {
    [graph.keep::<Sssp<f64>>(&["root"], (), Options::new()), graph.keep::<Apsp<f64>>(&[], (), Options::new())]
        .map(Result::unwrap)
}

fn rows(graph: &LiveGraph, query: QueryId) -> Vec<String> {
    graph.table(query).rows().map(|row| row.to_string()).collect()
}

#[test]
fn rows_and_changes_are_exact_while_numbers_are_reused() {
    let (folder, mut rng, mut model) = (tempfile::tempdir().unwrap(), Rng::with_seed(1), Model::default());
    let [mut graph, mut twin] = [Kind::Directed; 2].map(LiveGraph::new);
    let (queries, mut twins) = (keep(&mut graph), keep(&mut twin));
    // All but a few of the names that are remembered come at once, which is quicker.
    let mut filler = NamedBatch::new();
    (0..3900)
        .map(|node| format!("f{node}"))
        .for_each(|node| _ = filler.insert_node(&*node).remove_node(&*node));
    [&mut graph, &mut twin].into_iter().for_each(|graph| _ = graph.apply(&filler).unwrap());

    for step in 0..500 {
        // The twin is also refused, undone and restored, none of which may leave a trace.
        let mut stray = model.clone().batch(step + 5000, &mut rng);
        if step % 3 == 0 {
            assert!(twin.apply(&stray).is_ok() && twin.undo() && !twin.undo());
        } else {
            let error = twin.apply(stray.insert_edge("x", "y", 1.0).insert_edge("y", "x", -2.0)).unwrap_err();
            assert!(error.line() == Some(stray.len() as u64) && error.reason().contains("\"x\""), "{error}");
        }
        if step % 100 == 99 {
            twin.save(folder.path().join("saved"), "a note").unwrap();
            let note;
            (twin, note) = LiveGraph::open(folder.path().join("saved")).unwrap();
            twins = keep(&mut twin);
            assert_eq!((&note[..], twin.table(twins[1]).work().evaluated), ("a note", 0));
        }

        let (before, order, batch) = (model.rows(), rows(&graph, queries[0]), model.batch(step, &mut rng));
        assert_eq!(graph.apply(&batch).unwrap().absent, twin.apply(&batch).unwrap().absent);
        for (index, (before, after)) in before.iter().zip(model.rows()).enumerate() {
            let (table, found) = (graph.table(queries[index]), rows(&graph, queries[index]));
            assert_eq!((BTreeSet::from_iter(found.clone()), table.row_count()), (after.clone(), after.len()));
            assert_eq!(found, rows(&twin, twins[index]), "step {step}");
            let mut changes = Vec::from_iter(table.changes().map(|(diff, row)| (diff, row.to_string())));
            changes.sort();
            let right = before.difference(&after).map(|row| (-1, row.clone()));
            assert!(
                changes.iter().cloned().eq(right.chain(after.difference(before).map(|row| (1, row.clone()))))
            );
            assert_eq!(table.change_count(), changes.len());
        }
        let nodes = |rows: &[String]| {
            Vec::from_iter(rows.iter().map(|row| row.split('\t').next().unwrap().to_owned()))
        };
        let (old, new) = (nodes(&order), nodes(&rows(&graph, queries[0])));
        assert!(
            old.iter().filter(|node| new.contains(node)).eq(new.iter().filter(|node| old.contains(node)))
        );
    }
    assert!((4096..4130).contains(&graph.names().len()), "{}", graph.names().len());
}

#[test]
fn a_node_that_parameters_hold_keeps_its_number_after_a_restart() {
    let (folder, mut graph) = (tempfile::tempdir().unwrap(), LiveGraph::<(), ()>::new(Kind::Directed));
    let walk = Walk::new().sources(graph.pin("home").unwrap());
    graph.keep::<PageRank>(&[], walk.clone(), Options::new()).unwrap();
    graph.save(folder.path().join("saved"), "").unwrap();
    let (mut graph, _) = LiveGraph::<(), ()>::open(folder.path().join("saved")).unwrap();
    let ranks = graph.keep::<PageRank>(&[], walk, Options::new()).unwrap();
    for node in (0..4200).map(|node| node.to_string()) {
        graph.apply(NamedBatch::new().insert_node(&*node).remove_node(&*node)).unwrap();
    }
    graph.apply(NamedBatch::new().insert_node("home").insert_node("other")).unwrap();
    assert_eq!(
        ["home", "other"].map(|node| graph.table(ranks).row(node).unwrap().to_string()),
        ["home\t1", "other\t0"]
    );
}

#[test]
fn queries_come_and_go_and_bad_weights_are_refused() {
    let files = GraphFiles::new(Input::from_reader("roads", &b"a b 2\na b 5\nb c 1\n"[..])).heaviest(true);
    let (mut graph, loaded) = LiveGraph::<(), u8>::read(files).unwrap();
    assert_eq!((loaded.parallel, graph.view().edge(0, 1)), (1, Some(&5)));
    let hops = graph.keep::<Bfs>(&["a", "c"], (), Options::new()).unwrap();
    assert!(graph.table(hops).verify().is_ok() && graph.answer::<KCore>(hops).is_none());
    assert_eq!(graph.answer::<Bfs>(hops).unwrap().hops[2], 0);
    assert_eq!(graph.table(hops).with_parents().row("b").unwrap().to_string(), "b\t1\ta");
    for weight in [f64::NAN, 256.0, 0.5] {
        let error =
            graph.apply(NamedBatch::new().insert_node("new").insert_edge("a", "z", weight)).unwrap_err();
        assert!(error.to_string().starts_with("line 2: the weight") && graph.names().len() == 3, "{error}");
    }
    graph.apply(NamedBatch::new().remove_edge("a", "b")).unwrap();
    assert!(graph.table(hops).picture("Closed").contains("1 → inf"));
    assert!(graph.release(hops) && !graph.release(hops));
}

/// Every later release must open this file, and go on from its answers.
#[test]
fn a_saved_file_goes_on() {
    let (mut graph, note) = LiveGraph::open("tests/roads.checkpoint").unwrap();
    let [distances, pairs] = keep(&mut graph);
    assert_eq!(
        (&note[..], graph.table(pairs).work().evaluated, graph.table(pairs).row_count()),
        ("offset 12", 0, 6)
    );
    graph.apply(NamedBatch::new().insert_edge("root", "7", 3.0)).unwrap();
    assert_eq!(rows(&graph, distances), ["root\t0", "Zürich\t2.5", "7\t3"]);
}
