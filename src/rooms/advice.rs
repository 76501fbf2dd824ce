//! What a modeller should mend, in plain words.

use glam::DVec3;
use roomtwin_core::geometry::tolerances::{OFF_BORDER, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Bounds, BoxTree, Groups};
use roomtwin_core::model::{Identity, Warning};
use roomtwin_core::panic::Panic;
use roomtwin_core::twin::{Behind, Role, Twin};

use crate::dimensions::{LEAST_VOID_WALLS, USUAL_ROOM_AREAS};

/// More names make a message hard to read. The warning's ids list them all.
const MAX_NAMES: usize = 5;

/// A room that keeps its modelled outline as its solid.
pub struct Unresolved {
    pub room: usize,
    /// The fault of ours that caused it, if it was one.
    pub panic: Option<Panic>,
}

pub fn for_modellers(twin: &Twin, unresolved: &[Unresolved]) -> Vec<Warning> {
    // Where rooms have no shape, they are what is missing in the gaps.
    let mut warnings = match no_spaces(twin).or_else(|| rooms_without_shape(twin)) {
        Some(warning) => vec![warning],
        None => gaps_without_space(twin),
    };
    for room in unresolved {
        warnings.push(unresolved_room(twin, room));
    }
    warnings.extend(devices_outside(twin));
    warnings.extend(implausible_size(twin));
    warnings
}

fn no_spaces(twin: &Twin) -> Option<Warning> {
    if !twin.rooms.is_empty() || twin.project.files.is_empty() {
        return None;
    }
    let files: Vec<&str> = twin.project.files.iter().map(|file| file.name.as_str()).collect();
    let message = format!(
        "{}: there are no rooms (IfcSpace), and none was found between the walls. In Revit, place rooms and include \
         them in the IFC export; in ArchiCAD, draw zones and include them in the IFC translator. A services model needs \
         the architect's model in its folder",
        files.join(", ")
    );
    Some(Warning::new("no-spaces", Vec::new(), message))
}

fn rooms_without_shape(twin: &Twin) -> Option<Warning> {
    let mut rooms = Vec::new();
    for room in &twin.rooms {
        if room.role == Role::Room && room.net_volume.is_none() {
            rooms.push(&room.space.identity);
        }
    }
    let advice = "They take sensors, but have no solid or neighbours; export spaces with their 3D body";
    listing(twin, "rooms-without-shape", "rooms that have no shape", &rooms, advice)
}

/// A file that states metres and means millimetres or inches, or the other way round.
fn implausible_size(twin: &Twin) -> Option<Warning> {
    let mut areas = Vec::new();
    for room in &twin.rooms {
        if let Some(area) = room.net_area {
            areas.push((area, room.space.identity.file));
        }
    }
    areas.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(median, file) = areas.get(areas.len() / 2)?;
    if USUAL_ROOM_AREAS.contains(&median) {
        return None;
    }
    let file = twin.project.file_name(file);
    let message = format!("{file}: a typical room has {median:.4} m²; check the length unit of the export");
    Some(Warning::new("implausible-size", Vec::new(), message))
}

fn unresolved_room(twin: &Twin, unresolved: &Unresolved) -> Warning {
    let room = &twin.rooms[unresolved.room];
    let identity = &room.space.identity;
    let file = twin.project.file_name(identity.file);
    let message = match &unresolved.panic {
        Some(cause) => format!(
            "{file}: room {identity} keeps its modelled outline, because roomtwin failed on this part of the \
             building, which is a bug: {cause}"
        ),
        None => format!(
            "{file}: room {identity} cannot be fitted among its neighbours, and keeps its modelled outline; check it \
             for overlaps"
        ),
    };
    let place = room.solid.as_ref().map_or(DVec3::ZERO, |solid| solid.bounds().centre());
    Warning::new("unresolved-room", vec![identity.id.clone()], message).at(place)
}

fn devices_outside(twin: &Twin) -> Option<Warning> {
    if twin.rooms.iter().all(|room| room.solid.is_none()) {
        return None;
    }
    let (mut outside, mut first_place) = (Vec::new(), None);
    for device in &twin.devices {
        if let (None, Some([corner, _, opposite, _])) = (device.room, device.rectangle) {
            outside.push(&twin.elements[device.element].identity);
            first_place.get_or_insert(corner.midpoint(opposite));
        }
    }
    let advice = "Unless they are outdoors or in a shaft, add the missing spaces, or export all files with one origin";
    let warning = listing(twin, "devices-outside-rooms", "devices that are in no room", &outside, advice)?;
    Some(warning.at(first_place?))
}

/// An upright face that has neither a room nor the outside behind it.
struct GapWall<'a> {
    room: &'a Identity,
    bounds: Bounds,
    area: f64,
}

/// One warning for each connected set of such faces.
fn gaps_without_space(twin: &Twin) -> Vec<Warning> {
    let walls = gap_walls(twin);
    let tree = BoxTree::new(walls.iter().map(|wall| wall.bounds));
    let mut gaps = Groups::new(walls.len());
    for (index, wall) in walls.iter().enumerate() {
        for other in tree.within(&wall.bounds.grown(DVec3::splat(OFF_BORDER))) {
            gaps.join(index, other);
        }
    }

    let mut warnings = Vec::new();
    for members in gaps.members() {
        let (mut area, mut bounds, mut rooms) = (0.0, Bounds::EMPTY, Vec::new());
        for index in members {
            area += walls[index].area;
            bounds = bounds.union(walls[index].bounds);
            rooms.push(walls[index].room);
        }
        if area < LEAST_VOID_WALLS {
            continue;
        }
        rooms.dedup();
        let place @ DVec3 { x, y, z } = bounds.centre();
        let advice = format!("If the gap at ({x:.1}, {y:.1}, {z:.1}) is a room or shaft, give it a space");
        if let Some(warning) =
            listing(twin, "gap-without-space", "rooms beside a gap that has no space", &rooms, &advice)
        {
            warnings.push(warning.at(place));
        }
    }
    warnings
}

fn gap_walls(twin: &Twin) -> Vec<GapWall<'_>> {
    let mut walls = Vec::new();
    for room in &twin.rooms {
        let Some(solid) = &room.solid else { continue };
        for (face, info) in solid.faces.iter().zip(&room.faces) {
            if info.behind != Behind::Unknown {
                continue;
            }
            let area = solid.area_vector(face);
            if area.z.abs() < UPRIGHT_NORMAL * area.length() {
                let bounds = Bounds::of(face[0].iter().map(|&vertex| solid.vertices[vertex as usize]));
                walls.push(GapWall { room: &room.space.identity, bounds, area: area.length() });
            }
        }
    }
    walls
}

/// None if there are no things to list.
pub fn listing(twin: &Twin, code: &'static str, what: &str, things: &[&Identity], advice: &str) -> Option<Warning> {
    let file = twin.project.file_name(things.first()?.file);
    let mut names = things.iter().take(MAX_NAMES).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if things.len() > MAX_NAMES {
        names += &format!(" and {} more", things.len() - MAX_NAMES);
    }
    let ids = things.iter().map(|thing| thing.id.clone()).collect();
    Some(Warning::new(code, ids, format!("{file}: {what}: {names}. {advice}")))
}
