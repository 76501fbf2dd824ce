//! Fits a door's or window's rectangle into a face. Simulations take only rectangles that lie inside and apart.

use glam::DVec2;
use roomtwin_core::geometry::Bounds;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::{AREA_NOISE, FINEST_DETAIL};

/// m. A part of an opening that is narrower only laps over from the next face.
const NARROWEST_PART: f64 = 0.1;
/// m. What is left round an opening that would fill its whole face, since a face must keep some area.
const MARGIN: f64 = 0.02;
/// So many steps each way follow a sloping edge.
const STEPS: u32 = 6;
/// This bounds the time that an opening takes in a face with a round edge.
const MAX_LINES: usize = 24;
/// m. Lines that are closer together count as one.
const SAME_LINE: f64 = FINEST_DETAIL / 10.0;

/// The largest rectangle within `corners` that lies in `free`, counter-clockwise.
pub fn fit(free: &Shape, corners: [DVec2; 4]) -> Option<[DVec2; 4]> {
    let turn = (corners[1] - corners[0]).try_normalize()?;
    let back = DVec2::new(turn.x, -turn.y);
    let mut free = free.clone();
    for corner in free.rings.iter_mut().flatten() {
        *corner = back.rotate(*corner);
    }
    let inside = free.cropped(Bounds::of(corners.map(|corner| back.rotate(corner).extend(0.0))));
    if inside.area() < NARROWEST_PART * NARROWEST_PART {
        return None;
    }
    let mut fitted = if fills(&inside, inside.bounds()) { inside.bounds() } else { largest_rectangle(&inside)? };
    if free.area() - area(fitted) < MARGIN * fitted.size().element_sum() {
        fitted = fitted.grown(DVec2::splat(-MARGIN).extend(0.0));
    }
    if fitted.size().truncate().min_element() < NARROWEST_PART {
        return None;
    }
    let (min, max) = (fitted.min.truncate(), fitted.max.truncate());
    Some([min, min.with_x(max.x), max, min.with_y(max.y)].map(|corner| turn.rotate(corner)))
}

fn area(rectangle: Bounds) -> f64 {
    rectangle.size().x * rectangle.size().y
}

fn fills(shape: &Shape, rectangle: Bounds) -> bool {
    shape.cropped(rectangle).area() > area(rectangle) - AREA_NOISE
}

/// Of those whose sides pass through the shape's corners, or through even steps between.
fn largest_rectangle(shape: &Shape) -> Option<Bounds> {
    let (xs, ys) = (lines_across(shape, 0), lines_across(shape, 1));
    let mut best: Option<Bounds> = None;
    for (first, &left) in xs.iter().enumerate() {
        for &right in &xs[first + 1..] {
            let span = |low: f64, high: f64| Bounds::of([[left, low, 0.0].into(), [right, high, 0.0].into()]);
            let mut bottom = ys[0];
            for &top in &ys[1..] {
                if !fills(shape, span(bottom, top)) {
                    bottom = top;
                } else if best.is_none_or(|known| area(span(bottom, top)) > area(known)) {
                    best = Some(span(bottom, top));
                }
            }
        }
    }
    best
}

/// The places along an axis at which a rectangle may have a side, in order.
fn lines_across(shape: &Shape, axis: usize) -> Vec<f64> {
    let Bounds { min, max } = shape.bounds();
    let mut lines = Vec::new();
    for step in 0..=STEPS {
        lines.push(min[axis] + (max[axis] - min[axis]) * f64::from(step) / f64::from(STEPS));
    }
    for corner in shape.corners().take(MAX_LINES - lines.len()) {
        lines.push(corner[axis]);
    }
    lines.sort_by(f64::total_cmp);
    lines.dedup_by(|later, earlier| *later - *earlier < SAME_LINE);
    lines
}
