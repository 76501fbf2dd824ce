//! Standing queries: each `.rq` file is run again after a change, and its result is published when it differs.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use roomtwin_graph::GraphFormat;
use tokio::task::{JoinHandle, block_in_place};

use super::alerting::Alerting;
use crate::folder::{Content, QueryOptions};
use crate::live::{BuildingEvent, InService, Live, QueryFailure, QueryJob, RuleKey as Key};
use crate::mqtt::Retained;

const POLL: Duration = Duration::from_millis(50);
/// A result can also change with time alone, through `NOW()`, staleness or the history.
const LONGEST_REST: Duration = Duration::from_secs(10);
const MAX_RESULT_BYTES: usize = 1 << 20;

#[derive(Debug, thiserror::Error)]
enum StandingError {
    #[error(transparent)]
    Query(#[from] QueryFailure),
    #[error("its result has {0} bytes, over the limit of {MAX_RESULT_BYTES}")]
    TooLarge(usize),
}

/// Each has a task of its own, so that a slow query holds up no other. It stops when it is dropped.
struct Standing {
    text: Arc<str>,
    task: JoinHandle<Infallible>,
}

impl Drop for Standing {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Starts and stops queries as their files come and go.
pub async fn keep(live: Arc<Live>, alerting: Arc<Alerting>) -> Infallible {
    let mut running: BTreeMap<Key, Standing> = BTreeMap::new();
    let (mut seen, mut complete) = (Weak::new(), false);
    loop {
        tokio::time::sleep(POLL).await;
        let in_service = live.in_service();
        if !std::mem::replace(&mut seen, Arc::downgrade(&in_service)).ptr_eq(&seen) {
            let wanted = queries_of(&in_service);
            for (key, mut old) in
                running.extract_if(.., |key, old| wanted.get(key) != Some(&old.text)).collect::<Vec<_>>()
            {
                old.task.abort();
                let _ended = (&mut old.task).await;
                live.query_errors.lock().remove(&key);
                if !wanted.contains_key(&key) {
                    live.mqtt.outputs.clear(&live.mqtt.topics.query(&key.0, &key.1));
                }
            }
            if in_service.scanned {
                let is_alert = |key: &Key| options_of(&wanted[key]).alert.is_some();
                block_in_place(|| {
                    alerting.keep_only(&wanted.keys().filter(|key| is_alert(key)).cloned().collect::<Vec<_>>())
                });
            }
            for (key, text) in wanted {
                let start = || Standing {
                    text: text.clone(),
                    task: tokio::spawn(repeat(live.clone(), alerting.clone(), key.clone(), text.clone())),
                };
                running.entry(key.clone()).or_insert_with(start);
            }
        }
        if !complete && in_service.scanned && running.keys().all(|key| has_run(&live, key)) {
            live.mqtt.outputs.mark_complete();
            complete = true;
        }
    }
}

fn queries_of(in_service: &InService) -> BTreeMap<Key, Arc<str>> {
    let mut queries = BTreeMap::new();
    for (building, assembly) in in_service.assemblies() {
        for file in &assembly.files {
            if let (Content::Query(text), Some(name)) = (&file.content, Path::new(&file.name).file_stem()) {
                queries.insert((building.to_owned(), name.to_string_lossy().into_owned()), text.clone());
            }
        }
    }
    queries
}

fn has_run(live: &Live, key: &Key) -> bool {
    live.mqtt.outputs.holds(&live.mqtt.topics.query(&key.0, &key.1)) || live.query_errors.lock().contains_key(key)
}

/// A file with faulty options is refused before it gets here.
fn options_of(text: &str) -> QueryOptions {
    QueryOptions::of(text).unwrap_or_default()
}

async fn repeat(live: Arc<Live>, alerting: Arc<Alerting>, key: Key, text: Arc<str>) -> Infallible {
    let options = options_of(&text);
    // Until the folder has been read, points may not be bound, and alerts would be cleared for no reason.
    while options.alert.is_some() && !live.in_service().scanned {
        tokio::time::sleep(POLL).await;
    }
    let (is_ordered, needs_bodies) = (roomtwin_graph::is_ordered(&text), roomtwin_graph::needs_bodies(&text));
    // A short hold must not wait for the next reading.
    let longest_rest = if options.hold.is_zero() { LONGEST_REST } else { options.hold.min(LONGEST_REST) };
    let (mut published, mut seen, mut ran) = (None, None, Instant::now());
    loop {
        let state = state_seen_by(&live, &key.0, needs_bodies);
        if state.is_none() || (state == seen && ran.elapsed() < longest_rest) {
            tokio::time::sleep(POLL).await;
            continue;
        }
        (seen, ran) = (state, Instant::now());
        match evaluate(&live, &key.0, &text).await {
            Ok(result) => {
                live.query_errors.lock().remove(&key);
                if options.alert.is_some() {
                    block_in_place(|| alerting.take_result(&key, options, &result));
                }
                let content = Some(comparable_rows(&result, is_ordered));
                if std::mem::replace(&mut published, content) != published {
                    let message = Retained::new(result.into(), []);
                    live.mqtt.outputs.retain(live.mqtt.topics.query(&key.0, &key.1), message);
                }
            }
            Err(error) => {
                live.alerts.lock().forget_pending(&key);
                let error = error.to_string();
                if live.query_errors.lock().insert(key.clone(), error.clone()).as_ref() != Some(&error) {
                    live.announce(&key.0, BuildingEvent::QueryFailed { query: key.1.clone(), error });
                }
            }
        }
        // However slow it is, a query rests at least as long as it ran.
        let interval = live.config.load().query.standing_interval.duration().unsigned_abs().max(options.every);
        tokio::time::sleep(interval.saturating_sub(ran.elapsed()).max(ran.elapsed())).await;
    }
}

/// What tells one state of the data from another. None while a query would miss the elements' bodies that it asks for.
fn state_seen_by(live: &Live, building: &str, needs_bodies: bool) -> Option<(u64, u64, bool)> {
    let in_service = live.in_service();
    let building = in_service.buildings.get(building)?;
    let has_bodies = building.assembly.as_ref()?.is_complete();
    if needs_bodies && !has_bodies {
        return None;
    }
    Some((live.table.lock().version(), building.revision, has_bodies))
}

async fn evaluate(live: &Arc<Live>, building: &str, text: &str) -> Result<Vec<u8>, StandingError> {
    let job = QueryJob {
        text: text.to_owned(),
        building: Some(building.to_owned()),
        graph_format: GraphFormat::NTriples,
        ..QueryJob::default()
    };
    let answer = live.query(job).await?;
    match answer.body.len() {
        // An empty payload would clear the topic.
        0 => Ok(b"\n".to_vec()),
        size if size > MAX_RESULT_BYTES => Err(StandingError::TooLarge(size)),
        _ => Ok(answer.body),
    }
}

/// A result's rows or triples, in a form in which their order counts only if the query asks for one.
fn comparable_rows(result: &[u8], is_ordered: bool) -> Vec<String> {
    let table = serde_json::from_slice::<serde_json::Value>(result).unwrap_or_default();
    let mut rows: Vec<_> = match table["results"]["bindings"].as_array() {
        Some(rows) => rows.iter().map(ToString::to_string).collect(),
        None => String::from_utf8_lossy(result).lines().map(String::from).collect(),
    };
    if !is_ordered {
        rows.sort_unstable();
    }
    rows
}
