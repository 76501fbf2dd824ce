//! Doors and windows: the rooms that each joins, and its rectangle on their solids.

use glam::DVec3;
use rayon::prelude::*;

use super::dimensions::USUAL_WALL;
use super::site::Site;
use super::{Opening, OpeningKind};
use crate::geometry::{OrientedBox, Ray, Rectangle, Scene};
use crate::model::{Element, ElementKind};

/// A skylight is above the ceiling void.
const SKYLIGHT_REACH: f64 = 2.0;

pub fn find(site: &Site, solids: &Scene) -> Vec<Opening> {
    let opening = |(at, element): (usize, &Element)| {
        let kind = match element.kind {
            ElementKind::Door => OpeningKind::Door,
            ElementKind::Window => OpeningKind::Window,
            _ => return None,
        };
        let (rooms, rectangle) = place(site, solids, element).unzip();
        Some(Opening { element: at, kind, rooms: rooms.unwrap_or_default(), rectangle })
    };
    site.elements.par_iter().enumerate().filter_map(opening).collect()
}

fn place(site: &Site, solids: &Scene, element: &Element) -> Option<(Vec<usize>, Rectangle)> {
    let fitted = OrientedBox::around(element.void.as_deref().or(element.mesh.as_deref())?);
    let (axis, wall) = way_through(site, element, &fitted);
    let normal = fitted.axes[axis];
    let rectangle = fitted.middle(axis).map(|corner| corner + normal * wall.0.midpoint(wall.1));
    let reach = (wall.1 - wall.0) / 2.0 + if normal.z.abs() > 0.5 { SKYLIGHT_REACH } else { USUAL_WALL };

    let middle = rectangle[0].midpoint(rectangle[2]);
    let places: Vec<DVec3> = [middle].into_iter().chain(rectangle.map(|corner| middle.lerp(corner, 0.6))).collect();
    let look =
        |rooms: &Scene| [normal, -normal].map(|way| room_towards(rooms, &places, way, reach).map(|room| (room, way)));
    // A high window is above the space as modelled.
    let sides = Some(look(&site.rooms)).filter(|sides| *sides != [None; 2]).unwrap_or_else(|| look(solids));
    let mut rooms: Vec<usize> = sides.iter().flatten().map(|&(room, _)| room).collect();
    rooms.sort_unstable();
    rooms.dedup();
    let on_solid = sides.iter().flatten().find_map(|&(room, way)| moved_onto(solids, room, rectangle, -way, reach));
    Some((rooms, on_solid.unwrap_or(rectangle)))
}

/// The box's axis that leads through the wall, and where the wall starts and ends along it.
///
/// Exporters make openings deeper than their wall, often deeper than they are wide.
fn way_through(site: &Site, element: &Element, fitted: &OrientedBox) -> (usize, (f64, f64)) {
    let through_host = |axis: usize| {
        let (host, ray) = (element.parent?, Ray { origin: fitted.centre, direction: fitted.axes[axis] });
        let half = fitted.extents[axis] / 2.0;
        let spans = [&site.walls, &site.decks].into_iter().flat_map(|fabric| fabric.spans_of(host, ray));
        let cut = spans.filter(|span| span.leave > 0.001 - half && span.enter < half - 0.001);
        let (enter, leave) = cut.map(|span| (span.enter, span.leave)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some((axis, (enter, leave))).filter(|_| leave - enter < super::dimensions::THICKEST_WALL)
    };
    let thinnest = (0..3).filter_map(through_host).min_by(|(_, a), (_, b)| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
    thinnest.filter(|_| element.void.is_some()).unwrap_or_else(|| {
        // With no wall to measure, the nearest face of a room shows the way.
        let nearest =
            site.rooms.nearest(fitted.centre, 1.0).and_then(|(_, place)| (place - fitted.centre).try_normalize());
        let is_deep = element.void.is_some() || fitted.extents[0] > 0.6 * fitted.extents[1];
        let axis = (0..3).find(|&axis| is_deep && nearest.is_some_and(|way| way.dot(fitted.axes[axis]).abs() > 0.95));
        let half = (fitted.extents[axis.unwrap_or(0)] / 2.0).min(USUAL_WALL);
        (axis.unwrap_or(0), (-half, half))
    })
}

/// The room that most of the places lead to. The first place counts double.
fn room_towards(rooms: &Scene, places: &[DVec3], direction: DVec3, reach: f64) -> Option<usize> {
    let first_room = |&origin: &DVec3| {
        let spans = rooms.spans(Ray { origin, direction }, 0.0..=reach);
        // A room that ends just ahead is the one on the other side, drawn into the doorway.
        let ahead = spans.into_iter().filter(|span| span.leave > 0.3 || span.leave > -span.enter);
        ahead
            .min_by(|a, b| a.enter.max(0.0).total_cmp(&b.enter.max(0.0)).then(a.leave.total_cmp(&b.leave)))
            .map(|span| span.item)
    };
    let mut votes: Vec<usize> = places.iter().filter_map(first_room).collect();
    votes.extend(places.first().and_then(first_room));
    votes.iter().rev().copied().max_by_key(|room| votes.iter().filter(|vote| *vote == room).count())
}

/// Slides a rectangle onto the face where a room's solid ends in the direction `outward`.
fn moved_onto(solids: &Scene, room: usize, rectangle: Rectangle, outward: DVec3, reach: f64) -> Option<Rectangle> {
    let ray = Ray { origin: rectangle[0].midpoint(rectangle[2]), direction: outward };
    let exit = solids.spans_of(room, ray).into_iter().min_by(|a, b| a.leave.abs().total_cmp(&b.leave.abs()))?;
    let (on_face, facing) = (ray.at(exit.leave), exit.leave_normal.dot(outward));
    let slid = |corner: DVec3| corner + outward * (on_face - corner).dot(exit.leave_normal) / facing;
    (exit.leave.abs() <= reach && facing > 0.5).then(|| rectangle.map(slid))
}
