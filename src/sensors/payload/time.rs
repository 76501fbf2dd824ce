//! Times in payloads.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;

use super::json::Json;
use super::{PayloadError, excerpt, local_time};

pub const MICROSECONDS_PER_SECOND: f64 = 1e6;
pub const MICROSECONDS_PER_MILLISECOND: f64 = 1e3;
const NANOSECONDS_PER_MICROSECOND: f64 = 1e3;
/// As seconds since 1970 this is in the year 5138, and as milliseconds in 1973. So no real time is in doubt.
const LEAST_MILLISECONDS: f64 = 1e11;
const LEAST_MICROSECONDS: f64 = 1e14;
const LEAST_NANOSECONDS: f64 = 1e17;

/// What is needed to place a time that is local or relative.
#[derive(Clone, Copy, Debug)]
pub struct Clock<'a> {
    pub now: Timestamp,
    pub zone: &'a TimeZone,
}

impl Clock<'_> {
    /// The time in a JSON field, in whole microseconds. Null and empty text are no time.
    pub(super) fn read(self, field: &Json) -> Result<Option<Timestamp>, PayloadError> {
        match field {
            Json::Number(number) => Ok(Some(from_epoch(*number))),
            Json::Text(text) if !text.trim().is_empty() => match self.parse(text.trim()) {
                Some(time) => Ok(Some(time)),
                // A clock that cannot be read is no better than one that was never set, and no worse.
                None if local_time::has_time_of_day(text) => Ok(Some(Timestamp::UNIX_EPOCH)),
                None => Err(PayloadError::Time(excerpt(text))),
            },
            _ => Ok(None),
        }
    }

    fn parse(self, text: &str) -> Option<Timestamp> {
        if let Ok(number) = text.parse::<f64>() {
            return if number.is_finite() { Some(from_epoch(number)) } else { None };
        }
        let mut time = self.parse_iso(text);
        if time.is_none()
            && let Some((local, offset)) = text.rsplit_once(' ')
        {
            let offset = if matches!(offset, "UTC" | "GMT") { "Z" } else { offset };
            time = self.parse_iso(&format!("{local}{offset}"));
        }
        let time = time.or_else(|| local_time::parse(text, self))?;
        Timestamp::from_microsecond(time.as_microsecond()).ok()
    }

    fn parse_iso(self, text: &str) -> Option<Timestamp> {
        let pieces = Pieces::parse(text).ok()?;
        let local = pieces.date().to_datetime(pieces.time()?);
        if let Some(offset) = pieces.to_numeric_offset() {
            return offset.to_timestamp(local).ok();
        }
        self.place(local)
    }

    /// An hour comes twice when summer time ends. A live reading means the nearer one.
    pub(super) fn place(self, local: DateTime) -> Option<Timestamp> {
        let candidates = self.zone.to_ambiguous_timestamp(local);
        let both = [candidates.earlier().ok()?, candidates.later().ok()?];
        both.into_iter().min_by_key(|time| time.duration_since(self.now).abs())
    }
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size.
pub fn from_epoch(number: f64) -> Timestamp {
    from_microseconds(match number {
        ..LEAST_MILLISECONDS => number * MICROSECONDS_PER_SECOND,
        ..LEAST_MICROSECONDS => number * MICROSECONDS_PER_MILLISECOND,
        ..LEAST_NANOSECONDS => number,
        _ => number / NANOSECONDS_PER_MICROSECOND,
    })
}

/// A time beyond the calendar is a wrong clock like any other.
pub fn from_microseconds(microseconds: f64) -> Timestamp {
    Timestamp::from_microsecond(microseconds.round() as i64).unwrap_or(Timestamp::UNIX_EPOCH)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, now: &str) -> Option<String> {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        Clock { now: now.parse().unwrap(), zone: &zone }.parse(text).map(|time| time.to_string())
    }

    #[test]
    fn every_spelling_gives_the_same_instant() {
        let instant = "2026-03-02T09:15:00Z";
        for text in [
            "2026-03-02T09:15:00.000000123Z",
            "2026-03-02T10:15:00+01:00",
            "2026-03-02T10:15:00+0100",
            "2026-03-02 17:15 +08:00",
            "2026-03-02 09:15:00 UTC",
            "2026-03-02T10:15:00",
            "02.03.2026 10:15:00",
            "02/03/2026 10:15",
            "3/2/2026 10:15:00 AM",
            "2026/03/02 10:15:00.000",
            "Mon, 02 Mar 2026 09:15:00 GMT",
            "1772442900",
            "1772442900000",
            "1772442900000000",
            "1772442900000000000",
        ] {
            assert_eq!(read(text, instant).as_deref(), Some(instant), "{text}");
        }
        assert_eq!(read("1772442900.42", instant).unwrap(), "2026-03-02T09:15:00.42Z");
    }

    #[test]
    fn the_hour_that_comes_twice_is_the_one_near_now() {
        for now in ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"] {
            assert_eq!(read("2026-10-25T02:30:00", now).as_deref(), Some(now));
        }
    }

    #[test]
    fn what_is_no_instant_is_refused() {
        for text in ["2026-03-02", "10:15:00", "02/03/2025 10:15", "nan", "yesterday"] {
            assert_eq!(read(text, "2026-03-02T09:15:00Z"), None, "{text}");
        }
    }
}
