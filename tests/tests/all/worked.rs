//! The tables of two papers: Fan et al. (2021), Figure 3, and Pang, Dong and Ramamohanarao (2005), Example 3.3.

use fixpoint_algorithms::{Apsp, Cc, Dfs, Lcc, Pattern, Sim, Sssp};
use fixpoint_core::{Answer, Kind, NodeId, Options, Sources};
use fixpoint_tests::{Edit, Model, Subject, Trial};

macro_rules! rows {
    ($file:literal) => {
        include_str!(concat!("../../../examples/data/", $file))
            .lines()
            .filter(|line| !line.starts_with('#') && *line != "commit")
            .map(|line| Vec::from_iter(line.split(' ')))
    };
}

fn digit(name: &str) -> u32 {
    name.parse().unwrap()
}

fn letter(name: &str) -> u32 {
    u32::from(name.to_ascii_lowercase().as_bytes()[0] - b'a')
}

fn update(row: &[&str], node: impl Fn(&str) -> u32) -> Edit<u32> {
    match *row {
        ["+", tail, head, weight] => Edit::Insert(node(tail), node(head), digit(weight)),
        ["-", tail, head] => Edit::Remove(node(tail), node(head)),
        _ => panic!("not an update: {row:?}"),
    }
}

/// Fan's graph with its nodes numbered by `node`, and what `read` finds before and after the batch.
fn fan<A: Subject<Weight = u32>, T>(
    params: A::Params,
    node: impl Fn(&str) -> u32,
    read: impl Fn(Answer<'_, A>) -> T,
) -> [T; 2] {
    let edges = rows!("fan.txt").map(|row| (node(row[0]), node(row[1]), digit(row[2])));
    let mut model = Model::new(Kind::Directed, edges);
    rows!("fan-labels.txt").for_each(|row| model.edit(Edit::SetNode(node(row[0]), letter(row[1]) as u8)));
    let mut trial = Trial::new(model, node("0"), params, Options::new());
    let before = read(trial.answer());
    let work = trial.step(&Vec::from_iter(rows!("fan-updates.txt").map(|row| update(&row, &node))));
    assert!(!work.recomputed);
    [before, read(trial.answer())]
}

const NODES: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

#[test]
fn distances() {
    let found = fan::<Sssp<u32>, _>((), digit, |answer| NODES.map(|node| answer.distance[node]));
    assert_eq!(found, [[0, 5, 1, 7, 6, 2, 3, 4], [0, 4, 1, 3, 5, 2, 9, 5]]);
}

#[test]
fn the_scope_function_takes_back_only_6_and_7() {
    let [_, (mut nodes, count)] = fan::<Sssp<u32>, _>((), digit, |answer| {
        (Vec::from_iter(answer.distance.taken_back()), answer.work().taken_back)
    });
    nodes.sort();
    assert_eq!((nodes, count), (vec![NodeId(6), NodeId(7)], 2));
}

#[test]
fn components() {
    let found = fan::<Cc, _>((), digit, |answer| NODES.map(|node| answer.component[node]));
    assert_eq!(found, [[NodeId(0); 8]; 2]);
}

#[test]
fn degrees_and_triangles() {
    let found = fan::<Lcc, _>((), digit, |answer| NODES.map(|node| answer.clustering[node]));
    let degrees = found.map(|row| row.map(|counts| counts.degree));
    assert_eq!(degrees, [[2, 5, 4, 2, 4, 4, 3, 2], [2, 5, 4, 3, 4, 4, 2, 2]]);
    let triangles = found.map(|row| row.map(|counts| counts.triangles));
    assert_eq!(triangles, [[1, 4, 2, 1, 3, 3, 1, 0], [1, 5, 2, 3, 3, 4, 0, 0]]);
    assert_eq!([1, 3, 6].map(|node| found[1][node].coefficient()), [0.5, 1.0, 0.0]);
}

#[test]
fn matches() {
    let labels = rows!("fan-pattern-labels.txt").map(|row| letter(row[1]) as u8);
    let edges = rows!("fan-pattern.txt").map(|row| (letter(row[0]) as usize, letter(row[1]) as usize));
    let found = fan::<Sim<u8>, _>(Pattern::new(labels, edges).unwrap(), digit, |answer| {
        Vec::from_iter(answer.matches.iter().filter(|(_, matches)| **matches).map(|((node, _), _)| node.0))
    });
    assert_eq!(found, [vec![1, 2, 3, 4], vec![1, 2, 3, 4, 5]]);
}

/// The search visits neighbours in ascending order. Numbering nodes as they appear makes that the file's order.
#[test]
fn parents() {
    let mut names = Vec::new();
    for name in rows!("fan.txt").flat_map(|row| [row[0], row[1]]) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let node = |name: &str| names.iter().position(|&known| known == name).unwrap() as u32;
    let found = fan::<Dfs, _>((), node, |answer| {
        let parents = NODES.map(|name| answer.parent[node(&name.to_string())]);
        parents.map(|parent| parent.map_or("-", |parent| names[parent.index()])).join(" ")
    });
    assert_eq!(found, ["- 0 0 4 1 1 5 6", "- 0 0 5 1 1 4 6"]);
}

#[test]
fn pangs_distances() {
    let edges = rows!("pang.txt").map(|row| (letter(row[0]), letter(row[1]), digit(row[2])));
    let model = Model::new(Kind::Undirected, edges);
    let mut trial = Trial::<Apsp<u32>>::new(model, Sources::none(), (), Options::new());
    let pairs = [["a", "c"], ["j", "d"], ["k", "d"]].map(|ends| ends.map(|name| NodeId(letter(name))));
    let read = |trial: &Trial<Apsp<u32>>| pairs.map(|[from, to]| trial.answer().distance[(from, to)]);
    let mut found = vec![read(&trial)];
    for row in rows!("pang-updates.txt") {
        assert!(!trial.step(&[update(&row, letter)]).recomputed);
        found.push(read(&trial));
    }
    assert_eq!(found, [[45, 42, 16], [9, 12, 16], [45, 42, 16]]);
}
