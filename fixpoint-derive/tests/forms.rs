//! The ways to declare an algorithm all compile without a warning, and give the right answer.
#![deny(warnings, missing_docs, unused_qualifications)]
#![forbid(dead_code, unsafe_code)]

use std::marker::PhantomData;
use std::ops::Add;

use fixpoint_core::{Edge, Error, Fixpoint, Graph, Kind, Node, NodeId};

/// The path 0 → 1 → 2, and a direct edge 0 → 2 that is longer.
fn triangle<W: From<u8> + fixpoint_core::Data>() -> Graph<(), W> {
    let edges = [(0, 1, 2), (1, 2, 3), (0, 2, 9)].map(|(tail, head, length)| (tail, head, W::from(length)));
    Graph::from_edges(Kind::Directed, edges).unwrap()
}

/// A length. It has no lattice bounds, which the derive must add.
pub trait Length: Copy + Add<Output = Self> + From<u8> {
    /// Longer than any path.
    const FAR: Self;
}

impl Length for u32 {
    const FAR: Self = 1 << 30;
}

impl Length for f64 {
    const FAR: Self = f64::INFINITY;
}

/// Shortest paths with any type of length.
#[derive(Fixpoint)]
#[fixpoint(edge = W, step = best_first)]
pub struct Shortest<W: Length> {
    /// The distance from the nearest source.
    #[status(start = W::FAR, falls, source = W::from(0), along = Self::relax)]
    distance: W,
}

impl<W: Length> Shortest<W> {
    fn relax(distance: &W, edge: Edge<Self>) -> W
    where
        Self: Fixpoint<Edge = W>,
    {
        *distance + *edge.data()
    }
}

#[test]
fn a_type_parameter_is_inferred_from_the_graph() -> Result<(), Error> {
    let (integers, floats) = (triangle::<u32>(), triangle::<f64>());
    assert_eq!(Shortest::run(&integers, 0)?.answer(&integers)?.distance.get(2), Some(&5));
    assert_eq!(Shortest::run(&floats, [1, 2])?.answer(&floats)?.distance.get(0), Some(&f64::INFINITY));
    Ok(())
}

trait Stride {
    const STRIDE: u32;
}

impl Stride for () {
    const STRIDE: u32 = 10;
}

#[derive(Fixpoint)]
struct Strides<'a, S = (), const FIRST: u32 = 1>
where
    S: Stride,
{
    stride: PhantomData<&'a S>,
    #[status(start = u32::MAX, falls, source = FIRST, along = stride)]
    length: u32,
}

fn stride<S: Stride, const FIRST: u32>(length: &u32, _: Edge<Strides<'static, S, FIRST>>) -> u32 {
    length.saturating_add(S::STRIDE)
}

#[test]
fn where_clauses_and_every_kind_of_parameter_carry_over() -> Result<(), Error> {
    let graph = triangle::<u32>();
    assert_eq!(<Strides>::run(&graph, 0)?.answer(&graph)?.length.get(2), Some(&11));
    assert_eq!(Strides::<(), 5>::run(&graph, 0)?.answer(&graph)?.length.get(2), Some(&15));
    Ok(())
}

/// Fields of several types, each reading the one before.
#[derive(Fixpoint)]
#[fixpoint(edge = u32, params = Vec<Vec<u32>>)]
#[fixpoint(name = "Several fields")]
pub struct Several {
    #[status(start = false, rises, source = true, along = |reached, _| *reached)]
    reached: bool,
    #[status(per = edge, from = nothing)]
    #[status(update = |inputs| inputs.edge().from().get(|f| &f.reached).then_some(*inputs.edge().data()))]
    r#use: Option<u32>,
    #[status(inputs = listed, step = topological, update = |inputs| {
        let before: String = inputs.values().cloned().collect();
        format!("{before}{}", inputs.node().id())
    })]
    trail: String,
}

fn listed<'a>(node: Node<'a, Several>) -> impl Iterator<Item = u32> + 'a {
    node.params()[node.id().index()].iter().copied()
}

#[test]
fn fields_have_their_own_types_and_shapes() -> Result<(), Error> {
    let graph = triangle();
    let query = Several::run(&graph, 1, vec![vec![1], vec![2], vec![]])?;
    let answer: &SeveralFields = &*query.answer(&graph)?;
    assert_eq!([0, 2].map(|node| answer.reached.get(node)), [Some(&false), Some(&true)]);
    assert_eq!(answer.r#use.get((NodeId(0), NodeId(1))), Some(&None));
    assert_eq!(answer.r#use.get((NodeId(1), NodeId(2))), Some(&Some(3)));
    assert_eq!(answer.trail.get(0).map(String::as_str), Some("210"));
    assert!(format!("{answer:?}").starts_with("SeveralFields { reached: "));
    assert_eq!([Several::NAME, <Shortest<u32>>::NAME], ["Several fields", "Shortest"]);
    Ok(())
}

#[allow(non_camel_case_types, non_upper_case_globals)]
mod shadowed {
    #![no_implicit_prelude]

    macro_rules! shadow {
        ($($name:ident)*) => {
            $(struct $name {})*
            const _: fn($($name),*) = |$(_: $name),*| ();
        };
    }
    shadow!(Option Result Ok Err Vec String Default Debug Into Send Sync usize bool str core std fixpoint_core);
    shadow!(Fixpoint Status Column Query Graph Node Edge Error Sources Options N E);

    // The generated code has arguments like these, which must not capture them.
    const value: u8 = 3;
    const node: u8 = 1;
    const key: u8 = 2;

    #[derive(::fixpoint_core::Fixpoint)]
    #[fixpoint(params = u8, accept_edge = |_| ::core::result::Result::<(), u8>::Ok(()))]
    pub struct Hidden {
        #[status(start = 0, rises, source = node, along = |old, _| if *old > 0 { value } else { 0 })]
        pub fields: u8,
        #[status(per = key, keys = |_| 1, reads = |_, _| [0], exists = |_| true, heap_bytes = |_| 0)]
        #[status(update = |_| key)]
        pub formatter: u8,
    }
}

#[test]
fn shadowed_names_do_no_harm() -> Result<(), Error> {
    let graph = triangle::<u32>();
    let query = shadowed::Hidden::run(&graph, 0, 0)?;
    let answer = query.answer(&graph)?;
    assert_eq!([0, 1].map(|node| answer.fields.get(node)), [Some(&1), Some(&3)]);
    assert_eq!(answer.formatter.get((NodeId(1), 0)), Some(&2));
    Ok(())
}

macro_rules! extreme {
    ($name:ident, $type:ty, $start:expr, $direction:ident, $step:ident, $seed:expr) => {
        #[derive(Fixpoint)]
        #[fixpoint(edge = fixpoint_core::Unread, step = $step)]
        struct $name {
            #[status(start = $start, $direction, from = all, seed = $seed, along = |label, _| *label)]
            label: $type,
        }
    };
}

extreme!(Least, NodeId, NodeId(u32::MAX), falls, best_first, Node::id);
extreme!(Greatest, usize, 0, rises, fifo, |node| node.id().index());

#[test]
fn a_macro_can_declare_an_algorithm() -> Result<(), Error> {
    let graph = triangle::<f64>();
    assert_eq!(Least::run(&graph)?.answer(&graph)?.label.get(1), Some(&NodeId(0)));
    assert_eq!(Greatest::run(&graph)?.answer(&graph)?.label.get(1), Some(&2));
    Ok(())
}
