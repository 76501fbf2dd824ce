//! How a standing query is run, from a comment in it: `# roomtwin: alert=warning for=15m every=1m`.

use std::time::Duration;

use roomtwin_sensors::Period;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct QueryOptions {
    pub alert: Option<Severity>,
    /// How long a row must stay before its alert is raised.
    pub hold: Duration,
    /// The least time from one run to the next.
    pub every: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Critical,
    Warning,
    Info,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum OptionsError {
    #[error("line {0}: {1:?} is no option: write alert=info, alert=warning or alert=critical, for=15m and every=1m")]
    Unknown(usize, String),
    #[error("`for` says how long an alert must hold, so it needs alert=info, alert=warning or alert=critical")]
    NoAlert,
    #[error("an alert must be a SELECT or an ASK")]
    NoRows,
}

impl QueryOptions {
    pub fn of(query: &str) -> Result<Self, OptionsError> {
        let mut options = Self::default();
        let text = query.trim_start_matches('\u{feff}').replace("\r\n", "\n").to_ascii_lowercase();
        for (line, number) in text.split(['\n', '\r']).zip(1..) {
            let comment = line.trim_start().strip_prefix('#').and_then(|comment| comment.split_once(':'));
            // Without an `=` it is a comment that happens to begin with our name.
            let Some((_, list)) = comment.filter(|(name, list)| name.trim() == "roomtwin" && list.contains('=')) else {
                continue;
            };
            let list = list.split('=').map(str::trim).collect::<Vec<_>>().join("=");
            for option in list.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|it| !it.is_empty())
            {
                options.set(option).ok_or_else(|| OptionsError::Unknown(number, option.to_owned()))?;
            }
        }
        match options.alert {
            None if !options.hold.is_zero() => Err(OptionsError::NoAlert),
            Some(_) if roomtwin_graph::gives_triples(query) => Err(OptionsError::NoRows),
            _ => Ok(options),
        }
    }

    fn set(&mut self, option: &str) -> Option<()> {
        let duration = |text: &str| match text.parse::<Period>() {
            Ok(period) => (period != Period::NEVER).then(|| period.duration().unsigned_abs()),
            Err(_) => matches!(text, "0" | "0s").then_some(Duration::ZERO),
        };
        match option.split_once('=')? {
            ("alert", "info") => self.alert = Some(Severity::Info),
            ("alert", "warning") => self.alert = Some(Severity::Warning),
            ("alert", "critical") => self.alert = Some(Severity::Critical),
            ("for", text) => self.hold = duration(text)?,
            ("every", text) => self.every = duration(text)?,
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_read_as_people_type_them() {
        let expected =
            QueryOptions { alert: Some(Severity::Warning), hold: Duration::from_mins(15), every: Duration::ZERO };
        for comment in [
            "# roomtwin: alert=warning for=15m\n",
            "\u{feff}#Roomtwin : Alert = WARNING,\u{a0}for = PT15M \r\n",
            "# roomtwin: our rule\r  # roomtwin: for=15m\r# roomtwin: alert=warning\r",
        ] {
            assert_eq!(QueryOptions::of(&format!("{comment}ASK {{}}")), Ok(expected), "{comment}");
        }
    }

    #[test]
    fn a_slip_is_refused() {
        for (query, error) in [
            ("ASK {}\r\n# roomtwin: alert=high", OptionsError::Unknown(2, "alert=high".into())),
            ("# roomtwin: alert=info for=15\nASK {}", OptionsError::Unknown(1, "for=15".into())),
            ("# roomtwin: for=1h\nASK {}", OptionsError::NoAlert),
            ("# roomtwin: alert=info\nDESCRIBE <urn:a>", OptionsError::NoRows),
        ] {
            assert_eq!(QueryOptions::of(query), Err(error));
        }
    }
}
