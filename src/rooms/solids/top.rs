//! A room's upper end: a few planes, divided by straight lines that run on past the room's walls.

use glam::DVec2;
use roomtwin_core::geometry::Slope;
use roomtwin_core::geometry::plan::{Line, Shape};
use roomtwin_core::geometry::tolerances::CONTACT;

#[derive(Clone, Debug)]
pub enum Top {
    Plane(TopPlane),
    /// `ahead` is on the side of the line's normal.
    Split {
        line: Line,
        behind: Box<Top>,
        ahead: Box<Top>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct TopPlane {
    pub slope: Slope,
    /// Its greatest height over the room.
    pub peak: f64,
}

impl Top {
    /// Sets each plane's peak over a room's outline. A plane that lies over none of it gets `fallback`.
    pub fn find_peaks(&mut self, outline: &Shape, fallback: f64) {
        match self {
            Self::Plane(TopPlane { slope, peak }) => {
                *peak = outline.corners().map(|corner| slope.at(corner)).reduce(f64::max).unwrap_or(fallback);
            }
            Self::Split { line, behind, ahead } => {
                behind.find_peaks(&part_behind(outline, line), fallback);
                ahead.find_peaks(&part_ahead(outline, line), fallback);
            }
        }
    }

    /// Cuts off flat each slope that rises above a height. The peaks must be known, and must then be found again.
    pub fn cut_off_at(&mut self, height: f64, near: DVec2) {
        match self {
            Self::Plane(plane) => {
                let flat = TopPlane { slope: Slope::level(height), peak: height };
                if plane.peak > height + CONTACT
                    && let Some(line) = plane.slope.crossing(&flat.slope, near)
                {
                    *self = Self::Split { line, behind: Self::Plane(*plane).into(), ahead: Self::Plane(flat).into() };
                }
            }
            Self::Split { behind, ahead, .. } => {
                behind.cut_off_at(height, near);
                ahead.cut_off_at(height, near);
            }
        }
    }

    pub fn planes(&self) -> Vec<TopPlane> {
        match self {
            Self::Plane(plane) => vec![*plane],
            Self::Split { behind, ahead, .. } => [behind.planes(), ahead.planes()].concat(),
        }
    }

    /// The parts of a shape, each with the plane over it.
    pub fn parts(&self, shape: &Shape) -> Vec<(Shape, TopPlane)> {
        if shape.is_empty() {
            return Vec::new();
        }
        match self {
            Self::Plane(plane) => vec![(shape.clone(), *plane)],
            Self::Split { line, behind, ahead } => {
                let mut parts = behind.parts(&part_behind(shape, line));
                parts.extend(ahead.parts(&part_ahead(shape, line)));
                parts
            }
        }
    }

    /// The top without the flat parts that end at or below a height. The other planes extend over those.
    pub fn above(&self, height: f64) -> Option<Self> {
        match self {
            Self::Plane(plane) if plane.slope.height().is_some_and(|own| own <= height) => None,
            Self::Plane(plane) => Some(Self::Plane(*plane)),
            Self::Split { line, behind, ahead } => match (behind.above(height), ahead.above(height)) {
                (Some(behind), Some(ahead)) => {
                    Some(Self::Split { line: *line, behind: behind.into(), ahead: ahead.into() })
                }
                (behind, ahead) => behind.or(ahead),
            },
        }
    }
}

fn part_behind(shape: &Shape, line: &Line) -> Shape {
    shape.clipped(|point| -line.offset(point))
}

fn part_ahead(shape: &Shape, line: &Line) -> Shape {
    shape.clipped(|point| line.offset(point))
}
