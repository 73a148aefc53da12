//! Reading a table of edges on several threads.

#[cfg(feature = "columnar")]
mod batches;
mod chunk;
mod clock;
mod ends;
mod history;
mod judge;
mod layout;
mod likeness;
mod marks;
mod notes;
mod opened;
mod preamble;
mod weighing;

use chunk::Chunk;
use history::History;
pub(super) use layout::Entry;
use layout::Layout;
pub(super) use notes::Notes;
pub(super) use opened::open;

use super::receiver::Receiver;
use super::sink::Edge;
use super::summary::Weights;
use crate::lines::Lines;
use crate::{Cause, Error, Format};

/// The option that picks these columns.
fn flag(tail: usize, head: usize, weight: Option<usize>) -> String {
    let weight = weight.map(|index| format!(",{}", index + 1));
    format!("--columns {},{}{}", tail + 1, head + 1, weight.unwrap_or_default())
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<(Format, Weights), Error> {
    let opened = open(lines, receiver.columns, None, receiver.decimals.is_some())?;
    receiver.start(opened.layout.kind);
    receiver.deletions = opened.deletions();
    let history = receiver.deletions.as_ref().map(|_| History::default());
    let mut feed = Feed { receiver, history, notes: Notes::default(), line: lines.number, edges: Vec::new() };
    let outcome = feed.read(lines, &opened.layout);
    feed.receiver.names.spare = 0;
    let outcome = outcome.and_then(|()| feed.history.map_or(Ok(()), |history| history.settle(feed.receiver)));
    outcome.map_err(|(line, cause)| opened.error(lines, line, cause))?;
    opened.finish(&feed.notes, lines)?;
    Ok((opened.format, opened.weights()))
}

/// Takes parsed chunks in their order. Its errors have the line.
struct Feed<'a, 'b> {
    receiver: &'a mut Receiver<'b>,
    /// Where the edges wait, if later rows may delete them.
    history: Option<History>,
    notes: Notes,
    /// How many lines have been taken.
    line: u64,
    edges: Vec<Edge<f64>>,
}

impl Feed<'_, '_> {
    fn read(&mut self, lines: &mut Lines, layout: &Layout) -> Result<(), (u64, Cause)> {
        #[cfg(feature = "columnar")]
        if let Some(rows) = lines.text.columnar() {
            self.read_columns(rows, layout)?;
            if rows.is_text(layout.tail) || rows.is_text(layout.head) {
                lines.text.about.voice.found_strings();
            }
            return Ok(());
        }
        let round =
            || (0..(4 * rayon::current_num_threads()).min(32)).map(|_| Chunk::default()).collect::<Vec<_>>();
        let (mut unparsed, mut parsed, mut size) = (round(), round(), lines.text.size);
        loop {
            rayon::in_place_scope(|scope| {
                for chunk in unparsed.iter_mut().filter(|chunk| !chunk.is_empty()) {
                    scope.spawn(move |_| chunk.parse(layout));
                }
                for chunk in &mut parsed {
                    if let Some(size) = size.take_if(|_| !chunk.is_empty() && chunk.failure.is_none()) {
                        self.expect(estimate(chunk, size));
                    }
                    if !chunk.is_empty() {
                        self.take(chunk)?;
                    }
                    chunk.failure = lines.read_run(&mut chunk.text).err();
                }
                Ok(())
            })?;
            std::mem::swap(&mut unparsed, &mut parsed);
            if unparsed[0].is_empty() && parsed[0].is_empty() {
                return Ok(());
            }
        }
    }

    /// Some batches are decoded while those before them are taken.
    #[cfg(feature = "columnar")]
    fn read_columns(
        &mut self,
        rows: &mut crate::input::Columnar,
        layout: &Layout,
    ) -> Result<(), (u64, Cause)> {
        rows.narrow(&layout.columns());
        rows.restart();
        self.expect(rows.estimate());
        let round = || Vec::from_iter((0..8).map(|_| Chunk::default()));
        let (mut ready, mut next, mut count, mut decoded) = (round(), round(), 0, 1);
        while decoded > 0 {
            rayon::in_place_scope(|scope| {
                let (rows, next, decoded) = (&mut *rows, &mut next[..], &mut decoded);
                scope.spawn(move |scope| *decoded = batches::decode(rows, layout, next, scope));
                ready[..count].iter_mut().try_for_each(|chunk| self.take(chunk))
            })?;
            count = decoded;
            std::mem::swap(&mut ready, &mut next);
        }
        Ok(())
    }

    /// Prepares for so many edges. Their names may take a byte for each, where that saves hashing numbers.
    fn expect(&mut self, edges: usize) {
        self.receiver.outlet.reserve(edges);
        self.receiver.names.spare = edges as u64 / 4;
    }

    /// Numbers the ends of a chunk's edges and passes them on.
    fn take(&mut self, chunk: &mut Chunk) -> Result<(), (u64, Cause)> {
        let line = |line: u32| self.line + u64::from(line) + 1;
        // So many edges stay in the cache until the sink has them.
        for parsed in chunk.edges.chunks(1 << 10) {
            self.edges.clear();
            for (index, entry) in parsed.iter().enumerate() {
                let names = &mut *self.receiver.names;
                if let Some(ahead) = parsed.get(index + 16) {
                    names.expect(ahead.tail);
                    names.expect(ahead.head);
                }
                let (tail, head) =
                    (names.intern_key(entry.tail, &chunk.texts), names.intern_key(entry.head, &chunk.texts));
                let (Some(tail), Some(head)) = (tail, head) else {
                    return Err((line(entry.line), Cause::TooManyNames));
                };
                match entry.is_node {
                    true => self.receiver.outlet.node(tail),
                    false => self.edges.push(Edge { tail, head, weight: entry.weight }),
                }
            }
            let mut lines = parsed.iter().filter(|entry| !entry.is_node).map(|entry| line(entry.line));
            match &mut self.history {
                Some(History(all)) => all.extend(self.edges.iter().copied().zip(lines)),
                None => self
                    .receiver
                    .push_all(&self.edges)
                    .map_err(|(index, cause)| (lines.nth(index).unwrap_or(0), cause))?,
            }
        }
        if let Some(cause) = chunk.failure.take() {
            return Err((line(chunk.lines), cause));
        }
        self.notes.absorb(std::mem::take(&mut chunk.notes), self.line);
        self.line += u64::from(chunk.lines);
        Ok(())
    }
}

/// The edges in a file of `size` bytes that goes on like `chunk`. It is capped, since the file may well not.
fn estimate(chunk: &Chunk, size: u64) -> usize {
    (1.05 * size as f64 * chunk.edges.len() as f64 / chunk.text.len() as f64).min((1 << 28) as f64) as usize
}
