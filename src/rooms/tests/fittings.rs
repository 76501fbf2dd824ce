//! Doors, windows and devices.

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, Rectangle};
use roomtwin_demo::{IfcBody, IfcWriter, Part};

use super::check::*;

/// Rooms 1 and 2 with a wall between x = 4 and 4.4, under room 3. Returns that wall and the south wall.
fn house() -> (IfcWriter, Part, Part) {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [4.4, 0.0], [8.0, 5.0]);
    ifc.space("3", IfcBody::cuboid([0.0, 0.0, 4.0], [8.0, 5.0, 7.0]));
    let inner = ifc.wall([4.2, 0.0], [4.2, 5.0], 0.4, 0.0, 4.0);
    let [south, ..] = walls_round(&mut ifc, [0.0, 0.0], [8.0, 5.0], 0.3, 7.0);
    (ifc, inner, south)
}

#[track_caller]
fn assert_spans(rectangle: Option<Rectangle>, low: [f64; 3], high: [f64; 3]) {
    let Bounds { min, max } = Bounds::of(rectangle.unwrap());
    assert!(min.abs_diff_eq(low.into(), 1e-4) && max.abs_diff_eq(high.into(), 1e-4), "{min} to {max}");
}

#[test]
fn doors_and_windows_lie_on_the_faces_of_their_rooms() {
    let (mut ifc, inner, south) = house();
    ifc.door(inner, [4.05, 1.0], [4.05, 2.0], 0.0, 2.1);
    ifc.window(south, [5.0, -0.1], [7.0, -0.1], 1.0, 2.5);
    let twin = read(&[&ifc]);
    let [door, window] = &twin.openings[..] else { panic!() };
    assert_eq!((&door.rooms, &window.rooms), (&vec![0, 1], &vec![1]));
    assert_spans(door.rectangle, [4.2, 1.0, 0.0], [4.2, 2.0, 2.1]);
    assert_spans(window.rectangle, [5.0, -0.3, 1.0], [7.0, -0.3, 2.5]);
    assert_eq!(twin.rooms[0].opens_to, [1]);
}

#[test]
fn an_opening_that_is_deeper_than_it_is_wide_still_leads_through_its_wall() {
    let (mut ifc, inner, _) = house();
    let opening = ifc.opening(inner, IfcBody::cuboid([3.0, 0.1, 0.0], [6.0, 0.9, 2.0]));
    ifc.fill(opening, "IfcDoor", IfcBody::cuboid([4.1, 0.1, 0.0], [4.15, 0.9, 2.0]));
    let twin = read(&[&ifc]);
    assert_eq!(twin.openings[0].rooms, [0, 1]);
    assert_spans(twin.openings[0].rectangle, [4.2, 0.1, 0.0], [4.2, 0.9, 2.0]);
}

#[test]
fn a_door_without_an_opening_is_sized_by_its_own_box() {
    let (mut ifc, ..) = house();
    ifc.add("IfcDoor", "Door", IfcBody::cuboid([4.3, 1.0, 0.0], [4.35, 1.9, 2.0]));
    let twin = read(&[&ifc]);
    assert_eq!(twin.openings[0].rooms, [0, 1]);
    assert_spans(twin.openings[0].rectangle, [4.2, 1.0, 0.0], [4.2, 1.9, 2.0]);
}

#[test]
fn devices_in_walls_ceilings_and_floors_have_their_room() {
    let (ifc, ..) = house();
    let mut services = IfcWriter { seed: 1, unit: Some(0.001), ..ground_floor() };
    let places = [
        ([2.0, 2.0, 1.0], Some("1")),
        ([4.15, 2.0, 1.0], Some("1")),
        ([4.35, 2.0, 1.0], Some("2")),
        ([6.0, 2.0, 3.5], Some("2")),
        ([6.0, 2.0, 3.95], Some("3")),
        ([20.0, 2.0, 1.0], None),
    ];
    for (place, _) in places {
        let (place, half) = (DVec3::from(place), DVec3::new(0.01, 0.05, 0.03));
        services.add("IfcSensor", "Sensor", IfcBody::cuboid((place - half).into(), (place + half).into()));
    }
    let twin = read(&[&ifc, &services]);
    let rooms: Vec<_> = twin.devices.iter().map(|device| numbers(&twin, device.room).pop()).collect();
    assert_eq!(rooms, places.map(|(_, room)| room));
    assert_spans(twin.devices[0].rectangle, [2.0, 1.95, 0.97], [2.0, 2.05, 1.03]);
    assert_eq!(warnings(&twin), ["devices-outside-rooms"]);
}

#[test]
fn a_turned_device_gets_the_middle_of_its_own_box() {
    let (mut ifc, ..) = house();
    ifc.add("IfcSpaceHeater", "Radiator", IfcBody::along([1.0, 1.0], [1.6, 1.8], 0.1, 0.2, 0.8));
    assert_spans(read(&[&ifc]).devices[0].rectangle, [1.0, 1.0, 0.2], [1.6, 1.8, 0.8]);
}

#[test]
fn a_window_above_the_modelled_ceiling_belongs_to_the_room_below() {
    let (mut ifc, _, south) = house();
    ifc.window(south, [5.0, -0.1], [7.0, -0.1], 3.1, 3.6);
    let twin = read(&[&ifc]);
    assert_eq!(twin.openings[0].rooms, [1]);
    assert_spans(twin.openings[0].rectangle, [5.0, -0.3, 3.1], [7.0, -0.3, 3.6]);
}
