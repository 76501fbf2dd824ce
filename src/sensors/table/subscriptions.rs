//! Which topics the table needs to hear.

use super::PointTable;
use crate::payload::{Availability, Entity, SparkplugTopic, discovery_filters, homie};
use crate::topics::{Filter, Pattern, disjoint_cover, filter_matches};

impl PointTable {
    pub(super) fn update_filters(&mut self) {
        let settings = &self.settings;
        let mut wanted = discovery_filters(&settings.discovery_prefix);
        wanted.push(format!("{}#", self.own_topics));
        for filter in &settings.watch {
            wanted.push(filter.as_str().to_owned());
        }
        let patterns = settings.patterns.iter().map(Pattern::filter);
        let configured = patterns.chain(settings.device_topics.iter().map(Filter::as_str));
        for filter in configured.chain(self.buildings.device_topics()) {
            wanted.extend(with_companions(filter, &Availability::usual_for(filter)));
        }
        for building in self.buildings.all() {
            for declared in building.declared() {
                if !declared.is_on_own_topic {
                    wanted.extend(with_companions(&declared.sensor.topic, &declared.sensor.availability));
                }
            }
        }
        if !settings.discovery_prefix.is_empty() {
            for entity in self.saved_bindings.announcements.entities() {
                wanted.extend(with_companions(&entity.topic, &entity.availability));
            }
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

/// A filter, and the topics that tell whether its devices are online and what their units are.
fn with_companions(filter: &str, availability: &Availability) -> Vec<String> {
    if let Some(sparkplug) = SparkplugTopic::parse(filter) {
        return vec![sparkplug.node_filter()];
    }
    let mut filters = vec![filter.to_owned()];
    for presence in &availability.presences {
        filters.push(presence.topic.clone());
    }
    filters.extend(homie::unit_topic(filter));
    filters
}
