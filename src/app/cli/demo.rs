//! `roomtwin demo`

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use roomtwin_demo::{Office, Simulation, special_readings};
use roomtwin_sensors::encode_level;
use serde_json::{Map, Value};

use super::failure::{Failure, Outcome};
use super::inputs;
use super::output::{advice, print, printable};
use crate::config::{Addresses, Config, Finding, Listen, Overrides};
use crate::daemon::{self, Daemon};
use crate::folder::MAIN;
use crate::live::Live;
use crate::{files, mqtt, timers};

const INTERVAL: Duration = Duration::from_secs(2);
/// The simulated past gives the viewer's charts something to show. It has about so many messages at most.
const PAST_MESSAGES: usize = 6000;
/// One for each quarter of an hour, which is enough for a smooth chart of a day.
const MAX_PAST_STEPS: usize = 96;
/// Short enough that nobody notices the wait after the building has loaded.
const READY_POLL: Duration = Duration::from_millis(20);
const DAY: i64 = 24 * 3600;
const QUERY: &str = "SELECT ?number ?celsius WHERE {
    ?point a brick:Zone_Air_Temperature_Sensor ; brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?celsius .
    ?room a bot:Space ; rt:number ?number .
  } ORDER BY DESC(?celsius) LIMIT 10";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    addresses: Addresses,
    /// Use your own building: a model, or the folder of its files. Repeat it for each file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["write", "rooms", "storeys", "move_wall", "seed"])]
    model: Vec<PathBuf>,
    #[command(flatten)]
    finding: Finding,
    /// Only write the office to this IFC file
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// Make an office of about so many rooms
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    rooms: Option<u32>,
    /// The number of storeys
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..=99))]
    storeys: u8,
    /// Shift the wall between rooms 101 and 102
    #[arg(long, value_name = "METRES", hide = true, default_value_t = 0.0)]
    move_wall: f64,
    /// Give everything other GlobalIds, as a new export can
    #[arg(long, value_name = "N", hide = true)]
    seed: Option<u64>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let office = Office {
        rooms: arguments.rooms.map(|rooms| rooms as usize),
        storeys: arguments.storeys.into(),
        moved_wall: arguments.move_wall,
        seed: arguments.seed.unwrap_or(Office::default().seed),
    };
    if let Some(path) = &arguments.write {
        return write(&office, path);
    }
    let folder = tempfile::Builder::new().prefix("roomtwin-demo-").tempdir()?;
    let (models, state) = (folder.path().join("models"), folder.path().join("state"));
    std::fs::create_dir(&models)?;
    let office = if arguments.model.is_empty() { Some(office) } else { None };
    match &office {
        Some(office) => write(office, &models.join("office.ifc"))?,
        None => copy_into(&models, &arguments.model)?,
    }
    // A larger office is for measuring, which the rules would disturb.
    if office.is_some_and(|office| office.rooms.is_none()) {
        for rule in roomtwin_graph::COOKBOOK.iter().filter(|recipe| recipe.is_alert()) {
            std::fs::write(models.join(rule.name).with_extension("rq"), rule.text)?;
        }
    }
    let finding = arguments.finding.with_environment()?;
    let addresses = on_free_ports(arguments.addresses.with_environment()?);
    let mut config =
        Config::load(&Overrides { config: None, models: Some(models), state: Some(state), addresses, finding })?;
    // A fixed name leaves one session on an outside broker, however often the demo is run.
    config.instance = Some("demo".into());
    let runtime = daemon::runtime()?;
    let served = runtime.block_on(async {
        let daemon = Daemon::start(config).await?;
        let sensors = simulate(&daemon, office);
        tokio::select! {
            served = daemon.serve(None) => Ok(served?),
            failed = sensors => failed,
        }
    });
    runtime.shutdown_background();
    served
}

fn write(office: &Office, path: &Path) -> Outcome {
    let written = files::replace(path, office.to_ifc().as_bytes());
    written.map_err(|error| Failure::Input(format!("cannot write {}: {error}", path.display())))
}

/// The daemon gets copies, so that nothing is written beside the user's files.
fn copy_into(folder: &Path, paths: &[PathBuf]) -> Outcome {
    for path in inputs::files_in(paths)? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // The daemon passes over some names, and the extensions that it does not know.
        let mut copy = folder.join(name.trim_start_matches(['.', '_', '~']));
        if crate::folder::Kind::of(&copy).is_none() {
            copy.add_extension("ifc");
        }
        if copy.exists() {
            return Err(Failure::Usage(format!("two of the files are named {name}: rename one")));
        }
        std::fs::copy(&path, copy)
            .map_err(|error| Failure::Input(format!("{}: cannot read the file: {error}", path.display())))?;
    }
    Ok(())
}

/// Sensors for the rooms of the building that the daemon has loaded, and a line about it.
fn of_own_building(live: &Live) -> Outcome<(Simulation, String)> {
    let in_service = live.in_service();
    let building = in_service.buildings.get(MAIN);
    if let Some(error) = building.and_then(|building| building.error()) {
        return Err(Failure::Input(error));
    }
    let Some(assembly) = building.and_then(|building| building.assembly.as_ref()).filter(|it| it.has_model()) else {
        return Err(Failure::Input("there is no .ifc or .ifczip model among the files".into()));
    };
    let simulation = Simulation::of_twin(&assembly.twin.get());
    if simulation.is_empty() {
        let cause = assembly.warnings().find(|warning| warning.code == "no-spaces");
        return Err(Failure::Input(printable(cause.map_or("the model has no rooms", |warning| &warning.message))));
    }
    let advice = advice(assembly.warnings().count()).map(|advice| format!("; {advice}")).unwrap_or_default();
    Ok((simulation, format!("Your building is running, with simulated sensors{advice}")))
}

fn on_free_ports(mut addresses: Addresses) -> Addresses {
    let usual_or_any =
        |port| Listen::loopback(if TcpListener::bind(Listen::loopback(port).0).is_ok() { port } else { 0 });
    addresses.http.get_or_insert_with(|| usual_or_any(Config::HTTP_PORT));
    if addresses.mqtt_url.is_none() {
        addresses.mqtt_listen.get_or_insert_with(|| usual_or_any(Config::MQTT_PORT));
    }
    addresses
}

/// Waits for the building to load, says where to look, and publishes readings for ever. It is the user's own unless
/// it is the `office`.
fn simulate(daemon: &Daemon, office: Option<Office>) -> impl Future<Output = Outcome> + use<> {
    let (live, url, endpoint) = (daemon.live.clone(), daemon.url.clone(), daemon.live.endpoint());
    async move {
        while !live.in_service().scanned || !live.mqtt.is_subscribed() {
            tokio::time::sleep(READY_POLL).await;
        }
        let (simulation, headline) = match office {
            Some(office) => (Simulation::new(&office), "The demo office is running".to_owned()),
            None => of_own_building(&live)?,
        };
        let flag = if url == format!("http://127.0.0.1:{}", Config::HTTP_PORT) {
            String::new()
        } else {
            format!(" --url {url}")
        };
        let program = PathBuf::from(std::env::args_os().next().unwrap_or("roomtwin".into())).display().to_string();
        let (broker, models) = (&live.broker_url, live.config.load().models.clone());
        print(format!(
            "\n{headline}. Ctrl-C stops it.\n\n  Viewer  {url}/\n  SPARQL  {url}/sparql\n  MQTT    {broker}\n  \
             Models  {}\n\nTry this, in another terminal:\n\n  {program} query{flag} '{QUERY}'\n\n",
            models.display()
        ))?;
        let mut is_first_round = true;
        let rounds = move || {
            let mut messages = messages_at(&simulation, Timestamp::now());
            if is_first_round {
                is_first_round = false;
                messages.extend(last_day(&simulation, messages.len()));
            }
            messages
        };
        let client_id = format!("demo-sensors-{}", std::process::id());
        match mqtt::send_forever(endpoint, client_id, timers::scaled(INTERVAL), rounds).await {}
    }
}

fn last_day(simulation: &Simulation, rooms: usize) -> Vec<(String, String)> {
    let (now, steps) = (Timestamp::now().as_second(), (PAST_MESSAGES / rooms.max(1)).min(MAX_PAST_STEPS) as i64);
    let times = (1..=steps).filter_map(|step| Timestamp::from_second(now - step * DAY / steps).ok());
    times.flat_map(|time| messages_at(simulation, time)).collect()
}

fn messages_at(simulation: &Simulation, time: Timestamp) -> Vec<(String, String)> {
    let seconds = time.as_duration().as_secs_f64();
    let mut messages = Vec::new();
    for room in simulation.readings(seconds) {
        let mut payload = Map::new();
        for (quantity, value) in room.values {
            payload.insert(quantity.into(), value.into());
        }
        for (quantity, value) in special_readings(room.name, seconds) {
            payload.insert(quantity.into(), value.into());
        }
        payload.insert("time".into(), format!("{time:.3}").into());
        messages.push((format!("roomtwin/sensors/{}", encode_level(room.name)), Value::Object(payload).to_string()));
    }
    messages
}
