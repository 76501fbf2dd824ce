//! The room that each device is in.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::{OrientedBox, Scene};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Device, Role};

use crate::dimensions::{BUILT_IN_DEVICE, FLUSH_DEVICE, FLUSH_FACE, HEAD_HEIGHT};
use crate::net_space::NetSpace;
use crate::roles::Roles;
use crate::scenes::Scenes;

pub struct DeviceFinder<'a> {
    pub scenes: &'a Scenes<'a>,
    pub solids: &'a Scene<'a>,
    pub roles: &'a Roles,
    /// Of the areas too.
    pub spaces: &'a [Option<NetSpace>],
}

impl DeviceFinder<'_> {
    pub fn find(&self) -> Vec<Device> {
        (0..self.scenes.elements.len()).into_par_iter().filter_map(|index| self.device(index)).collect()
    }

    /// None for an element that is no device.
    fn device(&self, index: usize) -> Option<Device> {
        let element = &self.scenes.elements[index];
        if element.kind != ElementKind::Device {
            return None;
        }
        let declared = element.declared_space.map(|space| self.rooms_meant_by(space)).unwrap_or_default();
        let Some(mesh) = element.mesh.as_deref() else {
            // A thing without a body often has only its container's placement, so the file's word counts first.
            let room = match declared[..] {
                [only] => Some(only),
                _ => element.position.and_then(|place| self.room_at(place)),
            };
            let room = room.filter(|room| declared.is_empty() || declared.contains(room));
            return Some(Device { element: index, room, rectangle: None });
        };
        let fitted = OrientedBox::around(mesh);
        let room = match declared[..] {
            // No place can be found in a room that has no shape.
            [only] if self.spaces[only].is_none() => self.room_of_body(&fitted, &[]).or(Some(only)),
            _ => self.room_of_body(&fitted, &declared),
        };
        Some(Device { element: index, room, rectangle: Some(fitted.middle(0)) })
    }

    /// A room itself, or the rooms under an area, such as a services file's own copy of a room.
    fn rooms_meant_by(&self, space: usize) -> Vec<usize> {
        if self.roles.roles[space] == Role::Room {
            return vec![space];
        }
        match &self.spaces[space] {
            Some(area) if self.roles.covers[space].is_empty() => self.scenes.rooms.holding(area.middle()),
            _ => self.roles.covers[space].clone(),
        }
    }

    /// A device that is let into a floor, a wall or a plenum serves the room that it shows its face to.
    fn room_of_body(&self, fitted: &OrientedBox, declared: &[usize]) -> Option<usize> {
        let inside = self.scenes.rooms.holding(fitted.centre);
        let height = |room: usize| self.scenes.spaces[room].map_or(0.0, NetSpace::mean_height);
        let is_declared = |room: &usize| declared.contains(room);
        match inside[..] {
            [] => {
                let faced = self.rooms_at_faces(fitted, 0.0..=1.0);
                let by_face =
                    if faced.len() == 1 { faced.first() } else { faced.iter().find(|room| is_declared(room)) };
                by_face.copied().or_else(|| self.room_at(fitted.centre))
            }
            [plenum] if height(plenum) < HEAD_HEIGHT => {
                let faced = self.rooms_at_faces(fitted, 0.5..=1.0);
                faced.into_iter().find(|&room| height(room) >= HEAD_HEIGHT).or(Some(plenum))
            }
            _ => self.room_at(fitted.centre),
        }
    }

    /// The rooms just off the faces of a box, in the directions with some vertical part.
    fn rooms_at_faces(&self, fitted: &OrientedBox, vertical_parts: std::ops::RangeInclusive<f64>) -> Vec<usize> {
        let mut rooms = Vec::new();
        for (axis, extent) in fitted.axes.into_iter().zip(fitted.extents) {
            if vertical_parts.contains(&axis.z.abs().min(1.0)) {
                for side in [axis, -axis] {
                    rooms.extend(self.scenes.rooms.holding(fitted.centre + side * (extent / 2.0 + FLUSH_FACE)));
                }
            }
        }
        rooms.sort_unstable();
        rooms.dedup();
        rooms
    }

    fn room_at(&self, point: DVec3) -> Option<usize> {
        let rooms = &self.scenes.rooms;
        let modelled = rooms.holding(point);
        if let [room] = modelled[..] {
            return Some(room);
        }
        let by_solid = self.solids.holding(point).first().copied();
        if let Some(&first) = modelled.first() {
            // Where spaces overlap, their solids decide.
            return by_solid.filter(|room| modelled.contains(room)).or(Some(first));
        }
        if let Some((room, _)) = rooms.nearest(point, FLUSH_DEVICE) {
            return Some(room);
        }
        by_solid.or_else(|| Some(rooms.nearest(point, BUILT_IN_DEVICE)?.0))
    }
}
