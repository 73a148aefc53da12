//! Fields of every shape in one algorithm, each reading earlier ones.

use fixpoint_core::model::Links;
use fixpoint_core::{Answer, Fixpoint, NodeId};
use fixpoint_tests::{Label, Listing};

use crate::equations::{Anchors, Equations};
use crate::shapes::{digest, existing, named};
use crate::world::{Knobs, link, site};

const FAR: u32 = 1000;

#[derive(Fixpoint)]
#[fixpoint(node = Label, edge = u32, params = Knobs)]
struct Routes {
    #[status(start = FAR, falls, step = best_first, source = 0)]
    #[status(along = |distance, edge| FAR.min(distance + link(edge).weight % 3 + 1))]
    distance: u32,
    #[status(per = edge, from = nothing, update = |inputs| {
        let [from, to] = [inputs.edge().from(), inputs.edge().to()].map(|end| *end.get(|it| &it.distance));
        (from.abs_diff(to) == link(inputs.edge()).weight % 3 + 1, digest(link(inputs.edge())) % 4)
    })]
    tight_and_toll: (bool, u32),
    /// The number of shortest paths. It has no direction, and the graph has cycles.
    #[status(update = |inputs| {
        let here = inputs.node().get(|it| &it.distance);
        let before = inputs.edges().filter(|(edge, _)| {
            edge.get(|it| &it.tight_and_toll).0 && edge.from().get(|it| &it.distance) < here
        });
        before.fold(u32::from(site(inputs.node()).is_source), |sum, (_, count)| (sum + count) % 97)
    })]
    count: u32,
    #[status(per = key, keys = |_| 2, exists = |node| *node.get(|it| &it.count) as usize != node.key())]
    #[status(start = 0, rises, step = best_first, from = outgoing, update = |inputs| {
        let own = inputs.node().get(|it| &it.count) + u32::from(site(inputs.node()).label);
        inputs.values().fold(own, |most, &other| most.max(other))
    })]
    busiest: u32,
    /// Its inputs follow an earlier field.
    #[status(start = 0, rises, inputs = |node| {
        named(site(node)).into_iter().skip(node.get_key(|it| &it.busiest, 0).map_or(0, |&it| it as usize % 3))
    })]
    #[status(update = |inputs| {
        let offers = inputs.nodes().map(|(from, &most)| most + from.get_key(|it| &it.busiest, 1).unwrap_or(&0));
        offers.max().unwrap_or(0).min(9)
    })]
    heard: u32,
    #[status(per = source, start = FAR, falls, step = best_first, source = 0, along = |cost, edge| {
        FAR.min(cost + edge.get(|it| &it.tight_and_toll).1 + edge.to().get(|it| &it.heard) % 2 + link(edge).weight)
    })]
    cost: u32,
}

subject!(Routes {
    fn later_fields(it: Answer<'_, Self>) -> Vec<Listing> {
        let (edges, count) = (Listing::of(&it.tight_and_toll), Listing::of(&it.count));
        vec![edges, count, Listing::of(&it.busiest), Listing::of(&it.heard), Listing::of(&it.cost)]
    }
}, up to 25, |answer, world| {
    let into = |node| world.links(node, Links::Incoming).map(|(ends, link)| (ends, NodeId(link.from.id), link));
    let distance = Equations::solve(world.nodes(), FAR, &|node, read| {
        let offers = into(node).map(|(_, from, link)| read(from) + link.weight % 3 + 1);
        offers.fold(if world.site(node).is_source { 0 } else { FAR }, u32::min)
    })
    .check(answer, |it| &it.distance, Anchors::Founded);

    let edges = Equations::solve(world.edges(), (false, 0), &|ends, _| {
        let link = world.link(ends);
        (distance[&ends.0].abs_diff(distance[&ends.1]) == link.weight % 3 + 1, digest(link) % 4)
    })
    .check(answer, |it| &it.tight_and_toll, Anchors::All);

    let count = Equations::solve(world.nodes(), 0, &|node, read| {
        let counts = into(node).map(|(ends, from, _)| {
            read(from) * u32::from(edges[&ends].0 && distance[&from] < distance[&node])
        });
        (counts.sum::<u32>() + u32::from(world.site(node).is_source)) % 97
    })
    .check(answer, |it| &it.count, Anchors::All);

    let exists = |&(node, key): &(NodeId, usize)| count[&node] as usize != key;
    let variables = world.nodes().flat_map(|node| [(node, 0), (node, 1)]).filter(exists);
    let busiest = Equations::solve(variables, 0, &|(node, key), read| {
        let inputs = world.links(node, Links::Outgoing).map(|(_, link)| (NodeId(link.from.id), key));
        inputs.filter(exists).map(read).fold(count[&node] + u32::from(world.site(node).label), u32::max)
    })
    .check(answer, |it| &it.busiest, Anchors::Founded);

    let heard = Equations::solve(world.nodes(), 0, &|node, read| {
        let at = |node, key| busiest.get(&(node, key)).copied().unwrap_or(0);
        let inputs = existing(world, named(world.site(node)).split_off(at(node, 0) as usize % 3));
        inputs.into_iter().map(|from| read(from) + at(from, 1)).fold(0, u32::max).min(9)
    })
    .check(answer, |it| &it.heard, Anchors::Enough);

    Equations::solve(world.pairs(), FAR, &|(source, node), read| {
        let offers = into(node)
            .map(|(ends, from, link)| read((source, from)) + edges[&ends].1 + heard[&node] % 2 + link.weight);
        offers.fold(if node == source { 0 } else { FAR }, u32::min)
    })
    .check(answer, |it| &it.cost, Anchors::Founded)
});

streams_and_failures!(routes: Routes);
