//! The names of the topics that the daemon publishes.

use roomtwin_sensors::{decode_level, encode_level};

/// Topics under one prefix, for one daemon.
#[derive(Clone, Debug)]
pub struct Topics {
    prefix: String,
    instance: String,
}

impl Topics {
    pub fn new(prefix: &str, instance: &str) -> Self {
        Self { prefix: prefix.to_owned(), instance: instance.to_owned() }
    }

    pub fn instance(&self) -> &str {
        &self.instance
    }

    pub fn client_id(&self) -> String {
        format!("roomtwin-{}", self.instance)
    }

    pub fn status(&self) -> String {
        format!("{}/status/{}", self.prefix, encode_level(&self.instance))
    }

    pub fn geometry(&self, building: &str) -> String {
        format!("{}/geometry/{}", self.prefix, encode_level(building))
    }

    pub fn room(&self, building: &str, id: &str) -> String {
        format!("{}/rooms/{}", self.geometry(building), encode_level(id))
    }

    /// The readings of rooms are below it.
    pub fn all_room_readings(&self) -> String {
        format!("{}/rooms", self.prefix)
    }

    pub fn room_readings(&self, building: &str, id: &str) -> String {
        format!("{}/{}/{}", self.all_room_readings(), encode_level(building), encode_level(id))
    }

    pub fn is_room_readings(&self, topic: &str) -> bool {
        self.levels(topic).next() == Some("rooms")
    }

    pub fn events(&self, building: &str) -> String {
        format!("{}/events/{}", self.prefix, encode_level(building))
    }

    pub fn query(&self, building: &str, name: &str) -> String {
        format!("{}/queries/{}/{}", self.prefix, encode_level(building), encode_level(name))
    }

    pub fn alerts(&self, building: &str, rule: &str) -> String {
        format!("{}/alerts/{}/{}", self.prefix, encode_level(building), encode_level(rule))
    }

    /// Whether only daemons may publish there.
    pub fn is_output(&self, topic: &str) -> bool {
        matches!(self.levels(topic).next(), Some("geometry" | "events" | "queries" | "alerts" | "status"))
    }

    /// Whether it is `<prefix>/sensors/<building>:<id>` for a building that is not served here.
    pub fn names_other_building(&self, topic: &str, served: &[String]) -> bool {
        let mut levels = self.levels(topic);
        let (Some("sensors"), Some(id)) = (levels.next(), levels.next()) else { return false };
        let Some((building, _)) = id.split_once(':') else { return false };
        let building = decode_level(building);
        !served.iter().any(|name| name.eq_ignore_ascii_case(&building))
    }

    /// The levels after the prefix, or none for a topic outside it.
    fn levels<'a>(&self, topic: &'a str) -> impl Iterator<Item = &'a str> {
        let rest = topic.strip_prefix(self.prefix.as_str()).and_then(|rest| rest.strip_prefix('/'));
        rest.into_iter().flat_map(|rest| rest.split('/'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_one_level() {
        let topics = Topics::new("site/a", "one");
        assert_eq!(topics.room("Süd #1: 5%", "a/b+\n$"), "site/a/geometry/Süd %231%3A 5%25/rooms/a%2Fb%2B%0A$");
    }

    #[test]
    fn outputs_are_told_from_inputs() {
        let topics = Topics::new("rt", "one");
        assert!(topics.is_output("rt/geometry/main") && topics.is_output("rt/status"));
        assert!(!topics.is_output("rt/sensors/geometry") && !topics.is_output("rtx/geometry/main"));
    }

    #[test]
    fn only_a_qualified_id_names_another_building() {
        let other = |topic| Topics::new("rt", "one").names_other_building(topic, &["a:1".into()]);
        assert!(other("rt/sensors/b:101/co2"));
        assert!(!other("rt/sensors/a%3A1:101/co2") && !other("rt/sensors/101/co2") && !other("x/sensors/b:101"));
    }
}
