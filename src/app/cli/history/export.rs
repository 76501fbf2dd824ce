//! `roomtwin history export`

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use roomtwin_history::Exporter;
use roomtwin_sensors::Saved;

use super::{Place, point_table};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Progress, counted, note};
use crate::config::Config;
use crate::transfer::{self, Format, TransferError};
use crate::{files, moment};

#[derive(clap::Args)]
pub struct Arguments {
    /// A point's id, or a spelling such as 101/temperature. In an id, * stands for any text [default: all points]
    #[arg(long = "point", value_name = "POINT")]
    points: Vec<String>,
    /// The first time: 2026-03-02T09:15:00Z, a date in UTC, or a time ago such as -24h
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    from: Option<Timestamp>,
    /// The last time
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    to: Option<Timestamp>,
    /// [default: line for a file that ends in .lp, and else csv]
    #[arg(long)]
    format: Option<Format>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    place: Place,
}

fn time(text: &str) -> Result<Timestamp, &'static str> {
    moment::parse(text, Timestamp::now()).ok_or(moment::EXPECTED)
}

pub fn run(arguments: Arguments) -> Outcome {
    let range = arguments.from.unwrap_or(Timestamp::MIN)..=arguments.to.unwrap_or(Timestamp::MAX);
    if range.is_empty() {
        return Err(Failure::Usage("--from is later than --to".into()));
    }
    let config = arguments.place.config()?;
    let (history, saved) = Exporter::open(&config.state)?;
    let points = choose(&arguments.points, history.points()?, &config, saved)?;
    let path = arguments.output.as_deref().filter(|path| *path != Path::new("-"));
    let is_lp = path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("lp"));
    let format = arguments.format.unwrap_or(if is_lp { Format::Line } else { Format::Csv });

    let Some(path) = path else {
        let mut output = BufWriter::new(io::stdout().lock());
        let written = transfer::export(&history, &points, &range, format, &mut output, &mut || ());
        return match written.and_then(|_| Ok(output.flush()?)) {
            Err(TransferError::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => Ok(written?),
        };
    };
    if std::fs::canonicalize(files::folder_of(path)).ok() == std::fs::canonicalize(&config.state).ok() {
        return Err(Failure::Usage(format!("{} is in the state folder: write it elsewhere", path.display())));
    }
    let unwritable = |error: io::Error| Failure::Input(format!("cannot write {}: {error}", path.display()));
    let mut file = files::staged(path, &[]).map_err(unwritable)?;
    let mut progress = Progress::new(points.len());
    let count = transfer::export(&history, &points, &range, format, &mut file, &mut || progress.step("points"))?;
    drop(progress);
    file.persist(path).map_err(|error| unwritable(error.error))?;
    note(format_args!(
        "wrote {} of {} to {}",
        counted(count, "reading"),
        counted(points.len(), "point"),
        path.display()
    ));
    Ok(())
}

fn choose(wanted: &[String], stored: Vec<String>, config: &Config, saved: Saved) -> Outcome<Vec<String>> {
    if wanted.is_empty() {
        return Ok(stored);
    }
    let is_id = |name: &String| stored.iter().any(|id| fits(name, id));
    // Spellings need the buildings, which take a while to load.
    let table = if wanted.iter().all(is_id) { None } else { Some(point_table(config, saved)?) };
    let mut chosen = Vec::new();
    for name in wanted {
        let id = match &table {
            Some(table) if !is_id(name) => table.destination(name).id,
            _ => name.clone(),
        };
        if !is_id(&id) {
            return Err(Failure::Input(format!("the history has no point {name:?}")));
        }
        chosen.extend(stored.iter().filter(|stored| fits(&id, stored)).cloned());
    }
    chosen.sort();
    chosen.dedup();
    Ok(chosen)
}

fn fits(pattern: &str, id: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == id };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let Some(mut left) = id.strip_prefix(start).and_then(|id| id.strip_suffix(end)) else { return false };
    for part in middle.split('*') {
        let Some((_, after)) = left.split_once(part) else { return false };
        left = after;
    }
    true
}
