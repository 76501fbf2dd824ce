//! The SPARQL functions over a point's history.

use std::time::Duration;

use jiff::{Span, SpanRelativeTo};
use oxigraph::model::{Literal, Term};

use super::budget::stop;
use super::{QueryError, number};
use crate::dataset::Overlay;
use crate::store::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summary {
    Mean,
    Minimum,
    Maximum,
}

/// Where past readings are kept.
pub trait History: Send + Sync {
    /// Summarises a point's readings over a time that ends now. Gives nothing if there are none.
    fn summarize(&self, point_id: &str, summary: Summary, last: Duration) -> Result<Option<f64>, QueryError>;
}

/// Unbound for what is no point or has no readings. A history that cannot be read fails the query.
pub fn summarize(
    overlay: &Overlay,
    history: Option<&dyn History>,
    summary: Summary,
    arguments: &[Term],
) -> Option<Term> {
    let [point, last] = arguments else { return None };
    let Some(last) = duration(last) else {
        stop(QueryError::Invalid(format!("{last} is not a duration; write it like \"PT15M\", \"PT1H\" or \"P7D\"")));
    };
    let key = Key::of(point);
    let position = overlay.layers.iter().find_map(|layer| layer.readings.position(key))?;
    match history?.summarize(&overlay.points[position].id, summary, last) {
        Ok(value) => Some(Literal::from(value?).into()),
        Err(error) => stop(error),
    }
}

/// An `xsd:duration` without months or years, the same as text, a short form such as `15m`, or seconds.
fn duration(term: &Term) -> Option<Duration> {
    if let Some(seconds) = number(term) {
        return Duration::try_from_secs_f64(seconds).ok();
    }
    let Term::Literal(literal) = term else { return None };
    let span: Span = literal.value().parse().ok()?;
    span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.try_into().ok()
}
