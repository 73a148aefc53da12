//! Running the binary on files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const FAN_SIM: &str =
    "--labels fan-labels.txt --pattern fan-pattern.txt --pattern-labels fan-pattern-labels.txt";

pub const ALGORITHMS: [&str; 13] = [
    "sssp", "cc", "sim", "dfs", "lcc", "bfs", "widest", "kcore", "apsp", "reach", "longest", "scc",
    "pagerank",
];

/// A working directory with the example files in it.
pub struct Folder(TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    /// Standard error, but for the lines in `read`.
    pub err: String,
    /// The lines that say which graph was read.
    pub read: String,
}

impl Outcome {
    pub fn new(status: ExitStatus, out: &str, err: &str) -> Self {
        let (read, err) = err.split_inclusive('\n').partition(|line| {
            line.contains("directed edge") && line.ends_with(")\n") && !line.starts_with("error")
        });
        Self { status: status.code().unwrap(), out: out.replace('\t', " "), err, read }
    }
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for example in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/data")).unwrap() {
            let example = example.unwrap();
            fs::copy(example.path(), folder.path().join(example.file_name())).unwrap();
        }
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fixpoint"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        let output = self.spawn(arguments).wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome::new(output.status, &out, &err)
    }

    /// The rows of a run that must succeed, without the header.
    pub fn rows(&self, arguments: &str) -> Vec<String> {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.err);
        outcome.out.lines().skip(1).map(str::to_owned).collect()
    }

    /// One column of the rows, sorted by their first.
    pub fn column(&self, arguments: &str, column: usize) -> String {
        let rows: BTreeSet<_> = self.rows(arguments).into_iter().collect();
        rows.iter().map(|row| row.split(' ').nth(column).unwrap()).collect::<Vec<_>>().join(" ")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The standard error of a run that must print no results and end with `status`.
    pub fn complaint(&self, arguments: &str, status: i32) -> String {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, &outcome.out[..]), (status, ""), "{arguments}: {}", outcome.err);
        outcome.err
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn stats(&self) -> Vec<Value> {
        self.read("stats").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Updates on few nodes with many ties, which remove the source and bring it back.
pub fn mixed_stream(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let line = |_| {
        let (tail, head) = (rng.u8(..10), rng.u8(..10));
        match rng.u8(..24) {
            0..6 => format!("+ {tail} {head} {}\n", rng.u8(..4) / 2),
            6..14 => format!("- {tail} {head}\n"),
            14 => format!("- {tail}\n"),
            15..18 => format!("label {tail} {}\n", rng.char('a'..='c')),
            _ => "commit\n".to_owned(),
        }
    };
    (0..2000).map(line).collect()
}

/// Sends a signal, such as `TERM`.
#[cfg(unix)]
pub fn signal(name: &str, child: &Child) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
}
