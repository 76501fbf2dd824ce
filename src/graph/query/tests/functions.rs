//! The `rt:` functions. The operators behind them are tested in `spatial`.

use std::sync::Arc;

use jiff::Timestamp;
use roomtwin_core::statistic::Statistic;
use roomtwin_sensors::{Snapshot, Value};

use crate::query::functions::FUNCTIONS;
use crate::sample::{Sample, building, twin};
use crate::{History, QueryError};

#[track_caller]
fn check(sample: &Sample, expression: &str, expected: &str) {
    let query = format!("PREFIX : <urn:roomtwin:main:> SELECT ({expression} AS ?x) (1 AS ?y) {{}}");
    sample.check(&query, &[&format!("{expected},1")]);
}

#[test]
fn each_function_calls_its_operator() {
    let sample = Sample::offices();
    for (expression, expected) in [
        ("rt:distance(:r1, :r3)", "4"),
        ("rt:closerThan(:r1, :r3, 4.5)", "true"),
        ("rt:fartherThan(:r1, :r3, 5)", "false"),
        ("rt:disjoint(:r1, :r3) && rt:touches(:r1, :r2) && rt:equals(:r1, :r1)", "true"),
        ("rt:contains(:west, :r1) && rt:within(:r1, :west) && !rt:overlaps(:r1, :west)", "true"),
        ("rt:eastOf(:r2, :r1) && rt:westOf(:r1, :r2)", "true"),
        ("rt:northOf(:r1, :r2) || rt:southOf(:r1, :r2) || rt:above(:r1, :r2) || rt:below(:r1, :r2)", "false"),
        ("rt:volume(:west)", "120"),
        ("rt:unionVolume(:west, :r3)", "180"),
        ("rt:intersectionVolume(:west, :r2)", "60"),
        ("rt:differenceVolume(:r2, :west)", "0"),
        ("rt:roomAt('main', 5, 1.5, 1e0)", "r2"),
        ("rt:roomAt(:house, 9, 1, 1)", "r3"),
        ("rt:roomAt(<urn:roomtwin:main>, 1, 1, 1)", "r1"),
    ] {
        check(&sample, expression, expected);
    }
}

#[test]
fn what_cannot_be_measured_is_unbound() {
    let sample =
        Sample::new(vec![building("main", &twin(2), &[]), building("annex", &twin(2), &[])], Snapshot::default());
    for expression in [
        "rt:distance(:r1, <urn:roomtwin:annex:r2>)",
        "rt:disjoint(:r1, :wall)",
        "rt:volume(:ground)",
        "rt:volume('main')",
        "rt:closerThan(:r1, :r2, '5')",
        "rt:roomAt('main', 99, 0, 0)",
        "rt:roomAt('nowhere', 1, 1, 1)",
        "rt:roomAt('main', 'NaN'^^xsd:double, 1, 1)",
        "rt:mean(<urn:roomtwin:point:main:r1/temperature>, 'PT1H')",
    ] {
        check(&sample, expression, "");
    }
}

#[test]
fn a_search_through_the_box_tree_finds_what_a_full_scan_does() {
    let sample = Sample::new(vec![building("main", &twin(300), &[])], Snapshot::default());
    let rows = |condition: &str| {
        let query = format!(
            "SELECT ?a ?b {{ ?b a bot:Zone . VALUES ?n {{ '101' '200' }} ?a rt:number ?n {condition} }} ORDER BY ?a ?b"
        );
        sample.ask(&query).unwrap()
    };
    for (before, condition) in [
        ("", "rt:closerThan(?a, ?b, 4.1)"),
        ("", "rt:distance(?b, ?a) <= 4"),
        ("", "rt:touches(?a, ?b)"),
        ("", "rt:within(?a, ?b)"),
        ("", "rt:equals(?b, <urn:roomtwin:main:r7>)"),
        ("BIND(rt:distance(?a, ?b) AS ?metres)", "1 > ?metres"),
    ] {
        let scanned = rows(&format!("{before} FILTER COALESCE({condition})"));
        assert!(scanned.lines().count() > 1, "{condition}");
        assert_eq!(rows(&format!("{before} FILTER ({condition})")), scanned, "{condition}");
    }
}

/// Answers with the seconds from the period's start to now, plus the limit. The second point has no readings.
struct Echo;

impl History for Echo {
    fn now(&self) -> Timestamp {
        "2026-03-02T00:00:00Z".parse().unwrap()
    }

    fn measure(
        &self,
        point: usize,
        statistic: Statistic,
        [start, _]: [Timestamp; 2],
    ) -> Result<Option<f64>, QueryError> {
        let limit = if let Statistic::TimeAbove(limit) = statistic { limit } else { 0.0 };
        match point {
            0 => Ok(Some(self.now().duration_since(start).as_secs_f64().round() + limit)),
            1 => Ok(None),
            _ => Err(QueryError::Failed("the disk is gone".into())),
        }
    }

    fn value_at(&self, point: usize, time: Timestamp) -> Result<Option<Value>, QueryError> {
        Ok(self.measure(point, Statistic::Last, [time; 2])?.map(Value::Number))
    }
}

#[test]
fn history_is_asked_with_the_point_and_the_period() {
    let sample = Sample { history: Some(Arc::new(Echo)), ..Sample::offices() };
    let call = |function: &str, room: &str, rest: &str| {
        format!("rt:{function}(<urn:roomtwin:point:main:{room}/temperature>, {rest})")
    };
    for (function, rest, expected) in [
        ("mean", "'PT1H'^^xsd:duration", "3600"),
        ("minimum", "'P1DT1M'", "86460"),
        ("maximum", "'15m'", "900"),
        ("count", "90", "90"),
        ("mean", "'2026-03-01', 'now'", "86400"),
        ("mean", "'2026-03-01+01:00'^^xsd:date, '2026-03-02'^^xsd:date", "90000"),
        ("consumption", "'2026-03-01T23:00:00Z'^^xsd:dateTime, '-1m'", "3600"),
        ("coverage", "'2026-03-01[UTC]', 'now'", "86400"),
        ("timeAbove", "0.5, '1h'", "3600.5"),
        ("timeAbove", "2, '-2h', '-1h'", "7202"),
        ("valueAt", "'-PT1M'", "60"),
    ] {
        check(&sample, &call(function, "r1", rest), expected);
    }
    check(&sample, &call("mean", "r2", "'PT1H'"), "");
    check(&sample, &call("mean", "r9", "'PT1H'"), "");
    let error = |call: String| sample.ask(&format!("ASK {{ FILTER ({call} > 0) }}")).unwrap_err();
    assert_eq!(error(call("mean", "r3", "'PT1H'")), QueryError::Failed("the disk is gone".into()));
    for (function, wrong, message) in [
        ("mean", "'P1M'", "is not a duration"),
        ("mean", "'soon'", "is not a duration"),
        ("mean", "-5", "is not a duration"),
        ("mean", "'2026-03-01T08:00:00', 'now'", "is not a time"),
        ("mean", "'now', '-1h'", "after its end"),
        ("timeBelow", "'warm', '1h'", "is not a number"),
        ("timeBelow", "'1h'", "or rt:timeBelow(point, limit, start, end)"),
    ] {
        assert!(error(call(function, "r1", wrong)).to_string().contains(message), "{wrong}");
    }
}

#[test]
fn the_vocabulary_lists_exactly_the_functions() {
    let query =
        "SELECT (STRAFTER(STR(?f), '#') AS ?name) { ?f a <http://www.w3.org/ns/sparql-service-description#Function> }";
    Sample::offices().check(query, &FUNCTIONS.map(|(name, _)| name));
}
