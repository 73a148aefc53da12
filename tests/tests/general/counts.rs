//! Fields that count supporters, in both directions and over every kind of input.

use fixpoint_core::lattice::Max;
use fixpoint_core::model::Links;
use fixpoint_core::{Error, Fixpoint, Graph, Kind, NodeId};
use fixpoint_tests::Label;

use crate::equations::{Anchors, Equations};
use crate::world::{Ends, Knobs, Site, World, site};

/// No value here moves more steps than this from its start.
const FAR: u32 = 12;

/// How many steps from the start a variable is held. It grows as supporters turn into others.
fn steps(site: Site, supporters: usize, others: usize) -> u32 {
    let (label, supporters, others) = (u32::from(site.label), supporters as u32, others as u32);
    FAR.min(match site.variant % 6 {
        // Cores, and cores where a label counts as neighbours.
        0 => FAR.saturating_sub(supporters),
        1 => FAR.saturating_sub(supporters / 2 + label),
        // A threshold, a majority and a game, from the sources.
        2 => FAR * u32::from(site.is_source || others > label),
        3 => 5 * u32::from(site.is_source) + 3 * u32::from(others >= supporters),
        4 => u32::from(site.is_source || if label == 0 { supporters == 0 } else { others > 0 }),
        _ => label + site.id % 3 + 2 * others,
    })
}

/// The definition: the fewest steps at which the inputs that are no further along hold a variable.
fn fewest(site: Site, inputs: impl Iterator<Item = u32>) -> u32 {
    let inputs: Vec<_> = inputs.collect();
    let is_held = |&value: &u32| {
        let supporters = inputs.iter().filter(|&&input| input <= value).count();
        steps(site, supporters, inputs.len() - supporters) <= value
    };
    (0..=FAR).find(is_held).expect("nothing goes further")
}

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Incoming {
    #[status(start = 0, rises, support = |node, supporters, others| steps(site(node), supporters, others))]
    value: u32,
}

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct All {
    /// It has no ordinal, so it goes through the other queue.
    #[status(start = Max(FAR), falls, from = all)]
    #[status(support = |node, supporters, others| Max(FAR - steps(site(node), supporters, others)))]
    value: Max<u32>,
}

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Neighbors {
    #[status(start = 0, rises, from = neighbors)]
    #[status(support = |node, supporters, others| steps(site(node), supporters, others))]
    value: u32,
}

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs, sources)]
struct Triangles {
    #[status(per = edge, start = 0, rises, from = neighbors)]
    #[status(support = |head, supporters, others| steps(site(head), supporters, others))]
    value: u32,
}

subject!(Incoming, |answer, world| {
    let rule = |node, read: &mut dyn FnMut(NodeId) -> u32| {
        fewest(
            world.site(node),
            world.links(node, Links::Incoming).map(|(_, link)| read(NodeId(link.from.id))),
        )
    };
    Equations::solve(world.nodes(), 0, &rule).check(answer, |fields| &fields.value, Anchors::Founded)
});

subject!(All, |answer, world| {
    let rule = |node, read: &mut dyn FnMut(NodeId) -> Max<u32>| {
        let inputs = world.links(node, Links::All).map(|(_, link)| FAR - read(NodeId(link.from.id)).0);
        Max(FAR - fewest(world.site(node), inputs))
    };
    Equations::solve(world.nodes(), Max(FAR), &rule).check(answer, |fields| &fields.value, Anchors::Founded)
});

subject!(Neighbors, |answer, world| {
    let rule = |node, read: &mut dyn FnMut(NodeId) -> u32| {
        fewest(world.site(node), world.neighbors(node).into_iter().map(read))
    };
    Equations::solve(world.nodes(), 0, &rule).check(answer, |fields| &fields.value, Anchors::Founded)
});

/// Every two edges that lead from the two ends of an edge to one other node.
fn triangles(world: &World<'_>, (tail, head): Ends) -> Vec<[Ends; 2]> {
    let spokes = |end| {
        world
            .links(end, Links::All)
            .filter(|(_, link)| tail != head && ![tail.0, head.0].contains(&link.from.id))
    };
    let pairs = spokes(tail).flat_map(|one| spokes(head).map(move |other| (one, other)));
    pairs
        .filter(|(one, other)| one.1.from.id == other.1.from.id)
        .map(|(one, other)| [one.0, other.0])
        .collect()
}

subject!(Triangles, up to 30, |answer, world| {
    let rule = |edge: Ends, read: &mut dyn FnMut(Ends) -> u32| {
        fewest(world.site(edge.1), triangles(world, edge).into_iter().map(|[one, other]| read(one).max(read(other))))
    };
    Equations::solve(world.edges(), 0, &rule).check(answer, |fields| &fields.value, Anchors::Founded)
});

streams_and_failures!(incoming: Incoming, all: All, neighbors: Neighbors, triangles: Triangles);

#[test]
fn a_count_that_goes_the_wrong_way_is_refused() {
    #[derive(Fixpoint)]
    struct Backwards {
        #[status(start = 9, falls, support = |_, _, others| others as u32)]
        value: u32,
    }
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (1, 2, ())]).unwrap();
    assert!(matches!(Backwards::run(&graph), Err(Error::NotMonotone { field: "value", .. })));
}
