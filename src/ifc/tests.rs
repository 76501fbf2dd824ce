//! Files as people save them, and files that are broken.

use std::io::Write;

use roomtwin_core::model::{ElementKind, Model};

use super::{Fault, read_file};

/// An IFC2X3 room of 4 by 5 by 3 m, in millimetres.
const ROOM: &str = "\
#1=IFCPROJECT('0000000000000000000001',$,'Project',$,$,$,$,(#5),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCDIRECTION((-1.,0.));
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#7,#4);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCAXIS2PLACEMENT3D(#6,$,$);
#8=IFCLOCALPLACEMENT($,#7);
#9=IFCBUILDINGSTOREY('0000000000000000000009',$,'Ground',$,$,$,$,$,.ELEMENT.,1500.);
#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,5000.);
#11=IFCDIRECTION((0.,0.,1.));
#12=IFCEXTRUDEDAREASOLID(#10,#7,#11,3000.);
#13=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#12));
#14=IFCPRODUCTDEFINITIONSHAPE($,$,(#13));
#15=IFCSPACE('0000000000000000000015',$,'101',$,$,#8,#14,'Büro',.ELEMENT.,.INTERNAL.,$);
#16=IFCRELAGGREGATES('0000000000000000000016',$,$,$,#9,(#15));
";

/// The room and further records, from line 22 on.
fn file(more: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC2X3'));\nENDSEC;\nDATA;\n{ROOM}{more}ENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn read(text: &str) -> Model {
    read_file("a.ifc", text.as_bytes()).unwrap()
}

fn refusal(bytes: &[u8]) -> Fault {
    read_file("a.ifc", bytes).unwrap_err().fault
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_way_of_saving_reads_like_the_clean_file() {
    let clean = file("");
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let lower_case: Vec<String> = clean
        .split('\'')
        .zip([true, false].iter().cycle())
        .map(|(part, &is_code)| if is_code { part.to_lowercase() } else { part.into() })
        .collect();
    let variants: [Vec<u8>; 12] = [
        clean.clone().into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "").into(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_be_bytes, &clean),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into(),
        clean.replace('ü', "\\X2\\00FC\\X0\\").into(),
        clean.replace('ü', "\\X\\FC").into(),
        clean.replace('ü', "\\S\\|").into(),
        lower_case.join("'").into(),
        zipped(&[("__MACOSX/._Model.IFC", b"junk"), ("Model.IFC", clean.as_bytes()), ("texture.png", b"")]),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        let model = read_file("a.ifc", bytes).unwrap();
        let space = &model.spaces[0];
        assert_eq!((space.long_name.as_deref(), space.storey), (Some("Büro"), Some(0)), "variant {number}");
        assert!((space.mesh.as_ref().unwrap().volume() - 60.0).abs() < 1e-3, "variant {number}");
        assert_eq!((model.storeys[0].elevation, model.project.north()), (Some(1.5), -glam::DVec2::X));
        assert_eq!(model.warnings, []);
    }
}

#[test]
fn files_that_cannot_be_read_are_refused_with_the_cause() {
    let clean = file("");
    assert_eq!(refusal(b" \n"), Fault::Empty);
    assert_eq!(refusal(b"%PDF-1.7"), Fault::NotStep);
    assert_eq!(refusal(b"<?xml version='1.0'?><ifcXML/>"), Fault::Xml);
    assert_eq!(refusal(&clean.as_bytes()[..200]), Fault::CutShort { line: 8 });
    assert_eq!(refusal(clean.replace("#4=", &"\0".repeat(512)).as_bytes()), Fault::Unwritten { line: 9 });
    assert_eq!(refusal(clean.replace(ROOM, "#1=PRODUCT('bolt');\n").as_bytes()), Fault::NotIfc);
    assert_eq!(refusal(&zipped(&[("a.ifcxml", b"")])), Fault::Xml);
    assert_eq!(refusal(&zipped(&[("a.ifc", b""), ("b.ifc", b"")])), Fault::ModelsInArchive(2));
    assert!(matches!(refusal(&zipped(&[("a.ifc", clean.as_bytes())])[..300]), Fault::Archive(_)));
    assert!(matches!(refusal(&zipped(&[("a.ifc", &vec![b' '; 17 << 20])])), Fault::UnpacksTooLarge { .. }));
}

#[test]
fn a_broken_part_is_a_warning_with_its_line_and_the_rest_loads() {
    let wall = |placement: u32, shape: u32| {
        format!("#20=IFCWALL('0000000000000000000020',$,'W',$,$,#{placement},#{shape},$);\n")
    };
    let placed_at = |point: &str| {
        format!("#21=IFCLOCALPLACEMENT($,#22);\n#22=IFCAXIS2PLACEMENT3D(#23,$,$);\n#23=IFCCARTESIANPOINT(({point}));\n")
    };
    let cases = [
        (wall(21, 14) + "#21=IFCLOCALPLACEMENT(#22,#7);\n#22=IFCLOCALPLACEMENT(#21,#7);\n", "broken-element"),
        (wall(99, 14), "broken-element"),
        (wall(8, 99), "broken-element"),
        (wall(21, 14) + &placed_at("1.E30,0.,0."), "broken-element"),
        (wall(21, 14) + &placed_at("NAN,0.,0."), "broken-element"),
        (wall(8, 14).replace("$);", "$;"), "broken-record"),
        ("#20=IFCRELAGGREGATES('0000000000000000000020',$,$,$,#9,(#99));\n".into(), "dangling-reference"),
    ];
    for (more, code) in cases {
        let model = read(&file(&more));
        assert!(model.spaces[0].mesh.is_some() && model.elements.iter().all(|wall| wall.mesh.is_none()), "{more}");
        let [warning] = &model.warnings[..] else { panic!("{more}: {:?}", model.warnings) };
        assert!(warning.code == code && warning.message.starts_with("a.ifc: line 22: "), "{more}: {warning:?}");
    }
}

#[test]
fn a_cycle_of_aggregation_is_broken() {
    let model = read(&file("#20=IFCRELAGGREGATES('0000000000000000000020',$,$,$,#15,(#9));\n"));
    assert_eq!((model.warnings[0].code, model.spaces[0].storey), ("cyclic-aggregation", Some(0)));
}

#[test]
fn a_missing_length_unit_is_not_guessed_in_silence() {
    let model = read(&file("").replace(".LENGTHUNIT.,.MILLI.,.METRE.", ".TIMEUNIT.,$,.SECOND."));
    assert_eq!(model.warnings[0].code, "no-length-unit");
}

#[test]
fn the_map_conversion_overrules_true_north() {
    let model = read(&file("#20=IFCMAPCONVERSION(#5,$,0.,0.,0.,0.,1.,$);\n"));
    assert_eq!(model.project.north(), glam::DVec2::X);
}

#[test]
fn devices_get_their_class_from_their_type_and_their_flow_from_ports() {
    let model = read(&file(
        "#20=IFCDISTRIBUTIONCONTROLELEMENT('0000000000000000000020',$,'S',$,$,$,$,'T-7',$);
         #21=IFCSENSORTYPE('0000000000000000000021',$,'Type',$,$,$,$,$,$,.CO2SENSOR.);
         #22=IFCRELDEFINESBYTYPE('0000000000000000000022',$,$,$,(#20),#21);
         #23=IFCPROPERTYSINGLEVALUE('Point',$,IFCLABEL('007'),$);
         #24=IFCPROPERTYSET('0000000000000000000024',$,'BMS',$,(#23));
         #25=IFCRELDEFINESBYPROPERTIES('0000000000000000000025',$,$,$,(#20),#24);
         #26=IFCFLOWMOVINGDEVICE('0000000000000000000026',$,'Fan',$,$,$,$,$);
         #27=IFCDISTRIBUTIONPORT('0000000000000000000027',$,$,$,$,$,$,.SINK.);
         #28=IFCDISTRIBUTIONPORT('0000000000000000000028',$,$,$,$,$,$,.SOURCE.);
         #29=IFCRELCONNECTSPORTTOELEMENT('0000000000000000000029',$,$,$,#27,#20);
         #30=IFCRELNESTS('0000000000000000000030',$,$,$,#26,(#28));
         #31=IFCRELCONNECTSPORTS('0000000000000000000031',$,$,$,#27,#28,$);\n",
    ));
    let sensor = &model.elements[0];
    assert_eq!((sensor.kind, &*sensor.specific_class), (ElementKind::Device, "IfcSensor"));
    assert_eq!((sensor.predefined_type.as_deref(), sensor.tag.as_deref()), (Some("CO2SENSOR"), Some("T-7")));
    assert_eq!((&*sensor.properties[0].name, &*sensor.properties[0].value), ("Point", "007"));
    assert_eq!(model.flows, [[1, 0]]);
}

#[test]
fn an_outline_may_be_a_2d_composite_curve() {
    let outline = "#20=IFCCARTESIANPOINT((0.,0.));#21=IFCCARTESIANPOINT((4000.,0.));#22=IFCCARTESIANPOINT((0.,5000.));
        #23=IFCPOLYLINE((#20,#21,#22,#20));#24=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#23);
        #25=IFC2DCOMPOSITECURVE((#24),.F.);\n";
    let model = read(
        &file(outline)
            .replace("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,5000.)", "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#25)"),
    );
    assert!((model.spaces[0].mesh.as_ref().unwrap().volume() - 30.0).abs() < 1e-3);
}

#[test]
fn a_device_has_the_box_that_the_file_states() {
    let model = read(&file(
        "#20=IFCBOUNDINGBOX(#6,1000.,100.,600.);#21=IFCSHAPEREPRESENTATION(#5,'Box','BoundingBox',(#20));
         #22=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));#23=IFCFLOWTERMINAL('0000000000000000000023',$,$,$,$,#8,#22,$);\n",
    ));
    assert!((model.elements[0].mesh.as_ref().unwrap().volume() - 0.06).abs() < 1e-9);
}

#[test]
fn a_wall_that_is_trimmed_many_times_is_read_untrimmed() {
    let model = read(&file(
        "#20=IFCPLANE(#7);#21=IFCPOLYGONALBOUNDEDHALFSPACE(#20,.F.,#7,$);
         #22=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#12,#21);#23=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#22,#21);
         #24=IFCSHAPEREPRESENTATION(#5,'Body','Clipping',(#23));#25=IFCPRODUCTDEFINITIONSHAPE($,$,(#24));
         #26=IFCWALL('0000000000000000000026',$,$,$,$,#8,#25,$);\n",
    ));
    assert_eq!(model.elements[0].mesh.as_ref().unwrap().bounds(), model.spaces[0].mesh.as_ref().unwrap().bounds());
}

#[test]
fn the_space_to_be_kept_clear_is_no_part_of_a_device_and_a_misspelt_type_is_still_a_body() {
    let model = read(&file(
        "#20=IFCEXTRUDEDAREASOLID(#10,#7,#11,100.);#21=IFCSHAPEREPRESENTATION(#5,'Body','sweptsolid',(#20));
         #22=IFCSHAPEREPRESENTATION(#5,'Clearance','SweptSolid',(#12));#23=IFCPRODUCTDEFINITIONSHAPE($,$,(#21,#22));
         #24=IFCFLOWTERMINAL('0000000000000000000024',$,$,$,$,#8,#23,$);\n",
    ));
    assert!((model.elements[0].mesh.as_ref().unwrap().volume() - 2.0).abs() < 1e-4);
}

#[test]
fn a_device_without_a_body_has_that_of_its_parts() {
    let model = read(&file(
        "#20=IFCFLOWTERMINAL('0000000000000000000020',$,$,$,$,#8,$,$);
         #21=IFCBUILDINGELEMENTPART('0000000000000000000021',$,$,$,$,#8,#14,$);
         #22=IFCRELAGGREGATES('0000000000000000000022',$,$,$,#20,(#21));\n",
    ));
    assert!((model.elements[0].mesh.as_ref().unwrap().volume() - 60.0).abs() < 1e-4);
}

#[test]
fn map_coordinates_inside_a_shape_keep_their_millimetres() {
    let far = "#20=IFCCARTESIANPOINT((2600000130.,5400000370.,0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);";
    let in_position = file(far).replace("SOLID(#10,#7,", "SOLID(#10,#21,");
    let polygon = "#20=IFCCARTESIANPOINT((2599998130.,5399997870.));#21=IFCCARTESIANPOINT((2600002130.,5399997870.));
        #22=IFCCARTESIANPOINT((2600002130.,5400002870.));#23=IFCCARTESIANPOINT((2599998130.,5400002870.));
        #24=IFCPOLYLINE((#20,#21,#22,#23,#20));#25=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#24);";
    for text in [in_position, file(polygon).replace("SOLID(#10,", "SOLID(#25,")] {
        let mesh = read(&text).spaces[0].mesh.clone().unwrap();
        assert!(mesh.bounds().min.distance([2_599_998.13, 5_399_997.87, 0.0].into()) < 1e-4, "{:?}", mesh.bounds());
        assert!((mesh.volume() - 60.0).abs() < 1e-3);
    }
}

#[test]
fn of_two_records_with_one_number_the_later_is_used() {
    let model = read(&file("#15=IFCSPACE('0000000000000000000015',$,'102',$,$,#8,#14,$,.ELEMENT.,.INTERNAL.,$);\n"));
    assert_eq!((model.spaces.len(), model.spaces[0].identity.name.as_deref()), (1, Some("102")));
    assert!(model.warnings[0].message.starts_with("a.ifc: line 20: a later record has the same number"));
}
