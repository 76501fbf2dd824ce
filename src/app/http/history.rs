//! Past readings: those of one point, and those of a quantity in steps.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use axum::Json;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use jiff::Timestamp;
use roomtwin_history::{Aggregate, Entry, HistoryError};
use roomtwin_sensors::{Period, Value};
use serde::{Deserialize, Serialize};

use super::negotiate::accepted;
use super::points::Selection;
use super::reply::{ApiError, Reply, off_thread};
use crate::live::Live;
use crate::moment;
use crate::transfer::table::inert;

const MAX_READINGS: usize = 1_000_000;
const MAX_STEPS: i64 = 2000;
const MAX_REPLAY_VALUES: usize = 4_000_000;

#[derive(Deserialize)]
pub struct PointRequest {
    point: String,
    from: Option<String>,
    to: Option<String>,
    every: Option<String>,
    aggregate: Option<Aggregate>,
    format: Option<Layout>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Layout {
    Json,
    Csv,
}

#[derive(Serialize)]
struct Series<'a> {
    point: &'a str,
    unit: Option<&'a str>,
    readings: Vec<Entry>,
}

pub async fn of_point(State(live): State<Arc<Live>>, Query(request): Query<PointRequest>, headers: HeaderMap) -> Reply {
    let range = range(live.now(), &request.from, &request.to, |to| to.min(Timestamp::UNIX_EPOCH), Timestamp::MAX)?;
    let every = period(&request.every)?;
    let as_csv = request.format.map_or(accepted(&headers).first() == Some(&"text/csv"), |it| it == Layout::Csv);
    off_thread(move || {
        let point = live.table.lock().find(&request.point);
        let id = point.as_ref().map_or(request.point.as_str(), |point| &point.id);
        live.history.flush();
        let readings = match request.aggregate.or(every.map(|_| Aggregate::Mean)) {
            Some(aggregate) => live.history.aggregate(id, range, every, aggregate)?,
            None => live.history.readings(id, range, MAX_READINGS + 1)?,
        };
        if readings.len() > MAX_READINGS {
            let message = format!("there are over {MAX_READINGS} readings: narrow `from` and `to`, or give `every`");
            return Err(ApiError::bad_request(message));
        }
        if point.is_none() && readings.is_empty() {
            return Err(ApiError::not_found(format!("there is no point {id:?}: /api/v1/points lists them")));
        }
        if as_csv {
            let body = to_csv(&readings).map_err(ApiError::internal)?;
            return Ok(([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], body).into_response());
        }
        Ok(Json(Series { point: id, unit: point.as_ref().and_then(|point| point.unit_symbol), readings })
            .into_response())
    })
    .await
}

fn to_csv(readings: &[Entry]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["time", "value"])?;
    for Entry { time, value } in readings {
        let value = if let Value::Text(text) = value { inert(text) } else { value.to_string() };
        writer.write_record([time.to_string(), value])?;
    }
    Ok(writer.into_inner()?)
}

#[derive(Deserialize)]
pub struct ReplayRequest {
    quantity: String,
    building: Option<String>,
    from: Option<String>,
    to: Option<String>,
    every: Option<String>,
    aggregate: Option<Aggregate>,
}

#[derive(Serialize)]
struct Replay<'a> {
    /// The start of each step.
    times: Vec<Timestamp>,
    points: BTreeMap<&'a str, Vec<Option<f32>>>,
}

pub async fn replay(State(live): State<Arc<Live>>, Query(request): Query<ReplayRequest>) -> Reply {
    let day_before = |to: Timestamp| to.checked_sub(Period::days(1).duration()).unwrap_or(to);
    let range = range(live.now(), &request.from, &request.to, day_before, live.now())?;
    let every = period(&request.every)?.unwrap_or(Period::seconds(15 * 60));
    let step = every.microseconds();
    let step_of = move |time: &Timestamp| time.as_microsecond().div_euclid(step);
    let (first, last) = (step_of(range.start()), step_of(range.end()));
    off_thread(move || {
        let selection =
            Selection { building: request.building, quantity: Some(request.quantity), ..Selection::default() };
        let (_, snapshot) = live.view();
        let chosen: Vec<_> = snapshot.points().iter().filter(|point| selection.holds(point)).collect();
        if last - first >= MAX_STEPS || chosen.len() * (last - first + 1) as usize > MAX_REPLAY_VALUES {
            return Err(ApiError::bad_request("there are too many steps: give a longer `every`, or a shorter range"));
        }
        let times =
            (first..=last).map(|index| Timestamp::from_microsecond(index * step)).collect::<Result<Vec<_>, _>>();
        let mut replay = Replay { times: times.map_err(ApiError::bad_request)?, points: BTreeMap::new() };
        live.history.flush();
        for point in chosen {
            let mut values = vec![None; replay.times.len()];
            let aggregate = request.aggregate.unwrap_or(Aggregate::Mean);
            for entry in live.history.aggregate(&point.id, range.clone(), Some(every), aggregate)? {
                if let Some(value) = values.get_mut((step_of(&entry.time) - first) as usize) {
                    *value = entry.value.as_number().map(|number| number as f32);
                }
            }
            replay.points.insert(&point.id, values);
        }
        Ok(Json(replay).into_response())
    })
    .await
}

impl From<HistoryError> for ApiError {
    fn from(error: HistoryError) -> Self {
        if matches!(error, HistoryError::TooManySteps) { Self::bad_request(error) } else { Self::unavailable(error) }
    }
}

fn given(parameter: &Option<String>) -> Option<&str> {
    parameter.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

fn period(every: &Option<String>) -> Reply<Option<Period>> {
    given(every).map(str::parse).transpose().map_err(|error| ApiError::bad_request(format!("every: {error}")))
}

fn range(
    now: Timestamp,
    from: &Option<String>,
    to: &Option<String>,
    usual_from: impl Fn(Timestamp) -> Timestamp,
    usual_to: Timestamp,
) -> Reply<RangeInclusive<Timestamp>> {
    let parse = |name: &str, text| {
        given(text)
            .map(|text| {
                moment::parse(text, now).ok_or_else(|| ApiError::bad_request(format!("{name}: {}", moment::EXPECTED)))
            })
            .transpose()
    };
    let to = parse("to", to)?.unwrap_or(usual_to);
    let from = parse("from", from)?.unwrap_or(usual_from(to));
    if from > to { Err(ApiError::bad_request("`from` is later than `to`")) } else { Ok(from..=to) }
}
