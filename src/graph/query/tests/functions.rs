//! The `rt:` functions. The operators behind them are tested in `spatial`.

use std::sync::Arc;
use std::time::Duration;

use roomtwin_sensors::Snapshot;

use crate::query::functions::FUNCTIONS;
use crate::sample::{Sample, building, twin};
use crate::{History, QueryError, Summary};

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

struct Echo;

impl History for Echo {
    fn summarize(&self, point_id: &str, summary: Summary, last: Duration) -> Result<Option<f64>, QueryError> {
        match point_id {
            "main:r1/temperature" => Ok(Some(last.as_secs_f64() + summary as u8 as f64)),
            "main:r2/temperature" => Ok(None),
            _ => Err(QueryError::Failed("the disk is gone".into())),
        }
    }
}

#[test]
fn history_is_asked_with_the_point_and_the_duration() {
    let sample = Sample { history: Some(Arc::new(Echo)), ..Sample::offices() };
    let call = |function: &str, room: &str, last: &str| {
        format!("rt:{function}(<urn:roomtwin:point:main:{room}/temperature>, {last})")
    };
    check(&sample, &call("mean", "r1", "'PT1H'^^xsd:duration"), "3600");
    check(&sample, &call("minimum", "r1", "'P1DT1M'"), "86461");
    check(&sample, &call("maximum", "r1", "'15m'"), "902");
    check(&sample, &call("mean", "r1", "90"), "90");
    check(&sample, &call("mean", "r2", "'PT1H'"), "");
    check(&sample, &call("mean", "r9", "'PT1H'"), "");
    let error = |call: String| sample.ask(&format!("ASK {{ FILTER ({call} > 0) }}")).unwrap_err();
    assert_eq!(error(call("mean", "r3", "'PT1H'")), QueryError::Failed("the disk is gone".into()));
    for wrong in ["'P1M'", "'soon'", "-5"] {
        assert!(error(call("mean", "r1", wrong)).to_string().contains("is not a duration"), "{wrong}");
    }
}

#[test]
fn the_vocabulary_lists_exactly_the_functions() {
    let query =
        "SELECT (STRAFTER(STR(?f), '#') AS ?name) { ?f a <http://www.w3.org/ns/sparql-service-description#Function> }";
    Sample::offices().check(query, &FUNCTIONS.map(|(name, _)| name));
}
