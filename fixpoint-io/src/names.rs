//! Translating between the names in files and the numbers in a graph.

use std::fmt;
use std::hash::BuildHasher;

use fixpoint_core::{__prefetch as prefetch, __reserve as reserve, NodeId};
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Cause;

/// A name of this many digits at most is kept as a number.
pub(crate) const MAX_DIGITS: usize = 18;
/// Marks a free place in the direct table. No node has this number.
const FREE: NodeId = NodeId(u32::MAX);

/// A node's name: any text. Two names are equal if they are written alike, so `007` is not `7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name<'a>(pub(crate) Spelling<'a>);

/// A name has one spelling only: text that a number prints as is always a `Number`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spelling<'a> {
    Number(u64),
    Text(&'a str),
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(text: &'a str) -> Self {
        let canonical = matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) && text.len() <= MAX_DIGITS;
        Self(canonical.then(|| text.parse().ok()).flatten().map_or(Spelling::Text(text), Spelling::Number))
    }
}

impl<'a> Name<'a> {
    /// The name that a number prints as, if it is one that is kept as a number.
    #[doc(hidden)]
    #[inline]
    pub fn __of_number(number: u64) -> Option<Self> {
        (number < 10u64.pow(MAX_DIGITS as u32)).then_some(Self(Spelling::Number(number)))
    }

    /// The number that it is kept as, or else its text.
    #[doc(hidden)]
    #[inline]
    pub fn __spelling(self) -> Result<u64, &'a str> {
        match self.0 {
            Spelling::Number(number) => Ok(number),
            Spelling::Text(text) => Err(text),
        }
    }

    /// Adds the name to a checksum, in a way that no release changes.
    pub(crate) fn add_to(self, sum: &mut crc32fast::Hasher) {
        match self.0 {
            Spelling::Number(number) => sum.update(&number.to_le_bytes()),
            Spelling::Text(text) => {
                [text.as_bytes(), &[0xff]].into_iter().for_each(|bytes| sum.update(bytes))
            }
        }
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Spelling::Number(number) => number.fmt(formatter),
            Spelling::Text(text) => text.fmt(formatter),
        }
    }
}

/// A name in one word: the number itself, or else the top bit and an index into some [`Texts`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Key(pub(crate) u64);

/// The text that [`Key`]s point to.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    const TAG: u64 = 1 << 63;

    #[inline]
    pub fn push(&mut self, name: Name<'_>) -> Key {
        match name.0 {
            Spelling::Number(number) => Key(number),
            Spelling::Text(text) => {
                self.text.push_str(text);
                self.ends.push(self.text.len());
                Key(Self::TAG | (self.ends.len() - 1) as u64)
            }
        }
    }

    #[inline]
    pub fn get(&self, key: Key) -> Name<'_> {
        if key.0 < Self::TAG {
            return Name(Spelling::Number(key.0));
        }
        let index = (key.0 - Self::TAG) as usize;
        Name(Spelling::Text(&self.text[self.start(index)..self.ends[index]]))
    }

    /// Keeps the first `len` texts.
    pub fn truncate(&mut self, len: usize) {
        self.text.truncate(self.start(len));
        self.ends.truncate(len);
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    /// Lets go of a key, and returns the bytes that this leaves unused.
    fn release(&mut self, key: Key) -> usize {
        let Some(index) = key.0.checked_sub(Self::TAG).map(|index| index as usize) else { return 0 };
        if index + 1 == self.ends.len() {
            self.truncate(index);
            return 0;
        }
        self.ends[index] - self.start(index) + size_of::<usize>()
    }

    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }
}

/// Numbers names from 0, in the order in which they first appear.
///
/// Memory follows the number of names, however large the numbers that they spell.
///
/// ```
/// use fixpoint_io::Names;
///
/// let mut names = Names::new();
/// let (bond, seven) = (names.intern("007")?, names.intern("7")?);
/// assert_eq!((bond.0, seven.0), (0, 1));
/// assert_eq!(names.name(bond).to_string(), "007");
/// # Ok::<(), fixpoint_io::Cause>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    keys: Vec<Key>,
    texts: Texts,
    /// The bytes in `texts` that no key points to.
    unused: usize,
    /// Indexed by the number that a name spells. It covers only numbers that are small beside the count of names.
    direct: Vec<NodeId>,
    /// While a large file is read: how much further that may reach.
    pub(crate) spare: u64,
    /// The other names. A number moves to `direct` when it is next interned after that has grown to cover it.
    hashed: HashTable<NodeId>,
    hasher: DefaultHashBuilder,
}

impl Names {
    /// No names.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// A node's name.
    ///
    /// # Panics
    ///
    /// If the node did not get its number here.
    #[inline]
    pub fn name(&self, node: NodeId) -> Name<'_> {
        self.texts.get(self.keys[node.index()])
    }

    /// The node of this name, if the name is known.
    pub fn find<'a>(&self, name: impl Into<Name<'a>>) -> Option<NodeId> {
        let name = name.into();
        self.find_direct(name).or_else(|| {
            self.hashed.find(self.hasher.hash_one(name), |&node| self.name(node) == name).copied()
        })
    }

    /// The node of this name. A new name gets the next number.
    ///
    /// # Errors
    ///
    /// [`Cause::TooManyNames`] if the numbers have run out.
    #[inline]
    pub fn intern<'a>(&mut self, name: impl Into<Name<'a>>) -> Result<NodeId, Cause> {
        let name = name.into();
        match self.find_direct(name) {
            Some(node) => Ok(node),
            None => self.intern_slowly(name).ok_or(Cause::TooManyNames),
        }
    }

    /// Starts loading what [`intern_key`](Self::intern_key) will read.
    #[inline(always)]
    pub(crate) fn expect(&self, key: Key) {
        prefetch(&self.direct, key.0 as usize);
    }

    /// As [`intern`](Self::intern), for a name among `texts`.
    #[inline(always)]
    pub(crate) fn intern_key(&mut self, key: Key, texts: &Texts) -> Option<NodeId> {
        // The key of a text is beyond any table.
        self.find_direct(Name(Spelling::Number(key.0))).or_else(|| self.intern_slowly(texts.get(key)))
    }

    /// Forgets all names but the first `len`, as when the batch that brought the others is refused.
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len {
            self.forget(NodeId(self.len() as u32 - 1));
            self.keys.pop();
        }
    }

    /// Gives a node a name that no node has, and frees its old one.
    #[doc(hidden)]
    pub fn __rename(&mut self, node: NodeId, name: Name<'_>) {
        self.forget(node);
        self.keys[node.index()] = self.texts.push(name);
        // The direct table does not grow for this: names that come and go would fill it with gaps.
        match name.0 {
            Spelling::Number(number) if number < self.direct.len() as u64 => {
                self.direct[number as usize] = node
            }
            _ => self.hash(node),
        }
        if 2 * self.unused > self.texts.bytes() + self.len() {
            let old = std::mem::take(&mut self.texts);
            self.keys.iter_mut().for_each(|key| *key = self.texts.push(old.get(*key)));
            self.unused = 0;
        }
    }

    /// Makes a node's name unknown. Its key must then be replaced or removed.
    fn forget(&mut self, node: NodeId) {
        self.unhash(node);
        if let Spelling::Number(number) = self.name(node).0
            && number < self.direct.len() as u64
        {
            self.direct[number as usize] = FREE;
        }
        self.unused += self.texts.release(self.keys[node.index()]);
    }

    #[inline]
    fn find_direct(&self, name: Name<'_>) -> Option<NodeId> {
        let Spelling::Number(number) = name.0 else { return None };
        self.direct.get(usize::try_from(number).ok()?).copied().filter(|&node| node != FREE)
    }

    fn intern_slowly(&mut self, name: Name<'_>) -> Option<NodeId> {
        let known = self.find(name);
        let node = known.or_else(|| (self.len() < FREE.index() - 1).then_some(NodeId(self.len() as u32)))?;
        if known.is_none() {
            self.keys.push(self.texts.push(name));
        }
        match name.0 {
            Spelling::Number(number) if number < 8 * self.len() as u64 + (1 << 20) + self.spare => {
                if let Some(beyond) = (number as usize).checked_sub(self.direct.len()) {
                    reserve(&mut self.direct, beyond + 1);
                    self.direct.resize(number as usize + 1, FREE);
                }
                self.direct[number as usize] = node;
                if known.is_some() {
                    self.unhash(node);
                }
            }
            _ if known.is_some() => {}
            _ => self.hash(node),
        }
        Some(node)
    }

    fn hash(&mut self, node: NodeId) {
        let hash = |node: &NodeId| self.hasher.hash_one(self.texts.get(self.keys[node.index()]));
        self.hashed.insert_unique(hash(&node), node, hash);
    }

    fn unhash(&mut self, node: NodeId) {
        if let Ok(entry) =
            self.hashed.find_entry(self.hasher.hash_one(self.name(node)), |&other| other == node)
        {
            entry.remove();
        }
    }
}
