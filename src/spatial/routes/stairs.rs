//! Where stairs and ramps meet floors.

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, BoxTree, Groups, PlacedMesh};
use roomtwin_core::model::Element;
use roomtwin_core::twin::Twin;

/// A stair meets a floor where it comes within two steps of its height. Floors that are closer than this are one.
pub const NEAR_FLOOR: f64 = 0.4;
/// Flights that are this close in plan belong together, also where the landing between them is a plain slab.
const LANDING: f64 = 0.5;

/// For each staircase, where it meets each floor's height, from the lowest.
pub fn landings(twin: &Twin, bodies: &[Option<PlacedMesh>], floors: &[f64]) -> Vec<Vec<DVec3>> {
    let is_walked_on = |element: &Element| {
        let whole = element.parent.map(|whole| &twin.elements[whole]);
        let is_part = whole.is_some_and(is_stair) && element.identity.ifc_class == "IfcSlab";
        is_stair(element) || is_part
    };
    let mut flights = Vec::new();
    for (element, body) in twin.elements.iter().zip(bodies) {
        if let Some(body) = body.as_ref().filter(|_| is_walked_on(element)) {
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
    let landings_of = |members: Vec<usize>| {
        let corners = || members.iter().flat_map(|&flight| &flights[flight].vertices).copied();
        let mut landings = Vec::new();
        for &floor in &floors {
            let near = Bounds::of(corners().filter(|corner| (corner.z - floor).abs() <= NEAR_FLOOR));
            if near != Bounds::EMPTY {
                landings.push(near.centre().with_z(floor));
            }
        }
        landings
    };
    staircases.members().into_iter().map(landings_of).collect()
}

fn is_stair(element: &Element) -> bool {
    matches!(element.identity.ifc_class.as_str(), "IfcStair" | "IfcStairFlight" | "IfcRamp" | "IfcRampFlight")
}
