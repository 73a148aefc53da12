//! The results, as Markdown tables.

use crate::measure::{Algorithm, Row, Times};
use crate::streams::Size;

/// Three significant digits, or the whole number.
pub fn figure(number: f64) -> String {
    if number == 0.0 {
        return "0".to_owned();
    }
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{number:.decimals$}")
}

/// Bytes in millions, or nothing where the system does not tell.
pub fn megabytes(bytes: Option<f64>) -> String {
    bytes.map(|bytes| figure(bytes / 1e6)).unwrap_or_default()
}

/// The second number over the first, if both are known.
pub fn growth(from: Option<f64>, to: Option<f64>) -> String {
    from.zip(to).map(|(from, to)| format!("{:.2}", to / from)).unwrap_or_default()
}

/// Begins a table with these columns, which are separated by bars.
pub fn header(columns: &str) {
    println!("| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

pub fn line(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

fn ms(seconds: f64) -> String {
    figure(1e3 * seconds)
}

pub fn print(algorithm: Algorithm, rows: &[Row]) {
    println!("\n## {algorithm}\n");
    header(
        "threads | batch | mean ms | 99th % ms | edit ms | changed | started over | our batch run ms | × batch run \
         | × without edit | paper | cost over edit + batch run | peak MB",
    );
    for Row { threads, size, ours, .. } in rows {
        let (mean, edit) = (ours.batches.mean(), ours.edits.mean());
        line(&[
            threads.to_string(),
            size.to_string(),
            ms(mean),
            ms(ours.batches.percentile(99)),
            ms(edit),
            figure(ours.changed as f64 / ours.batches.0.len() as f64),
            format!("{}/{}", ours.recomputed, ours.batches.0.len()),
            ms(ours.batch_run),
            figure(ours.speed_up()),
            figure(ours.batch_run / (mean - edit)),
            algorithm
                .published()
                .filter(|_| *size == Size::Percent(1.0))
                .map_or_else(String::new, |x| x.to_string()),
            format!("{:.2}", mean / (edit + ours.batch_run)),
            megabytes(ours.peak),
        ]);
    }
    petgraph(rows);
    dndtree(rows);
    differential(rows);
}

/// The rows in which a peer ran, after the header of their table if there are any.
fn table<T>(columns: &str, rows: impl Iterator<Item = T>) -> Vec<T> {
    let rows: Vec<_> = rows.collect();
    if !rows.is_empty() {
        println!();
        header(columns);
    }
    rows
}

fn petgraph(rows: &[Row]) {
    let columns = "threads | batch | petgraph ms | × petgraph | our batch run over petgraph's | its peak MB";
    for (row, theirs) in table(columns, rows.iter().filter_map(|row| Some((row, row.petgraph.as_ref()?)))) {
        let seconds = theirs.times.mean();
        line(&[
            row.threads.to_string(),
            row.size.to_string(),
            ms(seconds),
            figure(seconds / row.ours.batches.mean()),
            format!("{:.2}", row.ours.batch_run / seconds),
            megabytes(theirs.peak),
        ]);
    }
}

fn dndtree(rows: &[Row]) {
    let columns = "threads | batch | dndtree mean ms | 99th % ms | × dndtree | its peak MB";
    for (row, theirs) in table(columns, rows.iter().filter_map(|row| Some((row, row.dndtree.as_ref()?)))) {
        line(&[
            row.threads.to_string(),
            row.size.to_string(),
            ms(theirs.times.mean()),
            ms(theirs.times.percentile(99)),
            figure(theirs.times.mean() / row.ours.batches.mean()),
            megabytes(theirs.peak),
        ]);
    }
}

fn differential(rows: &[Row]) {
    let columns =
        "threads | batch | differential mean ms | 99th % ms | × differential | batches | its peak MB";
    let mut any_capped = false;
    for (row, theirs) in table(columns, rows.iter().filter_map(|row| Some((row, row.differential.as_ref()?))))
    {
        let (done, all) = (theirs.times.0.len(), row.ours.batches.0.len());
        let (ours, mark) = (Times(row.ours.batches.0[..done].to_vec()), if done < all { "†" } else { "" });
        any_capped |= done < all;
        line(&[
            row.threads.to_string(),
            row.size.to_string(),
            ms(theirs.times.mean()) + mark,
            ms(theirs.times.percentile(99)),
            figure(theirs.times.mean() / ours.mean()) + mark,
            format!("{done}/{all}"),
            megabytes(theirs.peak),
        ]);
    }
    if any_capped {
        println!(
            "\n† Stopped at the time cap. The ratio and the check of the answer cover the batches done."
        );
    }
}
