//! The list of alerts.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Query, State};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::live::{Alert, Live};

#[derive(Deserialize)]
pub struct Choice {
    building: Option<String>,
}

pub async fn list(State(live): State<Arc<Live>>, Query(choice): Query<Choice>) -> Json<Value> {
    let now = live.now();
    let is_chosen = |alert: &&Alert| choice.building.as_ref().is_none_or(|name| *name == alert.building);
    let alerts = live.alerts.lock();
    let (mut raised, pending): (Vec<_>, Vec<_>) = alerts.open().filter(is_chosen).partition(|it| it.raised.is_some());
    raised.sort_by_key(|alert| (alert.severity, alert.raised));
    let cleared: Vec<_> = alerts.cleared.iter().filter(is_chosen).collect();
    Json(json!({"now": now, "alerts": raised, "pending": pending, "cleared": cleared}))
}
