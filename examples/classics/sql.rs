//! For a graph that must stay in its database: a distance table that SQLite keeps by itself, with the triggers in
//! `distances.sql`. The graph is that of [`all_pairs`].

use std::io::Write;

use rusqlite::{Connection, OptionalExtension};

use crate::{Result, all_pairs};

/// An empty graph in a new database.
pub fn open() -> rusqlite::Result<Connection> {
    let database = Connection::open_in_memory()?;
    database.execute_batch(include_str!("distances.sql"))?;
    Ok(database)
}

pub fn run(out: &mut dyn Write) -> Result {
    let database = open()?;
    let (graph, names) = all_pairs::load()?;
    for (a, b, weight) in graph.view().edges() {
        let edge = (names.name(a).to_string(), names.name(b).to_string(), weight);
        database.execute("INSERT INTO edge VALUES (min(?1, ?2), max(?1, ?2), ?3)", edge)?;
    }
    let mut lookup = database.prepare("SELECT length FROM distance WHERE source = ? AND target = ?")?;

    for statement in [
        "INSERT INTO edge VALUES ('a', 'b', 2)",
        "UPDATE edge SET weight = 0 WHERE a = 'a' AND b = 'b'",
        "UPDATE edge SET weight = -1 WHERE a = 'a' AND b = 'b'",
        "DELETE FROM edge WHERE a = 'a' AND b = 'b'",
        "DELETE FROM edge WHERE 'j' IN (a, b)",
    ] {
        writeln!(out, "{statement}")?;
        if let Err(error) = database.execute(statement, ()) {
            writeln!(out, "  refused: {error}")?;
        }
        for (from, to) in all_pairs::PAIRS {
            match lookup.query_row((from, to), |row| row.get::<_, i64>(0)).optional()? {
                Some(length) => writeln!(out, "  {from} to {to}: {length}")?,
                None => writeln!(out, "  {from} to {to}: no path")?,
            }
        }
    }
    Ok(())
}
