//! A solid as CAD formats want it: connected shells, in which each edge belongs to exactly two faces.

use glam::DVec3;
use roomtwin_core::geometry::{self, Bounds, Groups, Rectangle, Solid};
use rustc_hash::FxHashMap;

use super::number::{rounded_point, whole_kilometres};
use super::scene::Layer;

/// One connected piece of a solid.
pub struct Lump {
    pub outer: Shell,
    /// Each faces away from its own inside, like the outer shell.
    pub voids: Vec<Shell>,
}

#[derive(Default)]
pub struct Shell {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<[usize; 2]>,
    pub faces: Vec<ShellFace>,
}

pub struct ShellFace {
    pub point: DVec3,
    pub normal: DVec3,
    /// The outer loop, then holes: edges, each with whether the loop runs its way.
    pub loops: Vec<Vec<(usize, bool)>>,
}

/// One side of one loop.
struct Side {
    face: usize,
    from: u32,
    to: u32,
}

/// A whole kilometre near the shapes, from which to measure them: CAD kernels fail at map coordinates.
pub fn local_origin(layers: &[Layer]) -> DVec3 {
    for item in layers.iter().flat_map(|layer| &layer.items) {
        if let Some(&vertex) = item.mesh().vertices.first() {
            return whole_kilometres(vertex);
        }
    }
    DVec3::ZERO
}

pub fn lumps(solid: &Solid, origin: DVec3) -> Vec<Lump> {
    let vertices = solid.vertices.iter().map(|vertex| vertex - origin).collect();
    let (mut lumps, mut voids) = (Vec::new(), Vec::new());
    for mut piece in pieces(&Solid { vertices, faces: solid.faces.clone() }) {
        if piece.volume() >= 0.0 {
            lumps.push(Lump { outer: Shell::new(&piece), voids: Vec::new() });
        } else {
            for ring in piece.faces.iter_mut().flatten() {
                ring.reverse();
            }
            voids.push(Shell::new(&piece));
        }
    }
    for void in voids {
        let around = lumps.iter_mut().filter(|lump| lump.outer.bounds().union(void.bounds()) == lump.outer.bounds());
        let size = |lump: &Lump| lump.outer.bounds().size().element_product();
        if let Some(lump) = around.min_by(|a, b| size(a).total_cmp(&size(b))) {
            lump.voids.push(void);
        }
    }
    lumps
}

impl Shell {
    /// An open shell of one face.
    pub fn of_rectangle(corners: Rectangle) -> Self {
        Self::new(&Solid { vertices: corners.into(), faces: vec![vec![vec![0, 1, 2, 3]]] })
    }

    fn new(piece: &Solid) -> Self {
        let sides = sides(piece);
        let mut shell = Self::default();
        let mut vertices: FxHashMap<u32, usize> = FxHashMap::default();
        let mut uses: Vec<(usize, bool)> = Vec::with_capacity(sides.len());
        for (side, partner) in sides.iter().zip(partners(piece, &sides)) {
            if let Some(&(edge, _)) = uses.get(partner) {
                uses.push((edge, false));
                continue;
            }
            let mut edge = [0; 2];
            for (end, vertex) in edge.iter_mut().zip([side.from, side.to]) {
                *end = *vertices.entry(vertex).or_insert(shell.vertices.len());
                if *end == shell.vertices.len() {
                    shell.vertices.push(rounded_point(piece.vertices[vertex as usize]));
                }
            }
            uses.push((shell.edges.len(), true));
            shell.edges.push(edge);
        }
        // The sides are in the order of the faces and their loops.
        let mut uses = uses.into_iter();
        for face in &piece.faces {
            let mut loops = Vec::new();
            for ring in face {
                loops.push(uses.by_ref().take(ring.len()).collect());
            }
            shell.faces.push(ShellFace {
                point: rounded_point(piece.vertices[face[0][0] as usize]),
                normal: piece.area_vector(face).normalize_or(DVec3::Z),
                loops,
            });
        }
        shell
    }

    fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }
}

/// The faces that hang together by their edges.
fn pieces(solid: &Solid) -> Vec<Solid> {
    let sides = sides(solid);
    let mut joined = Groups::new(solid.faces.len());
    for (side, partner) in sides.iter().zip(partners(solid, &sides)) {
        joined.join(side.face, sides[partner].face);
    }
    let mut pieces = Vec::new();
    for members in joined.members() {
        let faces = members.into_iter().map(|face| solid.faces[face].clone()).collect();
        pieces.push(Solid { vertices: solid.vertices.clone(), faces });
    }
    pieces
}

fn sides(solid: &Solid) -> Vec<Side> {
    let mut sides = Vec::new();
    for (face, rings) in solid.faces.iter().enumerate() {
        for ring in rings {
            for (from, to) in geometry::sides(ring) {
                sides.push(Side { face, from, to });
            }
        }
    }
    sides
}

/// For each side, the reverse side with which it makes an edge, or else itself.
///
/// Where four or more faces meet along a line, the two that hold a wedge of material between them are partners.
fn partners(solid: &Solid, sides: &[Side]) -> Vec<usize> {
    let line = |index: usize| (sides[index].from.min(sides[index].to), sides[index].from.max(sides[index].to));
    let rises = |index: usize| sides[index].from < sides[index].to;
    let mut partners: Vec<usize> = (0..sides.len()).collect();
    let mut by_line = partners.clone();
    by_line.sort_by_key(|&index| line(index));
    for fan in by_line.chunk_by_mut(|&a, &b| line(a) == line(b)) {
        if fan.len() > 2 {
            fan.sort_by(|&a, &b| angle(solid, &sides[a]).total_cmp(&angle(solid, &sides[b])));
        }
        for (&earlier, &later) in fan.iter().zip(fan.iter().cycle().skip(1)) {
            if rises(later) && !rises(earlier) {
                (partners[earlier], partners[later]) = (later, earlier);
            }
        }
    }
    partners
}

/// The angle at which a side's face leaves its line, turning about the way from the lower vertex to the higher.
fn angle(solid: &Solid, side: &Side) -> f64 {
    let along = (solid.vertices[side.to as usize] - solid.vertices[side.from as usize]).normalize();
    let axis = if side.from < side.to { along } else { -along };
    let (into_face, zero) = (solid.area_vector(&solid.faces[side.face]).cross(along), axis.any_orthonormal_vector());
    into_face.dot(axis.cross(zero)).atan2(into_face.dot(zero))
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use roomtwin_core::geometry::Face;

    use super::*;

    /// Both solids in one, sharing the vertices that they have in common.
    fn joined(mut first: Solid, second: &Solid) -> Solid {
        first.vertices.extend(&second.vertices);
        let number =
            |&index: &u32| first.vertices.iter().position(|at| *at == second.vertices[index as usize]).unwrap();
        let ring = |ring: &Vec<u32>| ring.iter().map(|index| number(index) as u32).collect();
        let faces: Vec<Face> = second.faces.iter().map(|face| face.iter().map(ring).collect()).collect();
        first.faces.extend(faces);
        first
    }

    fn counts(shell: &Shell) -> [usize; 3] {
        [shell.vertices.len(), shell.edges.len(), shell.faces.len()]
    }

    #[test]
    fn boxes_that_touch_along_an_edge_are_two_lumps() {
        let second = Solid::cuboid(dvec3(1.0, 1.0, 0.0), dvec3(2.0, 2.0, 1.0));
        let lumps = lumps(&joined(Solid::cuboid(DVec3::ZERO, DVec3::ONE), &second), DVec3::ZERO);
        assert_eq!(lumps.iter().map(|lump| counts(&lump.outer)).collect::<Vec<_>>(), [[8, 12, 6]; 2]);
    }

    #[test]
    fn a_cavity_is_a_void_of_the_lump_around_it() {
        let mut cavity = Solid::cuboid(DVec3::ONE, DVec3::splat(2.0));
        cavity.faces.iter_mut().flatten().for_each(|ring| ring.reverse());
        let lumps = lumps(&joined(Solid::cuboid(DVec3::ZERO, DVec3::splat(3.0)), &cavity), DVec3::ZERO);
        let [Lump { voids, .. }] = lumps.as_slice() else { panic!("{} lumps", lumps.len()) };
        assert_eq!(voids.iter().map(counts).collect::<Vec<_>>(), [[8, 12, 6]]);
        assert!(voids[0].faces.iter().all(|face| face.normal.dot(face.point - 1.5) > 0.0));
    }
}
