//! Saves, logs and publishes what happens to alerts. A change is on disk before the broker hears of it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;
use serde_json::{Value, json};

use super::state::ALERTS;
use crate::files::{self, StateError};
use crate::folder::QueryOptions;
use crate::live::{Alert, Alerts, Live, RuleKey, Run};
use crate::mqtt::Retained;

/// Its methods wait for the disk.
pub struct Alerting {
    live: Arc<Live>,
    /// Held from a change until it is published, so that no older state is saved or published after a newer one.
    is_unsaved: Mutex<bool>,
}

impl Alerting {
    /// The alerts of the last run stay raised until their queries have run.
    pub fn restore(live: Arc<Live>) -> Result<Self, StateError> {
        if let Some(saved) = files::load_json(&live.config.load().state.join(ALERTS))? {
            *live.alerts.lock() = Alerts::restored(saved);
        }
        let alerting = Self { live, is_unsaved: Mutex::new(false) };
        let rules = alerting.live.alerts.lock().rules();
        for rule in &rules {
            alerting.publish(rule);
        }
        Ok(alerting)
    }

    /// `result` is the query's answer in JSON.
    pub fn take_result(&self, rule: &RuleKey, options: QueryOptions, result: &[u8]) {
        let Some(severity) = options.alert else { return };
        let result: Value = serde_json::from_slice(result).unwrap_or_default();
        let mut is_unsaved = self.is_unsaved.lock();
        let run = Run { severity, hold: options.hold, result: &result, now: self.live.now(), instant: Instant::now() };
        let changed = self.live.alerts.lock().update(rule, &run);
        self.record(&changed, &mut is_unsaved);
        if !changed.is_empty() || !self.live.mqtt.outputs.holds(&self.topic(rule)) {
            self.publish(rule);
        }
    }

    /// Clears the alerts and topics of all other rules.
    pub fn keep_only(&self, rules: &[RuleKey]) {
        let mut is_unsaved = self.is_unsaved.lock();
        let known = self.live.alerts.lock().rules();
        for rule in known.iter().filter(|rule| !rules.contains(rule)) {
            let cleared = self.live.alerts.lock().remove(rule, self.live.now());
            self.record(&cleared, &mut is_unsaved);
            self.live.mqtt.outputs.clear(&self.topic(rule));
        }
    }

    fn record(&self, changed: &[Alert], is_unsaved: &mut bool) {
        for Alert { building, rule, id, cleared, values, .. } in changed {
            let what = if cleared.is_some() { "cleared" } else { "raised" };
            tracing::info!("{building}: the alert {rule}/{id} is {what}: {values:?}");
        }
        if changed.is_empty() && !*is_unsaved {
            return;
        }
        let saved = self.live.alerts.lock().to_saved();
        let outcome = files::save_json(&self.live.config.load().state.join(ALERTS), &saved);
        if let Err(error) = &outcome
            && !*is_unsaved
        {
            tracing::error!("cannot save the alerts, and will try again: {error}");
        }
        *is_unsaved = outcome.is_err();
    }

    fn topic(&self, (building, name): &RuleKey) -> String {
        self.live.mqtt.topics.alerts(building, name)
    }

    fn publish(&self, rule: &RuleKey) {
        let topic = self.topic(rule);
        let (mut ids, mut parts) = (Vec::new(), BTreeMap::new());
        for alert in self.live.alerts.lock().raised_by(rule) {
            ids.push(alert.id.clone());
            parts.insert(format!("{topic}/{}", alert.id), json!(alert).to_string().into());
        }
        self.live.mqtt.outputs.retain(topic, Retained::new(json!({"raised": ids}).to_string().into(), parts));
    }
}
