//! Lengths of time as people write them.

use std::str::FromStr;

use jiff::{SignedDuration, Span, SpanRelativeTo};
use serde::Deserialize;

/// A positive length of time, such as `90s`, `15m`, `30d` or `PT1H`, or `never`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Period(SignedDuration);

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{0:?} is not a length of time: write it like 90s, 15m, 2h or 30d")]
pub struct PeriodError(String);

impl Period {
    pub const NEVER: Self = Self(SignedDuration::MAX);

    pub const fn seconds(seconds: i64) -> Self {
        Self(SignedDuration::from_secs(seconds))
    }

    pub const fn days(days: i64) -> Self {
        Self::seconds(days * 24 * 3600)
    }

    pub fn duration(self) -> SignedDuration {
        self.0
    }

    pub fn microseconds(self) -> i64 {
        self.0.as_micros().try_into().unwrap_or(i64::MAX)
    }
}

impl FromStr for Period {
    type Err = PeriodError;

    fn from_str(text: &str) -> Result<Self, PeriodError> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("never") {
            return Ok(Self::NEVER);
        }
        // A capital M alone could be minutes or months.
        if text.ends_with('M') && !text.starts_with(['P', 'p']) {
            return Err(PeriodError(text.to_owned()));
        }
        let span = text.parse::<Span>().or_else(|_| text.to_lowercase().parse());
        match span.and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours())) {
            Ok(duration) if duration.as_micros() > 0 => Ok(Self(duration)),
            _ => Err(PeriodError(text.to_owned())),
        }
    }
}

impl TryFrom<String> for Period {
    type Error = PeriodError;

    fn try_from(text: String) -> Result<Self, PeriodError> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_plain_and_iso_spellings() {
        for (text, seconds) in [("90s", 90), ("15 min", 900), ("2H", 7200), ("PT1H", 3600), ("30d", 2_592_000)] {
            assert_eq!(text.parse(), Ok(Period::seconds(seconds)), "{text}");
        }
        assert_eq!("Never".parse(), Ok(Period::NEVER));
    }

    #[test]
    fn refuses_what_has_no_fixed_positive_length() {
        for text in ["", "15", "0s", "-1h", "1 month", "12M", "soon"] {
            assert!(text.parse::<Period>().is_err(), "{text}");
        }
    }
}
