//! The shared state itself.
//!
//! The buildings are swapped, and read together with the points, only under the lock of the point table. So nobody
//! sees the points of one revision beside the rooms of another.

use std::collections::BTreeMap;
use std::sync::Arc;

use arc_swap::ArcSwap;
use jiff::Timestamp;
use parking_lot::{Mutex, MutexGuard};
use roomtwin_history::{Correction, History};
use roomtwin_sensors::{PointTable, Saved, Snapshot};
use tokio::sync::broadcast;

use super::counters::Metrics;
use super::lanes::Lanes;
use super::{Alerts, BuildingEvent, InService, StampedEvent};
use crate::config::{BrokerUrl, Endpoint, SharedConfig};
use crate::mqtt;

pub struct Live {
    pub config: SharedConfig,
    pub mqtt: mqtt::Client,
    /// Where others reach the broker.
    pub broker_url: BrokerUrl,
    /// How the daemon reaches it, unless reloaded settings say otherwise.
    endpoint: Endpoint,
    pub history: History,
    pub table: Mutex<PointTable>,
    /// Why the central store is behind.
    pub mirror_error: Mutex<Option<String>>,
    /// Why a standing query's last run failed, by building and name.
    pub query_errors: Mutex<BTreeMap<(String, String), String>>,
    pub alerts: Mutex<Alerts>,
    in_service: ArcSwap<InService>,
    events: broadcast::Sender<Arc<str>>,
    pub(super) lanes: Lanes,
    pub(super) metrics: Metrics,
}

impl Live {
    pub fn new(
        config: SharedConfig,
        mqtt: mqtt::Client,
        (broker_url, endpoint): (BrokerUrl, Endpoint),
        (history, saved): (History, Saved),
    ) -> Self {
        let settings = config.load_full();
        let mut table = PointTable::new(settings.sensors.clone(), &settings.prefix, saved, history.clock().now());
        table.set_clock_trust(history.clock().trust(settings.sensors.forget_after));
        mqtt.subscribe(table.filters(), false);
        Self {
            in_service: ArcSwap::from_pointee(InService::new(&settings.base, BTreeMap::new(), false, None)),
            table: Mutex::new(table),
            mirror_error: Mutex::default(),
            query_errors: Mutex::default(),
            alerts: Mutex::default(),
            events: broadcast::Sender::new(64),
            lanes: Lanes::new(),
            metrics: Metrics::new(),
            config,
            mqtt,
            broker_url,
            endpoint,
            history,
        }
    }

    /// The time, as far as the system's clock can be trusted.
    pub fn now(&self) -> Timestamp {
        self.history.clock().now()
    }

    /// Looks at the system's clock, and corrects the readings if it was set. Call it before stamping any.
    pub fn check_clock(&self, table: &mut PointTable) {
        let clock = self.history.clock();
        if let Some(Correction { by, is_final }) = clock.check() {
            table.retime(by, is_final);
            // At once, since the readings that follow in the same batch would be moved too.
            self.history.write(table.take_batch(), None);
        }
        table.set_clock_trust(clock.trust(self.config.load().sensors.forget_after));
    }

    pub fn endpoint(&self) -> Endpoint {
        self.config.load().outside_broker.as_ref().unwrap_or(&self.endpoint).clone()
    }

    pub fn in_service(&self) -> Arc<InService> {
        self.in_service.load_full()
    }

    /// The buildings and the points, of one moment.
    pub fn view(&self) -> (Arc<InService>, Snapshot) {
        self.view_of(self.table.lock())
    }

    pub(super) fn view_of(&self, table: MutexGuard<'_, PointTable>) -> (Arc<InService>, Snapshot) {
        (self.in_service(), table.snapshot(self.now()))
    }

    /// Puts buildings in service, and binds the points to them.
    pub fn swap(&self, in_service: InService) {
        let points = |in_service: &InService| {
            in_service.assemblies().map(|(_, assembly)| assembly.points.clone()).collect::<Vec<_>>()
        };
        let old = self.in_service();
        let (before, after) = (points(&old), points(&in_service));
        let unchanged =
            old.scanned == in_service.scanned && before.iter().map(Arc::as_ptr).eq(after.iter().map(Arc::as_ptr));
        self.change_table(|table| {
            if !unchanged {
                table.set_buildings(after, in_service.scanned, self.now());
            }
            self.in_service.store(Arc::new(in_service));
        });
    }

    /// Changes the table other than by a message, and passes on what follows from it.
    pub fn change_table(&self, change: impl FnOnce(&mut PointTable)) {
        let mut table = self.table.lock();
        change(&mut table);
        self.mqtt.subscribe(table.filters(), self.in_service.load().scanned);
        for (topic, payload) in table.take_requests() {
            self.mqtt.outputs.request(topic, payload.into());
        }
        let batch = table.take_batch();
        if !batch.is_empty() {
            self.history.write(batch, None);
        }
    }

    /// Why the daemon is not ready, if it is not.
    pub fn not_ready(&self) -> Option<String> {
        if !self.in_service.load().is_complete() {
            return Some("the models are being loaded".into());
        }
        if self.mqtt.is_subscribed() {
            return None;
        }
        let error = self.mqtt.link(|link| link.error.clone());
        Some(error.unwrap_or("subscribing to the broker".into()))
    }

    /// Logs, counts and publishes what happened to a building.
    pub fn announce(&self, building: &str, event: BuildingEvent) {
        match &event {
            BuildingEvent::Loaded { revision, added, changed, removed } => {
                let (added, changed, removed) = (added.len(), changed.len(), removed.len());
                tracing::info!(
                    "{building}: revision {revision}, with {added} rooms added, {changed} changed and {removed} removed"
                );
                self.metrics.loads.inc();
            }
            BuildingEvent::Deleted { .. } => tracing::info!("{building}: deleted"),
            BuildingEvent::Refused { error } => {
                tracing::warn!("{building}: refused {error}");
                self.metrics.refused_files.inc();
            }
            BuildingEvent::Unavailable { error } => tracing::warn!("{building}: {error}"),
            BuildingEvent::QueryFailed { query, error } => {
                tracing::warn!("{building}: the query {query} failed: {error}")
            }
        }
        let event = StampedEvent { building: building.to_owned(), time: self.now(), event };
        if let Ok(json) = serde_json::to_string(&event) {
            // It fails only when nobody listens.
            let _ = self.events.send(json.as_str().into());
            self.mqtt.outputs.announce(self.mqtt.topics.events(building), json.into());
        }
    }

    /// Each later [`StampedEvent`], as JSON.
    pub fn events(&self) -> broadcast::Receiver<Arc<str>> {
        self.events.subscribe()
    }
}
