//! What the graph says of a twin.

use std::sync::Arc;

use glam::DVec3;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::Quad;
use roomtwin_core::geometry::Solid;
use roomtwin_core::twin::Twin;
use roomtwin_sensors::Snapshot;

use crate::sample::{Sample, building, twin};
use crate::{GraphFormat, Request, TableFormat};

fn sample_of(twin: &Twin) -> Sample {
    Sample::new(vec![building("main", twin, &[])], Snapshot::default())
}

#[test]
fn the_spatial_tree_is_in_both_vocabularies() {
    let sample = Sample::offices();
    let rooms = ["r1", "r2", "r3"];
    sample.check("SELECT ?r { [ a bot:Site ] bot:hasBuilding/bot:hasStorey/bot:hasSpace ?r }", &rooms);
    sample.check("SELECT ?r { ?r a brick:Room, rec:Room, brick:Location ; brick:isPartOf [ a brick:Floor ] }", &rooms);
    sample.check("SELECT ?r { [ a bot:Site ] bot:containsZone ?r . ?r a bot:Space }", &rooms);
    sample.check(
        "SELECT ?label ?id ?net ?gross ?way { ?r rt:number '102' ; rdfs:label ?label ; rt:globalId ?id ;
           rt:netArea ?net ; rt:grossVolume ?gross ; rt:faces ?way }",
        &["Office,global-r2,18.24,60,south"],
    );
}

#[test]
fn areas_and_zones_are_never_rooms() {
    let sample = Sample::offices();
    sample.check("SELECT ?z ?r { ?z a rt:Zone, bot:Zone ; bot:containsZone ?r }", &["west,r1", "west,r2"]);
    sample.check(
        "SELECT ?z (COUNT(?r) AS ?n) { ?z a rt:Area, bot:Zone ; bot:containsZone ?r } GROUP BY ?z",
        &["gross,3"],
    );
    sample.check(
        "SELECT ?z { VALUES ?ours { rt:Zone rt:Area } VALUES ?room { bot:Space brick:Room } ?z a ?ours, ?room }",
        &[],
    );
}

#[test]
fn an_interface_joins_its_rooms_and_the_wall() {
    let sample = Sample::offices();
    sample.check(
        "SELECT ?a ?x { [ a bot:Interface ; rt:area ?a ; bot:interfaceOf ?x ] }",
        &["12.5,r1", "12.5,r2", "12.5,wall"],
    );
    sample
        .check("SELECT ?r ?d { ?r bot:adjacentElement [ a rt:Wall ; bot:hasSubElement ?d ] }", &["r1,door", "r2,door"]);
    sample.check("SELECT ?r { ?r rt:roomBeside ?n ; bot:adjacentZone ?n . ?n rt:number '102' }", &["r1", "r3"]);
}

#[test]
fn rooms_and_zones_carry_their_solid_as_obj() {
    let query = r"SELECT ?x { ?x bot:hasSimple3DModel ?obj FILTER REGEX(?obj, '^f ', 'm') }";
    Sample::offices().check(query, &["r1", "r2", "r3", "west"]);
}

#[test]
fn a_model_without_a_building_or_storeys_still_has_a_tree() {
    let mut bare = Twin { rooms: twin(1).rooms, ..Twin::default() };
    for room in &mut bare.rooms {
        room.space.storey = None;
        room.adjacent_elements.clear();
    }
    sample_of(&bare).check("SELECT ?b ?r { ?b a bot:Building ; bot:hasSpace ?r }", &["urn:roomtwin:main,r1"]);
}

#[test]
fn bodies_bring_connections_and_distances() {
    let twin = Arc::new(twin(2));
    let body = |west: f64, east: f64| {
        Some(Solid::cuboid(DVec3::new(west, 0.0, 0.0), DVec3::new(east, 1.0, 1.0)).to_mesh().into())
    };
    let before = building("main", &twin, &[]);
    let after = before.with_bodies(&twin, &[body(0.0, 1.0), body(1.0, 2.0), body(3.5, 4.0)]);
    let distance = "SELECT (rt:distance(<urn:roomtwin:main:wall>, <urn:roomtwin:main:sensor>) AS ?m) ('x' AS ?x) {}";
    Sample::new(vec![before], Snapshot::default()).check(distance, &[",x"]);
    let after = Sample::new(vec![after], Snapshot::default());
    after.check(distance, &["2.5,x"]);
    after.check("SELECT ?a ?b { ?a rt:connectedTo ?b }", &["wall,door", "door,wall"]);
}

#[test]
fn every_format_reads_back_as_the_same_triples_whatever_the_names() {
    let mut twin = twin(2);
    twin.rooms[0].space.identity.id = "a> <b".into();
    twin.rooms[0].space.long_name = Some("\"Büro\" . <a> <b> <c> \\\n & 会议室".into());
    let sample = sample_of(&twin);
    let read = |format: GraphFormat| {
        let mut bytes = Vec::new();
        sample.dataset.write_building("main", format, None, &mut bytes).unwrap();
        let parser = RdfParser::from_format(RdfFormat::from_media_type(format.media_type()).unwrap());
        let mut quads: Vec<String> = parser.for_slice(&bytes).map(|quad| Quad::to_string(&quad.unwrap())).collect();
        quads.sort();
        quads
    };
    let expected = read(GraphFormat::NTriples);
    assert_eq!(expected.iter().filter(|quad| quad.contains(r#""\"Büro\" . <a> <b> <c> \\\n & 会议室""#)).count(), 1);
    for format in [GraphFormat::Turtle, GraphFormat::JsonLd, GraphFormat::RdfXml] {
        assert_eq!(read(format), expected, "{format:?}");
    }
}

#[test]
fn a_request_picks_its_buildings() {
    let sample = Sample::new(vec![building("a", &twin(2), &[]), building("b", &twin(3), &[])], Snapshot::default());
    let count = |text, request: Request<'_>| {
        let answer = sample.run(&Request { text, table_format: TableFormat::Csv, ..request }).unwrap();
        answer.lines().nth(1).unwrap().to_owned()
    };
    let rooms = "SELECT (COUNT(*) AS ?n) { ?r a bot:Space }";
    let from_a = "SELECT (COUNT(*) AS ?n) FROM <urn:roomtwin:a> FROM <urn:roomtwin:a> { ?r a bot:Space }";
    let graphs = "SELECT (COUNT(*) AS ?n) { GRAPH ?g {} }";
    let b = ["urn:roomtwin:b".to_owned()];
    assert_eq!(count(rooms, Request::default()), "5");
    assert_eq!(count(from_a, Request::default()), "2");
    assert_eq!(count(from_a, Request { default_graphs: &b, ..Request::default() }), "3");
    assert_eq!(count(rooms, Request { named_graphs: &b, ..Request::default() }), "0");
    assert_eq!(count(graphs, Request { named_graphs: &b, ..Request::default() }), "1");
    assert_eq!(count(rooms, Request { building: Some("a"), ..Request::default() }), "2");
}

#[test]
fn the_vocabulary_defines_every_term_in_use() {
    let sample = Sample::offices();
    sample.check(
        "SELECT DISTINCT ?term { { [] ?term [] } UNION { [] a ?term }
           FILTER (STRSTARTS(STR(?term), STR(rt:)) && NOT EXISTS { ?term rdfs:comment [] }) }",
        &[],
    );
    sample.check("SELECT ?c { rt:Zone rdfs:subClassOf ?c }", &["https://w3id.org/bot#Zone"]);
}

#[test]
fn a_subquery_inside_graph_runs_on_each_building() {
    let sample = Sample::new(vec![building("a", &twin(2), &[]), building("b", &twin(3), &[])], Snapshot::default());
    for body in [
        "SELECT (COUNT(*) AS ?n) { ?r a bot:Space }",
        "?b a bot:Building { SELECT (COUNT(*) AS ?n) { ?r a bot:Space } }",
    ] {
        sample.check(&format!("SELECT ?g ?n {{ GRAPH ?g {{ {body} }} }}"), &["urn:roomtwin:a,2", "urn:roomtwin:b,3"]);
    }
    let nested = format!("ASK {{ {} {} }}", "GRAPH ?g { SELECT * {".repeat(14), "} }".repeat(14));
    assert!(sample.ask(&nested).unwrap_err().to_string().contains("too long to run on each graph"));
}

#[test]
fn a_place_contains_the_elements_of_the_places_in_it() {
    let missing = "?outer bot:containsZone/bot:containsElement ?e FILTER NOT EXISTS { ?outer bot:containsElement ?e ; bot:hasElement ?e }";
    let sample = Sample::offices();
    sample.check(&format!("SELECT ?outer {{ {missing} }}"), &[]);
    sample.check("SELECT (COUNT(*) > 0 AS ?some) { [] a bot:Building ; bot:containsElement [] }", &["true"]);
}
