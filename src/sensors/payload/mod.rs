//! Payloads to samples: one file for each family of devices. Knows nothing of points, rooms or units.

mod availability;
mod decode;
mod discovery;
mod error;
mod flat;
mod json;
mod lorawan;
mod sample;
mod senml;
mod shelly;
mod sparkplug;
mod tasmota;
mod template;
mod time;
mod udmi;
mod zigbee2mqtt;

pub use availability::{Availability, Presence, Quorum, is_housekeeping, presence_word};
pub use decode::Document;
pub use discovery::{Entity, discovery_filters, is_discovery_topic, read_discovery};
pub use error::{PayloadError, excerpt};
pub use sample::{Raw, Role, Sample};
#[cfg(test)]
pub use sparkplug::wire;
pub use sparkplug::{Sparkplug, SparkplugEvent, SparkplugTopic};
pub use time::{Clock, from_epoch};
