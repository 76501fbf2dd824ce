use glam::{DVec2, DVec3, dvec2, dvec3};
use roomtwin_core::geometry::Solid;
use roomtwin_core::geometry::plan::{Shape, ring_area};
use roomtwin_core::model::{MapConversion, SiteLocation};
use roomtwin_core::twin::{Behind, Twin};

use super::fitting::fit;
use super::plane::{convex_parts, without_holes};
use crate::{Format, sample};

fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> [DVec2; 4] {
    [dvec2(x0, y0), dvec2(x1, y0), dvec2(x1, y1), dvec2(x0, y1)]
}

/// The sample, with room 101 joined to room 1 below it.
fn twin() -> Twin {
    let mut twin = sample::twin();
    twin.rooms[0].faces[1].behind = Behind::Room(2);
    twin.rooms[2].faces[0].behind = Behind::Room(0);
    twin
}

fn count(text: &str, kinds: &[&str]) -> Vec<usize> {
    kinds.iter().map(|kind| text.matches(kind).count()).collect()
}

#[test]
fn a_face_with_holes_is_cut_into_convex_pieces_of_the_same_area() {
    let hole = |corners| rectangle(corners).into_iter().rev().collect();
    let rings = vec![rectangle([0.0, 0.0, 9.0, 5.0]).into(), hole([1.0, 1.0, 2.0, 2.0]), hole([5.0, 2.0, 7.0, 4.0])];
    let parts = without_holes(Shape { rings });
    assert_eq!(Vec::from_iter(parts.iter().map(|part| part.rings.len())), [1; 3]);
    let convex: Vec<Shape> = parts.into_iter().flat_map(convex_parts).collect();
    assert!(convex.iter().all(|part| part.corners().count() == 4));
    assert!((convex.iter().map(Shape::area).sum::<f64>() - 40.0).abs() < 1e-9);
}

#[test]
fn an_opening_is_cut_to_a_rectangle_inside_its_face() {
    let area = |face: &[DVec2], corners| fit(&face.to_vec().into(), rectangle(corners)).map(|it| ring_area(&it));
    let wall = rectangle([0.0, 0.0, 4.0, 3.0]);
    assert_eq!(area(&wall, [3.0, 1.0, 6.0, 2.0]), Some(1.0));
    assert_eq!(area(&wall, [3.95, 1.0, 6.0, 2.0]), None);
    assert!(area(&wall, [0.0, 0.0, 4.0, 3.0]).is_some_and(|area| (11.5..11.9).contains(&area)));
    assert_eq!(area(&[wall[0], wall[1], wall[3]], [0.0, 0.0, 4.0, 3.0]), Some(3.0));
}

#[test]
fn gbxml_has_each_surface_once_with_its_type() {
    let text = sample::text(&twin(), Format::Gbxml);
    let kinds = ["<Surface ", "InteriorWall", "InteriorFloor", "ExteriorWall", "Roof", "SlabOnGrade", "Door", "Window"];
    assert_eq!(count(&text, &kinds), [16, 1, 1, 10, 2, 2, 1, 1]);
    assert_eq!(count(&text, &["<AdjacentSpaceId", "zoneIdRef", "<Zone ", "Construction"]), [18, 2, 1, 0]);
}

#[test]
fn a_basement_touches_the_ground_up_to_its_windows() {
    let mut twin = twin();
    twin.rooms[1].solid = Some(Solid::cuboid(dvec3(20.0, 0.0, -3.0), dvec3(24.0, 5.0, 0.0)));
    twin.rooms[1].faces[4].behind = Behind::Outside;
    twin.openings[1].rooms = vec![1];
    twin.openings[1].rectangle = Some(rectangle([1.0, -1.0, 2.0, -0.4]).map(|at| DVec3::new(24.0, at.x, at.y)));
    let text = sample::text(&twin, Format::Gbxml);
    assert_eq!(count(&text, &["UndergroundWall", "UndergroundSlab", "SlabOnGrade", "FixedWindow"]), [4, 1, 1, 1]);
    assert!(text.contains("<Width>5</Width>\n<Height>2</Height>"));
}

#[test]
fn north_and_the_place_on_earth_are_handed_on() {
    let mut twin = twin();
    twin.project.true_north = Some(DVec2::X);
    let place = &mut twin.project.georeference;
    place.length_unit = Some(0.001);
    place.site = Some(SiteLocation { latitude: 48.5, longitude: -2.2525, elevation: Some(12.0) });
    let system = std::array::from_fn(|at| (at == 0).then(|| "EPSG:25832".to_owned()));
    place.map = Some(MapConversion { origin: [5e5, 5.4e6, 12.0], system, ..MapConversion::default() });

    let gbxml = sample::text(&twin, Format::Gbxml);
    assert!(gbxml.contains("<Latitude>48.5</Latitude>\n<Longitude>-2.2525</Longitude>\n<Elevation>12</Elevation>"));
    // The window looks along -X, which is south.
    assert!(gbxml.split("FixedWindow").nth(1).unwrap().split("<Azimuth>").nth(1).unwrap().starts_with("180<"));
    let ifc = sample::text(&twin, Format::Ifc);
    for expected in ["(48,30,0,0),(-2,-15,-9,0),12000.,", "CRS('EPSG:25832',", ",500000.,5400000.,12.,$,$,$)", "MILLI"]
    {
        assert!(ifc.contains(expected), "{expected}");
    }
}

#[test]
fn ifc_has_a_boundary_on_each_side_of_each_face_and_opening() {
    let text = sample::text(&twin(), Format::Ifc);
    assert_eq!(count(&text, &["=IFCRELSPACEBOUNDARY2NDLEVEL", ".INTERNAL.", ".EXTERNAL_EARTH."]), [21, 6, 2]);
}

#[test]
fn names_stay_text() {
    let mut twin = twin();
    twin.rooms[0].space.identity.name = Some("</Name>&');\u{1}".into());
    assert!(sample::text(&twin, Format::Gbxml).contains("<Name>&lt;/Name&gt;&amp;');  Office</Name>"));
    assert!(sample::text(&twin, Format::Ifc).contains(r"'</Name>&'');\X2\0001\X0\'"));
}
