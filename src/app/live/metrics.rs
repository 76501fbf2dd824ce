//! Prometheus metrics. Nothing is labelled by point, so their number stays small.

use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use roomtwin_history::{Limit, Status};

use super::{Building, Live};

impl Live {
    /// In the OpenMetrics text format.
    pub fn metrics(&self) -> Result<String, std::fmt::Error> {
        let mut registry = Registry::with_prefix("roomtwin");
        let history = self.history.status();
        self.register_counters_and_gauges(&mut registry, &history);
        register_history_times(&mut registry, &history);
        registry.register("query_seconds", "Time taken by queries", self.metrics.query_seconds.clone());
        self.register_buildings(&mut registry);
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &registry)?;
        Ok(text)
    }

    fn register_counters_and_gauges(&self, registry: &mut Registry, history: &Status) {
        let counts = self.table.lock().counts();
        let influxdb = history.influxdb.clone().unwrap_or_default();
        let (connected, connections) = self.mqtt.link(|link| (link.connected, link.connections));
        let raised_alerts = self.alerts.lock().open().filter(|alert| alert.raised.is_some()).count();
        let counters = [
            ("messages", "MQTT messages received", counts.messages),
            ("readings", "Readings accepted", counts.readings),
            ("refused_messages", "MQTT messages refused", counts.refused),
            ("broker_connections", "Connections made to the broker", connections),
            ("loads", "Revisions of buildings put in service", self.metrics.loads.get()),
            ("refused_files", "Files refused", self.metrics.refused_files.get()),
            ("failed_queries", "Queries refused or stopped", self.metrics.failed_queries.get()),
            ("history_stored", "Readings committed to the history", history.stored),
            ("history_dropped", "Readings that found the history's queue full", history.dropped),
            ("influxdb_sent", "Readings that InfluxDB took", influxdb.sent),
            ("influxdb_rejected", "Readings that InfluxDB refused", influxdb.rejected),
            ("influxdb_dropped", "Readings pushed out of the outbox, or too old for InfluxDB", influxdb.dropped),
        ];
        let gauges = [
            ("ready", "Whether the models are loaded and the broker is subscribed", self.not_ready().is_none().into()),
            ("broker_connected", "Whether the broker is connected", connected.into()),
            ("running_queries", "Queries being evaluated", self.lanes.running() as u64),
            ("failing_queries", "Standing queries whose last run failed", self.query_errors.lock().len() as u64),
            ("raised_alerts", "Alerts that are raised", raised_alerts as u64),
            ("points", "Points known", counts.points as u64),
            ("unbound_points", "Points with no room or device", counts.unbound as u64),
            ("mirror_failing", "Whether the central graph store is behind", self.mirror_error.lock().is_some().into()),
            ("history_failing", "Whether the history cannot be written", history.error.is_some().into()),
            ("history_waiting", "Readings that wait in memory to be committed", history.waiting),
            ("history_bytes", "The size of the history with its outbox", history.bytes),
            (
                "history_upkeep_failing",
                "Whether packing, migrating or pruning fails",
                history.upkeep_error.is_some().into(),
            ),
            ("history_migrating", "Whether the history is being migrated", history.migration_percent.is_some().into()),
            ("history_damaged", "Whether readings were lost to damage", (!history.lost.is_empty()).into()),
            (
                "history_limited_by_size",
                "Whether the size sets the reach",
                (history.limited_by == Some(Limit::Size)).into(),
            ),
            ("clock_doubtful", "Whether the system's clock is doubted", self.history.clock().doubt().is_some().into()),
            ("influxdb_failing", "Whether InfluxDB cannot be written to", influxdb.error.is_some().into()),
            ("influxdb_backlog", "Readings in the outbox", influxdb.backlog),
        ];
        for (name, help, value) in counters {
            registry.register(name, help, ConstCounter::new(value));
        }
        for (name, help, value) in gauges {
            registry.register(name, help, ConstGauge::<u64>::new(value));
        }
    }

    fn register_buildings(&self, registry: &mut Registry) {
        let in_service = self.in_service();
        let mut by_building = |name: &str, help: &str, value: fn(&Building) -> usize| {
            let family = Family::<[(&str, String); 1], Gauge>::default();
            for (label, building) in &in_service.buildings {
                // The encoder writes label values as they are.
                let label = label.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
                family.get_or_create(&[("building", label)]).set(value(building) as i64);
            }
            registry.register(name, help, family);
        };
        by_building("building_revision", "The revision in service", |building| building.revision as usize);
        by_building("building_spaces", "Rooms and areas", |building| {
            building.assembly.as_ref().map_or(0, |assembly| assembly.summary.rooms + assembly.summary.areas)
        });
        by_building("building_failing", "Whether a file is refused or the folder is away", |building| {
            building.error().is_some().into()
        });
    }
}

/// Each is left out while it is not known.
fn register_history_times(registry: &mut Registry, history: &Status) {
    let seconds = |time: Option<jiff::Timestamp>| time.map(|time| time.as_second());
    let lost_from = history.lost.iter().filter_map(|loss| loss.from).min();
    let lost_to = history.lost.iter().filter_map(|loss| loss.to).max();
    let gauges = [
        ("history_oldest_timestamp_seconds", "The time of the oldest reading", seconds(history.oldest)),
        (
            "history_reach_seconds",
            "How far back the history can reach",
            history.reach_seconds.map(|reach| reach as i64),
        ),
        ("history_lost_from_timestamp_seconds", "The start of the span with lost readings", seconds(lost_from)),
        ("history_lost_to_timestamp_seconds", "The end of the span with lost readings", seconds(lost_to)),
    ];
    for (name, help, value) in gauges {
        if let Some(value) = value {
            registry.register(name, help, ConstGauge::new(value));
        }
    }
}
