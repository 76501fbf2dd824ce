//! Queries that would abort, hang or swell a process that only embeds Oxigraph.

use std::time::Duration;

use crate::sample::Sample;
use crate::{Limits, MAX_QUERY_BYTES, QueryError, Request, TableFormat, query_text};

#[track_caller]
fn refused(sample: &Sample, query: &str, cause: &str) {
    let shown: String = query.chars().take(80).collect();
    let message = sample.ask(query).map(drop).expect_err(&shown).to_string();
    assert!(message.contains(cause), "{shown}: {message}");
    sample.check("SELECT ?r { ?r rt:number '101' }", &["r1"]);
}

fn nested(before: &str, core: &str, after: &str, depth: usize) -> String {
    [before.repeat(depth), core.into(), after.repeat(depth)].concat()
}

fn numbers(count: usize) -> String {
    (0..count).map(|number| format!("{number} ")).collect()
}

fn numbered(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn mistakes_get_their_place_and_cause() {
    let sample = Sample::offices();
    for (query, cause) in [
        (" \n", "the query is empty"),
        ("SELECT * {\n  ?a ?b ?c ?d }", "syntax error at line 2, column"),
        ("SELECT * { ?a bricks:feeds ?b }", "Prefix not found"),
        ("SELECT (rt:distanse(?a, ?b) AS ?d) {}", "there is no function rt:distanse; the nearest is rt:distance"),
        ("SELECT (rt:closerThan(?a, ?b) AS ?d) {}", "is called as rt:closerThan(a, b, metres)"),
        (r"ASK { FILTER REGEX(?n, '1\d') }", r"near `\d') }`: a backslash in a string is written \\"),
        ("ASK { ?r rt:number '101 }", "near `'101 }`: the string is not closed"),
        ("ASK { << ?a ?b ?c >> ?d ?e }", "not part of SPARQL 1.1"),
        ("SELECT (<urn:f>(1) AS ?d) {}", "there is no function <urn:f>"),
    ] {
        refused(&sample, query, cause);
    }
}

#[test]
fn nothing_is_changed_or_fetched() {
    let sample = Sample::offices();
    for update in
        ["INSERT DATA { <a:a> <a:b> 1 }", "prefix a: <a:>\ndelete where { ?s ?p ?o }", "LOAD <urn:x:y>", "CLEAR ALL"]
    {
        refused(&sample, update, "SPARQL update is not supported");
    }
    for service in ["SERVICE <urn:x:y> {}", "SERVICE SILENT ?s {}", "FILTER EXISTS { SERVICE <urn:x:y> {} }"] {
        refused(&sample, &format!("ASK {{ {service} }}"), "SERVICE is not supported");
    }
    sample.check("SELECT * FROM <urn:x:y> { ?s ?p ?o }", &[]);
}

#[test]
fn deep_and_long_queries_are_refused() {
    let sample = Sample::offices();
    let room = MAX_QUERY_BYTES - 40;
    for (body, cause) in [
        (" ".repeat(MAX_QUERY_BYTES), "longer than 64 KiB"),
        (nested("{", "", "}", 2000), "brackets lie within each other"),
        (format!("FILTER {}", nested("(", "1", ")", 2000)), "brackets lie within each other"),
        (format!("?s ?p {}", nested("[?p ", "1", "]", 2000)), "brackets lie within each other"),
        (format!("FILTER (?a<{}&&?b>1)", nested("(", "1", ")", 2000)), "brackets lie within each other"),
        (format!("FILTER (?a<'>'&&{})", nested("(", "''", ")", 2000)), "brackets lie within each other"),
        (format!("FILTER (?a<rt:b||{}>1)", nested("(", "1", ")", 2000)), "brackets lie within each other"),
        (format!("FILTER (?a<xsd:double{}>1)", nested("(", "1", ")", 2000)), "syntax error"),
        (format!("FILTER ({}1)", "1+".repeat(room / 2)), "operators in a row"),
        (format!("FILTER ({}true)", "!".repeat(room)), "syntax error"),
        (format!("{}{{}}", "{}UNION".repeat(room / 7)), "more than 500 patterns"),
        (format!("?s {}a ?o", "a/".repeat(510)), "more than 500 patterns"),
        (format!("?s {}a ?o", "a|".repeat(room / 2)), "too complex"),
        (format!("?s {}a {}1", "a/".repeat(5000), "1,".repeat(5000)), "written out, are too long"),
        (format!("<urn:{}> a {}1", "x".repeat(30_000), "1,".repeat(15_000)), "written out, are too long"),
        (nested("?s ?p ?o OPTIONAL {", "", "}", 30), "nested groups"),
    ] {
        refused(&sample, &format!("ASK {{ {body} }}"), cause);
    }
}

#[test]
fn what_takes_exponential_time_to_prepare_is_refused() {
    let sample = Sample::offices();
    for (before, after) in [
        ("SUBSTR(", ",1)"),
        ("regex #\n (", ",'a')"),
        ("REPLACE(", ",'a','b')"),
        ("?a-SUBSTR(", ",1)"),
        ("GROUP_CONCAT(", ")"),
        ("!(", ")"),
        ("!NOT EXISTS{FILTER(", ")}"),
        ("EXISTS{FILTER rt:f(", ")}"),
        ("(", " IN (1,2,3))"),
    ] {
        refused(&sample, &format!("ASK {{ FILTER ({}) }}", nested(before, "?a", after, 28)), "too complex");
    }
}

#[test]
fn large_but_ordinary_queries_pass() {
    let sample = Sample::offices();
    let list =
        |separator: &str, count| numbered(count, |number| format!("<urn:roomtwin:main:r{}>{separator}", number + 3));
    for body in [
        format!("VALUES ?r {{ {} }} ?r a bot:Space", list(" ", 2000)),
        format!("?r a bot:Space FILTER (?r IN ({} 1))", list(", ", 2000)),
        format!("?r a bot:Space FILTER ({} false)", list(" = ?r || ", 400)),
        format!("?r rt:number '103' {}", numbered(100, |number| format!("OPTIONAL {{ ?r rdfs:label ?l{number} }} "))),
        format!("?r rt:number '103' {}", numbered(450, |number| format!("; rdfs:label ?l{number} "))),
        format!("?r rt:number ?n FILTER ({} = '103')", nested("IF(false, 1, ", "?n", ")", 40)),
        format!("?r rt:number ?n FILTER ({} = '103')", nested("REPLACE(", "?n", ", 'a', 'b')", 8)),
        "?r rt:number ?n FILTER(xsd:integer(?n)<104)FILTER(?n>'102') # ((( '".into(),
        "VALUES (?x ?y) { (<urn:a#b> <urn:a#(b)>) } ?r rt:number '''103''' FILTER (STR(?y) = 'urn:a#(b)')".into(),
    ] {
        sample.check(&format!("SELECT ?r {{ {body}\n}}"), &["r3"]);
    }
}

#[test]
fn work_that_would_never_end_obeys_cancellation() {
    let values = |variable: usize| format!("VALUES ?v{variable} {{ {} }} ", numbers(400));
    for body in [
        numbered(6, values),
        numbered(6, |variable| format!("{{ SELECT * {{ {} }} }} ", values(variable))),
        "{ {} UNION {} } ".repeat(60),
        format!("VALUES () {{ {} }} ", "() ".repeat(100)).repeat(8),
        numbered(30, |number| format!("GRAPH ?g{number} {{ ?s{number} ?p{number} [] }} ")),
        "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l".into(),
    ] {
        let sample = Sample::offices();
        sample.check("SELECT ?r { ?r rt:number '101' }", &["r1"]);
        let cancel = sample.cancel.clone();
        // The delay only lets the query get into its loop. Any delay gives the same outcome.
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(100));
            cancel.cancel();
        });
        let answer = sample.ask(&format!("SELECT (COUNT(*) AS ?n) {{ {body} }}"));
        assert_eq!(answer, Err(QueryError::Cancelled), "{}", &body[..40]);
    }
}

#[test]
fn only_a_small_query_is_answered_at_once() {
    let sample = Sample::offices();
    let at_once = |text: &str| {
        let request = Request { text, table_format: TableFormat::Csv, ..Request::default() };
        sample.dataset.query_if_small(&request, &sample.points).map(|answer| String::from_utf8(answer.body).unwrap())
    };
    let small = "SELECT ?v { [] rt:number '101' ; brick:hasPoint/brick:lastKnownValue/brick:value ?v }";
    assert_eq!(at_once(small), None, "the points are not indexed yet");
    assert_eq!(sample.ask(small).unwrap(), "v\r\n21.5\r\n");
    assert_eq!(at_once(small).unwrap(), "v\r\n21.5\r\n");
    for other in [
        "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }",
        "SELECT (rt:volume(?r) AS ?v) { ?r rt:number '101' }",
        "ASK { FILTER REGEX('a', 'a') }",
        "ASK { FILTER ((((((((true)))))))) }",
        "ASK {",
    ] {
        assert_eq!(at_once(other), None, "{other}");
    }
}

#[test]
fn memory_and_results_are_bounded() {
    let limits = Limits { result_bytes: 100_000, memory_bytes: 4 << 20, ..Limits::default() };
    let sample = Sample { limits, ..Sample::offices() };
    let product = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i";
    let doubling = numbered(60, |step| format!("BIND(CONCAT(?t{step}, ?t{step}) AS ?t{}) ", step + 1));
    let memory = "more than 4194304 bytes of memory";
    for (query, cause) in [
        (format!("SELECT * {{ {product} }}"), "the result is larger than 100000 bytes"),
        (format!("CONSTRUCT {{ [] ?b ?i }} {{ {product} }}"), "the result is larger than 100000 bytes"),
        (format!("SELECT * {{ {product} }} ORDER BY ?a LIMIT 1"), memory),
        (format!("SELECT (COUNT(DISTINCT *) AS ?n) {{ {product} }}"), memory),
        (format!("SELECT (GROUP_CONCAT(STR(?a)) AS ?all) {{ {product} }}"), memory),
        (format!("SELECT * {{ {} }} ORDER BY ?x", "{ {} UNION {} } ".repeat(60)), memory),
        (format!("ASK {{ BIND('ab' AS ?t0) {doubling} }}"), memory),
        (
            format!(
                "ASK {{ BIND({} AS ?t) }}",
                nested("REPLACE(", "'a'", &format!(", '.', '{}')", "a".repeat(100)), 6)
            ),
            "longer than 64 KiB",
        ),
    ] {
        refused(&sample, &query, cause);
    }
}

#[test]
fn a_query_file_reads_alike_however_it_was_saved() {
    let query = "SELECT ?r {\r\n ?r rt:number '101' # Büro\r\n}";
    let wide: Vec<u8> = ["\u{feff}", query].concat().encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [["\u{feff}", query].concat().into_bytes(), wide] {
        Sample::offices().check(&query_text(&bytes).unwrap(), &["r1"]);
    }
}
