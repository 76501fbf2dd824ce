//! The room that each device is in.

use glam::DVec3;
use rayon::prelude::*;

use super::site::Site;
use super::{Device, Role};
use crate::geometry::{OrientedBox, Scene};
use crate::model::{Element, ElementKind};

/// A device that is let into a floor, wall or ceiling has its middle this near to the room that it serves.
const FLUSH: f64 = 0.12;
/// A device that is in no solid is still given to a room this near.
const REACH: f64 = 0.3;

pub fn find(site: &Site, solids: &Scene, roles: &[Role]) -> Vec<Device> {
    let device = |(at, element): (usize, &Element)| {
        let fitted = element.mesh.as_deref().map(OrientedBox::around);
        let declared = element.declared_space.filter(|&space| roles[space] == Role::Room);
        let room = match fitted {
            Some(fitted) => {
                room_at(site, solids, fitted.centre).or(declared.filter(|&room| site.bodies[room].is_none()))
            }
            // A thing without a body often has only its container's placement.
            None => declared.or_else(|| room_at(site, solids, element.position?)),
        };
        Device { element: at, room, rectangle: fitted.map(|fitted| fitted.middle(0)) }
    };
    site.elements
        .par_iter()
        .enumerate()
        .filter(|(_, element)| element.kind == ElementKind::Device)
        .map(device)
        .collect()
}

fn room_at(site: &Site, solids: &Scene, point: DVec3) -> Option<usize> {
    let nearest = |reach: f64| site.rooms.nearest(point, reach).map(|(room, _)| room);
    let modelled = site.rooms.holding(point);
    let by_solid = || solids.holding(point).first().copied();
    match modelled[..] {
        [room] => Some(room),
        [first, ..] => by_solid().filter(|room| modelled.contains(room)).or(Some(first)),
        [] => nearest(FLUSH).or_else(by_solid).or_else(|| nearest(REACH)),
    }
}
