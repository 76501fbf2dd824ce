//! Times as trend logs write them. The file as a whole tells whether `03/02/2026` has the day first.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};
use roomtwin_sensors::{finite_number, from_epoch};

use super::error::Cause;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// A year of two digits is in this century up to here.
const LAST_SHORT_YEAR: i16 = 69;
/// Enough of a cell that is no time to find it in the file.
const MAX_SHOWN_LETTERS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

pub struct Times {
    pub zone: TimeZone,
    order: Option<DateOrder>,
    /// Some date was read before the order was known.
    pub has_guessed: bool,
    /// The whole file has been seen, so what is not known now never will be.
    pub is_settled: bool,
    /// Some time had no offset, and was placed in `zone`.
    pub has_used_zone: bool,
}

/// The last time of a series, and the step to it. They tell the two halves of the night when summer time ends.
#[derive(Clone, Copy, Default)]
pub struct Previous {
    time: Option<Timestamp>,
    is_falling: bool,
}

impl Times {
    pub fn new(zone: TimeZone, order: Option<DateOrder>) -> Self {
        Self { zone, order, has_guessed: false, is_settled: false, has_used_zone: false }
    }

    pub fn read(&mut self, text: &str, previous: &mut Previous) -> Result<Timestamp, Cause> {
        let time = self.instant(text, *previous)?;
        *previous = Previous { time: Some(time), is_falling: previous.time.is_some_and(|before| time < before) };
        Ok(time)
    }

    fn instant(&mut self, text: &str, previous: Previous) -> Result<Timestamp, Cause> {
        if let Ok(time) = text.parse() {
            return Ok(time);
        }
        if let Some(number) = finite_number(text) {
            return Ok(from_epoch(number));
        }
        let unreadable = || Cause::Time(text.chars().take(MAX_SHOWN_LETTERS).collect());
        let (date, clock, zone) = split(text).ok_or_else(unreadable)?;
        let local = self.date(date)?.ok_or_else(unreadable)?.to_datetime(clock);
        if let Some(offset) = offset(zone) {
            return offset.to_timestamp(local).map_err(|_| unreadable());
        }
        self.has_used_zone = true;
        let [earlier, later] = self.candidates(local).ok_or_else(unreadable)?;
        if !zone.is_empty() {
            for time in [earlier, later] {
                if self.zone.to_offset_info(time).abbreviation().eq_ignore_ascii_case(zone) {
                    return Ok(time);
                }
            }
            return Err(Cause::Zone(zone.to_owned()));
        }
        Ok(match previous.time {
            Some(before) if previous.is_falling && later < before => later,
            Some(before) if !previous.is_falling && earlier <= before => later,
            _ => earlier,
        })
    }

    /// The two are the same, but in the hour that comes twice.
    fn candidates(&self, local: DateTime) -> Option<[Timestamp; 2]> {
        let candidates = self.zone.to_ambiguous_timestamp(local);
        Some([candidates.compatible().ok()?, candidates.later().ok()?])
    }

    fn date(&mut self, text: &str) -> Result<Option<Date>, Cause> {
        let parts: Vec<&str> = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()).collect();
        let [first, second, third] = parts[..] else { return Ok(None) };
        if first.len() == 4 && first.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Ok(date_of(first, second, third));
        }
        let (day_first, month_first) = (date_of(third, second, first), date_of(third, first, second));
        let has_month_name = text.contains(char::is_alphabetic);
        if has_month_name || day_first == month_first {
            return Ok(day_first.or(month_first));
        }
        // Nobody writes the month first with full stops.
        if self.order.is_none() && (text.contains('.') || month_first.is_none()) {
            self.order = Some(DateOrder::DayFirst);
        } else if self.order.is_none() && day_first.is_none() {
            self.order = Some(DateOrder::MonthFirst);
        }
        match self.order {
            Some(DateOrder::DayFirst) => Ok(day_first),
            Some(DateOrder::MonthFirst) => Ok(month_first),
            None if self.is_settled => Err(Cause::DateOrder(text.to_owned())),
            None => {
                self.has_guessed = true;
                Ok(day_first)
            }
        }
    }
}

/// The date, the time of day, and what follows that. A date alone stands for its midnight, as spreadsheets write that.
fn split(text: &str) -> Option<(&str, Time, &str)> {
    let Some(colon) = text.find(':') else { return Some((text, Time::midnight(), "")) };
    let date = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    let rest = &text[date.len()..];
    let end = rest.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(rest.len());
    let (hour, minutes) = rest[..end].split_once(':')?;
    let (mut hour, mut zone) = (hour.parse::<u8>().ok()?, rest[end..].trim());
    for (half, added) in [("am", 0), ("pm", 12)] {
        if let Some((start, after)) = zone.split_at_checked(2)
            && start.eq_ignore_ascii_case(half)
            && !after.starts_with(char::is_alphabetic)
            && hour <= 12
        {
            (hour, zone) = (hour % 12 + added, after.trim());
        }
    }
    Some((date.trim_end_matches([' ', 'T', ',']), format!("{hour:02}:{minutes}").parse().ok()?, zone))
}

fn offset(text: &str) -> Option<Offset> {
    if ["Z", "UTC", "GMT"].contains(&text) {
        return Some(Offset::UTC);
    }
    let text = text.trim_start_matches("UTC").trim_start_matches("GMT");
    if !text.starts_with(['+', '-']) {
        return None;
    }
    jiff::fmt::temporal::Pieces::parse(&format!("2000-01-01T00:00{text}")).ok()?.to_numeric_offset()
}

pub fn month_named(text: &str) -> Option<i8> {
    let start = text.get(..3)?;
    let index = MONTHS.iter().position(|name| start.eq_ignore_ascii_case(name))?;
    Some(index as i8 + 1)
}

fn date_of(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = match year.parse::<i16>().ok()? {
        short @ 0..=LAST_SHORT_YEAR => 2000 + short,
        short @ ..100 => 1900 + short,
        whole => whole,
    };
    let month = month_named(month).or(month.parse().ok())?;
    Date::new(year, month, day.parse().ok()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(order: Option<DateOrder>, texts: &[&str]) -> Result<Vec<String>, Cause> {
        let mut times = Times::new(TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap(), order);
        times.is_settled = true;
        let mut previous = Previous::default();
        texts.iter().map(|text| Ok(times.read(text, &mut previous)?.to_string())).collect()
    }

    #[test]
    fn every_spelling_gives_the_same_instant() {
        for text in [
            "2026-03-14T12:15:00Z",
            "2026-03-14 13:15",
            "2026/03/14 13:15:00.000",
            "2026-03-14 07:15:00 -05:00",
            "2026-03-14 12:15:00 UTC",
            "14.03.2026 13:15",
            "14/03/26 13:15:00",
            "3/14/2026 1:15 PM",
            "14-Mar-26 1:15:00 PM CET",
            "March 14, 2026 13:15",
            "1773490500",
            "1773490500000",
        ] {
            assert_eq!(read_all(None, &[text]).unwrap(), ["2026-03-14T12:15:00Z"], "{text}");
        }
    }

    #[test]
    fn what_has_two_meanings_or_none_is_refused() {
        assert!(matches!(read_all(None, &["03/02/2026 10:00"]), Err(Cause::DateOrder(_))));
        assert!(matches!(read_all(None, &["13/02/2026 10:00", "02/13/2026 10:00"]), Err(Cause::Time(_))));
        assert!(matches!(read_all(None, &["14-Mar-26 1:15:00 PM EST"]), Err(Cause::Zone(_))));
        assert_eq!(read_all(Some(DateOrder::MonthFirst), &["03/02/2026 10:00"]).unwrap(), ["2026-03-02T09:00:00Z"]);
    }

    #[test]
    fn the_hour_that_comes_twice_is_told_by_the_order_of_the_rows() {
        let mut local = ["01:00", "01:30", "02:00", "02:30", "02:00", "02:30", "03:00", "03:30"]
            .map(|time| format!("25.10.2026 {time}"));
        let first: Timestamp = "2026-10-24T23:00:00Z".parse().unwrap();
        let mut expected: Vec<_> =
            (0..8).map(|step| (first + jiff::SignedDuration::from_mins(30 * step)).to_string()).collect();
        for _ in ["oldest first", "newest first"] {
            assert_eq!(read_all(None, &local.each_ref().map(String::as_str)).unwrap(), expected);
            local.reverse();
            expected.reverse();
        }
    }
}
