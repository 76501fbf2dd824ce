//! Queries as they are written for Brick, on users' own Brick models.

use roomtwin_core::twin::Twin;
use roomtwin_sensors::{Point, Snapshot, Value};

use crate::sample::{Sample, building, point, reading, twin};
use crate::{Request, TableFormat};

fn without_model(turtle: &str) -> Sample {
    Sample::new(vec![building("main", &Twin::default(), &[turtle])], Snapshot::default())
}

fn with_model(turtle: &str) -> Sample {
    Sample::new(vec![building("main", &twin(3), &[turtle])], Snapshot::default())
}

#[test]
fn climbing_the_class_tree_gives_a_thing_once_for_each_stated_type() {
    let sample = without_model(
        ":boiler a brick:Electric_Boiler . :twice a brick:Boiler, brick:Equipment .
         :own a :Kettle . :Kettle rdfs:subClassOf brick:Boiler .",
    );
    let expected = ["urn:x:boiler", "urn:x:own", "urn:x:twice", "urn:x:twice"];
    for pattern in [
        "{ ?x a/rdfs:subClassOf* brick:Equipment }",
        "{ ?x a ?class . ?class rdfs:subClassOf* brick:Equipment }",
        "{ brick:Equipment ^rdfs:subClassOf*/^a ?x }",
        "{ ?x (a/rdfs:subClassOf*) ?top VALUES ?top { brick:Equipment } }",
        "{ ?x a ?class FILTER EXISTS { ?class rdfs:subClassOf* brick:Equipment } }",
        "FROM <urn:roomtwin:main> { ?x a/rdfs:subClassOf* brick:Equipment }",
        "{ GRAPH ?g { ?x a/rdfs:subClassOf* brick:Equipment } }",
        "{ GRAPH <urn:roomtwin:main> { ?x a/rdfs:subClassOf* brick:Equipment } }",
    ] {
        sample.check(&format!("SELECT ?x {pattern}"), &expected);
    }
    sample.check("SELECT ?x { ?x a brick:Equipment }", &expected[..3]);
    sample.check("SELECT ?x { ?x a/rdfs:subClassOf+ brick:Boiler }", &expected[..2]);
}

#[test]
fn our_own_rooms_elements_and_points_are_given_once_too() {
    let sample = Sample::offices();
    sample.check("SELECT ?x { ?x a/rdfs:subClassOf* brick:Space }", &["r1", "r2", "r3"]);
    sample.check("SELECT ?x { ?x a/rdfs:subClassOf* bot:Element }", &["wall", "door", "sensor"]);
    let text = "SELECT (COUNT(*) AS ?n) { ?x a/rdfs:subClassOf* brick:Point }";
    let standing = Request { text, building: Some("main"), table_format: TableFormat::Csv, ..Request::default() };
    assert_eq!(sample.run(&standing).unwrap(), "n\r\n4\r\n");
}

#[test]
fn from_shows_the_class_tree_and_no_more_of_the_ontology() {
    let sample = without_model(":a :b :c .");
    sample.check("SELECT (COUNT(*) AS ?n) FROM <urn:roomtwin:main> { ?s ?p ?o }", &["1"]);
    sample.check(
        "SELECT (COUNT(*) > 3 AS ?some) FROM <urn:roomtwin:main> { ?c rdfs:subClassOf* brick:Boiler }",
        &["true"],
    );
}

#[test]
fn aliases_and_equivalent_classes_work_both_ways_round() {
    let sample = without_model(
        ":a a brick:AHU . :b a brick:Air_Handling_Unit . :c a brick:Rooftop_Unit . :d a :Lueftung .
         brick:Air_Handler_Unit owl:equivalentClass :Lueftung .",
    );
    for class in ["brick:AHU", "brick:Air_Handling_Unit", "brick:Air_Handler_Unit"] {
        for path in ["a", "a/rdfs:subClassOf*"] {
            sample.check(&format!("SELECT ?x {{ ?x {path} {class} }}"), &["urn:x:a", "urn:x:b", "urn:x:c", "urn:x:d"]);
        }
    }
    for path in ["a", "a/rdfs:subClassOf*"] {
        sample.check(
            &format!("SELECT ?x {{ ?x {path} <urn:x:Lueftung> }}"),
            &["urn:x:a", "urn:x:b", "urn:x:c", "urn:x:d"],
        );
    }
}

#[test]
fn every_inverse_is_there() {
    for [one, other] in crate::vocab::INVERSES {
        without_model(&format!(":a {one} :b .")).check(&format!("SELECT ?x {{ <urn:x:b> {other} ?x }}"), &["urn:x:a"]);
        without_model(&format!(":a {other} :b .")).check(&format!("SELECT ?x {{ <urn:x:b> {one} ?x }}"), &["urn:x:a"]);
    }
}

#[test]
fn real_estate_core_has_its_superclasses_and_shares_relations_with_brick() {
    let sample = without_model(":office a rec:Office . :box a brick:VAV ; brick:hasLocation :office .");
    sample.check("SELECT ?x { ?x a rec:Room, rec:Space ; a/rdfs:subClassOf* rec:Architecture }", &["urn:x:office"]);
    sample.check("SELECT ?x { ?x a rec:Asset ; rec:locatedIn [] }", &["urn:x:box"]);
}

#[test]
fn a_thing_has_the_tags_of_its_class() {
    let sample =
        without_model(":t a brick:Zone_Air_Temperature_Sensor . :c a brick:CO2_Sensor ; brick:hasTag tag:Zone .");
    sample.check("SELECT ?x { ?x a/brick:hasAssociatedTag tag:Sensor }", &["urn:x:t", "urn:x:c"]);
    sample.check("SELECT ?x { ?x brick:hasTag tag:Zone, tag:Sensor }", &["urn:x:t", "urn:x:c"]);
    sample.check("SELECT ?x { tag:Temperature brick:isTagOf ?x }", &["urn:x:t"]);
}

#[test]
fn a_query_in_an_old_namespace_finds_what_its_file_states() {
    let old = "https://brickschema.org/schema/1.1/Brick#";
    let sample = without_model(&format!(
        "@prefix old: <{old}> . :t a old:Air_Temperature_Sensor ; old:timeseries [ old:hasTimeseriesId 's' ] ."
    ));
    for pattern in [
        "?x a old:Air_Temperature_Sensor ; old:timeseries/old:hasTimeseriesId ?id",
        "?x a ?c ; (brick:timeseries|old:feeds)/brick:hasTimeseriesId ?id FILTER (?c = old:Sensor)",
        "VALUES ?c { old:Point } ?x a/rdfs:subClassOf* ?c ; old:timeseries [ old:hasTimeseriesId ?id ]",
    ] {
        sample.check(&format!("PREFIX old: <{old}> SELECT ?id {{ {pattern} }}"), &["s"]);
    }
}

#[test]
fn places_are_matched_by_global_id_name_or_rooms_and_counted_once() {
    let count = "SELECT ?class (COUNT(*) AS ?n) { VALUES (?c ?class) { (brick:Building 'b') (brick:Floor 'f') (brick:Zone 'z') }
        ?x a/rdfs:subClassOf* ?c } GROUP BY ?class";
    for turtle in [
        ":b a brick:Building ; :id 'global-house' . :f a brick:Storey ; :id 'global-ground' . :z a brick:HVAC_Zone ; :id 'global-west' .",
        ":b a rec:Building . :f a brick:Floor ; rdfs:label 'GROUND' . :west a brick:Zone .",
        ":f a brick:Floor ; brick:hasPart :room_101 . :room_101 a brick:Office .",
    ] {
        // The model has a zone and an area.
        with_model(turtle).check(count, &["b,1", "f,1", "z,2"]);
    }
    let split = ":f a brick:Floor ; brick:hasPart :room_101 . :room_101 a brick:Room .
                 :g a brick:Floor ; brick:hasPart :room_102 . :room_102 a brick:Room .";
    with_model(split).check(count, &["b,1", "f,3", "z,2"]);
    let graph = building("main", &twin(3), &[split]);
    assert!(graph.warnings()[0].message.ends_with("give them a ref:ifcGlobalID: f, g"), "{:?}", graph.warnings());
}

#[test]
fn a_matched_thing_answers_to_the_users_iri() {
    let turtle = ":room_101 a brick:Room . :t a brick:Point ; brick:isPointOf :room_101 .";
    let sample = with_model(turtle);
    for pattern in [
        ":room_101 rt:number ?n",
        "VALUES ?r { :room_101 } ?r rt:number ?n",
        "?r rt:number ?n FILTER (?r = :room_101)",
        "?r owl:sameAs :room_101 ; rt:number ?n",
        "VALUES ?theirs { :room_101 } ?theirs owl:sameAs/rt:number ?n",
        "?r rt:number ?n FILTER rt:equals(?r, :room_101)",
    ] {
        sample.check(&format!("PREFIX : <urn:x:> SELECT ?n {{ {pattern} }}"), &["101"]);
    }
    let both = Sample::new(["a", "b"].map(|name| building(name, &twin(2), &[turtle])).into(), Snapshot::default());
    assert!(both.ask("ASK { <urn:x:room_101> a [] }").unwrap_err().to_string().contains("several buildings"));
    both.check("SELECT ?n FROM <urn:roomtwin:b> { <urn:x:room_101> rt:number ?n }", &["101"]);
}

#[test]
fn no_building_and_no_unit_is_made_up() {
    let mut sample = without_model(":house a brick:Building . :t a brick:Zone_Air_Temperature_Sensor .");
    sample.check("SELECT ?b { ?b a brick:Building }", &["urn:x:house"]);
    let live =
        Point { iri: Some("urn:x:t".into()), ..point("main", "r1", "temperature", "Zone_Air_Temperature_Sensor") };
    sample.points = Snapshot::of([(live.clone(), None, false)]);
    sample.check("SELECT ?unit { [] brick:hasUnit ?unit }", &[]);
    sample.points = Snapshot::of([(live, reading(Value::Number(21.0)), false)]);
    sample.check("SELECT ?unit { [] brick:hasUnit ?unit }", &["http://qudt.org/vocab/unit/DEG_C"]);
}

#[test]
fn a_storey_has_the_elements_that_bound_its_rooms() {
    let mut twin = twin(2);
    twin.elements[0].storey = None;
    let sample = Sample::new(vec![building("main", &twin, &[])], Snapshot::default());
    sample.check("SELECT ?e { [] a bot:Storey ; bot:hasElement ?e }", &["wall", "door", "sensor"]);
}

#[test]
fn counting_distinct_rows_counts_no_hidden_variable() {
    let sample = Sample::offices();
    sample.check("SELECT (COUNT(DISTINCT *) AS ?n) (COUNT(*) AS ?all) { ?r rt:roomBeside [] }", &["3,4"]);
    sample.check("SELECT (COUNT(DISTINCT *) AS ?n) { ?s bot:hasSpace/rt:faces ?way }", &["2"]);
}
