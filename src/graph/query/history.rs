//! The SPARQL functions over a point's history.

use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp, ZonedDateTime};
use oxigraph::model::{Literal, Term};
use roomtwin_core::statistic::Statistic;
use roomtwin_sensors::Value;

use super::budget::stop;
use super::{QueryError, number};
use crate::dataset::Overlay;
use crate::live::value_node;

/// Where past readings are kept. A point is known by its place in the query's snapshot.
pub trait History: Send + Sync {
    /// It stays the same for the whole query.
    fn now(&self) -> Timestamp;

    /// Over the time from `start` up to, but without, `end`.
    fn measure(&self, point: usize, statistic: Statistic, period: [Timestamp; 2]) -> Result<Option<f64>, QueryError>;

    fn value_at(&self, point: usize, time: Timestamp) -> Result<Option<Value>, QueryError>;
}

#[derive(Clone, Copy)]
pub enum HistoryFunction {
    Plain(Statistic),
    WithLimit(fn(f64) -> Statistic),
    ValueAt,
}

impl HistoryFunction {
    pub fn signatures(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Plain(_) => &[&["point", "duration"], &["point", "start", "end"]],
            Self::WithLimit(_) => &[&["point", "limit", "duration"], &["point", "limit", "start", "end"]],
            Self::ValueAt => &[&["point", "time"]],
        }
    }

    /// Unbound for what is no point or has no readings. A history that cannot be read fails the query.
    pub fn call(self, overlay: &Overlay, history: Option<&dyn History>, arguments: &[Term]) -> Option<Term> {
        let now = history.map_or(Timestamp::UNIX_EPOCH, History::now);
        let (point, rest) = arguments.split_first()?;
        let (statistic, period) = match self {
            Self::Plain(statistic) => (statistic, period(rest, now)?),
            Self::WithLimit(statistic) => (statistic(limit(rest.first()?)), period(&rest[1..], now)?),
            Self::ValueAt => {
                let time = time(rest.first()?, now);
                let (position, kind) = overlay.find_point(point)?;
                let value = history?.value_at(position, time).unwrap_or_else(|error| stop(error))?;
                return Some(value_node(&value, kind).to_term());
            }
        };
        let (position, _) = overlay.find_point(point)?;
        let history = history?;
        if period[0] > period[1] {
            stop(QueryError::Invalid(format!("a period starts at {}, after its end at {}", period[0], period[1])));
        }
        let value = history.measure(position, statistic, period).unwrap_or_else(|error| stop(error))?;
        Some(if statistic == Statistic::Count { Literal::from(value as i64) } else { Literal::from(value) }.into())
    }
}

fn limit(term: &Term) -> f64 {
    number(term).unwrap_or_else(|| stop(QueryError::Invalid(format!("the limit {term} is not a number"))))
}

fn period(arguments: &[Term], now: Timestamp) -> Option<[Timestamp; 2]> {
    match arguments {
        [last] => {
            let Some(last) = duration(last).filter(|last| !last.is_negative()) else {
                stop(QueryError::Invalid(format!(
                    "{last} is not a duration; write it like \"PT15M\", \"PT1H\" or \"P7D\""
                )));
            };
            // A reading of this very moment is included.
            let end = now.checked_add(SignedDuration::from_micros(1)).ok()?;
            Some([end.checked_sub(last).unwrap_or(Timestamp::MIN), end])
        }
        [start, end] => Some([time(start, now), time(end, now)]),
        _ => None,
    }
}

/// An `xsd:duration` without months or years, the same as text, a short form such as `15m`, or seconds.
fn duration(term: &Term) -> Option<SignedDuration> {
    if let Some(seconds) = number(term) {
        return SignedDuration::try_from_secs_f64(seconds).ok();
    }
    let Term::Literal(literal) = term else { return None };
    let span: Span = literal.value().parse().ok()?;
    span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()
}

fn time(term: &Term, now: Timestamp) -> Timestamp {
    let time = match term {
        Term::Literal(text) if text.value() == "now" => Some(now),
        Term::Literal(text) if text.value().starts_with('-') => {
            duration(term).and_then(|ago| now.checked_add(ago).ok())
        }
        Term::Literal(text) => fixed_time(text.value()),
        _ => None,
    };
    time.unwrap_or_else(|| {
        let forms = r#""2026-01-01T08:00:00Z", "2026-01-01[Europe/Berlin]", "2026-01-01", "-24h" or "now""#;
        stop(QueryError::Invalid(format!("{term} is not a time; write it like {forms}")))
    })
}

/// A time of day needs an offset or a zone. A date alone is its midnight in UTC, as in the HTTP routes.
fn fixed_time(text: &str) -> Option<Timestamp> {
    const DATE_LENGTH: usize = "2026-01-01".len();
    if text.ends_with(']') {
        return Some(text.parse::<ZonedDateTime>().ok()?.timestamp());
    }
    match text.split_at_checked(DATE_LENGTH)? {
        (date, "") => format!("{date}T00:00:00Z").parse().ok(),
        (date, offset) if offset.starts_with(['Z', '+', '-']) => format!("{date}T00:00:00{offset}").parse().ok(),
        _ => text.parse().ok(),
    }
}
