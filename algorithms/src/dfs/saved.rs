//! The saved form of a traversal: its tour, in which one more item marks the spine.
//!
//! The mark enters a node beyond the last and never leaves it, so it is the largest item and is even. It follows the
//! entering of the spine's tip if the spine is straight, and otherwise its leaving.

use fixpoint_core::step::Timeline;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Traversal;
use super::spine::Spine;
use super::tour::{entered, entering, leaving, node_of};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Traversal")]
struct Saved {
    tour: Timeline,
}

impl Serialize for Traversal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tour = self.tour.clone();
        if let Some((tip, largest)) = self.spine.tip.zip(tour.iter().max()) {
            let event = if self.spine.is_straight { entering(tip) } else { leaving(tip) };
            tour.insert_after(Some(event), &[largest + 1]);
        }
        Saved { tour }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Traversal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { mut tour } = Saved::deserialize(deserializer)?;
        let mark = tour.iter().max().filter(|&largest| entered(largest).is_some());
        let event = mark.and_then(|mark| tour.before(mark));
        mark.into_iter().for_each(|mark| tour.remove(mark));
        let spine = Spine { tip: event.map(node_of), is_straight: event.and_then(entered).is_some() };
        Ok(Self { tour, spine, ..Self::default() })
    }
}
