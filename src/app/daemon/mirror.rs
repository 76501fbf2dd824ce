//! Mirrors each building's graph to a central store, by the SPARQL Graph Store Protocol.
//!
//! `<state>/mirror.json` lists the graphs that this daemon has put there. It deletes no others.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use reqwest::{Client, Method, StatusCode, header};
use roomtwin_graph::GraphFormat;
use roomtwin_sensors::Snapshot;
use serde::{Deserialize, Serialize};

use crate::config::{Mirror, Secret};
use crate::files::{self, StateError};
use crate::live::{InService, Live};
use crate::net::with_causes;

const POLL: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

#[derive(Clone, Default, Serialize, Deserialize)]
struct Placed {
    graphs: BTreeSet<String>,
}

pub struct Mirroring {
    path: PathBuf,
    placed: Placed,
    /// For each graph, what was last sent and when.
    sent: BTreeMap<String, (Version, Instant)>,
}

/// The store's address, the building's revision and a hash of its points' ids and rooms.
type Version = (url::Url, u64, u64);

#[derive(Debug, thiserror::Error)]
enum MirrorError {
    #[error("{}", with_causes(.0))]
    Request(reqwest::Error),
    #[error("the store answered {status} to {method} of <{graph}>")]
    Refused { status: StatusCode, method: Method, graph: String },
    #[error(transparent)]
    Serialise(#[from] std::io::Error),
    #[error(transparent)]
    Task(#[from] tokio::task::JoinError),
}

impl Mirroring {
    pub fn open(path: PathBuf) -> Result<Self, StateError> {
        Ok(Self { placed: files::load_json(&path)?.unwrap_or_default(), path, sent: BTreeMap::new() })
    }

    pub async fn run(mut self, live: Arc<Live>) -> Infallible {
        let mut pause = POLL;
        loop {
            let (config, began) = (live.config.load_full(), Instant::now());
            let error = match &config.mirror {
                Some(mirror) => self.catch_up(&live, mirror).await.err().map(|error| error.to_string()),
                None => None,
            };
            // Sending takes a fifth of the time at most, however often points are discovered.
            pause = if error.is_some() { (pause * 2).min(LONGEST_PAUSE) } else { POLL.max(4 * began.elapsed()) };
            let previous = std::mem::replace(&mut *live.mirror_error.lock(), error.clone());
            if let Some(error) = error.filter(|error| previous.as_ref() != Some(error)) {
                tracing::warn!("cannot mirror the graph, and will try again: {error}");
            }
            tokio::time::sleep(pause).await;
        }
    }

    /// One building that the store refuses does not hold back the others.
    async fn catch_up(&mut self, live: &Live, mirror: &Mirror) -> Result<(), MirrorError> {
        let (in_service, points) = live.view();
        let base = live.config.load().base.clone();
        let mut gone = self.placed.graphs.clone();
        let mut outcome = Ok(());
        for (name, building) in &in_service.buildings {
            let graph = base.graph_iri(name).into_string();
            gone.remove(&graph);
            let version = (mirror.url.clone(), building.revision, bindings_hash(name, &points));
            let refresh = mirror.refresh.duration().unsigned_abs();
            let current = self.sent.get(&graph).is_some_and(|(sent, at)| *sent == version && at.elapsed() < refresh);
            if !current && building.assembly.as_ref().is_some_and(|assembly| assembly.is_complete()) {
                let put =
                    self.put(mirror, &graph, serialise(in_service.clone(), points.clone(), name.clone()).await?).await;
                outcome = outcome.and(put.map(|()| drop(self.sent.insert(graph, (version, Instant::now())))));
            }
        }
        for graph in gone.iter().filter(|_| in_service.scanned) {
            request(mirror, Method::DELETE, graph, Vec::new()).await?;
            self.sent.remove(graph);
            self.placed.graphs.remove(graph);
            self.save().await;
        }
        outcome
    }

    async fn put(&mut self, mirror: &Mirror, graph: &str, triples: Vec<u8>) -> Result<(), MirrorError> {
        if self.placed.graphs.insert(graph.to_owned()) {
            self.save().await;
        }
        request(mirror, Method::PUT, graph, triples).await
    }

    async fn save(&self) {
        let (path, placed) = (self.path.clone(), self.placed.clone());
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || files::save_json(&path, &placed)).await {
            tracing::warn!("cannot record which graphs are mirrored: {error}");
        }
    }
}

fn bindings_hash(building: &str, points: &Snapshot) -> u64 {
    use std::hash::BuildHasher;
    let own = points.points().iter().filter(|point| point.building.as_deref() == Some(building));
    own.map(|point| rustc_hash::FxBuildHasher.hash_one((&point.id, &point.rooms))).fold(0, u64::wrapping_add)
}

async fn serialise(in_service: Arc<InService>, points: Snapshot, building: String) -> Result<Vec<u8>, MirrorError> {
    let written = tokio::task::spawn_blocking(move || {
        let mut triples = Vec::new();
        in_service.dataset.write_building(&building, GraphFormat::Turtle, Some(&points), &mut triples).map(|()| triples)
    });
    Ok(written.await??)
}

async fn request(mirror: &Mirror, method: Method, graph: &str, body: Vec<u8>) -> Result<(), MirrorError> {
    let failed = |error: reqwest::Error| MirrorError::Request(error.without_url());
    let client = Client::builder().tls_backend_preconfigured((*mirror.tls).clone()).timeout(Duration::from_secs(300));
    let client = client.connect_timeout(Duration::from_secs(10)).redirect(reqwest::redirect::Policy::none());
    let mut request =
        client.build().map_err(failed)?.request(method.clone(), mirror.url.clone()).query(&[("graph", graph)]);
    if let Some(token) = &mirror.token {
        request = request.bearer_auth(token.expose());
    }
    if let Some(login) = &mirror.login {
        request = request.basic_auth(&login.username, login.password.as_ref().map(Secret::expose));
    }
    match request.header(header::CONTENT_TYPE, "text/turtle").body(body).send().await.map_err(failed)?.status() {
        StatusCode::NOT_FOUND if method == Method::DELETE => Ok(()),
        status if status.is_success() => Ok(()),
        status => Err(MirrorError::Refused { status, method, graph: graph.to_owned() }),
    }
}
