//! The history of several points as one CSV table, with a column for each.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ToSpan, ZonedDateTime};
use roomtwin_core::statistic::Statistic;
use roomtwin_history::{History, HistoryError};
use roomtwin_sensors::{FORMULA_STARTS, Period, Value, finite_number};

use crate::moment;

/// Over a year in steps of 15 minutes, or a day in steps of a second.
const MAX_STEPS: usize = 100_000;
/// The table is built in memory, where so many cells take about 100 MB.
const MAX_CELLS: usize = 4_000_000;

#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error("{0}: {expected}", expected = moment::EXPECTED)]
    Time(&'static str),
    #[error("`from` is not earlier than `to`")]
    Backwards,
    #[error("every: {0:?} is no step: write it like 15m, 1h, 1d, 1w or 1mo")]
    Step(String),
    #[error("time_zone: there is no zone {0:?}: write it like Europe/Berlin, or `local` for sensors.time_zone")]
    Zone(String),
    #[error(
        "aggregate: there is no {0:?}: write mean, min, max, sum, count, first, last, time-weighted-mean, coverage, \
         consumption, or a limit as in time-above:26 or time-below:18"
    )]
    Aggregate(String),
    #[error(
        "the table would have over {MAX_STEPS} steps or {MAX_CELLS} cells: ask for longer steps, less time or fewer points"
    )]
    TooLarge,
    #[error(transparent)]
    History(#[from] HistoryError),
    #[error("the table cannot be written: {0}")]
    Csv(#[from] csv::Error),
}

pub struct Column {
    pub title: String,
    pub point: String,
    /// How long a reading holds.
    pub hold: Period,
}

pub struct Table {
    zone: TimeZone,
    rows: Rows,
}

enum Rows {
    /// A row for each time at which some point has a reading, from the first time up to the second.
    Readings([Timestamp; 2]),
    /// The start of each step, and then the end of the last.
    Steps(Vec<Timestamp>, Statistic),
}

impl Table {
    /// `parameter` gives a parameter's text by its name. `local` is the zone of the site.
    pub fn new<'a>(
        parameter: impl Fn(&str) -> Option<&'a str>,
        local: &TimeZone,
        now: Timestamp,
    ) -> Result<Self, TableError> {
        let zone = match parameter("time_zone") {
            None => TimeZone::UTC,
            Some("local") => local.clone(),
            Some(name) => TimeZone::get(name).map_err(|_| TableError::Zone(name.into()))?,
        };
        let time = |name| {
            let Some(text) = parameter(name) else { return Ok(None) };
            time_in(text, &zone, now).map(Some).ok_or(TableError::Time(name))
        };
        let to = time("to")?.unwrap_or(now);
        let from = time("from")?.or(to.checked_sub(24.hours()).ok()).ok_or(TableError::Time("from"))?;
        if from >= to {
            return Err(TableError::Backwards);
        }
        let statistic = parameter("aggregate").map(statistic).transpose()?;
        let rows = match (parameter("every"), statistic) {
            (None, None) => Rows::Readings([from, to]),
            (None, Some(statistic)) => Rows::Steps(vec![from, to], statistic),
            (Some(every), statistic) => Rows::Steps(
                borders(&from.to_zoned_datetime(zone.clone()), to, every)?,
                statistic.unwrap_or(Statistic::Mean),
            ),
        };
        Ok(Self { zone, rows })
    }

    /// A cell is empty where nothing is known.
    pub fn to_csv(&self, history: &History, columns: &[Column]) -> Result<Vec<u8>, TableError> {
        let mut rows = BTreeMap::<Timestamp, Vec<Option<Value>>>::new();
        let max_rows = MAX_CELLS / columns.len().max(1);
        for (index, column) in columns.iter().enumerate() {
            for (time, value) in self.cells(history, column, max_rows + 1)? {
                rows.entry(time).or_insert_with(|| vec![None; columns.len()])[index] = value;
                if rows.len() > max_rows {
                    return Err(TableError::TooLarge);
                }
            }
        }

        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_field("time")?;
        writer.write_record(columns.iter().map(|column| inert(&column.title)))?;
        // pandas refuses a column in which only some times have a fraction.
        const MICROSECOND_DIGITS: usize = 6;
        let digits = if rows.keys().all(|time| time.subsec_nanosecond() == 0) { 0 } else { MICROSECOND_DIGITS };
        for (time, values) in rows {
            writer.write_field(format!("{:.digits$}", time.display_with_offset(self.zone.to_offset(time))))?;
            writer.write_record(values.into_iter().map(cell_text))?;
        }
        writer.into_inner().map_err(|error| csv::Error::from(error.into_error()).into())
    }

    /// No more than `limit` readings are read.
    fn cells(&self, history: &History, column: &Column, limit: usize) -> Result<Vec<Cell>, TableError> {
        let mut cells = Vec::new();
        match &self.rows {
            Rows::Readings([from, to]) => {
                for reading in history.readings(&column.point, *from..=*to, limit)? {
                    if reading.time < *to {
                        cells.push((reading.time, Some(reading.value)));
                    }
                }
            }
            Rows::Steps(borders, statistic) => {
                let values = history.measure(&column.point, *statistic, borders, column.hold)?;
                for (&start, value) in borders.iter().zip(values) {
                    cells.push((start, value.map(Value::Number)));
                }
            }
        }
        Ok(cells)
    }
}

type Cell = (Timestamp, Option<Value>);

fn cell_text(value: Option<Value>) -> String {
    match value {
        Some(Value::Text(text)) => inert(&text),
        Some(value) => value.to_string(),
        None => String::new(),
    }
}

/// Keeps a spreadsheet from running a text as a formula.
pub fn inert(text: &str) -> String {
    if text.starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.to_owned() }
}

/// A date, or a time with no offset, is in the zone.
fn time_in(text: &str, zone: &TimeZone, now: Timestamp) -> Option<Timestamp> {
    let is_date = text.len() == "2026-01-01".len() && text.parse::<Date>().is_ok();
    match moment::parse(text, now) {
        Some(time) if !is_date => Some(time),
        _ => zone.to_timestamp(text.parse::<DateTime>().ok()?).ok(),
    }
}

fn statistic(word: &str) -> Result<Statistic, TableError> {
    let unknown = || TableError::Aggregate(word.into());
    Ok(match word.split_once(':').unwrap_or((word, "")) {
        ("mean" | "avg", "") => Statistic::Mean,
        ("min", "") => Statistic::Minimum,
        ("max", "") => Statistic::Maximum,
        ("sum", "") => Statistic::Sum,
        ("count", "") => Statistic::Count,
        ("first", "") => Statistic::First,
        ("last", "") => Statistic::Last,
        ("time-weighted-mean", "") => Statistic::TimeWeightedMean,
        ("coverage", "") => Statistic::Coverage,
        ("consumption", "") => Statistic::Consumption,
        ("time-above", limit) => Statistic::TimeAbove(finite_number(limit).ok_or_else(unknown)?),
        ("time-below", limit) => Statistic::TimeBelow(finite_number(limit).ok_or_else(unknown)?),
        _ => return Err(unknown()),
    })
}

/// Whole steps that cover the time from `from` to `to`. They count from midnight, Monday, the first or New Year.
fn borders(from: &ZonedDateTime, to: Timestamp, every: &str) -> Result<Vec<Timestamp>, TableError> {
    let no_step = || TableError::Step(every.into());
    // A capital M alone could be minutes or months.
    let is_clear = !every.ends_with('M') || every.starts_with('P');
    let step = match every.parse::<Span>() {
        Ok(step) if step.is_positive() && is_clear => step,
        _ => return Err(no_step()),
    };
    let day = from.date();
    let first_day = if step.get_years() > 0 {
        day.first_of_year()
    } else if step.get_months() > 0 {
        day.first_of_month()
    } else if step.get_weeks() > 0 {
        day.saturating_sub(day.weekday().to_monday_zero_offset().days())
    } else {
        day
    };
    let midnight = from.time_zone().to_zoned_datetime(first_day.into()).map_err(|_| no_step())?;
    let mut borders = Vec::new();
    // Steps before `from` are counted too, so the limit leaves room for a day of seconds.
    for count in 0..2 * MAX_STEPS as i64 {
        let border = step.checked_mul(count).and_then(|span| midnight.checked_add(span)).map_err(|_| no_step())?;
        if border <= *from {
            borders.clear();
        }
        borders.push(border.timestamp());
        if border.timestamp() >= to && borders.len() <= MAX_STEPS + 1 {
            return Ok(borders);
        }
    }
    Err(TableError::TooLarge)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(from: &str, to: &str, every: &str, expected: &[&str]) {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let [from, to] = [from, to].map(|text| time_in(text, &zone, Timestamp::UNIX_EPOCH).unwrap());
        let borders = borders(&from.to_zoned_datetime(zone), to, every).unwrap();
        assert_eq!(borders.iter().map(|it| it.strftime("%m-%d %H:%M").to_string()).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_text_that_looks_like_a_formula_is_marked_in_either_width() {
        assert_eq!(["=1+1", "＝1+1", "＠x", "1+1"].map(inert), ["'=1+1", "'＝1+1", "'＠x", "1+1"]);
    }

    #[test]
    fn steps_follow_the_local_calendar() {
        check("2026-03-28T12:00", "2026-03-30", "1d", &["03-27 23:00", "03-28 23:00", "03-29 22:00"]);
        check("2026-01-31", "2026-02-02", "1mo", &["12-31 23:00", "01-31 23:00", "02-28 23:00"]);
        check("2026-01-08", "2026-01-09", "1w", &["01-04 23:00", "01-11 23:00"]);
        check("2026-01-08T10:20:00Z", "2026-01-08T11:40", "15m", &["01-08 10:15", "01-08 10:30", "01-08 10:45"]);
    }
}
