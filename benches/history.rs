//! Fills a history with a year of readings, one a minute for each point, and times a year's chart of one point.
//!
//! `HISTORY_POINTS` sets the number of points. The default of 952 makes 500 million readings, and takes 2 GB of disk.
#![allow(clippy::print_stdout, reason = "it prints its results")]

use std::error::Error;
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};
use roomtwin_history::{Aggregate, History, Importer, Settings};
use roomtwin_sensors::{Period, Value};

const MINUTES_IN_A_YEAR: i64 = 365 * 24 * 60;
const POINTS_ASKED: usize = 50;

fn main() -> Result<(), Box<dyn Error>> {
    let points: usize = std::env::var("HISTORY_POINTS").map_or(Ok(952), |text| text.parse())?;
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let end = Timestamp::from_second(Timestamp::now().as_second())?;
    let start = end - SignedDuration::from_mins(MINUTES_IN_A_YEAR);

    let (mut importer, mut random) = (Importer::open(folder.path())?, fastrand::Rng::with_seed(1));
    for point in 0..points {
        let (name, mut hundredths) = (format!("point-{point}"), 2100);
        for minute in 0..MINUTES_IN_A_YEAR {
            hundredths += random.i32(-5..=5);
            importer.add(
                &name,
                start + SignedDuration::from_mins(minute),
                Value::Number(f64::from(hundredths) / 100.0),
            )?;
        }
    }
    importer.flush()?;
    drop(importer);
    let readings = points as i64 * MINUTES_IN_A_YEAR;
    let bytes = std::fs::metadata(folder.path().join("history.db"))?.len();
    println!("{readings} readings take {} MB, {:.2} bytes each", bytes >> 20, bytes as f64 / readings as f64);

    let settings = Settings { max_size_mb: NonZeroU32::MAX, ..Settings::default() };
    let (history, _) = History::open(folder.path(), settings, None)?;
    // Steps of 25 hours and a minute split the hours, so they need the readings themselves.
    for (name, every) in [("daily steps", Period::days(1)), ("steps that split hours", Period::seconds(25 * 3600 + 60))]
    {
        let mut times = Vec::<Duration>::new();
        for _ in 0..POINTS_ASKED {
            let (point, began) = (format!("point-{}", random.usize(..points)), Instant::now());
            let counts = history.aggregate(&point, start..=end, Some(every), Aggregate::Count)?;
            times.push(began.elapsed());
            let total: f64 = counts.iter().filter_map(|entry| entry.value.as_number()).sum();
            assert_eq!(total, MINUTES_IN_A_YEAR as f64);
        }
        times.sort();
        println!("a year in {name}: median {:.1?}, slowest {:.1?}", times[POINTS_ASKED / 2], times[POINTS_ASKED - 1]);
    }
    Ok(())
}
