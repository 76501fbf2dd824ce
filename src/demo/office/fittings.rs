//! A room's door, windows, radiators, sensors and plant.

use glam::DVec2;
use roomtwin_core::geometry::sides;

use super::plan::Wing;
use super::structure::{FINISH, Wall};
use super::{RoomPlan, Use};
use crate::{IfcBody, IfcWriter};

const DOOR_WIDTH: f64 = 0.9;
const DOOR_HEIGHT: f64 = 2.1;
const WINDOW_WIDTH: f64 = 1.1;
/// The least length of outer wall for each window.
const WINDOW_SPACING: f64 = 1.75;
const SILL: f64 = 0.9;
const LINTEL: f64 = 2.3;
/// m. Heights are above the floor, and sizes are a width and a depth.
const RADIATOR_SIZE: [f64; 2] = [0.9, 0.1];
const RADIATOR_HEIGHTS: [f64; 2] = [0.15, 0.75];
const SENSOR_SIZE: [f64; 2] = [0.1, 0.03];
const SENSOR_HEIGHTS: [f64; 2] = [1.45, 1.55];
/// m. From the middle of the door, which leaves a sensor clear of the frame.
const SENSOR_BESIDE_DOOR: f64 = 0.65;
/// m. The plan is exact, so only rounding takes a point off its line.
const ON_LINE: f64 = 1e-9;

pub fn fit_out(ifc: &mut IfcWriter, wing: &Wing, walls: &[Wall], room: &RoomPlan) {
    let floor = wing.floor();
    let (entry, inward) = room.entry;
    // The corridor's own door is the front door, of which there is one.
    let has_door = room.purpose != Use::Corridor || (wing.storey == 0 && wing.index == 0);
    if has_door && let Some(wall) = wall_at(walls, entry) {
        let half = inward.perp() * DOOR_WIDTH / 2.0;
        let door = ifc.door(wall.part, entry - half, entry + half, floor, floor + DOOR_HEIGHT);
        ifc[door].name = format!("Door {}", room.number);
    }
    if !(has_door && room.purpose == Use::Corridor) {
        windows(ifc, walls, room, floor);
    }
    sensors(ifc, room, floor);
    if room.purpose == Use::Plant {
        plant(ifc, room.outline[0]);
    }
}

/// Spreads windows along the room's outer walls, with a radiator under each.
fn windows(ifc: &mut IfcWriter, walls: &[Wall], room: &RoomPlan, floor: f64) {
    let mut serial = 0;
    for (from, to) in sides(&room.outline) {
        let Some(wall) = wall_at(walls, from.midpoint(to)).filter(|wall| wall.is_outer) else { continue };
        // An office keeps its two when its wall moves, so that no GlobalId changes.
        let count = match room.purpose {
            Use::SouthOffice | Use::NorthOffice => 2,
            _ => (from.distance(to) / WINDOW_SPACING) as usize,
        };
        let along = (to - from).normalize();
        for place in 0..count {
            serial += 1;
            let middle = from.lerp(to, (place as f64 + 0.5) / count as f64);
            let (left, right) = (middle - along * WINDOW_WIDTH / 2.0, middle + along * WINDOW_WIDTH / 2.0);
            let window = ifc.window(wall.part, left, right, floor + SILL, floor + LINTEL);
            ifc[window].name = format!("Window {}.{serial}", room.number);
            let shape = mounted(middle, along.perp(), RADIATOR_SIZE, floor, RADIATOR_HEIGHTS);
            ifc.typed("IfcSpaceHeater", "RADIATOR", &format!("Radiator {}.{serial}", room.number), shape);
        }
    }
}

/// Mounts sensors beside the door.
fn sensors(ifc: &mut IfcWriter, room: &RoomPlan, floor: f64) {
    let (entry, inward) = room.entry;
    let mut mount = |kind, name: &str, beside: f64| {
        let shape = mounted(entry + inward.perp() * beside, inward, SENSOR_SIZE, floor, SENSOR_HEIGHTS);
        ifc.typed("IfcSensor", kind, &format!("{name} {}", room.number), shape);
    };
    mount("TEMPERATURESENSOR", "Temperature sensor", SENSOR_BESIDE_DOOR);
    if matches!(room.purpose, Use::Meeting | Use::Studio) {
        mount("CO2SENSOR", "CO2 sensor", -SENSOR_BESIDE_DOOR);
    }
}

/// Stands the plant on the ground, measured from the room's south-west corner.
fn plant(ifc: &mut IfcWriter, corner: DVec2) {
    let block = |x: f64, [width, depth, height]: [f64; 3]| {
        IfcBody::cuboid([corner.x + x, corner.y + 0.5, 0.0], [corner.x + x + width, corner.y + 0.5 + depth, height])
    };
    ifc.typed("IfcBoiler", "WATER", "Boiler", block(3.0, [1.2, 0.8, 1.6]));
    ifc.typed("IfcUnitaryEquipment", "AIRHANDLER", "Air handling unit", block(5.0, [3.0, 1.2, 2.0]));
}

/// A box against the finish of the wall on a line of the plan.
fn mounted(on_line: DVec2, inward: DVec2, [width, depth]: [f64; 2], floor: f64, [low, high]: [f64; 2]) -> IfcBody {
    let (middle, half) = (on_line + inward * (FINISH + depth / 2.0), inward.perp() * width / 2.0);
    IfcBody::along(middle - half, middle + half, depth, floor + low, floor + high)
}

fn wall_at(walls: &[Wall], point: DVec2) -> Option<&Wall> {
    walls
        .iter()
        .find(|Wall { line: [from, to], .. }| from.distance(point) + point.distance(*to) < from.distance(*to) + ON_LINE)
}
