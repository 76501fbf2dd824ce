//! The shape of a space: one body, whatever the file makes it of.

use glam::DVec3;
use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::geometry::plan::{self, ring_area};
use roomtwin_core::geometry::tolerances::{
    CONTACT, FINEST_DETAIL, LEAST_VOLUME, NEARLY_DIAGONAL, OFF_MIDDLE_OF_CELL, SEAM_AREA, SLIVER, WELD,
};
use roomtwin_core::geometry::{Mesh, Scene, triangle};

use super::solids::{Rings, face, prism, without_repeats};
use super::{Flaw, Shape, appended, booleans};
use crate::attributes::{ifc_curve_bounded_plane, ifc_elementary_surface};
use crate::error::MeshError;
use crate::mesher::Mesher;
use crate::step::references;

/// Share of their area. Boundaries leave out the ends of walls, but if more is missing they close no body.
const MISSING_BOUNDARIES: f64 = 0.02;

impl Mesher<'_> {
    /// The union of the items of its best representation that encloses anything.
    pub fn space_body(&mut self, space: &DecodedEntity) -> Result<Shape, MeshError> {
        self.best_of(space, |mesher, leaves| {
            let (items, mut flaws) = mesher.build(space, leaves)?;
            let mesh = united(&items, &mut flaws);
            Ok(Shape { mesh, flaws })
        })
    }

    /// For a space without a body. `boundaries` are surfaces in the space's own coordinates.
    pub fn space_stand_in(&mut self, space: &DecodedEntity, boundaries: &[u32], height: Option<f64>) -> Option<Shape> {
        let stated_box = self.stated_box(space);
        let height = height.or(stated_box.as_ref().map(|mesh| mesh.bounds().size().z));
        let (mesh, source) = if let Some(mesh) = self.enclosed_by(boundaries) {
            (self.placed(space, mesh)?, "its space boundaries")
        } else if let Some(mesh) = height.and_then(|height| self.raised_footprint(space, height)) {
            (self.placed(space, mesh)?, "its footprint and height")
        } else {
            (stated_box?, "its bounding box")
        };
        Some(Shape { mesh: Some(mesh), flaws: vec![Flaw::StandIn(source)] })
    }

    fn raised_footprint(&mut self, space: &DecodedEntity, height: f64) -> Option<Mesh> {
        let mut lines = Vec::new();
        for item in self.items(space, &["FootPrint", "Curve2D", "GeometricCurveSet"])? {
            let is_set = item.ifc_type.is_subtype_of(IfcType::IfcGeometricSet);
            let is_area = item.ifc_type == IfcType::IfcAnnotationFillArea;
            // A set has its elements in its first attribute. An area has its outline there, and its holes in the second.
            let curves =
                if is_set || is_area { [references(&item, 0), references(&item, 1)].concat() } else { vec![item.id] };
            for id in curves {
                if !self.file.class_of(id)?.is_subtype_of(IfcType::IfcPoint) {
                    lines.push(self.curve(id)?);
                }
            }
        }
        let mut parts = Vec::new();
        for rings in outlines_with_holes(chained(lines)) {
            parts.push(prism(&rings, DVec3::Z * height)?);
        }
        appended(&parts)
    }

    fn enclosed_by(&mut self, boundaries: &[u32]) -> Option<Mesh> {
        let mut faces = Vec::new();
        for &id in boundaries {
            faces.push(self.surface(id)?);
        }
        // They often meet at T-junctions and look any way, so each is turned by what lies behind it.
        let mut whole = appended(&faces)?;
        let all: Vec<[DVec3; 3]> = whole.corners().collect();
        for (indices, corners) in whole.triangles.iter_mut().zip(&all) {
            if looks_inward(*corners, &all) {
                indices.reverse();
            }
        }
        let leak = whole.corners().map(triangle::area_vector).sum::<DVec3>().length();
        let is_closed = leak < MISSING_BOUNDARIES * whole.area() && whole.volume() > LEAST_VOLUME;
        let has_floor = whole.corners().map(triangle::area_vector).any(|area| area.z < -SEAM_AREA);
        (is_closed && has_floor).then_some(whole)
    }

    fn surface(&mut self, id: u32) -> Option<Mesh> {
        let surface = self.record(id)?;
        if surface.ifc_type == IfcType::IfcCurveBoundedPlane {
            let plane = self.child(&surface, ifc_curve_bounded_plane::BASIS_SURFACE)?;
            // Its holes are doors and windows.
            let mut mesh = face(&vec![self.curve(surface.get_ref(ifc_curve_bounded_plane::OUTER_BOUNDARY)?)?]);
            mesh.transform(&self.axes_at(&plane, ifc_elementary_surface::POSITION)?);
            Some(mesh)
        } else if surface.ifc_type.is_subtype_of(IfcType::IfcFace) {
            self.bounded_face(id)
        } else {
            self.precise_by_library(&surface)
        }
    }
}

/// A ray from the outer side of a closed surface crosses it an even number of times.
fn looks_inward(corners: [DVec3; 3], all: &[[DVec3; 3]]) -> bool {
    let normal = triangle::area_vector(corners).normalize_or_zero();
    let middle = (corners[0] + corners[1] + corners[2]) / 3.0;
    // Askew, so that it meets no edge.
    let direction = (normal + NEARLY_DIAGONAL * OFF_MIDDLE_OF_CELL / 2.0).normalize();
    let hits = all.iter().filter_map(|&other| triangle::hit(other, middle, direction));
    hits.filter(|&(distance, _)| distance > FINEST_DETAIL).count() % 2 == 1
}

/// The rings that lines make when those that meet end to end are joined.
fn chained(mut lines: Vec<Vec<DVec3>>) -> Rings {
    lines.retain(|line| line.len() > 1);
    let mut rings = Vec::new();
    while let Some(mut ring) = lines.pop() {
        loop {
            let end = ring[ring.len() - 1];
            let meets = |line: &Vec<DVec3>| line[0].distance(end).min(line[line.len() - 1].distance(end)) < SLIVER;
            let Some(next) = lines.iter().position(meets).filter(|_| ring[0].distance(end) > WELD) else { break };
            let mut line = lines.swap_remove(next);
            if line[0].distance(end) >= SLIVER {
                line.reverse();
            }
            ring.extend(&line[1..]);
        }
        rings.push(without_repeats(&ring));
    }
    rings.retain(|ring| ring.len() >= 3);
    rings
}

fn outlines_with_holes(mut rings: Rings) -> Vec<Rings> {
    let flat = |ring: &Vec<DVec3>| {
        let mut flat: Vec<_> = ring.iter().map(|corner| corner.truncate()).collect();
        if ring_area(&flat) < 0.0 {
            flat.reverse();
        }
        plan::Shape::from(flat)
    };
    rings.sort_by(|a, b| flat(b).area().total_cmp(&flat(a).area()));
    let mut outlines: Vec<Rings> = Vec::new();
    for ring in rings {
        let inside = flat(&ring).inner_point();
        match outlines.iter_mut().find(|outline| flat(&outline[0]).contains(inside)) {
            Some(outline) => outline.push(ring),
            None => outlines.push(vec![ring]),
        }
    }
    outlines
}

/// Items may overlap, be inside out, or be single faces of one surface.
fn united(items: &[Mesh], flaws: &mut Vec<Flaw>) -> Option<Mesh> {
    let (mut solids, mut open) = (Vec::new(), Mesh::default());
    for item in items {
        for lump in lumps(item) {
            let (repaired, missing) = lump.repaired_with_missing_area();
            if missing <= SEAM_AREA && repaired.volume() > LEAST_VOLUME {
                solids.push(repaired);
            } else {
                open.append(&lump);
            }
        }
    }
    if solids.len() > 1 {
        match booleans::union(&solids) {
            Some(union) => solids = vec![union],
            None if overlap(&solids) => flaws.push(Flaw::Unjoined),
            None => {}
        }
    }
    // It stays open, for the rooms to tell so. A lone face beside a solid adds nothing.
    if open.repaired().volume() > LEAST_VOLUME {
        solids.push(open);
    }
    appended(&solids)
}

/// The shells of an item, each with the voids in it.
fn lumps(item: &Mesh) -> Vec<Mesh> {
    let mut shells = item.shells();
    shells.sort_by(|a, b| b.volume().abs().total_cmp(&a.volume().abs()));
    let mut lumps: Vec<Mesh> = Vec::new();
    for shell in shells {
        let own = shell.bounds();
        let is_round_it = |lump: &&mut Mesh| {
            lump.bounds().holds(own.min) && lump.bounds().holds(own.max) && lump.volume() * shell.volume() < 0.0
        };
        match lumps.iter_mut().find(is_round_it) {
            Some(lump) => lump.append(&shell),
            None => lumps.push(shell),
        }
    }
    lumps
}

/// Whether a point just inside some face of one solid is in another too.
fn overlap(solids: &[Mesh]) -> bool {
    let scene = Scene::new(solids.iter().map(Some));
    solids.iter().flat_map(Mesh::corners).any(|corners| {
        let inward = -triangle::area_vector(corners).normalize_or_zero();
        scene.holding((corners[0] + corners[1] + corners[2]) / 3.0 + inward * CONTACT).len() > 1
    })
}
