//! What a run meets when it is left alone: names without end, producers that die, signals, caps and terminals.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::folder::{Folder, Outcome};

/// Batches that each bring a node with a new name and label, and take away the oldest of four.
fn churn(batches: std::ops::Range<usize>) -> String {
    let batch = |at: usize| {
        format!("+ hub v{at} 2\n+ v{at} hub 1\nlabel v{at} l{at}\n- v{}\ncommit\n", at.wrapping_sub(3))
    };
    batches.map(batch).collect()
}

#[test]
fn the_checkpoint_follows_the_live_graph_and_pieces_print_as_one_run() {
    let files = [("graph", "hub hub\n"), ("labels", "hub a\n"), ("pattern", "P P\n"), ("kinds", "P a\n")];
    let folder = Folder::with(&files);
    for (name, batches) in [("first", 0..9_000), ("second", 9_000..20_000), ("all", 0..20_000)] {
        folder.write(name, churn(batches));
    }
    for call in ["sssp --source hub", "cc", "sim --labels labels --pattern pattern --pattern-labels kinds"] {
        let size = || fs::metadata(folder.path("saved")).unwrap().len();
        let mut rows = folder.rows(&format!("{call} graph --updates first --save saved --emit changes"));
        let early = size();
        rows.extend(folder.rows("resume saved --updates second --save saved --emit changes"));
        assert!(size() < early + early / 4, "{call}: {early}, then {}", size());
        assert!(rows == folder.rows(&format!("{call} graph --updates all --emit changes")), "{call}");
        assert!(folder.rows("resume saved --verify")[0].starts_with("hub "), "{call}");
    }
}

#[test]
fn a_window_drops_nodes_with_their_last_edge() {
    let folder = Folder::with(&[("log", "a b 0\nb c 1\nx y 2\na y 5\n"), ("nodes", "c\n")]);
    let rows =
        folder.rows("kcore log --time-column 3 --every 1 --window 2 --drop-nodes --nodes nodes --emit every");
    let nodes = |batch| {
        String::from_iter(rows.iter().filter_map(|row| row.strip_prefix(batch)).map(|row| &row[1..2]))
    };
    assert_eq!(
        ["0", "1", "2", "3", "4", "5", "6"].map(nodes),
        ["c", "cab", "cab", "cbxy", "cxy", "c", "cay"]
    );
}

fn piped(folder: &Folder, call: &str, input: &[u8]) -> Outcome {
    let mut child = folder.spawn(call);
    child.stdin.take().unwrap().write_all(input).unwrap();
    ended(child)
}

fn ended(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    Outcome::new(
        output.status,
        &String::from_utf8_lossy(&output.stdout),
        &String::from_utf8_lossy(&output.stderr),
    )
}

#[test]
fn a_producer_that_dies_within_a_line_is_noticed() {
    let (folder, input) = (Folder::with(&[("graph", "a b\nb c\n")]), b"+ c d\ncommit 1\n+ d e\n- b");
    let plain = piped(&folder, "kcore graph --updates -", input);
    assert!(
        plain.err.contains("line 4: the last line has no line end") && !plain.out.contains("b "),
        "{}",
        plain.err
    );
    let guarded = piped(&folder, "kcore graph --updates - --save saved --resume", input);
    assert_eq!((guarded.status, &guarded.out[..]), (0, "node core\na 1\nb 1\nc 1\nd 1\n"));
    assert!(guarded.err.contains("left for the next run"), "{}", guarded.err);
    let unnumbered = piped(&folder, "kcore graph --updates - --save saved --resume", b"+ x\ncommit\n");
    assert!(unnumbered.err.contains("a batch has no number"), "{}", unnumbered.err);
}

#[test]
fn a_flushed_gzip_stream_gets_each_answer() {
    let folder = Folder::with(&[("graph", "a b\n")]);
    let mut child = folder.spawn("bfs graph --source a --updates - --emit changes");
    let mut input = flate2::write::GzEncoder::new(child.stdin.take().unwrap(), flate2::Compression::best());
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().skip(3);
    // The second batch unpacks to far more than any buffer holds.
    for (batch, repeats) in [(1, 1), (2, 30_000), (3, 1)] {
        writeln!(input, "{}commit", format!("+ b n{batch}\n").repeat(repeats)).unwrap();
        input.flush().unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("{batch}\t1\tn{batch}\t2"));
    }
    drop(input.finish().unwrap());
    assert_eq!(ended(child).status, 0);
}

#[test]
fn an_overlong_line_costs_only_its_batch() {
    let folder = Folder::with(&[("graph", "a b\n")]);
    folder.write("updates", format!("+ x\n+ {}\n+ y\ncommit\n+ b c\n", "z".repeat(65 << 20)));
    let outcome = folder.run("cc graph --updates updates --keep-going --emit changes");
    assert!(outcome.status == 1 && outcome.out.ends_with("0 1 b a\n2 1 c a\n"), "{}", outcome.out);
    assert!(outcome.err.contains("line 2: the line is longer than"), "{}", outcome.err);
}

#[test]
fn no_control_character_reaches_standard_error() {
    let folder = Folder::with(&[("gr\x1baph", "a\x1b[2J b\u{9b}\nb\u{9b} a\x1b[2J\n")]);
    for call in [
        "longest gr\x1baph --source b\u{9b}",
        "cc no\x07ne",
        "cc gr\x1baph --why b\u{9b}",
        "cc g --format \x1b]0;x",
        "cc g --stats a\x1b --dot a\x1b",
    ] {
        let Outcome { err, read, .. } = folder.run(call);
        assert!(
            !err.is_empty() && !(err + &read).contains(|letter: char| letter.is_control() && letter != '\n'),
            "{call:?}"
        );
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    /// Runs a line of the shell, in which `$0` is the command.
    fn shell(folder: &Folder, line: &str) -> Child {
        let mut shell = Command::new("sh");
        shell.args(["-c", line, env!("CARGO_BIN_EXE_fixpoint")]).current_dir(folder.path(""));
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn read_until(child: &mut Child, words: &str) {
        let (out, mut text) = (child.stdout.as_mut().unwrap(), Vec::new());
        while !text.ends_with(words.as_bytes()) {
            assert_eq!(out.take(1).read_to_end(&mut text).unwrap(), 1);
        }
    }

    #[test]
    fn a_hangup_saves_unless_it_is_ignored() {
        for (trap, status, last) in [("", 129, "c 2"), ("trap '' HUP;", 0, "d 3")] {
            let folder = Folder::with(&[("graph", "a b\n")]);
            let mut child = shell(
                &folder,
                &format!("{trap} exec \"$0\" bfs graph --source a --updates - --emit changes --save saved"),
            );
            let mut input = child.stdin.take().unwrap();
            input.write_all(b"+ b c\ncommit\n").unwrap();
            read_until(&mut child, "c\t2\n");
            crate::folder::signal("HUP", &child);
            if status == 0 {
                input.write_all(b"+ c d\ncommit\n").unwrap();
                drop(input);
            }
            assert_eq!(ended(child).status, status);
            assert_eq!(folder.rows("resume saved").last().unwrap(), last);
        }
    }

    #[test]
    fn a_stalled_or_lost_reader_leaves_a_checkpoint_of_what_was_delivered() {
        let large = String::from_iter((0..30_000).map(|node| format!("+ c {node}\n")));
        let updates = format!("+ b c\ncommit\n{large}commit\n");
        for is_stalled in [true, false] {
            let folder = Folder::with(&[("graph", "a b\n"), ("updates", &updates)]);
            let call = "bfs graph --source a --updates updates --emit changes --save saved --resume";
            let mut child = folder.spawn(call);
            read_until(&mut child, "2\t1\t0\t3\n");
            let reader = child.stdout.take().filter(|_| is_stalled);
            reader.iter().for_each(|_| crate::folder::signal("TERM", &child));
            assert_eq!(ended(child).status, if is_stalled { 143 } else { 0 });
            assert_eq!(folder.rows("resume saved --emit every"), ["1 a 0", "1 b 1", "1 c 2"]);
            assert_eq!(folder.rows(call).len(), 30_000);
        }
    }

    #[test]
    fn a_save_follows_a_link_to_nothing_and_keeps_permissions() {
        let folder = Folder::with(&[]);
        symlink("target", folder.path("saved")).unwrap();
        folder.rows("cc fan.txt --save saved");
        fs::set_permissions(folder.path("target"), PermissionsExt::from_mode(0o600)).unwrap();
        folder.rows("cc fan.txt --save saved");
        assert!(folder.path("saved").is_symlink());
        assert_eq!(fs::metadata(folder.path("target")).unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn under_a_memory_cap_too_much_is_refused_and_the_rest_is_saved() {
        let path = String::from_iter((0..6000).map(|node| format!("{node} {}\n", node + 1)));
        let folder = Folder::with(&[("graph", "a b\n"), ("path", &path)]);
        let endless = "(echo '+ b c'; echo commit; yes '+ a_long_name_for_a_tail a_long_name_for_a_head') |";
        for (before, call, words) in [
            (endless, "cc graph --updates - --save saved", "which is the limit for the memory that is left"),
            ("", "generate road 24 out", "does not fit in memory: it needs 1G"),
            ("", "apsp path", "half of the memory that this process can have"),
        ] {
            let outcome =
                ended(shell(&folder, &format!("ulimit -d 300000; {before} \"$0\" {call} --threads 1")));
            assert!(outcome.status == 1 && outcome.err.contains(words), "{call}: {}", outcome.err);
        }
        assert_eq!(folder.rows("resume saved"), ["a a", "b a", "c a"]);
    }

    #[test]
    fn the_environment_cannot_ask_for_more_threads_than_cores() {
        let folder = Folder::with(&[("graph", "a b\n")]);
        let mut child =
            shell(&folder, "RAYON_NUM_THREADS=300 exec \"$0\" cc graph --updates - --emit changes");
        read_until(&mut child, "b\ta\n");
        let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        assert!(threads <= std::thread::available_parallelism().unwrap().get() + 3, "{threads}");
        assert_eq!(ended(child).status, 0);
    }

    #[test]
    fn a_terminal_gets_control_characters_escaped_and_a_pipe_as_they_are() {
        use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

        let folder = Folder::with(&[("graph", "a\x1b[2J b\u{9b}\n")]);
        assert_eq!(folder.rows("kcore graph"), ["a\x1b[2J 1", "b\u{9b} 1"]);
        let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&terminal).and_then(|()| unlockpt(&terminal)).unwrap();
        let name = ptsname(&terminal, Vec::new()).unwrap().into_string().unwrap();
        let child = shell(&folder, &format!("\"$0\" kcore graph > {name}"));
        let lines = BufReader::new(fs::File::from(terminal)).lines().take(3).map(Result::unwrap);
        assert_eq!(Vec::from_iter(lines), ["node\tcore", "a\\u001b[2J\t1", "b\\u009b\t1"]);
        assert_eq!(ended(child).status, 0);
    }
}
