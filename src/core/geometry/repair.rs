//! Makes a mesh welded, outward-facing and, where faces are missing, closed.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sewing::rings_of;
use super::{Groups, Mesh, Solid, sides, triangle};
use crate::geometry::tolerances::{FINEST_DETAIL, NEARLY_DIAGONAL, SEAM_AREA, WELD};

/// For each edge, lower vertex first: the triangles that have it, and whether it runs that way in each.
type EdgeUses = FxHashMap<(u32, u32), Vec<(usize, bool)>>;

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

    /// Vertices are sorted along one direction, so that each is compared only with the last few that were kept.
    fn welded(&self) -> Mesh {
        let mut order: Vec<usize> = (0..self.vertices.len()).collect();
        order.sort_by(|&a, &b| sweep_position(self.vertices[a]).total_cmp(&sweep_position(self.vertices[b])));
        let mut welded = Mesh::default();
        let mut moved_to = vec![0; order.len()];
        for index in order {
            let vertex = self.vertices[index];
            if let Some(same) = same_vertex(&welded.vertices, vertex) {
                moved_to[index] = same as u32;
            } else {
                moved_to[index] = welded.vertices.len() as u32;
                welded.vertices.push(vertex);
            }
        }
        welded.triangles.reserve(self.triangles.len());
        let mut seen = FxHashSet::default();
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|index| moved_to[index as usize]);
            let has_collapsed = a == b || b == c || c == a;
            let from_lowest_corner = [a, b, c].min([b, c, a]).min([c, a, b]);
            // A body that is given twice would count twice.
            if !has_collapsed && seen.insert(from_lowest_corner) {
                welded.triangles.push([a, b, c]);
            }
        }
        welded
    }

    /// The edges that no reverse matches.
    fn open_edges(&self) -> Vec<[u32; 2]> {
        super::sewing::uncancelled(self.triangles.iter().flat_map(|triangle| sides(triangle)).map(<[u32; 2]>::from))
    }

    /// Turns triangles to agree with their neighbours, each patch the way that most of its area faced.
    pub fn orient_alike(&mut self) {
        let mut uses = EdgeUses::default();
        for (at, triangle) in self.triangles.iter().enumerate() {
            for (a, b) in sides(triangle) {
                uses.entry((a.min(b), a.max(b))).or_default().push((at, a < b));
            }
        }
        let areas: Vec<f64> = self.corners().map(|corners| triangle::area_vector(corners).length()).collect();
        let mut is_seen = vec![false; areas.len()];
        for first in 0..areas.len() {
            if is_seen[first] {
                continue;
            }
            let patch = self.patch_from(first, &uses, &mut is_seen);
            let mut turned_surplus = 0.0;
            for &(at, is_turned) in &patch {
                turned_surplus += if is_turned { areas[at] } else { -areas[at] };
            }
            let most_are_turned = turned_surplus > 0.0;
            for (at, is_turned) in patch {
                if is_turned != most_are_turned {
                    self.triangles[at].reverse();
                }
            }
        }
    }

    /// The triangles that are joined to one over edges of just two triangles, and whether each is turned against it.
    fn patch_from(&self, start: usize, uses: &EdgeUses, is_seen: &mut [bool]) -> Vec<(usize, bool)> {
        is_seen[start] = true;
        let mut patch = vec![(start, false)];
        let mut next = 0;
        while let Some(&(at, is_turned)) = patch.get(next) {
            for (a, b) in sides(&self.triangles[at]) {
                let [(first, first_way), (second, second_way)] = uses[&(a.min(b), a.max(b))][..] else { continue };
                let other = if first == at { second } else { first };
                if !is_seen[other] {
                    is_seen[other] = true;
                    // Triangles that agree run along their edge in opposite ways.
                    let disagree = first_way == second_way;
                    patch.push((other, is_turned != disagree));
                }
            }
            next += 1;
        }
        patch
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

fn sweep_position(vertex: DVec3) -> f64 {
    vertex.dot(NEARLY_DIAGONAL)
}

/// The last of the vertices, which are in the order of the sweep, that is at about the same place.
fn same_vertex(kept: &[DVec3], vertex: DVec3) -> Option<usize> {
    for (index, &other) in kept.iter().enumerate().rev() {
        let is_within_reach = sweep_position(vertex) - sweep_position(other) < WELD;
        if !is_within_reach {
            break;
        }
        if other.distance(vertex) < WELD {
            return Some(index);
        }
    }
    None
}
