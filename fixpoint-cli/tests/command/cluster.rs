//! Real processes on loopback, against one machine.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::Child;

use crate::folder::{Folder, Outcome, mixed_stream};

/// Has a cycle of weight zero and one of positive weight, both across processes.
const GRAPH: &str = "0 1 1\n1 2 0\n2 3 0\n3 4 0\n4 1 0\n4 5 2\n5 6 1\n6 0 1\n7 8 1\n";
const SIM: &str = "sim --labels labels --pattern pattern --pattern-labels kinds";

fn folder(updates: &str) -> Folder {
    Folder::with(&[
        ("graph", GRAPH),
        ("updates", updates),
        ("labels", "0 a\n1 b\n2 a\n3 b\n4 a\n5 a\n6 b\n9 c\n"),
        ("pattern", "P Q\nQ P\nR P\n"),
        ("kinds", "P a\nQ b\nR a\n"),
    ])
}

/// Starts a process in each folder with its arguments, on free ports.
pub fn spawn_each(calls: &[(&Folder, &str)]) -> Vec<Child> {
    let sockets: Vec<_> = calls.iter().map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let hosts: String =
        sockets.into_iter().map(|socket| format!("{}\n", socket.local_addr().unwrap())).collect();
    calls.iter().for_each(|(folder, _)| folder.write("hosts", &hosts));
    let spawn = |(process, (folder, arguments)): (usize, &(&Folder, &str))| {
        folder.spawn(&format!("{arguments} --hosts hosts --process {process}"))
    };
    calls.iter().enumerate().map(spawn).collect()
}

/// Processes that end with the test, whatever becomes of it.
struct Processes(Vec<Child>);

impl Processes {
    fn start_each(calls: &[(&Folder, &str)]) -> Self {
        Self(spawn_each(calls))
    }

    fn start(folder: &Folder, count: usize, arguments: &str) -> Self {
        Self::start_each(&vec![(folder, arguments); count])
    }

    /// Waits for a process, and leaves its standard input open meanwhile.
    fn outcome(&mut self, process: usize) -> Outcome {
        let (child, mut out, mut err) = (&mut self.0[process], String::new(), String::new());
        if let Some(mut pipe) = child.stdout.take() {
            pipe.read_to_string(&mut out).unwrap();
        }
        child.stderr.take().unwrap().read_to_string(&mut err).unwrap();
        Outcome::new(child.wait().unwrap(), &out, &err)
    }

    /// The outcome of process 0. The others must end with its status and print no results.
    fn finish(mut self) -> Outcome {
        let first = self.outcome(0);
        for process in 1..self.0.len() {
            let other = self.outcome(process);
            assert_eq!((other.status, &other.out[..]), (first.status, ""), "{}\n{}", first.err, other.err);
        }
        first
    }

    /// Checks that all fail with a message that has `words`.
    fn fail_with(mut self, words: &str) {
        for process in 0..self.0.len() {
            let outcome = self.outcome(process);
            assert_eq!((outcome.status, &outcome.out[..]), (1, ""), "{}", outcome.err);
            assert!(outcome.err.contains(words), "{}", outcome.err);
        }
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| _ = (child.kill(), child.wait()));
    }
}

/// Compares the status, the results and the messages with those of one machine, and returns them.
fn agrees(folder: &Folder, counts: &[usize], arguments: &str) -> Outcome {
    let alone = folder.run(arguments);
    for &count in counts {
        let Outcome { status, out, err, .. } = Processes::start(folder, count, arguments).finish();
        assert_eq!((status, &err, &out), (alone.status, &alone.err, &alone.out), "{count}: {arguments}");
    }
    alone
}

#[test]
fn every_batch_is_as_on_one_machine() {
    let calls = [
        "sssp --source 0",
        "bfs --source 0",
        "widest --source 0",
        "cc",
        SIM,
        "kcore",
        "sssp --source 0 --undirected",
        "cc --stable",
    ];
    for (seed, call) in (0..).zip(calls) {
        let updates: String = mixed_stream(seed).split_inclusive('\n').take(250).collect();
        let folder =
            folder(&format!("- 0 1\ncommit\n+ 0 3 1\n+ Zürich 007\n+ 2 Zürich 0\ncommit\n{updates}"));
        let outcome = agrees(&folder, &[1, 2, 4], &format!("{call} graph --updates updates --emit changes"));
        assert!(outcome.status == 0 && outcome.out.lines().count() > 20, "{call}: {}", outcome.out);
        assert!(outcome.err.contains("found nothing to delete"), "{}", outcome.err);
    }
}

#[test]
fn parents_and_windows_are_as_on_one_machine() {
    let folder = folder("+ 0 3 0.5\ncommit\n+ 6 7 1\n- 0 1\ncommit\n+ 0 1 0.5\n- 0 3\ncommit\n- 4\n");
    for emit in ["every", "changes"] {
        assert_eq!(
            agrees(
                &folder,
                &[3],
                &format!("sssp graph --source 0 --parents --updates updates --emit {emit}")
            )
            .status,
            0
        );
    }
    folder.write("log", "a b 1\nb c 2\nd e 3\nc d 4\na e 7\n");
    assert_eq!(agrees(&folder, &[2], "cc log --time-column 3 --every 1 --window 3 --emit every").status, 0);
}

#[test]
fn a_refused_batch_is_refused_everywhere() {
    let folder = folder(
        "+ 0 x 1\ncommit\n+ lost 1\nnonsense\ncommit\n+ gone 0\n+ 2 1 -1\ncommit\n+ x y 2\n+ y gone 1\n",
    );
    for (option, refusals) in [("", 1), ("--keep-going", 2)] {
        let outcome =
            agrees(&folder, &[2], &format!("sssp graph --source 0 --updates updates --emit every {option}"));
        assert_eq!((outcome.status, outcome.err.matches("is refused").count()), (1, refusals));
    }
}

#[test]
fn stats_count_the_work_and_traffic_of_all() {
    let folder = folder("+ 6 7 1\ncommit\n+ 6 7 1\n");
    assert_eq!(
        Processes::start(&folder, 2, "sssp graph --source 0 --updates updates --stats stats").finish().status,
        0
    );
    let stats = folder.stats();
    let count = |batch: usize, key: &str| stats[batch][key].as_u64().unwrap();
    assert_eq!((count(1, "changed"), count(2, "changed"), count(2, "evaluated")), (4, 0, 0));
    assert!((2..9).contains(&count(1, "evaluated")) && stats[1]["recomputed"] == false, "{stats:?}");
    assert!(["rounds", "messages", "bytes"].iter().all(|key| count(1, key) > count(2, key)), "{stats:?}");
}

#[test]
fn a_process_keeps_every_node_and_only_its_own_edges() {
    let folder = folder("");
    let mut processes = Processes::start(&folder, 2, "sssp graph --source 0");
    for (process, edges) in [(0, 5), (1, 4)] {
        let read = processes.outcome(process).read;
        assert!(
            read.starts_with(&format!("graph: 9 nodes, {edges} directed edges in this process")),
            "{read}"
        );
    }
}

#[test]
fn wrong_calls_are_refused_before_joining() {
    let folder = folder("");
    folder.write("hosts", "127.0.0.1:1\n");
    let central =
        ["dfs", "lcc", "apsp", "reach", "longest --source 0", "cc --verify", "cc --why 0", "cc --dot dot"];
    for call in central {
        let complaint = folder.complaint(&format!("{call} graph --hosts hosts --process 0"), 2);
        assert!(complaint.contains("cannot run on a cluster: "), "{complaint}");
    }
    assert!(folder.complaint("cc graph --hosts hosts --process 1", 2).contains("no --process 1"));
    folder.write("hosts", "# two\n127.0.0.1\n");
    assert!(folder.complaint("cc graph --hosts hosts --process 0", 1).contains("hosts, line 2"));
}

#[test]
fn what_one_process_has_wrong_stops_all() {
    let (one, other) = (folder(""), folder(""));
    Processes::start_each(&[(&one, "cc graph"), (&one, "kcore graph")]).fail_with("other arguments");
    Processes::start(&one, 2, "cc graph --updates missing").fail_with("missing");
    let both = [(&one, "sssp graph --source 0"), (&other, "sssp graph --source 0")];
    other.write("graph", GRAPH.replace("4 5 2", "4 5 3"));
    Processes::start_each(&both).fail_with("process 1 has read another graph");
    other.write("graph", GRAPH.replace("4 5 2", "4 5 x"));
    Processes::start_each(&both).fail_with("graph, line 6");
}

#[cfg(unix)]
#[test]
fn a_killed_or_frozen_process_is_named_and_the_cluster_restarts() {
    for (signal, victim, trouble) in
        [("KILL", 2, "has stopped"), ("KILL", 0, "has stopped"), ("STOP", 1, "has not answered for 2s")]
    {
        let folder = folder("- 0 1\ncommit\n+ 0 3 1\ncommit\n+ 6 7 1\n");
        let call = "sssp graph --source 0 --updates - --emit every --save saved --save-every 1 --timeout 2";
        let mut processes = Processes::start(&folder, 3, call);
        processes.0[0].stdin.as_mut().unwrap().write_all(b"- 0 1\ncommit\n+ 0 3 1\ncommit\n+ 6 7").unwrap();
        // Batch 2 is printed after all have saved batch 1.
        let mut lines = BufReader::new(processes.0[0].stdout.take().unwrap()).lines();
        assert_eq!(lines.nth(3 * 9).unwrap().unwrap(), "2\t8\tinf");
        crate::folder::signal(signal, &processes.0[victim]);
        for process in (0..3).filter(|&process| process != victim) {
            let Outcome { status, err, .. } = processes.outcome(process);
            assert!(
                status == 1
                    && err.contains(&format!("process {victim} at 127.0.0.1:"))
                    && err.contains(trouble),
                "{err}"
            );
        }
        assert_eq!(lines.count(), 0);
        drop(processes);

        folder.write("rest", "+ 0 3 1\ncommit\n+ 6 7 1\n");
        let resumed = Processes::start(&folder, 3, "resume saved --updates rest").finish();
        assert_eq!(resumed.out, folder.run("sssp graph --source 0 --updates updates").out, "{}", resumed.err);
    }
}

#[test]
fn a_restart_is_from_the_last_batch_that_all_saved() {
    let folder = folder("- 0 1\ncommit\n+ 0 3 1\n");
    let run = |count, arguments| Processes::start(&folder, count, arguments);
    assert_eq!(
        run(2, "bfs graph --source 0 --updates updates --save saved --save-every 1").finish().status,
        0
    );
    let every = folder.rows("bfs graph --source 0 --updates updates --emit every");
    let restored = || {
        run(2, "resume saved --emit every")
            .finish()
            .out
            .lines()
            .skip(1)
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert_eq!(restored(), every[18..]);
    fs::remove_file(folder.path("saved.1")).unwrap();
    assert_eq!(restored(), every[9..18]);

    // The next save must not displace the only checkpoint that both have.
    folder.write("rest", "+ 0 3 1\n");
    assert_eq!(run(2, "resume saved --updates rest --save saved").finish().status, 0);
    assert_eq!(restored(), every[18..]);
    fs::remove_file(folder.path("saved.1")).unwrap();
    assert_eq!(restored(), every[9..18]);

    run(3, "resume saved").fail_with("process 0 of 2, and this is process 0 of 3");
    assert!(folder.complaint("resume saved.0", 1).contains("--hosts"));
    assert_eq!(run(2, "bfs graph --source 1 --updates updates --save other").finish().status, 0);
    fs::rename(folder.path("other.1"), folder.path("saved.1.previous")).unwrap();
    run(2, "resume saved").fail_with("no checkpoint in common");
}

#[test]
fn checkpoints_of_version_1_stay_readable() {
    let (folder, kept) = (folder(""), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints/v1"));
    let read = |name: &str| fs::read(kept.join(name)).unwrap();
    (0..2).for_each(|process| {
        folder.write(&format!("saved.{process}"), read(&format!("cluster.checkpoint.{process}")))
    });
    folder.write("graph", read("graph.txt"));
    folder.write("rest", read("after.txt"));
    folder.write("updates", [read("before.txt"), read("after.txt")].concat());
    let resumed = Processes::start(&folder, 2, "resume saved --updates rest").finish();
    assert_eq!((resumed.status, resumed.out), (0, folder.run("sssp graph --source 0 --updates updates").out));
}

#[test]
fn saved_bookmarks_still_find_their_place() {
    let (folder, kept) = (folder(""), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints"));
    let read = |name: &str| fs::read(kept.join(name)).unwrap();
    // Process 1 has lost its last share, so the second batch must be replayed to the saved history.
    for share in ["0", "0.previous", "1.previous"] {
        folder.write(&format!("saved.{share}"), read(&format!("bookmarks/cluster.checkpoint.{share}")));
    }
    folder.write("graph", read("v1/graph.txt"));
    folder.write("updates", [read("v1/before.txt"), read("v1/after.txt")].concat());
    let arguments = "sssp graph --source 0 --updates updates";
    let resumed = Processes::start(&folder, 2, &format!("{arguments} --save saved --resume")).finish();
    assert_eq!((resumed.status, resumed.out), (0, folder.run(arguments).out));
}

#[test]
fn a_lost_share_s_batches_are_replayed_or_the_run_is_refused() {
    for is_damaged in [true, false] {
        let folder = folder("- 0 1\ncommit\n+ 0 3 1\ncommit\n");
        let run = |arguments| Processes::start(&folder, 2, arguments);
        assert_eq!(
            run("bfs graph --source 0 --updates updates --save saved --save-every 1").finish().status,
            0
        );
        let good = fs::read(folder.path("saved.0")).unwrap();
        if is_damaged {
            folder.write("saved.1", &good[..50])
        } else {
            fs::remove_file(folder.path("saved.1")).unwrap()
        }
        folder.write("new", "+ 6 7\ncommit\n+ 8 9\ncommit\n");
        folder.write("none", "");
        for call in [
            "resume saved --updates new --save saved --emit none",
            "resume saved --updates none",
            "resume saved --save saved",
        ] {
            let outcome = run(call).finish();
            assert!(
                outcome.status == 1 && outcome.err.contains("do not repeat its batches, up to batch 2"),
                "{}",
                outcome.err
            );
            assert_eq!(fs::read(folder.path("saved.0")).unwrap(), good);
        }
        folder.write("both", "+ 0 3 1\ncommit\n+ 6 7\ncommit\n");
        assert_eq!(run("resume saved --updates both --save saved").finish().status, 0);
        assert!(run("resume saved --emit every").finish().out.ends_with("3 8 6\n"));

        (0..2).for_each(|process| folder.write(&format!("saved.{process}"), "damaged"));
        run("resume saved --updates new --save saved").fail_with("may lack batches");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::time::Duration;

    use super::*;
    use crate::folder::signal;

    /// Two processes that have applied one batch, and wait for the next.
    fn waiting(folder: &Folder, options: &str) -> Processes {
        let mut processes = Processes::start(
            folder,
            2,
            &format!("bfs graph --source 0 --updates - --emit changes {options}"),
        );
        processes.0[0].stdin.as_mut().unwrap().write_all(b"+ 0 new\ncommit\n").unwrap();
        let mut lines = BufReader::new(processes.0[0].stdout.as_mut().unwrap()).lines();
        assert_eq!(lines.nth(10).unwrap().unwrap(), "1\t1\tnew\t1");
        processes
    }

    #[test]
    fn a_signal_to_any_or_all_saves() {
        for victims in [&[1, 0][..], &[1]] {
            let folder = folder("");
            let processes = waiting(&folder, "--save saved");
            victims.iter().for_each(|&victim| signal("TERM", &processes.0[victim]));
            assert_eq!(processes.finish().status, 143);
            assert!(Processes::start(&folder, 2, "resume saved").finish().out.ends_with("new 1\n"));
        }
    }

    #[test]
    fn a_thawed_process_blames_itself() {
        let folder = folder("");
        let mut processes = waiting(&folder, "--timeout 1");
        signal("STOP", &processes.0[1]);
        assert!(processes.outcome(0).err.contains("process 1 at"));
        signal("CONT", &processes.0[1]);
        let said = processes.outcome(1).err;
        assert!(said.contains("process 1 at") && said.contains("has not answered"), "{said}");
    }

    #[test]
    fn a_process_may_be_restarted_while_others_join() {
        let folder = folder("");
        let mut processes = Processes::start(&folder, 3, "cc graph --updates -");
        let again =
            |process| folder.spawn(&format!("cc graph --updates - --hosts hosts --process {process}"));
        // All start anew, so that the last is sure to be missing.
        drop(processes);
        processes = Processes(vec![again(0), again(1)]);
        for victim in [1, 0, 1] {
            std::thread::sleep(Duration::from_millis(400));
            _ = (processes.0[victim].kill(), processes.0[victim].wait());
            processes.0[victim] = again(victim);
        }
        processes.0.push(again(2));
        drop(processes.0[0].stdin.take());
        let outcome = processes.finish();
        assert_eq!((outcome.status, outcome.out), (0, folder.run("cc graph").out), "{}", outcome.err);
    }

    #[test]
    fn a_share_keeps_its_link_and_its_permissions() {
        let folder = folder("commit\ncommit\n");
        let call = "cc graph --updates updates --save saved --save-every 1";
        symlink("elsewhere", folder.path("saved.1")).unwrap();
        assert_eq!(Processes::start(&folder, 2, call).finish().status, 0);
        let files =
            ["saved.0", "elsewhere", "saved.0.previous", "saved.1.previous"].map(|name| folder.path(name));
        files[..2]
            .iter()
            .for_each(|file| fs::set_permissions(file, PermissionsExt::from_mode(0o600)).unwrap());
        assert_eq!(Processes::start(&folder, 2, call).finish().status, 0);
        assert_eq!(
            files.map(|file| file.symlink_metadata().unwrap().permissions().mode() & 0o777),
            [0o600; 4]
        );
        assert!(folder.path("saved.1").is_symlink());
    }

    #[test]
    fn a_follower_s_limit_on_file_sizes_is_reported() {
        let folder = folder(&String::from_iter((0..2000).map(|node| format!("+ {node}\n"))));
        let call = "cc graph --updates updates --save saved --emit none";
        drop(Processes::start(&folder, 2, "cc graph"));
        let line = format!("ulimit -f 2; exec \"$0\" {call} --hosts hosts --process 1");
        let mut follower = std::process::Command::new("sh");
        follower.args(["-c", &line, env!("CARGO_BIN_EXE_fixpoint")]).current_dir(folder.path(""));
        let follower = follower.stderr(std::process::Stdio::piped()).spawn().unwrap();
        Processes(vec![folder.spawn(&format!("{call} --hosts hosts --process 0")), follower])
            .fail_with("File too large");
    }
}
