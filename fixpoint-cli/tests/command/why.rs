//! `--why`.

use crate::folder::{FAN_SIM, Folder};

/// The lines under the heading.
fn why(folder: &Folder, call: &str) -> Vec<String> {
    let outcome = folder.run(call);
    assert_eq!(outcome.status, 0, "{call}: {}", outcome.err);
    outcome.err.lines().skip(1).map(|line| line.trim().replace('"', "")).collect()
}

#[test]
fn a_path_is_followed_to_the_source_after_the_last_batch() {
    let folder = Folder::with(&[("graph", "a b 2\nb c 0.5\na c 1\n"), ("updates", "- a c\n")]);
    let call = "sssp graph --source a --updates updates";
    let outcome = folder.run(&format!("{call} --why c"));
    assert_eq!(outcome.out, folder.run(call).out);
    let lines = [
        r#"why "c", after batch 1:"#,
        r#"  "c" (distance: 2.5) is reached from "b" (distance: 2) by an edge of weight 0.5"#,
        r#"  "b" (distance: 2) is reached from "a" (distance: 0) by an edge of weight 2"#,
        r#"  "a" (distance: 0) is the source"#,
    ];
    assert_eq!(outcome.err.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn every_algorithm_gives_its_reasons() {
    let folder = Folder::with(&[
        ("graph", "a b 3\nb c 0\nc a 1\nd a 1\n"),
        ("cut", "- a\n"),
        ("leaf", "+ d e\n"),
        ("plan", "a c 2\na b 4\nb c -1\n"),
    ]);
    let sim = format!("sim fan.txt {FAN_SIM} --why");
    let cases: [(&str, &[&str]); 16] = [
        (
            "apsp graph --why b --from d",
            &[
                "b from d (distance: 4) is reached from a from d (distance: 1) by an edge of weight 3",
                "a from d (distance: 1) is reached from d from d (distance: 0) by an edge of weight 1",
                "d from d (distance: 0) is the source",
            ],
        ),
        ("apsp graph --why d", &["d from d (distance: 0) is the source"]),
        ("apsp graph --why d --from a", &["d has no path from the node that --from names"]),
        (
            "reach graph --updates cut --why b",
            &[
                "b (targets: 2 nodes, b, c) reaches the others through c (targets: 1 node, c)",
                "c (targets: 1 node, c) has no edge to another node",
            ],
        ),
        (
            "longest plan --source a --why c",
            &[
                "c (distance: 3) is reached from b (distance: 4) by an edge of weight -1",
                "b (distance: 4) is reached from a (distance: 0) by an edge of weight 4",
                "a (distance: 0) is the source",
            ],
        ),
        (
            "bfs graph --source a --why b",
            &["b (hops: 1) is reached from a (hops: 0)", "a (hops: 0) is the source"],
        ),
        ("bfs graph --source a --why d", &["d (hops: inf) has no path from the source"]),
        (
            "bfs graph --source a --updates cut --why b",
            &["b (hops: inf) has no path, since the source was removed"],
        ),
        ("widest graph --source a --why c", &["c (width: 0) has no path wider than 0 from the source"]),
        (
            "cc graph --why d",
            &[
                "d (component: a) shares an edge with a (component: a)",
                "a (component: a) names its component, as the first of its nodes to appear",
            ],
        ),
        (
            "dfs graph --why b",
            &[
                "b (parent: a) was entered from a (parent: none)",
                "a (parent: none) is a root: no earlier tree has an edge to it",
            ],
        ),
        (
            "lcc graph --why a",
            &[
                "a (clustering: degree 3, 1 triangle) depends on the graph alone. Its neighbours: b, c, d. Edges among them: b -- c",
            ],
        ),
        (
            "kcore graph --updates leaf --why d",
            &[
                "d (core: 1) has 2 neighbours, 2 with a core of 1 or more, and is held down by e (core: 1)",
                "e (core: 1) has 1 neighbour, and no core exceeds that number",
            ],
        ),
        (
            &format!("{sim} 1"),
            &[
                "1 as A (matches: yes) holds because nothing refutes it. Successors that the pattern asks for: 4 as B",
            ],
        ),
        (
            &format!("{sim} 6"),
            &[
                "6 as C (matches: no) needs a successor that matches A, and all with that label fail: 7 as A (matches: no)",
                "7 as A (matches: no) has no successor with the label of B",
            ],
        ),
        (
            &format!("sim graph {FAN_SIM} --why d"),
            &["d matches nothing: it has no label that the pattern has"],
        ),
    ];
    for (call, lines) in cases {
        assert_eq!(why(&folder, call), lines, "{call}");
    }
}

#[test]
fn long_and_wide_explanations_are_capped() {
    let path: String = (0..200_000).map(|node| format!("{node} {}\n", node + 1)).collect();
    let tree: String = (1..1111).map(|node| format!("{} {node}\n", (node - 1) / 10)).collect();
    let folder = Folder::with(&[("path", &path), ("tree", &tree)]);
    let lines = why(&folder, "bfs path --source 0 --emit none --why 200000");
    assert_eq!(lines[24..], ["… 199976 steps left out …", "0 (hops: 0) is the source"]);
    let lines = why(&folder, "kcore tree --why 0");
    assert!(lines[0].ends_with(" and 3 more"), "{lines:?}");
    assert!(lines.len() == 25 && lines[24].ends_with("values not followed further"), "{lines:?}");
}

#[test]
fn a_node_that_is_missing_at_the_end_fails_after_the_results() {
    let folder = Folder::with(&[("graph", "a b\n"), ("updates", "- a\n")]);
    for node in ["a", "z"] {
        let outcome = folder.run(&format!("cc graph --updates updates --why {node}"));
        assert_eq!((outcome.status, &outcome.out[..]), (1, "node component\nb b\n"));
        assert_eq!(
            outcome.err,
            format!("error: --why: \"{node}\" is not a node of the graph after batch 1\n")
        );
    }
}
