//! `fixpoint inspect`: how a graph's file is read, and how else it could be.

use std::fmt::Write as _;
use std::io::Write;

use fixpoint_core::Kind;
use fixpoint_io::{Error, Findings, Input, Log, Preview, printable};
use fixpoint_live::__private::counted;
use fixpoint_live::{GraphFiles, LiveGraph};

use crate::arguments::Inspect;
use crate::failure::Failure;
use crate::launch::size_of_graph;
use crate::stdout::Stdout;

/// A cell is cut after so many letters.
const CELL_LETTERS: usize = 24;
/// How many edges are shown.
const EDGES: usize = 5;

/// What has been found is printed even if the file is refused.
pub fn inspect(call: &Inspect) -> Result<(), Failure> {
    let options = call.reading.of(&call.graph);
    let input = options.open()?.with_time_format(call.time_format.clone()).on_assumption(drop);
    let findings = input.__findings();
    let outcome = read(call, input, &options.name());
    let (Findings { preview, doubts, .. }, mut text) = (findings(), String::new());
    if let Ok((summary, _)) = &outcome {
        _ = writeln!(text, "{summary}\n");
    }
    match (preview, &outcome) {
        (Some(preview), _) => text += &grid(rows(preview)),
        (None, Ok((_, edges))) => text += &grid(edges.clone()),
        (None, Err(_)) => {}
    }
    for doubt in &doubts {
        let place = doubt.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        _ = writeln!(text, "\n{place}{}", printable(&doubt.text));
        for (remedy, effect) in &doubt.remedies {
            _ = writeln!(text, "  {} {}", printable(remedy), printable(effect));
        }
    }
    if doubts.is_empty() && outcome.is_ok() {
        text += "\nNothing is in doubt.\n";
    }
    let mut out = Stdout::new(false);
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::Output)?;
    outcome.map(drop).map_err(Failure::from)
}

type Grid = Vec<Vec<String>>;

/// The line that says what was read, and the first edges.
fn read(call: &Inspect, input: Input, name: &str) -> Result<(String, Grid), Error> {
    let kind = if call.reading.undirected { Kind::Undirected } else { Kind::Directed };
    let columns = call.reading.columns.clone().unwrap_or_default();
    if let Some(time) = &call.time_column {
        let log = Log::<f64>::read(input, &columns, time, kind)?;
        let (events, nodes) = (counted(log.events(), "event"), counted(log.names().len(), "node"));
        return Ok((format!("{name}: a log of {events} among {nodes} ({})", log.summary()), Grid::new()));
    }
    let (graph, loaded) = LiveGraph::<(), f64>::read(GraphFiles::new(input).kind(kind).columns(columns))?;
    let mut summary = format!("{} ({})", size_of_graph(name, graph.view().bare()), loaded.summary);
    if loaded.parallel > 0 {
        _ = write!(summary, "\n{} with another weight", counted(loaded.parallel, "parallel edge"));
    }
    let edges = graph.view().edges().take(EDGES).map(|(tail, head, weight)| {
        vec![graph.names().name(tail).to_string(), graph.names().name(head).to_string(), weight.to_string()]
    });
    Ok((summary, [["tail", "head", "weight"].map(String::from).into()].into_iter().chain(edges).collect()))
}

/// The numbers of the columns, their roles and their names, and then each row after its line.
fn rows(Preview { roles, header, rows }: Preview) -> Grid {
    let numbers = (1..=roles.len()).map(|number| number.to_string()).collect();
    let roles = roles.iter().map(|role| if role.is_empty() { "-" } else { role }.into()).collect();
    let top = [("column", Some(numbers)), ("read as", Some(roles)), ("header", header)];
    let top = top.into_iter().filter_map(|(lead, cells)| Some((lead.into(), cells?)));
    let rows = rows.into_iter().map(|(line, cells)| (format!("line {line}"), cells));
    top.chain(rows).map(|(lead, cells): (String, Vec<_>)| [vec![lead], cells].concat()).collect()
}

/// With its columns lined up.
fn grid(mut rows: Grid) -> String {
    let mut widths = Vec::new();
    for (index, cell) in rows.iter_mut().flat_map(|row| row.iter_mut().enumerate()) {
        *cell = printable(cell).into_owned();
        if let Some((end, _)) = cell.char_indices().nth(CELL_LETTERS) {
            cell.replace_range(end.., "…");
        }
        widths.resize(widths.len().max(index + 1), 0);
        widths[index] = widths[index].max(cell.chars().count());
    }
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        String::from_iter(cells).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
