//! The model of one field, under short names.

use std::marker::PhantomData;

use super::Status;
use super::method::{Form, HasStep, Order, Queue, Schedule, Sealed};
use super::sum::Terms;
use crate::same::{is_equal, is_same};
use crate::shape::{Links, Per};
use crate::state::layout::Layout;
use crate::state::tables::{Table, Tables};
use crate::{Edge, Inputs, Node, NodeId, Place};

pub(crate) type OrderOf<A, const I: usize> = <<A as Status<I>>::Method as Sealed<A, I>>::Order;
pub(crate) type StepOf<A, const I: usize> = <<A as Status<I>>::Method as HasStep>::Step;

pub(crate) type TableOf<A, const I: usize> = Table<<A as Status<I>>::Value, StepOf<A, I>>;
pub(crate) type TablesOf<A, const I: usize> = Tables<<A as Status<I>>::Value, StepOf<A, I>>;

pub(crate) struct Field<A, const I: usize>(PhantomData<A>);

impl<A: Status<I>, const I: usize> Field<A, I> {
    pub const PER: Per = <A::Shape as crate::shape::Sealed>::PER;
    pub const FORM: Form = A::Method::FORM;
    pub const ORDERED: bool = OrderOf::<A, I>::ORDERED;
    pub const SCHEDULE: Schedule = <A::Method as Sealed<A, I>>::Queue::SCHEDULE;

    // A branch on one of these is dropped before its callees are compiled, which a comparison would not be.
    pub const ALONG: bool = matches!(Self::FORM, Form::Along);
    pub const UPDATE: bool = matches!(Self::FORM, Form::Update);
    pub const OWN: bool = matches!(Self::FORM, Form::Own);
    pub const BEST_FIRST: bool = matches!(Self::SCHEDULE, Schedule::BestFirst);
    pub const TOPOLOGICAL: bool = matches!(Self::SCHEDULE, Schedule::Topological);
    pub const PER_KEY: bool = matches!(Self::PER, Per::Key);
    pub const PER_EDGE: bool = matches!(Self::PER, Per::Edge);
    pub const PER_SOURCE: bool = matches!(Self::PER, Per::Source);
    pub const LISTED: bool = matches!(A::FROM, Links::Listed);
    pub const COUNTS: bool = <A::Method as Sealed<A, I>>::SUPPORT.is_some();
    pub const LINKED: bool = <A::Method as Sealed<A, I>>::LINKED;
    pub const SUMS: bool = <A::Method as Sealed<A, I>>::SUM.is_some();
    /// Whether the step is the algorithm's, so that what it reads is unknown.
    pub const IS_OPAQUE: bool = Self::OWN && !Self::SUMS;
    /// Whether each input is the pair of edges that closes a triangle, and how many variables an input then is.
    pub const TRIANGLES: bool = Self::PER_EDGE && matches!(A::FROM, Links::Neighbors);
    pub const INPUT_WIDTH: usize = if Self::TRIANGLES { 2 } else { 1 };
    /// Whether variables are evaluated over all their inputs, and not kept up by offers.
    pub const PULLS: bool = Self::UPDATE || Self::TOPOLOGICAL;

    /// Stops the compilation of a hand-written field whose parts do not fit. The derive has said so already.
    pub const fn check() {
        let (per, form) = (Self::PER, Self::FORM);
        let per_node = matches!(per, Per::Node);
        let one_way = matches!(A::FROM, Links::Incoming | Links::Outgoing);
        let along_edges = one_way || matches!(A::FROM, Links::All);
        assert!(
            matches!(form, Form::Update) || along_edges,
            "only `ByInputs` can have inputs that are not along edges"
        );
        assert!(
            !A::UNBOUNDED || Self::ALONG && Self::BEST_FIRST,
            "`UNBOUNDED` needs `ByEdge` and `BestFirst`"
        );
        assert!(!matches!(form, Form::Own) || per_node, "`ByStep` and `BySum` need `PerNode`");
        assert!(
            !A::UNIQUE || Self::UPDATE && !Self::ORDERED && matches!(Self::SCHEDULE, Schedule::Fifo),
            "`UNIQUE` needs `ByInputs`, `Unordered` and `Fifo`"
        );
        assert!(
            !Self::LINKED || per_node && one_way,
            "`ByLinks` needs `PerNode`, and incoming or outgoing inputs"
        );
        assert!(!matches!(A::FROM, Links::Listed) || per_node, "`Links::Listed` needs `PerNode`");
        assert!(!matches!(per, Per::Source) || matches!(form, Form::Along), "`PerSource` needs `ByEdge`");
        assert!(!matches!(per, Per::Edge) || matches!(form, Form::Update), "`PerEdge` needs `ByInputs`");
        assert!(!Self::TRIANGLES || Self::COUNTS, "an edge has `Links::Neighbors` only with `SUPPORT`");
        assert!(
            !Self::COUNTS
                || Self::BEST_FIRST
                    && (Self::TRIANGLES || per_node && (along_edges || matches!(A::FROM, Links::Neighbors))),
            "`SUPPORT` needs `BestFirst`, and `PerNode` with inputs along edges or `PerEdge` with `Links::Neighbors`"
        );
        assert!(
            !Self::TOPOLOGICAL || per_node && (one_way || matches!(A::FROM, Links::Listed)),
            "`Topological` needs `PerNode`, and inputs that are incoming, outgoing or listed"
        );
    }

    /// Where a slot of a table lives.
    #[inline]
    pub fn place(layout: &Layout, table: usize, slot: usize) -> Place {
        match Self::PER {
            Per::Node => Place::Node(NodeId(slot as u32)),
            Per::Source => Place::Pair(NodeId(table as u32), NodeId(slot as u32)),
            Per::Key | Per::Edge => layout.place(slot),
        }
    }

    /// For how many more slots a table of `len` has room. Where there is a table for each source, that adds up.
    #[inline]
    pub fn room_to_grow(len: usize) -> usize {
        if Self::PER_SOURCE { len / 32 } else { len / 4 }
    }

    /// Whether a node of the graph has a variable under its key.
    #[inline]
    pub fn exists(node: Node<'_, A>) -> bool {
        !Self::PER_KEY || !Self::UPDATE || A::exists(node)
    }

    /// For each key, the keys that it reads.
    pub fn reads(params: &A::Params) -> impl ExactSizeIterator<Item = Vec<usize>> {
        let keys = if Self::PER_KEY { A::keys(params) } else { 1 };
        (0..keys).map(|key| if Self::PER_KEY && Self::UPDATE { A::reads(params, key) } else { vec![key] })
    }

    /// Whether going from one value to the other is no change. A monotone function cannot tell 0.0 from -0.0, but
    /// any other can.
    #[inline]
    pub fn is_same(value: &A::Value, other: &A::Value) -> bool {
        if A::__is_eq() {
            value == other
        } else if Self::ORDERED && !Self::TOPOLOGICAL {
            is_equal(value, other)
        } else {
            is_same(value, other)
        }
    }

    #[inline(always)]
    pub fn take_away(value: &mut A::Value, other: &A::Value) -> bool {
        OrderOf::<A, I>::take_away(value, other)
    }

    #[inline(always)]
    pub fn heap_bytes(value: &A::Value) -> usize {
        OrderOf::<A, I>::heap_bytes(value)
    }

    #[inline(always)]
    pub fn covers(value: &A::Value, other: &A::Value) -> bool {
        OrderOf::<A, I>::covers(value, other)
    }

    #[inline(always)]
    pub fn merge(value: &A::Value, other: &A::Value) -> A::Value {
        OrderOf::<A, I>::merge(value, other)
    }

    #[inline(always)]
    pub fn is_final(value: &A::Value) -> bool {
        OrderOf::<A, I>::is_final(value)
    }

    #[inline(always)]
    pub fn priority(value: &A::Value) -> Option<u64> {
        <A::Method as Sealed<A, I>>::Queue::priority(value)
    }

    /// The start value merged with the node's seed.
    #[inline(always)]
    pub fn seed(node: Node<'_, A>) -> A::Value {
        Self::merge(&A::start(), &A::Method::seed(node))
    }

    #[inline(always)]
    pub fn along(value: &A::Value, edge: Edge<'_, A>) -> A::Value {
        A::Method::along(value, edge)
    }

    #[inline(always)]
    pub fn links(value: &A::Value, edge: Edge<'_, A>) -> Vec<(NodeId, NodeId)> {
        <A::Method as Sealed<A, I>>::links(value, edge)
    }

    /// The start value merged with what the supporters hold a variable at.
    #[inline(always)]
    pub fn support(node: Node<'_, A>, supporters: usize, others: usize) -> A::Value {
        let support = <A::Method as Sealed<A, I>>::SUPPORT.expect("this field counts supporters");
        Self::merge(&A::start(), &support(node, supporters, others))
    }

    #[inline(always)]
    pub fn terms() -> Terms<A> {
        <A::Method as Sealed<A, I>>::SUM.expect("this field is a sum")
    }

    #[inline(always)]
    pub fn update(inputs: Inputs<'_, A, A::Value>) -> A::Value {
        A::Method::update(inputs)
    }
}
