//! `roomtwin history import`

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use roomtwin_history::{Exporter, Importer};
use roomtwin_sensors::Saved;

use super::{Place, point_table};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Share, counted, note, printable};
use crate::config::Config;
use crate::daemon;
use crate::transfer::{DateOrder, DecimalMark, Import, Options, Tally};

const MAX_NAMES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// CSV with a column for each point or with columns of points and values, or line protocol
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The point of a file that has one column of values, such as 101/temperature
    #[arg(long)]
    point: Option<String>,
    /// Store what the file calls NAME under POINT
    #[arg(long, value_name = "NAME=POINT", value_parser = rename)]
    rename: Vec<(String, String)>,
    /// The zone of times that have no offset, such as Europe/Berlin [default: sensors.time_zone]
    #[arg(long, value_name = "ZONE", value_parser = TimeZone::get)]
    time_zone: Option<TimeZone>,
    /// For dates such as 03/02/2026, if the file does not show it
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// For numbers such as 1,234, if the file does not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// Leave out the readings that cannot be read, and import the rest
    #[arg(long)]
    skip_bad: bool,
    /// Check the files and say what would be imported, but store nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    place: Place,
}

fn rename(text: &str) -> Result<(String, String), &'static str> {
    let (name, point) = text.rsplit_once('=').filter(|(_, point)| !point.is_empty()).ok_or("write NAME=POINT")?;
    Ok((name.to_owned(), point.to_owned()))
}

pub fn run(arguments: Arguments) -> Outcome {
    let config = arguments.place.config()?;
    let saved = if Exporter::exists(&config.state) { Exporter::open(&config.state)?.1 } else { Saved::default() };
    let table = point_table(&config, saved)?;
    let options = Options {
        point: arguments.point,
        renames: arguments.rename.into_iter().collect(),
        zone: arguments.time_zone.unwrap_or(config.sensors.time_zone.clone()),
        date_order: arguments.dates,
        decimal_mark: arguments.decimal,
        skips_bad: arguments.skip_bad,
    };
    let mut import = Import::new(&arguments.files, &options, &table)?;
    let mut progress = Share::default();
    let checked = import.check(&mut |path, share| progress.show(&doing("checking", path), share));
    drop(progress);
    let mut tally =
        checked.map_err(|error| Failure::Input(format!("{}\nNothing was imported.", printable(&error.to_string()))))?;
    if let Some(name) = options.renames.keys().find(|name| !import.destinations.contains_key(*name)) {
        return Err(Failure::Usage(format!("--rename: the files have no readings of {name:?}")));
    }
    if !arguments.dry_run {
        daemon::prepare_for_import(&config.state)?;
        let mut progress = Share::default();
        let mut history = Importer::open(&config.state)?;
        tally = import.store(&mut history, &mut |path, share| progress.show(&doing("importing", path), share))?;
    }
    report(&tally, &import, if arguments.dry_run { "would import" } else { "imported" });
    remark(&tally, &options, &config);
    Ok(())
}

fn doing(verb: &str, path: &Path) -> String {
    printable(&format!("{verb} {}", path.display()))
}

fn report(tally: &Tally, import: &Import, verb: &str) {
    let span = tally.span.map_or(String::new(), |(first, last)| format!(", from {first:.0} to {last:.0}"));
    let (readings, points) = (counted(tally.readings, "reading"), counted(import.destinations.len(), "point"));
    note(format_args!("{verb} {readings} of {points}{span}"));
    let unknown: Vec<&str> = import.destinations.values().filter(|it| !it.is_known).map(|it| it.id.as_str()).collect();
    if !unknown.is_empty() {
        let shown = printable(&unknown[..unknown.len().min(MAX_NAMES_SHOWN)].join(", "));
        let more = if unknown.len() > MAX_NAMES_SHOWN { ", …" } else { "" };
        note(format_args!("no point of the buildings has these ids, so they are stored as they are: {shown}{more}"));
    }
}

fn remark(tally: &Tally, options: &Options, config: &Config) {
    if tally.without_value > 0 {
        note(format_args!("left out {} with no value or a bad status", counted(tally.without_value, "reading")));
    }
    if let Some(first) = &tally.first_bad {
        note(format_args!(
            "left out {}; the first is {}",
            counted(tally.bad, "bad reading"),
            printable(&first.to_string())
        ));
    }
    if tally.has_used_zone {
        let zone = options.zone.iana_name().unwrap_or("this machine's zone");
        note(format_args!("times with no offset were read in {zone}; --time-zone names another"));
    }
    if tally.span.is_some_and(|(first, _)| Timestamp::now().duration_since(first) > config.history.max_age.duration()) {
        note(
            "some readings are older than history.max_age: unless that is raised, only their hourly summaries will stay",
        );
    }
}
