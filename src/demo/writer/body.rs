//! The bodies that the writer can express. Lengths are metres, and heights are absolute.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::sides;

/// Loops of corners: the outer one counter-clockwise seen from outside, then holes, clockwise.
pub type Polygon = Vec<Vec<DVec3>>;

#[derive(Clone, Debug)]
pub enum IfcBody {
    /// An outline and its holes between two heights, less what lies beyond each of the cuts.
    Prism { rings: Vec<Vec<DVec2>>, low: f64, high: f64, cuts: Vec<Cut> },
    /// Written as they are, even if they are open or inside out.
    Faces(Vec<Polygon>),
}

/// A plane, with its normal toward the part that is cut away.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub point: DVec3,
    pub normal: DVec3,
}

impl IfcBody {
    pub fn cuboid([x0, y0, low]: [f64; 3], [x1, y1, high]: [f64; 3]) -> Self {
        Self::prism(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], low, high)
    }

    /// The outline may run either way round.
    pub fn prism(outline: &[impl Into<DVec2> + Copy], low: f64, high: f64) -> Self {
        Self::Prism { rings: vec![counter_clockwise(outline)], low, high, cuts: Vec::new() }
    }

    /// An upright plate, centred on a line.
    pub fn along(from: impl Into<DVec2>, to: impl Into<DVec2>, thickness: f64, low: f64, high: f64) -> Self {
        let (from, to) = (from.into(), to.into());
        let side = (to - from).normalize().perp() * thickness / 2.0;
        Self::prism(&[from - side, to - side, to + side, from + side], low, high)
    }

    /// An outline between two planes, each given as the height at `(x, y)`.
    pub fn between(
        outline: &[impl Into<DVec2> + Copy],
        low: impl Fn(f64, f64) -> f64,
        high: impl Fn(f64, f64) -> f64,
    ) -> Self {
        Self::Faces(prism_faces(&[counter_clockwise(outline)], low, high))
    }

    /// Makes an upright hole through a prism.
    pub fn with_hole(mut self, outline: &[impl Into<DVec2> + Copy]) -> Self {
        if let Self::Prism { rings, .. } = &mut self {
            rings.push(counter_clockwise(outline).into_iter().rev().collect());
        }
        self
    }

    /// Takes from a prism all that lies on the side of a plane to which the normal points.
    pub fn cut(mut self, point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Self {
        if let Self::Prism { cuts, .. } = &mut self {
            cuts.push(Cut { point: point.into(), normal: normal.into().normalize() });
        }
        self
    }

    /// The faces before any cut: bottom, top, then the sides.
    pub fn faces(&self) -> Vec<Polygon> {
        match self {
            Self::Prism { rings, low, high, .. } => prism_faces(rings, |_, _| *low, |_, _| *high),
            Self::Faces(faces) => faces.clone(),
        }
    }

    /// The mirror image in the plane x = 0.
    pub(super) fn mirrored(&self) -> Self {
        let mut body = self.clone();
        match &mut body {
            Self::Prism { rings, cuts, .. } => {
                for corner in rings.iter_mut().flatten() {
                    corner.x = -corner.x;
                }
                for ring in rings {
                    ring.reverse();
                }
                for Cut { point, normal } in cuts {
                    point.x = -point.x;
                    normal.x = -normal.x;
                }
            }
            Self::Faces(faces) => {
                for corner in faces.iter_mut().flatten().flatten() {
                    corner.x = -corner.x;
                }
                reverse_rings(faces);
            }
        }
        body
    }

    /// One of its corners.
    pub(super) fn anchor(&self) -> DVec3 {
        match self {
            Self::Prism { rings, low, .. } => rings.iter().flatten().next().map(|corner| corner.extend(*low)),
            Self::Faces(faces) => faces.iter().flatten().flatten().next().copied(),
        }
        .unwrap_or_default()
    }
}

/// The faults that exporters make.
impl IfcBody {
    pub fn inside_out(self) -> Self {
        let mut faces = self.faces();
        reverse_rings(&mut faces);
        Self::Faces(faces)
    }

    /// Leaves out one of [`IfcBody::faces`].
    pub fn without_face(self, face: usize) -> Self {
        let mut faces = self.faces();
        faces.remove(face);
        Self::Faces(faces)
    }
}

fn reverse_rings(faces: &mut [Polygon]) {
    for ring in faces.iter_mut().flatten() {
        ring.reverse();
    }
}

fn counter_clockwise(outline: &[impl Into<DVec2> + Copy]) -> Vec<DVec2> {
    let mut ring: Vec<DVec2> = outline.iter().map(|&corner| corner.into()).collect();
    if sides(&ring).map(|(from, to)| from.perp_dot(to)).sum::<f64>() < 0.0 {
        ring.reverse();
    }
    ring
}

fn prism_faces(rings: &[Vec<DVec2>], low: impl Fn(f64, f64) -> f64, high: impl Fn(f64, f64) -> f64) -> Vec<Polygon> {
    let (bottom, top) = (|at: DVec2| at.extend(low(at.x, at.y)), |at: DVec2| at.extend(high(at.x, at.y)));
    let mut faces: Vec<Polygon> = vec![Vec::new(), Vec::new()];
    for ring in rings {
        faces[0].push(ring.iter().rev().copied().map(bottom).collect());
        faces[1].push(ring.iter().copied().map(top).collect());
    }
    for (from, to) in rings.iter().flat_map(|ring| sides(ring)) {
        // A side is a triangle, or nothing, where the two planes meet.
        let mut side = vec![bottom(from), bottom(to), top(to), top(from)];
        side.dedup();
        if side.first() == side.last() {
            side.pop();
        }
        if side.len() > 2 {
            faces.push(vec![side]);
        }
    }
    faces
}
