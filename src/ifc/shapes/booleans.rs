//! Booleans in double precision, by the manifold kernel. Each gives nothing unless all its meshes are closed.

use glam::DVec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64};
use roomtwin_core::geometry::{BoxTree, Groups, Mesh, OrientedBox};

/// Each opening grows by this much all round, so that one which is flush with its wall leaves no skin.
const OVERCUT: f64 = 5e-5;

/// What is left of the solids, as one mesh. All openings are cut at once.
pub fn without(solids: &[Mesh], openings: &[Mesh]) -> Option<Mesh> {
    // The kernel's precision follows the size of the coordinates.
    let origin = solids.first()?.bounds().centre().round();
    let openings = openings.iter().filter(|opening| !opening.triangles.is_empty());
    let openings: Vec<Mesh> = openings.map(|opening| grown(opening.repaired())).collect();
    let mut cutters = Vec::new();
    for cluster in clusters(&openings) {
        let mut members = Vec::new();
        for index in cluster {
            members.push(manifold(&openings[index], origin)?);
        }
        cutters.push(united(&members));
    }
    let cutter = Manifold::compose(&cutters);
    let mut rest = Mesh::default();
    for solid in solids {
        rest.append(&mesh(manifold(&solid.repaired(), origin)?.difference(&cutter), origin)?);
    }
    Some(rest)
}

pub fn union(solids: &[Mesh]) -> Option<Mesh> {
    let origin = solids.first()?.bounds().centre().round();
    let solids = solids.iter().map(|solid| manifold(&solid.repaired(), origin)).collect::<Option<Vec<_>>>()?;
    mesh(united(&solids), origin)
}

pub fn intersection(a: &Mesh, b: &Mesh) -> Option<Mesh> {
    let origin = a.bounds().centre().round();
    mesh(manifold(&a.repaired(), origin)?.intersection(&manifold(&b.repaired(), origin)?), origin)
}

fn mesh(solid: Manifold, origin: DVec3) -> Option<Mesh> {
    let found = sound(solid)?.get_mesh_gl64(-1);
    let vertices = found.vert_properties.chunks_exact(found.num_prop.max(3) as usize);
    let triangles = found.tri_verts.as_chunks().0.iter().map(|three: &[u64; 3]| three.map(|index| index as u32));
    Some(Mesh {
        vertices: vertices.map(|xyz| origin + DVec3::from_slice(xyz)).collect(),
        triangles: triangles.collect(),
    })
}

/// Sets of meshes that cannot meet those of another set.
fn clusters(meshes: &[Mesh]) -> Vec<Vec<usize>> {
    let (tree, mut groups) = (BoxTree::new(meshes.iter().map(Mesh::bounds)), Groups::new(meshes.len()));
    for (at, mesh) in meshes.iter().enumerate() {
        for other in tree.within(&mesh.bounds()) {
            groups.join(at, other);
        }
    }
    groups.members()
}

/// By halves, since the kernel's own batch adds one solid at a time.
fn united(solids: &[Manifold]) -> Manifold {
    match solids.split_at(solids.len() / 2) {
        ([], rest) => rest.first().cloned().unwrap_or_else(Manifold::empty),
        (first, second) => united(first).union(&united(second)),
    }
}

fn grown(mut mesh: Mesh) -> Mesh {
    let OrientedBox { centre, axes, extents } = OrientedBox::around(&mesh);
    for vertex in &mut mesh.vertices {
        let shift =
            |axis: usize| axes[axis] * (*vertex - centre).dot(axes[axis]) * 2.0 * OVERCUT / extents[axis].max(OVERCUT);
        *vertex += (0..3).map(shift).sum::<DVec3>();
    }
    mesh
}

fn manifold(mesh: &Mesh, origin: DVec3) -> Option<Manifold> {
    sound(Manifold::from_mesh_gl64(&MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.vertices.iter().flat_map(|vertex| (vertex - origin).to_array()).collect(),
        tri_verts: mesh.triangles.iter().flatten().map(|&vertex| vertex.into()).collect(),
        ..MeshGL64::default()
    }))
}

fn sound(solid: Manifold) -> Option<Manifold> {
    if solid.status() == Error::NoError { Some(solid) } else { None }
}
