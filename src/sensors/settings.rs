//! The `[sensors]` table of the configuration.

use jiff::tz::TimeZone;
use serde::Deserialize;

use super::Period;
use super::topics::{Filter, Pattern};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Topics that name their room or device, such as `site/{building}/{room}/{quantity}`. The first match wins.
    pub patterns: Vec<Pattern>,
    /// Further topics to listen to, for those that have the ID of an IFC device as a level.
    pub device_topics: Vec<Filter>,
    /// Topics to listen to, so that those which nothing binds are listed.
    pub watch: Vec<Filter>,
    /// Whether to publish each room's readings on `<prefix>/rooms/<building>/<room id>`.
    pub publish_rooms: bool,
    /// The least time between two messages for one room.
    pub publish_interval: Period,
    /// Where Home Assistant's discovery messages are. Empty turns discovery off.
    pub discovery_prefix: String,
    /// The zone of times that come with no offset.
    #[serde(with = "jiff::fmt::serde::tz::required")]
    pub time_zone: TimeZone,
    /// How old a point's last reading may get before the point is stale.
    pub stale_after: Period,
    /// How long a point that no file declares stays listed once it is silent.
    pub forget_after: Period,
    /// Whether to publish a rebirth request to a Sparkplug node whose birth was missed.
    pub sparkplug_rebirth: bool,
    /// No more points are discovered past this many, and no unbound ones past half of it.
    pub max_points: usize,
    pub max_payload_bytes: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            patterns: Vec::new(),
            device_topics: Vec::new(),
            watch: Vec::new(),
            publish_rooms: false,
            publish_interval: Period::seconds(5),
            discovery_prefix: "homeassistant".to_owned(),
            time_zone: TimeZone::system(),
            stale_after: Period::seconds(3600),
            forget_after: Period::days(90),
            sparkplug_rebirth: false,
            max_points: 100_000,
            max_payload_bytes: 256 * 1024,
        }
    }
}
