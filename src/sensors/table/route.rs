//! From the samples on one topic to the points that they feed.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::error::MessageError;
use crate::binding::{Fit, Selector};
use crate::meaning::Conversion;
use crate::payload::Sample;

/// Indices of feeds.
pub type Feeds = SmallVec<[u32; 2]>;

#[derive(Debug)]
pub struct Feed {
    pub point: usize,
    pub conversion: Conversion,
}

#[derive(Debug, Default)]
pub struct Route {
    /// What each key was found to feed, which may be nothing.
    pub by_key: FxHashMap<Box<str>, Feeds>,
    /// The declared sensors, which look for their samples.
    pub declared: Vec<DeclaredSensor>,
}

#[derive(Debug)]
pub struct DeclaredSensor {
    pub selector: Selector,
    pub feed: u32,
    /// A Brick model's sensor gets only what no point list takes.
    pub is_listed: bool,
    /// The key that it has settled on, if its selector is loose.
    pub chosen: Option<Box<str>>,
}

impl Route {
    /// The feeds of the declared sensors that mean this sample. A sensor that may mean another too is an error.
    pub fn declared_feeds(&mut self, sample: &Sample, message: &[Sample]) -> Result<Feeds, MessageError> {
        for is_listed in [true, false] {
            let mut feeds = Feeds::new();
            for sensor in self.declared.iter_mut().filter(|sensor| sensor.is_listed == is_listed) {
                if sensor.takes(sample, message)? {
                    feeds.push(sensor.feed);
                }
            }
            if !feeds.is_empty() {
                return Ok(feeds);
            }
        }
        Ok(Feeds::new())
    }

    pub fn feeds_anything(&self) -> bool {
        self.by_key.values().any(|feeds| !feeds.is_empty())
    }
}

impl DeclaredSensor {
    fn takes(&mut self, sample: &Sample, message: &[Sample]) -> Result<bool, MessageError> {
        let Some(fit) = self.selector.fit(sample) else { return Ok(false) };
        if fit == Fit::Exact {
            self.chosen = Some((*sample.key).into());
            return Ok(true);
        }
        let others = message.iter().filter(|other| other.key != sample.key);
        let best_other = others.filter_map(|other| Some((self.selector.fit(other)?, &*other.key))).min();
        let rival = match (best_other, self.chosen.as_deref()) {
            (Some((better, _)), _) if better < fit => return Ok(false),
            (_, Some(chosen)) if chosen != sample.key => chosen,
            (Some((equal, key)), None) if equal == fit => key,
            _ => {
                self.chosen = Some((*sample.key).into());
                return Ok(true);
            }
        };
        Err(MessageError::TwoValuesFit(rival.to_owned(), sample.key.to_string()))
    }
}
