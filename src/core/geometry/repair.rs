//! Makes a mesh welded, outward-facing and, where faces are missing, closed.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::sewing::rings_of;
use super::{Groups, Mesh, Solid, sides, triangle};
use crate::geometry::tolerances::{FINEST_DETAIL, NEARLY_DIAGONAL, SEAM_AREA, WELD};

impl Mesh {
    /// The same shape, fit for measuring and for telling inside from outside.
    pub fn repaired(&self) -> Mesh {
        self.repaired_with_missing_area().0
    }

    /// As [`Self::repaired`], with the area of the faces that had to be added.
    pub fn repaired_with_missing_area(&self) -> (Mesh, f64) {
        let (mut mesh, mut missing) = (self.welded(), 0.0);
        if !mesh.open_edges().is_empty() {
            mesh.orient_alike();
            let before = mesh.area();
            mesh.cap_holes();
            missing = mesh.area() - before;
        }
        if mesh.volume() < 0.0 {
            mesh.turn_inside_out();
        }
        (mesh, missing)
    }

    /// The sets of triangles that share no vertex with each other.
    pub fn shells(&self) -> Vec<Mesh> {
        let mesh = self.welded();
        let mut groups = Groups::new(mesh.vertices.len());
        for &[a, b, c] in &mesh.triangles {
            groups.join(a as usize, b as usize);
            groups.join(a as usize, c as usize);
        }
        let (shell_of, count) = groups.numbered();
        let (mut shells, mut moved_to) = (vec![Mesh::default(); count], Vec::new());
        for (&vertex, &shell) in mesh.vertices.iter().zip(&shell_of) {
            moved_to.push(shells[shell].vertices.len() as u32);
            shells[shell].vertices.push(vertex);
        }
        for triangle in &mesh.triangles {
            shells[shell_of[triangle[0] as usize]].triangles.push(triangle.map(|index| moved_to[index as usize]));
        }
        shells.retain(|shell| !shell.triangles.is_empty());
        shells
    }

    fn welded(&self) -> Mesh {
        let along = |index: &usize| self.vertices[*index].dot(NEARLY_DIAGONAL);
        let mut order: Vec<usize> = (0..self.vertices.len()).collect();
        order.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let (mut kept, mut moved_to) = (Vec::new(), vec![0; order.len()]);
        for index in order {
            let mut recent = kept.iter().enumerate().rev().take_while(|(_, other)| along(&index) - along(other) < WELD);
            let same = recent.find(|(_, other)| self.vertices[**other].distance(self.vertices[index]) < WELD);
            moved_to[index] = same.map(|(at, _)| at).unwrap_or_else(|| {
                kept.push(index);
                kept.len() - 1
            }) as u32;
        }
        let mut triangles: Vec<[u32; 3]> =
            self.triangles.iter().map(|triangle| triangle.map(|index| moved_to[index as usize])).collect();
        // A body that is given twice would count twice.
        let mut seen = rustc_hash::FxHashSet::default();
        triangles
            .retain(|&[a, b, c]| a != b && b != c && c != a && seen.insert([a, b, c].min([b, c, a]).min([c, a, b])));
        Mesh { vertices: kept.into_iter().map(|index| self.vertices[index]).collect(), triangles }
    }

    /// The edges that no reverse matches.
    fn open_edges(&self) -> Vec<[u32; 2]> {
        super::sewing::uncancelled(self.triangles.iter().flat_map(|triangle| sides(triangle)).map(<[u32; 2]>::from))
    }

    /// Turns triangles to agree with their neighbours, each patch the way that most of its area faced.
    pub fn orient_alike(&mut self) {
        let mut users: FxHashMap<(u32, u32), Vec<(usize, bool)>> = FxHashMap::default();
        for (at, triangle) in self.triangles.iter().enumerate() {
            sides(triangle).for_each(|(a, b)| users.entry((a.min(b), a.max(b))).or_default().push((at, a < b)));
        }
        let areas: Vec<f64> = self.corners().map(|corners| triangle::area_vector(corners).length()).collect();
        let mut is_seen = vec![false; areas.len()];
        for seed in 0..areas.len() {
            if std::mem::replace(&mut is_seen[seed], true) {
                continue;
            }
            let (mut patch, mut next) = (vec![(seed, false)], 0);
            while let Some(&(at, is_turned)) = patch.get(next) {
                for (a, b) in sides(&self.triangles[at]) {
                    let [(first, first_way), (second, second_way)] = users[&(a.min(b), a.max(b))][..] else { continue };
                    let other = first + second - at;
                    if !std::mem::replace(&mut is_seen[other], true) {
                        patch.push((other, is_turned != (first_way == second_way)));
                    }
                }
                next += 1;
            }
            let most_turned =
                patch.iter().map(|&(at, turned)| if turned { areas[at] } else { -areas[at] }).sum::<f64>() > 0.0;
            patch
                .into_iter()
                .filter(|&(_, turned)| turned != most_turned)
                .for_each(|(at, _)| self.triangles[at].reverse());
        }
    }

    fn cap_holes(&mut self) {
        let rim = self.open_edges().into_iter().map(|[from, to]| [to, from]).collect();
        let caps = Solid { vertices: self.vertices.clone(), faces: Vec::new() };
        let rings = rings_of(rim, &caps.vertices, DVec3::Z);
        let areas: Vec<DVec3> = rings.iter().map(|ring| caps.area_vector(&vec![ring.clone()])).collect();
        let middle = |ring: &[u32]| super::Bounds::of(ring.iter().map(|&index| caps.vertices[index as usize])).centre();
        for (ring, area) in rings.iter().zip(&areas) {
            // Where faces meet at T-junctions, the rim on one side of the seam is the reverse of that on the other.
            let is_seam = |(other, its_area): (&Vec<u32>, &DVec3)| {
                (*area + *its_area).length() < SEAM_AREA && middle(ring).distance(middle(other)) < FINEST_DETAIL
            };
            if area.length() > SEAM_AREA && !rings.iter().zip(&areas).any(is_seam) {
                self.triangles.extend(caps.triangulate(&vec![ring.clone()]));
            }
        }
    }
}
