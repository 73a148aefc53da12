//! `--resume` and `commit N`: the same call, made again and again.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::process::Child;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::folder::{Folder, mixed_stream};

const KILLS: usize = 100;
const FEED: &str = "--emit changes --format jsonl --keep-going";
const GRAPH: &str = "0 1 1\n1 2 0\n2 0 3\n";

/// Some 150 numbered batches, of which a few are malformed and a few close a negative cycle.
fn numbered() -> String {
    let stream = mixed_stream(5);
    let batches = stream.split_inclusive("commit\n").take(150).zip(1..).map(|(batch, number)| {
        let fault = ["nonsense\n", "+ 0 0 -1\n"].get(number % 31).copied().unwrap_or_default();
        format!("{fault}{} {}\n", batch.trim_end(), 10 * number)
    });
    batches.collect()
}

fn log() -> String {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..450)
        .map(|time| {
            format!("n{} n{} {} {time}\n", time / 9 + rng.u32(..6), time / 9 + rng.u32(..6), rng.u8(1..5))
        })
        .collect()
}

/// The batches of a feed that came whole, by number.
fn batches(feed: &str) -> BTreeMap<u64, String> {
    let (mut whole, mut rows) = (BTreeMap::new(), String::new());
    for line in feed.split_inclusive('\n').filter(|line| line.ends_with('\n')) {
        rows += line;
        if line.contains("\"end\"") {
            let number = serde_json::from_str::<serde_json::Value>(line).unwrap()["batch"].as_u64().unwrap();
            whole.insert(number, std::mem::take(&mut rows));
        }
    }
    whole
}

/// Runs the processes, and kills one of them after `delay` if that is given. Returns what process 0 has printed, and
/// whether all ended by themselves.
fn attempt(mut processes: Vec<Child>, input: &str, delay: Option<(Duration, usize)>) -> (String, bool) {
    let (mut stdin, mut stdout) = (processes[0].stdin.take().unwrap(), processes[0].stdout.take().unwrap());
    thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        let reader = scope.spawn(move || {
            let mut text = String::new();
            stdout.read_to_string(&mut text).map(|_| text).unwrap()
        });
        if let Some((delay, victim)) = delay {
            thread::sleep(delay);
            processes.rotate_left(victim);
            processes.iter_mut().for_each(|process| process.kill().unwrap());
        }
        let ends = Vec::from_iter(processes.into_iter().map(|process| process.wait_with_output().unwrap()));
        let is_whole = ends.iter().all(|end| end.status.code().is_some());
        for end in ends.iter().filter(|_| is_whole) {
            let said = String::from_utf8_lossy(&end.stderr);
            assert!(
                said.lines().all(|line| !line.starts_with("error") || line.contains("refused")),
                "{said}"
            );
        }
        (reader.join().unwrap(), is_whole)
    })
}

/// Kills a run until it gets through, over and over. Every batch that it prints must be the unbroken run's, none may be
/// missing, and the checkpoint must have the last result.
fn survives_kills(folder: &Folder, call: &str, input: &str, start: impl Fn(&str) -> Vec<Child>) {
    let right = batches(&attempt(vec![folder.spawn(&format!("{call} {FEED}"))], input, None).0);
    let last = attempt(vec![folder.spawn(&format!("{call} --keep-going"))], input, None).0;
    assert!(right.len() > 100 && last.lines().count() > 3);

    let again = format!("{call} {FEED} --save saved --save-every 3 --resume");
    let began = Instant::now();
    assert_eq!(batches(&attempt(start(&again), input, None).0), right);
    let (whole, mut rng, mut kills, mut resumed) = (began.elapsed(), fastrand::Rng::with_seed(1), 0, 0);
    while kills < KILLS {
        for file in fs::read_dir(folder.path("")).unwrap().map(|file| file.unwrap().path()) {
            if file.file_name().unwrap().to_str().unwrap().starts_with("saved") {
                fs::remove_file(file).unwrap();
            }
        }
        let mut seen = BTreeMap::new();
        for turn in 1.. {
            let processes = start(&again);
            let delay = (turn < 20).then(|| (whole.mul_f64(rng.f64() / 2.0), rng.usize(..processes.len())));
            let (feed, is_whole) = attempt(processes, input, delay);
            let printed = batches(&feed);
            assert!(printed.iter().all(|(number, rows)| right.get(number) == Some(rows)), "{feed}");
            resumed += usize::from(printed.first_key_value().is_some_and(|(&first, _)| first > 0));
            seen.extend(printed);
            if is_whole {
                break;
            }
            kills += 1;
        }
        assert_eq!(seen, right);
        assert_eq!(attempt(start("resume saved"), "", None).0, last);
    }
    assert!(resumed > 5, "{resumed}");
}

#[test]
fn a_file_survives_kills() {
    let folder = Folder::with(&[("graph", GRAPH), ("updates", &numbered().replace("commit 1", "commit #"))]);
    survives_kills(&folder, "sssp graph --source 0 --updates updates", "", |call| vec![folder.spawn(call)]);
}

#[test]
fn a_numbered_pipe_survives_kills() {
    let folder = Folder::with(&[("graph", GRAPH)]);
    survives_kills(&folder, "sssp graph --source 0 --updates -", &numbered(), |call| {
        vec![folder.spawn(call)]
    });
}

#[test]
fn a_window_survives_kills() {
    let folder = Folder::with(&[("log", &log())]);
    let call = "apsp log --time-column 4 --every 3 --window 20 --drop-nodes";
    survives_kills(&folder, call, "", |call| vec![folder.spawn(call)]);
}

#[cfg(feature = "cluster")]
#[test]
fn a_cluster_survives_kills() {
    let folder = Folder::with(&[("graph", GRAPH)]);
    let start = |call: &str| crate::cluster::spawn_each(&[(&folder, call); 2]);
    survives_kills(&folder, "sssp graph --source 0 --updates -", &numbered(), start);
}

#[test]
fn a_file_that_grows_by_any_bytes_gives_the_unbroken_feed() {
    let updates = "op,tail,head,weight\n+,1,x,\"2,5\"\n-,0,1,\ncommit\n+,0,x,\"1,250\"\n-,1,2,\ncommit\n";
    let folder = Folder::with(&[("graph", GRAPH), ("updates", updates)]);
    let call = format!("sssp graph --source 0 --updates updates {FEED}");
    let (right, mut feed) = (folder.run(&call).out, String::new());
    for len in 0..=updates.len() {
        folder.write("updates", &updates[..len]);
        let outcome = folder.run(&format!("{call} --save saved --resume --stats stats"));
        assert_eq!(outcome.status, 0, "{len}: {}", outcome.err);
        feed += &outcome.out;
    }
    assert!(feed == right && right.contains("1.25"), "{feed}");
    assert_eq!(folder.stats().len(), 3);
}

#[test]
fn another_command_or_changed_input_is_refused() {
    let folder = Folder::with(&[
        ("graph", GRAPH),
        ("updates", "+ 2 3\ncommit\n"),
        ("other", "+ 2 4\ncommit\n+ 5\ncommit\n"),
    ]);
    let call = "sssp graph --source 0 --updates updates --save saved --resume";
    folder.rows(call);
    let saved = fs::read(folder.path("saved")).unwrap();
    for (from, to) in
        [("sssp", "bfs"), ("--source 0", "--source 1"), ("graph", "graph --undirected"), ("graph", "fan.txt")]
    {
        assert!(folder.complaint(&call.replace(from, to), 1).contains("of another command"), "{to}");
    }
    let complaint = folder.complaint(&call.replace("s updates", "s other"), 1);
    assert!(complaint.contains("other: its first 2 lines are not those"), "{complaint}");
    folder.write("updates", "+ 2 3\n");
    assert!(folder.complaint(call, 1).contains("first 2 lines"));
    assert_eq!(fs::read(folder.path("saved")).unwrap(), saved);

    // The way on that the message names can be repeated too.
    for _ in 0..2 {
        let rows = folder.rows("resume saved --updates other --save saved --resume --emit final");
        assert_eq!(rows, ["0 0", "1 1", "2 1", "3 2", "4 2", "5 inf"]);
    }
    assert!(folder.rows("resume saved --emit every")[0].starts_with("3 "));
    folder.rows("cc graph --save plain");
    assert!(folder.complaint("cc graph --save plain --resume", 1).contains("saved without --resume"));
    assert!(folder.complaint("cc graph --resume", 2).contains("--save"));
}

#[test]
fn a_batch_is_skipped_unless_its_number_is_above_the_last_applied() {
    let first = "+ a\ncommit 5\n+ b\ncommit 5\n+ c\ncommit\n+ d\nnonsense\ncommit 7\n+ e\ncommit 7\n";
    let folder =
        Folder::with(&[("graph", ""), ("first", first), ("second", "+ f\ncommit 6\n+ g\ncommit 8\n")]);
    let outcome = folder.run("cc graph --updates first --keep-going --emit changes --save saved");
    assert_eq!(outcome.out, "batch diff node component\n1 1 a a\n2 1 c c\n4 1 e e\n");
    assert!(outcome.err.contains("warning: first: 1 batch was skipped"), "{}", outcome.err);
    assert_eq!(folder.rows("resume saved --updates second --emit changes"), ["5 1 g g"]);
}

#[test]
fn a_numbered_batch_is_not_skipped_in_part_in_silence() {
    let folder = Folder::with(&[("graph", "a b\n"), ("twice", &"+ b c\n+ c d\n- b c\ncommit 1\n".repeat(2))]);
    let said = folder.complaint("cc graph --updates - --batch-size 2 --save saved --resume", 1);
    assert!(said.contains("--batch-size have no number") && !folder.path("saved").exists(), "{said}");
    let said = folder.complaint("cc graph --updates twice --batch-size 2 --emit none", 1);
    assert!(said.contains("twice, line 8: commit 1 is not above"), "{said}");
    assert_eq!(folder.rows("cc graph --updates twice --batch-size 4"), ["a a", "b a", "c c", "d c"]);
}

#[test]
fn a_log_that_grows_gives_the_unbroken_result() {
    let (folder, log) = (Folder::with(&[]), log());
    let call = "sssp log --source n20 --time-column 4 --every 10 --window 200";
    folder.write("log", &log);
    let right = folder.rows(call);
    let mut sum = BTreeMap::<String, i32>::new();
    // The cuts fall within lines and within batches, and one leaves the last batch where it was.
    for len in [2600, 2640, 3333, 4000, log.len() - 40, log.len()] {
        folder.write("log", &log[..len]);
        let final_rows = folder.rows(&format!("{call} --save whole --resume"));
        assert!(len < log.len() || final_rows == right);
        if len != log.len() - 40 {
            for row in folder.rows(&format!("{call} --save fed --resume --emit changes")) {
                let [_, diff, row] = Vec::from_iter(row.splitn(3, ' '))[..] else { panic!("{row}") };
                *sum.entry(row.into()).or_default() += diff.parse::<i32>().unwrap();
            }
        }
    }
    sum.retain(|_, count| *count != 0);
    assert_eq!(sum, right.into_iter().map(|row| (row, 1)).collect());

    for changed in [log.replacen(" 7\n", " 8\n", 1), format!("{log}n20 n1 1 -5\n")] {
        folder.write("log", changed);
        assert!(folder.complaint(&format!("{call} --save fed --resume"), 1).contains("does not fit the log"));
    }
}
