//! Variables per key, per edge and per source, and every way to name inputs.

use std::collections::BTreeSet;

use fixpoint_core::model::{Links, Status};
use fixpoint_core::{Direction, Error, Fixpoint, Inputs, Kind, NodeId, Options};
use fixpoint_tests::{Edit, Label, Model, Trial};

use crate::equations::{Anchors, Equations};
use crate::flows::Flow;
use crate::lattices::{Live, Minimax, Origins, Range};
use crate::promises::Rebates;
use crate::world::{Knobs, Link, Site, World, link, site};

flow!(KeyedRanks: Minimax, along, per key, Founded, [falls, step = best_first, keys = Knobs::keys]);
flow!(KeyedSets: Live, along, per key, Enough, [rises, from = all, keys = Knobs::keys]);

flow!(PairRanks: Rebates, along, per source, Enough, [falls, step = best_first, from = outgoing] {
    const MAY_START_OVER: bool = true;
});
flow!(PairSets: Live, along, per source, Enough, [rises]);

// Monotone, but the engine is not told so.
flow!(Undeclared: Range, update, per node, All, [from = outgoing, heap_bytes = |_| 1]);

/// The `needed`-th greatest of some numbers, or 0.
fn ranking(numbers: impl Iterator<Item = u32>, needed: usize) -> u32 {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers.into_iter().rev().nth(needed - 1).unwrap_or(0)
}

/// A level that one or two inputs must vouch for, so that each input counts as often as it is given.
fn vouched(site: Site, levels: impl Iterator<Item = u32>) -> u32 {
    let own = if site.is_source { 9 } else { u32::from(site.label) * (site.id % 4) };
    own.max(ranking(levels, 1 + (site.id + site.variant) as usize % 2))
}

/// Each key reads some keys at its neighbours, and exists only at some nodes.
#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Crossed {
    #[status(per = key, keys = Knobs::keys, reads = reads, exists = |node| exists(site(node)))]
    #[status(start = 0, rises, from = neighbors, update = crossed)]
    level: u32,
}

fn reads(knobs: &Knobs, key: usize) -> Vec<usize> {
    (0..knobs.keys()).filter(|read| !(knobs.variant as usize + key + 2 * read).is_multiple_of(3)).collect()
}

fn exists(site: Site) -> bool {
    site.is_source || !(site.id as usize + site.key + usize::from(site.label)).is_multiple_of(4)
}

fn raised(level: u32, from: Site) -> u32 {
    12.min(level + u32::from(from.label == 1 && from.key == 0))
}

fn crossed(inputs: Inputs<Crossed, u32>) -> u32 {
    let keys = reads(inputs.node().params(), inputs.node().key());
    let all = keys.into_iter().flat_map(|key| inputs.of_key(key).nodes());
    vouched(site(inputs.node()), all.map(|(from, &level)| raised(level, site(from))))
}

subject!(Crossed, |answer, world| {
    let at = |node, key| Site { key, ..world.site(node) };
    let variables = world.keyed().filter(|&(node, key)| exists(at(node, key)));
    Equations::solve(variables, 0, &|(node, key), read| {
        let keys = reads(world.knobs, key);
        let all = world.neighbors(node).into_iter().flat_map(|from| keys.iter().map(move |&key| (from, key)));
        let present = all.filter(|&(from, key)| exists(at(from, key)));
        vouched(at(node, key), present.map(|(from, key)| raised(read((from, key)), at(from, key))))
    })
    .check(answer, |fields| &fields.level, Anchors::Enough)
});

/// The level of an edge, given those of the edges beside it. With `climb`, a level can grow round a cycle.
fn edge_level(own: Link, beside: impl Iterator<Item = (Link, u32)>, climb: bool) -> u32 {
    let levels = beside.map(|(Link { from, to, weight }, level)| {
        (level + u32::from(climb && weight == 1)).min(weight + 6 + u32::from(from.label)).min(11 - to.id % 3)
    });
    vouched(Site { id: own.from.id + own.weight, is_source: own.from.is_source, ..own.to }, levels)
}

macro_rules! per_edge {
    ($($name:ident, $climb:literal, $anchors:ident, [$($keys:tt)*];)*) => {$(
        #[derive(Fixpoint)]
        #[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
        struct $name {
            #[status(per = edge, start = 0, rises, $($keys)*, update = |inputs| {
                let beside = inputs.edges().map(|(edge, &level)| (link(edge), level));
                edge_level(link(inputs.edge()), beside, $climb)
            })]
            level: u32,
        }

        subject!($name, |answer, world| {
            Equations::solve(world.edges(), 0, &|ends, read| {
                let beside = world.beside(ends, <$name as Status>::FROM).into_iter();
                edge_level(world.link(ends), beside.map(|(ends, link)| (link, read(ends))), $climb)
            })
            .check(answer, |fields| &fields.level, Anchors::$anchors)
        });
    )*};
}

per_edge! {
    EdgesIn, true, Enough, [from = incoming];
    EdgesOut, false, Founded, [from = outgoing, step = best_first];
    EdgesAll, true, Enough, [from = all];
}

/// Reads the graph alone: the edges on one side of a node, with both their ends.
#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Census {
    #[status(per = key, keys = Knobs::keys, from = nothing, update = |inputs| {
        let side = [Direction::Incoming, Direction::Outgoing, Direction::All][site(inputs.node()).key];
        inputs.adjacent(side).map(link).map(digest).sum()
    })]
    sum: u32,
}

pub fn digest(Link { from, to, weight }: Link) -> u32 {
    1 + weight + 3 * u32::from(from.label) + 5 * u32::from(to.label) + 7 * u32::from(from.is_source)
}

subject!(Census, |answer, world| {
    Equations::solve(world.keyed(), 0, &|(node, key), _| {
        let side = [Links::Incoming, Links::Outgoing, Links::All][key];
        world.links(node, side).map(|(_, link)| digest(link)).sum()
    })
    .check(answer, |fields| &fields.sum, Anchors::All)
});

/// The nodes that a node names. They follow its label, and may be itself, repeated, absent, or beyond all others.
pub fn named(site: Site) -> Vec<u32> {
    let label = u32::from(site.label) + 3 * u32::from(site.is_source);
    vec![(site.id + 1 + label) % (5 + site.variant), site.id / 2 + label, site.id + 9 * (label % 2)]
}

/// The nodes of a list that exist, each once.
pub fn existing(world: &World, list: Vec<u32>) -> BTreeSet<NodeId> {
    list.into_iter().map(NodeId).filter(|&node| world.contains(node)).collect()
}

fn gathered(to: Site, sets: impl Iterator<Item = (Site, BTreeSet<u32>)>) -> BTreeSet<u32> {
    let offers = sets.map(|(from, set)| Origins::offer(&set, Link { from, to, weight: from.label.into() }));
    offers.fold(Origins::seed(to), Origins::merge)
}

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Listed {
    #[status(start = BTreeSet::new(), rises, inputs = |node| named(site(node)))]
    #[status(update = |inputs| {
        gathered(site(inputs.node()), inputs.nodes().map(|(from, set)| (site(from), set.clone())))
    })]
    origins: BTreeSet<u32>,
}

subject!(Listed, |answer, world| {
    Equations::solve(world.nodes(), BTreeSet::new(), &|node, read| {
        let inputs = existing(world, named(world.site(node))).into_iter();
        gathered(world.site(node), inputs.map(|from| (world.site(from), read(from))))
    })
    .check(answer, |fields| &fields.origins, Anchors::Enough)
});

/// Greedy colouring by label and number. It is not monotone, and its dependencies are acyclic only as evaluated.
#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Colours {
    #[status(from = all, heap_bytes = |_| 1, update = |inputs| {
        least_free(site(inputs.node()), inputs.nodes().map(|(from, &colour)| (site(from), colour)))
    })]
    colour: u32,
}

fn least_free(own: Site, around: impl Iterator<Item = (Site, u32)>) -> u32 {
    let turn = |site: Site| (site.is_source, site.label, site.id);
    let taken: BTreeSet<_> = around.filter(|&(from, _)| turn(from) < turn(own)).map(|it| it.1).collect();
    (0..).find(|colour| !taken.contains(colour)).unwrap()
}

subject!(Colours, |answer, world| {
    Equations::solve(world.nodes(), 0, &|node, read| {
        let around = world.links(node, Links::All).map(|(_, link)| (link.from, read(NodeId(link.from.id))));
        least_free(world.site(node), around)
    })
    .check(answer, |fields| &fields.colour, Anchors::All)
});

streams_and_failures! {
    keyed_ranks: KeyedRanks, keyed_sets: KeyedSets, crossed: Crossed,
    pair_ranks: PairRanks, pair_sets: PairSets,
    edges_in: EdgesIn, edges_out: EdgesOut, edges_all: EdgesAll,
    undeclared: Undeclared, colours: Colours, census: Census, listed: Listed,
}

#[test]
fn an_absent_node_is_no_source() {
    let model = Model::new(Kind::Directed, [(0, 3, 1)]);
    let mut trial = Trial::<PairSets>::new(model, 0, Knobs::new(0), Options::new());
    let at_3 = |trial: &Trial<PairSets>| {
        [1, 3].map(|source| trial.answer().value.get((NodeId(source), NodeId(3))).is_some())
    };
    assert_eq!(at_3(&trial), [false, true]);
    assert!(!trial.step(&[Edit::InsertNode(1)]).recomputed);
    assert_eq!(at_3(&trial), [true, true]);
    assert!(!trial.step(&[Edit::RemoveNode(1)]).recomputed);
    assert_eq!(at_3(&trial), [false, true]);
}

#[test]
fn many_small_tables_notice_a_cancellation() {
    let pairs = Model::new(Kind::Directed, (0..50).map(|pair| (2 * pair, 2 * pair + 1, 1)));
    let knobs = Knobs::new(0);
    let options = Options::new().cancel_flag(knobs.fuse.flag.clone());
    let mut trial = Trial::<PairRanks>::new(pairs, 0, knobs, options);
    trial.query.params().fuse.set(1, true);
    assert_eq!(trial.refusal(&[Edit::SetNode(50, 1)]), Error::Cancelled);
}

#[test]
fn histories_that_are_short_of_memory_merge_into_spans() {
    crate::spans::holds_when_short_of_memory::<KeyedSets>();
    crate::spans::holds_when_short_of_memory::<Crossed>();
    crate::spans::holds_when_short_of_memory::<Undeclared>();
    crate::spans::holds_when_short_of_memory::<Colours>();
}

#[test]
fn starting_over_gives_exact_changes() {
    crate::restarts::starts_over::<KeyedRanks>();
    crate::restarts::starts_over::<KeyedSets>();
    crate::restarts::starts_over::<Crossed>();
    crate::restarts::starts_over::<EdgesIn>();
    crate::restarts::starts_over::<EdgesOut>();
    crate::restarts::starts_over::<Undeclared>();
    crate::restarts::starts_over::<Listed>();
}
