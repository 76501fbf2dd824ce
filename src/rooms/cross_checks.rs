//! Holds our result against what the file itself says.

use roomtwin_core::geometry::Bounds;
use roomtwin_core::model::Warning;
use roomtwin_core::twin::{Role, Room, Twin};

use crate::advice::listing;
use crate::dimensions::{LEAST_LEVEL_AREA, LEAST_ROOM_PIECE, STATED_AREA_RATIO, STATED_VOLUME_RATIO};
use crate::net_space::NetSpace;

pub fn warnings(twin: &Twin, spaces: &[Option<NetSpace>]) -> Vec<Warning> {
    [sizes(twin, spaces), open_spaces(twin, spaces), devices(twin)].into_iter().flatten().collect()
}

fn sizes(twin: &Twin, spaces: &[Option<NetSpace>]) -> Option<Warning> {
    let (mut rooms, mut first) = (Vec::new(), None);
    for (room, space) in twin.rooms.iter().zip(spaces) {
        if let (Role::Room, Some(space)) = (room.role, space)
            && let Some(difference) = difference(room, space)
        {
            rooms.push(&room.space.identity);
            first.get_or_insert((difference, space.middle()));
        }
    }
    let (difference, place) = first?;
    let advice = format!(
        "The first {difference}. The measured sizes are used; check the spaces' heights and the export's units, and \
         update the quantities"
    );
    Some(listing(twin, "size-differs", "rooms that are not of their stated size", &rooms, &advice)?.at(place))
}

/// Net and gross quantities follow national rules, so it is enough for one of them to be near.
fn difference(room: &Room, space: &NetSpace) -> Option<String> {
    let (stated, area) = (&room.space.stated, space.outline.area());
    let measures = [
        (area, &stated.areas, STATED_AREA_RATIO, LEAST_LEVEL_AREA, "m²"),
        (space.volume, &stated.volumes, STATED_VOLUME_RATIO, LEAST_LEVEL_AREA * space.mean_height(), "m³"),
    ];
    for (measured, stated, ratio, least, unit) in measures {
        let is_far = |&size: &f64| size.max(measured) > ratio * size.min(measured) && (size - measured).abs() > least;
        if let Some(size) = stated.first()
            && stated.iter().all(is_far)
        {
            return Some(format!("measures {measured:.1} {unit}, where the file states {size:.1} {unit}"));
        }
    }
    None
}

fn open_spaces(twin: &Twin, spaces: &[Option<NetSpace>]) -> Option<Warning> {
    let (mut rooms, mut place) = (Vec::new(), None);
    for (room, space) in twin.rooms.iter().zip(spaces) {
        if let Some(space) = space.as_ref().filter(|space| space.missing_area > LEAST_ROOM_PIECE) {
            rooms.push(&room.space.identity);
            place.get_or_insert(space.middle());
        }
    }
    let advice = "Their holes are closed with flat faces, so check their volumes; export the spaces as solids";
    Some(listing(twin, "space-not-closed", "spaces whose surface is not closed", &rooms, advice)?.at(place?))
}

fn devices(twin: &Twin) -> Option<Warning> {
    let (mut devices, mut first) = (Vec::new(), None);
    for device in &twin.devices {
        let element = &twin.elements[device.element];
        let (Some(found), Some(declared), Some(corners)) = (device.room, element.declared_space, device.rectangle)
        else {
            continue;
        };
        let said = &twin.rooms[declared];
        let is_elsewhere = match said.role {
            Role::Room => declared != found,
            Role::Area => !said.covers.is_empty() && !said.covers.contains(&found),
        };
        if is_elsewhere {
            devices.push(&element.identity);
            first.get_or_insert((
                &said.space.identity,
                &twin.rooms[found].space.identity,
                Bounds::of(corners).centre(),
            ));
        }
    }
    let (said, found, place) = first?;
    let advice = format!(
        "The first is assigned to {said} but lies in {found}. The room where each lies is used; move the device, or \
         assign it to that room"
    );
    let what = "devices that lie in another room than the file says";
    Some(listing(twin, "device-in-other-room", what, &devices, &advice)?.at(place))
}
