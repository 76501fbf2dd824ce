//! Starting the daemon's parts, and stopping them in an order that loses nothing.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use arc_swap::ArcSwap;
use roomtwin_graph as graph;
use roomtwin_history::{History, HistoryError, Influx};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::oneshot;
use tokio::task::{JoinHandle, JoinSet};
use tokio_util::sync::CancellationToken;

use super::alerting::Alerting;
use super::archive::{Archive, Record};
use super::ingest::{self, IngestState};
use super::loader::{Loader, Rescan};
use super::mirror::Mirroring;
use super::reload::{self, ReloadError, ReloadSocket};
use super::{DaemonError, standing, state, supervise, systemd};
use crate::config::{Config, Overrides};
use crate::folder::GEOMETRY_STACK_BYTES;
use crate::http;
use crate::live::Live;
use crate::mqtt::{self, EmbeddedBroker, Ledger, Topics};

/// How long messages wait for the first look at the model folder, which hangs if its share does.
const FIRST_SCAN: Duration = Duration::from_secs(30);
/// How long each step of stopping may take.
const SHUTDOWN_STEP_TIMEOUT: Duration = Duration::from_secs(5);

/// Queries run on its blocking threads, which need their large stacks.
pub fn runtime() -> io::Result<Runtime> {
    let workers = std::thread::available_parallelism().map_or(1, usize::from).clamp(2, 4);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder
        .worker_threads(workers)
        .max_blocking_threads(32)
        .thread_stack_size(graph::QUERY_STACK_BYTES)
        .enable_all()
        .build()
}

pub struct Daemon {
    pub live: Arc<Live>,
    /// Where HTTP listens.
    pub url: String,
    ingest_state: Arc<IngestState>,
    rescan: Rescan,
    signals: [Signal; 3],
    reload_socket: ReloadSocket,
    /// None of them ends by itself.
    parts: JoinSet<()>,
    ingest: JoinHandle<()>,
    connection: (CancellationToken, JoinHandle<()>),
    broker: Option<EmbeddedBroker>,
    _claim: std::fs::File,
}

impl Daemon {
    /// Returns once it listens. The models load behind it.
    pub async fn start(settings: Config) -> Result<Self, DaemonError> {
        let signals =
            [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?, signal(SignalKind::hangup())?];
        prepare_process()?;
        let config = Arc::new(ArcSwap::from_pointee(settings));
        let settings = config.load_full();
        let claim = state::claim(&settings.state)?;
        let reload_socket = ReloadSocket::open();
        let listen = settings.http.listen;
        let listener = TcpListener::bind(listen).await.map_err(|error| DaemonError::Listen(listen, error))?;
        let url = format!("http{}://{}", if settings.http.tls.is_some() { "s" } else { "" }, listener.local_addr()?);

        let records = Archive::records(&settings.state)?;
        let mirroring = Mirroring::open(settings.state.join(state::MIRROR_LEDGER))?;
        let instance = settings.instance.clone().map_or_else(|| state::instance_name(&settings.state), Ok)?;
        let topics = Topics::new(&settings.prefix, &instance);
        let (broker, addresses, ledger) = match &settings.outside_broker {
            Some(outside) => {
                (None, (outside.url.clone(), outside.clone()), Ledger::open(settings.state.join(state::MQTT_LEDGER))?)
            }
            None => {
                let broker = EmbeddedBroker::start(config.clone(), topics.clone()).await?;
                let addresses = (broker.url.clone(), broker.endpoint.clone());
                (Some(broker), addresses, Ledger::default())
            }
        };
        let history = tokio::task::block_in_place(|| open_history(&settings))?;
        let live = Arc::new(Live::new(config, mqtt::Client::new(topics, ledger), addresses, history));
        let alerting = Arc::new(Alerting::restore(live.clone())?);
        offer_model_folder(&settings, &records);

        let ingest_state = Arc::<IngestState>::default();
        let mut parts = JoinSet::new();
        let (rescan, ingest) = start_threads(&live, &ingest_state, records, &mut parts)?;
        parts.spawn(http::serve(listener, live.clone()));
        parts.spawn(endless(standing::keep(live.clone(), alerting)));
        parts.spawn(endless(super::room_readings::keep(live.clone())));
        parts.spawn(endless(mirroring.run(live.clone())));
        parts.spawn(endless(supervise::report_to_systemd(live.clone())));
        parts.spawn(endless(supervise::feed_watchdog(ingest_state.clone())));
        parts.spawn(endless(supervise::bridge_outages(live.clone(), ingest_state.clone())));
        let connection = connect(live.clone());
        tracing::info!("roomtwin {} watches {} as {instance}", env!("CARGO_PKG_VERSION"), settings.models.display());
        tracing::info!("MQTT goes through {}", live.broker_url);
        tracing::info!("HTTP listens on {url}");
        Ok(Self {
            live,
            url,
            ingest_state,
            rescan,
            signals,
            reload_socket,
            parts,
            ingest,
            connection,
            broker,
            _claim: claim,
        })
    }

    /// Runs until SIGTERM or SIGINT. SIGHUP reloads if the source of the settings is given, and else ends it too.
    pub async fn serve(mut self, overrides: Option<&Overrides>) -> Result<(), DaemonError> {
        loop {
            let [terminate, interrupt, hangup] = &mut self.signals;
            tokio::select! {
                _ = terminate.recv() => break,
                _ = interrupt.recv() => break,
                _ = hangup.recv() => {
                    let Some(overrides) = overrides else { break };
                    let _logged = self.reload(overrides);
                }
                request = self.reload_socket.next_request(), if overrides.is_some() => {
                    let Some(overrides) = overrides else { continue };
                    reload::answer(request, &self.reload(overrides)).await;
                }
                _ = self.parts.join_next() => return Err(DaemonError::PartStopped),
                _ = &mut self.ingest => return Err(DaemonError::PartStopped),
                _ = &mut self.connection.1 => return Err(DaemonError::PartStopped),
            }
        }
        self.stop().await;
        Ok(())
    }

    fn reload(&self, overrides: &Overrides) -> Result<(), ReloadError> {
        systemd::reloading();
        let result = reload::reload_settings(&self.live, overrides);
        match &result {
            Ok(()) => tracing::info!("reloaded the settings"),
            Err(error) => tracing::error!("{error}"),
        }
        self.rescan.request();
        systemd::ready();
        result
    }

    /// Stores what has arrived and acknowledges it, and only then leaves the broker.
    async fn stop(mut self) {
        systemd::stopping();
        self.parts.abort_all();
        if self.broker.is_some() {
            // What the embedded broker has accepted and not yet passed on would be lost with it.
            self.live.mqtt.inbox.wait_until_quiet(SHUTDOWN_STEP_TIMEOUT).await;
        }
        self.ingest_state.stop.store(true, Ordering::Release);
        let _ = tokio::time::timeout(SHUTDOWN_STEP_TIMEOUT, self.ingest).await;
        let live = self.live.clone();
        if tokio::time::timeout(4 * SHUTDOWN_STEP_TIMEOUT, on_thread("close", move || live.history.close()))
            .await
            .is_err()
        {
            tracing::error!("the last readings could not be stored in time");
        }
        let (leave, connection) = self.connection;
        leave.cancel();
        let _ = tokio::time::timeout(SHUTDOWN_STEP_TIMEOUT, connection).await;
        tracing::info!("stopped");
    }
}

/// Each sensor on the embedded broker takes a file descriptor, and a limit on file sizes must act like a full disk.
fn prepare_process() -> io::Result<()> {
    let open_files = getrlimit(Resource::Nofile);
    if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: open_files.maximum, ..open_files }) {
        tracing::debug!("cannot raise the limit on open files: {error}");
    }
    // The handler stays for the life of the process.
    signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw())).map(drop)
}

fn open_history(settings: &Config) -> Result<(History, roomtwin_sensors::Saved), HistoryError> {
    let influx = settings
        .influxdb
        .clone()
        .map(|(settings, secret)| Influx { settings, secret: secret.map(|it| it.expose().into()) });
    History::open(&settings.state, settings.history.clone(), influx)
}

/// A first run makes the folder. Later, a missing one may be a share that is away, and must not look empty.
fn offer_model_folder(settings: &Config, records: &[Record]) {
    if records.is_empty() && std::fs::create_dir(&settings.models).is_ok() {
        tracing::info!("made the folder {}: put IFC files there", settings.models.display());
    }
}

/// Starts the loader, and behind it the ingest, which must know the point lists before it takes a message.
fn start_threads(
    live: &Arc<Live>,
    ingest_state: &Arc<IngestState>,
    records: Vec<Record>,
    parts: &mut JoinSet<()>,
) -> io::Result<(Rescan, JoinHandle<()>)> {
    let (mut loader, rescan) = Loader::new(live.clone()).map_err(io::Error::other)?;
    let (restored, wait) = oneshot::channel();
    parts.spawn(on_thread("loader", move || {
        loader.restore(records);
        let _ = restored.send(());
        loader.run();
    }));
    let (live, ingest_state) = (live.clone(), ingest_state.clone());
    let ingest = tokio::spawn(async move {
        if wait.await.is_ok() {
            let began = tokio::time::Instant::now();
            while !live.in_service().scanned
                && began.elapsed() < FIRST_SCAN
                && !ingest_state.stop.load(Ordering::Acquire)
            {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
            on_thread("ingest", move || ingest::run(&live, &ingest_state)).await;
        }
    });
    Ok((rescan, ingest))
}

fn connect(live: Arc<Live>) -> (CancellationToken, JoinHandle<()>) {
    let leave = CancellationToken::new();
    let stop = leave.clone();
    (leave, tokio::spawn(async move { live.mqtt.run(|| live.endpoint(), &stop).await }))
}

/// Ends when the work does, or panics. Nothing waits for the thread when the process exits.
async fn on_thread(name: &str, work: impl FnOnce() + Send + 'static) {
    let (alive, ended) = oneshot::channel::<()>();
    let started = std::thread::Builder::new().name(name.into()).stack_size(GEOMETRY_STACK_BYTES).spawn(move || {
        let _dropped_at_the_end = alive;
        work();
    });
    if let Err(error) = started {
        tracing::error!("cannot start the {name} thread: {error}");
    }
    let _ = ended.await;
}

async fn endless(part: impl Future<Output = std::convert::Infallible>) {
    match part.await {}
}
