//! How far above its space a room may rise: as far as the walls round it do.

use glam::DVec3;
use roomtwin_core::geometry::Ray;
use roomtwin_core::geometry::tolerances::{CONTACT, OFF_FACE};

use crate::dimensions::{DEEP_FLOOR, FLAT_ROOF_NORMAL, FLOOR_BUILD_UP, MOST, USUAL_WALL};
use crate::net_space::NetSpace;
use crate::scenes::Scenes;

/// Places round a room at which its walls are followed up.
const PROBES: usize = 20;

pub struct Reach {
    /// The highest floor, slab or roof that the room may end at.
    pub height: f64,
    /// Its walls carry a pitched roof, so all that is under the roof is the room.
    pub follows_roof: bool,
}

impl Reach {
    /// With no walls to go by, a void that is higher than the room itself is a storey of its own.
    pub fn without_walls(space: &NetSpace) -> Self {
        Self { height: space.bounds.max.z + space.bounds.size().z + FLOOR_BUILD_UP, follows_roof: false }
    }

    /// None if most of the room's walls end below whatever is over it, or take it no further.
    pub fn by_walls(scenes: &Scenes, space: &NetSpace) -> Option<Self> {
        let probes = space.along_edge(PROBES);
        let (mut tops, mut is_pitched) = (Vec::new(), false);
        for &(place, outward) in &probes {
            let inside = place - outward * OFF_FACE;
            let Some(ceiling) = space.ceiling_at(inside).map(|ceiling| ceiling.slope.at(inside)) else { continue };
            let up = Ray { origin: inside.extend(ceiling), direction: DVec3::Z };
            let slab = scenes.slabs_and_roofs.spans(up, -CONTACT..=f64::MAX).first().copied();
            let Some(slab) = slab else { continue };
            // Beams or trusses may stand between the walls and the roof.
            let wall_top = slab.enter - DEEP_FLOOR;
            let has_wall_at = |rise: f64| {
                let ray = Ray { origin: place.extend(ceiling + rise), direction: outward.extend(0.0) };
                !scenes.walls.spans(ray, -USUAL_WALL / 2.0..=USUAL_WALL).is_empty()
            };
            if has_wall_at(wall_top) && has_wall_at(wall_top / 2.0) {
                tops.push(ceiling + slab.leave);
                is_pitched |= slab.leave_normal.z < FLAT_ROOF_NORMAL;
            }
        }
        tops.sort_by(|a, b| b.total_cmp(a));
        // A flat roof is laid to falls, and has layers.
        let height = tops.get((MOST * probes.len() as f64) as usize)? + DEEP_FLOOR;
        let usual = Self::without_walls(space).height;
        (is_pitched || height > usual).then_some(Self { height: height.max(usual), follows_roof: is_pitched })
    }
}
