//! The floor plan of one wing, on the centre lines of its inner walls.
//!
//! ```text
//! +-----------+----+----+----+----+----+---------+
//! |           |  6 |  7 |  8 |  9 | 10 |   12    |
//! |   +----+  +----+----+----+----+----+--+------+
//! |   | 14 |  |          15               |     /
//! |   +----+  +----+----+----+----+----+  | 11 /
//! |     13    |  1 |  2 |  3 |  4 |  5 |  |   /
//! +-----------+----+----+----+----+----+--+--+
//! ```

use glam::{DVec2, dvec2};

pub const STOREY_HEIGHT: f64 = 3.3;
pub const DEPTH: f64 = 13.2;
/// The rooms of a wing that are not offices.
pub const OTHER_ROOMS: usize = 5;
pub const INNER_WALL: f64 = 0.15;
const BAY: f64 = 3.6;
const STUDIO_WIDTH: f64 = 9.6;
const CORRIDOR_WIDTH: f64 = 2.4;
const CORRIDOR_SOUTH: f64 = 5.4;
const CORRIDOR_NORTH: f64 = CORRIDOR_SOUTH + CORRIDOR_WIDTH;
const END_ROOM_WIDTH: f64 = 9.0;
const SLANT: f64 = 2.4;
/// The core's sides, from the wing's south-west corner. The columns stand in line with its west and east.
const CORE_WEST: f64 = 3.0;
const CORE_EAST: f64 = 6.6;
const CORE_SOUTH: f64 = 4.6;
const CORE_NORTH: f64 = 8.6;
/// The two rows of columns stand halfway between the core and the outer walls.
const COLUMNS_SOUTH: f64 = 2.3;
const COLUMNS_NORTH: f64 = 10.9;

/// One storey of one wing. Wings lie side by side from south to north.
pub struct Wing {
    pub storey: usize,
    pub index: usize,
    /// The offices on each side of the corridor.
    pub bays: usize,
    pub is_top: bool,
    pub is_northmost: bool,
    pub first_number: usize,
    pub moved_wall: f64,
}

#[derive(Clone, Debug)]
pub struct RoomPlan {
    pub number: String,
    pub purpose: Use,
    /// Counter-clockwise.
    pub outline: Vec<DVec2>,
    /// The middle of its door, on the outline, and the way into the room from there.
    pub entry: (DVec2, DVec2),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    SouthOffice,
    NorthOffice,
    Meeting,
    Plant,
    Kitchen,
    /// The room around the core.
    Studio,
    Core,
    Corridor,
}

impl Use {
    pub fn name(self) -> &'static str {
        match self {
            Self::SouthOffice | Self::NorthOffice => "Office",
            Self::Meeting => "Meeting room",
            Self::Plant => "Plant room",
            Self::Kitchen => "Kitchen",
            Self::Studio => "Studio",
            Self::Core => "Quiet room",
            Self::Corridor => "Corridor",
        }
    }
}

impl Wing {
    /// The storey's number, and in all but the first wing the wing's too.
    pub fn name(&self) -> String {
        if self.index == 0 { self.storey.to_string() } else { format!("{}/{}", self.storey, self.index) }
    }

    pub fn floor(&self) -> f64 {
        self.storey as f64 * STOREY_HEIGHT
    }

    /// A point given from the wing's south-west corner.
    pub fn at(&self, x: f64, y: f64) -> DVec2 {
        dvec2(x, y + self.index as f64 * DEPTH)
    }

    /// Counter-clockwise from the south-west, each corner with whether the wall after it is an outer one.
    pub fn outline(&self) -> [(DVec2, bool); 5] {
        let east = self.east();
        [
            (self.at(0.0, 0.0), self.index == 0),
            (self.at(self.south_east(), 0.0), true),
            (self.at(east, CORRIDOR_NORTH), true),
            (self.at(east, DEPTH), self.is_northmost),
            (self.at(0.0, DEPTH), true),
        ]
    }

    pub fn core(&self) -> Vec<DVec2> {
        self.rectangle([CORE_WEST, CORE_EAST], [CORE_SOUTH, CORE_NORTH])
    }

    pub fn columns(&self) -> [DVec2; 4] {
        [
            self.at(CORE_WEST, COLUMNS_SOUTH),
            self.at(CORE_EAST, COLUMNS_SOUTH),
            self.at(CORE_WEST, COLUMNS_NORTH),
            self.at(CORE_EAST, COLUMNS_NORTH),
        ]
    }

    /// The straight inner walls, each from one centre line to another.
    pub fn partitions(&self) -> Vec<[DVec2; 2]> {
        let line = |x0, y0, x1, y1| [self.at(x0, y0), self.at(x1, y1)];
        let (turn, meeting) = (self.turn(), self.turn() + CORRIDOR_WIDTH);
        let mut lines = vec![
            line(STUDIO_WIDTH, 0.0, STUDIO_WIDTH, DEPTH),
            // This one runs on, to fill the corner where the corridor turns.
            line(STUDIO_WIDTH, CORRIDOR_SOUTH, turn + INNER_WALL, CORRIDOR_SOUTH),
            line(STUDIO_WIDTH, CORRIDOR_NORTH, self.east(), CORRIDOR_NORTH),
            line(meeting, 0.0, meeting, CORRIDOR_NORTH),
        ];
        for bay in 1..=self.bays {
            lines.push(line(self.south_line(bay), 0.0, self.south_line(bay), CORRIDOR_SOUTH));
            lines.push(line(grid(bay), CORRIDOR_NORTH, grid(bay), DEPTH));
        }
        lines
    }

    pub fn rooms(&self) -> Vec<RoomPlan> {
        let mut rooms = Vec::new();
        for bay in 0..self.bays {
            let outline = self.rectangle([self.south_line(bay), self.south_line(bay + 1)], [0.0, CORRIDOR_SOUTH]);
            rooms.push((Use::SouthOffice, outline, (self.at(grid(bay) + BAY / 2.0, CORRIDOR_SOUTH), -DVec2::Y)));
        }
        for bay in 0..self.bays {
            let outline = self.rectangle([grid(bay), grid(bay + 1)], [CORRIDOR_NORTH, DEPTH]);
            rooms.push((Use::NorthOffice, outline, (self.at(grid(bay) + BAY / 2.0, CORRIDOR_NORTH), DVec2::Y)));
        }
        rooms.extend(self.other_rooms());
        let mut plans = Vec::new();
        for ((purpose, outline, entry), number) in rooms.into_iter().zip(self.first_number..) {
            plans.push(RoomPlan { number: number.to_string(), purpose, outline, entry });
        }
        plans
    }

    fn other_rooms(&self) -> [(Use, Vec<DVec2>, (DVec2, DVec2)); OTHER_ROOMS] {
        let (turn, meeting, east, middle) = (self.turn(), self.turn() + CORRIDOR_WIDTH, self.east(), DEPTH / 2.0);
        let (south, north, hall) = (CORRIDOR_SOUTH, CORRIDOR_NORTH, turn + CORRIDOR_WIDTH / 2.0);
        let ring = |corners: &[[f64; 2]]| corners.iter().map(|&[x, y]| self.at(x, y)).collect();
        let slanted = ring(&[[meeting, 0.0], [self.south_east(), 0.0], [east, north], [meeting, north]]);
        let corridor = ring(&[
            [STUDIO_WIDTH, south],
            [turn, south],
            [turn, 0.0],
            [meeting, 0.0],
            [meeting, north],
            [STUDIO_WIDTH, north],
        ]);
        let end_room = if self.storey == 0 && self.index == 0 { Use::Plant } else { Use::Kitchen };
        [
            (Use::Meeting, slanted, (self.at(meeting, middle), DVec2::X)),
            (end_room, self.rectangle([turn, east], [north, DEPTH]), (self.at(hall, north), DVec2::Y)),
            (
                Use::Studio,
                self.rectangle([0.0, STUDIO_WIDTH], [0.0, DEPTH]),
                (self.at(STUDIO_WIDTH, middle), -DVec2::X),
            ),
            (Use::Core, self.core(), (self.at(CORE_EAST, middle), -DVec2::X)),
            (Use::Corridor, corridor, (self.at(hall, 0.0), DVec2::Y)),
        ]
    }

    fn rectangle(&self, [west, east]: [f64; 2], [south, north]: [f64; 2]) -> Vec<DVec2> {
        vec![self.at(west, south), self.at(east, south), self.at(east, north), self.at(west, north)]
    }

    fn south_line(&self, bay: usize) -> f64 {
        grid(bay) + if bay == 1 { self.moved_wall } else { 0.0 }
    }

    /// Where the offices end and the corridor turns south.
    fn turn(&self) -> f64 {
        grid(self.bays)
    }

    fn east(&self) -> f64 {
        self.turn() + END_ROOM_WIDTH
    }

    fn south_east(&self) -> f64 {
        self.east() - if self.index == 0 { SLANT } else { 0.0 }
    }
}

fn grid(bay: usize) -> f64 {
    STUDIO_WIDTH + bay as f64 * BAY
}
