//! Generated workloads have the promised shape.

use std::collections::{BTreeSet, HashSet};

use fixpoint_io::generate::{Edit, Model, Recipe};

#[test]
fn every_update_has_an_effect() {
    for model in [Model::Rmat, Model::Road] {
        let workload = Recipe::new(model, 10).generate().unwrap();
        let mut edges: HashSet<_> = workload.edges().map(|(tail, head, _)| (tail, head)).collect();
        assert_eq!(edges.len(), workload.edges().len());
        assert!(workload.edges().is_sorted() && edges.iter().all(|(tail, head)| tail != head));
        let degree = |node| edges.iter().filter(|edge| edge.0 == node).count();
        assert_eq!((0..1024).map(degree).max(), Some(degree(workload.source())));
        let weights: BTreeSet<_> = workload.edges().map(|edge| edge.2).collect();
        assert!(weights.into_iter().eq(1..=255));
        assert!(workload.labels().map(|(_, label)| label).collect::<BTreeSet<_>>().into_iter().eq('a'..='e'));

        let mut count = 0;
        for edit in workload.updates(7).flatten() {
            count += 1;
            assert!(match edit {
                Edit::Insert(tail, head, _) => edges.insert((tail, head)),
                Edit::Delete(tail, head) => edges.remove(&(tail, head)),
            });
        }
        assert_eq!(edges.len(), workload.edges().len());
        assert_eq!(count / 2, (edges.len() + count / 2) / 10);
    }
}

#[test]
fn the_seed_alone_decides_the_graph() {
    let edges = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Recipe::new(Model::Rmat, 12).seed(seed).generate().unwrap().edges().collect::<Vec<_>>()
        })
    };
    assert_eq!(edges(5, 1), edges(5, 3));
    assert_ne!(edges(5, 1), edges(6, 1));
}

#[test]
fn the_grid_is_whole_without_spare_edges_and_a_huge_scale_is_refused() {
    assert_eq!(Recipe::new(Model::Road, 6).spare(0.0).generate().unwrap().edges().len(), 4 * 8 * 7);
    assert!(Recipe::new(Model::Rmat, 64).generate().is_err());
}
