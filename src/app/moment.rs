//! Times as users write them in a URL or on the command line.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use roomtwin_sensors::Period;

pub const EXPECTED: &str = "write a time such as 2026-03-02T09:15:00Z, a date, now, or a time ago such as -24h";

pub fn parse(text: &str, now: Timestamp) -> Option<Timestamp> {
    match text.strip_prefix('-') {
        Some(ago) => now.checked_sub(ago.parse::<Period>().ok()?.duration()).ok(),
        None if text == "now" => Some(now),
        None if text.len() == 10 => Some(text.parse::<Date>().ok()?.to_zoned_datetime(TimeZone::UTC).ok()?.timestamp()),
        // An offset's `+` that was not encoded in the URL arrives as a space.
        None => text.parse().ok().or_else(|| text.rsplit_once(' ').and_then(|(a, b)| format!("{a}+{b}").parse().ok())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_they_arrive_in_urls() {
        for text in ["2026-03-02T00:00:00Z", "2026-03-02T01:00:00+01:00", "2026-03-02T01:00:00 01:00", "2026-03-02"] {
            assert_eq!(parse(text, Timestamp::UNIX_EPOCH), "2026-03-02T00:00:00Z".parse().ok(), "{text}");
        }
        assert_eq!(parse("2026-03-02T01:00:00", Timestamp::UNIX_EPOCH), None);
    }
}
