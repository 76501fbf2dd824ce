//! What a file's properties, materials and classifications are in the graph.

use roomtwin_core::model::Model;
use roomtwin_sensors::Snapshot;

use crate::sample::Sample;
use crate::{Base, BuildingGraph};

/// In millimetres. The wall `w` is of a type, and `bare` is of the same type with nothing of its own.
const RECORDS: &str = "
#10=IFCWALL('w',$,'W',$,$,$,$,$,$);#11=IFCWALL('bare',$,'B',$,$,$,$,$,$);#12=IFCBUILDINGSTOREY('s',$,'S',$,$,$,$,$,$,0.);
#13=IFCWALLTYPE('t',$,'Cavity 300',$,$,(#20,#21),$,$,$,.STANDARD.);#14=IFCRELDEFINESBYTYPE('r1',$,$,$,(#10,#11),#13);
#20=IFCPROPERTYSET('a',$,'Pset_WallCommon',$,(#30,#43));#21=IFCPROPERTYSET('b',$,'Maker',$,(#32,#44));
#22=IFCPROPERTYSET('c',$,'Pset_WallCommon',$,(#33,#34,#35,#36,#37,#38,#39,#41,#42));
#23=IFCELEMENTQUANTITY('d',$,'Qto',$,$,(#40));
#24=IFCRELDEFINESBYPROPERTIES('r2',$,$,$,(#10),#22);#25=IFCRELDEFINESBYPROPERTIES('r3',$,$,$,(#10,#12),#23);
#30=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);#31=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
#32=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F30'),$);#33=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI90'),$);
#34=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW'),IFCLABEL('TEMPORARY')),$);
#35=IFCPROPERTYLISTVALUE('Gaps',$,(IFCLENGTHMEASURE(10.),IFCLENGTHMEASURE(20.)),$);
#36=IFCPROPERTYBOUNDEDVALUE('Span',$,IFCLENGTHMEASURE(700.),IFCLENGTHMEASURE(100.),$,IFCLENGTHMEASURE(400.));
#37=IFCCOMPLEXPROPERTY('Skin',$,'use',(#31));#38=IFCPROPERTYSINGLEVALUE('Gepr\\X\\FCft <am>',$,IFCDATE('2026-03-02'),$);
#39=IFCPROPERTYSINGLEVALUE('Combustible',$,IFCLOGICAL(.U.),$);#40=IFCQUANTITYLENGTH('Height',$,$,2700.,$);
#41=IFCPROPERTYSINGLEVALUE('Leaves',$,IFCINTEGER(2),$);#42=IFCPROPERTYSINGLEVALUE('Unset',$,$,$);
#43=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);#44=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F30'),$);
#50=IFCMATERIAL('Brick',$,$);#51=IFCMATERIAL('Wool',$,$);#52=IFCMATERIALLAYER(#50,100.,$,$,$,$,$);
#53=IFCMATERIALLAYER(#51,120.,$,$,$,$,$);#54=IFCMATERIALLAYERSET((#52,#53,#52),'Cavity',$);
#55=IFCMATERIALLAYERSETUSAGE(#54,.AXIS2.,.POSITIVE.,0.,$);#56=IFCRELASSOCIATESMATERIAL('r4',$,$,$,(#10),#55);
#57=IFCRELASSOCIATESMATERIAL('r5',$,$,$,(#13),#50);
#60=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);#61=IFCCLASSIFICATIONREFERENCE($,'EF_25','Walls',#60,$,$);
#62=IFCCLASSIFICATIONREFERENCE($,'EF_25_10','Outer walls',#61,$,$);
#63=IFCRELASSOCIATESCLASSIFICATION('r6',$,$,$,(#13),#61);#64=IFCRELASSOCIATESCLASSIFICATION('r7',$,$,$,(#10),#62);";

fn sample_of(files: &[&str]) -> Sample {
    let (mut models, mut properties) = (Vec::new(), Vec::new());
    for records in files {
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n#1=IFCPROJECT('p',$,'P',$,$,$,$,$,#3);
             #2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#3=IFCUNITASSIGNMENT((#2));{records}\nENDSEC;\nEND-ISO-10303-21;"
        );
        models.push(roomtwin_ifc::read_file("a.ifc", text.as_bytes()).unwrap());
        properties.push(roomtwin_ifc::read_properties("a.ifc", text.as_bytes()).unwrap());
    }
    let twin = roomtwin_rooms::build(Model::merge(models));
    let graph = BuildingGraph::new(&Base::default(), "main", &twin, &[], &Vec::from_iter(&properties));
    assert_eq!(graph.warnings(), []);
    Sample::new(vec![graph], Snapshot::default())
}

#[test]
fn an_own_value_wins_in_its_set_and_other_sets_keep_theirs() {
    let sample = sample_of(&[RECORDS]);
    sample.check("SELECT ?x ?v { ?x prop:FireRating ?v }", &["w,EI90", "w,F30", "bare,EI30", "bare,F30"]);
    sample.check(
        "SELECT ?set ?v { [] rt:globalId 'w' ; rt:hasProperty [ rt:name 'FireRating' ; rt:propertySet ?set ; rt:value ?v ] }",
        &["Pset_WallCommon,EI90", "Maker,F30"],
    );
}

#[test]
fn every_kind_of_property_is_typed_and_in_si() {
    let query = "SELECT (STRAFTER(STR(?p), STR(prop:)) AS ?name) ?v (STRAFTER(STR(DATATYPE(?v)), '#') AS ?type)
        { <urn:roomtwin:main:w> ?p ?v FILTER (STRSTARTS(STR(?p), STR(prop:)) && ?p != prop:FireRating) }";
    let expected = [
        "IsExternal,true,boolean",
        "Status,NEW,string",
        "Status,TEMPORARY,string",
        "Gaps,0.01,double",
        "Gaps,0.02,double",
        "Span,0.4,double",
        "Span.LowerBound,0.1,double",
        "Span.UpperBound,0.7,double",
        "Skin.IsExternal,true,boolean",
        "Geprüft%20%3Cam%3E,2026-03-02,date",
        "Combustible,UNKNOWN,Logical",
        "Leaves,2,integer",
        "Height,2.7,double",
    ];
    let sample = sample_of(&[RECORDS]);
    sample.check(query, &expected);
    sample
        .check("SELECT ?x { ?x prop:Geprüft%20%3Cam%3E [] ; prop:Combustible ?c FILTER COALESCE(!?c, true) }", &["w"]);
    sample.check("SELECT ?x { ?x rt:hasProperty [ rt:name 'Height' ; rt:unit unit:M ] }", &["w", "s"]);
}

#[test]
fn type_names_materials_and_classes_come_from_the_thing_or_else_its_type() {
    let sample = sample_of(&[RECORDS]);
    sample.check("SELECT ?x ?m { ?x rt:typeName 'Cavity 300' ; rt:material ?m }", &["w,Brick", "w,Wool", "bare,Brick"]);
    sample.check(
        "SELECT ?x ?n ?m ?t { ?x rt:layer [ rt:position ?n ; rt:name ?m ; rt:thickness ?t ] }",
        &["w,1,Brick,0.1", "w,2,Wool,0.12", "w,3,Brick,0.1"],
    );
    sample.check(
        "SELECT ?x ?code ?name { ?x rt:classification [ rt:system 'Uniclass' ; rt:code ?code ; rt:name ?name ] }",
        &["w,EF_25_10,Outer walls", "bare,EF_25,Walls"],
    );
    sample.check(
        "SELECT ?p { [] ?p [] FILTER (STRSTARTS(STR(?p), STR(rt:)) && NOT EXISTS { ?p rdfs:comment [] }) }",
        &[],
    );
}

#[test]
fn a_thing_in_two_files_has_the_properties_of_both() {
    let other = "#11=IFCWALL('w',$,'W',$,$,$,$,$,$);#20=IFCPROPERTYSET('a',$,'Sound',$,(#30));
        #30=IFCPROPERTYSINGLEVALUE('Rw',$,IFCREAL(52.),$);#21=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#11),#20);";
    sample_of(&[other, RECORDS]).check("SELECT ?x ?rw { ?x prop:Rw ?rw ; prop:Leaves 2 }", &["w,52"]);
}
