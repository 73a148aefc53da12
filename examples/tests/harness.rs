//! The tests that every example has. Implement [`Example`] for its algorithm, and call [`tests`].

use std::collections::BTreeMap;
use std::fmt::Debug;

use fixpoint_core::{Answer, Batch, Data, Fixpoint, Graph, Kind, NodeId, Options, Query, Reads, Work};
use fixpoint_tests::{Edit, Label, Model, Stream};

/// The source of every query.
pub const SOURCE: u32 = 0;

/// An example's algorithm, with the data to try it on and its oracle.
pub trait Example: Fixpoint<Params = (), Node: Reads<Self::NodeData>, Edge: Reads<Self::EdgeData>> {
    type NodeData: Data + Default + Debug;
    type EdgeData: Data + Copy + Debug;

    /// The node data for a number above 0.
    fn node(_number: Label) -> Self::NodeData {
        Self::NodeData::default()
    }

    /// The edge data for a number up to 20.
    fn edge(number: u32) -> Self::EdgeData;

    /// Panics unless the answer is right for this graph.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>);
}

/// A graph as an oracle sees it.
pub struct Plain<A: Example> {
    pub nodes: BTreeMap<NodeId, A::NodeData>,
    /// In ascending order. An undirected edge gives two.
    pub arcs: Vec<(NodeId, NodeId, A::EdgeData)>,
}

/// A query, its graph and a model of the graph, kept in step.
pub struct Trial<A: Example> {
    model: Model<A::EdgeData>,
    graph: Graph<A::NodeData, A::EdgeData>,
    query: Query<A>,
}

impl<A: Example> Trial<A> {
    /// Runs the algorithm from scratch, and checks it.
    pub fn new(model: Model<A::EdgeData>, options: Options) -> Self {
        let nodes = model.nodes.iter().map(|(&node, &label)| Edit::SetNode(node, label));
        let edges = model.edges.iter().map(|(&(tail, head), &data)| Edit::Insert(tail, head, data));
        let mut graph = Graph::new(model.kind);
        graph.apply(&Self::batch(nodes.chain(edges))).unwrap();
        let query = Query::new(&graph, SOURCE, (), options).unwrap();
        let trial = Self { model, graph, query };
        trial.check();
        trial
    }

    /// Applies a batch, without checking the result.
    pub fn apply(&mut self, edits: &[Edit<A::EdgeData>]) -> Work {
        edits.iter().for_each(|&edit| self.model.edit(edit));
        self.graph.apply_to(&Self::batch(edits.iter().copied()), &mut [&mut self.query]).unwrap();
        self.query.answer(&self.graph).unwrap().work()
    }

    /// Holds the answer against the oracle.
    pub fn check(&self) {
        let id = |node: usize| NodeId(node as u32);
        let nodes =
            self.model.nodes.iter().map(|(&node, &label)| (NodeId(node), Self::data(label))).collect();
        let arcs =
            self.model.arcs().into_iter().map(|(tail, head, data)| (id(tail), id(head), data)).collect();
        A::check(self.query.answer(&self.graph).unwrap(), &Plain { nodes, arcs });
    }

    /// A node that nobody has set has label 0 in the model, and default data in the graph.
    fn data(label: Label) -> A::NodeData {
        if label == 0 { A::NodeData::default() } else { A::node(label) }
    }

    fn batch(edits: impl Iterator<Item = Edit<A::EdgeData>>) -> Batch<A::NodeData, A::EdgeData> {
        let mut batch = Batch::new();
        for edit in edits {
            match edit {
                Edit::Insert(tail, head, data) => batch.insert_edge(tail, head, data),
                Edit::Remove(tail, head) => batch.remove_edge(tail, head),
                Edit::InsertNode(node) => batch.insert_node(node),
                Edit::SetNode(node, label) => batch.set_node(node, Self::data(label)),
                Edit::RemoveNode(node) => batch.remove_node(node),
            };
        }
        batch
    }
}

type Batches<E> = Vec<Vec<Edit<E>>>;

/// A graph on the nodes below `size`, and a stream of batches for it.
fn case<A: Example>(seed: u64, size: u32) -> (Model<A::EdgeData>, Batches<A::EdgeData>) {
    let mut stream = Stream::new(seed, size, A::edge);
    let mut first = stream.model(if seed % 4 == 3 { Kind::Undirected } else { Kind::Directed });
    // The stream's own three labels are too few to spell a program.
    first.nodes.values_mut().for_each(|label| *label = stream.below(256) as Label);
    let mut model = first.clone();
    let batches = (0..80).map(|_| {
        let mut edits = stream.batch(&model);
        for edit in &mut edits {
            if let Edit::SetNode(_, label) = edit {
                *label = stream.below(256) as Label;
            }
            model.edit(*edit);
        }
        edits
    });
    (first, batches.collect())
}

/// Checks the answer after every batch of many streams. Starting over is forbidden, as it could hide a bad repair.
pub fn agrees_with_its_oracle<A: Example>() {
    for seed in 0..150 {
        println!("seed {seed}");
        let (model, batches) = case::<A>(seed, 4 + seed as u32 % 29);
        let mut trial = Trial::<A>::new(model, Options::new().recompute(false));
        for edits in batches {
            assert!(!trial.apply(&edits).recomputed);
            trial.check();
        }
    }
}

/// Edits a few nodes beside a graph that the source also reaches, and again beside one 100 times larger.
pub fn does_local_work<A: Example>() {
    const LOCAL: u32 = 20;
    let counters = |seed, rest: u32| {
        let (mut model, mut batches) = case::<A>(seed, LOCAL);
        // An edit of the source, or a value that flows through it, would rightly reach the rest.
        model.edges.retain(|&(_, head), _| head != SOURCE);
        for edits in &mut batches {
            use Edit::{Insert, RemoveNode, SetNode};
            edits.retain(|edit| {
                !matches!(edit, RemoveNode(SOURCE) | SetNode(SOURCE, _) | Insert(_, SOURCE, _))
            });
        }
        model.kind = Kind::Directed;
        model.edit(Edit::Insert(SOURCE, LOCAL, A::edge(1)));
        (1..rest).for_each(|node| model.edit(Edit::Insert(LOCAL + node / 2, LOCAL + node, A::edge(1))));

        let mut trial = Trial::<A>::new(model, Options::new());
        let counters = Vec::from_iter(batches.iter().map(|edits| {
            let work = trial.apply(edits);
            assert!(!work.recomputed, "seed {seed}");
            [work.evaluated, work.edges_read, work.taken_back, work.changed]
        }));
        trial.check();
        counters
    };
    let mut changed = 0;
    for seed in 0..6 {
        let small = counters(seed, 200);
        assert_eq!(small, counters(seed, 20_000), "seed {seed}");
        changed += small.iter().map(|[.., changed]| changed).sum::<u64>();
    }
    assert!(changed > 100, "the edits changed hardly anything");
}

/// Declares the tests of an example, given its algorithm and the samples for the law checker.
macro_rules! tests {
    ($algorithm:ty $(, $setting:ident = $samples:expr)*) => {
        #[test]
        fn output() {
            let mut out = Vec::new();
            crate::run(&mut out).unwrap();
            insta::assert_snapshot!(String::from_utf8(out).unwrap());
        }

        #[test]
        fn agrees_with_its_oracle() {
            harness::agrees_with_its_oracle::<$algorithm>();
        }

        #[test]
        fn does_local_work() {
            harness::does_local_work::<$algorithm>();
        }

        #[test]
        fn obeys_its_laws() {
            for kind in [fixpoint_core::Kind::Directed, fixpoint_core::Kind::Undirected] {
                fixpoint_core::check::Checker::<$algorithm>::new()$(.$setting($samples))*.kind(kind).run().unwrap();
            }
        }
    };
}
pub(crate) use tests;
