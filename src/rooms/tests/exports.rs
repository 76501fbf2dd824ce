//! The ways in which exporters write one file. Each fixture is the smallest model that shows one of them.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::Bounds;
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Compass, Role, Twin};

use super::check::*;

fn twin(name: &str) -> Twin {
    read_texts(&[fixture(name)])
}

/// A fixture with one passage changed, and further records.
fn variant(name: &str, from: &str, to: &str, records: &str) -> Twin {
    read_texts(&[with_records(&changed(&fixture(name), from, to), records)])
}

fn extent(twin: &Twin, number: &str) -> Bounds {
    named(twin, number).solid.as_ref().unwrap().bounds()
}

/// Room 101 has this net volume, to a hundredth.
#[track_caller]
fn assert_volume(twin: &Twin, expected: f64) {
    let found = named(twin, "101").net_volume.unwrap();
    assert!((found / expected - 1.0).abs() < 0.01, "{found} m³, not {expected}");
    assert_closed_and_apart(twin);
}

#[test]
fn step_text_may_be_folded_in_lower_case_or_have_huge_numbers() {
    let names = |twin: &Twin| ["101", "102"].map(|number| named(twin, number).space.long_name.clone().unwrap());
    assert_eq!(names(&twin("line-break-in-string")), ["Meeting room", "Küche"]);
    assert_eq!(names(&twin("lower-case-and-s-apostrophe")), ["Raum § 5", "Next"]);
    for twin in ["folded-at-column", "huge-record-number"].map(twin) {
        assert_volume(&twin, 54.0);
        assert_eq!((neighbours(&twin, "101"), warnings(&twin)), (vec!["102"], vec![]));
    }
}

#[test]
fn a_unit_may_be_defined_by_another() {
    assert_volume(&twin("unit-chained"), 54.0);
}

#[test]
fn every_form_of_map_conversion_gives_north() {
    let on_site = variant("map-conversion-in-pset", "(#14),#45", "(#16),#45", "");
    let ordinate_alone = variant("map-conversion-scaled", "0.,0.,1.,1.,0.9996", "0.,$,1000000.,1.,0.9996", "");
    for twin in [twin("map-conversion-scaled"), twin("map-conversion-in-pset"), on_site, ordinate_alone] {
        assert!(twin.project.north().abs_diff_eq(DVec2::X, 1e-5));
        assert_eq!(named(&twin, "101").looks, [Compass::East, Compass::South, Compass::West]);
    }
}

#[test]
fn map_coordinates_inside_an_item_keep_their_millimetres() {
    let mapped = "#90=IFCREPRESENTATIONMAP(#7,#22);#91=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,$,$);
        #92=IFCMAPPEDITEM(#90,#91);#93=IFCSHAPEREPRESENTATION(#8,'Body','MappedRepresentation',(#92));";
    let faces = "#90=IFCCARTESIANPOINTLIST3D(((512345.13,5812345.37,0.),(512349.23,5812345.37,0.),
        (512349.23,5812350.47,0.),(512345.13,5812350.47,0.),(512345.13,5812345.37,2.7),(512349.23,5812345.37,2.7),
        (512349.23,5812350.47,2.7),(512345.13,5812350.47,2.7)));#91=IFCTRIANGULATEDFACESET(#90,$,.T.,((1,3,2),(1,4,3),
        (5,6,7),(5,7,8),(1,2,6),(1,6,5),(2,3,7),(2,7,6),(3,4,8),(3,8,7),(4,1,5),(4,5,8)),$);";
    let mapped = variant("far-indexed-curve", "$,$,(#22))", "$,$,(#93))", mapped);
    let faces = variant("far-indexed-curve", "'SweptSolid',(#20)", "'Tessellation',(#91)", faces);
    for twin in [twin("far-clipped"), twin("far-indexed-curve"), mapped, faces] {
        let Bounds { min, max } = extent(&twin, "101");
        assert!(min.abs_diff_eq(DVec3::new(512_345.13, 5_812_345.37, 0.0), 1e-3), "{min}");
        assert!(max.abs_diff_eq(DVec3::new(512_349.23, 5_812_350.47, 2.7), 1e-3), "{max}");
        assert_eq!(warnings(&twin), [""; 0]);
    }
}

#[test]
fn a_true_body_with_map_coordinates_is_exact_and_has_its_openings_cut() {
    let opening = "#90=IFCRECTANGLEPROFILEDEF(.AREA.,$,#17,1.,0.4);#91=IFCEXTRUDEDAREASOLID(#90,#29,#21,2.);
        #92=IFCSHAPEREPRESENTATION(#8,'Body','SweptSolid',(#91));#93=IFCPRODUCTDEFINITIONSHAPE($,$,(#92));
        #94=IFCOPENINGELEMENT('o',$,$,$,$,#31,#93,$,$);#95=IFCRELVOIDSELEMENT('v',$,$,$,#34,#94);";
    for (records, volume) in [("", 3.0), (opening, 2.6)] {
        let text = with_records(&fixture("far-true-body"), records);
        let bodies = roomtwin_ifc::read_bodies("a.ifc", text.as_bytes()).unwrap();
        assert!((bodies.meshes[&34].volume() - volume).abs() < 1e-3);
    }
}

#[test]
fn of_several_representations_one_is_the_body() {
    assert_volume(&twin("two-bodies"), 54.0);
    assert_volume(&twin("mapped-body-with-surface"), 54.0);
    assert_volume(&twin("body-and-fallback"), 150.8);
    let fallback = variant("body-and-fallback", "'SweptSolid',(#20)", "'SweptSolid',(#99)", "");
    assert_volume(&fallback, 146.95);
    assert_eq!(warnings(&fallback), ["inexact-shape"]);
}

#[test]
fn the_supertypes_of_older_schemas_are_shapes_too() {
    assert_volume(&variant("unit-chained", "IFCPRODUCTDEFINITIONSHAPE", "IFCPRODUCTREPRESENTATION", ""), 54.0);
    assert_volume(&variant("unit-chained", "IFCSHAPEREPRESENTATION", "IFCREPRESENTATION", ""), 54.0);
}

#[test]
fn items_may_overlap_be_mirrored_or_be_inside_out() {
    for (name, volume) in [("overlapping-items", 72.9), ("mirrored-half", 108.0), ("item-inside-out", 81.0)] {
        let twin = twin(name);
        assert_volume(&twin, volume);
        assert_eq!(warnings(&twin), [""; 0], "{name}");
    }
}

#[test]
fn an_item_that_cannot_be_built_is_named() {
    let cone = "#90=IFCSECTIONEDSPINE($,(),());";
    let twin = variant("far-true-body", "'SweptSolid',(#30)", "'SweptSolid',(#30,#90)", cone);
    assert_eq!(warnings(&twin), ["inexact-shape"]);
    assert!(twin.warnings[0].message.contains("lacks #90 (IfcSectionedSpine)") && twin.warnings[0].place.is_some());
}

#[test]
fn a_shape_that_maps_itself_ends_in_a_warning() {
    let twin = variant("mirrored-half", "IFCREPRESENTATIONMAP(#7,#23)", "IFCREPRESENTATIONMAP(#7,#33)", "");
    assert_eq!(warnings(&twin), ["broken-element", "rooms-without-shape"]);
}

#[test]
fn curved_breps_and_large_arcs_keep_their_size() {
    assert_volume(&twin("advanced-brep-round"), 150.8);
    assert_volume(&twin("advanced-brep-seam"), 150.8);
    let profile = "#90=IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,#21);#91=IFCDIRECTION((0.,0.,1.));";
    let swept = "IFCSURFACEOFLINEAREXTRUSION(#90,#7,#91,3.)";
    assert_volume(&variant("advanced-brep-round", "IFCCYLINDRICALSURFACE(#7,4.)", swept, profile), 150.8);
    // A quarter of a circle of 4 m, as a rational spline.
    let spline = "#80=IFCCARTESIANPOINT((0.,0.));#81=IFCCARTESIANPOINT((4.,0.));#82=IFCCARTESIANPOINT((4.,4.));
        #83=IFCCARTESIANPOINT((0.,4.));#84=IFCPOLYLINE((#83,#80,#81));
        #85=IFCRATIONALBSPLINECURVEWITHKNOTS(2,(#81,#82,#83),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.,(1.,0.70711,1.));
        #87=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#85);#88=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#84);
        #89=IFCCOMPOSITECURVE((#87,#88),.F.);";
    assert_volume(&variant("large-arc", "(.AREA.,$,#17)", "(.AREA.,$,#89)", spline), 37.7);
    let trimmed = "#80=IFCCARTESIANPOINT((0.,0.));#81=IFCAXIS2PLACEMENT2D(#80,$);#82=IFCCIRCLE(#81,46.);
        #83=IFCTRIMMEDCURVE(#82,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.5707963268)),.T.,.PARAMETER.);
        #84=IFCCARTESIANPOINT((0.,46.));#85=IFCCARTESIANPOINT((46.,0.));#86=IFCPOLYLINE((#84,#80,#85));
        #87=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#83);#88=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#86);
        #89=IFCCOMPOSITECURVE((#87,#88),.F.);";
    let trimmed = variant("large-arc", "(.AREA.,$,#17)", "(.AREA.,$,#89)", trimmed);
    for (twin, radius) in [(twin("large-round-room"), 20.0), (twin("large-arc"), 46.0), (trimmed, 46.0)] {
        let corners = named(&twin, "101").solid.as_ref().unwrap().vertices.iter().filter(|corner| corner.z == 0.0);
        let mut arc: Vec<DVec2> = corners.map(|at| at.truncate()).filter(|at| at.length() > radius - 1.0).collect();
        arc.sort_by(|a, b| a.to_angle().total_cmp(&b.to_angle()));
        assert!(arc.len() > 2 && arc.windows(2).all(|side| side[0].midpoint(side[1]).length() > radius - 0.03));
    }
}

#[test]
fn a_footprint_or_boundaries_stand_in_for_a_body() {
    let footprint = twin("footprint-only");
    assert_volume(&footprint, 54.0);
    assert_eq!(neighbours(&footprint, "101"), ["102"]);
    let boundaries = twin("boundaries-only");
    assert_volume(&boundaries, 54.0);
    assert_eq!(warnings(&boundaries), ["inexact-shape"]);
    let without_floor = variant("boundaries-only", "#19,#31,", "#19,$,", "");
    assert_eq!(warnings(&without_floor), ["rooms-without-shape"]);
}

#[test]
fn a_space_is_what_its_type_or_its_property_declares() {
    assert_eq!(named(&twin("space-type-gfa"), "Gross").role, Role::Area);
    let twin = twin("outdoors-by-property");
    assert_eq!((named(&twin, "Garden").role, named(&twin, "101").looks.len()), (Role::Area, 4));
}

#[test]
fn a_parent_without_a_body_stands_for_its_parts() {
    let twin = twin("bodiless-parent-space");
    assert_eq!(numbers(&twin, named(&twin, "Flat").covers.clone()), ["101", "102"]);
    assert_eq!(warnings(&twin), [""; 0]);
}

#[test]
fn an_office_stays_a_room_where_a_part_of_it_is_marked_off() {
    for twin in [twin("office-half-covered"), variant("office-half-covered", ".PARTIAL.", ".ELEMENT.", "")] {
        assert_eq!((room_of(&twin, "T"), neighbours(&twin, "102")), (Some("101"), vec!["101"]));
        assert_closed_and_apart(&twin);
    }
}

#[test]
fn a_spatial_zone_has_the_rooms_that_it_names_or_else_those_in_its_body() {
    let members = |twin: Twin| twin.zones[0].rooms.clone();
    assert_eq!(members(twin("spatial-zone")), [0, 1]);
    assert_eq!(members(variant("spatial-zone", "(#26,#33),#41", "(#33),#41", "")), [1]);
    assert_eq!(members(variant("spatial-zone", "(#26,#33),#41", "(),#41", "")), [0, 1]);
}

#[test]
fn the_storeys_of_two_wings_may_be_at_one_height() {
    let elevations: Vec<_> = twin("storeys-at-one-height").storeys.iter().map(|storey| storey.elevation).collect();
    assert_eq!(elevations, [Some(3.2); 2]);
}

#[test]
fn a_built_in_device_is_in_the_room_that_it_faces() {
    assert_eq!(room_of(&twin("device-sunk-in-floor"), "Convector"), Some("201"));
    assert_eq!(room_of(&variant("device-sunk-in-floor", "(#52),#44", "(#52),#15", ""), "Convector"), Some("201"));
    assert_eq!(room_of(&twin("device-flush-with-plenum"), "Diffuser"), Some("101"));
    let above_ceiling = variant("device-flush-with-plenum", "SOLID(#41,#35,", "SOLID(#41,#28,", "");
    assert_eq!(room_of(&above_ceiling, "Diffuser"), Some("P1"));
}

#[test]
fn a_device_in_another_room_than_the_file_says_is_named() {
    let twin = variant("device-sunk-in-floor", "(#52),#44", "(#52),#26", "");
    assert_eq!((room_of(&twin, "Convector"), warnings(&twin)), (Some("201"), vec!["device-in-other-room"]));
}

#[test]
fn a_proxy_is_what_its_name_or_its_place_shows() {
    assert_eq!(room_of(&twin("proxy-device"), "Thermostat"), Some("102"));
    let nameless = variant("proxy-device", "'Thermostat',$,'Room temperature sensor'", "'Wall clock',$,$", "");
    assert_eq!((nameless.elements[0].kind, nameless.elements[0].declared_space), (ElementKind::Other, Some(1)));
    for twin in [twin("proxy-wall"), variant("proxy-wall", "'Wall'", "'Object 7'", "")] {
        assert_eq!(neighbours(&twin, "101"), ["102"]);
        assert!((extent(&twin, "101").max.x - 4.4).abs() < 1e-3 && named(&twin, "101").opens_to.is_empty());
    }
}

#[test]
fn a_ribbon_window_belongs_to_each_room_along_it() {
    let twin = twin("ribbon-window");
    assert_eq!(numbers(&twin, twin.openings[0].rooms.clone()), ["101", "102"]);
    assert!(named(&twin, "101").opens_to.is_empty());
}

#[test]
fn an_opening_without_a_door_joins_rooms_but_a_hatch_or_a_niche_does_not() {
    let opens = |twin: Twin| twin.rooms.iter().map(|room| room.opens_to.len()).collect::<Vec<_>>();
    assert_eq!(opens(twin("doorless-opening")), [1, 1]);
    assert_eq!(opens(variant("doorless-opening", "(4.1,1.75,0.)", "(4.1,1.75,0.9)", "")), [0, 0]);
    assert_eq!(opens(variant("doorless-opening", "(4.1,1.75,0.)", "(4.04,1.75,0.)", "")), [0, 0]);
}

#[test]
fn the_swing_of_a_door_is_not_its_predefined_type() {
    assert!(twin("predefined-type-misread").elements.iter().all(|element| element.predefined_type.is_none()));
}

#[test]
fn a_solid_follows_a_sloped_floor() {
    let twin = twin("sloped-floor");
    assert_closed_and_apart(&twin);
    assert!((named(&twin, "101").solid.as_ref().unwrap().volume() - 324.0).abs() < 0.01);
}

#[test]
fn a_hall_rises_as_far_as_its_walls_do() {
    let hall = twin("tall-hall");
    assert_eq!((extent(&hall, "101").max.z, room_of(&hall, "T")), (9.2, Some("101")));
    let under_a_canopy = variant("tall-hall", "#21,9.)", "#21,3.)", "");
    assert_eq!(extent(&under_a_canopy, "101").max.z, 3.0);
}

#[test]
fn a_room_that_is_not_of_its_stated_size_is_named() {
    let stating = |quantity: &str| {
        let records = format!(
            "#90={quantity};#91=IFCELEMENTQUANTITY('q',$,'Qto_SpaceBaseQuantities',$,$,(#90));
             #92=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#26),#91);"
        );
        read_texts(&[with_records(&fixture("spatial-zone"), &records)])
    };
    assert_eq!(warnings(&stating("IFCQUANTITYAREA('NetFloorArea',$,$,19.4,$)")), [""; 0]);
    assert_eq!(warnings(&stating("IFCQUANTITYAREA('NetFloorArea',$,$,40.,$)")), ["size-differs"]);
    let twin = stating("IFCQUANTITYVOLUME('NetVolume',$,$,27.,$)");
    assert!(twin.warnings[0].message.contains("measures 54.0 m³, where the file states 27.0 m³"));
}
