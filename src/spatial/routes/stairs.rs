//! Where stairs and ramps meet floors.

use std::sync::Arc;

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, BoxTree, Groups, Mesh, PlacedMesh};
use roomtwin_core::model::Element;
use roomtwin_core::twin::Twin;

/// A stair meets a floor where it comes within two steps of its height. Floors that are closer than this are one.
pub const NEAR_FLOOR: f64 = 0.4;
/// Flights that are this close in plan belong together, also where the landing between them is a plain slab.
const LANDING: f64 = 0.5;

/// For each staircase, where it meets each floor's height, from the lowest.
pub fn landings(twin: &Twin, bodies: &[Option<PlacedMesh>], floors: &[f64]) -> Vec<Vec<DVec3>> {
    let mut flights = Vec::new();
    for (element, body) in twin.elements.iter().zip(bodies) {
        if let Some(body) = body
            && is_walked_on(twin, element)
        {
            flights.push(body.to_mesh());
        }
    }
    let tree = BoxTree::new(flights.iter().map(|flight| flight.bounds()));
    let mut staircases = Groups::new(flights.len());
    for (index, flight) in flights.iter().enumerate() {
        for other in tree.within(&flight.bounds().grown(DVec3::new(LANDING, LANDING, NEAR_FLOOR))) {
            staircases.join(index, other);
        }
    }

    let mut floors = floors.to_vec();
    floors.sort_by(f64::total_cmp);
    floors.dedup_by(|later, kept| *later - *kept < NEAR_FLOOR);
    staircases.members().iter().map(|members| landings_of(members, &flights, &floors)).collect()
}

/// `members` are the flights of one staircase.
fn landings_of(members: &[usize], flights: &[Arc<Mesh>], floors: &[f64]) -> Vec<DVec3> {
    let mut landings = Vec::new();
    for &floor in floors {
        let corners = members.iter().flat_map(|&flight| &flights[flight].vertices).copied();
        let near = Bounds::of(corners.filter(|corner| (corner.z - floor).abs() <= NEAR_FLOOR));
        if near != Bounds::EMPTY {
            landings.push(near.centre().with_z(floor));
        }
    }
    landings
}

/// A stair or a ramp, or a slab that is a part of one.
fn is_walked_on(twin: &Twin, element: &Element) -> bool {
    let is_part = element.parent.is_some_and(|whole| is_stair(&twin.elements[whole]));
    is_stair(element) || (is_part && element.identity.ifc_class == "IfcSlab")
}

fn is_stair(element: &Element) -> bool {
    matches!(element.identity.ifc_class.as_str(), "IfcStair" | "IfcStairFlight" | "IfcRamp" | "IfcRampFlight")
}
