//! What buildings are like: the one table of dimensions that the rules for rooms rest on.
//!
//! They stand in for thresholds that users would otherwise have to tune. Each entry begins with its unit, and gives the
//! fact about buildings behind it. What only rounding calls for is in `roomtwin_core::geometry::tolerances`.

use std::ops::Range;

// Walls

/// m. Masonry of 36.5 cm with insulation and both finishes. Rooms this near are neighbours, even with no wall modelled.
pub const USUAL_WALL: f64 = 0.6;
/// m. Old stone walls and bunkers. Rooms are neighbours up to here, if walls fill the gap.
pub const THICKEST_WALL: f64 = 1.6;
/// m. The air between the leaves of a cavity wall, with insulation that is seldom modelled.
pub const WALL_CAVITY: f64 = 0.16;
/// Share. A thick wall may have a cavity, but a gap with more air than the rest of this holds a shaft.
pub const SOLID_SHARE_OF_THICK_WALL: f64 = 0.75;
/// m. A lining or curtain wall stands on brackets, and may be this much further off than a narrow shaft is wide.
pub const BRACKET_DEPTH: f64 = 0.1;
/// m. No board is thinner than half of this, so spaces that are nearer have no wall between them.
pub const OPEN_GAP: f64 = 0.03;
/// m. A stretch that faces no room, and is shorter, is the end of a wall that meets this one.
pub const WALL_END: f64 = 0.5;
/// m. The thinnest partition. A shorter stretch of an edge is no face of its own.
pub const THINNEST_PARTITION: f64 = 0.08;
/// m. Any way through a wall up to this length may be its thickness. A longer one may run along a short wall.
pub const SINGLE_LEAF: f64 = 0.35;
/// Ratio. A piece of wall that is this much narrower across a ray than along it is met at its end, not at its face.
pub const WALL_END_PROPORTION: f64 = 0.7;
/// m. A covering that is taller is cladding. A lower one is a skirting, a floor finish or a ceiling.
pub const LOWEST_CLADDING: f64 = 1.0;
/// m. An edge this long is a straight wall. Exporters cut curves into shorter pieces.
pub const SHORTEST_STRAIGHT_WALL: f64 = 1.5;
/// m. A thinned curve strays no further, which keeps it within the middle half of the thinnest partition.
pub const CURVE_DEVIATION: f64 = 0.02;
/// Wall thicknesses by which the tip of a sharp corner stands out. That allows walls to meet at 20°.
pub const SHARPEST_MITRE: f64 = 6.0;
/// m. A parapet or a row of windows. A lower part of a tall space has no walls of its own to look for.
pub const LOWEST_PROBED_WALL: f64 = 1.0;

// Putting faces in line

/// m. Sides this near can be in one wall: a usual wall, with its finishes.
pub const SAME_WALL_DISTANCE: f64 = 0.65;
/// m. One coat of plaster, or one board. Any side may move this far, if its wall allows it.
pub const FINISH_THICKNESS: f64 = 0.016;
/// m. A side that is shorter is a niche, a pilaster or a small step, and may move further to follow its room's wall.
pub const LONGEST_STEP: f64 = 1.25;
/// m. How far a pilaster or a niche stands from its wall.
pub const DEEPEST_STEP: f64 = 0.3;
/// m. One layer of cladding, by which an outer face may move out to stay in line with the next.
pub const CLADDING_THICKNESS: f64 = 0.05;
/// Share of a wall between rooms by which its face may leave the middle. That keeps it in the wall's core, its middle third.
pub const INNER_FACE_PLAY: f64 = 1.0 / 6.0;
/// Share of an outer wall by which its face may move in: about that of its render or cladding.
pub const OUTER_FACE_PLAY: f64 = 0.2;

// Columns, shafts and courtyards

/// m. The side of a usual column or boxed-in pipe. A notch up to this long is filled, whatever it holds.
pub const SMALL_NOTCH: f64 = 0.7;
/// m. The side of the largest column.
pub const LARGEST_COLUMN: f64 = 1.3;
/// m. A duct or a stack of pipes needs this much. An empty strip that is narrower goes to the rooms.
pub const NARROWEST_SHAFT: f64 = 0.3;
/// m. The mean width of the narrowest shaft, if it is four times as long as it is wide.
pub const NARROWEST_SHAFT_MEAN_WIDTH: f64 = NARROWEST_SHAFT * 0.8;
/// m. A lift shaft or a light well. A wider void that is open to the sky is a courtyard.
pub const WIDEST_SHAFT: f64 = 3.0;
/// m. The span of a sports hall. A void under a slab or roof is indoors if it is walled in within this distance.
pub const WIDEST_HALL: f64 = 40.0;
/// m². The walls round a void of 0.7 by 0.7 m in one storey. A duct or chimney has less, and needs no space.
pub const LEAST_VOID_WALLS: f64 = 8.0;

// Floors, ceilings and roofs

/// m. Three storeys. A slab or roof up to this far above a place makes it indoors.
pub const HIGHEST_ROOF: f64 = 12.0;
/// m. A structural slab. One that ends nearer to a top face is the slab which that face stands for.
pub const USUAL_SLAB: f64 = 0.3;
/// m. A slab with its screed, insulation and finish.
pub const FLOOR_BUILD_UP: f64 = 0.5;
/// m. A slab with its beams, or with a raised floor on it.
pub const DEEP_FLOOR: f64 = 1.0;
/// m. Rafters and air between the layers of one roof.
pub const ROOF_CAVITY: f64 = 0.35;
/// m. A space whose ceiling is up to this far below a floor is the room under that floor.
pub const ROOM_BELOW_REACH: f64 = 2.5;
/// m. Half a usual slab. A floor over a room may be lowered so far to share a level, and stays in the slab's upper half.
pub const DROP_OVER_ROOM: f64 = 0.15;
/// m. Two steps, or a ground slab with its finish. A floor over the ground may be lowered so far to share a level.
pub const DROP_OVER_GROUND: f64 = 0.35;
/// m. A tile or a carpet. Floors that differ by less always share a level.
pub const FLOOR_FINISH: f64 = 0.012;
/// m. Flat tops that differ by less become one, as the falls and upstands of a flat roof do.
pub const LEAST_ROOF_STEP: f64 = 0.4;
/// m. A place this near to a floor above is under one of that room's walls.
pub const UNDER_WALL: f64 = 0.4;
/// m. Half a storey, by which a space may be drawn up into the next. One that reaches further is a room there too.
pub const HALF_STOREY: f64 = 1.5;
/// m. A band that is lower than a desk only makes up a step between floors or roofs.
pub const THIN_BAND: f64 = 0.8;
/// m. A slab. A ceiling that is less above a level does not make a room part of the band above it.
pub const LEAST_HEADROOM: f64 = 0.25;
/// m. One tall storey. A space that is higher may have other walls further up.
pub const TALLEST_STOREY: f64 = 4.5;
/// m. A stair or slope comes at least this far down into the room under it.
pub const LEAST_DIP: f64 = 0.5;
/// Rise over run. Flat roofs are laid to falls of up to about 6°.
pub const FLAT_ROOF_FALL: f64 = 0.1;
/// m. More than any roof rises over the walls, beyond its highest point inside the room.
pub const ABOVE_ALL_ROOFS: f64 = 20.0;
/// m. A void that is lower is no storey. A floor that is higher above a room's lowest is out of reach.
pub const HEAD_HEIGHT: f64 = 1.8;
/// m. A wall that reaches this high stops people.
pub const WAIST_HEIGHT: f64 = 1.0;
/// m. The mean width of a sill or the top of a wall. Narrow floors that add up to more are the treads of a stair.
pub const WIDEST_LEDGE: f64 = 0.4;
/// m². A part of a floor, ceiling or roof that is smaller is a sill, a tread or a skylight well.
pub const LEAST_LEVEL_AREA: f64 = 1.0;
/// m. The mean width under which a floor or ceiling is a tread or the underside of a beam.
pub const NARROWEST_FLOOR: f64 = 0.35;
/// m. The mean width under which the rest of a room in a band is only the space above a wall.
pub const NARROWEST_SECTION: f64 = 0.25;
/// m. An edge of a floor or ceiling that is shorter goes round a column or a doorway. No top steps there.
pub const SHORTEST_TOP_STEP: f64 = 0.5;
/// m². More than a skylight well or a beam. A further plane of a top must put right this much of the ceiling.
pub const AREA_WORTH_A_PLANE: f64 = 1.2;

// Storeys

/// m. A raised floor, or three steps. A floor this near to a storey's elevation is at that storey.
pub const AT_STOREY: f64 = 0.6;
/// m. More than a split level, which stays with its storey.
pub const OFF_STOREY: f64 = 2.0;

// Rooms

/// m². The median room of a building, from a closet to a hangar.
pub const USUAL_ROOM_AREAS: Range<f64> = 0.2..20_000.0;
/// m². Less than a closet. A smaller piece that is cut off from its room goes to another.
pub const LEAST_ROOM_PIECE: f64 = 0.2;
/// m. No one can stand in a lower space.
pub const LOWEST_ROOM: f64 = 1.5;
/// Share. Rooms fill this much of a flat or a gross volume, whose walls, slabs and voids make up the rest.
pub const FILLED_VOLUME: f64 = 0.45;
/// Share. Rooms cover this much of a flat in plan, whose walls make up the rest.
pub const FILLED_PLAN: f64 = 0.8;
/// m. The mean width of a place for a desk. What a gross area has beyond its rooms is narrower: it is walls.
pub const NARROWEST_USABLE_REST: f64 = 1.2;
/// Share of a room's edge or area. More than the two sides that a corner room has of a hall's walls, and less than three.
pub const MOST: f64 = 0.6;
/// Ratio. Rules for floor areas take off finishes and low parts, or add half the walls.
pub const STATED_AREA_RATIO: f64 = 1.25;
/// Ratio. A stated volume may also go up to the false ceiling, or to the next floor.
pub const STATED_VOLUME_RATIO: f64 = 1.5;
/// m. A space that is drawn through a wall reaches this far into its neighbour, and still faces it.
pub const SLIGHT_OVERLAP: f64 = 0.3;
/// m³. A finish that is drawn into both rooms, on one wall. Two rooms may share so much without a warning.
pub const HARMLESS_OVERLAP: f64 = 0.05;
/// m². The end of a partition. Rooms that face each other over less meet at a corner.
pub const LEAST_SHARED_AREA: f64 = 0.3;
/// m². Rooms far above each other are neighbours only if they share more in plan than the top of a wall.
pub const LEAST_STACKED_AREA: f64 = 1.0;
/// m². The smallest opening that people can pass.
pub const LEAST_PASSAGE: f64 = 1.0;
/// m². A small window. A room looks a way only if it has this much outer wall there.
pub const LEAST_OUTLOOK: f64 = 1.0;

// Doors, windows and devices

/// m². A small window. A room that has less of a long one only meets its frame.
pub const LEAST_WINDOW: f64 = 0.7;
/// m. A skylight is above the roof's layers and the ceiling void.
pub const SKYLIGHT_REACH: f64 = 2.0;
/// m. A doorway is as deep as its wall, and a space may be drawn this far into it.
pub const DOORWAY_DEPTH: f64 = 0.3;
/// m. The rooms of a door or window begin within this distance of its middle.
pub const OPENING_TO_ROOM: f64 = 1.0;
/// Ratio. A leaf or sash is far thinner than it is wide. A deeper box does not show the way through the wall.
pub const DEEP_OPENING_PROPORTION: f64 = 0.6;
/// m. A device that is let into a floor, wall or ceiling has its middle this near to the room that it serves.
pub const FLUSH_DEVICE: f64 = 0.12;
/// m. A face of a device that is this near to a room, less than a ceiling tile is thick, shows in that room.
pub const FLUSH_FACE: f64 = 0.012;
/// m. A device in a wall or slab, and in no solid, is still given to a room this near.
pub const BUILT_IN_DEVICE: f64 = 0.3;

// Angles, as the cosine between two directions or the vertical part of a unit normal

/// Faces that are steeper than 84° are walls, and no floors, ceilings or roofs.
pub const LEAST_UPWARD_NORMAL: f64 = 0.1;
/// A face that slopes by less than 60° has rooms above or below it, and not beside it.
pub const OVERHEAD_NORMAL: f64 = 0.5;
/// A roof that slopes by less than 8° is flat.
pub const FLAT_ROOF_NORMAL: f64 = 0.99;
/// Faces within 45° of parallel look at each other, as they do across a splayed corner.
pub const FACING_FACES: f64 = -0.7;
/// Edges within 30° of parallel are the two sides of one wall, which may taper.
pub const FACING_EDGES: f64 = -0.86;
/// The far side of a wall is within 37° of parallel to its near side.
pub const FAR_SIDE_OF_WALL: f64 = 0.8;
/// Walls that turn by less than 60° make a bend, and more a corner.
pub const BEND: f64 = 0.5;
/// Walls that turn by more than 30° make a corner in which a column can stand. This one is a sine.
pub const CORNER_SINE: f64 = 0.5;
/// Walls that turn by less than 26° are pieces of one curve.
pub const CURVE_TURN: f64 = 0.9;
/// Sides within 6° of parallel may be in one wall.
pub const SAME_WALL_TURN: f64 = 0.995;
/// An opening's axis within 18° of the way to its room leads through the wall.
pub const THROUGH_WALL: f64 = 0.95;
/// A door or window lies on a face that is within 60° of parallel to it.
pub const ON_FACE: f64 = 0.5;
