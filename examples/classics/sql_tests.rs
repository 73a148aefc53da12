//! Holds the triggers of `distances.sql` against `Apsp`.

use fixpoint_algorithms::Apsp;
use fixpoint_core::Kind;
use fixpoint_tests::{Edit, Model, Stream, batch};
use rusqlite::Connection;

use crate::sql::open;

fn rows(database: &Connection, query: &str) -> Vec<(u32, u32, i64)> {
    let mut statement = database.prepare(query).unwrap();
    statement.query_map((), |row| row.try_into()).unwrap().map(Result::unwrap).collect()
}

fn distances(database: &Connection) -> Vec<(u32, u32, i64)> {
    rows(database, "SELECT source, target, length FROM distance ORDER BY source, target")
}

/// One of the statements that make an edit, with all that it does to the graph.
fn spell(edit: Edit<i64>, model: &Model<i64>, stream: &mut Stream<i64>) -> (String, Vec<Edit<i64>>) {
    let at = |node| model.edges.iter().filter(move |&(&(a, b), _)| a == node || b == node);
    match edit {
        Edit::Insert(tail, head, weight) => {
            let (a, b) = (tail.min(head), tail.max(head));
            let insert = format!("INTO edge VALUES ({a}, {b}, {weight})");
            let moved = model.edges.keys().nth(stream.below(model.edges.len().max(1)));
            let statement = match (stream.below(6), moved) {
                (0, Some(&(x, y))) => {
                    let set = format!("SET a = {a}, b = {b}, weight = {weight} WHERE a = {x} AND b = {y}");
                    return (format!("UPDATE OR REPLACE edge {set}"), vec![Edit::Remove(x, y), edit]);
                }
                (1, _) => format!("REPLACE {insert}"),
                (2, _) => format!("INSERT {insert} ON CONFLICT DO UPDATE SET weight = excluded.weight"),
                (3, _) if model.edge(a, b).is_none() => format!("INSERT OR IGNORE {insert}"),
                _ if model.edge(a, b).is_none() => format!("INSERT {insert}"),
                _ => format!("UPDATE edge SET weight = {weight} WHERE a = {a} AND b = {b}"),
            };
            (statement, vec![edit])
        }
        Edit::Remove(a, b) => {
            (format!("DELETE FROM edge WHERE (a, b) IN (VALUES ({a}, {b}), ({b}, {a}))"), vec![edit])
        }
        // The database has no edits of nodes, so they stand for statements that change many rows.
        Edit::RemoveNode(node) => (
            format!("DELETE FROM edge WHERE {node} IN (a, b)"),
            at(node).map(|(&(a, b), _)| Edit::Remove(a, b)).collect(),
        ),
        Edit::InsertNode(node) | Edit::SetNode(node, _) => (
            format!("UPDATE edge SET weight = (weight + 1) % 4 WHERE {node} IN (a, b)"),
            at(node).map(|(&(a, b), weight)| Edit::Insert(a, b, (weight + 1) % 4)).collect(),
        ),
    }
}

#[test]
fn agrees_with_apsp_after_every_edit() {
    for seed in 0..30 {
        let database = open().unwrap();
        // This is off by default, and must make no difference.
        database.pragma_update(None, "recursive_triggers", seed % 5 == 4).unwrap();
        let mut stream = Stream::new(seed, 3 + seed as u32 % 12, i64::from);
        let mut model = Model::new(Kind::Undirected, []);
        let mut graph = model.graph();
        let mut apsp = Apsp::run(&graph).unwrap();
        for step in 0..300 {
            let (statement, edits) = spell(stream.batch_of(1, &model)[0], &model, &mut stream);
            database.execute(&statement, ()).unwrap();
            edits.iter().for_each(|&edit| model.edit(edit));
            graph.apply_to(&batch(&edits), &mut [&mut apsp]).unwrap();
            let answer = apsp.answer(&graph).unwrap();
            let expected = Vec::from_iter(answer.distance.iter().map(|((a, b), &length)| (a.0, b.0, length)));
            assert_eq!(distances(&database), expected, "seed {seed}, step {step}: {statement}");
        }
    }
}

#[test]
fn a_refused_statement_changes_nothing() {
    let database = open().unwrap();
    database.execute("INSERT INTO edge VALUES (0, 1, 5), (1, 2, 0)", ()).unwrap();
    let state = || {
        (distances(&database), rows(&database, "SELECT * FROM edge"), rows(&database, "SELECT * FROM arc"))
    };
    let before = state();
    for (row, cause) in [
        ("(2, 3, -1)", "weight_in_range"),
        ("(2, 3, 4294967296)", "weight_in_range"),
        ("(2, 3, 0.5)", "edge.weight"),
        ("(2, NULL, 1)", "edge.b"),
        ("(1, 0, 1)", "smaller_end_first"),
        ("(0, 1, 1)", "UNIQUE"),
    ] {
        let error = database.execute(&format!("INSERT INTO edge VALUES (0, 2, 1), {row}"), ()).unwrap_err();
        assert!(error.to_string().contains(cause), "{row}: {error}");
        assert_eq!(state(), before, "{row}");
    }
}

#[test]
fn an_edge_on_no_best_path_rewrites_no_distance() {
    let written = |nodes: u32| {
        let database = open().unwrap();
        for node in 1..nodes {
            database.execute("INSERT INTO edge VALUES (?1 - 1, ?1, 1)", [node]).unwrap();
        }
        let before = database.total_changes();
        database
            .execute_batch("INSERT INTO edge VALUES (0, 2, 9); DELETE FROM edge WHERE weight = 9")
            .unwrap();
        database.total_changes() - before
    };
    // One edge and two arcs come and go.
    assert_eq!([written(4), written(30)], [6, 6]);
}
