//! The least distance between two bodies: zero if they meet, or if one is inside the other.

use std::cell::Cell;

use super::body::Body;
use super::tolerance::RESOLUTION;
use super::triangle;

pub fn distance(a: &Body, b: &Body) -> f64 {
    if holds_a_piece(a, b) {
        return 0.0;
    }
    let least = Cell::new(first_guess(a, b));
    // What could only improve it by rounding noise is passed over: parallel faces have much of that.
    let could_improve = |at_least: f64| at_least < least.get() - RESOLUTION / 100.0;
    for (one, other) in a.tree.pairs(&b.tree, |one, other| could_improve(one.gap(other))) {
        let (one, other) = (a.triangle(one), b.triangle(other));
        if could_improve(triangle::plane_gap(&one, &other).max(0.0)) {
            least.set(least.get().min(triangle::distance(&one, &other)));
        }
    }
    least.get()
}

/// Whether the distance is at most `reach`. Stops at the first proof.
pub fn is_within(a: &Body, b: &Body, reach: f64) -> bool {
    let mut pairs = a.tree.pairs(&b.tree, |one, other| one.gap(other) <= reach);
    let are_close = |(one, other)| {
        let (one, other) = (a.triangle(one), b.triangle(other));
        triangle::plane_gap(&one, &other) <= reach && triangle::distance(&one, &other) <= reach
    };
    a.bounds.gap(&b.bounds) <= reach && (first_guess(a, b) <= reach || pairs.any(are_close) || holds_a_piece(a, b))
}

/// Where no surfaces cross, each piece of one body is wholly inside or wholly outside the other.
pub fn holds_a_piece(a: &Body, b: &Body) -> bool {
    a.pieces.iter().any(|&point| b.encloses(point)) || b.pieces.iter().any(|&point| a.encloses(point))
}

/// The distance between two points of the surfaces, found by stepping to and fro. It is often the least already.
fn first_guess(a: &Body, b: &Body) -> f64 {
    let on_b = b.nearest_point(a.nearest_point(b.bounds.centre()));
    a.nearest_point(on_b).distance(on_b)
}
