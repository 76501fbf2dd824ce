//! From a query that selects points to a table of their history.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use serde_json::Value;

use super::reply::{ApiError, Reply, off_thread};
use super::sparql::{Parameters, form, job_of, posted};
use crate::live::Live;
use crate::transfer::table::{Column, Table, TableError};

const PARAMETERS: [&str; 8] =
    ["query", "default-graph-uri", "named-graph-uri", "from", "to", "every", "aggregate", "time_zone"];

pub async fn by_url(State(live): State<Arc<Live>>, RawQuery(url): RawQuery) -> Reply {
    answer(live, form(url.unwrap_or_default().as_bytes())).await
}

pub async fn by_body(State(live): State<Arc<Live>>, RawQuery(url): RawQuery, headers: HeaderMap, body: Body) -> Reply {
    answer(live, posted(url, &headers, body).await?).await
}

async fn answer(live: Arc<Live>, parameters: Parameters) -> Reply {
    // A misspelt `time_zone` would give other days than were asked for.
    if let Some((name, _)) = parameters.iter().find(|(name, _)| !PARAMETERS.contains(&name.as_str())) {
        return Err(ApiError::bad_request(format!("there is no parameter {name:?}: use {}", PARAMETERS.join(", "))));
    }
    let parameter = |wanted: &str| {
        let (_, text) = parameters.iter().find(|(name, _)| name == wanted)?;
        Some(text.trim()).filter(|text| !text.is_empty())
    };
    let table = Table::new(parameter, &live.config.load().sensors.time_zone, live.now())?;
    let answer = live.query(job_of(&parameters)?).await?;
    off_thread(move || {
        let columns = columns(&live, &answer.body)?;
        live.history.flush();
        let body = table.to_csv(&live.history, &columns)?;
        Ok(([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], body).into_response())
    })
    .await
}

/// The points are in `?point`, or else in the first variable. `?column` gives their titles.
fn columns(live: &Live, result: &[u8]) -> Reply<Vec<Column>> {
    let result: Value = serde_json::from_slice(result).unwrap_or_default();
    let variables = result["head"]["vars"].as_array().map_or(&[][..], Vec::as_slice);
    let variable = variables.iter().find(|name| *name == "point").or(variables.first()).and_then(Value::as_str);
    let (Some(variable), Some(rows)) = (variable, result["results"]["bindings"].as_array()) else {
        return Err(ApiError::bad_request("the query must be a SELECT that gives points, as ?point"));
    };
    let (in_service, points) = live.view();
    let (mut columns, mut titled) = (Vec::new(), BTreeMap::new());
    for row in rows {
        let Some(iri) = row[variable]["value"].as_str() else { continue };
        let Some(position) = in_service.dataset.find_point(iri, &points) else {
            let advice = "select the points as ?point, and add `?point ref:hasTimeseriesId []` to leave out those that nothing feeds";
            return Err(ApiError::bad_request(format!("?{variable} is {iri}, which has no history: {advice}")));
        };
        let point = &*points.points()[position].id;
        let title = row["column"]["value"].as_str().unwrap_or(point);
        match titled.insert(title, point) {
            None => {
                columns.push(Column { title: title.into(), point: point.into(), hold: points.stale_after(position) })
            }
            Some(same) if same == point => {}
            Some(other) => {
                return Err(ApiError::bad_request(format!("?column is {title:?} for both {other} and {point}")));
            }
        }
    }
    Ok(columns)
}

impl From<TableError> for ApiError {
    fn from(error: TableError) -> Self {
        match error {
            TableError::History(error) => error.into(),
            TableError::Csv(_) => Self::internal(error),
            _ => Self::bad_request(error),
        }
    }
}
