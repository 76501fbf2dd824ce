//! Our indices, live layer and planner must answer as Oxigraph's own store does when it holds the same triples.

use fastrand::Rng;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{GraphName, Quad, Term};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use roomtwin_sensors::{Point, Snapshot, Value};

use crate::sample::{Sample, building, point, reading, temperature, twin};
use crate::view::Part;
use crate::{Base, GraphFormat, PREFIXES, Request, TableFormat};

/// It speaks of another building's room, and repeats a triple of the ontology. Two buildings have it.
const TURTLE: &str = ":vav a brick:VAV ; brick:feeds <urn:roomtwin:a:r1> ; brick:hasPoint :flow .
    :flow a brick:Air_Flow_Sensor ; rdfs:label 'Flow'@en . <urn:roomtwin:a:r1> rt:number '101' ; :seats '04'^^xsd:int .
    brick:Room rdfs:subClassOf brick:Space .";

struct Both {
    ours: Sample,
    store: Store,
    /// The buildings' triples.
    triples: Vec<[Term; 3]>,
}

impl Both {
    fn new() -> Self {
        let flow = Point { iri: Some("urn:x:flow".into()), ..point("b", "r2", "flow", "Air_Flow_Sensor") };
        let points = Snapshot::of([
            temperature("a", "r1", 21.5),
            temperature("a", "r2", 18.24),
            temperature("b", "r1", 21.5),
            (point("a", "r1", "occupancy", "Occupancy_Sensor"), reading(Value::Bool(true)), true),
            (point("a", "r2", "mode", "Mode_Status"), reading(Value::Text("Office".into())), false),
            (point("a", "r3", "co2", "CO2_Sensor"), None, false),
            (flow, reading(Value::Number(0.1)), false),
        ]);
        let graphs =
            vec![building("b", &twin(2), &[TURTLE]), building("a", &twin(3), &[]), building("c", &twin(2), &[TURTLE])];
        let ours = Sample::new(graphs, points);
        let (store, mut triples) = (Store::new().unwrap(), Vec::new());
        for name in ["a", "b", "c"] {
            let mut bytes = Vec::new();
            ours.dataset.write_building(name, GraphFormat::NTriples, Some(&ours.points), &mut bytes).unwrap();
            for quad in RdfParser::from_format(RdfFormat::NTriples).for_slice(&bytes).map(Result::unwrap) {
                store.insert(&quad).unwrap();
                store.insert(&Quad { graph_name: Base::default().graph_iri(name).into(), ..quad.clone() }).unwrap();
                triples.push([quad.subject.into(), quad.predicate.into(), quad.object]);
            }
        }
        for [subject, predicate, object] in Part::ontology().triples().map(|triple| triple.map(|node| node.to_term())) {
            let (Term::NamedNode(subject), Term::NamedNode(predicate)) = (subject, predicate) else {
                panic!("not an IRI")
            };
            store.insert(&Quad::new(subject, predicate, object, GraphName::DefaultGraph)).unwrap();
        }
        Self { ours, store, triples }
    }

    /// Gives the number of rows.
    #[track_caller]
    fn compare(&self, text: &str) -> usize {
        let evaluator =
            PREFIXES.iter().fold(SparqlEvaluator::new(), |so_far, &(name, iri)| so_far.with_prefix(name, iri).unwrap());
        let results = evaluator.parse_query(text).unwrap().on_store(&self.store).execute().unwrap();
        let QueryResults::Solutions(solutions) = results else { panic!("not a SELECT") };
        let serializer = QueryResultsSerializer::from_format(QueryResultsFormat::Tsv);
        let mut serializer =
            serializer.serialize_solutions_to_writer(Vec::new(), solutions.variables().to_vec()).unwrap();
        solutions.for_each(|solution| serializer.serialize(&solution.unwrap()).unwrap());
        let theirs = String::from_utf8(serializer.finish().unwrap()).unwrap();
        let ours = self.ours.run(&Request { text, table_format: TableFormat::Tsv, ..Request::default() }).unwrap();
        let [ours, theirs] = [&ours, &theirs].map(|table| {
            let mut rows: Vec<&str> = table.lines().collect();
            rows.sort_unstable();
            rows
        });
        assert!(ours == theirs, "{} rows against {}: {text}", ours.len(), theirs.len());
        ours.len() - 1
    }
}

#[test]
fn patterns_with_any_position_unbound_match_alike() {
    let both = Both::new();
    let mut patterns = std::collections::BTreeSet::new();
    let mut random = Rng::with_seed(1);
    let is_special = |[subject, ..]: &[Term; 3]| {
        ["point:", "reading:", "urn:x:"].iter().any(|part| subject.to_string().contains(part))
    };
    let chosen: Vec<_> = both.triples.iter().filter(|triple| is_special(triple) || random.u8(..8) == 0).collect();
    for (triple, unbound) in chosen.iter().flat_map(|triple| (0..8).map(move |unbound| (triple, unbound))) {
        let place = |position: usize| {
            if unbound >> position & 1 == 1 { format!("?v{position}") } else { triple[position].to_string() }
        };
        patterns.insert([0, 1, 2].map(place).join(" "));
    }
    for pattern in &patterns {
        // Our named graphs show the class tree, and Oxigraph's do not.
        if pattern.contains("#subClassOf") {
            continue;
        }
        assert!(both.compare(&format!("SELECT * {{ {{ {pattern} }} UNION {{ GRAPH ?g {{ {pattern} }} }} }}")) >= 2);
    }
    for absent in [
        "?s ?p 99e0",
        "?s brick:value 21.5",
        "<urn:roomtwin:reading:a:r3/co2> ?p ?o",
        "?s rt:stale ?s",
        "?s <urn:none> ?o",
    ] {
        assert_eq!(both.compare(&format!("SELECT * {{ {absent} }}")), 0);
    }
}

/// Each has two places for variables.
const LINKS: [&str; 10] = [
    "rt:roomBeside",
    "rt:roomBeside",
    "rt:roomBeside+",
    "^bot:hasSpace",
    "brick:hasPoint",
    "brick:isPointOf",
    "brick:hasPoint/brick:lastKnownValue/brick:value",
    "rt:number",
    "(rt:netArea|rdfs:label)",
    "bot:adjacentElement",
];

fn variable(random: &mut Rng) -> String {
    format!("?{}", random.choice(['a', 'a', 'b', 'b', 'c', 'd']).unwrap())
}

fn condition(random: &mut Rng, depth: u8) -> String {
    let (x, y) = (variable(random), variable(random));
    match random.u8(..7) {
        0 => format!("({x} = '101')"),
        1 => format!("({x} IN (<urn:roomtwin:a:r1>, <urn:roomtwin:a:r2>, <urn:roomtwin:a:r1>, 'Office'))"),
        2 => format!("(!BOUND({x}))"),
        3 => format!("({x} != {y})"),
        4 => format!("(isIRI({x}) && COALESCE(isIRI({y}), true))"),
        5 => format!("EXISTS {}", group(random, depth.min(1) - 1)),
        _ => format!("NOT EXISTS {}", group(random, depth.min(1) - 1)),
    }
}

fn group(random: &mut Rng, depth: u8) -> String {
    let part = |random: &mut Rng| match random.u8(..if depth == 0 { 4 } else { 14 }) {
        0 => format!("{} a bot:Space .", variable(random)),
        1..4 | 12.. => format!("{} {} {} .", variable(random), random.choice(LINKS).unwrap(), variable(random)),
        4 | 5 => format!("OPTIONAL {}", group(random, depth - 1)),
        6 => format!("{} UNION {}", group(random, depth - 1), group(random, depth - 1)),
        7 => format!("FILTER {}", condition(random, depth)),
        8 => format!("MINUS {}", group(random, depth - 1)),
        9 => format!("{{ SELECT DISTINCT {} {} }}", variable(random), group(random, depth - 1)),
        10 => format!("VALUES {} {{ <urn:roomtwin:a:r2> UNDEF }}", variable(random)),
        _ => format!("{{ ?a rt:roomBeside ?b BIND({} AS ?{}) }}", variable(random), random.choice(['c', 'd']).unwrap()),
    };
    format!("{{ {} }}", (0..random.u8(1..4)).map(|_| part(random)).collect::<Vec<_>>().join(" "))
}

#[test]
fn planning_changes_no_answer() {
    let both = Both::new();
    let mut random = Rng::with_seed(2);
    let mut with_rows = 0;
    for _ in 0..600 {
        let inner = group(&mut random, 2);
        let pattern = if random.u8(..6) == 0 { format!("{{ GRAPH <urn:roomtwin:a> {inner} }}") } else { inner };
        with_rows += usize::from(both.compare(&format!("SELECT ?a ?b ?c ?d {pattern}")) > 0);
    }
    assert!(with_rows > 300, "{with_rows}");
}
