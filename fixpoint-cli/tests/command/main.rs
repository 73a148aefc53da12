//! The binary, run as a user runs it.

mod advice;
#[cfg(feature = "formats")]
mod awkward;
mod checkpoints;
#[cfg(feature = "cluster")]
mod cluster;
mod compatibility;
mod diff;
mod dot;
mod folder;
mod formats;
mod help;
mod inspect;
mod live;
mod operation;
mod paths;
mod refusals;
mod restarts;
mod why;
mod windows;

use std::io::{BufRead, BufReader, Write};

use folder::{FAN_SIM, Folder, mixed_stream};

#[test]
fn the_running_example_of_fan_et_al() {
    let (folder, sim) = (Folder::with(&[]), format!("sim {FAN_SIM}"));
    let tables = [
        ("sssp --source 0", 1, "0 5 1 7 6 2 3 4", "0 4 1 3 5 2 9 5"),
        ("lcc", 1, "2 5 4 2 4 4 3 2", "2 5 4 3 4 4 2 2"),
        ("lcc", 2, "1 4 2 1 3 3 1 0", "1 5 2 3 3 4 0 0"),
        (&sim, 0, "1 2 3 4", "1 2 3 4 5"),
        ("bfs --source 0", 1, "0 1 1 3 2 2 3 2", "0 1 1 3 2 2 3 2"),
        ("widest --source 0", 1, "inf 6 1 1 1 1 1 1", "inf 6 1 1 1 1 1 1"),
        ("kcore", 1, "2 2 2 2 2 2 2 2", "2 3 2 3 3 3 2 2"),
        ("cc", 1, "0 0 0 0 0 0 0 0", "0 0 0 0 0 0 0 0"),
        ("dfs", 1, " 0 0 4 1 1 5 6", " 0 0 5 1 1 4 6"),
    ];
    for (call, column, before, after) in tables {
        assert_eq!(folder.column(&format!("{call} fan.txt --verify"), column), before, "{call}");
        assert_eq!(
            folder.column(&format!("{call} fan.txt --verify --updates fan-updates.txt"), column),
            after,
            "{call}"
        );
    }
}

#[test]
fn the_example_of_pang_et_al() {
    let folder = Folder::with(&[]);
    for (source, target, right) in
        [("a", " c ", ["0 c 45", "1 c 9", "2 c 45"]), ("j", " d ", ["0 d 42", "1 d 12", "2 d 42"])]
    {
        let rows = folder.rows(&format!(
            "sssp pang.txt --undirected --source {source} --updates pang-updates.txt --emit every"
        ));
        assert_eq!(rows.iter().filter(|row| row.contains(target)).collect::<Vec<_>>(), right);
    }
}

#[test]
fn the_changes_are_the_difference_between_verified_results() {
    let sim = format!("sim {FAN_SIM}");
    let calls = [
        ("sssp --source 0", 2),
        ("sssp --source 0 --parents", 3),
        ("cc", 2),
        (&sim, 2),
        ("dfs", 2),
        ("lcc", 4),
        ("bfs --source 0", 2),
        ("bfs --source 0 --parents", 3),
        ("widest --source 0", 2),
        ("widest --source 0 --parents", 3),
        ("kcore", 2),
        ("apsp", 3),
        ("reach", 2),
        ("scc", 2),
        ("pagerank", 2),
        ("pagerank --weighted --source 0 --damping 0.5 --tolerance 1e-9", 2),
    ];
    for (seed, kind) in [(1, ""), (2, "--undirected"), (3, "--threads 1")] {
        let folder = Folder::with(&[("stream", &mixed_stream(seed))]);
        for (call, width) in calls {
            check_changes(&folder, &format!("{call} fan.txt {kind} --updates stream"), width);
        }
    }
}

/// The changes of a call must be the differences of its verified results in their first columns, in their order.
fn check_changes(folder: &Folder, call: &str, width: usize) {
    let results = folder.rows(&format!("{call} --emit every --verify"));
    let changes = folder.rows(&format!("{call} --emit changes --stats stats"));
    let mut before = Vec::new();
    for (batch, stats) in folder.stats().iter().enumerate() {
        let prefix = format!("{batch} ");
        let rows = results.iter().filter_map(|row| row.strip_prefix(&prefix));
        let after: Vec<_> =
            rows.map(|row| row.split(' ').take(width).collect::<Vec<_>>().join(" ")).collect();
        let left = before.iter().filter(|row| !after.contains(row)).map(|row| format!("-1 {row}"));
        let right: Vec<_> = left
            .chain(after.iter().filter(|row| !before.contains(row)).map(|row| format!("1 {row}")))
            .collect();
        let got: Vec<_> = changes.iter().filter_map(|row| row.strip_prefix(&prefix)).collect();
        assert_eq!(got, right, "{call}, batch {batch}");
        assert_eq!((&stats["batch"], &stats["changed"]), (&batch.into(), &got.len().into()));
        before = after;
    }
}

#[test]
fn generated_streams_verify_and_single_updates_do_little_work() {
    let folder = Folder::with(&[]);
    for model in ["rmat 9", "road 12"] {
        assert_eq!(folder.run(&format!("generate {model} .")).status, 0);
        let sssp = format!("sssp --source {}", folder.read("source.txt"));
        let sim = "sim --labels labels.txt --pattern pattern.txt --pattern-labels pattern-labels.txt";
        let [bfs, widest] = ["bfs", "widest"].map(|name| sssp.replace("sssp", name));
        for call in [&sssp, "cc", "cc --stable", sim, "dfs", "lcc", &bfs, &widest, "kcore"] {
            let call = format!("{call} graph.txt --updates updates-4.txt --verify --emit changes");
            let (alone, together) = (folder.run(&format!("{call} --threads 1")), folder.run(&call));
            assert_eq!((alone.status, &alone.err[..]), (0, ""), "{call}");
            assert_eq!(alone.out, together.out, "{call}");
        }
        assert_eq!(
            folder.run(&format!("{sssp} graph.txt --updates updates-unit.txt --emit none --stats stats")).out,
            ""
        );
        let stats = folder.stats();
        let read: Vec<_> = stats.iter().map(|line| line["edges_read"].as_u64().unwrap()).collect();
        assert!(20 * read[1..].iter().sum::<u64>() < read[0] * read.len() as u64, "{model}");
        let seconds = |key: &str| stats[1][key].as_f64().unwrap();
        assert!(
            seconds("graph_seconds") + seconds("scope_seconds") + seconds("step_seconds")
                <= seconds("seconds")
        );
        assert_eq!((&stats[1]["updates"], &stats[1]["recomputed"]), (&1.into(), &false.into()));
    }
}

#[test]
fn names_columns_and_formats() {
    let folder =
        Folder::with(&[("graph", "km to from\n0.5 007 7\n2 \"Zürich, HB\" 007\n"), ("nodes", "=x 1\n")]);
    let print = |format| {
        folder
            .run(&format!("sssp graph --columns from,to,km --nodes nodes --source 7 --parents {format}"))
            .out
    };
    assert_eq!(print(""), "node distance parent\n=x inf \n7 0 \n007 0.5 7\nZürich, HB 2.5 007\n");
    assert_eq!(
        print("--format csv"),
        "node,distance,parent\n'=x,inf,\n7,0,\n007,0.5,7\n\"Zürich, HB\",2.5,007\n"
    );
    assert!(print("--format jsonl").starts_with("{\"node\":\"=x\",\"distance\":\"inf\",\"parent\":null}\n"));
}

#[test]
fn parallel_edges_and_absent_deletions_warn_once() {
    let folder =
        Folder::with(&[("graph", "a b 5\na b 2\na b 9\n"), ("updates", "- b a\ncommit\n- x y\n- x\n")]);
    let outcome = folder.run("sssp graph --source a --updates updates");
    assert_eq!((outcome.status, &outcome.out[..]), (0, "node distance\na 0\nb 2\n"));
    let warnings = [
        "warning: graph: 2 parallel edges with another weight; the lightest is kept",
        "warning: updates: 3 deletions found nothing to delete",
    ];
    assert_eq!(outcome.err.lines().collect::<Vec<_>>(), warnings);
    assert_eq!(folder.run("cc graph").err, "");
    let (widest, bfs) = (folder.run("widest graph --source a"), folder.run("bfs graph --source b"));
    assert_eq!(widest.out, "node width\na inf\nb 9\n");
    assert!(widest.err.ends_with("the heaviest is kept\n"), "{}", widest.err);
    assert_eq!((&bfs.out[..], &bfs.err[..]), ("node hops\na inf\nb 0\n", ""));
}

#[test]
fn a_refused_batch_changes_nothing() {
    let causes = [
        ("+ a a -1", "negative cycle"),
        ("+ y z NaN", "finite"),
        ("+ y z 1.7e308", "node \"z\""),
        ("frob y", "unknown"),
    ];
    for (line, cause) in causes {
        let updates = format!("+ b c\ncommit\n- a b\n+ a y 1.7e308\n{line}\n+ a q\ncommit\n+ c d\n+ d y\n");
        let folder = Folder::with(&[("graph", "a b\n"), ("updates", &updates)]);
        let call = "sssp graph --source a --parents --updates updates --verify";
        let stopped = folder.run(call);
        assert_eq!((stopped.status, &stopped.out[..]), (1, "node distance parent\na 0 \nb 1 a\nc 2 b\n"));
        assert!(
            stopped.err.starts_with("error: updates, line 5: ") && stopped.err.contains(cause),
            "{}",
            stopped.err
        );
        let skipped = folder.run(&format!("{call} --keep-going --emit changes"));
        assert_eq!((skipped.status, &skipped.err), (1, &stopped.err));
        assert!(skipped.out.ends_with("\n1 1 c 2 b\n3 1 d 3 c\n3 1 y 4 d\n"), "{}", skipped.out);
    }
}

#[test]
fn bad_data_exits_with_1_and_a_wrong_call_with_2() {
    let folder =
        Folder::with(&[("negative", "a b 1\nb c -1\n"), ("short", "A a\nB\n"), ("partial", "A a\nB b\n")]);
    let sim = "sim fan.txt --pattern fan-pattern.txt --labels fan-labels.txt --pattern-labels";
    let cases = [
        ("cc nowhere", 1, "nowhere: "),
        ("cc fan.txt --updates nowhere", 1, "nowhere: "),
        ("cc .", 1, "directory"),
        (
            "sssp negative --source a --undirected",
            1,
            "negative: no path is shortest, because of the negative cycle \"b\" -> \"c\" -> \"b\"",
        ),
        ("longest fan.txt --source 0", 1, "fan.txt: the graph must be acyclic"),
        ("longest negative --source a --undirected", 2, "--undirected"),
        ("reach fan.txt --memory-limit lots", 2, "such as 500M"),
        ("reach fan.txt --memory-limit 99999999999T", 2, "such as 500M"),
        ("cc fan.txt --memory-limit 1G", 2, "--memory-limit"),
        ("apsp fan.txt --from 0", 2, "--why"),
        (&format!("{sim} fan-pattern-labels.txt --memory-limit 1"), 1, "raise it with --memory-limit"),
        ("sssp fan.txt --source 00", 1, "fan.txt: the source \"00\" is not a node"),
        (&format!("{sim} short"), 1, "short, line 2: the label is missing"),
        (&format!("{sim} partial"), 1, "partial: the pattern's node \"C\" has no label"),
        ("sssp fan.txt", 2, "--source"),
        ("sim fan.txt --pattern a --pattern-labels b", 2, "--labels"),
        ("cc fan.txt --columns 0,1", 2, "from 1"),
        ("cc fan.txt --threads 0", 2, "--threads"),
        ("cc - --updates -", 2, "standard input"),
        ("cc fan.txt --stats ./fan.txt", 2, "overwrite"),
        ("widest negative --source a", 1, "negative, line 2: the weight -1 is negative"),
        ("cc fan.txt --dot fan.txt", 2, "--dot would overwrite"),
        ("cc fan.txt --dot -", 2, "--dot needs a file"),
        ("cc fan.txt --dot out --stats ./out", 2, "--stats and --dot both name"),
        ("cc fan.txt --dot nowhere/out", 1, "nowhere/out: "),
        ("generate rmat 99 out", 2, "99"),
    ];
    for (call, status, message) in cases {
        let outcome = folder.run(call);
        assert_eq!((outcome.status, &outcome.out[..]), (status, ""), "{call}");
        assert!(outcome.err.contains(message), "{call}: {}", outcome.err);
    }
    assert_eq!(folder.rows("cc negative"), ["a a", "b a", "c a"]);
}

#[test]
fn a_pipe_gets_each_batch_before_it_sends_the_next() {
    let folder = Folder::with(&[("graph", "a a\n")]);
    let mut child =
        folder.spawn("sssp graph --source a --updates - --batch-size 2 --emit changes --format csv");
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let dialogue: [(&str, &[&str]); 3] = [
        ("", &["batch,diff,node,distance", "0,1,a,0"]),
        ("+ a b 3\ncommit\n", &["1,1,b,3"]),
        ("- b\n+ b\n", &["2,-1,b,3", "2,1,b,inf"]),
    ];
    for (sent, answer) in dialogue {
        input.write_all(sent.as_bytes()).unwrap();
        answer.iter().for_each(|&line| assert_eq!(output.next().unwrap().unwrap(), line));
    }

    // The reader goes away, and the next batch finds the pipe closed.
    drop(output);
    input.write_all(b"+ c\ncommit\n").unwrap();
    drop(input);
    let ended = child.wait_with_output().unwrap();
    let err = String::from_utf8(ended.stderr).unwrap();
    assert_eq!((ended.status.code(), err.lines().count()), (Some(0), 1), "{err}");
}
