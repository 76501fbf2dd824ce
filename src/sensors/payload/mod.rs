//! Payloads to samples: one file for each family of devices. Knows nothing of points, rooms or units.

mod availability;
mod decode;
mod discovery;
mod error;
mod fields;
mod flat;
pub mod homie;
mod json;
mod line_protocol;
mod local_time;
mod lorawan;
mod metadata;
mod object;
mod quality;
mod sample;
mod senml;
mod shelly;
mod sparkplug;
mod tasmota;
mod template;
mod time;
mod udmi;
mod zigbee2mqtt;

pub use availability::{Availability, Presence, Quorum, is_housekeeping, presence_text};
pub use decode::Document;
pub use discovery::{Announced, Entity, discovery_filters, is_discovery_topic, read_discovery};
pub use error::{PayloadError, excerpt};
pub use fields::is_about_the_message;
pub use flat::unescape;
use quality::MAX_MARK_LETTERS;
pub use sample::{FAULT_KEY, Name, Raw, Role, Sample};
pub use shelly::is_own_temperature;
#[cfg(test)]
pub use sparkplug::wire;
pub use sparkplug::{Sparkplug, SparkplugEvent, SparkplugTopic};
pub use time::{Clock, from_epoch};
