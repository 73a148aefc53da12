//! Writing a workload as files for the command.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Edit, PATTERN, PATTERN_LABELS, Workload};
use crate::Error;

const PATTERN_NAMES: [char; 4] = ['p', 'q', 'r', 's'];
/// Each stream's name, its batches' size as a share of the edges (or single updates), and their number.
const STREAMS: [(&str, Option<f64>, usize); 5] = [
    ("unit", None, 10_000),
    ("0.01", Some(1e-4), 20),
    ("0.1", Some(1e-3), 10),
    ("1", Some(1e-2), 5),
    ("4", Some(4e-2), 2),
];

impl Workload {
    /// Writes `graph.txt`, `labels.txt`, `pattern.txt`, `pattern-labels.txt` and `source.txt` into `folder`,
    /// creating it if need be. Five streams of updates go beside them, each starting from the graph:
    /// `updates-unit.txt` has single updates, and `updates-P.txt` has batches of P percent of the edges, for
    /// 0.01, 0.1, 1 and 4.
    ///
    /// # Errors
    ///
    /// At the first file that cannot be written.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        fs::create_dir_all(folder).map_err(|error| Error::new(folder.display().to_string(), None, error))?;
        write(folder, "graph.txt", self.edges(), |out, (tail, head, weight)| {
            writeln!(out, "{tail} {head} {weight}")
        })?;
        let label =
            |out: &mut BufWriter<File>, node: &dyn std::fmt::Display, label| writeln!(out, "{node} {label}");
        write(folder, "labels.txt", self.labels(), |out, (node, own)| label(out, &node, own))?;
        write(folder, "pattern.txt", PATTERN, |out, (tail, head)| {
            writeln!(out, "{} {}", PATTERN_NAMES[tail as usize], PATTERN_NAMES[head as usize])
        })?;
        let labels = PATTERN_NAMES.into_iter().zip(PATTERN_LABELS);
        write(folder, "pattern-labels.txt", labels, |out, (node, own)| label(out, &node, own))?;
        write(folder, "source.txt", [self.source], |out, source| writeln!(out, "{source}"))?;
        STREAMS.into_iter().try_for_each(|(name, share, count)| {
            let batches = self.updates(share.map_or(1, |share| self.batch_size(share))).take(count);
            write(folder, &format!("updates-{name}.txt"), batches, |out, batch| {
                batch.into_iter().try_for_each(|edit| match edit {
                    Edit::Insert(tail, head, weight) => writeln!(out, "+ {tail} {head} {weight}"),
                    Edit::Delete(tail, head) => writeln!(out, "- {tail} {head}"),
                })?;
                writeln!(out, "commit")
            })
        })
    }
}

fn write<T>(
    folder: &Path,
    name: &str,
    items: impl IntoIterator<Item = T>,
    each: impl Fn(&mut BufWriter<File>, T) -> io::Result<()>,
) -> Result<(), Error> {
    let path = folder.join(name);
    let written = File::create(&path).and_then(|file| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        items.into_iter().try_for_each(|item| each(&mut out, item))?;
        out.flush()
    });
    written.map_err(|error| Error::new(path.display().to_string(), None, error))
}
