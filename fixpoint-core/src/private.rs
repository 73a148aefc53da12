//! What only `#[derive(Fixpoint)]` needs. None of it is covered by the compatibility promise.
//!
//! The derive calls a user's function through the function here that is named after its key. That infers the
//! argument types of a closure, and reports a wrong signature at the user's own token.

use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::lattice::Value;
use crate::step::{Interrupt, Scope, Step};
use crate::{Edge, Fixpoint, Inputs, Node, NodeId};

#[inline(always)]
pub fn along<'a, A: Fixpoint, V>(
    value: &'a V,
    edge: Edge<'a, A>,
    along: impl Fn(&'a V, Edge<'a, A>) -> V,
) -> V {
    along(value, edge)
}

#[inline(always)]
pub fn seed<'a, A: Fixpoint, V>(node: Node<'a, A>, seed: impl Fn(Node<'a, A>) -> V) -> V {
    seed(node)
}

#[inline(always)]
pub fn links<'a, A: Fixpoint, V, Links: IntoIterator<Item = (NodeId, NodeId)>>(
    value: &'a V,
    edge: Edge<'a, A>,
    links: impl Fn(&'a V, Edge<'a, A>) -> Links,
) -> Vec<(NodeId, NodeId)> {
    links(value, edge).into_iter().collect()
}

#[inline(always)]
pub fn weight<'a, A: Fixpoint>(edge: Edge<'a, A>, weight: impl Fn(Edge<'a, A>) -> f64) -> f64 {
    weight(edge)
}

#[inline(always)]
pub fn tolerance<'a, Params>(params: &'a Params, tolerance: impl Fn(&'a Params) -> f64) -> f64 {
    tolerance(params)
}

#[inline(always)]
pub fn damping<'a, Params>(params: &'a Params, damping: impl Fn(&'a Params) -> f64) -> Option<f64> {
    Some(damping(params))
}

#[inline(always)]
pub fn update<'a, A: Fixpoint, V>(inputs: Inputs<'a, A, V>, update: impl Fn(Inputs<'a, A, V>) -> V) -> V {
    update(inputs)
}

#[inline(always)]
pub fn support<'a, A: Fixpoint, V>(
    node: Node<'a, A>,
    supporters: usize,
    others: usize,
    support: impl Fn(Node<'a, A>, usize, usize) -> V,
) -> V {
    support(node, supporters, others)
}

#[inline(always)]
pub fn inputs<'a, A: Fixpoint, Nodes: IntoIterator<Item: Into<NodeId>>>(
    node: Node<'a, A>,
    inputs: impl Fn(Node<'a, A>) -> Nodes,
) -> Vec<NodeId> {
    inputs(node).into_iter().map(Into::into).collect()
}

#[inline(always)]
pub fn keys<'a, Params>(params: &'a Params, keys: impl Fn(&'a Params) -> usize) -> usize {
    keys(params)
}

#[inline(always)]
pub fn reads<'a, Params, Keys: IntoIterator<Item = usize>>(
    params: &'a Params,
    key: usize,
    reads: impl Fn(&'a Params, usize) -> Keys,
) -> Vec<usize> {
    reads(params, key).into_iter().collect()
}

#[inline(always)]
pub fn exists<'a, A: Fixpoint>(node: Node<'a, A>, exists: impl Fn(Node<'a, A>) -> bool) -> bool {
    exists(node)
}

#[inline(always)]
pub fn accept<'a, T, Reason: Display>(
    value: &'a T,
    accept: impl Fn(&'a T) -> Result<(), Reason>,
) -> Result<(), String> {
    accept(value).map_err(|reason| reason.to_string())
}

#[inline(always)]
pub fn heap_bytes(node_bound: usize, heap_bytes: impl Fn(usize) -> usize) -> usize {
    heap_bytes(node_bound)
}

/// `Probe::<T>::NEW.is_eq()` says whether `T` is known to be `Eq` where that is written: if it is not, the call
/// finds only the method of [`NotEq`].
pub struct Probe<T>(PhantomData<T>);

impl<T> Probe<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Eq> Probe<T> {
    #[inline(always)]
    pub fn is_eq(&self) -> bool {
        true
    }
}

pub struct NotEq;

impl NotEq {
    #[inline(always)]
    pub fn is_eq(&self) -> bool {
        false
    }
}

impl<T> Deref for Probe<T> {
    type Target = NotEq;

    #[inline(always)]
    fn deref(&self) -> &NotEq {
        &NotEq
    }
}

/// The start value of a field that gives none.
#[diagnostic::on_unimplemented(
    message = "this field needs a start value, because `{Self}` has no default",
    label = "no default value",
    note = "add `start = ...` to `#[status(...)]`, or implement `Default` for `{Self}`"
)]
pub trait DefaultStart {
    fn start() -> Self;
}

#[diagnostic::do_not_recommend]
impl<V: Default> DefaultStart for V {
    #[inline]
    fn start() -> V {
        V::default()
    }
}

/// The step of the stub that stands in for an algorithm with mistakes. Such a program never compiles.
#[derive(Debug, Default)]
pub struct Stub;

#[diagnostic::do_not_recommend]
impl<A: Fixpoint, V: Value> Step<A, V> for Stub {
    fn resume(&mut self, _: &mut Scope<'_, A, V>) -> Result<(), Interrupt> {
        unreachable!("a stub comes with a compile error")
    }
}
