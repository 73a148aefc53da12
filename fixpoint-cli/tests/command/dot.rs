//! `--dot`.

use crate::folder::{FAN_SIM, Folder, mixed_stream};

/// The picture of a run that must end with this status.
fn draw(folder: &Folder, call: &str, status: i32) -> String {
    let outcome = folder.run(&format!("{call} --dot picture"));
    assert_eq!((outcome.status, outcome.out), (status, folder.run(call).out), "{call}: {}", outcome.err);
    folder.read("picture")
}

fn nodes(picture: &str) -> Vec<&str> {
    picture.lines().filter_map(|line| Some(line.split_once(" [label=<<b>")?.1)).collect()
}

/// Each edge's ends and label.
fn edges(picture: &str) -> Vec<String> {
    let edges = picture.lines().filter_map(|line| line.trim().split_once(" [label=\""));
    let mut edges: Vec<_> =
        edges.map(|(ends, rest)| format!("{ends} {}", rest.split('"').next().unwrap())).collect();
    edges.sort();
    edges
}

#[test]
fn the_running_example_of_fan_et_al() {
    let picture = draw(&Folder::with(&[]), "sssp fan.txt --source 0 --updates fan-updates.txt", 0);
    let mut drawn: Vec<_> = nodes(&picture)
        .into_iter()
        .map(|node| {
            let label = node.replace("</b><br/>", ": ");
            (
                label.split('>').next().unwrap().to_owned(),
                node.contains("fillcolor"),
                node.contains("penwidth"),
            )
        })
        .collect();
    drawn.sort();
    let right = [
        ("1: 5 → 4", true, false),
        ("3: 7 → 3", true, false),
        ("4: 6 → 5", true, false),
        ("5: 2", false, false),
        ("6: 3 → 9", true, true),
        ("7: 4 → 5", true, true),
    ];
    assert_eq!(drawn, right.map(|(label, changed, taken_back)| (label.to_owned(), changed, taken_back)));
    assert_eq!(edges(&picture).len(), 9);
    assert!(
        picture.contains("2 edges edited, 5 values changed, 2 taken back") && !picture.contains("Left out")
    );
}

#[test]
fn edits_show_their_weights_and_outlast_a_refused_batch() {
    let updates = "+ b a 7\n- d\n+ c e 1.5\ncommit\n";
    let refused = format!("{updates}+ e x 1.7e308\n+ x y 1.7e308\n");
    let folder =
        Folder::with(&[("graph", "a b 2\nb c 3\nd c 4\n"), ("updates", updates), ("refused", &refused)]);
    let call = "sssp graph --undirected --source a";
    let picture = draw(&folder, &format!("{call} --updates updates"), 0);
    assert_eq!(edges(&picture), ["n0 -> n1 2 → 7", "n1 -> n2 3", "n2 -> n3 was 4", "n2 -> n4 new 1.5"]);
    for part in ["dir=none", "removed node</font><br/>9 → absent", "new node</font><br/>absent → 11.5"] {
        assert!(picture.contains(part), "{part}: {picture}");
    }
    assert_eq!(draw(&folder, &format!("{call} --updates refused"), 1), picture);
    assert!(draw(&folder, call, 0).contains("No batch of updates was applied"));
}

#[test]
fn a_large_area_is_capped_and_the_rest_is_counted() {
    let updates: String =
        (0..100).flat_map(|tail| (0..tail).map(move |head| format!("+ {tail} {head}\n"))).collect();
    let folder = Folder::with(&[("graph", "0 0\n"), ("updates", &updates)]);
    let picture = draw(&folder, "kcore graph --updates updates", 0);
    assert_eq!((nodes(&picture).len(), edges(&picture).len()), (30, 41));
    assert!(picture.contains("Left out: 4910 edited edges, 70 affected nodes"), "{picture}");
}

#[test]
fn an_edit_with_an_effect_is_preferred() {
    let updates: String =
        (0..100).map(|pair| format!("+ x{pair} y{pair}\n")).chain(["+ s t\n".into()]).collect();
    let known: String = (0..100).map(|pair| format!("y{pair} x{pair}\n")).chain(["t s\n".into()]).collect();
    let folder = Folder::with(&[("graph", &known), ("updates", &updates)]);
    assert!(draw(&folder, "bfs graph --source s --updates updates", 0).contains("<b>t</b><br/>inf → 1"));
}

#[test]
fn names_stay_text() {
    let updates = format!("+ \"\"\"]; <i>&lt;\" \\N\\\n+ \" \" a\u{7}\n+ {} a\n", "é".repeat(99));
    let folder = Folder::with(&[("graph", "a a\n"), ("updates", &updates)]);
    let picture = draw(&folder, "cc graph --updates updates", 0);
    let names: Vec<_> = nodes(&picture).iter().map(|node| node.split("</b>").next().unwrap()).collect();
    let long = "é".repeat(32) + "…";
    assert_eq!(names, ["a", "\"&#93;; &#60;i&#62;&#38;lt;", r"\\N\\", "&#160;", r"a\\u{7}", &long]);
}

#[test]
fn every_algorithm_draws_each_node_whose_rows_changed() {
    let stream = mixed_stream(4).replace("commit\n", "");
    let (folder, sim) = (Folder::with(&[("stream", &stream)]), format!("sim {FAN_SIM}"));
    for call in ["sssp --source 0", "bfs --source 0", "widest --source 0", "cc", &sim, "dfs", "lcc", "kcore"]
    {
        let call = format!("{call} fan.txt --updates stream --emit changes");
        let rows = folder.rows(&call);
        let changed: Vec<_> =
            rows.iter().filter_map(|row| row.strip_prefix("1 ")?.split(' ').nth(1)).collect();
        assert!(!changed.is_empty(), "{call}");
        let picture = draw(&folder, &call, 0);
        for name in changed {
            let marked = |node: &&str| node.starts_with(&format!("{name}</b>")) && node.contains("fillcolor");
            assert!(nodes(&picture).iter().any(marked), "{call}: {name}");
        }
    }
}

#[test]
fn pairs_sets_and_longest_paths_are_drawn() {
    let folder = Folder::with(&[("graph", "a b 2\n"), ("updates", "+ b c -3\n")]);
    let cases = [
        ("apsp", r#"new node</font><br/>from "a": absent → -1<br/>"#),
        ("reach", r#"<b>b</b><br/>1 node, "b" → 2 nodes, "b", "c">"#),
        ("longest --source a", "absent → -1>"),
    ];
    for (call, label) in cases {
        let picture = draw(&folder, &format!("{call} graph --updates updates"), 0);
        assert!(picture.contains(label), "{picture}");
    }
}
