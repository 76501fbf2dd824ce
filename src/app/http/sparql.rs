//! The query operation of the SPARQL 1.1 protocol.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use roomtwin_graph as graph;
use roomtwin_graph::{GraphFormat, QueryError, TableFormat};
use serde_json::{Value, json};

use super::backlog::CLIENT_TIMEOUT;
use super::negotiate::{accepted, essence, parameter};
use super::reply::{ApiError, Reply};
use crate::live::{Live, QueryFailure, QueryJob};

const READ_ONLY: &str = "this endpoint is read-only: the graph comes from the model folder, and takes no update";

pub type Parameters = Vec<(String, String)>;

pub async fn by_url(State(live): State<Arc<Live>>, RawQuery(url): RawQuery, headers: HeaderMap) -> Reply {
    let parameters = form(url.unwrap_or_default().as_bytes());
    if !parameters.iter().any(|(name, _)| name == "query" || name == "update") {
        return describe_service(&live, &headers);
    }
    answer(&live, parameters, &headers).await
}

fn describe_service(live: &Live, headers: &HeaderMap) -> Reply {
    let scheme = if live.config.load().http.tls.is_some() { "https" } else { "http" };
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or("localhost");
    let format = accepted(headers).into_iter().find_map(GraphFormat::from_media_type).unwrap_or_default();
    let answer = live.in_service().dataset.describe_service(&format!("{scheme}://{host}/sparql"), format);
    let answer = answer.map_err(ApiError::internal)?;
    Ok(([(header::CONTENT_TYPE, answer.media_type)], answer.body).into_response())
}

pub async fn by_body(State(live): State<Arc<Live>>, RawQuery(url): RawQuery, headers: HeaderMap, body: Body) -> Reply {
    answer(&live, posted(url, &headers, body).await?, &headers).await
}

/// The parameters of a POST, from its URL and its body.
pub async fn posted(url: Option<String>, headers: &HeaderMap, body: Body) -> Reply<Parameters> {
    // In a form, each byte of a query can take three.
    let body = tokio::time::timeout(CLIENT_TIMEOUT, axum::body::to_bytes(body, 4 * graph::MAX_QUERY_BYTES)).await;
    let body = body.map_err(|_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "the query did not arrive in time"))?;
    let body = body.map_err(|_| QueryFailure::from(QueryError::TooLong))?;
    let content_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let unsupported = |message| ApiError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message);
    if parameter(content_type, "charset").is_some_and(|charset| !charset.eq_ignore_ascii_case("utf-8")) {
        return Err(unsupported("a query must be sent as UTF-8"));
    }
    let mut parameters = form(url.unwrap_or_default().as_bytes());
    match essence(content_type).to_ascii_lowercase().as_str() {
        "application/x-www-form-urlencoded" => parameters.extend(form(&body)),
        "application/sparql-query" => {
            parameters.push(("query".into(), graph::query_text(&body).map_err(QueryFailure::from)?));
        }
        "application/sparql-update" => return Err(ApiError::bad_request(READ_ONLY)),
        _ => {
            return Err(unsupported(
                "send Content-Type: application/sparql-query or application/x-www-form-urlencoded",
            ));
        }
    }
    Ok(parameters)
}

pub async fn cookbook() -> Json<Value> {
    let title = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches('#').trim();
    let recipes = graph::COOKBOOK.iter().map(|it| json!({"name": it.name, "title": title(it.text), "query": it.text}));
    let prefixes: serde_json::Map<_, _> =
        graph::PREFIXES.iter().map(|&(name, iri)| (name.into(), iri.into())).collect();
    Json(json!({"queries": recipes.collect::<Vec<_>>(), "prefixes": prefixes}))
}

pub fn form(encoded: &[u8]) -> Parameters {
    url::form_urlencoded::parse(encoded).into_owned().collect()
}

/// The query that a request holds, with the graphs that it chooses.
pub fn job_of(parameters: &Parameters) -> Reply<QueryJob> {
    let all = |name: &str| parameters.iter().filter(|(key, _)| key == name).map(|it| it.1.clone()).collect::<Vec<_>>();
    if !all("update").is_empty() {
        return Err(ApiError::bad_request(READ_ONLY));
    }
    let Ok([text]) = <[String; 1]>::try_from(all("query")) else {
        return Err(ApiError::bad_request("give exactly one query, as the parameter `query` or as the body"));
    };
    // Forms send the field even when it is left empty.
    let graphs = |name: &str| all(name).into_iter().filter(|iri| !iri.trim().is_empty()).collect();
    let (default_graphs, named_graphs) = (graphs("default-graph-uri"), graphs("named-graph-uri"));
    Ok(QueryJob { text, default_graphs, named_graphs, ..QueryJob::default() })
}

async fn answer(live: &Arc<Live>, parameters: Parameters, headers: &HeaderMap) -> Reply {
    let accepted = accepted(headers);
    let job = QueryJob {
        table_format: accepted.iter().copied().find_map(TableFormat::from_media_type).unwrap_or_default(),
        graph_format: accepted.iter().copied().find_map(GraphFormat::from_media_type).unwrap_or_default(),
        ..job_of(&parameters)?
    };
    let answer = live.query(job).await?;
    Ok(([(header::CONTENT_TYPE, answer.media_type)], answer.body).into_response())
}

impl From<QueryFailure> for ApiError {
    fn from(failure: QueryFailure) -> Self {
        let status = match &failure {
            QueryFailure::Timeout(_) => StatusCode::SERVICE_UNAVAILABLE,
            QueryFailure::Query(QueryError::Invalid(_)) => StatusCode::BAD_REQUEST,
            QueryFailure::Query(QueryError::TooLong) => StatusCode::PAYLOAD_TOO_LARGE,
            QueryFailure::Query(QueryError::Failed(_)) => StatusCode::INTERNAL_SERVER_ERROR,
            QueryFailure::Query(_) => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self::new(status, failure)
    }
}
