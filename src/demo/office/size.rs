//! The office as a whole.

use glam::DVec2;

use super::plan::{OTHER_ROOMS, STOREY_HEIGHT, Wing};
use super::{RoomPlan, Use, catalogue, fittings, structure};
use crate::IfcWriter;

/// The building is turned a little from the compass, as most are.
const NORTH_DEGREES: f64 = 78.0;
/// The ground floor's numbers start after this; those of the floors above after 100, 200 and so on.
const GROUND_FLOOR_NUMBERS: usize = 30;
const USUAL_ROOMS_PER_STOREY: usize = 15;
/// A storey with `n * n` times so many rooms has `n` wings, so that its length and depth grow alike.
const ROOMS_PER_WING: usize = 20;
/// The wall that can be moved stands between two offices.
const LEAST_BAYS: usize = 2;
/// m. Both offices keep their windows and their door.
const MAX_WALL_MOVE: f64 = 1.0;

/// The sample office. By default it has 45 rooms on three storeys: 31 to 45, 101 to 115 and 201 to 215.
#[derive(Clone, Copy, Debug)]
pub struct Office {
    /// About how many rooms to have in all. A storey has at least nine.
    pub rooms: Option<usize>,
    pub storeys: usize,
    /// Metres by which the wall between rooms 101 and 102 is moved east, up to one either way.
    pub moved_wall: f64,
    /// Another seed gives the same building with other GlobalIds.
    pub seed: u64,
}

impl Default for Office {
    fn default() -> Self {
        Self { rooms: None, storeys: 3, moved_wall: 0.0, seed: 0 }
    }
}

impl Office {
    /// The text of its IFC4 file.
    pub fn to_ifc(self) -> String {
        let true_north = Some(DVec2::from_angle(NORTH_DEGREES.to_radians()));
        let mut ifc = IfcWriter { seed: self.seed, true_north, ..IfcWriter::default() };
        let mut spaces = Vec::new();
        for wing in self.wings() {
            if wing.index == 0 {
                let name = if wing.storey == 0 { "Ground floor".to_owned() } else { format!("Level {}", wing.storey) };
                ifc.storey(&name, wing.storey as f64 * STOREY_HEIGHT);
            }
            let walls = structure::build(&mut ifc, &wing);
            for room in wing.rooms() {
                let space = ifc.space(&room.number, structure::space(&wing, &room));
                ifc[space].long_name = Some(room.purpose.name().to_owned());
                fittings::fit_out(&mut ifc, &wing, &walls, &room);
                spaces.push((room.purpose, space));
            }
        }
        let zones =
            [("South offices", Use::SouthOffice), ("North offices", Use::NorthOffice), ("Meeting rooms", Use::Meeting)];
        for (name, wanted) in zones {
            let mut members = Vec::new();
            for &(purpose, space) in &spaces {
                if purpose == wanted {
                    members.push(space);
                }
            }
            ifc.zone(name, &members);
        }
        if let Some(&(_, plant_room)) = spaces.iter().find(|(purpose, _)| *purpose == Use::Plant) {
            let number = ifc[plant_room].name.clone();
            catalogue::add_types(&mut ifc, &number);
        }
        ifc.to_ifc()
    }

    pub(crate) fn room_plans(self) -> Vec<RoomPlan> {
        self.wings().iter().flat_map(Wing::rooms).collect()
    }

    /// A large floor is several wings side by side, so that it stays compact.
    fn wings(self) -> Vec<Wing> {
        let storeys = self.storeys.max(1);
        let per_storey = self.rooms.map_or(USUAL_ROOMS_PER_STOREY, |rooms| rooms.div_ceil(storeys));
        let count = (per_storey / ROOMS_PER_WING).isqrt().max(1);
        let offices_per_wing = per_storey.div_ceil(count).saturating_sub(OTHER_ROOMS);
        let bays = offices_per_wing.div_ceil(2).max(LEAST_BAYS);
        let per_wing = 2 * bays + OTHER_ROOMS;
        let numbers_per_storey = 10_usize.pow((count * per_wing + GROUND_FLOOR_NUMBERS).ilog10() + 1);
        let storey_of_moved_wall = if storeys > 1 { 1 } else { 0 };
        let mut wings = Vec::new();
        for storey in 0..storeys {
            for index in 0..count {
                let has_moved_wall = index == 0 && storey == storey_of_moved_wall;
                wings.push(Wing {
                    storey,
                    index,
                    bays,
                    is_top: storey + 1 == storeys,
                    is_northmost: index + 1 == count,
                    first_number: (storey * numbers_per_storey).max(GROUND_FLOOR_NUMBERS) + index * per_wing + 1,
                    moved_wall: if has_moved_wall { self.moved_wall.clamp(-MAX_WALL_MOVE, MAX_WALL_MOVE) } else { 0.0 },
                });
            }
        }
        wings
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn an_office_has_about_the_rooms_asked_for_each_with_its_own_number() {
        for (rooms, storeys) in [(45, 3), (100, 3), (200, 1), (2000, 1), (5000, 10), (700, 10)] {
            let plans = Office { rooms: Some(rooms), storeys, ..Office::default() }.room_plans();
            let numbers: HashSet<_> = plans.iter().map(|room| &room.number).collect();
            assert_eq!(numbers.len(), plans.len());
            assert!((rooms..=rooms * 106 / 100).contains(&plans.len()), "{} for {rooms}", plans.len());
        }
    }
}
