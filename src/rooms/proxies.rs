//! Proxies that their names say nothing about: a wall is told by where it stands, and the others get their room.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{OFF_FACE, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Mesh, OrientedBox, Scene};
use roomtwin_core::model::{Element, ElementKind};
use roomtwin_core::twin::Role;

use crate::dimensions::{
    HEAD_HEIGHT, SOLID_SHARE_OF_THICK_WALL, THICKEST_WALL, THINNEST_PARTITION, WALL_END_PROPORTION,
};
use crate::net_space::NetSpace;

pub fn settle(elements: &mut [Element], spaces: &[Option<NetSpace>], roles: &[Role]) {
    let is_unknown = |element: &Element| element.kind == ElementKind::Other && element.mesh.is_some();
    if !elements.iter().any(is_unknown) {
        return;
    }
    let mut meshes = Vec::new();
    for (space, role) in spaces.iter().zip(roles) {
        match (space, role) {
            (Some(space), Role::Room) => meshes.push(Some(&space.mesh)),
            _ => meshes.push(None),
        }
    }
    let rooms = Scene::new(meshes);
    elements.par_iter_mut().filter(|element| is_unknown(element)).for_each(|element| {
        let Some(mesh) = &element.mesh else { return };
        let fitted = OrientedBox::around(mesh);
        if is_wall(&rooms, mesh, &fitted) {
            element.kind = ElementKind::Wall;
        } else if let [room] = rooms.holding(fitted.centre)[..]
            && spaces[room].as_ref().is_some_and(|space| fitted.extents[2] <= space.bounds.size().length())
        {
            element.declared_space.get_or_insert(room);
        }
    });
}

/// An upright, solid plate that bounds a room and does not stand in it.
fn is_wall(rooms: &Scene, mesh: &Mesh, fitted: &OrientedBox) -> bool {
    let ([thickness, width, length], normal) = (fitted.extents, fitted.axes[0]);
    let is_plate = (THINNEST_PARTITION..THICKEST_WALL).contains(&thickness) && thickness < WALL_END_PROPORTION * width;
    let is_upright = normal.z.abs() < UPRIGHT_NORMAL && mesh.bounds().size().z > HEAD_HEIGHT;
    if !is_plate || !is_upright || mesh.volume().abs() < SOLID_SHARE_OF_THICK_WALL * thickness * width * length {
        return false;
    }
    // A long wall may have its middle at a partition, and a tall one at a slab.
    let [along, up] = [1, 2].map(|axis| fitted.axes[axis] * fitted.extents[axis] / 4.0);
    for aside in [DVec3::ZERO, along + up, -along - up] {
        let room_at = |depth: f64| rooms.holding(fitted.centre + aside + normal * depth).first().copied();
        let off_face = thickness / 2.0 + OFF_FACE;
        let (front, back) = (room_at(off_face), room_at(-off_face));
        let is_between_rooms = front.is_some() && back.is_some();
        if front != back && (is_between_rooms || room_at(0.0).is_none()) {
            return true;
        }
    }
    false
}
