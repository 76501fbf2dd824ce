//! What buildings are like, as far as finding rooms rests on it. Each entry begins with its unit.

// Heights over a floor

/// m. The plan is cut here: above parapets and counters, and below the heads of doors. It is odd, to miss joints.
pub const CUT_HEIGHT: f64 = 1.487;
/// m. Under a pitched roof the plan is cut here too, which is below any knee wall.
pub const LOW_CUT_HEIGHT: f64 = 0.287;
/// m. Half the deepest transom. Of two cuts this far above and below a height, one meets a curtain wall's panels.
pub const HALF_TRANSOM: f64 = 0.12;
/// m. Three steps, or a floor's build-up. Floors that differ by less are one level.
pub const SAME_LEVEL: f64 = 0.5;
/// m. Walls begin up to this far from their floor: under its slab, or on a plinth.
pub const WALL_BASE_REACH: f64 = 1.2;
/// m. Half a storey. A space that begins this near to a level shows that the floor has its spaces.
pub const HALF_STOREY: f64 = 1.6;
/// m. A door's height. Two rooms over each other are at least this far apart, and a room's walls this high.
pub const FULL_HEIGHT: f64 = 2.0;
/// m. People pass under what is higher. A lower landing or shelf is no ceiling.
pub const HEAD_HEIGHT: f64 = 1.8;
/// m. Most ceilings are lower, so the search for one goes further only if it must.
pub const USUAL_CEILING: f64 = 5.0;
/// m. An atrium of twelve storeys. What is higher above a floor does not cover it.
pub const HIGHEST_CEILING: f64 = 45.0;
/// m. A slab with its beams. Flat ceilings that differ by less are one.
pub const SAME_CEILING: f64 = 0.6;
/// m. Rafters, or a wall plate. A low wall that ends this near to a roof reaches it.
pub const UNDER_ROOF: f64 = 0.4;
/// m. A room under a slope ends where it is this low.
pub const LOWEST_EAVES: f64 = 0.1;

// Gaps in walls

/// m. A mullion, or a wall that was drawn short. Nobody passes a narrower gap.
pub const WIDEST_CRACK: f64 = 0.3;
/// m. The narrowest door. A wall that ends nearer to the next was meant to meet it.
pub const NARROWEST_DOORWAY: f64 = 0.6;
/// m. A door with a side leaf. A wider gap between two walls joins their rooms into one.
pub const WIDEST_DOORWAY: f64 = 1.3;
/// m. The side of a room. A wall that is modelled right through still parts two rooms, unless its opening is wider.
pub const WIDEST_OPENING: f64 = 4.0;
/// m. A wall that is shorter, and ends in the open, is a screen within a room.
pub const LONGEST_SCREEN: f64 = 2.0;
/// m. The boards of toilet cubicles. Stud walls are thicker.
pub const THICKEST_BOARD: f64 = 0.06;
/// m. Masonry with its insulation. A face that is wider is no end of a wall.
pub const WIDEST_WALL_END: f64 = 0.7;
/// Ratio. A wall stands out at least this many thicknesses. What stands out less is a pilaster.
pub const LEAST_WALL_PROPORTION: f64 = 1.5;
/// m. Old stone walls. A wall's box that is thicker holds a curve or a corner.
pub const THICKEST_WALL: f64 = 1.0;
/// m and m. A plate of no known class is a wall if it is higher and thinner than a cupboard.
pub const PROXY_WALL: (f64, f64) = (2.3, 0.5);
/// m. The steps off a wall at which the rooms of its doors are sought: past a finish, a lining and a second leaf.
pub const STEPS_OFF_WALL: [f64; 3] = [0.1, 0.35, 0.6];

// Sizes of rooms

/// m² and m. The area and the width of a closet, which is a room if it has a door.
pub const SMALLEST_CLOSET: (f64, f64) = (0.5, 0.45);
/// m² and m. The area and the width of a toilet. What is smaller and has no door is a duct or a cavity.
pub const SMALLEST_ROOM: (f64, f64) = (1.4, 0.8);
/// m². A toilet cubicle or a shower. What a bare doorway or a board parts off is a room only if it is larger.
pub const LARGEST_CUBICLE: f64 = 1.8;
/// m². The smallest office. What a wall leaves open at one end is a room only if it is larger.
pub const LARGEST_ALCOVE: f64 = 7.0;
/// m². Two lifts. A floorless void that is larger, or has the outline of the room below, is a part of that room.
pub const LARGEST_SHAFT: f64 = 10.0;
/// m² and m. A hole in a floor that is larger and wider than a stairwell is the upper part of the room below.
pub const SMALLEST_ATRIUM: (f64, f64) = (30.0, 4.0);
/// m² and m. A raised part of a floor that is larger and wider than a landing is a level of its own.
pub const SMALLEST_SPLIT_LEVEL: (f64, f64) = (6.0, 1.8);
/// m² and m. A part of a ceiling that is smaller or narrower is a beam, a skylight or a gap along a wall.
pub const SMALLEST_CEILING: (f64, f64) = (2.0, 0.8);
/// m². A column of 0.7 m. A smaller island in a room counts as floor.
pub const LARGEST_COLUMN: f64 = 0.5;
/// m². Slabs at one height that add up to less are sills or steps.
pub const LEAST_FLOOR: f64 = 1.0;
/// Share. The landing of a stairwell takes up more of it. The edges of the slabs round a shaft take up less.
pub const LEAST_FLOOR_SHARE: f64 = 0.15;
/// Share. A floor of which less is covered has no roof in the model. Canopies and a lift's lid add up to less.
pub const LEAST_ROOFED_SHARE: f64 = 0.1;
/// Ratio. A floor with this many uncovered rooms for each covered one has only a part of its roof in the model.
pub const UNROOFED_PER_ROOFED: usize = 3;
/// m. A pane of a glass roof is wider. The edge of an upright pane is not.
pub const NARROWEST_PANE: f64 = 0.15;

// Slopes

/// Rise over run. Flat roofs are laid to falls of up to about 6°.
pub const FLAT_FALL: f64 = 0.1;
/// The vertical part of a unit normal. Faces that are steeper than 80° are walls.
pub const LEAST_UPWARD_NORMAL: f64 = 0.17;
/// The vertical part of a unit normal. Floors are laid to falls of up to about 3°.
pub const LEVEL_NORMAL: f64 = 0.998;
