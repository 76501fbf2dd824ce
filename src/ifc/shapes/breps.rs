//! B-reps whose faces are flat, on a cylinder, or swept along a line.
//!
//! ifc-lite guesses the extent of a cylinder's face from its points, so it overshoots at half a turn and at a seam. It
//! also loses pieces of flat faces with many holes.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3};
use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::{SAME_DIRECTION, SEAM_AREA, SLIVER};
use roomtwin_core::geometry::{Mesh, sides, triangle};

use super::axes::is_true;
use super::solids::{Rings, face};
use crate::attributes::{
    ifc_connected_face_set, ifc_edge, ifc_edge_loop, ifc_elementary_surface, ifc_face, ifc_face_bound,
    ifc_manifold_solid_brep, ifc_oriented_edge, ifc_poly_loop, ifc_surface_curve, ifc_surface_of_linear_extrusion,
    ifc_trimmed_curve, ifc_vertex_point,
};
use crate::mesher::Mesher;
use crate::step::references;

impl Mesher<'_> {
    /// None if it has a surface or curve of another kind, or does not come out closed.
    pub fn brep(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        let mut mesh = Mesh::default();
        for id in references(&self.child(item, ifc_manifold_solid_brep::OUTER)?, ifc_connected_face_set::CFS_FACES) {
            mesh.append(&self.bounded_face(id)?);
        }
        let (mesh, missing) = mesh.repaired_with_missing_area();
        (missing <= SEAM_AREA).then_some(mesh)
    }

    /// An `IfcFace`, with or without a surface.
    pub fn bounded_face(&mut self, id: u32) -> Option<Mesh> {
        let record = self.record(id)?;
        let mut rings = Rings::new();
        for id in references(&record, ifc_face::BOUNDS) {
            let bound = self.record(id)?;
            let mut ring = self.ring(bound.get_ref(ifc_face_bound::BOUND)?)?;
            if !is_true(&bound, ifc_face_bound::ORIENTATION) {
                ring.reverse();
            }
            rings.push(ring);
        }
        let Some(surface) = self.child(&record, ifc_face::FACE_SURFACE) else { return Some(face(&rings)) };
        match surface.ifc_type {
            IfcType::IfcPlane => Some(face(&rings)),
            IfcType::IfcCylindricalSurface => {
                Some(on_cylinder(&rings, &self.axes_at(&surface, ifc_elementary_surface::POSITION)?))
            }
            IfcType::IfcSurfaceOfLinearExtrusion => {
                let position = self.axes_at(&surface, ifc_surface_of_linear_extrusion::POSITION)?;
                let direction =
                    self.direction(surface.get_ref(ifc_surface_of_linear_extrusion::EXTRUDED_DIRECTION)?)?;
                let along = position.transform_vector3(direction);
                swept(&rings, along)
            }
            _ => None,
        }
    }

    fn ring(&mut self, id: u32) -> Option<Vec<DVec3>> {
        let record = self.record(id)?;
        if record.ifc_type == IfcType::IfcPolyLoop {
            return references(&record, ifc_poly_loop::POLYGON).into_iter().map(|id| self.point(id)).collect();
        }
        let mut ring = Vec::new();
        for id in references(&record, ifc_edge_loop::EDGE_LIST) {
            let oriented = self.record(id)?;
            let mut points = self.edge(oriented.get_ref(ifc_oriented_edge::EDGE_ELEMENT)?)?;
            if !is_true(&oriented, ifc_oriented_edge::ORIENTATION) {
                points.reverse();
            }
            points.pop();
            ring.extend(points);
        }
        Some(ring)
    }

    /// Both faces of an edge get the same points.
    fn edge(&mut self, id: u32) -> Option<Vec<DVec3>> {
        let edge = self.record(id)?;
        let [start, end] = [ifc_edge::EDGE_START, ifc_edge::EDGE_END].map(|attribute| {
            let vertex = self.child(&edge, attribute)?;
            self.point(vertex.get_ref(ifc_vertex_point::VERTEX_GEOMETRY)?)
        });
        let (start, end) = (start?, end?);
        let Some(mut curve) = self.child(&edge, ifc_edge::EDGE_GEOMETRY) else { return Some(vec![start, end]) };
        let mut is_forward = is_true(&edge, ifc_edge::SAME_SENSE);
        if curve.ifc_type.is_subtype_of(IfcType::IfcSurfaceCurve) {
            curve = self.child(&curve, ifc_surface_curve::CURVE_3D)?;
        }
        if curve.ifc_type == IfcType::IfcTrimmedCurve {
            is_forward = is_forward == is_true(&curve, ifc_trimmed_curve::SENSE_AGREEMENT);
            curve = self.child(&curve, ifc_trimmed_curve::BASIS_CURVE)?;
        }
        let mut points = if let Some(conic) = self.conic(&curve) {
            self.arc(&conic, [conic.angle_of(start), conic.angle_of(end)], is_forward)
        } else if curve.ifc_type == IfcType::IfcLine {
            vec![start, end]
        } else {
            self.curve(curve.id)?
        };
        if points.first()?.distance(start) > SLIVER {
            points.reverse();
        }
        let [first, .., last] = &mut points[..] else { return None };
        if first.distance(start) > SLIVER || last.distance(end) > SLIVER {
            return None;
        }
        (*first, *last) = (start, end);
        Some(points)
    }
}

/// A piece of a face's border, with the angle round the cylinder's axis at which it starts and by which it turns.
struct Piece {
    ends: (DVec3, DVec3),
    angle: f64,
    turn: f64,
}

impl Piece {
    /// How far along it an angle is, if it were as long as need be.
    fn share(&self, angle: f64) -> f64 {
        shorter_way(angle - self.angle) / self.turn
    }

    fn at(&self, angle: f64) -> DVec3 {
        self.ends.0.lerp(self.ends.1, self.share(angle).clamp(0.0, 1.0))
    }
}

fn shorter_way(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// Seen along its straight lines, a face that bends one way lies round the middle of its points, as a cylinder does.
fn swept(rings: &Rings, along: DVec3) -> Option<Mesh> {
    let points = rings.concat();
    let middle = points.iter().sum::<DVec3>() / points.len() as f64;
    let flat = face(rings);
    let normal = flat.corners().map(triangle::area_vector).sum::<DVec3>().normalize_or(along);
    if points.iter().all(|point| (point - middle).dot(normal).abs() < SLIVER) {
        return Some(flat);
    }
    let (x, y) = along.try_normalize()?.any_orthonormal_pair();
    Some(on_cylinder(rings, &DAffine3::from_cols(x, y, x.cross(y), middle)))
}

/// Cuts the face into strips along the axis, at each point of its border. Seams and holes need no special care that way.
fn on_cylinder(rings: &Rings, frame: &DAffine3) -> Mesh {
    let back = frame.inverse();
    let angle_of = |point: DVec3| back.transform_point3(point).truncate().to_angle();
    let mut pieces = Vec::new();
    for ends in rings.iter().flat_map(|ring| sides(ring)) {
        let angle = angle_of(ends.0);
        pieces.push(Piece { ends, angle, turn: shorter_way(angle_of(ends.1) - angle) });
    }
    let mut cuts: Vec<f64> = pieces.iter().map(|piece| piece.angle).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, kept| *later - *kept < SAME_DIRECTION);
    pieces.retain(|piece| piece.turn.abs() > SAME_DIRECTION);

    let mut mesh = Mesh::default();
    for (from, to) in sides(&cuts) {
        let middle = from + (to - from).rem_euclid(TAU) / 2.0;
        let mut crossing: Vec<&Piece> =
            pieces.iter().filter(|piece| (0.0..1.0).contains(&piece.share(middle))).collect();
        let height = |piece: &Piece| back.transform_point3(piece.at(middle)).z;
        crossing.sort_by(|a, b| height(a).total_cmp(&height(b)));
        for [low, high] in crossing.as_chunks().0 {
            let [from, to] = if low.turn > 0.0 { [from, to] } else { [to, from] };
            let vertices = vec![low.at(from), low.at(to), high.at(to), high.at(from)];
            mesh.append(&Mesh { vertices, triangles: vec![[0, 1, 2], [0, 2, 3]] });
        }
    }
    mesh
}
