//! The table of routes, and the listener.

use std::io;
use std::sync::Arc;

use axum::routing::get;
use axum::{Router, middleware};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;

use super::backlog::{self, CLIENT_TIMEOUT, WriteTimeout};
use super::reply::ApiError;
use super::{alerts, buildings, events, guard, history, openapi, points, sparql, status, table, unbound, viewer};
use crate::live::Live;
use crate::net;

/// Serves until it is dropped.
pub async fn serve(listener: TcpListener, live: Arc<Live>) {
    let service = TowerToHyperService::new(routes(live.clone()));
    let tls = move || live.config.load().http.tls.clone();
    net::serve(listener, net::Limit::Http, tls, async move |connection| {
        let mut server = http1::Builder::new();
        server.timer(TokioTimer::new()).header_read_timeout(CLIENT_TIMEOUT);
        server
            .serve_connection(TokioIo::new(WriteTimeout::new(connection, CLIENT_TIMEOUT)), service)
            .await
            .map_err(io::Error::other)
    })
    .await;
}

fn routes(live: Arc<Live>) -> Router {
    Router::new()
        .route("/sparql", get(sparql::by_url).post(sparql::by_body))
        .route("/api/v1/buildings", get(buildings::list))
        .route("/api/v1/buildings/{building}/{file}", get(buildings::twin))
        .route("/api/v1/points", get(points::list))
        .route("/api/v1/refusals", get(points::refusals))
        .route("/api/v1/unbound", get(unbound::list))
        .route("/api/v1/history", get(history::of_point))
        .route("/api/v1/history/table", get(table::by_url).post(table::by_body))
        .route("/api/v1/alerts", get(alerts::list))
        .route("/api/v1/replay", get(history::replay))
        .route("/api/v1/events", get(events::stream))
        .route("/api/v1/cookbook", get(sparql::cookbook))
        .route("/api/v1/status", get(status::report))
        .route("/api/v1/openapi.json", get(openapi::document))
        .route("/metrics", get(status::metrics))
        .layer(middleware::map_response(backlog::count_until_sent))
        .layer(middleware::from_fn_with_state(live.config.clone(), guard::guard))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(status::ready))
        .with_state(live)
        .merge(viewer::routes())
        .fallback(async || ApiError::not_found("there is no such route"))
}
