//! What a modeller should mend, in plain words.

use std::ops::Range;

use glam::DVec3;

use super::{Behind, Role, Room, Twin};
use crate::geometry::{Bounds, BoxTree, Groups};
use crate::model::{Identity, Warning};

const MAX_NAMES: usize = 5;
/// Square metres of wall round a void that is worth a space. A duct or chimney has less.
const LEAST_VOID_WALLS: f64 = 8.0;
/// Square metres of the median room, from a closet to a hangar.
const USUAL_AREAS: Range<f64> = 0.2..20_000.0;

/// `unresolved` are the rooms that got a makeshift solid.
pub fn for_modellers(twin: &Twin, unresolved: &[usize]) -> Vec<Warning> {
    // Where rooms have no shape, they are what is missing in the gaps.
    let missing = no_spaces(twin).or_else(|| rooms_without_shape(twin));
    let mut warnings = missing.map_or_else(|| voids(twin), |warning| vec![warning]);
    warnings.extend(unresolved.iter().map(|&room| unresolved_room(twin, &twin.rooms[room])));
    warnings.extend(devices_outside(twin));
    warnings.extend(implausible_size(twin));
    warnings
}

fn no_spaces(twin: &Twin) -> Option<Warning> {
    let files: Vec<&str> = twin.project.files.iter().map(|file| file.name.as_str()).collect();
    let message = format!(
        "{}: there are no rooms (IfcSpace). In Revit, place rooms and include them in the IFC export; in ArchiCAD, \
         draw zones and include them in the IFC translator. A services model needs the architect's model in its folder",
        files.join(", ")
    );
    (twin.rooms.is_empty() && !files.is_empty()).then(|| Warning::new("no-spaces", Vec::new(), message))
}

fn rooms_without_shape(twin: &Twin) -> Option<Warning> {
    let rooms = twin.rooms.iter().filter(|room| room.role == Role::Room && room.net_volume.is_none());
    let advice = "They take sensors, but have no solid or neighbours; export spaces with their 3D body";
    listing(
        twin,
        "rooms-without-shape",
        "rooms that have no shape",
        rooms.map(|room| &room.space.identity).collect(),
        advice,
    )
}

/// A file that states metres and means millimetres or inches, or the other way round.
fn implausible_size(twin: &Twin) -> Option<Warning> {
    let mut areas: Vec<(f64, usize)> =
        twin.rooms.iter().filter_map(|room| Some((room.net_area?, room.space.identity.file))).collect();
    areas.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(area, file) = areas.get(areas.len() / 2).filter(|(area, _)| !USUAL_AREAS.contains(area))?;
    let message = format!(
        "{}: a typical room has {area:.4} m²; check the length unit of the export",
        twin.project.file_name(file)
    );
    Some(Warning::new("implausible-size", Vec::new(), message))
}

fn unresolved_room(twin: &Twin, room: &Room) -> Warning {
    let identity = &room.space.identity;
    let message = format!(
        "{}: room {identity} cannot be fitted among its neighbours, and keeps its modelled outline; check it for overlaps",
        twin.project.file_name(identity.file)
    );
    let place = room.solid.as_ref().map_or(DVec3::ZERO, |solid| solid.bounds().centre());
    Warning::new("unresolved-room", vec![identity.id.clone()], message).at(place)
}

fn devices_outside(twin: &Twin) -> Option<Warning> {
    twin.rooms.iter().find(|room| room.solid.is_some())?;
    let outside: Vec<_> =
        twin.devices.iter().filter(|device| device.room.is_none() && device.rectangle.is_some()).collect();
    let [corner, _, opposite, _] = outside.first()?.rectangle?;
    let advice = "Unless they are outdoors or in a shaft, add the missing spaces, or export all files with one origin";
    let identities = outside.iter().map(|device| &twin.elements[device.element].identity).collect();
    Some(
        listing(twin, "devices-outside-rooms", "devices that are in no room", identities, advice)?
            .at(corner.midpoint(opposite)),
    )
}

/// One warning for each connected set of walls that have neither a room nor the outside behind them.
fn voids(twin: &Twin) -> Vec<Warning> {
    let mut walls: Vec<(&Identity, Bounds, f64)> = Vec::new();
    for (room, solid) in twin.rooms.iter().filter_map(|room| Some((room, room.solid.as_ref()?))) {
        for (face, _) in solid.faces.iter().zip(&room.faces).filter(|(_, info)| info.behind == Behind::Unknown) {
            let (area, corners) = (solid.area_vector(face), face[0].iter().map(|&at| solid.vertices[at as usize]));
            if area.z.abs() < 0.01 * area.length() {
                walls.push((&room.space.identity, Bounds::of(corners), area.length()));
            }
        }
    }
    let tree = BoxTree::new(walls.iter().map(|wall| wall.1));
    let mut voids = Groups::new(walls.len());
    for (at, wall) in walls.iter().enumerate() {
        tree.within(&wall.1.grown(DVec3::splat(0.01))).into_iter().for_each(|other| voids.join(at, other));
    }
    let warning = |members: Vec<usize>| {
        let area: f64 = members.iter().map(|&at| walls[at].2).sum();
        let place = members.iter().fold(Bounds::EMPTY, |all, &at| all.union(walls[at].1)).centre();
        let mut rooms: Vec<&Identity> =
            members.iter().map(|&at| walls[at].0).filter(|_| area >= LEAST_VOID_WALLS).collect();
        rooms.dedup();
        let advice = format!(
            "If the gap at ({:.1}, {:.1}, {:.1}) is a room or shaft, give it a space",
            place.x, place.y, place.z
        );
        Some(listing(twin, "gap-without-space", "rooms beside a gap that has no space", rooms, &advice)?.at(place))
    };
    voids.members().into_iter().filter_map(warning).collect()
}

fn listing(twin: &Twin, code: &'static str, what: &str, things: Vec<&Identity>, advice: &str) -> Option<Warning> {
    let file = twin.project.file_name(things.first()?.file);
    let mut names = things.iter().take(MAX_NAMES).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if things.len() > MAX_NAMES {
        names += &format!(" and {} more", things.len() - MAX_NAMES);
    }
    let ids = things.iter().map(|thing| thing.id.clone()).collect();
    Some(Warning::new(code, ids, format!("{file}: {what}: {names}. {advice}")))
}
