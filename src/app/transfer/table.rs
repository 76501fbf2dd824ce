//! The history of several points as one CSV table, with a column for each.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ToSpan, ZonedDateTime};
use roomtwin_core::statistic::Statistic;
use roomtwin_history::{History, HistoryError};
use roomtwin_sensors::{Period, Value};

use crate::moment;

const MAX_STEPS: usize = 100_000;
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
        let time =
            |name| parameter(name).map(|text| time_in(text, &zone, now).ok_or(TableError::Time(name))).transpose();
        let to = time("to")?.unwrap_or(now);
        let from = time("from")?.or_else(|| to.checked_sub(24.hours()).ok()).ok_or(TableError::Time("from"))?;
        if from >= to {
            return Err(TableError::Backwards);
        }
        let statistic =
            parameter("aggregate").map(|word| statistic(word).ok_or_else(|| TableError::Aggregate(word.into())));
        let rows = match (parameter("every"), statistic.transpose()?) {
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
        for (index, Column { point, hold, .. }) in columns.iter().enumerate() {
            let cells: Vec<_> = match &self.rows {
                Rows::Readings([from, to]) => {
                    let readings = history.readings(point, *from..=*to, max_rows + 1)?.into_iter();
                    readings.filter(|reading| reading.time < *to).map(|it| (it.time, Some(it.value))).collect()
                }
                Rows::Steps(borders, statistic) => {
                    let values = history.measure(point, *statistic, borders, *hold)?;
                    borders.iter().zip(values).map(|(&start, value)| (start, value.map(Value::Number))).collect()
                }
            };
            for (time, value) in cells {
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
        let digits = if rows.keys().all(|time| time.subsec_nanosecond() == 0) { 0 } else { 6 };
        for (time, values) in rows {
            writer.write_field(format!("{:.digits$}", time.display_with_offset(self.zone.to_offset(time))))?;
            writer.write_record(values.iter().map(|value| match value {
                Some(Value::Text(text)) => inert(text),
                Some(value) => value.to_string(),
                None => String::new(),
            }))?;
        }
        writer.into_inner().map_err(|error| csv::Error::from(error.into_error()).into())
    }
}

/// Keeps a spreadsheet from running a text as a formula.
pub fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}

/// A date, or a time with no offset, is in the zone.
fn time_in(text: &str, zone: &TimeZone, now: Timestamp) -> Option<Timestamp> {
    let is_date = text.len() == "2026-01-01".len() && text.parse::<Date>().is_ok();
    match moment::parse(text, now) {
        Some(time) if !is_date => Some(time),
        _ => zone.to_timestamp(text.parse::<DateTime>().ok()?).ok(),
    }
}

fn statistic(word: &str) -> Option<Statistic> {
    let limit = |text: &str| text.parse().ok().filter(|limit: &f64| limit.is_finite());
    Some(match word.split_once(':').unwrap_or((word, "")) {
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
        ("time-above", text) => Statistic::TimeAbove(limit(text)?),
        ("time-below", text) => Statistic::TimeBelow(limit(text)?),
        _ => return None,
    })
}

/// Whole steps that cover the time from `from` to `to`. They count from midnight, Monday, the first or New Year.
fn borders(from: &ZonedDateTime, to: Timestamp, every: &str) -> Result<Vec<Timestamp>, TableError> {
    let no_step = || TableError::Step(every.into());
    // A capital M alone could be minutes or months.
    let is_clear = !every.ends_with('M') || every.starts_with('P');
    let step = every.parse::<Span>().ok().filter(|step| step.is_positive() && is_clear).ok_or_else(no_step)?;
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
    fn steps_follow_the_local_calendar() {
        check("2026-03-28T12:00", "2026-03-30", "1d", &["03-27 23:00", "03-28 23:00", "03-29 22:00"]);
        check("2026-01-31", "2026-02-02", "1mo", &["12-31 23:00", "01-31 23:00", "02-28 23:00"]);
        check("2026-01-08", "2026-01-09", "1w", &["01-04 23:00", "01-11 23:00"]);
        check("2026-01-08T10:20:00Z", "2026-01-08T11:40", "15m", &["01-08 10:15", "01-08 10:30", "01-08 10:45"]);
    }
}
