//! The points, and the messages that gave no reading.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Query, State};
use axum::response::IntoResponse;
use jiff::Timestamp;
use roomtwin_sensors::{Point, PointView};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::reply::{Reply, off_thread};
use crate::live::Live;

/// Every condition that is given must hold.
#[derive(Default, Deserialize)]
pub struct Selection {
    pub building: Option<String>,
    pub quantity: Option<String>,
    pub room: Option<String>,
    pub unbound: Option<bool>,
}

impl Selection {
    pub fn holds(&self, point: &Point) -> bool {
        self.building.as_deref().is_none_or(|building| point.building.as_deref() == Some(building))
            && self.quantity.as_ref().is_none_or(|quantity| point.quantity == *quantity)
            && self.room.as_deref().is_none_or(|room| point.rooms.iter().any(|id| **id == *room))
            && self.unbound.is_none_or(|unbound| point.unbound.is_some() == unbound)
    }
}

#[derive(Serialize)]
struct List<'a> {
    now: Timestamp,
    points: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    view: PointView<'a>,
    /// Its room, if it has exactly one.
    room: Option<&'a str>,
    /// Seconds since the reading, if that is known.
    age: Option<i64>,
}

pub async fn list(State(live): State<Arc<Live>>, Query(selection): Query<Selection>) -> Reply {
    off_thread(move || {
        let (now, (_, snapshot)) = (live.now(), live.view());
        let points = snapshot.views().filter(|view| selection.holds(view.point)).map(|view| Row {
            room: if let [room] = &view.point.rooms[..] { Some(room) } else { None },
            age: view.reading.filter(|it| !it.age_unknown()).map(|it| now.duration_since(it.time).as_secs().max(0)),
            view,
        });
        Ok(Json(List { now, points: points.collect() }).into_response())
    })
    .await
}

pub async fn refusals(State(live): State<Arc<Live>>) -> Json<Value> {
    let table = live.table.lock();
    Json(json!({"count": table.counts().refused, "refusals": table.refusals()}))
}
