//! `apsp`, `reach`, `longest` and negative weights.

use crate::check_changes;
use crate::folder::Folder;

/// One edge between two nodes apart from the rest decides whether the weights are narrow from the start.
#[test]
fn a_weight_that_is_not_narrow_changes_nothing_else() {
    let folder = Folder::with(&[
        ("narrow", "a b 65535\nb c 0\nb c 7\nx y 1\n"),
        ("wide", "a b 65535\nb c 0\nb c 7\nx y 0.5\n"),
    ]);
    for weight in ["65536", "0.25", "-2", "1e300"] {
        let batches =
            ["+ a c 9\n- a q\ncommit\n", &format!("+ c d {weight}\ncommit\n"), "+ d e 3\n- a c\ncommit\n"];
        folder.write("all", batches.concat());
        let options = "--emit changes --format jsonl --verify";
        let run = |graph, updates| {
            folder
                .run(&format!("sssp {graph} --source a --parents --updates {updates} --save saved {options}"))
        };
        let (wide, narrow) = (run("wide", "all"), run("narrow", "all"));
        assert_eq!((narrow.status, &narrow.out), (0, &wide.out), "{weight}");
        assert_eq!(narrow.err.replace("narrow", "wide"), wide.err);

        let mut out = String::new();
        for (index, batch) in batches.iter().enumerate() {
            folder.write("piece", batch);
            let resume = || folder.run(&format!("resume saved --updates piece --save saved {options}"));
            out += &if index == 0 { run("narrow", "piece") } else { resume() }.out;
        }
        assert_eq!(out, wide.out, "{weight}");
    }
    folder.write("all", "+ c d 0.25\n");
    assert_eq!(folder.column("sssp narrow --source a --updates all", 1), "0 65535 65535 65535.25 inf inf");

    // A refused batch widens the weights too, and the last batch that was applied is still the one drawn.
    folder.write("all", "+ a c 9\ncommit\n+ c a -10\n");
    let [narrow, wide] = ["narrow", "wide"].map(|graph| {
        assert_eq!(folder.run(&format!("sssp {graph} --source a --updates all --dot picture")).status, 1);
        folder.read("picture")
    });
    assert!(narrow == wide && narrow.contains('9'), "{narrow}");
}

#[test]
fn all_pairs_in_the_example_of_pang_et_al() {
    let (folder, call) = (Folder::with(&[]), "pang.txt --undirected --updates pang-updates.txt --verify");
    let rows = folder.rows(&format!("apsp {call} --emit every"));
    assert_eq!(rows.len(), 3 * 12 * 12);
    for (pair, right) in [(" a c ", ["45", "9", "45"]), (" j d ", ["42", "12", "42"]), (" k d ", ["16"; 3])] {
        assert_eq!(rows.iter().filter_map(|row| Some(row.split_once(pair)?.1)).collect::<Vec<_>>(), right);
    }
    let changes = folder.rows(&format!("reach {call} --emit changes"));
    assert!(changes.len() == 12 * 12 && changes.iter().all(|row| row.starts_with("0 1 ")));
}

#[test]
fn parallel_and_negative_edges() {
    let folder = Folder::with(&[("graph", "a b 1\na b 5\nb c -3\na c 1\nd c 9\n")]);
    let longest = folder.run("longest graph --source a --parents --verify");
    assert_eq!(longest.out, "node distance parent\na 0 \nb 5 a\nc 2 b\nd -inf \n");
    assert!(longest.err.ends_with("the heaviest is kept\n"), "{}", longest.err);
    assert_eq!(
        folder.rows("sssp graph --source a --parents --verify"),
        ["a 0 ", "b 1 a", "c -2 b", "d inf "]
    );
    assert_eq!(
        folder.run("apsp graph --verify").out,
        "source target distance\na a 0\na b 1\na c -2\nb b 0\nb c -3\nc c 0\nd c 9\nd d 0\n"
    );
    assert_eq!(
        folder.run("reach graph --verify").out,
        "source target\na a\na b\na c\nb b\nb c\nc c\nd c\nd d\n"
    );
}

/// Updates with many ties and negative weights, and no negative cycle.
fn signed_stream(acyclic: bool) -> String {
    let mut rng = fastrand::Rng::with_seed(4);
    let line = |_| {
        let (tail, head) = (rng.i32(0..10), rng.i32(0..10));
        match rng.u8(..24) {
            0..12 if tail < head || !acyclic => {
                format!("+ {tail} {head} {}\n", rng.i32(0..2) + tail % 4 - head % 4)
            }
            0..18 => format!("- {tail} {head}\n"),
            18 => format!("- {tail}\n"),
            _ => "commit\n".to_owned(),
        }
    };
    (0..2000).map(line).collect()
}

#[test]
fn streams_with_negative_weights_verify() {
    for (call, acyclic) in
        [("sssp --source 0 --parents", false), ("apsp", false), ("longest --source 0 --parents", true)]
    {
        let folder = Folder::with(&[("graph", "0 1 -1\n"), ("stream", &signed_stream(acyclic))]);
        check_changes(&folder, &format!("{call} graph --updates stream"), 3);
    }
}

#[test]
fn a_change_of_reach_is_only_the_difference_of_the_sets() {
    let path: String = (0..2000).map(|node| format!("{} {node}\n", node + 1)).collect();
    let folder = Folder::with(&[("path", &path), ("updates", "+ 2000 x\ncommit\n- 1000 999\n")]);
    folder.rows("reach path --updates updates --emit none --stats stats");
    let stats = folder.stats();
    assert_eq!([&stats[1]["changed"], &stats[2]["changed"]], [2, 1001 * 1000]);
    assert!(stats[1]["evaluated"].as_u64().unwrap() < 10, "{}", stats[1]);
}
