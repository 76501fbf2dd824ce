//! Solids seen from above, and where to put their labels.

use glam::{DVec2, dvec2};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use roomtwin_core::geometry::{Solid, sides};

/// Outer rings counter-clockwise, holes clockwise.
pub type Rings = Vec<Vec<DVec2>>;

/// The places tried for a label, each way.
const TRIES: u32 = 15;

/// All that the solids cover in plan.
pub fn shadow<'a>(solids: impl Iterator<Item = &'a Solid>) -> Rings {
    let mut rings: Vec<Vec<[f64; 2]>> = Vec::new();
    for solid in solids {
        let corner = |&index: &u32| solid.vertices[index as usize].truncate().to_array();
        let upward = solid.faces.iter().filter(|face| solid.area_vector(face).normalize_or_zero().z > 0.01);
        rings.extend(upward.flatten().map(|ring| ring.iter().map(corner).collect()));
    }
    let shapes = rings.simplify_shape(FillRule::NonZero);
    let rings = shapes.into_iter().flatten().map(|ring| ring.into_iter().map(DVec2::from).collect::<Vec<_>>());
    rings.filter(|ring| !is_hairline(ring)).collect()
}

/// What rounding leaves between two rooms whose shared side has different corners.
fn is_hairline(ring: &[DVec2]) -> bool {
    let double_area: f64 = sides(ring).map(|(from, to)| (from - ring[0]).perp_dot(to - ring[0])).sum();
    double_area.abs() < 0.001 * sides(ring).map(|(from, to)| from.distance(to)).sum::<f64>()
}

pub fn extent(points: impl Iterator<Item = DVec2>) -> Option<(DVec2, DVec2)> {
    points.map(|point| (point, point)).reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}

/// A roomy spot inside an outline.
pub struct Spot {
    pub point: DVec2,
    /// The free lengths through it, along x and y.
    pub room: DVec2,
}

/// The spot farthest from the edges, leaning toward the middle.
pub fn label_spot(rings: &Rings) -> Option<Spot> {
    let (min, max) = extent(rings.iter().flatten().copied())?;
    let rows = (0..TRIES).map(|row| min.y + (max.y - min.y) * (f64::from(row) + 0.5) / f64::from(TRIES));
    let middles =
        rows.flat_map(|y| spans(rings, 0, y).into_iter().map(move |[low, high]| dvec2(low.midpoint(high), y)));
    let spots = middles.filter_map(|point| {
        let around = |axis: usize, at: DVec2| {
            spans(rings, axis, at[1 - axis]).into_iter().find(|[low, high]| (*low..=*high).contains(&at[axis]))
        };
        let [south, north] = around(1, point)?;
        let point = point.with_y(south.midpoint(north));
        let [west, east] = around(0, point)?;
        Some(Spot { point, room: dvec2(2.0 * (point.x - west).min(east - point.x), north - south) })
    });
    let merit = |spot: &Spot| spot.room.min_element() + 0.01 * (spot.room.x - spot.point.distance(min.midpoint(max)));
    spots.max_by(|a, b| merit(a).total_cmp(&merit(b)))
}

/// The stretches inside the outline of the line along an axis at a level of the other.
fn spans(rings: &Rings, axis: usize, level: f64) -> Vec<[f64; 2]> {
    let edges = rings.iter().flat_map(|ring| sides(ring));
    let crossed = edges.filter(|(from, to)| (from[1 - axis] > level) != (to[1 - axis] > level));
    let mut places: Vec<f64> =
        crossed.map(|(from, to)| from.lerp(to, (level - from[1 - axis]) / (to - from)[1 - axis])[axis]).collect();
    places.sort_by(f64::total_cmp);
    places.as_chunks().0.to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crack_is_a_hairline_and_a_duct_is_not() {
        let ring = |width: f64| [dvec2(0.0, 0.0), dvec2(4.0, 0.0), dvec2(4.0, width), dvec2(0.0, width)];
        assert!(is_hairline(&ring(0.0002)) && !is_hairline(&ring(0.02)));
    }

    #[test]
    fn the_label_of_a_ring_is_in_its_widest_part_and_not_in_the_hole() {
        let ring = |[x0, y0, x1, y1]: [f64; 4]| vec![dvec2(x0, y0), dvec2(x1, y0), dvec2(x1, y1), dvec2(x0, y1)];
        let spot = label_spot(&vec![ring([0.0, 0.0, 10.0, 10.0]), ring([1.0, 4.0, 9.0, 9.0])]).unwrap();
        assert_eq!((spot.point, spot.room), (dvec2(5.0, 2.0), dvec2(10.0, 4.0)));
    }
}
