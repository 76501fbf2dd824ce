//! Buildings of several files: their origins, and which of their things are the same.

use roomtwin_core::twin::Twin;

use super::check::*;

fn files<const N: usize>(folder: &str, names: [&str; N]) -> [String; N] {
    names.map(|name| fixture(&format!("{folder}/{name}")))
}

fn both(folder: &str) -> [String; 2] {
    files(folder, ["architecture", "services"])
}

/// The two files, with one passage of the services file changed.
fn variant(folder: &str, from: &str, to: &str) -> Twin {
    let [architecture, services] = both(folder);
    read_texts(&[architecture, changed(&services, from, to)])
}

#[test]
fn a_file_with_another_origin_is_moved_to_fit() {
    for folder in ["map-conversions-differ", "world-systems-differ"] {
        let [architecture, services] = both(folder);
        let twin = read_texts(&[&services, &architecture]);
        assert_eq!((room_of(&twin, "T"), warnings(&twin)), (Some("102"), vec!["origins-differ"]), "{folder}");

        let bodies =
            [&services, &architecture].map(|text| roomtwin_ifc::read_bodies("a.ifc", text.as_bytes()).unwrap());
        let bodies = roomtwin_ifc::element_bodies(&twin.elements, &bodies.each_ref());
        let middle = bodies[twin.devices[0].element].as_ref().unwrap().bounds().centre();
        assert!((middle.x - 6.2).abs() < 1e-3, "{middle}");
    }
}

#[test]
fn a_file_stays_where_it_fits_if_its_map_conversion_is_a_placeholder_or_wrong() {
    let placeholder = variant("map-conversions-differ", "500004.2,5800000.", "0.,0.");
    assert_eq!((room_of(&placeholder, "T"), warnings(&placeholder)), (Some("101"), vec![]));
    let wrong = variant("map-conversions-differ", "500004.2", "500300.");
    assert_eq!((room_of(&wrong, "T"), warnings(&wrong)), (Some("101"), vec!["origins-differ"]));
}

#[test]
fn files_that_lie_apart_are_named() {
    let twin = variant("map-conversions-differ", "#6=IFCCARTESIANPOINT((0.,", "#6=IFCCARTESIANPOINT((900.,");
    assert!(warnings(&twin).contains(&"files-apart"), "{:?}", twin.warnings);
}

#[test]
fn one_global_id_with_another_name_and_place_is_another_thing() {
    let texts = files("same-id-two-devices", ["architecture", "services-east", "services-west"]);
    let twin = read_texts(&texts);
    assert_eq!(["T1", "T2"].map(|name| room_of(&twin, name)), [Some("101"), Some("102")]);
    assert_eq!(warnings(&twin), ["duplicate-global-id"]);
    let first = &twin.elements[twin.devices[0].element].identity;
    assert_eq!((first.name.as_deref(), &first.id), (Some("T2"), &first.global_id));

    let [architecture, east, west] = texts;
    let twin = read_texts(&[architecture, east, changed(&west, "'T1'", "'T2'")]);
    assert_eq!((twin.devices.len(), warnings(&twin)), (1, vec!["files-disagree"]));
}

#[test]
fn a_storey_that_was_copied_from_another_file_is_its_own() {
    let twin = read_texts(&files("same-id-copied-file", ["level-0", "level-1"]));
    assert_eq!(["101", "201"].map(|number| named(&twin, number).space.storey), [Some(0), Some(1)]);
    assert_eq!(neighbours(&twin, "101"), ["201"]);
}

#[test]
fn storeys_are_matched_within_their_building() {
    let folder = "storeys-of-two-buildings";
    let with_new_id = variant(folder, "2TNjPu$bUyoc41G9Lw_hLn", "new");
    let with_new_name = variant(folder, "'2TNjPu$bUyoc41G9Lw_hLn',$,'B'", "'new',$,'Services'");
    for twin in [read_texts(&both(folder)), with_new_id, with_new_name] {
        let storey = &twin.storeys[twin.elements[twin.devices[0].element].storey.unwrap()];
        assert_eq!(twin.project.buildings[storey.building.unwrap()].name.as_deref(), Some("B"));
    }
}

#[test]
fn a_device_without_a_body_is_in_the_room_that_its_space_copies() {
    let folder = "bodiless-device-in-copied-space";
    assert_eq!(room_of(&read_texts(&both(folder)), "T"), Some("102"));
    // Its placement is the origin, which lies in room 101.
    assert_eq!(room_of(&variant(folder, "(#28),#26", "(#28),#15"), "T"), None);
}
