//! The alerts that the rows of standing queries raise and clear.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::content_hash;
use crate::folder::Severity;

const MAX_CLEARED: usize = 200;

/// A building and the name of one of its standing queries.
pub type RuleKey = (String, String);
/// A row's values, by variable.
type Values = BTreeMap<String, String>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alert {
    pub id: String,
    pub building: String,
    pub rule: String,
    pub severity: Severity,
    /// When its row was first seen.
    pub since: Timestamp,
    pub raised: Option<Timestamp>,
    pub cleared: Option<Timestamp>,
    /// As they were when it was raised.
    pub values: Values,
    /// The same moment as `since`, on a clock that nobody can set.
    #[serde(skip, default = "Instant::now")]
    first_seen: Instant,
}

/// What outlives a restart. Whether a row held while the daemon was off is not known, so pending alerts do not.
#[derive(Serialize, Deserialize)]
pub struct SavedAlerts {
    raised: Vec<Alert>,
    cleared: VecDeque<Alert>,
}

#[derive(Default)]
pub struct Alerts {
    /// Raised and pending, by their ids.
    open: BTreeMap<RuleKey, BTreeMap<String, Alert>>,
    /// The latest first.
    pub cleared: VecDeque<Alert>,
}

/// One run of a query that is an alert.
pub struct Run<'a> {
    pub severity: Severity,
    pub hold: Duration,
    /// SPARQL results in JSON.
    pub result: &'a Value,
    pub now: Timestamp,
    pub instant: Instant,
}

impl Alerts {
    pub fn restored(saved: SavedAlerts) -> Self {
        let mut alerts = Self { open: BTreeMap::new(), cleared: saved.cleared };
        for alert in saved.raised {
            alerts
                .open
                .entry((alert.building.clone(), alert.rule.clone()))
                .or_default()
                .insert(alert.id.clone(), alert);
        }
        alerts
    }

    pub fn to_saved(&self) -> SavedAlerts {
        SavedAlerts {
            raised: self.open().filter(|it| it.raised.is_some()).cloned().collect(),
            cleared: self.cleared.clone(),
        }
    }

    pub fn open(&self) -> impl Iterator<Item = &Alert> {
        self.open.values().flat_map(BTreeMap::values)
    }

    pub fn rules(&self) -> Vec<RuleKey> {
        self.open.keys().cloned().collect()
    }

    pub fn raised_by(&self, rule: &RuleKey) -> impl Iterator<Item = &Alert> {
        self.open.get(rule).into_iter().flat_map(BTreeMap::values).filter(|alert| alert.raised.is_some())
    }

    /// Gives the alerts that were raised, cleared or given another severity.
    pub fn update(&mut self, rule: &RuleKey, run: &Run) -> Vec<Alert> {
        let mut before = self.open.remove(rule).unwrap_or_default();
        let (mut open, mut changed) = (BTreeMap::new(), Vec::new());
        for (id, values) in rows(run.result) {
            let mut alert = before.remove(&id).unwrap_or_else(|| Alert {
                id: id.clone(),
                building: rule.0.clone(),
                rule: rule.1.clone(),
                severity: run.severity,
                since: run.now,
                raised: None,
                cleared: None,
                values: Values::new(),
                first_seen: run.instant,
            });
            let was = (alert.raised, std::mem::replace(&mut alert.severity, run.severity));
            if alert.raised.is_none() {
                alert.values = values;
                let has_held = run.instant.duration_since(alert.first_seen) >= run.hold;
                alert.raised = if has_held { Some(run.now) } else { None };
            }
            if alert.raised.is_some() && was != (alert.raised, alert.severity) {
                changed.push(alert.clone());
            }
            open.insert(id, alert);
        }
        self.open.insert(rule.clone(), open);
        changed.extend(self.clear(before, run.now));
        changed
    }

    /// For a run that failed: nothing is known to have held, and nothing to have ended.
    pub fn forget_pending(&mut self, rule: &RuleKey) {
        if let Some(open) = self.open.get_mut(rule) {
            open.retain(|_, alert| alert.raised.is_some());
        }
    }

    /// Clears the alerts of a rule that is gone, and gives them.
    pub fn remove(&mut self, rule: &RuleKey, now: Timestamp) -> Vec<Alert> {
        let open = self.open.remove(rule).unwrap_or_default();
        self.clear(open, now)
    }

    fn clear(&mut self, ended: BTreeMap<String, Alert>, now: Timestamp) -> Vec<Alert> {
        let raised = ended.into_values().filter(|alert| alert.raised.is_some());
        let cleared: Vec<_> = raised.map(|alert| Alert { cleared: Some(now), ..alert }).collect();
        for alert in &cleared {
            self.cleared.push_front(alert.clone());
        }
        self.cleared.truncate(MAX_CLEARED);
        cleared
    }
}

/// Each row by its id. That comes from the row's IRIs, so that a reading can change in it, or else from all its values.
fn rows(result: &Value) -> BTreeMap<String, Values> {
    let mut rows = BTreeMap::new();
    let mut add = |identity: &Values, values: Values| {
        let id = content_hash(serde_json::json!(identity).to_string().as_bytes());
        rows.entry(id).or_insert(values);
    };
    if result["boolean"] == true {
        add(&Values::new(), Values::new());
    }
    for row in result["results"]["bindings"].as_array().into_iter().flatten().filter_map(Value::as_object) {
        let (mut iris, mut values) = (Values::new(), Values::new());
        for (variable, term) in row {
            let value = term["value"].as_str().unwrap_or_default();
            values.insert(variable.clone(), value.into());
            if term["type"] == "uri" {
                iris.insert(variable.clone(), value.into());
            }
        }
        add(if iris.is_empty() { &values } else { &iris }, values.clone());
    }
    rows
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_row_must_hold_without_a_break_and_may_change_its_readings() {
        let (mut alerts, rule, began) = (Alerts::default(), ("main".to_owned(), "hot".to_owned()), Instant::now());
        let mut run = |minute: u64, celsius: Option<&str>| {
            let row = celsius.map(
                |it| json!({"room": {"type": "uri", "value": "urn:a"}, "celsius": {"type": "literal", "value": it}}),
            );
            let run = Run {
                severity: Severity::Warning,
                hold: Duration::from_mins(10),
                result: &json!({"results": {"bindings": row.as_slice()}}),
                now: Timestamp::from_second(minute as i64).unwrap(),
                instant: began + Duration::from_mins(minute),
            };
            let changed = alerts.update(&rule, &run);
            changed.first().map(|it| (it.since.as_second(), it.values["celsius"].clone(), it.cleared.is_some()))
        };
        assert_eq!([run(0, Some("27")), run(9, None), run(10, Some("27")), run(19, Some("28"))], [const { None }; 4]);
        assert_eq!(run(20, Some("29")), Some((10, "29".into(), false)));
        assert_eq!(run(21, Some("30")), None);
        assert_eq!(run(22, None), Some((10, "29".into(), true)));
    }
}
