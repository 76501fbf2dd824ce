//! Which topics the table needs to hear.

use super::PointTable;
use crate::payload::{Availability, Entity, SparkplugTopic, discovery_filters, homie};
use crate::topics::{disjoint_cover, filter_matches};

impl PointTable {
    pub(super) fn update_filters(&mut self) {
        let settings = &self.settings;
        let mut wanted = discovery_filters(&settings.discovery_prefix);
        wanted.push(format!("{}#", self.own_topics));
        wanted.extend(settings.watch.iter().map(|filter| filter.as_str().to_owned()));
        let patterns = settings.patterns.iter().map(|pattern| pattern.filter());
        let configured = patterns.chain(settings.device_topics.iter().map(|filter| filter.as_str()));
        for filter in configured.chain(self.buildings.device_topics()) {
            wanted.extend(with_companions(filter, &Availability::usual_for(filter)));
        }
        let declared = self.buildings.all().iter().flat_map(|building| building.declared());
        for declared in declared.filter(|declared| !declared.is_on_own_topic) {
            wanted.extend(with_companions(&declared.sensor.topic, &declared.sensor.availability));
        }
        for entity in self.saved_bindings.entities().filter(|_| !settings.discovery_prefix.is_empty()) {
            wanted.extend(with_companions(&entity.topic, &entity.availability));
        }
        self.set_filters(disjoint_cover(wanted.iter().map(String::as_str)));
    }

    /// Widens the filters for a newly announced sensor, at a cost that does not grow with the table.
    pub(super) fn listen_to(&mut self, entity: &Entity) {
        let mut wanted = with_companions(&entity.topic, &entity.availability);
        wanted.retain(|topic| !self.is_heard(topic));
        if !wanted.is_empty() {
            self.set_filters(disjoint_cover(wanted.iter().chain(&*self.filters).map(String::as_str)));
        }
    }

    fn is_heard(&self, topic: &str) -> bool {
        self.filters.iter().any(|filter| filter_matches(filter, topic))
    }

    fn set_filters(&mut self, filters: Vec<String>) {
        if *self.filters != filters {
            self.filters = filters.into();
        }
    }
}

fn with_companions(filter: &str, availability: &Availability) -> Vec<String> {
    match SparkplugTopic::parse(filter) {
        Some(sparkplug) => vec![sparkplug.node_filter()],
        None => {
            let presences = availability.presences.iter().map(|presence| presence.topic.clone());
            presences.chain(homie::unit_topic(filter)).chain([filter.to_owned()]).collect()
        }
    }
}
