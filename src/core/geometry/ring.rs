//! Closed rings of points, in any dimension.

/// Each point with the next, round to the first.
pub fn sides<P: Copy>(ring: &[P]) -> impl Iterator<Item = (P, P)> + Clone + '_ {
    ring.iter().copied().zip(ring.iter().skip(1).chain(ring.first()).copied())
}

/// The part of a polygon where a linear function is not negative.
pub fn clip<P>(polygon: &[P], value: impl Fn(P) -> f64) -> Vec<P>
where
    P: Copy + std::ops::Add<Output = P> + std::ops::Sub<Output = P> + std::ops::Mul<f64, Output = P>,
{
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (from, to) in sides(polygon) {
        let (start, end) = (value(from), value(to));
        if start >= 0.0 {
            kept.push(from);
        }
        if start * end < 0.0 {
            kept.push(from + (to - from) * (start / (start - end)));
        }
    }
    kept
}
