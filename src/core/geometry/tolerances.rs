//! The one table of numerical tolerances for geometry and rooms. They say nothing about buildings.
//!
//! Meshes come in single precision, which at 100 m from their origin is good to about 0.01 mm. Exporters round to a
//! millimetre or a tenth of one. Each entry begins with its unit.

// Against dividing by zero

/// m², or a weight. Less is nothing.
pub const NEARLY_ZERO: f64 = 1e-12;
/// m². The square of a length that is nothing.
pub const NEARLY_ZERO_SQUARED_LENGTH: f64 = 1e-18;
/// Stands for infinity where that would give NaN when multiplied by zero.
pub const HUGE: f64 = 1e30;
/// Any unit. What a few steps in double precision lose on the sizes of a building.
pub const ROUNDING: f64 = 1e-9;
/// A number of cells that is this little over a whole number needs no further cell.
pub const COUNT_NOISE: f64 = 1e-3;

// Lengths

/// m. Boxes are this much larger for a ray, so that one which runs along a box's face meets it.
pub const RAY_BOX_MARGIN: f64 = 1e-7;
/// m. Hits this near along a ray are one, on the edge between two triangles.
pub const SAME_HIT: f64 = 1e-6;
/// m. Points in plan this near are one vertex of a solid. It is above the noise of meshes.
pub const SAME_PLACE: f64 = 5e-5;
/// m. Heights this near are one vertex of a solid. Slopes magnify the noise in plan.
pub const SAME_HEIGHT: f64 = 3e-4;
/// 1/m. Levels and lines are kept to a tenth of a millimetre, which hides the noise of meshes.
const STEPS_PER_METRE: f64 = 1e4;
/// m. One such step.
pub const STEP: f64 = 1e-4;
/// m. Exporters' vertices that are meant to be one differ by less than two steps.
pub const WELD: f64 = 2e-4;
/// m. Outlines that were cut from one plan, and clipped and sewn since, agree to within this.
pub const SAME_OUTLINE: f64 = 10.0 * SAME_PLACE;
/// m. Details in plan that are smaller vanish: exporters round to it.
pub const FINEST_DETAIL: f64 = 0.001;
/// m. Two values that were each rounded to the finest detail differ by up to this.
pub const ROUNDED_TWICE: f64 = 0.002;
/// m. A rounded corner is up to this far from the line through two other rounded corners.
pub const IN_LINE: f64 = 0.004;
/// m. A stretch, gap or overlap that is smaller comes from rounding alone.
pub const SLIVER: f64 = 0.005;
/// m. A step off a border that is sure to land on one side of it.
pub const OFF_BORDER: f64 = 0.01;
/// m. Surfaces that were drawn to touch are up to this far apart, or into each other.
pub const CONTACT: f64 = 0.02;
/// m. A plane that is further below a ceiling cuts the room. It is a little more than contact.
pub const CUTS_CEILING: f64 = 0.025;
/// m. A step off a face that is sure to clear all that touches it.
pub const OFF_FACE: f64 = 0.05;

// Areas and volumes

/// m². An area that is this little over a round figure needs no further sample.
pub const AREA_NOISE: f64 = 1e-4;
/// m². A sliver of 1 mm by 1 m. A hole in a mesh that is smaller is a seam.
pub const SEAM_AREA: f64 = 1e-3;
/// m². A sliver of 1 mm by 5 m, along one wall.
pub const SLIVER_AREA: f64 = 0.005;
/// m². Outlines that share less only touch: a sliver along two walls.
pub const CONTACT_AREA: f64 = 0.01;
/// m³. A mesh that encloses less is flat.
pub const LEAST_VOLUME: f64 = 1e-6;

// Directions

/// Radians, or a sine or a slope. Directions that differ by less are the same but for rounding.
pub const SAME_DIRECTION: f64 = 1e-6;
/// The square of a sine. A ray at less than this to a triangle runs along it.
pub const GRAZING_SQUARED: f64 = 1e-10;
/// Rise over run. A plane is level if it rises by less than the noise over a small triangle.
pub const LEVEL_SLOPE: f64 = 5e-4;
/// Rise over run. Two planes that were measured on different triangles of one roof differ by up to this.
pub const SAME_SLOPE: f64 = 2e-3;
/// The vertical part of a unit normal, under which a face is upright. That is about half a degree.
pub const UPRIGHT_NORMAL: f64 = 0.01;
/// A cosine. Edges that turn by less than about a degree make no corner.
pub const STRAIGHT_ON: f64 = 0.9999;
/// The vertical part of a unit normal that is neither level nor upright, to within one or two degrees.
pub const TILTED_NORMALS: std::ops::Range<f64> = 0.02..0.9995;

// Odd numbers. Buildings are regular, so a probe at a round place would run along an edge or a joint. Each of these is
// near a round value, and any other that is as irregular would do.

/// Share of an edge, from which a point inside a shape is sought.
pub const OFF_MIDDLE_OF_EDGE: f64 = 0.4937;
/// Share of a cell of a grid, at which it is sampled.
pub const OFF_MIDDLE_OF_CELL: f64 = 0.4871;
/// Share of a stretch of wall, at which it is probed.
pub const OFF_MIDDLE_OF_STRETCH: f64 = 0.4931;
/// Shares of a room's height at which its walls are sought: near the middle, the floor and the ceiling.
pub const PROBE_HEIGHTS: [f64; 3] = [0.4713, 0.0913, 0.9113];
/// Share of a cell by which a hash grid is shifted.
pub const GRID_SHIFT: f64 = 0.37;
/// m. How far round a room its neighbours are kept while it is sewn.
pub const CROP_MARGIN: f64 = 0.0171;
/// A direction that is nearly up.
pub const NEARLY_UP: glam::DVec3 = glam::DVec3::new(0.0123, 0.0271, 1.0);
/// A direction of about unit length, along which few vertices of a mesh are equally far.
pub const NEARLY_DIAGONAL: glam::DVec3 = glam::DVec3::new(0.53, 0.61, 0.59);

/// A length in whole steps.
pub fn rounded(length: f64) -> f64 {
    (length * STEPS_PER_METRE).round() / STEPS_PER_METRE
}

/// A length or an area as a whole number, so that rounding cannot decide which of two equal ones is the larger.
pub fn in_thousandths(size: f64) -> u64 {
    (size * 1e3).round() as u64
}
