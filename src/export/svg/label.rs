//! A room's label: where in its outline there is most space for it, and how large it can be.

use std::fmt::{self, Write};

use glam::{DVec2, dvec2};
use roomtwin_core::geometry::sides;
use roomtwin_core::twin::Room;

use super::markup::{Escaped, Sheet};
use super::outline::{Rings, extent};

/// So many rows of an outline are tried. The number is odd, so that one of them is in the middle.
const TRIED_ROWS: u32 = 15;
/// Small, so that width and nearness to the middle only decide between spots that are equally far from the edges.
const TIE_WEIGHT: f64 = 0.01;
/// A label takes this share of the free space, so that it stays clear of the walls.
const FILLED_SHARE: f64 = 0.8;
/// As shares of the font's size: a letter's width, half a digit's height, and the step to the next line.
const LETTER_WIDTH: f64 = 0.68;
const HALF_DIGIT_HEIGHT: f64 = 0.35;
const LINE_STEP: f64 = 1.3;
/// The greatest sizes of font, which are 5 mm and 3 mm on paper, and the least that can still be read.
const NUMBER_SIZE: f64 = 50.0;
const NAME_SIZE: f64 = 30.0;
const SMALLEST_NAME: f64 = 15.0;
/// How the two lines share the label's height. The rest is the space between them.
const NUMBER_SHARE: f64 = 0.55;
const NAME_SHARE: f64 = 0.32;
/// A turned label is harder to read, so it must be this much larger than a level one.
const LEAST_GAIN_OF_TURNING: f64 = 1.4;

/// Writes the number, and the long name if it fits. In a tall and narrow room they run upward.
pub fn draw(out: &mut String, sheet: Sheet, room: &Room, rings: &Rings) -> fmt::Result {
    let Some(spot) = label_spot(rings) else { return Ok(()) };
    let number = room.space.identity.name.as_deref().unwrap_or_default();
    let name = room.space.long_name.as_deref().filter(|name| *name != number).unwrap_or_default();
    let level = font_sizes(number, name, spot.room);
    let upright = font_sizes(number, name, dvec2(spot.room.y, spot.room.x));
    let is_turned = upright.0 + upright.1 > LEAST_GAIN_OF_TURNING * (level.0 + level.1);
    let ((number_size, name_size), turn) = if is_turned { (upright, " rotate(-90)") } else { (level, "") };
    let DVec2 { x, y } = sheet.place(spot.point);
    let has_name = !name.is_empty() && name_size >= SMALLEST_NAME;
    let baseline = if has_name { 0.0 } else { (number_size * HALF_DIGIT_HEIGHT).round() };
    write!(out, r#"<g transform="translate({x} {y}){turn}">"#)?;
    write!(out, r#"<text y="{baseline}" font-size="{number_size}">{}</text>"#, Escaped(number))?;
    if has_name {
        let baseline = (name_size * LINE_STEP).round();
        write!(out, r##"<text y="{baseline}" font-size="{name_size}" fill="#5b6b7b">{}</text>"##, Escaped(name))?;
    }
    writeln!(out, "</g>")
}

/// Those of the number and of the name, in a free space of so many metres.
fn font_sizes(number: &str, name: &str, free: DVec2) -> (f64, f64) {
    let free = free * Sheet::UNITS_PER_METRE * FILLED_SHARE;
    let fit = |text: &str, most: f64| most.min(free.x / (LETTER_WIDTH * text.chars().count() as f64)).floor();
    (fit(number, NUMBER_SIZE.min(free.y * NUMBER_SHARE)), fit(name, NAME_SIZE.min(free.y * NAME_SHARE)))
}

/// A place inside an outline.
pub struct Spot {
    pub point: DVec2,
    /// The free lengths through it, along x and y.
    pub room: DVec2,
}

/// The spot farthest from the edges. Of several, the one nearest to the middle.
pub fn label_spot(rings: &Rings) -> Option<Spot> {
    let (min, max) = extent(rings.iter().flatten().copied())?;
    let mut best = None;
    let mut best_merit = f64::NEG_INFINITY;
    for row in 0..TRIED_ROWS {
        let y = min.y + (max.y - min.y) * (f64::from(row) + 0.5) / f64::from(TRIED_ROWS);
        for [west, east] in spans(rings, 0, y) {
            let Some(spot) = centred_spot(rings, dvec2(west.midpoint(east), y)) else { continue };
            let merit = spot.room.min_element() + TIE_WEIGHT * (spot.room.x - spot.point.distance(min.midpoint(max)));
            if merit >= best_merit {
                best_merit = merit;
                best = Some(spot);
            }
        }
    }
    best
}

/// Halfway between the edges to the south and to the north of a point.
fn centred_spot(rings: &Rings, point: DVec2) -> Option<Spot> {
    let [south, north] = span_around(rings, 1, point)?;
    let point = point.with_y(south.midpoint(north));
    let [west, east] = span_around(rings, 0, point)?;
    Some(Spot { point, room: dvec2(2.0 * (point.x - west).min(east - point.x), north - south) })
}

fn span_around(rings: &Rings, axis: usize, point: DVec2) -> Option<[f64; 2]> {
    spans(rings, axis, point[1 - axis]).into_iter().find(|[low, high]| (*low..=*high).contains(&point[axis]))
}

/// The stretches inside the outline of the line along an axis at a level of the other.
fn spans(rings: &Rings, axis: usize, level: f64) -> Vec<[f64; 2]> {
    let across = 1 - axis;
    let mut places = Vec::new();
    for ring in rings {
        for (from, to) in sides(ring) {
            if (from[across] > level) != (to[across] > level) {
                places.push(from.lerp(to, (level - from[across]) / (to - from)[across])[axis]);
            }
        }
    }
    places.sort_by(f64::total_cmp);
    places.as_chunks().0.to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_label_of_a_ring_is_in_its_widest_part_and_not_in_the_hole() {
        let ring = |[x0, y0, x1, y1]: [f64; 4]| vec![dvec2(x0, y0), dvec2(x1, y0), dvec2(x1, y1), dvec2(x0, y1)];
        let spot = label_spot(&vec![ring([0.0, 0.0, 10.0, 10.0]), ring([1.0, 4.0, 9.0, 9.0])]).unwrap();
        assert_eq!((spot.point, spot.room), (dvec2(5.0, 2.0), dvec2(10.0, 4.0)));
    }
}
