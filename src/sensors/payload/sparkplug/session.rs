//! What each edge node's births have declared, and the samples that follow from it.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use prost::Message;
use rustc_hash::FxHashMap;

use super::SparkplugTopic;
use super::wire::{self, Metric, Payload};
use crate::payload::sample::{MAX_KEY_BYTES, MAX_SAMPLES};
use crate::payload::time::{MICROSECONDS_PER_MILLISECOND, from_microseconds};
use crate::payload::{PayloadError, Raw, Role, Sample};

/// A node is asked for a rebirth no more often than this.
const REBIRTH_INTERVAL: SignedDuration = SignedDuration::from_secs(30);
const HOUSEKEEPING: [&str; 4] = ["bdSeq", "Node Control/", "Device Control/", "Properties/"];
/// A node's sequence number goes from 255 back to 0.
const SEQUENCE_LENGTH: u64 = 256;

/// The sessions of all edge nodes. Aliases are not saved, since a node may give out others while we are away.
#[derive(Debug, Default)]
pub struct Sparkplug {
    nodes: FxHashMap<String, Node>,
    /// The sum of [`Node::size`].
    size: usize,
}

#[derive(Debug, Default)]
struct Node {
    /// By device too: aliases should be unique in a node, but gateways repeat them.
    by_alias: FxHashMap<(String, u64), Arc<Declaration>>,
    /// By device and name.
    by_name: FxHashMap<(String, String), Arc<Declaration>>,
    birth_sequence: Option<f64>,
    next_sequence: Option<u64>,
    may_have_missed_birth: bool,
    asked_for_rebirth: Option<Timestamp>,
}

#[derive(Debug)]
struct Declaration {
    name: String,
    datatype: Option<u32>,
    unit: Option<String>,
}

#[derive(Debug)]
pub enum SparkplugEvent {
    Metrics(Metrics),
    Death,
    /// A command, or the death of an earlier session.
    Nothing,
}

/// The metrics of one message, each with what its birth declared.
#[derive(Debug)]
pub struct Metrics {
    payload: Payload,
    declared: Vec<Option<Arc<Declaration>>>,
}

impl Sparkplug {
    /// Keeps at most `limit` nodes, names and aliases in all.
    pub fn read(&mut self, topic: SparkplugTopic, bytes: &[u8], limit: usize) -> Result<SparkplugEvent, PayloadError> {
        if !matches!(topic.kind, "NBIRTH" | "DBIRTH" | "NDATA" | "DDATA" | "NDEATH" | "DDEATH") {
            return Ok(SparkplugEvent::Nothing);
        }
        let payload = decode(bytes)?;
        let command_topic = topic.node_topic("NCMD");
        let known = self.nodes.remove(&command_topic);
        if known.is_none() && self.size >= limit {
            return Err(PayloadError::TooManyMetrics);
        }
        self.size -= known.as_ref().map_or(0, Node::size);
        let mut node = known.unwrap_or_default();
        node.follow(topic.kind, &payload);
        let event = node.read(topic, payload, limit.saturating_sub(self.size));
        node.may_have_missed_birth |= matches!(event, Err(PayloadError::MissedBirth));
        self.size += node.size();
        self.nodes.insert(command_topic, node);
        event
    }

    /// The topic and payload that ask this topic's node for a birth, if one may have been missed.
    pub fn rebirth_request(&mut self, topic: SparkplugTopic, now: Timestamp) -> Option<(String, Vec<u8>)> {
        let command_topic = topic.node_topic("NCMD");
        let node = self.nodes.get_mut(&command_topic).filter(|node| node.may_have_missed_birth)?;
        if node.asked_for_rebirth.is_some_and(|asked| now.duration_since(asked).abs() < REBIRTH_INTERVAL) {
            return None;
        }
        node.asked_for_rebirth = Some(now);
        Some((command_topic, rebirth_payload(now)))
    }
}

impl Node {
    fn size(&self) -> usize {
        1 + self.by_alias.len() + self.by_name.len()
    }

    /// Any message that is missing from the sequence may have been a birth.
    fn follow(&mut self, kind: &str, payload: &Payload) {
        if kind == "NDEATH" {
            return;
        }
        let expected = self.next_sequence.replace((payload.seq() % SEQUENCE_LENGTH + 1) % SEQUENCE_LENGTH);
        let has_gap = expected.is_none() || (payload.seq.is_some() && expected != payload.seq);
        self.may_have_missed_birth = kind != "NBIRTH" && (self.may_have_missed_birth || has_gap);
    }

    fn read(
        &mut self,
        topic: SparkplugTopic,
        mut payload: Payload,
        limit: usize,
    ) -> Result<SparkplugEvent, PayloadError> {
        let device = topic.device.unwrap_or_default();
        match topic.kind {
            "NDEATH" if birth_sequence(&payload).zip(self.birth_sequence).is_some_and(|(its, ours)| its != ours) => {
                return Ok(SparkplugEvent::Nothing);
            }
            "NDEATH" | "DDEATH" => return Ok(SparkplugEvent::Death),
            "NBIRTH" => {
                self.birth_sequence = birth_sequence(&payload);
                (self.by_alias, self.by_name) = Default::default();
            }
            _ => {}
        }
        if topic.kind.ends_with("BIRTH") {
            // Each may have a name and an alias.
            if self.size() + 2 * payload.metrics.len() > limit {
                return Err(PayloadError::TooManyMetrics);
            }
            for metric in &mut payload.metrics {
                self.declare(device, metric);
                // A birth says what holds now, also of a metric that carries the time of its last change.
                if !metric.is_historical {
                    metric.timestamp = metric.timestamp.max(payload.timestamp);
                }
            }
        }
        let declared = payload.metrics.iter().map(|metric| self.declared(device, metric)).collect::<Result<_, _>>()?;
        Ok(SparkplugEvent::Metrics(Metrics { payload, declared }))
    }

    fn declare(&mut self, device: &str, metric: &Metric) {
        let Some(name) = metric.name.clone() else { return };
        let unit = metric.unit().filter(|unit| unit.len() < MAX_KEY_BYTES).map(str::to_owned);
        let declared = Arc::new(Declaration { name: name.clone(), datatype: metric.datatype, unit });
        if let Some(alias) = metric.alias {
            self.by_alias.insert((device.to_owned(), alias), declared.clone());
        }
        self.by_name.insert((device.to_owned(), name), declared);
    }

    /// A metric that carries its own name and type needs no birth.
    fn declared(&self, device: &str, metric: &Metric) -> Result<Option<Arc<Declaration>>, PayloadError> {
        let declared = match metric.name() {
            "" => metric.alias.and_then(|alias| self.by_alias.get(&(device.to_owned(), alias))),
            name => self.by_name.get(&(device.to_owned(), name.to_owned())),
        };
        let is_readable = !metric.name().is_empty() && (metric.datatype.is_some() || metric.raw(None).is_some());
        if declared.is_some() || is_readable { Ok(declared.cloned()) } else { Err(PayloadError::MissedBirth) }
    }
}

impl Metrics {
    pub fn samples(&self) -> Vec<Sample<'_>> {
        let metrics = self.payload.metrics.iter().zip(&self.declared);
        metrics.filter_map(|(metric, declared)| self.sample(metric, declared.as_deref())).collect()
    }

    fn sample<'a>(&self, metric: &'a Metric, declared: Option<&'a Declaration>) -> Option<Sample<'a>> {
        let (name, datatype, unit) = match declared {
            Some(declared) => (declared.name.as_str(), declared.datatype, declared.unit.as_deref()),
            None => (metric.name(), None, None),
        };
        let value = metric.raw(datatype.or(metric.datatype))?;
        let milliseconds = metric.timestamp.or(self.payload.timestamp);
        let is_housekeeping = HOUSEKEEPING.iter().any(|start| name.starts_with(start));
        Some(Sample {
            key: Cow::Borrowed(name),
            // `engUnit` is free text, so a point list may overrule it.
            default_unit: metric.unit().or(unit),
            time: milliseconds.map(|time| from_microseconds(time as f64 * MICROSECONDS_PER_MILLISECOND)),
            role: if is_housekeeping { Role::Envelope } else { Role::Reading },
            fault: metric.bad_quality().map(|quality| format!("Quality is {quality}").into()),
            is_historical: metric.is_historical,
            ..Sample::new(name, value)
        })
    }
}

fn decode(bytes: &[u8]) -> Result<Payload, PayloadError> {
    let payload = Payload::decode(bytes)?;
    if payload.metrics.len() > MAX_SAMPLES {
        Err(PayloadError::TooManyValues)
    } else if payload.metrics.iter().any(|metric| metric.name().len() >= MAX_KEY_BYTES) {
        Err(PayloadError::KeyTooLong)
    } else {
        Ok(payload)
    }
}

fn birth_sequence(payload: &Payload) -> Option<f64> {
    let metric = payload.metrics.iter().find(|metric| metric.name() == "bdSeq")?;
    if let Some(Raw::Number(number)) = metric.raw(Some(metric.datatype())) { Some(number) } else { None }
}

fn rebirth_payload(now: Timestamp) -> Vec<u8> {
    let timestamp = now.as_millisecond().try_into().ok();
    let metric = Metric {
        name: Some("Node Control/Rebirth".to_owned()),
        timestamp,
        datatype: Some(wire::BOOLEAN),
        value: Some(wire::Value::Bool(true)),
        ..Metric::default()
    };
    Payload { timestamp, metrics: vec![metric], seq: None }.encode_to_vec()
}
