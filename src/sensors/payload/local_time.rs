//! Times as controllers print them for people: `24.12.2026 06:15:02`, `12/24/2026 6:15 AM`, `2026/12/24 06:15`.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use super::Clock;

/// With the day and the month in the wrong order, a date is off by at least 27 days.
const NEAR_HOURS: i64 = 10 * 24;

/// Nothing if the day and the month could be either way round, and neither way is near the present.
pub fn parse(text: &str, clock: Clock) -> Option<Timestamp> {
    if let Ok(time) = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text) {
        return Some(time);
    }
    let (date, time) = text.split_once([' ', 'T'])?;
    let time = time_of_day(time.trim())?;
    let mut parts: Vec<i16> = Vec::new();
    for part in date.trim_end_matches(',').split(['/', '.', '-']) {
        parts.push(part.parse().ok()?);
    }
    let orders = match parts[..] {
        [year @ 1000..=9999, month, day] => vec![(year, month, day)],
        [day, month, year @ 1000..=9999] if date.contains('.') || day == month => vec![(year, month, day)],
        [first, second, year @ 1000..=9999] => vec![(year, second, first), (year, first, second)],
        _ => return None,
    };
    let mut instants = Vec::new();
    for (year, month, day) in orders {
        if let Some(date) = date_of(year, month, day) {
            instants.extend(clock.place(date.to_datetime(time)));
        }
    }
    let is_near = |time: &Timestamp| time.duration_since(clock.now).abs().as_hours() < NEAR_HOURS;
    if let [only] = instants[..] { Some(only) } else { instants.into_iter().find(is_near) }
}

fn date_of(year: i16, month: i16, day: i16) -> Option<Date> {
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

fn time_of_day(text: &str) -> Option<Time> {
    ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"]
        .into_iter()
        .find_map(|format| Time::strptime(format, text).ok())
}

/// Whether the text holds a time of day, such as `6:15`.
pub fn has_time_of_day(text: &str) -> bool {
    text.as_bytes().windows(4).any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
}
