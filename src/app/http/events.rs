//! Server-sent events.
//!
//! Nothing is queued for a client. When it can take more, it is sent the difference between the points as it last saw
//! them and as they are now. So a slow client costs one snapshot, and sees fewer of the values in between.

use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::extract::{Query, State};
use axum::response::sse::{Event, KeepAlive};
use axum::response::{IntoResponse, Sse};
use futures_util::{StreamExt, stream};
use roomtwin_sensors::{Reading, Snapshot};
use rustc_hash::FxHashMap;
use serde::Serialize;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::TryRecvError;
use tokio::sync::{Semaphore, SemaphorePermit};

use super::points::Selection;
use super::reply::{ApiError, Reply};
use crate::live::{InService, Live};

const PACE: Duration = Duration::from_millis(250);

/// Well under the limit on connections, so that open pages cannot lock out queries.
static STREAMS: Semaphore = Semaphore::const_new(128);

struct Follower {
    live: Arc<Live>,
    selection: Selection,
    /// Weak, so that a stalled client keeps no old building in memory.
    in_service: Weak<InService>,
    points: Snapshot,
    events: Receiver<Arc<str>>,
    _place: SemaphorePermit<'static>,
}

#[derive(Serialize)]
struct Update<'a> {
    id: &'a str,
    reading: Option<&'a Reading>,
    stale: bool,
}

pub async fn stream(State(live): State<Arc<Live>>, Query(selection): Query<Selection>) -> Reply {
    let now = live.now();
    let place = STREAMS.try_acquire().map_err(|_| ApiError::unavailable("too many event streams are open"))?;
    let (events, (in_service, points)) = (live.events(), live.view());
    let follower = Follower { live, selection, in_service: Arc::downgrade(&in_service), points, events, _place: place };
    let rounds = stream::unfold(follower, async |mut follower| {
        tokio::time::sleep(PACE).await;
        Some((stream::iter(follower.catch_up()?), follower))
    });
    let hello = stream::iter([notice("hello", now).retry(Duration::from_secs(1))]);
    let events = hello.chain(rounds.flatten()).map(Ok::<_, std::convert::Infallible>);
    // The header stops nginx from holding events back.
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

fn notice(name: &str, now: jiff::Timestamp) -> Event {
    Event::default().event(name).data(serde_json::json!({"now": now}).to_string())
}

impl Follower {
    /// None ends the stream of a client that has missed a building's event. It starts afresh when it reconnects.
    fn catch_up(&mut self) -> Option<Vec<Event>> {
        let mut events = Vec::new();
        loop {
            match self.events.try_recv() {
                Ok(json) => events.push(Event::default().event("model").data(json)),
                Err(TryRecvError::Empty) => break,
                Err(_) => return None,
            }
        }
        let (in_service, points) = self.live.view();
        if !std::mem::replace(&mut self.in_service, Arc::downgrade(&in_service)).ptr_eq(&self.in_service) {
            events.push(notice("buildings", self.live.now()));
        }
        if !Arc::ptr_eq(self.points.points(), points.points()) {
            events.push(notice("points", self.live.now()));
        }
        let updates = updates(&self.points, &points, &self.selection);
        if !updates.is_empty() {
            events.push(Event::default().event("readings").data(serde_json::to_string(&updates).ok()?));
        }
        self.points = points;
        Some(events)
    }
}

fn updates<'a>(old: &Snapshot, new: &'a Snapshot, selection: &Selection) -> Vec<Update<'a>> {
    let moved: Option<FxHashMap<&str, usize>> = (!Arc::ptr_eq(old.points(), new.points()))
        .then(|| old.points().iter().enumerate().map(|(index, point)| (&*point.id, index)).collect());
    let changed = new.views().enumerate().filter(|(index, view)| {
        let before = moved.as_ref().map_or(Some(*index), |indices| indices.get(&*view.point.id).copied());
        let before = before.map_or((None, false), |index| (old.reading(index), old.is_stale(index)));
        before != (view.reading, view.stale) && selection.holds(view.point)
    });
    changed.map(|(_, view)| Update { id: &view.point.id, reading: view.reading, stale: view.stale }).collect()
}
