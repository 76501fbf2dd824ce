//! The room that each device is in.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::{OrientedBox, Scene};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Device, Role};

use crate::dimensions::{BUILT_IN_DEVICE, FLUSH_DEVICE};
use crate::scenes::Scenes;

pub fn find(scenes: &Scenes, solids: &Scene, roles: &[Role]) -> Vec<Device> {
    (0..scenes.elements.len()).into_par_iter().filter_map(|index| device(scenes, solids, roles, index)).collect()
}

/// None for an element that is no device.
fn device(scenes: &Scenes, solids: &Scene, roles: &[Role], index: usize) -> Option<Device> {
    let element = &scenes.elements[index];
    if element.kind != ElementKind::Device {
        return None;
    }
    let declared = element.declared_space.filter(|&space| roles[space] == Role::Room);
    let Some(mesh) = element.mesh.as_deref() else {
        // A thing without a body often has only its container's placement, so the file's word counts first.
        let room = declared.or_else(|| room_at(scenes, solids, element.position?));
        return Some(Device { element: index, room, rectangle: None });
    };
    let fitted = OrientedBox::around(mesh);
    let mut room = room_at(scenes, solids, fitted.centre);
    if room.is_none() && declared.is_some_and(|declared| scenes.spaces[declared].is_none()) {
        // No place can be found in a room that has no shape.
        room = declared;
    }
    Some(Device { element: index, room, rectangle: Some(fitted.middle(0)) })
}

fn room_at(scenes: &Scenes, solids: &Scene, point: DVec3) -> Option<usize> {
    let modelled = scenes.rooms.holding(point);
    if let [room] = modelled[..] {
        return Some(room);
    }
    let by_solid = solids.holding(point).first().copied();
    if let Some(&first) = modelled.first() {
        // Where spaces overlap, their solids decide.
        return by_solid.filter(|room| modelled.contains(room)).or(Some(first));
    }
    if let Some((room, _)) = scenes.rooms.nearest(point, FLUSH_DEVICE) {
        return Some(room);
    }
    by_solid.or_else(|| Some(scenes.rooms.nearest(point, BUILT_IN_DEVICE)?.0))
}
