//! A batch that calls nodes by name.

use crate::names::{Key, Texts};
use crate::weight::sealed::Sealed;
use crate::{Cause, Name, Names, Update, Weight};

/// One update of a [`NamedBatch`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Edit<N> {
    InsertEdge(N, N, f64),
    RemoveEdge(N, N),
    InsertNode(N),
    RemoveNode(N),
    Label(N, N),
    /// Gives a name its place among the others. It changes no graph, and is not counted.
    Mention(N),
}

impl<N> Edit<N> {
    pub(crate) fn each_ref(&self) -> Edit<&N> {
        match self {
            Self::InsertEdge(tail, head, weight) => Edit::InsertEdge(tail, head, *weight),
            Self::RemoveEdge(tail, head) => Edit::RemoveEdge(tail, head),
            Self::InsertNode(node) => Edit::InsertNode(node),
            Self::RemoveNode(node) => Edit::RemoveNode(node),
            Self::Label(node, label) => Edit::Label(node, label),
            Self::Mention(node) => Edit::Mention(node),
        }
    }

    #[inline]
    pub(crate) fn map<M>(self, mut map: impl FnMut(N) -> M) -> Edit<M> {
        match self {
            Self::InsertEdge(tail, head, weight) => Edit::InsertEdge(map(tail), map(head), weight),
            Self::RemoveEdge(tail, head) => Edit::RemoveEdge(map(tail), map(head)),
            Self::InsertNode(node) => Edit::InsertNode(map(node)),
            Self::RemoveNode(node) => Edit::RemoveNode(map(node)),
            Self::Label(node, label) => Edit::Label(map(node), map(label)),
            Self::Mention(node) => Edit::Mention(map(node)),
        }
    }
}

impl Edit<Name<'_>> {
    /// The same by numbers. New names are added to `names`.
    pub(crate) fn resolve<W: Weight>(self, names: &mut Names) -> Result<Option<Update<W>>, Cause> {
        Ok(Some(match self {
            Self::InsertEdge(tail, head, weight) => {
                Update::InsertEdge(names.intern(tail)?, names.intern(head)?, <W as Sealed>::new(weight))
            }
            Self::RemoveEdge(tail, head) => {
                let known = names.find(tail).zip(names.find(head));
                known.map_or(Update::RemoveUnknown, |(tail, head)| Update::RemoveEdge(tail, head))
            }
            Self::InsertNode(node) => Update::InsertNode(names.intern(node)?),
            Self::RemoveNode(node) => names.find(node).map_or(Update::RemoveUnknown, Update::RemoveNode),
            Self::Label(node, label) => Update::Label(names.intern(node)?, label.to_string().into()),
            Self::Mention(node) => return names.intern(node).map(|_| None),
        }))
    }
}

/// Updates that call nodes by name. They act as they would in order, and apply whole or not at all.
///
/// An error gives an update by its *line*: that of its file, or else its place in the batch, from 1.
#[derive(Clone, Debug, Default)]
pub struct NamedBatch {
    edits: Vec<(u64, Edit<Key>)>,
    texts: Texts,
    mentions: usize,
}

impl NamedBatch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Inserts the edge and any end that is absent, or changes its weight. A graph without weights ignores that.
    pub fn insert_edge<'a>(
        &mut self,
        tail: impl Into<Name<'a>>,
        head: impl Into<Name<'a>>,
        weight: f64,
    ) -> &mut Self {
        self.add(Edit::InsertEdge(tail.into(), head.into(), weight))
    }

    /// Removes the edge, if it is there. Its ends stay.
    pub fn remove_edge<'a>(&mut self, tail: impl Into<Name<'a>>, head: impl Into<Name<'a>>) -> &mut Self {
        self.add(Edit::RemoveEdge(tail.into(), head.into()))
    }

    /// Adds the node, unless it is there.
    pub fn insert_node<'a>(&mut self, node: impl Into<Name<'a>>) -> &mut Self {
        self.add(Edit::InsertNode(node.into()))
    }

    /// Removes the node with its edges and its label, if it is there.
    pub fn remove_node<'a>(&mut self, node: impl Into<Name<'a>>) -> &mut Self {
        self.add(Edit::RemoveNode(node.into()))
    }

    /// Sets the node's label, adding the node if it is absent.
    pub fn set_label<'a>(&mut self, node: impl Into<Name<'a>>, label: &'a str) -> &mut Self {
        self.add(Edit::Label(node.into(), label.into()))
    }

    /// The number of updates.
    pub fn len(&self) -> usize {
        self.edits.len() - self.mentions
    }

    /// Whether there is no update.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Forgets the updates and keeps the memory.
    pub fn clear(&mut self) {
        self.edits.clear();
        self.texts.truncate(0);
        self.mentions = 0;
    }

    /// Makes room for so many more updates.
    #[doc(hidden)]
    pub fn __reserve(&mut self, updates: usize) {
        self.edits.reserve(updates);
    }

    /// Keeps the first `len` updates of a batch without mentions.
    #[doc(hidden)]
    pub fn __truncate(&mut self, len: usize) {
        self.edits.truncate(len);
    }

    fn add(&mut self, edit: Edit<Name<'_>>) -> &mut Self {
        self.push(self.edits.len() as u64 + 1, edit);
        self
    }

    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, line: u64, edit: Edit<Name<'_>>) {
        self.mentions += usize::from(matches!(edit, Edit::Mention(_)));
        self.edits.push((line, edit.map(|name| self.texts.push(name))));
    }

    /// Each edit after its line.
    #[doc(hidden)]
    #[inline]
    pub fn edits(&self) -> impl ExactSizeIterator<Item = (u64, Edit<Name<'_>>)> + Clone {
        self.edits.iter().map(|&(line, edit)| (line, edit.map(|key| self.texts.get(key))))
    }

    /// The memory that its updates fill.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.edits[..]) + self.texts.bytes()
    }

    /// A checksum of the updates, without their lines, that goes on from `earlier`. It is the same in every release.
    #[doc(hidden)]
    pub fn digest(&self, earlier: u32) -> u32 {
        let mut sum = crc32fast::Hasher::new_with_initial(earlier);
        for (_, edit) in self.edits() {
            let (tag, weight) = match edit.map(|name| name.add_to(&mut sum)) {
                Edit::InsertEdge((), (), weight) => (0, weight),
                Edit::RemoveEdge(..) => (1, 0.0),
                Edit::InsertNode(()) => (2, 0.0),
                Edit::RemoveNode(()) => (3, 0.0),
                Edit::Label(..) => (4, 0.0),
                Edit::Mention(()) => (5, 0.0),
            };
            sum.update(&[tag]);
            sum.update(&weight.to_le_bytes());
        }
        sum.update(b"commit");
        sum.finalize()
    }
}
