//! The areas by which rooms meet the outdoors and the ground, measured on their gap-free solids.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::tolerances::SAME_DIRECTION;
use roomtwin_core::geometry::{Bounds, Face, Rectangle, Solid};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Behind, Compass, Opening, OpeningKind, Room, Twin};

/// A face that is tilted by over 30 degrees from upright is a roof or a floor, as in the rooms crate.
pub const OVERHEAD_NORMAL: f64 = 0.5;
/// A floor that is up to so many metres above the ground floor's level is still on a plinth or a split level.
pub const NEAR_GROUND: f64 = 1.5;
/// A basement's solid ends within the floor above it, up to so many metres over that floor's level.
const FLOOR_BUILD_UP: f64 = 0.3;
/// How far from its face a door or window may stand: the depth of a thick wall.
const OPENING_TO_FACE: f64 = 0.8;
/// The cosine of 25 degrees. A flat window in a curved wall is turned against its face by less.
const PARALLEL: f64 = 0.9;

/// Square metres.
#[derive(Debug, Default)]
pub struct Envelope {
    pub facades: BTreeMap<Compass, Facade>,
    /// With its skylights.
    pub roof: f64,
    pub skylights: f64,
    /// Floors on the ground, and walls below it.
    pub ground: f64,
    /// Floors over the open air.
    pub exposed_floor: f64,
}

/// The square metres of a room's outer walls that look one way.
#[derive(Debug, Default)]
pub struct Facade {
    /// With its windows, doors and curtain walls.
    pub wall: f64,
    pub windows: f64,
    pub curtain_wall: f64,
}

/// A door or window in a face that has the outdoors behind it.
pub struct OuterOpening<'a> {
    pub opening: &'a Opening,
    rectangle: Rectangle,
    room: usize,
    face: usize,
}

/// One for each room that has a solid. `ground` is the height of the ground.
pub fn envelopes(twin: &Twin, ground: f64) -> Vec<Option<Envelope>> {
    let outer = outer_openings(twin);
    let mut by_room = vec![Vec::new(); twin.rooms.len()];
    for opening in &outer {
        by_room[opening.room].push(opening);
    }
    twin.rooms.iter().zip(by_room).map(|(room, openings)| envelope(twin, room, &openings, ground)).collect()
}

fn envelope(twin: &Twin, room: &Room, openings: &[&OuterOpening], ground: f64) -> Option<Envelope> {
    let solid = room.solid.as_ref()?;
    let mut envelope = Envelope::default();
    for (index, (face, info)) in solid.faces.iter().zip(&room.faces).enumerate() {
        if info.behind != Behind::Outside {
            continue;
        }
        let (normal, area) = solid.area_vector(face).normalize_and_length();
        let bounds = face_bounds(solid, face);
        let (mut windows, mut has_opening) = (0.0, false);
        for outer in openings.iter().filter(|outer| outer.face == index) {
            has_opening = true;
            if outer.opening.kind == OpeningKind::Window {
                windows += area_vector(outer.rectangle).length();
            }
        }
        if normal.z >= OVERHEAD_NORMAL {
            envelope.roof += area;
            envelope.skylights += windows;
        } else if normal.z <= -OVERHEAD_NORMAL && bounds.min.z > ground + NEAR_GROUND {
            envelope.exposed_floor += area;
        } else if normal.z <= -OVERHEAD_NORMAL || (bounds.max.z <= ground + FLOOR_BUILD_UP && !has_opening) {
            envelope.ground += area;
        } else {
            let facade = envelope.facades.entry(quarter(normal.truncate(), twin.project.north())).or_default();
            facade.wall += area;
            facade.windows += windows;
            let has = |kind| info.elements.iter().any(|&element| twin.elements[element].kind == kind);
            if has(ElementKind::CurtainWall) && !has(ElementKind::Wall) {
                facade.curtain_wall += area;
            }
        }
    }
    Some(envelope)
}

/// A wall that looks exactly between two quarters counts for the later one, as in a room's `looks`.
fn quarter(normal: DVec2, north: DVec2) -> Compass {
    let quarters = (normal.angle_to(north) / FRAC_PI_2 + SAME_DIRECTION).round().rem_euclid(4.0);
    [Compass::North, Compass::East, Compass::South, Compass::West][quarters as usize]
}

pub fn face_bounds(solid: &Solid, face: &Face) -> Bounds {
    Bounds::of(face.iter().flatten().map(|&corner| solid.vertices[corner as usize]))
}

fn area_vector([a, b, _, d]: Rectangle) -> DVec3 {
    (b - a).cross(d - a)
}

pub fn outer_openings(twin: &Twin) -> Vec<OuterOpening<'_>> {
    let mut outer = Vec::new();
    for opening in &twin.openings {
        if let (&[room], Some(rectangle)) = (&opening.rooms[..], opening.rectangle)
            && let Some(face) = face_of(&twin.rooms[room], rectangle)
            && twin.rooms[room].faces.get(face).is_some_and(|info| info.behind == Behind::Outside)
        {
            outer.push(OuterOpening { opening, rectangle, room, face });
        }
    }
    outer
}

/// The nearest face that is parallel to a rectangle.
fn face_of(room: &Room, rectangle: Rectangle) -> Option<usize> {
    let solid = room.solid.as_ref()?;
    let (middle, facing) = (rectangle[0].midpoint(rectangle[2]), area_vector(rectangle).try_normalize()?);
    let (mut nearest, mut least) = (None, OPENING_TO_FACE);
    for (index, face) in solid.faces.iter().enumerate() {
        let normal = solid.area_vector(face).normalize_or_zero();
        if normal.dot(facing).abs() > PARALLEL {
            let off_plane = (middle - solid.vertices[face[0][0] as usize]).dot(normal).abs();
            let distance = off_plane.max(face_bounds(solid, face).gap(&Bounds::of([middle])));
            if distance < least {
                (nearest, least) = (Some(index), distance);
            }
        }
    }
    nearest
}
