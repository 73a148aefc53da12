//! Batches that close a cycle or pass a limit.

use crate::folder::Folder;

/// The message about `batch`, which must be refused between two others and leave no trace in their results.
fn refusal(call: &str, graph: &str, batch: &str) -> String {
    let stream = |middle: &str| format!("+ a b 2\ncommit\n{middle}commit\n+ a b 3\n+ b new 1\n");
    let folder = Folder::with(&[("graph", graph), ("updates", &stream(batch)), ("without", &stream(""))]);
    let mut messages = ["final", "every", "changes"].map(|emit| {
        let call = format!("{call} graph --verify --keep-going --emit {emit} --updates");
        let (refused, mut right) =
            (folder.run(&format!("{call} updates")), folder.rows(&format!("{call} without")));
        right.retain(|row| !row.starts_with("2 "));
        assert_eq!(
            (refused.status, refused.out.lines().skip(1).map(str::to_owned).collect()),
            (1, right),
            "{call}"
        );
        refused.err
    });
    assert_eq!(folder.run(&format!("{call} graph --updates updates")).err, messages[0]);
    let message = std::mem::take(&mut messages[0]).replace('"', "");
    let message = message
        .strip_prefix("error: updates, ")
        .and_then(|rest| rest.strip_suffix(" (batch 2 is refused)\n"));
    message.unwrap().to_owned()
}

const NEGATIVE: &str = "no path is shortest, because of the negative cycle";

#[test]
fn a_negative_cycle_is_named_with_the_line_that_closed_it() {
    let cases = [
        ("+ x y\n+ c a -4\n+ a b 1\n+ y z\n", 4, "a -> b -> c -> a"),
        ("+ c a -2\n+ a b 0\n+ b c 1\n", 4, "a -> b -> c -> a"),
        ("+ c a -9\n- b\n+ a b\n+ b c\n+ c x\n", 6, "a -> b -> c -> a"),
        ("+ b x\n+ x x -1\n+ x y\n", 4, "x -> x"),
    ];
    for call in ["sssp --source a --parents", "apsp"] {
        for (batch, line, cycle) in cases {
            assert_eq!(
                refusal(call, "a b\nb c\n", batch),
                format!("line {line}: {NEGATIVE} {cycle}"),
                "{call}"
            );
        }
        let message = refusal(&format!("{call} --undirected"), "a b\nb c\n", "+ c x\n+ c b -1\n+ x y\n");
        assert_eq!(message, format!("line 4: {NEGATIVE} b -> c -> b"));
    }
}

#[test]
fn a_negative_cycle_counts_from_the_line_that_leads_the_source_to_it() {
    let message = refusal("sssp --source a", "a b\np q\nq r -2\nr q\n", "+ x q\n+ b p\n+ q r -3\n+ r y\n");
    assert_eq!(message, format!("line 4: {NEGATIVE} q -> r -> q"));
}

#[test]
fn longest_refuses_any_cycle() {
    let call = "longest --source a --parents";
    let cycle = "the graph must be acyclic, but has the cycle";
    assert_eq!(
        refusal(call, "a b\nb c\n", "+ c x\n+ c a -9\n+ a b 7\n"),
        format!("line 4: {cycle} a -> b -> c -> a")
    );
    assert_eq!(refusal(call, "a b\n", "+ x y\n+ y x\n+ a z\n"), format!("line 4: {cycle} x -> y -> x"));
    let ring: String = (0..50).map(|node| format!("+ n{node} n{}\n", (node + 1) % 50)).collect();
    let message = refusal(call, "a b\n", &ring);
    assert!(message.starts_with("line 52: ") && message.ends_with("n19 -> (30 more) -> n0"), "{message}");
}

#[test]
fn an_overflow_names_its_pair() {
    let message = refusal("apsp", "a b\n", "+ x y 1e308\n+ y z 1e308\n+ a q\n");
    assert_eq!(message, "line 4: the distance of node z from x: the path's length overflows f64");
}

#[test]
fn a_table_over_the_memory_limit_is_refused_with_a_size_that_suffices() {
    let nodes =
        |count: u32, lead: &str| (0..count).map(|node| format!("{lead}n{node}\n")).collect::<String>();
    let folder =
        Folder::with(&[("graph", "a b\n"), ("some", &nodes(100, "")), ("many", &nodes(200_000, ""))]);
    for algorithm in ["apsp", "reach"] {
        let huge = folder.run(&format!("{algorithm} graph --nodes many"));
        assert_eq!((huge.status, &huge.out[..]), (1, ""));
        assert!(
            huge.err.contains("G of memory, and the limit is 4G: raise it with --memory-limit"),
            "{}",
            huge.err
        );

        let call = format!("{algorithm} graph --nodes some --memory-limit");
        let needed = folder.run(&format!("{call} 1K")).err;
        assert_eq!(folder.rows(&format!("{call} {}", needed.rsplit(' ').next().unwrap())).len(), 103);

        let message =
            refusal(&format!("{algorithm} --memory-limit 1K"), "a b\n", &(nodes(100, "+ ") + "+ a n99\n"));
        assert!(message.starts_with("line 102: the table needs "), "{message}");
    }
}

#[test]
fn the_work_limit_refuses_a_batch() {
    let path: String = (0..300).map(|node| format!("+ n{node} n{} -1\n", node + 1)).collect();
    for call in ["sssp --source a", "apsp", "reach", "longest --source a"] {
        let message = refusal(&format!("{call} --work-limit 100"), "a b\n", &format!("+ a n0\n{path}"));
        assert!(message.contains("limit of 100 ran out") && message.ends_with("--work-limit"), "{message}");
    }
}

#[test]
fn a_walk_refuses_bad_settings_and_negative_weights() {
    let folder = Folder::with(&[("graph", "a b 1\nb a -2\n")]);
    assert!(folder.complaint("pagerank graph --damping 1", 2).contains("from 0.0 to 0.999"));
    assert!(folder.complaint("pagerank graph --tolerance NaN", 2).contains("from 1e-10 to 0.1"));
    assert!(folder.complaint("pagerank graph --source c", 1).contains("not a node"));
    let complaint = folder.complaint("pagerank graph --weighted", 1);
    assert!(complaint.contains("line 2") && complaint.contains("negative"), "{complaint}");
}
