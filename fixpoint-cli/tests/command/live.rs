//! The command as a service on pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout};

use crate::folder::Folder;

const SERVICE: &str = "bfs graph --source a --updates - --emit changes --format jsonl";

struct Service {
    child: Child,
    out: BufReader<ChildStdout>,
}

impl Service {
    fn start(folder: &Folder, call: &str) -> Self {
        let mut child = folder.spawn(call);
        Self { out: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// The lines up to the one that closes a batch.
    fn batch(&mut self) -> String {
        let mut text = String::new();
        while !text.contains("\"end\"") {
            assert_ne!(self.out.read_line(&mut text).unwrap(), 0, "{text}");
        }
        text
    }
}

#[test]
fn a_line_closes_every_batch() {
    let folder = Folder::with(&[("graph", "a b\n")]);
    let mut service = Service::start(&folder, SERVICE);
    assert!(service.batch().ends_with("\"hops\":1}\n{\"batch\":0,\"end\":true,\"rows\":2}\n"));
    service.send("commit\n");
    assert_eq!(service.batch(), "{\"batch\":1,\"end\":true,\"rows\":0}\n");
    service.send("+ b c\ncommit\n");
    let lines = "{\"batch\":2,\"diff\":1,\"node\":\"c\",\"hops\":2}\n{\"batch\":2,\"end\":true,\"rows\":1}\n";
    assert_eq!(service.batch(), lines);
    assert!(service.child.wait().unwrap().success());
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly_and_saves() {
    let folder = Folder::with(&[("graph", "a b\n")]);
    let mut service = Service::start(&folder, &format!("{SERVICE} --save saved"));
    service.batch();
    let Service { mut child, out } = service;
    drop(out);
    // Another test's child can hold a copy of the pipe for a moment, so batches go on until one finds it closed.
    while child.stdin.as_mut().unwrap().write_all(b"+ b c\ncommit\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !err.contains("error") && !err.contains('\x1b'), "{err}");
    assert_eq!(folder.rows("resume saved"), ["a 0", "b 1", "c 2"]);
}

#[cfg(unix)]
#[test]
fn a_signal_drops_the_unfinished_batch_and_saves() {
    let folder = Folder::with(&[("graph", "a b\n"), ("more", "+ a d\n")]);
    for (signal, status, options) in [("-INT", 130, ""), ("-TERM", 143, "--keep-going")] {
        let mut service = Service::start(&folder, &format!("{SERVICE} --save saved {options}"));
        service.batch();
        service.send("+ b c\ncommit\n- a b\n+ a x\n+ a ");
        service.batch();
        let open = service.child.stdin.take();
        let kill = format!("kill {signal} {}", service.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = service.child.wait_with_output().unwrap();
        drop(open);
        let err = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{err}");
        assert!(err.ends_with("interrupted after batch 1\n") && !err.contains("error"), "{err}");
        assert_eq!(
            folder.rows("resume saved --updates more --emit every"),
            ["2 a 0", "2 b 1", "2 c 2", "2 d 1"]
        );
    }
}
