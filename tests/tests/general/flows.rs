//! Problems in which a value is the merge of a seed and one offer for each edge, in every form and shape.

use fixpoint_core::model::Links;
use fixpoint_core::{Fixpoint, Inputs, NodeId};
use fixpoint_tests::Label;

use crate::world::{Knobs, Link, Site, World, link, site};

pub trait Flow {
    type Value: Clone;

    fn start() -> Self::Value;
    fn seed(site: Site) -> Self::Value;
    fn offer(value: &Self::Value, link: Link) -> Self::Value;
    /// Written without the core's lattices.
    fn merge(value: Self::Value, other: Self::Value) -> Self::Value;

    fn update<A: Fixpoint<Node = Label, Edge = u32, Params = Knobs>>(
        inputs: Inputs<'_, A, Self::Value>,
    ) -> Self::Value {
        let offers = inputs.edges().map(|(edge, value)| Self::offer(value, link(edge)));
        offers.fold(Self::seed(site(inputs.node())), Self::merge)
    }

    /// A node's equation, with each site seen through `view`.
    fn equation(
        world: &World,
        node: NodeId,
        from: Links,
        view: impl Fn(Site) -> Site,
        mut read: impl FnMut(NodeId) -> Self::Value,
    ) -> Self::Value {
        let offers = world.links(node, from).map(|(_, Link { from, to, weight })| {
            Self::offer(&read(NodeId(from.id)), Link { from: view(from), to: view(to), weight })
        });
        offers.fold(Self::seed(view(world.site(node))), Self::merge)
    }
}

/// Declares an algorithm whose one field solves a [`Flow`], and ties it to the oracle.
macro_rules! flow {
    ($name:ident: $flow:ident, along, per $per:ident, $anchors:ident, [$($keys:tt)*] $($items:tt)?) => {
        flow!(@ $name, $flow, $per, $anchors, [
            seed = |node| $flow::seed(crate::world::site(node)),
            along = |value, edge| $flow::offer(value, crate::world::link(edge)),
            $($keys)*
        ] $($items)?);
    };
    ($name:ident: $flow:ident, update, per $per:ident, $anchors:ident, [$($keys:tt)*] $($items:tt)?) => {
        flow!(@ $name, $flow, $per, $anchors, [update = $flow::update, $($keys)*] $($items)?);
    };
    (@ $name:ident, $flow:ident, $per:ident, $anchors:ident, [$($keys:tt)*] $($items:tt)?) => {
        #[derive(fixpoint_core::Fixpoint)]
        #[fixpoint(node = u8, edge = u32, params = crate::world::Knobs, sources)]
        struct $name {
            #[status(per = $per, start = $flow::start(), $($keys)*)]
            value: <$flow as Flow>::Value,
        }

        subject!($name $($items)?, up to flow!(@largest $per), |answer, world| {
            let from = <$name as fixpoint_core::model::Status>::FROM;
            flow!(@solve $per, $flow, world, from).check(
                answer,
                |fields| &fields.value,
                crate::equations::Anchors::$anchors,
            )
        });
    };
    (@largest source) => { 25 };
    (@largest $per:ident) => { 70 };
    (@solve node, $flow:ident, $world:ident, $from:ident) => {
        crate::equations::Equations::solve($world.nodes(), $flow::start(), &|node, read| {
            $flow::equation($world, node, $from, |site| site, read)
        })
    };
    (@solve key, $flow:ident, $world:ident, $from:ident) => {
        crate::equations::Equations::solve($world.keyed(), $flow::start(), &|(node, key), read| {
            let view = |site| crate::world::Site { key, ..site };
            $flow::equation($world, node, $from, view, |input| read((input, key)))
        })
    };
    (@solve source, $flow:ident, $world:ident, $from:ident) => {
        crate::equations::Equations::solve($world.pairs(), $flow::start(), &|(source, node), read| {
            let view = |site: crate::world::Site| crate::world::Site { is_source: site.id == source.0, ..site };
            $flow::equation($world, node, $from, view, |input| read((source, input)))
        })
    };
}
