//! `roomtwin draft`

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use roomtwin_graph::Base;
use roomtwin_sensors::Period;
use roomtwin_sensors::draft::{
    Confidence, DraftedList, DraftedRow, NamedPoint, Templates, Vocabulary, draft, read_names,
};
use serde::{Deserialize, Serialize};

use super::failure::{Failure, Outcome};
use super::inputs;
use super::output::{counted, note, print, printable};
use crate::config::{BrokerUrl, Config, Endpoint, Finding, Overrides};
use crate::folder::{self, Kind, MAIN};
use crate::{files, mqtt};

/// This bounds the memory that listening to a busy broker takes.
const MAX_HEARD_POINTS: usize = 100_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// The building's models, or the folder that holds them
    #[arg(long, required = true, value_name = "FILE")]
    model: Vec<PathBuf>,
    /// A table with a column topic or name, a BACnet EDE file, or an ETS export of group addresses
    #[arg(required_unless_present = "listen", conflicts_with = "listen")]
    names: Option<PathBuf>,
    /// The point list to write. If it is there, it keeps every edit and gets only the new rows
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How the gateway makes a topic, such as 'bacnet/{device}/{name}' or 'knx/{address}'
    #[arg(long, value_name = "TEMPLATE", conflicts_with = "listen")]
    topic: Option<String>,
    /// How it names a point within a message, if many share a topic, such as '{name}'
    #[arg(long, value_name = "TEMPLATE", conflicts_with = "listen")]
    path: Option<String>,
    /// A table of your own abbreviations, with the columns abbreviation and means
    #[arg(long, value_name = "FILE")]
    abbreviations: Vec<PathBuf>,
    /// Take the names and sample values from these topics on the broker
    #[arg(long, value_name = "FILTER", num_args = 0..=1, default_missing_value = "#")]
    listen: Vec<String>,
    /// How long to listen
    #[arg(long = "for", value_name = "TIME", default_value = "60s")]
    duration: Period,
    /// The broker to listen to [default: that of the settings] [env: ROOMTWIN_MQTT_URL]
    #[arg(long, value_name = "URL", requires = "listen")]
    mqtt_url: Option<BrokerUrl>,
    /// The TOML file of settings, for the broker's address and login [env: ROOMTWIN_CONFIG]
    #[arg(long, value_name = "FILE", requires = "listen")]
    config: Option<PathBuf>,
    #[command(flatten)]
    finding: Finding,
}

/// The topic and path of each row that was ever drafted into a list. Without it, a deleted row would count as new.
#[derive(Default, Serialize, Deserialize)]
struct Drafted {
    rows: BTreeSet<(String, String)>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut vocabulary = Vocabulary::default();
    for path in &arguments.abbreviations {
        vocabulary.extend(&read(path)?).map_err(in_file(path))?;
    }
    let output = arguments.output.as_deref();
    let existing = output.filter(|path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0));
    let mut list = match (existing, output) {
        (Some(path), _) => DraftedList::read(&read(path)?).map_err(in_file(path))?,
        (None, Some(path)) => DraftedList::new(delimiter_for(path)?),
        (None, None) => DraftedList::new(b','),
    };
    let assembly =
        inputs::assemble(MAIN, &Base::default(), arguments.finding.choice()?, inputs::read_all(&arguments.model)?)?;
    if !assembly.has_model() {
        return Err(Failure::Input("there is no .ifc or .ifczip model among the files".into()));
    }
    let points = match &arguments.names {
        Some(path) => {
            let templates = Templates { topic: arguments.topic.as_deref(), path: arguments.path.as_deref() };
            let (points, notes) = read_names(&read(path)?, &templates).map_err(in_file(path))?;
            for text in notes {
                note(format_args!("{}: {text}", path.display()));
            }
            points
        }
        None => listen(arguments)?,
    };

    // The scheme is learned from all names, also from those that the list has already.
    let mut rows = draft(&points, &assembly.twin.get(), &vocabulary);
    let key = |row: &DraftedRow| (row.topic.clone(), row.path.clone());
    let mut drafted = Drafted::default();
    if let Some(path) = existing {
        drafted = files::load_json(&record_of(path))?.unwrap_or_default();
    }
    rows.retain(|row| !list.has(&row.topic, &row.path));
    let deleted = rows.extract_if(.., |row| drafted.rows.contains(&key(row))).count();
    let rows = list.add(rows);
    match output {
        None => print(list.bytes())?,
        Some(_) if rows.is_empty() && existing.is_some() => {}
        Some(path) => {
            files::replace_durably(path, &list.bytes()).map_err(in_file(path))?;
            drafted.rows.extend(rows.iter().map(key));
            files::save_json(&record_of(path), &drafted)?;
        }
    }
    if deleted > 0
        && let Some(path) = existing
    {
        let record = record_of(path);
        note(format_args!(
            "left out {} that you changed or deleted; to have them again, delete {}",
            counted(deleted, "row"),
            record.display()
        ));
    }
    note(summary(&rows));
    Ok(())
}

fn read(path: &Path) -> Outcome<bytes::Bytes> {
    Ok(folder::read(path, &path.to_string_lossy(), Kind::List)?)
}

fn in_file<E: Display>(path: &Path) -> impl FnOnce(E) -> Failure {
    move |error| Failure::Input(printable(&format!("{}: {error}", path.display())))
}

fn delimiter_for(path: &Path) -> Outcome<u8> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("csv") => Ok(b','),
        Some("tsv") => Ok(b'\t'),
        _ => Err(Failure::Usage(format!("{} must end in .csv or .tsv", path.display()))),
    }
}

/// A hidden file beside the list, which the daemon passes over.
fn record_of(list: &Path) -> PathBuf {
    list.with_file_name(format!(".{}.drafted", list.file_name().unwrap_or_default().to_string_lossy()))
}

fn listen(arguments: &Arguments) -> Outcome<Vec<NamedPoint>> {
    let mut overrides = Overrides { config: arguments.config.clone(), ..Overrides::default() };
    overrides.addresses.mqtt_url.clone_from(&arguments.mqtt_url);
    let config = Config::load(&overrides.with_environment()?)?;
    let embedded = BrokerUrl { tls: false, host: "localhost".into(), port: config.broker.listen.port() };
    let endpoint = config.outside_broker.clone().unwrap_or(Endpoint { url: embedded, login: None, tls: None });
    let duration = arguments.duration.duration();
    note(format_args!("listening to {} for {duration:#}", endpoint.url));

    // What the daemon publishes, or binds with no list, needs no row.
    let skipped = [&config.prefix, &config.sensors.discovery_prefix].map(|prefix| format!("{prefix}/"));
    let mut points = BTreeMap::new();
    let hear = |topic: &str, payload: &[u8]| {
        let is_skipped = skipped.iter().any(|start| start.len() > 1 && topic.starts_with(start));
        if !is_skipped && payload.len() <= config.sensors.max_payload_bytes && points.len() < MAX_HEARD_POINTS {
            let heard = NamedPoint::heard(topic, payload, Timestamp::now());
            points.extend(heard.into_iter().map(|point| ((point.topic.clone(), point.path.clone()), point)));
        }
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(mqtt::listen(&endpoint, &arguments.listen, duration.unsigned_abs(), hear))?;
    if points.is_empty() {
        return Err(Failure::Input("no value was heard: check the filter, or listen longer with --for".into()));
    }
    if points.len() >= MAX_HEARD_POINTS {
        note(format_args!("only the first {MAX_HEARD_POINTS} points are drafted: narrow the filter for the others"));
    }
    Ok(points.into_values().collect())
}

fn summary(rows: &[DraftedRow]) -> String {
    let (mut with_room, mut with_quantity, mut of_low_confidence) = (0, 0, 0);
    for row in rows {
        with_room += usize::from(!row.room.is_empty());
        with_quantity += usize::from(!row.quantity.is_empty());
        of_low_confidence += usize::from(row.confidence == Confidence::Low);
    }
    let drafted = counted(rows.len(), "new row");
    let counts = format!("drafted {drafted}: {with_room} with a room, {with_quantity} with a quantity");
    if rows.is_empty() {
        counts
    } else if of_low_confidence == 0 {
        format!("{counts}. Review them")
    } else {
        format!("{counts}. Review them, the {of_low_confidence} of low confidence first")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_of_no_rows_asks_for_no_review() {
        assert_eq!(summary(&[]), "drafted 0 new rows: 0 with a room, 0 with a quantity");
    }
}
