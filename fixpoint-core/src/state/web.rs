//! The links that a field's values have created, with the log that undoes an update.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The two slots between which a value flows along an edge: from, to. The first *makes* that edge's links.
pub(crate) type Flow = (u32, u32);

/// A link, along which a value flows from `tail` to `head`. Links are ordered by head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Link {
    pub head: u32,
    pub tail: u32,
}

/// The state of a field with links. Either end of a link may be absent, or past the table's end.
#[derive(Clone, Debug, Default)]
pub struct Web {
    /// The links of each flow that has any, in ascending order.
    made: BTreeMap<Flow, Vec<Link>>,
    /// For each tail, its links' heads with their flows. For each head, the flows that link to it.
    by_tail: BTreeSet<(u32, u32, Flow)>,
    by_head: BTreeSet<(u32, Flow)>,
    /// `None` until the first commit.
    log: Option<Vec<(Flow, Vec<Link>)>>,
}

/// The items of one ascending list that another lacks.
fn lacking<'a>(list: &'a [Link], mut other: &'a [Link]) -> impl Iterator<Item = Link> {
    list.iter().copied().filter(move |link| {
        other = &other[other.iter().take_while(|&earlier| earlier < link).count()..];
        other.first() != Some(link)
    })
}

impl Web {
    pub(crate) fn of(&self, flow: Flow) -> &[Link] {
        self.made.get(&flow).map_or(&[], |links| links)
    }

    /// The tails of a flow's links to one head.
    pub(crate) fn tails(&self, flow: Flow, head: u32) -> impl Iterator<Item = u32> {
        let links = self.of(flow);
        let from = &links[links.partition_point(|link| link.head < head)..];
        from.iter().take_while(move |link| link.head == head).map(|link| link.tail)
    }

    /// The heads of a flow's links, each once.
    pub(crate) fn heads(links: &[Link]) -> impl Iterator<Item = u32> {
        links.chunk_by(|one, other| one.head == other.head).map(|links| links[0].head)
    }

    /// The head and the maker of each link out of a slot.
    pub(crate) fn out_of(&self, tail: u32) -> impl Iterator<Item = (u32, u32)> {
        let all = (tail, 0, (0, 0))..=(tail, u32::MAX, (u32::MAX, u32::MAX));
        self.by_tail.range(all).map(|&(_, head, (maker, _))| (head, maker))
    }

    /// The flows that have a link to a slot.
    pub(crate) fn linking_to(&self, head: u32) -> impl Iterator<Item = Flow> {
        self.by_head.range((head, (0, 0))..=(head, (u32::MAX, u32::MAX))).map(|&(_, flow)| flow)
    }

    /// The heads of the links that a slot makes, or is the tail of.
    pub(crate) fn dependents(&self, slot: u32) -> impl Iterator<Item = u32> {
        let made = self.made.range((slot, 0)..=(slot, u32::MAX)).flat_map(|(_, links)| Self::heads(links));
        made.chain(self.out_of(slot).map(|(head, _)| head))
    }

    /// Replaces a flow's links with these, which ascend. Returns those that are new.
    pub(crate) fn set(&mut self, flow: Flow, links: Vec<Link>) -> Vec<Link> {
        if self.of(flow) == links {
            return Vec::new();
        }
        let old = self.made.remove(&flow).unwrap_or_default();
        for link in lacking(&old, &links) {
            self.by_tail.remove(&(link.tail, link.head, flow));
            if links.binary_search_by_key(&link.head, |link| link.head).is_err() {
                self.by_head.remove(&(link.head, flow));
            }
        }
        let new = Vec::from_iter(lacking(&links, &old));
        self.by_tail.extend(new.iter().map(|link| (link.tail, link.head, flow)));
        self.by_head.extend(Self::heads(&new).map(|head| (head, flow)));
        if !links.is_empty() {
            self.made.insert(flow, links);
        }
        if let Some(log) = &mut self.log {
            log.push((flow, old));
        }
        new
    }

    pub(crate) fn commit(&mut self) {
        self.log = Some(Vec::new());
    }

    pub(crate) fn undo(&mut self) {
        let Some(log) = self.log.take() else { return *self = Self::default() };
        log.into_iter().rev().for_each(|(flow, old)| _ = self.set(flow, old));
        self.commit();
    }
}

impl Serialize for Web {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.made)
    }
}

impl<'de> Deserialize<'de> for Web {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut web = Self::default();
        for (flow, links) in Vec::<(Flow, Vec<Link>)>::deserialize(deserializer)? {
            crate::serial::require(links.is_sorted_by(|one, other| one < other), "links are out of order")?;
            web.set(flow, links);
        }
        Ok(web)
    }
}
