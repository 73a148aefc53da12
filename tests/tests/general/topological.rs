//! The topological step, on streams that now and then close a cycle.

use std::collections::BTreeSet;

use fixpoint_core::model::Links;
use fixpoint_core::{Error, Fixpoint, Kind, NodeId, Options, Query, Sources};
use fixpoint_tests::{Edit, Label, Model, Stream, Subject, Trial};

use crate::equations::{Anchors, Equations};
use crate::failures::fails_without_a_trace;
use crate::flows::Flow;
use crate::lattices::Live;
use crate::shapes::{digest, existing};
use crate::world::{Knobs, Link, Site, World, site};

flow!(Pushed: Live, along, per node, Founded, [rises, step = topological, from = outgoing]);

/// A checksum of all that lies upstream, which moves in no direction.
pub enum Checksum {}

impl Flow for Checksum {
    type Value = u32;

    fn start() -> u32 {
        0
    }

    fn seed(site: Site) -> u32 {
        u32::from(site.label) + 3 * u32::from(site.is_source)
    }

    fn offer(sum: &u32, link: Link) -> u32 {
        sum * 3 + digest(link)
    }

    fn merge(sum: u32, other: u32) -> u32 {
        (sum + other) % 11
    }
}

flow!(Pulled: Checksum, update, per node, All, [step = topological]);

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources, step = topological)]
struct Sheet {
    #[status(inputs = |cell| formula(site(cell)))]
    #[status(update = |inputs| inputs.values().copied().fold(Checksum::seed(site(inputs.node())), Checksum::merge))]
    total: u32,
}

/// Without a label a cell reads nothing, with 1 it reads earlier cells, and with 2 later ones.
fn formula(cell: Site) -> Vec<u32> {
    match cell.label {
        1 => (cell.id.saturating_sub(3)..cell.id).step_by(2).collect(),
        2 => vec![cell.id + 1, cell.id + 2 + cell.variant % 3, cell.id + 7],
        _ => Vec::new(),
    }
}

subject!(Sheet, |answer, world| {
    Equations::solve(world.nodes(), 0, &|node, read| {
        cells(world, node).into_iter().map(read).fold(Checksum::seed(world.site(node)), Checksum::merge)
    })
    .check(answer, |fields| &fields.total, Anchors::All)
});

type InputsOf = fn(&World, NodeId) -> BTreeSet<NodeId>;

fn cells(world: &World, node: NodeId) -> BTreeSet<NodeId> {
    existing(world, formula(world.site(node)))
}

fn across(world: &World, node: NodeId, from: Links) -> BTreeSet<NodeId> {
    world.links(node, from).map(|(_, link)| NodeId(link.from.id)).collect()
}

fn is_acyclic(world: &World, inputs: InputsOf) -> bool {
    let mut left: BTreeSet<_> = world.nodes().collect();
    loop {
        let ready: Vec<_> =
            left.iter().copied().filter(|&node| inputs(world, node).is_disjoint(&left)).collect();
        if ready.is_empty() {
            return left.is_empty();
        }
        left.retain(|node| !ready.contains(node));
    }
}

fn assert_real_cycle(error: Error, world: &World, inputs: InputsOf) {
    let Error::Cycle { cycle, .. } = error else { panic!("{error}") };
    assert_eq!(BTreeSet::from_iter(&cycle).len(), cycle.len().max(1), "{cycle:?} is not simple");
    for (from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        assert!(inputs(world, to).contains(from), "{from} is no input of {to}, in {cycle:?}");
    }
}

/// Most batches keep only the lines that close no cycle, so the order is overturned again and again.
fn holds<A: Subject<Weight = u32, Params = Knobs>>(inputs: InputsOf) {
    let (mut refused, mut accepted) = (0, 0);
    for seed in 0..u64::from(crate::cases()) {
        let mut stream = Stream::new(seed, [6, 12, 30][seed as usize % 3], A::weight);
        let kind = if seed % 8 == 7 { Kind::Undirected } else { Kind::Directed };
        let (knobs, none) = (A::params(&mut stream), Sources::none());
        let options = Options::new().recompute(seed % 2 == 0);
        let mut trial = Trial::<A>::new(Model::new(kind, []), 0, Knobs::new(knobs.variant), options.clone());
        for round in 0..80 {
            let (mut edits, mut model) = (stream.batch(&trial.model), trial.model.clone());
            edits
                .extend((0..stream.below(3)).map(|_| Edit::SetNode(stream.node(), stream.below(3) as Label)));
            let is_careful = !stream.once_in(3);
            edits.retain(|&edit: &Edit<u32>| {
                let before = model.clone();
                model.edit(edit);
                let is_kept = !is_careful || is_acyclic(&World::new(&model, &none, &knobs), inputs);
                if !is_kept {
                    model = before;
                }
                is_kept
            });
            let world = World::new(&model, &none, &knobs);
            if !is_acyclic(&world, inputs) {
                assert_real_cycle(trial.refusal(&edits), &world, inputs);
                let fresh = Query::<A>::new(&model.graph(), 0, Knobs::new(knobs.variant), options.clone());
                assert_real_cycle(fresh.unwrap_err(), &world, inputs);
                refused += 1;
                continue;
            }
            let work = match stream.below(10) {
                0 => trial.set_sources([stream.node(), stream.node()].into()),
                1 | 2 => trial.step_and_undo(&edits),
                _ => trial.step(&edits),
            };
            assert!(!work.recomputed, "seed {seed}");
            accepted += 1;
            if round % 30 == 29 {
                trial = Trial::new(trial.model, 0, Knobs::new(knobs.variant), options.clone());
            }
        }
    }
    assert!(refused > 10 && accepted > 2 * refused, "{refused} refused, {accepted} accepted");
}

fn goes_forward(edit: &Edit<u32>, kind: Kind) -> bool {
    let place = |node: u32| (node * 7 % 11, node);
    !matches!(*edit, Edit::Insert(tail, head, _) if kind == Kind::Undirected || place(tail) >= place(head))
}

#[test]
fn along_edges() {
    holds::<Pushed>(|world, node| across(world, node, Links::Outgoing));
    fails_without_a_trace::<Pushed>(goes_forward);
}

#[test]
fn over_all_inputs() {
    holds::<Pulled>(|world, node| across(world, node, Links::Incoming));
    fails_without_a_trace::<Pulled>(goes_forward);
}

#[test]
fn over_listed_inputs() {
    holds::<Sheet>(cells);
    fails_without_a_trace::<Sheet>(|edit, _| !matches!(edit, Edit::SetNode(_, 2)));
}
