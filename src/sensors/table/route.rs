//! From the samples on one topic to the points that they feed.

use jiff::Timestamp;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::error::MessageError;
use super::source_guard::SourceGuard;
use crate::binding::{Fit, Selector};
use crate::meaning::{Conversion, Quantity};
use crate::payload::{FAULT_KEY, Role, Sample, is_about_the_message};

/// Indices of feeds.
pub type Feeds = SmallVec<[u32; 2]>;

#[derive(Debug)]
pub struct Feed {
    pub point: usize,
    pub conversion: Conversion,
    pub guard: SourceGuard,
    /// The key of its row, if that leaves the unit to the first message that states one.
    pub row_without_unit: Option<Box<str>>,
}

#[derive(Debug, Default)]
pub struct Route {
    /// What each key was found to feed, which may be nothing.
    pub by_key: FxHashMap<Box<str>, Feeds>,
    /// The declared sensors, which look for their samples.
    pub declared: Vec<DeclaredSensor>,
    /// Their indices, by each name that their path may begin with.
    by_name: FxHashMap<Box<str>, SmallVec<[u32; 2]>>,
    /// The indices of those with no path.
    without_path: Vec<usize>,
    pub only_value: OnlyValue,
    /// When its first message came.
    pub first_heard: Option<Timestamp>,
    pub has_fed: bool,
}

/// What the messages of a topic have shown of whether they hold one value.
#[derive(Debug, Default, PartialEq)]
pub enum OnlyValue {
    #[default]
    Unseen,
    Key(Box<str>),
    Several,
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
    pub fn declare(&mut self, sensor: DeclaredSensor) {
        if let Selector::Path(path) = &sensor.selector {
            let index = self.declared.len() as u32;
            for (end, _) in path.match_indices('/') {
                if end > 0 {
                    self.by_name.entry(path[..end].into()).or_default().push(index);
                }
            }
            self.by_name.entry(path.as_str().into()).or_default().push(index);
        } else if sensor.is_listed {
            self.without_path.push(self.declared.len());
        }
        self.declared.push(sensor);
    }

    /// What a sample feeds without a search, and whether it is by its names. Nothing if its key is new.
    pub fn known_feeds(&self, sample: &Sample, feeds: &[Feed]) -> Option<(Feeds, bool)> {
        let named = self.named_feeds(sample, feeds);
        if !named.is_empty() {
            return Some((named, true));
        }
        Some((self.by_key.get(&*sample.key)?.clone(), false))
    }

    /// The feeds of the rows that pick this sample by its names. Unlike its key, those differ from message to message.
    fn named_feeds(&self, sample: &Sample, feeds: &[Feed]) -> Feeds {
        let mut found = Feeds::new();
        if sample.is_repeated {
            return found;
        }
        for name in sample.names() {
            for &index in self.by_name.get(&*name.text).into_iter().flatten() {
                let DeclaredSensor { selector, feed, .. } = &self.declared[index as usize];
                if !found.contains(feed) && selector.picks_by_name(sample, &feeds[*feed as usize].conversion.quantity) {
                    found.push(*feed);
                }
            }
        }
        // A name in an array may itself be a quantity, as in `[{"name": "humidity", "value": 44}]`.
        let is_in_array = sample.is_named && sample.role == Role::Envelope;
        if is_in_array
            && found.is_empty()
            && let Some(name) = sample.names().last()
        {
            let word = Quantity::named(&name.text).word;
            for &index in &self.without_path {
                let feed = self.declared[index].feed;
                if feeds[feed as usize].conversion.quantity.word == word {
                    found.push(feed);
                }
            }
        }
        found
    }

    /// The feed of a topic's one row, if that has no path and this is the one value that the topic has ever had.
    /// It is asked once for each key.
    pub fn only_value_feed(
        &mut self,
        sample: &Sample,
        message: &[Sample],
        feeds: &[Feed],
    ) -> Result<Feeds, MessageError> {
        let is_value = |sample: &Sample| sample.role == Role::Reading && !is_about_the_message(sample.word);
        let [DeclaredSensor { selector: Selector::Quantity(_), feed, chosen, .. }] = &self.declared[..] else {
            return Ok(Feeds::new());
        };
        if !is_value(sample) {
            return Ok(Feeds::new());
        }
        match std::mem::replace(&mut self.only_value, OnlyValue::Several) {
            OnlyValue::Unseen if chosen.is_none() && message.iter().filter(|other| is_value(other)).count() == 1 => {
                let (sent, wanted) = (Quantity::named(sample.word), &feeds[*feed as usize].conversion.quantity);
                // `temperature` may be a supply air's temperature, but is no humidity and no setpoint.
                let is_finer =
                    *wanted.word == *wanted.class && wanted.class.ends_with("_Sensor") && wanted.unit == sent.unit;
                if sent.is_known() && wanted.is_known() && !(is_finer && sent.class.ends_with("_Sensor")) {
                    return Ok(Feeds::new());
                }
                self.only_value = OnlyValue::Key((*sample.key).into());
                Ok(Feeds::from_slice(&[*feed]))
            }
            OnlyValue::Key(key) => {
                self.by_key.remove(&key);
                match chosen {
                    Some(_) => Ok(Feeds::new()),
                    None => Err(MessageError::TwoValuesFit(key.into(), sample.key.to_string())),
                }
            }
            _ => Ok(Feeds::new()),
        }
    }

    /// The feeds of the declared sensors that mean this sample. A sensor that may mean another too is an error.
    pub fn declared_feeds(&mut self, sample: &Sample, message: &[Sample]) -> Result<Feeds, MessageError> {
        for is_listed in [true, false] {
            let mut feeds = Feeds::new();
            for sensor in &mut self.declared {
                if sensor.is_listed == is_listed && sensor.takes(sample, message)? {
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
        self.has_fed || self.by_key.values().any(|feeds| !feeds.is_empty())
    }
}

impl DeclaredSensor {
    fn takes(&mut self, sample: &Sample, message: &[Sample]) -> Result<bool, MessageError> {
        let Some(fit) = self.selector.fit(sample) else { return Ok(false) };
        if sample.key == FAULT_KEY {
            return Ok(true);
        }
        if fit == Fit::Exact {
            self.chosen = Some((*sample.key).into());
            return Ok(true);
        }
        let others = message.iter().filter(|other| other.key != sample.key && other.key != FAULT_KEY);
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
