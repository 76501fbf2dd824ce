//! The daemon's own health.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use serde_json::{Value, json};

use super::reply::{ApiError, Reply};
use crate::live::Live;

/// It needs no token, so it names no host or topic. `/api/v1/status` does.
pub async fn ready(State(live): State<Arc<Live>>) -> Reply<&'static str> {
    match (live.in_service().is_complete(), live.mqtt.is_subscribed()) {
        (false, _) => Err(ApiError::unavailable("the models are being loaded")),
        (true, false) => Err(ApiError::unavailable("the broker is not subscribed")),
        (true, true) => Ok("ready\n"),
    }
}

pub async fn report(State(live): State<Arc<Live>>) -> Json<Value> {
    let (config, counts) = (live.config.load(), live.table.lock().counts());
    let (connected, error) = live.mqtt.link(|link| (link.connected, link.error.clone()));
    let doubt = live.history.clock().doubt();
    Json(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "instance": live.mqtt.topics.instance(),
        "ready": live.not_ready().is_none(),
        "now": live.now(),
        "clock": {"doubtful": doubt.is_some(), "reason": doubt},
        "models": {
            "folder": std::path::absolute(&config.models).unwrap_or_default().to_string_lossy(),
            "error": live.in_service().error,
        },
        "broker": {
            "url": live.broker_url.to_string(),
            "embedded": config.outside_broker.is_none(),
            "prefix": config.prefix,
            "connected": connected,
            "error": error,
        },
        "history": live.history.status(),
        "mirror": config.mirror.as_ref().map(|_| json!({"error": *live.mirror_error.lock()})),
        "counts": {
            "messages": counts.messages,
            "readings": counts.readings,
            "refused": counts.refused,
            "points": counts.points,
            "unbound": counts.unbound,
        },
    }))
}

pub async fn metrics(State(live): State<Arc<Live>>) -> Reply {
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, media_type)], live.metrics().map_err(ApiError::internal)?).into_response())
}
