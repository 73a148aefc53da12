//! Logs of timed edges.

use std::collections::{BTreeMap, BTreeSet};

use crate::folder::{FAN_SIM, Folder};

/// A time, a tail, a head and a weight.
type Event = (i32, u8, u8, i32);

/// Updates that tear the graph down and build it anew for each batch, straight from the definition.
fn rebuilt(events: &[Event], every: i32, window: Option<i32>, undirected: bool) -> String {
    let mut events = events.to_vec();
    events.sort_by_key(|event| event.0);
    let mut text = String::new();
    for end in (events[0].0 + every..=events[events.len() - 1].0 + every).step_by(every as usize) {
        let mut latest = BTreeMap::new();
        for &(time, tail, head, weight) in events.iter().filter(|event| event.0 < end) {
            latest.insert(
                if undirected { (tail.min(head), tail.max(head)) } else { (tail, head) },
                (time, weight),
            );
            text += &format!("- {tail}\n- {head}\n+ {tail}\n+ {head}\n");
        }
        for ((tail, head), (time, weight)) in latest {
            if window.is_none_or(|window| end - time <= window) {
                text += &format!("+ {tail} {head} {weight}\n");
            }
        }
        text += "commit\n";
    }
    text
}

#[test]
fn each_batch_has_the_graph_of_its_window_even_after_refused_ones() {
    let (folder, mut refusals) = (Folder::with(&[("empty", "")]), 0);
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (every, undirected) = (rng.i32(1..12), rng.bool());
        let window = (seed % 5 > 0).then(|| rng.i32(1..25));
        let events: Vec<_> =
            (0..40).map(|_| (rng.i32(-30..50), rng.u8(..5), rng.u8(..5), rng.i32(-1..20))).collect();
        // Tenths have no exact binary form.
        let tenths = |time| f64::from(time) / 10.0;
        let line = |&(time, tail, head, weight): &Event| format!("{tail} {head} {weight} {}\n", tenths(time));
        folder.write("log", events.iter().map(line).collect::<String>());
        folder.write("updates", rebuilt(&events, every, window, undirected));

        let common = format!("--emit every --keep-going {}", if undirected { "--undirected" } else { "" });
        let window = window.map_or(String::new(), |window| format!("--window {}", tenths(window)));
        let timed =
            folder.run(&format!("apsp log --time-column 4 --every {} {window} {common}", tenths(every)));
        let plain = folder.run(&format!("apsp empty --updates updates {common}"));
        assert_eq!((timed.status, &timed.out), (plain.status, &plain.out), "seed {seed}: {}", timed.err);
        refusals += timed.status;
    }
    assert!((10..50).contains(&refusals), "{refusals}");
}

#[test]
fn dates_and_a_source_that_comes_late() {
    let log = "from to when\nc a 2024-03-02T01:00+02:00\na b 2024-02-28\nb c 2024-02-29T00:00:00Z\n";
    let folder = Folder::with(&[("log", log)]);
    let call =
        "sssp log --columns from,to --time-column when --every 1d --window 48h --source c --emit changes";
    let changes = ["1 1 a inf", "1 1 b inf", "2 1 c 0", "3 -1 a inf", "3 1 a 1"];
    assert_eq!(folder.rows(&format!("{call} --verify --stats stats")), changes);
    let updates: Vec<_> = folder.stats().iter().map(|batch| batch["updates"].as_u64().unwrap()).collect();
    assert_eq!(updates, [0, 1, 1, 2]);
}

#[test]
fn a_log_that_calls_itself_undirected_is() {
    let folder = Folder::with(&[("log", "% sym multiposweighted\na b 4 10\nb a 2 11\nc b 1 12\n")]);
    let outcome = folder.run("sssp log --time-column 4 --every 1 --window 2 --source a --verify");
    assert_eq!(outcome.out, "node distance\na 0\nb 2\nc 3\n");
    assert!(outcome.err.contains("3 events among 3 nodes, undirected, in 3 batches"), "{}", outcome.err);
}

#[test]
fn labels_are_there_from_the_start() {
    let folder = Folder::with(&[]);
    let edges = folder.read("fan.txt");
    let edges = edges.lines().filter(|line| !line.starts_with('#'));
    folder.write("log", edges.zip(0..).map(|(edge, time)| format!("{edge} {time}\n")).collect::<String>());
    let rows = |call: &str| BTreeSet::from_iter(folder.rows(&format!("sim {call} {FAN_SIM} --verify")));
    assert_eq!(rows("log --time-column 4 --every 2"), rows("fan.txt"));
}

#[test]
fn bad_logs_and_calls_are_refused() {
    let folder = Folder::with(&[
        ("gap", "a b 1e15\nb c 7\n"),
        ("word", "a b 1\nb c noon\n"),
        ("mixed", "a b 2024\nb c 2024-01-01\n"),
    ]);
    for (call, status, words) in [
        ("cc gap --every 1", 1, "(line 2) to the latest (line 1) there would be 999999999999994 batches"),
        ("cc gap --every 1e-18", 1, "the limit is 100000000"),
        ("cc word --every 1", 1, "word, line 2: the time \"noon\" is neither"),
        ("cc mixed --every 1", 1, "mixed, line 2: the time \"2024-01-01\" is a date"),
        ("bfs gap --every 1e15 --source z", 1, "the source \"z\" does not occur"),
        ("cc gap --every 0", 2, "a span is"),
        ("cc gap --window 1", 2, "--every"),
        ("cc gap --every 1 --updates gap", 2, "cannot be used with"),
    ] {
        let complaint = folder.complaint(&format!("{call} --time-column 3"), status);
        assert!(complaint.contains(words), "{call}: {complaint}");
    }
}
