//! Makes points of samples that no file declares.

use std::sync::Arc;

use super::PointTable;
use super::claim::Claim;
use super::error::MessageError;
use super::route::{DeclaredSensor, Feeds, Route};
use super::saved_bindings::DiscoveredSensor;
use crate::binding::{Binding, Place, Selector, Sensor, id_suffix};
use crate::meaning::{Quantity, Unit, truer_word};
use crate::payload::{Entity, Role, Sample, is_own_temperature};
use crate::topics::{decode_level, encode_level};
use crate::{Period, Rule};

/// One sender that invents keys must not use up the table.
const MAX_POINTS_PER_TOPIC: usize = 2000;

/// A discovered sensor, ready to be added.
pub struct PlacedSensor {
    pub sensor: Sensor,
    pub id: String,
    pub owner: Option<String>,
    /// The id is that of a room or device, even if that is missing at present.
    pub is_settled: bool,
    /// With the spelling that was bound.
    pub binding: Option<(String, Binding)>,
}

/// Where a claim leads.
struct Placed {
    place: Place,
    /// The point's id up to its quantity.
    stem: String,
    binding: Option<(String, Binding)>,
    rule: Rule,
    is_settled: bool,
}

impl PointTable {
    /// The feed of a new point for this sample, if a rule takes it. `claim` is that of its topic.
    pub(super) fn discover(
        &mut self,
        topic: &str,
        claim: Option<&Claim>,
        sample: &Sample,
        message: &[Sample],
    ) -> Result<Feeds, MessageError> {
        let is_announced = self.claim_entity(topic, [&sample.key, sample.stem()]).is_some();
        let is_taken = match claim {
            _ if is_announced => true,
            Some(claim) => takes(claim, sample, message)?,
            None => false,
        };
        if !is_taken {
            return Ok(Feeds::new());
        }
        let mut seen = DiscoveredSensor {
            key: sample.key.to_string(),
            stem: sample.stem().to_owned(),
            word: sample.word.to_owned(),
            unit: sample.unit.and_then(Unit::named).map(|unit| unit.name.to_owned()),
            point: String::new(),
            was_bound: false,
            is_second: claim.is_some_and(|claim| self.is_second(topic, claim, sample, message)),
        };
        let Some(discovered) = self.describe(topic, claim, &seen) else { return Ok(Feeds::new()) };
        self.check_limits(topic, &discovered)?;
        let feed = self.enter(&discovered, &mut seen);
        let sensors = &mut self.saved_bindings.source_mut(&discovered.sensor.topic).sensors;
        sensors.retain(|other| other.key != seen.key);
        sensors.push(seen);
        Ok(Feeds::from_slice(&[feed]))
    }

    /// On the daemon's own topics any key may feed a room's point, but two keys of one message are two sensors.
    fn is_second(&self, topic: &str, claim: &Claim, sample: &Sample, message: &[Sample]) -> bool {
        let known = self.saved_bindings.sensors_on(topic);
        if claim.rule != Rule::Topic || claim.word.is_some() || known.len() >= MAX_POINTS_PER_TOPIC {
            return false;
        }
        let word = Quantity::named(sample.word).word;
        for other in message {
            if other.key == sample.key || Quantity::named(other.word).word != word {
                continue;
            }
            let other_is_first = match known.iter().find(|seen| seen.key == other.key) {
                Some(seen) => !seen.is_second,
                None => other.role != Role::Envelope && other.depth() < sample.depth(),
            };
            if other_is_first {
                return true;
            }
        }
        false
    }

    /// The sensor that the rules make of a sample, as buildings and settings now stand.
    pub(super) fn describe(&self, topic: &str, claim: Option<&Claim>, seen: &DiscoveredSensor) -> Option<PlacedSensor> {
        let announced = self.claim_entity(topic, [&seen.key, &seen.stem]);
        let entity = announced.as_ref().and_then(|announced| announced.entity.clone());
        let claim = claim.into_iter().chain(&announced).min_by_key(|claim| claim.rule)?;
        let quantity = discovered_quantity(topic, claim, entity.as_deref(), seen);
        let sent_in = entity.as_ref().and_then(|entity| entity.unit.as_deref()).and_then(Unit::named);
        let quantity = quantity.declared_in(sent_in).or_unit(seen.unit.as_deref().and_then(Unit::named));
        let Placed { place, stem, binding, rule, mut is_settled } = self.place(topic, claim);
        let mut sensor = Sensor::new(rule, topic, Selector::Key(seen.key.clone()), quantity, sent_in, place);
        if let Some(entity) = entity {
            sensor.name.clone_from(&entity.name);
            sensor.conversion.sent_in = entity.unit.clone().map(Into::into);
            sensor.conversion.on_off = entity.on_off.clone().map(Box::new);
            sensor.stale_after = entity.expire_seconds.map(|seconds| Period::seconds(seconds.into()));
            sensor.availability = entity.availability.clone();
        }
        let mut id = sensor.id_under(&stem);
        let part = if claim.word.is_some() { "" } else { &seen.stem };
        let owner = if claim.rule == Rule::Topic { None } else { Some(format!("{} {part}", claim.origin)) };
        if let Some(owner) = &owner {
            let suffix = id_suffix(owner);
            // A name may itself end in the suffix.
            let had_suffix = seen.point.ends_with(&suffix) && seen.point != id;
            if had_suffix || self.registry.owner_of(&id).is_some_and(|other| other != owner) {
                id += &suffix;
            }
        } else if seen.is_second {
            id += &id_suffix(&seen.stem);
        }
        // The building whose device or file had this sensor may be the next to load.
        if !self.buildings.is_complete() && binding.is_none() && !seen.point.is_empty() {
            id.clone_from(&seen.point);
            is_settled = seen.was_bound;
        }
        Some(PlacedSensor { sensor, id, owner, is_settled, binding })
    }

    /// Adds the sensor to the registry, and notes its point and binding. Gives its feed.
    pub(super) fn enter(&mut self, discovered: &PlacedSensor, seen: &mut DiscoveredSensor) -> u32 {
        let PlacedSensor { sensor, id, owner, is_settled, binding } = discovered;
        if let Some((spelling, binding)) = binding
            && self.saved_bindings.binding(&sensor.topic, spelling) != Some(binding)
        {
            self.saved_bindings.source_mut(&sensor.topic).bindings.insert(spelling.clone(), binding.clone());
        }
        seen.point.clone_from(id);
        seen.was_bound = *is_settled;
        self.version += 1;
        self.registry.add(sensor, Arc::from(id.as_str()), owner.as_deref(), self.settings.stale_after)
    }

    fn place(&self, topic: &str, claim: &Claim) -> Placed {
        let unbound = |reason, stem, is_settled| Placed {
            place: Place::Unbound { building: None, reason },
            stem,
            binding: None,
            rule: claim.rule,
            is_settled,
        };
        let Some(spelling) = &claim.spelling else {
            let reason = "its discovery message suggests no area: give the device one, or list the topic";
            return unbound(reason.to_owned(), encode_level(topic).into_owned(), false);
        };
        let written = spelling.to_string();
        let earlier = self.saved_bindings.binding(topic, &written);
        match self.buildings.resolve(spelling, claim.wanted, earlier) {
            Ok(resolved) => Placed {
                place: Place::Bound(resolved.target),
                stem: resolved.binding.id_stem(),
                binding: Some((written, resolved.binding)),
                rule: if resolved.is_by_device_id { Rule::IfcDevice } else { claim.rule },
                is_settled: true,
            },
            Err(reason) => unbound(reason.to_string(), earlier.map_or(written, Binding::id_stem), earlier.is_some()),
        }
    }

    fn check_limits(&self, topic: &str, discovered: &PlacedSensor) -> Result<(), MessageError> {
        let limit = self.settings.max_points;
        let is_new = self.registry.index_of(&discovered.id).is_none();
        if self.saved_bindings.sensors_on(topic).len() >= MAX_POINTS_PER_TOPIC {
            Err(MessageError::TooManyOnTopic(MAX_POINTS_PER_TOPIC))
        } else if self.registry.feeds.len() >= limit {
            Err(MessageError::TooManyPoints(limit))
        } else if is_new && discovered.binding.is_none() && self.registry.unbound >= limit / 2 {
            Err(MessageError::TooManyUnbound(limit / 2))
        } else {
            Ok(())
        }
    }
}

/// Whether a rule for the whole topic makes a point of this sample.
fn takes(claim: &Claim, sample: &Sample, message: &[Sample]) -> Result<bool, MessageError> {
    if let Some(word) = &claim.word {
        let selector = Selector::Quantity(Quantity::named(word).word.into_owned());
        let mut route = Route::default();
        route.declare(DeclaredSensor { selector, feed: 0, is_listed: true, chosen: None });
        return Ok(!route.declared_feeds(sample, message)?.is_empty());
    }
    Ok(match sample.role {
        Role::Envelope => false,
        // The last level of the daemon's own topic is then an id.
        _ if sample.word.is_empty() => claim.rule != Rule::Topic,
        Role::IfKnown => Quantity::named(sample.word).is_known(),
        Role::Reading => true,
    })
}

fn discovered_quantity(topic: &str, claim: &Claim, entity: Option<&Entity>, seen: &DiscoveredSensor) -> Quantity {
    let quantity = match (&claim.word, entity) {
        (Some(word), _) if entity.is_none() || seen.word.is_empty() => Quantity::named(word),
        (_, Some(entity)) => Quantity::named(&entity.word),
        _ if seen.word.is_empty() => Quantity::named(&decode_level(naming_level(topic))),
        _ => Quantity::named(&seen.word),
    };
    // The daemon's own topics mean what they say, and an announcement has been looked at as it came.
    if entity.is_some() || claim.rule == Rule::Topic {
        return quantity;
    }
    if is_own_temperature(topic) {
        return Quantity::named("device_temperature");
    }
    match truer_word(&quantity.word, &seen.stem, &[]) {
        Some(word) => Quantity::named(&word),
        None => quantity,
    }
}

/// A bare value is named by the last level of its topic that is not a mere `state` or `value`.
fn naming_level(topic: &str) -> &str {
    topic.rsplit('/').find(|level| !matches!(*level, "state" | "value" | "")).unwrap_or(topic)
}
