//! Applying a batch, and undoing it.

use hashbrown::HashMap;

use super::batch::{EdgeOp, NodeOp};
use super::lists::Lists;
use super::sort::{Key, sort};
use super::{
    Applied, Batch, Data, Direction, EdgeEdit, Effect, Graph, IN, Kind, NodeEdit, NodeId, OUT, Version,
};
use crate::Error;
use crate::memory::{prefetch, table};
use crate::same::is_identical;

/// From this many edge edits on, the two directions are edited on two threads.
const PARALLEL: usize = 512;

/// Edge edits with those added that node removals imply, and which ones these are.
struct Expanded<E> {
    ops: Vec<EdgeOp<E>>,
    implied: Vec<bool>,
    /// For each node, the edges at it that the batch has inserted so far.
    inserted: HashMap<NodeId, Vec<(NodeId, NodeId)>>,
}

impl<E: Clone> Expanded<E> {
    fn push(&mut self, op: &EdgeOp<E>) {
        if op.data.is_some() {
            for end in [op.tail, op.head] {
                self.inserted.entry(end).or_default().push((op.tail, op.head));
            }
        }
        self.ops.push(op.clone());
        self.implied.push(false);
    }

    fn imply(&mut self, edges: impl Iterator<Item = (NodeId, NodeId)>) {
        self.ops.extend(edges.map(|(tail, head)| EdgeOp { tail, head, data: None }));
        self.implied.resize(self.ops.len(), true);
    }
}

/// The sorted keys of one side's edits. A single edit needs no allocation.
enum Keys {
    One(Option<Key>),
    Many(Vec<Key>),
}

impl Keys {
    #[inline]
    fn as_slice(&self) -> &[Key] {
        match self {
            Self::One(key) => key.as_slice(),
            Self::Many(keys) => keys,
        }
    }
}

impl<N: Data + Default, E: Data> Graph<N, E> {
    /// Edits the graph, and returns the net effect for its queries to [update](crate::Query::update) from.
    ///
    /// An edge edit costs time logarithmic in the degrees of its ends. Removing a node removes each of its edges.
    ///
    /// # Errors
    ///
    /// [`Error::NodeTooLarge`] if the batch adds a node whose number is far beyond the others. The graph is
    /// then unchanged.
    pub fn apply(&mut self, batch: &Batch<N, E>) -> Result<Applied<N, E>, Error> {
        if let Some([tail, head]) = batch.only_edge() {
            let (tail, head) = self.topology.kind.ends(tail, head);
            self.topology.lists[OUT].prefetch_head(tail);
            self.topology.lists[IN].prefetch_head(head);
        }
        let old_bound = self.topology.bound;
        super::check_bound(batch.bound, old_bound + 2 * batch.len())?;
        if batch.bound > old_bound {
            self.resize(batch.bound);
        }
        let mut applied = self.no_effect(old_bound);
        match self.edit_nodes(batch, &mut applied) {
            Some(expanded) => self.edit_edges(&expanded.ops, &expanded.implied, &mut applied),
            None => self.edit_edges(&batch.edges, &[], &mut applied),
        }
        self.topology.version = applied.after;
        Ok(applied)
    }

    /// Takes back the last batch. Queries that were updated with it need their own [`undo`](crate::Query::undo).
    ///
    /// # Errors
    ///
    /// [`Error::Stale`] unless the graph is as `applied` left it.
    pub fn undo(&mut self, applied: Applied<N, E>) -> Result<(), Error> {
        if self.topology.version != applied.after {
            return Err(Error::Stale);
        }
        let mut replaced = applied.replaced.into_iter();
        let reverse = |(edit, data): (&EdgeEdit, E)| {
            let data = match edit.effect {
                Effect::Inserted => None,
                Effect::Removed => Some(data),
                Effect::Changed => replaced.next(),
            };
            EdgeOp { tail: edit.tail, head: edit.head, data }
        };
        let mut ops: Vec<_> = applied.edges.iter().zip(applied.edge_data).map(reverse).collect();
        let rewritten = applied.rewritten_edges.into_iter();
        ops.extend(rewritten.map(|(tail, head, old)| EdgeOp { tail, head, data: Some(old) }));
        self.edit_edges(&ops, &[], &mut self.no_effect(0));
        for (edit, data) in applied.nodes.iter().zip(applied.node_data) {
            self.put_node(edit.node, data);
        }
        for (node, old) in applied.rewritten_nodes {
            self.put_node(node, Some(old));
        }
        self.resize(applied.old_bound);
        self.topology.version = applied.before;
        Ok(())
    }

    fn no_effect(&self, old_bound: usize) -> Applied<N, E> {
        Applied {
            before: self.topology.version,
            after: Version::fresh(),
            old_bound,
            absent: 0,
            edges: Vec::new(),
            edge_data: Vec::new(),
            replaced: Vec::new(),
            rewritten_edges: Vec::new(),
            nodes: Vec::new(),
            node_data: Vec::new(),
            rewritten_nodes: Vec::new(),
        }
    }

    fn resize(&mut self, bound: usize) {
        self.nodes.resize(bound, N::default());
        self.topology.lists.iter_mut().for_each(|lists| lists.resize(bound));
        self.topology.bound = bound;
    }

    /// Gives a node its data, or removes it for `None`, and returns what it had. Its edges are left alone.
    fn put_node(&mut self, node: NodeId, data: Option<N>) -> Option<N> {
        let (was, is) = (self.topology.present.get(node.index()), data.is_some());
        self.topology.present.set(node.index(), is);
        self.topology.node_count = self.topology.node_count + usize::from(is) - usize::from(was);
        let old = std::mem::replace(&mut self.nodes[node.index()], data.unwrap_or_default());
        was.then_some(old)
    }

    /// Makes the batch's edits to nodes. If it removes any, returns the edge edits to make in place of its own.
    fn edit_nodes(&mut self, batch: &Batch<N, E>, applied: &mut Applied<N, E>) -> Option<Expanded<E>> {
        let removes = batch.nodes.iter().any(|(_, _, op)| matches!(op, NodeOp::Remove));
        let mut expanded =
            removes.then(|| Expanded { ops: Vec::new(), implied: Vec::new(), inserted: HashMap::new() });
        let mut history = Vec::new();
        let mut stripped = hashbrown::HashSet::new();
        let (mut done, mut node_ops) = (0, batch.nodes.iter());
        loop {
            let next = node_ops.next();
            let until = next.map_or(batch.edges.len(), |&(position, ..)| position);
            for op in &batch.edges[done..until] {
                for end in [op.tail, op.head] {
                    if !self.view().contains(end) && op.data.is_some() {
                        history.push((end, self.put_node(end, Some(N::default()))));
                    }
                }
                if let Some(expanded) = &mut expanded {
                    expanded.push(op);
                }
            }
            done = until;
            let Some(&(_, node, ref op)) = next else { break };
            let data = match (op, self.view().contains(node)) {
                (NodeOp::Insert, true) => continue,
                (NodeOp::Insert, false) => Some(N::default()),
                (NodeOp::Set(data), _) => Some(data.clone()),
                (NodeOp::Remove, false) => {
                    applied.absent += 1;
                    continue;
                }
                (NodeOp::Remove, true) => None,
            };
            if let (None, Some(expanded)) = (&data, &mut expanded) {
                if stripped.insert(node) {
                    let view = self.view();
                    expanded.imply(view.adjacent(node, Direction::Outgoing).map(|(head, _)| (node, head)));
                    expanded.imply(view.adjacent(node, Direction::Incoming).map(|(tail, _)| (tail, node)));
                }
                let inserted = expanded.inserted.remove(&node);
                expanded.imply(inserted.into_iter().flatten());
            }
            history.push((node, self.put_node(node, data)));
        }

        history.sort_by_key(|&(node, _)| node);
        history.dedup_by_key(|&mut (node, _)| node);
        for (node, old) in history {
            let new = self.view().node(node);
            if let Some(effect) = effect(old.as_ref(), new) {
                applied.nodes.push(NodeEdit { node, effect });
                applied.node_data.push(old);
            } else {
                applied.rewritten_nodes.extend(rewritten(old, new).map(|old| (node, old)));
            }
        }
        expanded
    }

    fn edit_edges(&mut self, ops: &[EdgeOp<E>], implied: &[bool], applied: &mut Applied<N, E>) {
        let (kind, bound) = (self.topology.kind, self.topology.bound);
        let [out_lists, in_lists] = &mut self.topology.lists;
        let [out_data, in_data] = &mut self.data;
        let known = |op: &EdgeOp<E>| op.tail.max(op.head).index() < bound;
        applied.absent += ops.iter().filter(|op| !known(op)).count();
        let key = |side: usize, index: u32, op: &EdgeOp<E>| {
            let (tail, head) = kind.ends(op.tail, op.head);
            let (node, other) = if side == OUT { (tail, head) } else { (head, tail) };
            let is_listed = known(op) && (side == OUT || tail != head || kind == Kind::Directed);
            is_listed.then_some(Key { node, other, index })
        };
        let keys = |side: usize| {
            if let [op] = ops {
                return Keys::One(key(side, 0, op));
            }
            let mut keys = table(ops.len());
            keys.extend((0..).zip(ops).filter_map(|(index, op)| key(side, index, op)));
            sort(&mut keys, bound);
            Keys::Many(keys)
        };
        if let [op] = ops {
            // One edit has no others to hide its cache misses behind, but its two directions can overlap.
            let (tail, head) = kind.ends(op.tail, op.head);
            out_lists.prefetch_directory(tail);
            in_lists.prefetch_directory(head);
            out_lists.prefetch_entry(out_data, tail, head);
            in_lists.prefetch_entry(in_data, head, tail);
        }

        let count = &mut self.topology.edge_count;
        let mut outgoing = || {
            applied.edges = table(ops.len());
            applied.edge_data = table(ops.len());
            edit_lists(out_lists, out_data, ops, keys(OUT).as_slice(), |group, old, new| {
                let mut present = old.is_some();
                for index in group.iter().map(|key| key.index as usize) {
                    let inserts = ops[index].data.is_some();
                    applied.absent += usize::from(!inserts & !present & (implied.get(index) != Some(&true)));
                    present = inserts;
                }
                *count = *count + usize::from(new.is_some()) - usize::from(old.is_some());
                let (tail, head) = (group[0].node, group[0].other);
                let Some(effect) = effect(old.as_ref(), new) else {
                    if let Some(old) = rewritten(old, new) {
                        applied.rewritten_edges.push((tail, head, old));
                    }
                    return;
                };
                applied.edges.push(EdgeEdit { tail, head, effect });
                match (old, new) {
                    (Some(old), None) => applied.edge_data.push(old),
                    (old, new) => {
                        applied.edge_data.extend(new.cloned());
                        applied.replaced.extend(old);
                    }
                }
            });
        };
        let mut incoming = || edit_lists(in_lists, in_data, ops, keys(IN).as_slice(), |_, _, _| {});
        if ops.len() >= PARALLEL {
            crate::threads::both(outgoing, incoming);
        } else {
            outgoing();
            incoming();
        }
    }
}

fn effect<T: PartialEq>(old: Option<&T>, new: Option<&T>) -> Option<Effect> {
    match (old, new) {
        (None, Some(_)) => Some(Effect::Inserted),
        (Some(_), None) => Some(Effect::Removed),
        (old, new) => (old != new).then_some(Effect::Changed),
    }
}

/// The old data, unless the new data that equals it is sure to be identical too.
fn rewritten<T: 'static>(old: Option<T>, new: Option<&T>) -> Option<T> {
    old.filter(|old| new.is_some_and(|new| !is_identical(old, new)))
}

/// Makes the last edit of each entry, and reports the entry's edits with its old and new data.
fn edit_lists<E: Clone>(
    lists: &mut Lists,
    data: &mut Vec<E>,
    ops: &[EdgeOp<E>],
    keys: &[Key],
    mut report: impl FnMut(&[Key], Option<E>, Option<&E>),
) {
    let mut at = 0;
    for group in keys.chunk_by(|a, b| (a.node, a.other) == (b.node, b.other)) {
        if let Some(key) = keys.get(at + 24) {
            lists.prefetch_head(key.node);
        }
        if let Some(key) = keys.get(at + 15).filter(|key| key.node != keys[at + 14].node) {
            lists.prefetch_directory(key.node);
        }
        if let Some(key) = keys.get(at + 6) {
            lists.prefetch_entry(data, key.node, key.other);
            prefetch(ops, key.index as usize);
        }
        at += group.len();
        let last = group[group.len() - 1];
        let new = ops[last.index as usize].data.as_ref();
        report(group, lists.set(data, last.node, last.other, new), new);
    }
}
