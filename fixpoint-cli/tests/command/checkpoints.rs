//! `--save` and `fixpoint resume`.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use fixpoint_io::checkpoint;

use crate::folder::{ALGORITHMS, FAN_SIM, Folder, mixed_stream};

/// A call of the algorithm on a graph that has the node 0.
fn call(algorithm: &str, graph: &str) -> String {
    let options = match algorithm {
        "sssp" | "widest" => "--source 0 --parents",
        "bfs" | "longest" => "--source 0",
        "sim" => FAN_SIM,
        "kcore" => "--undirected",
        _ => "",
    };
    format!("{algorithm} {graph} {options}")
}

#[test]
fn a_run_in_pieces_prints_and_works_as_one_run() {
    let (folder, stream) = (Folder::with(&[("graph", "0 1\n1 2\n")]), mixed_stream(7));
    let batches: Vec<_> = stream.split_inclusive("commit\n").collect();
    folder.write("all", &stream);
    let work = || {
        let keys = ["batch", "updates", "evaluated", "edges_read", "changed", "recomputed"];
        folder.stats().into_iter().map(move |batch| keys.map(|key| batch[key].clone()))
    };
    for (algorithm, emit) in ALGORITHMS.into_iter().flat_map(|name| [(name, "changes"), (name, "every")]) {
        // Many of the batches close a cycle, which `longest` refuses.
        let options = format!("--emit {emit} --format jsonl --keep-going --verify --stats stats");
        let whole = folder.run(&format!("{} --updates all {options}", call(algorithm, "graph")));
        let (whole_work, mut out, mut done) = (Vec::from_iter(work()), String::new(), Vec::new());
        for (index, piece) in batches.chunks(70).enumerate() {
            folder.write("piece", piece.concat());
            let start = if index == 0 { call(algorithm, "graph") } else { "resume saved".into() };
            out += &folder.run(&format!("{start} --updates piece --save saved {options}")).out;
            done.extend(work());
        }
        assert!(whole_work.len() > 100 && out == whole.out, "{algorithm} --emit {emit}");
        assert_eq!(done, whole_work, "{algorithm}");
    }
}

/// These graphs are large enough for a search to keep a spine, and for hubs whose counts are dear.
#[test]
fn a_larger_run_in_pieces_prints_and_works_as_one_run() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run("generate rmat 9 .").status, 0);
    let updates: Vec<_> = folder
        .read("updates-4.txt")
        .lines()
        .filter(|line| *line != "commit")
        .map(|line| format!("{line}\n"))
        .collect();
    folder.write("all", updates.concat());
    let work = || folder.stats().into_iter().map(|batch| batch["edges_read"].clone());
    for call in ["dfs", "kcore", "cc --stable", "scc", "pagerank --weighted"] {
        let options = "--batch-size 5 --emit changes --format jsonl --verify --stats stats";
        let whole = folder.run(&format!("{call} graph.txt --updates all {options}"));
        let (whole_work, mut out, mut done) = (Vec::from_iter(work()), String::new(), Vec::new());
        for (index, piece) in updates.chunks(40).enumerate() {
            folder.write("piece", piece.concat());
            let start = if index == 0 { format!("{call} graph.txt") } else { "resume saved".into() };
            out += &folder.run(&format!("{start} --updates piece --save saved {options}")).out;
            done.extend(work());
        }
        assert!(whole.status == 0 && whole_work.len() > 40 && out == whole.out, "{call}");
        assert_eq!(done, whole_work, "{call}");
    }
}

#[test]
fn without_updates_the_saved_batch_is_printed() {
    let folder = Folder::with(&[("graph", "a b 2\n"), ("updates", "commit\n+ b c 3\n")]);
    folder.rows("sssp graph --source a --updates updates --save saved");
    assert_eq!(folder.rows("resume saved --stats stats"), ["a 0", "b 2", "c 5"]);
    let [batch] = &folder.stats()[..] else { panic!("one batch is reported") };
    assert_eq!(["batch", "evaluated", "changed"].map(|key| batch[key].as_u64()), [2, 0, 3].map(Some));
    assert_eq!(folder.rows("resume saved --emit every --parents"), ["2 a 0 ", "2 b 2 a", "2 c 5 b"]);
    assert_eq!(folder.rows("resume saved --emit changes"), ["2 1 a 0", "2 1 b 2", "2 1 c 5"]);
    let why = folder.complaint("resume saved --emit none --why c", 0);
    assert!(why.contains("after batch 2") && why.contains("is reached from \"b\""), "{why}");
}

#[test]
fn a_refused_batch_leaves_the_earlier_ones_and_the_limits_are_kept() {
    let updates = "+ b c\ncommit\n+ x y\n+ c a -9\ncommit\n";
    let large = (0..50).map(|node| format!("+ {node}\n")).collect::<String>();
    let folder =
        Folder::with(&[("graph", "a b\n"), ("updates", updates), ("more", "+ y\n+ x\n"), ("large", &large)]);
    for (options, next) in [("", 2), ("--keep-going", 3)] {
        let outcome =
            folder.run(&format!("apsp graph --updates updates --memory-limit 20K --save saved {options}"));
        assert_eq!(outcome.status, 1);
        assert_eq!(folder.run("resume saved").out, outcome.out);
        let changes = folder.rows("resume saved --updates more --emit changes");
        assert_eq!(changes, [format!("{next} 1 y y 0"), format!("{next} 1 x x 0")]);
    }
    assert!(folder.complaint("resume saved --updates large --emit none", 1).contains("the limit is 20K"));
    assert_eq!(folder.rows("resume saved --updates large --memory-limit 1M").len(), 56);
}

/// The files were written by the first release, and must never be written again.
#[test]
fn version_1_files_resume() {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints/v1");
    let folder = Folder::with(&[]);
    for file in fs::read_dir(kept).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path(file.file_name().to_str().unwrap())).unwrap();
    }
    folder.write("both.txt", folder.read("before.txt") + &folder.read("after.txt"));
    for algorithm in ALGORITHMS.into_iter().filter(|name| !["scc", "pagerank"].contains(name)) {
        let call = call(algorithm, "graph.txt").replace("fan-", "");
        let fresh = folder.rows(&format!("{call} --updates both.txt --emit every"));
        let resumed =
            |updates| folder.rows(&format!("resume {algorithm}.checkpoint {updates} --emit every --verify"));
        let rows = [resumed(""), resumed("--updates after.txt")].concat();
        let right: Vec<_> = fresh.into_iter().skip_while(|row| !row.starts_with("2 ")).collect();
        assert!(rows.last().unwrap().starts_with("4 "), "{algorithm}");
        assert_eq!(rows, right, "{algorithm}");
    }
}

#[test]
fn version_2_files_resume() {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints");
    let folder = Folder::with(&[("after.txt", &fs::read_to_string(kept.join("v1/after.txt")).unwrap())]);
    for file in fs::read_dir(kept.join("v2")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path("saved")).unwrap();
        let rows = folder.rows("resume saved --updates after.txt --emit every --verify");
        assert!(rows.last().unwrap().starts_with("4 "), "{file:?}");
    }
}

/// Each was saved by its command line, when the input had only its first two batches.
#[test]
fn saved_bookmarks_still_find_their_place() {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints");
    let read = |name: &str| fs::read_to_string(kept.join(name)).unwrap();
    let updates = read("v1/before.txt") + &read("v1/after.txt");
    let numbered: String = (1..)
        .zip(updates.split_terminator("commit\n"))
        .map(|(n, lines)| format!("{lines}commit {n}0\n"))
        .collect();
    let (graph, log) = (read("v1/graph.txt"), read("bookmarks/log.txt"));
    let folder = Folder::with(&[("graph", &graph), ("updates", &updates), ("log", &log)]);
    let run = |arguments: &str| {
        let mut child = folder.spawn(&format!("{arguments} --emit changes"));
        // A run that does not read it may have ended.
        child.stdin.take().unwrap().write_all(numbered.as_bytes()).ok();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        Vec::from_iter(String::from_utf8(output.stdout).unwrap().lines().skip(1).map(str::to_owned))
    };
    for (name, arguments) in [
        ("file", "sssp graph --source 0 --undirected --columns 1,2,3 --parents --updates updates"),
        ("pipe", "cc graph --stable --updates -"),
        ("window", "kcore log --time-column 3 --every 10 --window 20 --drop-nodes"),
    ] {
        fs::copy(kept.join(format!("bookmarks/{name}.checkpoint")), folder.path("saved")).unwrap();
        let mut rest = run(arguments);
        rest.retain(|row| !row.starts_with(['0', '1', '2']));
        assert!(!rest.is_empty(), "{name}");
        assert_eq!(run(&format!("{arguments} --save saved --resume")), rest, "{name}");
    }
}

/// Version 1 took the loop `1 1 -1e-16` behind the edge `0 1 -0.9999999999999999`, which left node 1 its own witness.
#[test]
fn a_faded_loop_in_a_version_1_file_keeps_no_distance_alive() {
    let folder = Folder::with(&[("cut", "- 0 1\n"), ("other", "+ 0 2 1\n")]);
    folder.write("saved", include_bytes!("../checkpoints/v1/faded-loop.checkpoint"));
    assert!(folder.complaint("resume saved --verify --emit none", 1).contains("fails verification"));
    assert_eq!(folder.rows("resume saved --updates cut"), ["0 0", "1 inf"]);
    assert!(folder.complaint("resume saved --updates other --emit none", 1).contains("cycle"));
}

#[test]
fn a_kill_at_any_moment_leaves_a_checkpoint_with_the_right_answer() {
    // After batch k, the first edge weighs k + 1. Saving takes nearly all of the time.
    let path: String = (0..300).map(|node| format!("{node} {} 1\n", node + 1)).collect();
    let updates: String = (2..20_000).map(|weight| format!("+ 0 1 {weight}\ncommit\n")).collect();
    let (folder, mut rng) =
        (Folder::with(&[("graph", &path), ("updates", &updates)]), fastrand::Rng::with_seed(1));
    let mut latest = 0;
    for _ in 0..100 {
        let mut child = folder.spawn(
            "sssp graph --source 0 --updates updates --save saved --save-every 1 --emit none --threads 1",
        );
        while !folder.path("saved").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_micros(rng.u64(..15_000)));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());

        let rows = folder.rows("resume saved --emit every");
        let batch: u32 = rows[0].split(' ').next().unwrap().parse().unwrap();
        let right =
            (0..=300).map(|node| format!("{batch} {node} {}", if node == 0 { 0 } else { node + batch }));
        assert_eq!(rows, Vec::from_iter(right));
        latest = latest.max(batch);
        fs::remove_file(folder.path("saved")).unwrap();
    }
    assert!(latest > 0);
}

#[cfg(unix)]
#[test]
fn a_full_disk_keeps_the_previous_checkpoint() {
    let updates: String = (0..5000).map(|node| format!("+ {node}\n")).collect();
    let folder = Folder::with(&[("graph", "a b\n"), ("updates", &format!("+ b c\ncommit\n{updates}"))]);
    let files = || fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    let script = "ulimit -f 8; exec \"$0\" cc graph --updates updates --save saved --save-every 1";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_fixpoint")])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && err.contains("error: cannot save saved: File too large"),
        "{err}"
    );
    assert_eq!(output.stdout.iter().filter(|&&byte| byte == b'\n').count(), 5004);
    assert_eq!(folder.rows("resume saved --emit every"), ["1 a a", "1 b a", "1 c a"]);
    assert_eq!(files(), before + 1);
}

#[test]
fn a_damaged_newer_or_foreign_checkpoint_is_refused_with_the_reason() {
    let folder = Folder::with(&[]);
    folder.rows("cc fan.txt --save saved");
    let mut bytes = fs::read(folder.path("saved")).unwrap();
    let middle = bytes.len() / 2;
    folder.write("short", &bytes[..middle]);
    bytes[middle] ^= 1;
    folder.write("flipped", bytes);
    for (file, identity) in [
        ("library", "roads 1"),
        ("newer", "fixpoint-command/2/cc"),
        ("unknown", "fixpoint-command/1/betweenness"),
        ("hollow", "fixpoint-command/1/cc"),
    ] {
        checkpoint::save(folder.path(file), identity, &0u8).unwrap();
    }
    for (file, reason) in [
        ("fan.txt", "not a Fixpoint checkpoint"),
        ("short", "truncated"),
        ("flipped", "damaged"),
        ("library", "saved by another program, as \"roads 1\""),
        ("newer", "needs a newer release"),
        ("unknown", "\"betweenness\", which this program lacks"),
        ("hollow", "does not hold what was expected"),
    ] {
        let complaint = folder.complaint(&format!("resume {file}"), 1);
        assert!(
            complaint.starts_with(&format!("error: {file}: ")) && complaint.contains(reason),
            "{complaint}"
        );
    }
}

#[test]
fn a_wrong_call_is_refused_before_any_work() {
    let folder = Folder::with(&[]);
    folder.rows("cc fan.txt --save saved");
    for (call, status, words) in [
        ("cc fan.txt --save fan.txt", 2, "--save would overwrite the input"),
        ("cc fan.txt --save x --stats x --dot y", 2, "--stats and --save both name x"),
        ("cc fan.txt --save -", 2, "--save needs a file"),
        ("cc fan.txt --save-every 2", 2, "--save <FILE>"),
        ("cc fan.txt --save nowhere/saved", 1, "cannot save nowhere/saved"),
        ("resume saved --stats saved", 2, "--stats would overwrite the input"),
        ("resume saved --parents", 2, "a checkpoint of cc, which has no --parents"),
    ] {
        let complaint = folder.complaint(call, status);
        assert!(complaint.contains(words), "{call}: {complaint}");
    }
}
